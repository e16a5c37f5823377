"""What the labels of a pandas Series mean.

A Series is *plain* if its index is 0, 1, 2, ... in order. It then stands for a list. Any other
is *labelled*, and stands for a dict. Nothing here imports pandas: whoever holds a Series has
done so already.
"""

import sys
from collections.abc import Collection
from itertools import compress
from typing import Any

import numpy as np

_NAMELESS_KINDS = ("integer", "floating", "mixed-integer-float", "boolean")
_BY_POSITION = "pass .to_numpy() if the values are in the right order"


def is_pandas(value: object, kind: str) -> bool:
    """Whether the value is of pandas' class `kind`, such as "Series"."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, getattr(pandas, kind))


def labelled(values: Any, what: str, genes: Collection[str] = ()) -> Any:
    """A labelled Series as a dict. Anything else, a plain Series included, is left alone.

    Levels of 0 and 1 that are named by gene, as `groupby` makes them, become nodes: each key
    is a tuple of the genes that have a 1.

    Args:
        values: What the user gave.
        what: What to call it in an error message.
        genes: The genes' names, if the values are by gene. An index of bare numbers is taken
            for labels only if each is one of these.

    Returns:
        The dict, or `values` itself.

    Raises:
        ValueError: If a label is repeated or missing, or could be a row's number.
    """
    if not is_pandas(values, "Series"):
        return values
    index = values.index
    if index.inferred_type == "integer" and index.tolist() == list(range(len(index))):
        return values
    if index.has_duplicates:
        label = index[index.duplicated()].tolist()[0]
        raise ValueError(
            f"{what} has the label {label!r} more than once. Average the replicates, as with "
            f"groupby(...).mean(), or {_BY_POSITION}."
        )
    if index.nlevels > 1:
        return _by_node(values, what)
    if index.hasnans:
        raise ValueError(f"{what} has a value with no label. Label it, or {_BY_POSITION}.")
    if index.inferred_type in _NAMELESS_KINDS and not set(map(str, index)) <= set(genes):
        if index.name is None:
            raise ValueError(
                f"{what} has the index {index[:4].tolist()}{' and more' * (len(index) > 4)}, "
                "which names no genes and is not 0, 1, 2, ... in order. Label the values by "
                f"gene, as with set_index, or {_BY_POSITION}."
            )
        if set(index) <= {0, 1}:
            return _by_node(values, what)
    return dict(zip(index.tolist(), values.tolist(), strict=True))


def _by_node(series: Any, what: str) -> dict[tuple[Any, ...], Any]:
    """The values of a Series whose index has a level for each gene, or holds tuples of names."""
    genes = list(series.index.names)
    levels = series.index.set_names(range(len(genes))).to_frame()
    in_digits = levels.isin([0, 1, False, True]).to_numpy().all()
    if not in_digits and all(gene is None for gene in genes):
        # From a dict by node, pandas makes tuples of one length, padded with NaN.
        rows, filled = levels.to_numpy().tolist(), levels.notna().to_numpy().tolist()
        nodes = [tuple(compress(row, mask)) for row, mask in zip(rows, filled, strict=True)]
        return dict(zip(nodes, series.tolist(), strict=True))
    if not in_digits or None in genes or len(set(map(str, genes))) < len(genes):
        raise ValueError(
            f"{what} has the index levels {genes}. Give each gene one level, under its name, "
            f"with 1 for knocked out and 0 for working, or {_BY_POSITION}."
        )
    # In the order of a landscape's nodes, so that the genes first appear as the levels do.
    knocked_out = levels.to_numpy(dtype=bool)
    order = np.lexsort(knocked_out.T)
    nodes = [tuple(compress(genes, row)) for row in knocked_out[order].tolist()]
    return dict(zip(nodes, series.iloc[order].tolist(), strict=True))
