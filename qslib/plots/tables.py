"""Small tables of worked numbers, in the look of the book's other tables."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..maths.base.tables import html_table, text_table


@dataclass(frozen=True)
class Table:
    """Rows of text under a row of headings. A notebook shows it as HTML."""

    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]

    def _repr_html_(self) -> str:
        return html_table(self.header, self.rows)

    def __repr__(self) -> str:
        return "\n".join(text_table([self.header, *self.rows], words=range(len(self.header))))


def table(header: Sequence[str], rows: Iterable[Iterable[object]], *, digits: int = 2) -> Table:
    """A small table, to end a notebook's cell with.

    Args:
        header: The heading of each column.
        rows: The cells of each row. Text is shown as typed.
        digits: How many decimals a float is given.

    Returns:
        An object that a notebook shows as a table.

    Raises:
        ValueError: If a row has more or fewer cells than there are headings.
    """
    texts = tuple(tuple(_text(cell, digits) for cell in row) for row in rows)
    for number, row in enumerate(texts, start=1):
        if len(row) != len(header):
            raise ValueError(
                f"Row {number} has {len(row)} cells under {len(header)} headings. "
                "Give it one cell for each."
            )
    return Table(tuple(header), texts)


def _text(cell: object, digits: int) -> str:
    if isinstance(cell, float):
        return f"{cell:z.{digits}f}".replace("-", "−").replace("inf", "∞")
    return str(cell)
