"""A node's little genome, which labels its line: a block for each gene, in the genes' order.

A gene that works has its colour. A broken one is grey and crossed, so that it reads without colour.
"""

from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.legend import Legend
from matplotlib.legend_handler import HandlerLine2D
from matplotlib.lines import Line2D
from matplotlib.offsetbox import AnnotationBbox, DrawingArea, HPacker, TextArea
from matplotlib.patches import Rectangle
from numpy.typing import ArrayLike

from .palette import broken_genes, gene_colour, node_line

PALE, PENCIL = "0.88", "0.35"  # a broken gene and its cross, in greys that the dark theme turns
_SIDE, _GAP = 9.0, 1.5  # of a block, and between two, in points
_MARGIN = 4.0  # points between a little genome and the line or words beside it
_CROSS = 0.25  # how far a cross keeps from its block's edges, as a share of the side
MAX_BLOCKS = 6  # a longer genome would crowd out the words of a legend


class _NodeLine(Line2D):
    """A line that knows its node, so that any legend can draw the little genome."""

    node: int
    genes: int


class _LineAndGenome(HandlerLine2D):
    def legend_artist(self, legend: Any, orig_handle: Any, fontsize: Any, handlebox: Any) -> Any:
        line = super().legend_artist(legend, orig_handle, fontsize, handlebox)
        if orig_handle.genes <= MAX_BLOCKS:
            left = handlebox.width + _MARGIN
            bottom = (handlebox.height - _SIDE) / 2 - handlebox.ydescent
            for part in _blocks(orig_handle.node, orig_handle.genes, left, bottom):
                handlebox.add_artist(part)
            handlebox.width = left + _width(orig_handle.genes)
        return line


Legend.update_default_handler_map({_NodeLine: _LineAndGenome()})


def plot_node(ax: Axes, x: ArrayLike, y: ArrayLike, index: int, genes: int, **style: Any) -> Line2D:
    """Draw a node's line in its colour and dashes. A legend shows its little genome beside it.

    Args:
        ax: The axes to draw on.
        x: The points' places across.
        y: Their heights.
        index: The node's index in its landscape.
        genes: How many genes the landscape has. With more than six, no genome is shown.
        **style: These go to matplotlib's `Line2D`, as in `label="wild type"` or `marker="o"`.

    Returns:
        The line.

    Raises:
        ValueError: If so many genes have no node with this index.
    """
    line = _NodeLine(x, y, **node_line(index, genes))
    line.node, line.genes = index, genes
    line.set(**style)
    ax.add_line(line)
    ax.autoscale_view()  # as `Axes.plot` does: limits that were set stay
    return line


def label_node(
    ax: Axes,
    at: tuple[float, float],
    index: int,
    genes: int,
    text: str = "",
    *,
    align: tuple[float, float] = (0.5, 0.5),
) -> AnnotationBbox:
    """Put a node's little genome at a point of a plot, with any words after it.

    Args:
        ax: The axes to draw on.
        at: The point, in the units of the data.
        index: The node's index in its landscape.
        genes: How many genes the landscape has.
        text: The words. They are shown as typed, and not read as a formula.
        align: Which part of the label lies on the point: (0, 0) is its bottom left corner, and
            (1, 1) its top right.

    Returns:
        The label.

    Raises:
        ValueError: If so many genes have no node with this index.
    """
    parts: list[Artist] = [little_genome(index, genes)]
    if text:
        parts.append(TextArea(text, textprops={"parse_math": False}))
    row = HPacker(children=parts, align="center", pad=0, sep=_MARGIN)
    card = {"boxstyle": "round", "facecolor": "white", "linewidth": 0}  # over whatever lies there
    label = AnnotationBbox(row, at, box_alignment=align, bboxprops=card, pad=0.15, zorder=6)
    ax.add_artist(label)
    return label


def little_genome(index: int, genes: int, side: float = _SIDE) -> DrawingArea:
    """The blocks, in a box that keeps its size in points wherever it is put."""
    area = DrawingArea(_width(genes, side), side)
    for part in _blocks(index, genes, 0, 0, side):
        area.add_artist(part)
    return area


def _width(genes: int, side: float = _SIDE) -> float:
    return genes * (side + _GAP) - _GAP


def _blocks(
    index: int, genes: int, left: float, bottom: float, side: float = _SIDE
) -> list[Artist]:
    broken = broken_genes(index, genes)
    near, far = _CROSS * side, (1 - _CROSS) * side
    parts: list[Artist] = []
    for gene in range(genes):
        x = left + gene * (side + _GAP)
        fill = PALE if gene in broken else gene_colour(gene)
        parts.append(Rectangle((x, bottom), side, side, facecolor=fill, linewidth=0))
        if gene in broken:
            for start, end in (near, far), (far, near):
                stroke = [x + near, x + far], [bottom + start, bottom + end]
                parts.append(Line2D(*stroke, color=PENCIL, linewidth=1, linestyle="-"))
    return parts
