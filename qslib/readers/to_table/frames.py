"""pandas DataFrames as a grid of cells."""

from collections.abc import Iterator
from itertools import chain

from ...maths.base.exports import DataFrame
from ..log import Log
from ..options import Options
from .grid import Grid, grid_of, refuse_if_large, refuse_many_cells, set_text

_ROWS_AT_ONCE = 4096  # turned into text; a choice


def frame_grid(frame: DataFrame, options: Options, log: Log) -> Grid:
    """The cells as text. An index that is more than the rows' numbers comes first."""
    for name in "sheet", "encoding":
        if (value := getattr(options, name)) is not None:
            raise ValueError(f"This is no file. Leave out {options.spelt(name, value)}.")
    refuse_many_cells(*frame.shape)
    log.note("File", "A DataFrame.")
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
    if isinstance(cell, set | frozenset):
        return set_text(cell)
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)
