"""Drawing the mutation graph."""

from collections.abc import Iterable
from itertools import combinations, permutations
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.offsetbox import AnnotationBbox
from matplotlib.text import Text

from ..maths.base.validation import at_most
from ..maths.core.genome import IndependentGenes
from ..maths.core.landscape import Landscape, require_landscape
from ..maths.measured.partial import AnyLandscape
from .genomes import little_genome
from .palette import COLOURS, PURPLE
from .style import WIDTH

_STEP, _LEAP, _FADED = "0.25", COLOURS[3], "0.82"
_RING_PAD = 0.2  # round the longest circled label, in heights of its font
_TALL_BOX = 2.4  # a box has this many times more padding above and below, to hold the genome
_BLOCK_POINTS = 7  # the side of a gene in the little genome under a label
_MAX_DRAWN_GENES = 4  # a choice: 16 nodes can still be told apart


def lattice(
    landscape: AnyLandscape,
    *,
    within: Iterable[Iterable[str]] | None = None,
    circled: Iterable[Iterable[str]] = (),
    boxed: Iterable[Iterable[str]] = (),
    leaps: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """The mutation graph of up to four genes, with the wild type at the top.

    Under each node's name is its little genome, in which a broken gene is grey and crossed.

    Args:
        landscape: The gene network. Its genes may be independent.
        within: The nodes to draw in full, with the rest faded. All, if left out.
        circled: Nodes to draw in circles.
        boxed: Nodes to draw in rectangles.
        leaps: Also draw, dashed, the flows that knock out several genes at once.
        ax: The axes to draw on. New ones, if left out.

    Returns:
        The axes.

    Raises:
        ValueError: If there are more than four genes, or a gene name is unknown.
        TypeError: If `landscape` is not a landscape.

    References:
        Figures 1 to 3 of the paper.
    """
    landscape = few_genes(landscape, "genes in a drawn lattice")
    shown = set(range(len(landscape.fitness))) if within is None else _indices(landscape, within)
    circles, boxes = _indices(landscape, circled), _indices(landscape, boxed)
    if ax is None:
        crowded = len(landscape.genes) == 4 and bool(circles)  # five levels of circles need room
        _, ax = plt.subplots(figsize=(WIDTH, 6.2 if crowded else 4.4))
    draw_lattice(ax, landscape, shown, circles, boxes, leaps)
    return ax


def few_genes(landscape: AnyLandscape, what: str) -> Landscape:
    """The landscape with all its nodes, if they are few enough to draw."""
    if not isinstance(landscape, IndependentGenes):
        landscape = require_landscape(landscape)
    at_most(len(landscape.genes), _MAX_DRAWN_GENES, what, "Use qslib.explore.")
    return landscape.landscape() if isinstance(landscape, IndependentGenes) else landscape


def _indices(landscape: Landscape, nodes: Iterable[Iterable[str]]) -> set[int]:
    """A lone string is one gene's name, and not a node for each letter."""
    return set(map(landscape.index, [nodes] if isinstance(nodes, str) else nodes))


def positions(count: int) -> dict[int, tuple[float, int]]:
    """For each node, its place across (0 to 1) and its level."""
    places = {}
    for level in range(count + 1):
        row = list(combinations(range(count), level))
        for k, genes in enumerate(row):
            places[sum(1 << i for i in genes)] = ((k + 0.5) / len(row), level)
    return places


def draw_lattice(
    ax: Axes, landscape: Landscape, shown: set[int], circles: set[int], boxes: set[int], leaps: bool
) -> None:
    count = len(landscape.genes)
    places = positions(count)
    ax.set(xlim=(0, 1), ylim=(count + 0.55, -0.35), xticks=[], yticks=range(count + 1))
    ax.set_ylabel("level: genes broken")
    ax.spines[:].set_visible(False)
    ax.tick_params(length=0)
    labels: dict[int, Any] = {}
    for node, (x, y) in places.items():
        frame: dict[str, Any] = {
            "boxstyle": "round,pad=0.25",
            "facecolor": "white",
            "edgecolor": "white",
        }
        if node in boxes:
            frame.update(boxstyle="square,pad=0.35", facecolor="#ECE6F9", edgecolor=PURPLE)
            frame.update(mutation_aspect=_TALL_BOX)
        elif node in circles:
            frame.update(boxstyle="circle", facecolor="#D9EBF5", edgecolor=COLOURS[0])
        text = landscape.label(landscape.node(node)).replace(", ", ",")
        colour = "black" if node in shown else "0.5"
        labels[node] = ax.text(
            x,
            y,
            text,
            ha="center",
            va="center",
            color=colour,
            bbox=frame,
            parse_math=False,
            zorder=5.5 if node in circles else 4,  # over faded arrows, which only pass behind it
        )
        _add_genome(ax, labels[node], node, count)
    _even_out([labels[node] for node in circles - boxes], ax.figure.dpi)
    for parent, child in permutations(places, 2):
        lost = (child ^ parent).bit_count()
        if parent & child != parent or (lost > 1 and not leaps):
            continue
        strong = parent in shown and child in shown
        # Leaps bend away from the middle, so that they pass between the nodes.
        side = 1 if places[parent][0] + places[child][0] < 1 - 1e-9 else -1
        bend = 0 if lost == 1 else 0.2 * side
        if lost > 1 and places[parent][0] == places[child][0]:  # a node stands right in the way
            bend = -0.34 if lost == 2 else 0.24
        arrow = {
            "arrowstyle": "-|>",
            "shrinkB": 1,
            "color": (_STEP if lost == 1 else _LEAP) if strong else _FADED,
            "linestyle": "-" if lost == 1 else (0, (4, 2)),
            "linewidth": 1.2 if strong else 0.8,
            "connectionstyle": f"arc3,rad={bend}",
            "patchA": labels[parent].get_bbox_patch(),
            "patchB": labels[child].get_bbox_patch(),
        }
        ax.annotate("", places[child], places[parent], arrowprops=arrow, zorder=5 + strong)
    if leaps:
        keys = [Line2D([], [], color=_STEP), Line2D([], [], color=_LEAP, linestyle=(0, (4, 2)))]
        names = ["one gene breaks", "several at once"]
        ax.legend(keys, names, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)


def _add_genome(ax: Axes, label: Text, node: int, count: int) -> None:
    """Just under the label, and over the tails of the arrows that leave it."""
    genome = AnnotationBbox(
        little_genome(node, count, _BLOCK_POINTS),
        (0.5, 0),
        xybox=(0, -1),
        xycoords=label,
        boxcoords="offset points",
        box_alignment=(0.5, 1),
        frameon=False,
        pad=0,
        zorder=7,
    )
    ax.add_artist(genome)


def _even_out(circled: list[Text], dpi: float) -> None:
    """Give all circles one size, so that nobody takes a long label for a large value."""
    widths = [max(label.get_window_extent().size) for label in circled]
    for label, width in zip(circled, widths, strict=True):
        frame: Any = label.get_bbox_patch()
        font_pixels = float(label.get_fontsize()) * dpi / 72
        frame.set_boxstyle("circle", pad=_RING_PAD + (max(widths) - width) / 2 / font_pixels)
