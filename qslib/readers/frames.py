"""pandas DataFrames: as a grid of cells, or as the landscape that `to_frame` wrote."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from ..maths.exports import BASES_COLUMN, FRAME_MARK, DataFrame, frame_mark
from ..maths.genome import IndependentGenes
from ..maths.landscape import Landscape
from .grid import MAX_CELLS, MAX_COLUMNS, Grid, grid_of, refuse_if_large
from .request import Request

_ROWS_AT_ONCE = 4096  # turned into text; a choice


def frame_grid(frame: DataFrame, request: Request) -> Grid:
    """The cells as text. An index that is more than the rows' numbers comes first."""
    for name in "sheet", "encoding":
        if (value := getattr(request, name)) is not None:
            raise ValueError(f"This is no file. Leave out {request.option(name, value)}.")
    _refuse_if_large(frame)
    request.note("File", "A DataFrame.")
    headings = [" ".join(map(str, c)) if isinstance(c, tuple) else str(c) for c in frame.columns]
    if is_bare := frame.columns.tolist() == list(range(len(headings))):
        headings = [""] * len(headings)
    if frame.index.names != [None] or frame.index.inferred_type != "integer":
        headings = ["" if name is None else str(name) for name in frame.index.names] + headings
        frame = frame.reset_index(allow_duplicates=True)
    if is_bare and not any(headings):  # as from header=None: any headings are among the rows
        return grid_of(_rows(frame))
    # As in JSON, the headings are known to be the first row.
    return grid_of(chain([headings], _rows(frame)), "json")


def _refuse_if_large(frame: DataFrame) -> None:
    if len(frame.columns) > MAX_COLUMNS or frame.size > MAX_CELLS:
        raise ValueError(
            f"With {len(frame):,} rows of {len(frame.columns):,} columns, it passes the limit of "
            f"{MAX_COLUMNS:,} columns or {MAX_CELLS:,} cells. Keep only the genotypes and their "
            "fitness, a strain a row."
        )


def _rows(frame: DataFrame) -> Iterator[list[str]]:
    size = 0
    for start in range(0, len(frame), _ROWS_AT_ONCE):
        part = frame.iloc[start : start + _ROWS_AT_ONCE].astype(object)
        for cells in part.where(part.notna(), "").to_numpy().tolist():
            row = list(map(_text, cells))
            size += sum(map(len, row))
            refuse_if_large(size, "Its text")
            yield row


def _text(cell: object) -> str:
    """A float keeps every digit. One NaN makes floats of a column, so 1.0 is written as 1."""
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


def written_landscape(frame: DataFrame, request: Request) -> Landscape | IndependentGenes | None:
    """The landscape whose `to_frame` this is, unless it was reshaped or an option is given."""
    if request.has_options():
        return None
    _refuse_if_large(frame)
    found = _written_genome(frame) or _written_network(frame)
    if found:
        request.note("File", "A DataFrame, as to_frame wrote it.")
    return found


def _written_genome(frame: DataFrame) -> IndependentGenes | None:
    if frame.attrs.get(FRAME_MARK) != frame_mark(IndependentGenes, len(frame)):
        return None
    if frame.columns.tolist() not in (["gene", "fitness"], ["gene", "fitness", "length"]):
        return None
    lengths = frame["length"].to_numpy() if "length" in frame else None
    return IndependentGenes(frame["fitness"].to_numpy(), lengths, frame["gene"].tolist())


def _written_network(frame: DataFrame) -> Landscape | None:
    count = len(frame).bit_length() - 1
    if frame.attrs.get(FRAME_MARK) != frame_mark(Landscape, count):
        return None
    genes, others = frame.columns[:count].tolist(), frame.columns[count:].tolist()
    digits = frame.iloc[:, :count].to_numpy()
    if others not in (["fitness"], ["fitness", BASES_COLUMN]) or digits.dtype.kind not in "biu":
        return None

    # The rows may have been sorted, but each node must still have one.
    nodes = digits @ (1 << np.arange(count))
    rows = np.argsort(nodes)
    if digits.min() < 0 or digits.max() > 1 or not np.array_equal(nodes[rows], range(1 << count)):
        return None
    fitness, *bases = frame.iloc[rows, count:].to_numpy().T
    return Landscape(fitness, bases[0][1 << np.arange(count)] if bases else None, genes)
