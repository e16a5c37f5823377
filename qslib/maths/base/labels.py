"""What the labels of a pandas Series mean.

A Series is *plain* if its index is 0, 1, 2, ... in order. It then stands for a list. Any other
is *labelled*, and stands for a dict, unless its labels name no genes or nodes: a column of a
filtered table is still a list. Labels that may name them in another order are refused. Nothing
here imports pandas: whoever holds a Series has done so already.
"""

import re
import sys
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import compress
from typing import Any

import numpy as np

_NAMELESS_KINDS = ("integer", "floating", "mixed-integer-float", "boolean")
_BY_POSITION = "pass .to_numpy() if the values are in the right order"
_WILD_TYPE = re.compile(r"wt|wild.?type|∅|", re.IGNORECASE)
_MOST_NAMES_SOUGHT = 100  # a choice: each is sought in all the labels of a genome


def is_pandas(value: object, kind: str) -> bool:
    """Whether the value is of pandas' class `kind`, such as "Series"."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, getattr(pandas, kind))


def by_gene(genes: Any, *columns: Any) -> tuple[Any, ...]:
    """The arguments with one value a gene, with the columns of one table made into arrays.

    Series that share an index are such columns, in whatever order the table's rows stand. They
    keep their labels if those are needed: to name the genes, or to match another argument.
    """
    if is_pandas(genes, "Series"):
        index = genes.index
    else:
        given = [column for column in columns if column is not None]
        if not given or not all(is_pandas(column, "Series") for column in given):
            return columns
        index = given[0].index
        if not all(index.equals(column.index) for column in given):
            return columns
        if not (_has_row_numbers(index) if genes is None else _are_other_names(index, genes)):
            return columns
    return tuple(
        column.to_numpy() if is_pandas(column, "Series") and index.equals(column.index) else column
        for column in columns
    )


def _are_other_names(index: Any, genes: Sequence[str]) -> bool:
    """Whether the labels are text that owes nothing to the genes' names, such as locus tags."""
    if index.inferred_type != "string" or index.hasnans or not set(genes).isdisjoint(index):
        return False
    all_labels = " ".join(index).casefold()
    return not any(gene.casefold() in all_labels for gene in genes[:_MOST_NAMES_SOUGHT])


def names_in(values: Any) -> list[str]:
    """The names of a mapping or a labelled Series. A list has none."""
    is_labelled = is_pandas(values, "Series") and not _has_row_numbers(values.index)
    return list(map(str, values.keys())) if is_labelled or isinstance(values, Mapping) else []


def _has_row_numbers(index: Any) -> bool:
    return bool(index.inferred_type == "integer" and index.name is None)


def _rises(index: Any) -> bool:
    """Whether rows may have been dropped, but none has moved."""
    return bool(index.is_monotonic_increasing and index.is_unique)


def by_node(values: Any, what: str, genes: Sequence[str] | None) -> Any:
    """As `labelled`, for one value a node. If the labels name no nodes, it gives an array."""
    if not is_pandas(values, "Series"):
        return values
    index, count = values.index, (len(values) - 1).bit_length()
    fills_lattice = count > 0 and len(index) == 1 << count
    if genes is not None:
        fills_lattice &= count == len(genes)
    if not fills_lattice or index.inferred_type not in ("string", "integer") or index.hasnans:
        return labelled(values, what)
    labels, in_order = list(map(str, index)), list(range(len(index)))
    if index.inferred_type == "integer":
        if index.tolist() == in_order or count == 1 and set(index) == {0, 1}:
            return labelled(values, what)
        labels = [label.zfill(count) for label in labels]  # as read_csv makes 1 of "01"
        spellings, may_be_in_order = _digit_spellings(labels, count), _rises(index)
    elif count == 1 and "" in labels and (genes is None or genes[0] in labels):
        return labelled(values, what)
    else:
        spellings = _spellings(labels, genes or (), count)
        may_be_in_order = not any(map(_WILD_TYPE.fullmatch, labels[1:]))
    spelled = next((nodes for nodes in spellings if sorted(nodes) == in_order), None)
    if index.is_unique and (may_be_in_order if spelled is None else spelled == in_order):
        return values.to_numpy()
    raise ValueError(
        f"{what} has the index {_first_of(index)}, which may not be in the order of the nodes: "
        "the wild type, the first gene, the second, both, the third, and so on. Label the values "
        f"with tuples of gene names, or {_BY_POSITION}."
    )


def _digit_spellings(labels: list[str], count: int) -> Iterator[list[int]]:
    """If the labels are like "10" and "01", the node of each. The first digit is the first gene."""
    if all(len(label) == count and not label.strip("01") for label in labels):
        yield [int(label[::-1], 2) for label in labels]


def _spellings(labels: list[str], genes: Sequence[str], count: int) -> Iterator[list[int]]:
    """The node of each label, for each way in which labels like "dA" and "dAB" could name one."""
    yield from _digit_spellings(labels, count)
    labels = ["" if _WILD_TYPE.fullmatch(label) else label for label in labels]
    for case in (str, str.casefold) if genes else ():
        names = list(enumerate(map(case, genes)))
        yield [sum(1 << i for i, name in names if name in case(label)) for label in labels]
    # With no names to go by, a gene shows as a word or a letter that half of the labels have.
    rows_with: dict[str, list[int]] = defaultdict(list)
    for row, label in enumerate(labels):
        for mark in dict.fromkeys([*re.findall(r"[^\W_]+", label), *label]):
            rows_with[mark].append(row)
    halves = dict.fromkeys(
        frozenset(rows) for rows in rows_with.values() if 2 * len(rows) == len(labels) and rows[0]
    )
    yield [sum(1 << i for i, rows in enumerate(halves) if n in rows) for n in range(len(labels))]


def _first_of(index: Any) -> str:
    return f"{index[:4].tolist()} and more" if len(index) > 4 else str(index.tolist())


def genes_in_levels(values: Any) -> list[tuple[str]]:
    """Each gene that has a level in the index of a Series, in order, as a single knockout."""
    names = values.index.names if is_pandas(values, "Series") and values.index.nlevels > 1 else []
    return [(str(name),) for name in names if name is not None]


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
        The dict, or `values` itself, or an array if the index has only rising row numbers.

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
    if is_pandas(index, "MultiIndex") and (index.nlevels > 1 or index.names == [None]):
        return _from_levels(values, what)
    if index.hasnans:
        raise ValueError(f"{what} has a value with no label. Label it, or {_BY_POSITION}.")
    if index.inferred_type in _NAMELESS_KINDS and not set(map(str, index)) <= set(genes):
        if _has_row_numbers(index) and _rises(index):
            return values.to_numpy()
        if index.name is None:
            raise ValueError(
                f"{what} has the index {_first_of(index)}, which names no genes and is not "
                "0, 1, 2, ... in order. Label the values by gene, as with set_index, or "
                f"{_BY_POSITION}."
            )
        if set(index) <= {0, 1}:
            return _from_levels(values, what)
    return dict(zip(index.tolist(), values.tolist(), strict=True))


def _from_levels(series: Any, what: str) -> dict[tuple[Any, ...], Any]:
    """The values of a Series whose index has a level for each gene, or holds tuples of names."""
    genes = list(series.index.names)
    levels = series.index.set_names(range(len(genes))).to_frame()
    in_digits = levels.isin([0, 1, False, True]).to_numpy().all()
    if not in_digits and all(gene is None for gene in genes):
        # From a dict by node, pandas makes tuples of one length, padded with NaN. That turns
        # whole numbers into floats, and convert_dtypes turns them back.
        rows = levels.convert_dtypes().to_numpy(dtype=object).tolist()
        filled = levels.notna().to_numpy().tolist()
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
