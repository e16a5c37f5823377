"""The pieces of `to_dict` and `to_frame`: plain values, and pandas' tables.

A value is *plain* if strict JSON takes it. pandas is optional, and only `data_frame` imports it.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .validation import Floats

DataFrame = Any  # pandas.DataFrame, which cannot be named without importing pandas

# A landscape's frame says under this key of its `attrs` what it holds. `read_landscape` then
# has nothing to guess, whatever the genes are called.
FRAME_MARK = "qslib"
# A partial landscape's strains may not tell each gene's length, so its frame also holds those.
LENGTHS_MARK = "qslib lengths"
BASES_COLUMN = "bases_knocked_out"


def frame_mark(kind: type, gene_count: int) -> str:
    """What a landscape's frame holds under `FRAME_MARK`."""
    return f"{kind.__name__} of {gene_count} genes"


def plain(value: Any) -> Any:
    """Arrays and tuples as lists, numpy's numbers as Python's, and None for infinity and NaN."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, np.ndarray | np.generic):
        array = np.asarray(value)
        if array.dtype.kind == "f" and not (finite := np.isfinite(array)).all():
            array = np.where(finite, array.astype(object), np.array(None))
        return array.tolist()
    if isinstance(value, Mapping):
        return {key: plain(part) for key, part in value.items()}
    if isinstance(value, list | tuple):
        return list(map(plain, value))
    return plain(sorted(value)) if isinstance(value, frozenset) else value


def data_frame(data: Any, columns: Sequence[str] | None = None) -> DataFrame:
    """A new DataFrame, which shares no memory with `data`."""
    try:
        import pandas
    except ImportError:
        raise ImportError(
            "to_frame needs pandas. Install it with `pip install pandas`, or use to_dict."
        ) from None
    return pandas.DataFrame(data, columns=columns, copy=True)


def knockout_columns(genes: Sequence[str], repeats: int = 1) -> dict[str, NDArray[np.int8]]:
    """For each gene, 1 in the nodes that lack it and 0 in the rest. The nodes can be repeated."""
    rows = np.arange(repeats << len(genes))
    return {gene: (rows >> i & 1).astype(np.int8) for i, gene in enumerate(genes)}


def frame_by_gene(by_gene: Mapping[str, Any], others: Mapping[str, Any]) -> DataFrame:
    """A column under each gene's name, and then the others."""
    if clashes := [name for name in others if name in by_gene]:
        raise ValueError(
            f"The gene {clashes[0]!r} has the name of another column of this frame. "
            "Give the gene another name, or use to_dict."
        )
    return data_frame({**by_gene, **others})


def sweep_frame(first: Mapping[str, Any], genes: Sequence[str], knocked_out: Floats) -> DataFrame:
    """A row for each μ or time: the `first` columns, and the share that lacks each gene."""
    # As one block, since a genome can have a million columns.
    frame = data_frame(knocked_out, [f"{gene} broken" for gene in genes])
    for place, (name, column) in enumerate(first.items()):
        frame.insert(place, name, np.array(column))
    return frame
