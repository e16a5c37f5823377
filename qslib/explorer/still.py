"""The explorer at its first stop, drawn by matplotlib for where HTML cannot go."""

import io
import math
import textwrap
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..maths.core.landscape import require_landscape
from ..maths.core.lattice import effective_fitness
from ..plots.genomes import PALE, PENCIL, plot_node
from ..plots.palette import BROKEN, node_colour
from . import genes
from .nodes import looks
from .sweep import Sweep

Key = dict[str, Any]  # what a panel drew, by its name in the legend

_WIDTH, _ROW_HEIGHT, _LINE_HEIGHT = 6.4, 2.1, 0.2  # inches
_MAP_HEIGHT = 4.6  # inches, for a row that holds the road map
_DPI = 120
_LETTERS_A_LINE = 78
_MOST_LINES = 10  # room for a sentence and a caution
_LETTERS_A_SAMPLE = 14  # the room that a legend gives to a piece of line and a little genome
_LONGEST_NAME = 24  # letters: more would squeeze a panel away
_STYLE = {
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 9,
    "font.size": 9,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "text.parse_math": False,  # a gene may be called "$x$"
}
_INK = "0.2"  # for what belongs to no one node or gene
_MARKERS = "osD."
_STRIP = 0.8  # the height of a gene's strip, as a share of its row


def picture(sweep: Sweep, sentence: str) -> bytes:
    """A PNG of the sentence above two columns of panels. The user's own style is left alone."""
    panels = [_PANELS[name] for name in sweep.panels]
    lines = textwrap.wrap(sentence, _LETTERS_A_LINE, max_lines=_MOST_LINES, break_on_hyphens=False)
    rows = (len(panels) + 1) // 2
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        row_height = _MAP_HEIGHT if "roads" in sweep.panels else _ROW_HEIGHT
        height = rows * row_height + (len(lines) + 1) * _LINE_HEIGHT
        figure = Figure((_WIDTH, height), _DPI, layout="constrained")
        figure.suptitle("\n".join(lines), x=0.01, ha="left", size=10)
        key: Key = {}
        for n, draw in enumerate(panels):
            is_alone = n == len(panels) - 1 and n % 2 == 0
            cells = (n + 1, n + 2) if is_alone else n + 1
            key |= draw(sweep, figure.add_subplot(rows, 2, cells))
        if key:
            _add_legend(figure, key)
        file = io.BytesIO()
        figure.savefig(file, format="png")
    return file.getvalue()


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"


def _add_legend(figure: Figure, key: Key) -> None:
    """Below the panels. The figure grows to hold it."""
    labels = list(map(_shortened, key))
    columns = max(1, _LETTERS_A_LINE // (_LETTERS_A_SAMPLE + max(map(len, labels))))
    figure.set_figheight(figure.get_figheight() + _LINE_HEIGHT * math.ceil(len(key) / columns))
    # Matplotlib passes over a label that starts with "_", which a gene's name may.
    spaced = [f" {label}" for label in labels]
    figure.legend(list(key.values()), spaced, ncols=columns, loc="outside lower center")


def _against_mu(sweep: Sweep, ax: Axes, title: str) -> None:
    ticks = sweep.axis.ticks()
    ax.set(title=title, xlabel="mutation rate μ", xlim=(0, 1))
    size = 7 if sweep.axis.knee else None  # a logarithmic axis has longer numbers
    ax.set_xticks(sweep.axis.place(ticks), [f"{mu:g}" for mu in ticks], size=size)
    for place in sweep.axis.place(sweep.marked):
        ax.axvline(place, color="0.55", linestyle=":", linewidth=0.8, zorder=0)
    ax.axvline(sweep.place[sweep.start], color="0.2", linewidth=1)


def _floor(sweep: Sweep, ax: Axes, on_scale: Callable[[float], float]) -> Key:
    if (rate := sweep.settings.death_rate) is None:
        return {}
    line = ax.axhline(on_scale(rate), color=PENCIL, linewidth=1)
    if sweep.extinction is not None:
        ax.plot(sweep.axis.place(sweep.extinction), on_scale(rate), "X", color=_INK)
    low, high = ax.get_ylim()
    ax.axhspan(low, on_scale(rate), color=PALE, zorder=-1)
    ax.set_ylim(low, high)
    return {"death rate": line}


def _envelope(sweep: Sweep, ax: Axes) -> Key:
    _against_mu(sweep, ax, "Effective fitness, as a logarithm")
    fine = sweep.fine
    ax.plot(fine.place, fine.log_mean_fitness, color="0.8", linewidth=6, zorder=0)
    key = _floor(sweep, ax, math.log)
    low, high = ax.get_ylim()
    ax.set_ylim(low - 0.2 * (high - low), high)
    if not sweep.has_lattice:
        ax.plot(fine.place, fine.log_mean_fitness, color=_INK)
        return key
    scores = effective_fitness(require_landscape(sweep.landscape), fine.mu, **sweep.settings.model)
    logs = np.log(scores, out=np.full(scores.shape, np.nan), where=scores > 0)
    return _node_lines(fine, ax, logs) | key


def _node_lines(sweep: Sweep, ax: Axes, values: np.ndarray) -> Key:
    return {
        look.label: plot_node(ax, sweep.place, values[:, node], node, look.genes)
        for node, look in looks(sweep).items()
    }


def _fractions(sweep: Sweep, ax: Axes) -> Key:
    points = sweep.settings.points
    title = "Fraction in each node (lines: theory)" if points else "Fraction in each node"
    _against_mu(sweep, ax, title)
    for marker, series in zip(_MARKERS, points.values(), strict=False):
        for node, look in looks(sweep).items():
            places, shares = sweep.axis.place(series.mu), series.fractions[:, node]
            colour = node_colour(node, look.genes)
            ax.plot(places, shares, marker, color=colour, fillstyle="none", markersize=3)
    return _node_lines(sweep.fine, ax, sweep.fine.fractions)


def _fitness(sweep: Sweep, ax: Axes) -> Key:
    _against_mu(sweep, ax, "Mean fitness")
    ax.plot(sweep.fine.place, sweep.fine.mean_fitness, color=_INK)
    key = {}
    for marker, (label, series) in zip(_MARKERS, sweep.settings.points.items(), strict=False):
        places = sweep.axis.place(series.mu)
        (key[label],) = ax.plot(places, series.mean_fitness, marker, color=_INK, fillstyle="none")
    return key | _floor(sweep, ax, float)


def _lattice(sweep: Sweep, ax: Axes) -> Key:
    coloured = looks(sweep)
    shares = sweep.fractions[sweep.start, list(coloured)]
    colours = [node_colour(node, look.genes) for node, look in coloured.items()]
    size = _label_size(len(coloured))
    bars = ax.barh(range(len(coloured)), shares, color=colours)
    ax.bar_label(bars, fmt="{:.3f}", padding=2, size=size)
    names = [_shortened(look.label) for look in coloured.values()]
    ax.set_yticks(range(len(names)), names, size=size)
    ax.set(xlim=(0, 1.2), xticks=[0, 0.5, 1])
    ax.invert_yaxis()
    title = (
        "Where the population lives" if len(coloured) == sweep.fractions.shape[1] else "Some nodes"
    )
    ax.set(title=title, xlabel="share with these genes broken")
    return {}


def _genes(sweep: Sweep, ax: Axes) -> Key:
    """A strip for each gene, and beside its name the share where the slider starts."""
    _against_mu(sweep, ax, "Share broken (grey); hatched if lost")
    labels, fine = [], sweep.fine
    for row, gene in enumerate(sweep.rows):
        name, level = sweep.landscape.genes[gene], _STRIP * fine.knocked_out[:, row] - row
        ax.fill_between(fine.place, -row, level, color=PALE, linewidth=0)
        colour = genes.colour_of(sweep, gene)
        ax.fill_between(fine.place, level, _STRIP - row, color=colour, linewidth=0)
        for state, *ends in genes.stretches(fine, name):
            top = _STRIP / 2 if state == "partly lost" else _STRIP
            fill, hatch = ("white", "") if state == "died out" else ("none", "////")
            ax.fill_between(ends, -row, top - row, fc=fill, ec=BROKEN, hatch=hatch, linewidth=0)
        labels.append(f"{_shortened(name)}: {sweep.knocked_out[sweep.start, row]:.3f}")
    ax.set_yticks(_STRIP / 2 - np.arange(len(labels)), labels, size=_label_size(len(labels)))
    ax.set_ylim(1 - len(labels), 1)
    return {}


def _label_size(rows: int) -> float:
    return min(9, 110 / rows)  # points, so that the rows do not touch


def _hamming(sweep: Sweep, ax: Axes) -> Key:
    gene, shares = sweep.hamming_gene, sweep.distances[sweep.start]
    works, pool = genes.colour_of(sweep, sweep.landscape.genes.index(gene)), len(shares) - 1
    ax.bar(range(pool + 1), shares, color=[works, *[BROKEN] * pool])
    ax.set_title(genes.hamming_title(sweep, _shortened(gene)))
    ax.set_xlabel("Hamming distance from the master")
    ax.set_xticks(*genes.distance_ticks(pool))
    return {}


def _roads(sweep: Sweep, ax: Axes) -> Key:
    road_map, sources = sweep.settings.road_map, sweep.sources[sweep.start]
    assert road_map is not None  # options.panels has seen to that
    ax.set(title="The road map; a dotted road is closed", xlim=(-0.12, 1.12), ylim=(-0.07, 1.07))
    ax.set_axis_off()
    lost = frozenset.intersection(*sources)
    sign: dict[str, Any] = {"ha": "center", "va": "center", "size": 8}
    for road in road_map.roads:
        is_closed = road.state(sources) == "closed"
        colour = BROKEN if is_closed else _INK
        ax.plot(*road.path.T, ":" if is_closed else "-", color=colour, linewidth=2)
        keepers = [f"{gene} lost" if gene in lost else gene for gene in road.genes]
        text = "\n".join(map(_shortened, filter(None, [road.name, ", ".join(keepers)])))
        x, y = road.sign
        ax.text(x, y, text, color=colour, bbox={"color": "white", "pad": 1}, **sign)
    for name, (x, y) in road_map.places.items():
        ax.text(x, y, _shortened(name), bbox={"boxstyle": "round", "fc": "white"}, **sign)
    return {}


_PANELS: dict[str, Callable[[Sweep, Axes], Key]] = {
    "envelope": _envelope,
    "lattice": _lattice,
    "fractions": _fractions,
    "genes": _genes,
    "hamming": _hamming,
    "fitness": _fitness,
    "roads": _roads,
}
