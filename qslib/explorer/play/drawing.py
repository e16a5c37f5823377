"""The playground's still picture, drawn by matplotlib: a row of dishes, and the lines beneath."""

import io
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure, SubFigure
from matplotlib.patches import Circle
from matplotlib.ticker import LogLocator
from numpy.typing import NDArray
from PIL import Image

from ...maths.core.cascade import cascade
from ...maths.core.equilibrium import equilibrium
from ...maths.core.landscape import Landscape
from ...maths.core.lattice import effective_fitness
from ...plots.genomes import plot_node
from ...plots.palette import BROKEN, COLOURS, gene_colour
from ...plots.style import MU_LABEL, WIDTH, mark_transitions

_DISHES_HEIGHT, _LINES_HEIGHT = 2.6, 3.0  # inches
_DPI = 150
_COLOURS = 128  # in the file, which is then under half the size and looks the same
_STYLE = {
    "axes.spines.right": False,
    "axes.spines.top": False,
    "font.size": 11,
    "legend.frameon": False,
    "legend.handletextpad": 0.4,
}
_LONGEST_NAME, _LONGEST_TITLE = 16, 18  # letters: more would squeeze a panel away
_FEW_POWERS = 300  # a narrower range of fitness has room for ticks at 2 and 5 too

_RINGS = (4, 7, 11, 14, 18, 21, 25)  # organisms in each, from the middle out, as in crowd.js
_RADIUS = len(_RINGS) + 0.8  # of the dish, where neighbouring rings are 1 apart
_BEAD_GAP, _TITLE = 0.42, 4.2  # in the same unit: between two beads, and the room for a title
_BEADS = ("o", 3.4), ("s", 3.1), ("^", 4.2)  # each gene has a shape too, and its size in points


def picture(
    landscape: Landscape,
    dishes: Mapping[float, tuple[str, str]],
    end: float | None,
    rival: Landscape | None,
) -> bytes:
    """A PNG. `dishes` has two lines of title for each μ. The lines run to `end`, if it is given."""
    heights = [_DISHES_HEIGHT] if dishes else []
    if end is not None:
        heights.append(_LINES_HEIGHT)
    with style.context(["default", _STYLE]), warnings.catch_warnings():  # not the user's style
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure((WIDTH, sum(heights)), _DPI, layout="constrained")
        rows = figure.subfigures(len(heights), height_ratios=heights, squeeze=False)[:, 0]
        if dishes:
            _dishes(rows[0], landscape, dishes)
        if end is not None:
            _lines(rows[-1], landscape, end, rival)
        file = io.BytesIO()
        figure.savefig(file, format="png")
    small = io.BytesIO()
    Image.open(file).convert("RGB").quantize(_COLOURS).save(small, "png")
    return small.getvalue()


def _short(text: str, letters: int = _LONGEST_NAME) -> str:
    return text if len(text) <= letters else f"{text[: letters - 1]}…"


def _key(row: SubFigure, handles: list[Any], labels: list[str], **options: Any) -> None:
    for text in row.legend(handles, labels, **options).get_texts():
        text.set_parse_math(False)  # a gene may be called "$x$"


def _dishes(row: SubFigure, landscape: Landscape, titles: Mapping[float, tuple[str, str]]) -> None:
    for ax, (mu, (rate, losses)) in zip(row.subplots(1, len(titles)), titles.items(), strict=True):
        beads = _dish(ax, crowd(landscape, mu), len(landscape.genes))
        title = f"{rate}\n{_short(losses, _LONGEST_TITLE)}"
        ax.text(0, _RADIUS + 0.4, title, ha="center", va="bottom", parse_math=False)
    names = [f"{_short(gene, _LONGEST_NAME // 2)} works" for gene in landscape.genes]
    options = {"handlelength": 0.6, "columnspacing": 1, "markerscale": 2.2, "ncols": len(beads)}
    _key(row, beads, [*names, "broken"], loc="outside lower center", **options)


def crowd(landscape: Landscape, mu: float) -> NDArray[np.intp]:
    """The nodes of 100 organisms, in the population's proportions and a fixed, shuffled order."""
    size = sum(_RINGS)
    ranks = (np.random.default_rng(0).permutation(size) + 0.5) / size
    return np.searchsorted(np.cumsum(equilibrium(landscape, mu).fractions), ranks)


def _dish(ax: Axes, nodes: NDArray[np.intp], genes: int) -> list[Any]:
    """Organisms lie nose to tail in rings. Returns each gene's beads, and then the broken ones."""
    ax.set(xlim=(-_RADIUS, _RADIUS), ylim=(-_RADIUS, _RADIUS + _TITLE), aspect=1)
    ax.set_axis_off()
    ax.add_patch(Circle((0, 0), _RADIUS, fill=False, edgecolor=COLOURS[5], clip_on=False))
    # Points are complex numbers, so that multiplying by 1j turns a quarter of the way round.
    outward = np.concatenate([np.exp(2j * np.pi * np.arange(n) / n + 1j * n) for n in _RINGS])
    middles = outward * np.repeat(np.arange(len(_RINGS)) + 1, _RINGS)
    offsets = _BEAD_GAP * (np.arange(genes) - (genes - 1) / 2)
    places = middles[:, None] + 1j * outward[:, None] * offsets  # by organism and gene
    ends = middles[:, None] + 1j * outward[:, None] * [-_BEAD_GAP, _BEAD_GAP]
    bodies = list(np.stack([ends.real, ends.imag], axis=2))
    ax.add_collection(LineCollection(bodies, color="0.91", linewidth=5.6, capstyle="round"))

    def draw(points: NDArray[np.complex128], colour: str, marker: str, size: float) -> Any:
        return ax.plot(points.real, points.imag, marker, color=colour, ms=size, mew=0)[0]

    broken = (nodes[:, None] >> np.arange(genes) & 1).astype(bool)
    working = [draw(places[~broken[:, g], g], gene_colour(g), *_BEADS[g]) for g in range(genes)]
    return [*working, draw(places[broken], BROKEN, "o", 1.4)]


def _lines(row: SubFigure, landscape: Landscape, end: float, rival: Landscape | None) -> None:
    ax, mu = row.subplots(), np.linspace(0, end, 200)
    scores, cuts = effective_fitness(landscape, mu), cascade(landscape).transitions
    living = np.concatenate([each.fitness for each in (landscape, rival) if each is not None])
    living = living[living > 0]
    last_crossing = effective_fitness(landscape, max(cuts[cuts < end], default=0)).max()
    lowest = min(living.min(), last_crossing or living.min())
    ax.set(yscale="log", xlim=(0, end), ylim=(lowest / 2, 1.3 * living.max()))
    ax.set(xlabel=MU_LABEL, ylabel="effective fitness")
    ax.yaxis.set_major_formatter("{x:g}")
    ax.minorticks_off()
    if living.max() < _FEW_POWERS * lowest:
        ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    ax.plot(mu, scores.max(axis=1), color="0.88", linewidth=7)
    handles, labels = [], []
    for node, score in enumerate(scores.T):
        handles.append(plot_node(ax, mu, score, node, len(landscape.genes)))
        labels.append(_short(landscape.label(landscape.node(node))))
    if rival is not None:
        handles += ax.plot(mu, effective_fitness(rival, mu).max(axis=1), color="black")
        labels.append("rival")
    mark_transitions(ax, cuts)
    _key(row, handles, labels, loc="outside right center", fontsize=10)
