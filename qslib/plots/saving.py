"""Writing a figure, and the numbers behind it, to files."""

import csv
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..maths.base.tables import spreadsheet_text


def save(
    ax: Axes,
    folder: str | Path | None,
    name: str,
    table: Mapping[str, Sequence[float]] | None = None,
) -> None:
    """Write a figure as name.png and name.pdf, and its numbers as name.csv.

    Args:
        ax: Axes of the figure. The whole figure is saved.
        folder: Where to write. It is made if need be. With None, nothing is written.
        name: The files' name, without a suffix. Files of that name are replaced.
        table: The columns of name.csv, by heading. If left out, there is no such file.

    Raises:
        ValueError: If the columns differ in length.
        OSError: If the folder cannot be made or written to.
    """
    if folder is None:
        return
    Path(folder).mkdir(parents=True, exist_ok=True)
    figure: Any = ax.figure
    for suffix in "png", "pdf":
        figure.savefig(Path(folder, f"{name}.{suffix}"), dpi=300)
    if table:
        with Path(folder, f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            header = list(map(spreadsheet_text, table))
            csv.writer(file).writerows([header, *np.column_stack(list(table.values())).tolist()])
