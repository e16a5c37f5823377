"""Writing a figure, and the numbers behind it, to files."""

import csv
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..maths.base.exports import DataFrame
from ..maths.base.tables import spreadsheet_text


def save(
    ax: Axes,
    folder: str | Path | None,
    name: str,
    table: Mapping[str, Sequence[float]] | DataFrame | None = None,
) -> None:
    """Write a figure as name.png and name.pdf, and its numbers as name.csv.

    Args:
        ax: Axes of the figure. The whole figure is saved.
        folder: Where to write. It is made if need be. With None, nothing is written.
        name: The files' name, without a suffix. Files of that name are replaced.
        table: The columns of name.csv, by heading, or a pandas table. If left out,
            there is no such file.

    Raises:
        ValueError: If the columns differ in length.
        OSError: If the folder cannot be made or written to.
    """
    if folder is None:
        return
    rows = [] if table is None else _rows_of(table)  # first, so that a bad table replaces no file
    Path(folder).mkdir(parents=True, exist_ok=True)
    figure: Any = ax.figure
    while figure is not figure.figure:  # a subfigure cannot be saved alone
        figure = figure.figure
    for suffix in "png", "pdf":
        figure.savefig(Path(folder, f"{name}.{suffix}"), dpi=300)
    if rows:
        with Path(folder, f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)


def _rows_of(table: Any) -> list[Sequence[object]]:
    """The headings, and then the values. A spreadsheet will take none of the text for a formula."""
    headings = [spreadsheet_text(str(heading)) for heading, _ in table.items()]
    columns = [np.atleast_1d(column) for _, column in table.items()]
    if len(sizes := {len(column) for column in columns}) > 1:
        raise ValueError(
            f"The table's columns have {sorted(sizes)} values. Make them equally long."
        )
    if not columns:
        return []
    if any(column.dtype.kind in "OU" for column in columns):  # numbers must not become text too
        columns = [column.astype(object) for column in columns]
    rows = np.column_stack(columns).tolist()
    return [
        headings,
        *([spreadsheet_text(c) if isinstance(c, str) else c for c in row] for row in rows),
    ]
