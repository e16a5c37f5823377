"""The one palette of the book: Okabe and Ito's, with grey for black and a darker yellow.

A colour means one thing. A gene's colour says that the gene works, and grey that it is broken or
lost. So a node's line never has the colour of a gene that is broken in that node.
"""

from typing import Any

COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#B8A800", "#777777")
_BLUE, _ORANGE, _GREEN, _RED, _PINK, _SKY, _YELLOW, BROKEN = COLOURS
_BROWN, PURPLE = "#A0683C", "#8E6BD8"  # one more for a gene, and one that belongs to no gene

_GENE_COLOURS = (_ORANGE, _GREEN, _PINK, _SKY, _RED, _BLUE, _YELLOW, _BROWN)
# For nodes in which several genes work. With three genes, each is a blend of the two that do.
_BLENDS = (_SKY, _RED, _YELLOW, PURPLE)
HUES = (*_GENE_COLOURS, PURPLE)  # every colour but the grey
# For curves that are about no gene. The first three genes' colours come last.
CYCLE = (_BLUE, _RED, _SKY, _YELLOW, PURPLE, _ORANGE, _GREEN, _PINK)

# Dashes tell the curves apart without colour. Lengths of ink and gap, in widths of the line.
_DASHES: tuple[tuple[int, ...], ...] = (
    (),
    (8, 2),
    (3, 2),
    (5, 1, 1, 1),  # not dots: with two genes this line is grey, like the marks of transitions
    (1, 1),
    (1, 3),
    (4, 1, 1, 1, 1, 1),
    (8, 1, 3, 1),
)
_SHIFT = 4  # of each later round, which gives the 16 nodes of four genes 16 different looks


def gene_colour(index: int) -> str:
    """The colour of a gene that works. A broken or lost gene is grey.

    Args:
        index: The gene's place in `genes`, from 0.

    Returns:
        A string such as "#E69F00". The colours come round again after eight genes.
    """
    return _GENE_COLOURS[index % len(_GENE_COLOURS)]


def broken_genes(index: int, genes: int) -> list[int]:
    """The places of the genes that are broken in a node."""
    if not 0 <= index < 2**genes:
        raise ValueError(
            f"There is no node {index} among {genes} genes. Give an index from 0 to {2**genes - 1}."
        )
    return [gene for gene in range(genes) if index >> gene & 1]


def node_colour(index: int, genes: int | None = None) -> str:
    """The colour of a node's line, which is not that of any gene that is broken in the node.

    The wild type is blue, and the node with every gene broken is grey. A node with one working
    gene has that gene's colour.

    Args:
        index: The node's index in its landscape.
        genes: How many genes the landscape has. If left out, the result is just the colour at
            that place in `COLOURS`, and says nothing about genes.

    Returns:
        A string such as "#0072B2".

    Raises:
        ValueError: If so many genes have no node with this index.
    """
    if genes is None:
        return COLOURS[index % len(COLOURS)]
    broken = broken_genes(index, genes)
    working = [gene for gene in range(genes) if gene not in broken]
    if not broken:
        return _BLUE
    if not working:
        return BROKEN
    forbidden = set(map(gene_colour, broken))
    if len(working) == 1 and gene_colour(working[0]) not in forbidden:
        return gene_colour(working[0])
    allowed = [colour for colour in _BLENDS if colour not in forbidden]
    return allowed[broken[-1] % len(allowed)]


def node_dashes(index: int) -> tuple[int, ...]:
    """The dashes of a node's line, or none. After eight nodes they come round again."""
    rounds = index // len(_DASHES)
    return _DASHES[(index + _SHIFT * rounds) % len(_DASHES)]


def node_line(index: int, genes: int | None = None) -> dict[str, Any]:
    """Its colour and dashes, as the options of a line in matplotlib."""
    dashes = node_dashes(index)
    return {"color": node_colour(index, genes), "linestyle": (0, dashes) if dashes else "-"}
