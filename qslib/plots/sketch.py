"""The pieces of the book's drawings, so that a gene or a base looks the same in each of them.

A sheet is 100 units wide, with square units, and its origin is at the bottom left. A line of text
is about 4 units high, and a letter about 2 wide.
"""

from collections.abc import Collection, Sequence
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.colors import to_hex, to_rgb
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch
from matplotlib.text import Text

from .genomes import PALE, PENCIL
from .palette import COLOURS, gene_colour
from .style import WIDTH

Point = tuple[float, float]

_SHEET_WIDTH = 100
_TEXT_POINTS = 12  # the least that a phone shows legibly
_GAP = 0.5  # between neighbouring genes or bases
_TINT = 0.3  # the share of colour in a gene that bears its name; the rest is white
_ERROR = COLOURS[3]


def sheet(height: float = 50) -> Axes:
    """Start a drawing as wide as the book's figures, with no axes in view.

    Args:
        height: Its height, where the width is 100.

    Returns:
        The axes to draw on.
    """
    figure = plt.figure(figsize=(WIDTH, WIDTH * height / _SHEET_WIDTH), layout="none")
    ax = figure.add_axes((0, 0, 1, 1), xlim=(0, _SHEET_WIDTH), ylim=(0, height))
    ax.set_axis_off()
    return ax


def label(ax: Axes, at: Point, text: str, **style: Any) -> Text:
    """Write words, centred on a point.

    Args:
        ax: The sheet.
        at: The point.
        text: The words.
        **style: These go to `Axes.text`, as in `ha="left"`.

    Returns:
        The text that was drawn.
    """
    usual: dict[str, Any] = {"ha": "center", "va": "center", "fontsize": _TEXT_POINTS}
    return ax.text(*at, text, **(usual | style))


def arrow(ax: Axes, start: Point, end: Point, *, bend: float = 0, **style: Any) -> None:
    """Draw an arrow.

    Args:
        ax: The sheet.
        start: Its tail.
        end: Its head.
        bend: How far it bows to its right, as a share of its length.
        **style: These go to `FancyArrowPatch`, as in `linewidth=3`.
    """
    usual: dict[str, Any] = {
        "arrowstyle": "-|>",
        "mutation_scale": 14,
        "color": PENCIL,
        "linewidth": 1.4,
    }
    path = f"arc3,rad={bend}"
    ax.add_patch(FancyArrowPatch(start, end, connectionstyle=path, **(usual | style)))


def genome(
    ax: Axes,
    at: Point,
    lengths: Sequence[float],
    *,
    broken: Collection[int] = (),
    names: Sequence[str] | None = None,
    width: float = 36,
    height: float = 6,
) -> list[Point]:
    """Draw a genome as a strip of genes. One that works has its colour, and a broken one is grey.

    Args:
        ax: The sheet.
        at: The middle of the strip.
        lengths: The genes' lengths, in any unit.
        broken: The places of the broken genes, from 0.
        names: Written on the genes. With none, a broken gene bears a cross.
        width: Of the whole strip.
        height: Of the strip.

    Returns:
        The middle of each gene.
    """
    left, middles = at[0] - width / 2, []
    for gene, length in enumerate(lengths):
        size = width * length / sum(lengths)
        middle = (left + size / 2, at[1])
        if gene in broken:
            _tile(ax, middle, size, height, PALE, edgecolor=PENCIL, linestyle=(0, (3, 2)))
        elif names:
            colour = gene_colour(gene)
            _tile(ax, middle, size, height, _tint(colour), edgecolor=colour, linewidth=1.8)
        else:
            _tile(ax, middle, size, height, gene_colour(gene))
        if names:
            label(ax, middle, names[gene], parse_math=False)
        elif gene in broken:
            ax.plot(*middle, "x", color=PENCIL, markersize=min(6, 1.6 * height))
        middles.append(middle)
        left += size
    return middles


def bases(
    ax: Axes, at: Point, letters: str, *, wrong: Collection[int] = (), size: float = 5.5
) -> list[Point]:
    """Draw a sequence as a row of lettered tiles, with its errors ringed and bold.

    Args:
        ax: The sheet.
        at: The middle of the row.
        letters: One for each base.
        wrong: The places of the errors, from 0.
        size: The side of a tile.

    Returns:
        The middle of each tile.
    """
    first = at[0] - size * (len(letters) - 1) / 2
    middles = [(first + size * place, at[1]) for place in range(len(letters))]
    for place, (middle, letter) in enumerate(zip(middles, letters, strict=True)):
        if place in wrong:
            _tile(ax, middle, size, size, "white", edgecolor=_ERROR, linewidth=2.2, zorder=2)
            label(ax, middle, letter, color=_ERROR, fontweight="bold")
        else:
            _tile(ax, middle, size, size, PALE)
            label(ax, middle, letter)
    return middles


def _tint(colour: str) -> str:
    """Pale enough that words can be read on it, in the light theme and in the dark."""
    red, green, blue = (1 - _TINT * (1 - channel) for channel in to_rgb(colour))
    return to_hex((red, green, blue))


def _tile(ax: Axes, middle: Point, width: float, height: float, fill: str, **style: Any) -> None:
    corner = (middle[0] - (width - _GAP) / 2, middle[1] - height / 2)
    rounded = f"round,pad=0,rounding_size={min(width, height) / 5}"
    usual: dict[str, Any] = {"facecolor": fill, "edgecolor": "none", "linewidth": 0.9}
    ax.add_patch(FancyBboxPatch(corner, width - _GAP, height, rounded, **(usual | style)))
