"""The one palette of the book: Okabe and Ito's, with grey for black and a darker yellow."""

from typing import Any

COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#B8A800", "#777777")
_GENE_ORDER = (1, 2, 4, 5, 3, 0, 6, 7)

# Dashes tell the curves apart without colour. Lengths of ink and gap, in widths of the line.
_DASHES: tuple[tuple[int, ...], ...] = ((), (), (4, 2), (), (1, 1), (5, 1, 1, 1), (2, 1), ())


def node_colour(index: int) -> str:
    """The colour of a node, in the figures and in the explorer.

    Args:
        index: The node's index in its landscape.

    Returns:
        One of `COLOURS`. They come round again after eight nodes.
    """
    return COLOURS[index % len(COLOURS)]


def node_dashes(index: int) -> tuple[int, ...]:
    """Its dashes, or none. Once the colours come round again, the dashes move on by two."""
    rounds = index // len(COLOURS)
    return _DASHES[(index + 2 * rounds) % len(_DASHES)]


def node_line(index: int) -> dict[str, Any]:
    """Its colour and dashes, as the options of a line in matplotlib."""
    dashes = node_dashes(index)
    return {"color": node_colour(index), "linestyle": (0, dashes) if dashes else "-"}


def gene_colour(index: int) -> str:
    """The colour of a gene. The first three have the colours of their single knockouts.

    Args:
        index: The gene's place in `genes`, from 0.

    Returns:
        One of `COLOURS`. They come round again after eight genes.
    """
    return COLOURS[_GENE_ORDER[index % len(_GENE_ORDER)]]
