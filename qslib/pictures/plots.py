"""Still pictures, in the style of the book. Each returns the matplotlib axes it drew on."""

import csv
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.typing import RcKeyType
from numpy.typing import ArrayLike

from ..maths.envelope import cascade
from ..maths.landscape import Landscape, networked
from ..maths.lattice import effective_fitness
from ..maths.steady_state import equilibrium
from ..maths.validation import at_most
from .graph import draw_lattice
from .palette import COLOURS, gene_colour, node_colour

__all__ = [
    "COLOURS",
    "envelope",
    "fractions",
    "gene_colour",
    "lattice",
    "legend",
    "mark_transitions",
    "new_axes",
    "node_colour",
    "save",
    "use_style",
]

MU_LABEL = "mutation rate μ"
_WIDTH = 5.2  # inches: narrow enough for 11-point text to be read on a phone
_DASHES = ("-", "-", (0, (4, 2)), "-", (0, (1, 1)), (0, (5, 1, 1, 1)), (0, (2, 1)), "-")
_STYLE: "dict[RcKeyType, Any]" = {
    "axes.prop_cycle": plt.cycler(color=COLOURS),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "figure.constrained_layout.use": True,
    "figure.dpi": 170,
    "figure.figsize": (_WIDTH, 3.4),
    "font.size": 11,
    "legend.fontsize": 10,
    "legend.frameon": False,
    "lines.linewidth": 1.8,
    "lines.markersize": 4.5,
    "pdf.fonttype": 42,
    "savefig.facecolor": "white",
}


def use_style() -> None:
    """Give all later matplotlib figures the book's colours, sizes and fonts."""
    plt.switch_backend(plt.get_backend())  # a notebook's backend resets sizes as it loads
    plt.rcParams.update(_STYLE)


def new_axes(xlabel: str, *ylabels: str, **settings: Any) -> Any:
    """Labelled axes; several y labels give a stack. `settings` go to each `Axes.set`."""
    size = (_WIDTH, 1.6 + 1.8 * len(ylabels))
    _, axes = plt.subplots(len(ylabels), sharex=True, squeeze=False, figsize=size)
    for ax, ylabel in zip(axes[:, 0], ylabels, strict=True):
        ax.set(ylabel=ylabel, **settings)
    axes[-1, 0].set_xlabel(xlabel)
    return axes[:, 0] if len(ylabels) > 1 else axes[0, 0]


def legend(ax: Axes, columns: int = 4) -> None:
    """A legend above the axes, where it hides no data."""
    box = ax.legend(
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=columns,
        columnspacing=1,
        handletextpad=0.5,
    )
    for text in box.get_texts():
        text.set_parse_math(False)


def mark_transitions(ax: Axes, transitions: Iterable[float]) -> None:
    """A dotted vertical line at each transition."""
    for mu in transitions:
        ax.axvline(mu, color="0.55", linestyle=":", linewidth=1, zorder=0)


def envelope(
    landscape: Landscape, mu: ArrayLike, *, ax: Axes | None = None, **options: Any
) -> Axes:
    """ln κ_eff of each node against μ, and their envelope. `options` go to `cascade`."""
    if ax is None:
        ax = new_axes(MU_LABEL, r"$\ln\kappa_\mathrm{eff}$")
        ax.figure.set_figheight(4.8)  # the lines cross at shallow angles
    effective = effective_fitness(landscape, mu, **options)
    logs = np.log(np.where(effective > 0, effective, np.nan))
    top = np.fmax.reduce(logs, axis=1)
    ax.plot(mu, top, color="0.85", linewidth=8, solid_capstyle="butt", label="largest")
    span = max(np.nanmax(top) - np.nanmin(top), 0.1)
    ax.set_ylim(np.nanmin(top) - 0.25 * span, np.nanmax(top) + 0.06 * span)
    return _by_node(ax, landscape, np.asarray(mu), logs, options)


def fractions(
    landscape: Landscape, mu: ArrayLike, *, ax: Axes | None = None, **options: Any
) -> Axes:
    """Each node's share against μ, for a rising array of μ. `options` go to `equilibrium`."""
    ax = ax or new_axes(MU_LABEL, r"fraction $\tilde z_\nu$")
    rates, cuts = np.asarray(mu, dtype=float), cascade(landscape, **options).transitions
    cuts = cuts[(rates.min() < cuts) & (cuts < rates.max())]
    rates = np.union1d(rates, np.outer(cuts, [1 - 1e-7, 1, 1 + 1e-7]))
    shares = equilibrium(landscape, rates, **options).fractions.copy()
    shares[np.isin(rates, cuts)] = np.nan  # a jump is a gap in the curve, not a cliff
    return _by_node(ax, landscape, rates, shares, options)


def _by_node(ax: Axes, landscape: Landscape, mu: Any, curves: Any, options: Any) -> Axes:
    at_most(len(landscape.genes), 4, "genes, with a curve for each node", "Use qslib.explore.")
    for n, curve in enumerate(curves.T):
        style = _DASHES[(n + n // 8 * 2) % 8]
        ax.plot(
            mu,
            curve,
            color=node_colour(n),
            linestyle=style,
            label=landscape.label(landscape.node(n)),
        )
    mark_transitions(ax, cascade(landscape, **options).transitions)
    ax.set_xlim(mu.min(), mu.max())
    legend(ax, 5 if len(curves.T) <= 4 else 4)
    return ax


def lattice(
    landscape: Landscape,
    *,
    within: Iterable[Iterable[str]] | None = None,
    circled: Iterable[Iterable[str]] = (),
    boxed: Iterable[Iterable[str]] = (),
    leaps: bool = False,
) -> Axes:
    """The mutation graph of up to four genes, with the wild type at the top.

    Args:
        landscape: The gene network.
        within: The nodes to draw in full, with the rest faded. All, if left out.
        circled: Nodes to draw in circles.
        boxed: Nodes to draw in rectangles.
        leaps: Also draw, dashed, the flows that knock out several genes at once.
    """
    at_most(len(networked(landscape).genes), 4, "genes in a drawn lattice", "Use qslib.explore.")
    shown = range(len(landscape.fitness)) if within is None else map(landscape.index, within)
    circles, boxes = (set(map(landscape.index, nodes)) for nodes in (circled, boxed))
    _, ax = plt.subplots(figsize=(_WIDTH, 4.4))
    draw_lattice(ax, landscape, set(shown), circles, boxes, leaps)
    return ax


def save(
    ax: Axes,
    folder: str | Path | None,
    name: str,
    table: Mapping[str, Sequence[float]] | None = None,
) -> None:
    """Write name.png, name.pdf and, given columns, name.csv. With no folder, do nothing."""
    if folder is None:
        return
    Path(folder).mkdir(parents=True, exist_ok=True)
    figure: Any = ax.figure
    for suffix in "png", "pdf":
        figure.savefig(Path(folder, f"{name}.{suffix}"), dpi=300)
    if table:
        with Path(folder, f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            # A spreadsheet would run a heading that starts like a formula.
            header = ["'" * key.lstrip().startswith(tuple("=+-@")) + key for key in table]
            csv.writer(file).writerows([header, *np.column_stack(list(table.values())).tolist()])
