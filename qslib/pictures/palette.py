"""The one palette of the book: Okabe and Ito's, with grey for black and a darker yellow."""

COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#B8A800", "#777777")
_GENE_ORDER = (1, 2, 4, 5, 3, 0, 6, 7)


def node_colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def gene_colour(index: int) -> str:
    """The first three genes have the colours of their single knockouts."""
    return COLOURS[_GENE_ORDER[index % len(_GENE_ORDER)]]
