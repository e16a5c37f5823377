"""One column of a table, and the ways in which a user may name it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NoReturn, Self

import numpy as np

from ...maths.base.validation import Ints
from ..wording import quoted, shown
from .grid import Mask, distinct
from .headings import kind_of, words
from .numerals import MISSING, is_value


@dataclass(frozen=True, eq=False)
class Column:
    heading: str
    position: int  # from 1
    texts: list[str]  # its distinct cells
    codes: Ints  # for each row, an index into `texts`
    rows: Ints  # each row's number in the file
    separator: str
    widths: Ints | None = None  # in a text file, the cells that were typed in each row

    @property
    def kind(self) -> str | None:
        return kind_of(self.heading)

    @property
    def name(self) -> str:
        return f"column {shown(self.heading) if self.heading else self.position}"

    @property
    def key(self) -> str:
        """What to type to choose this column."""
        return self.heading or str(self.position)

    @cached_property
    def numeric(self) -> bool:
        return self.share(is_value) >= 0.5

    def cell(self, index: int) -> str:
        return self.texts[self.codes[index]]

    def each(self, function: Callable[[str], Any], dtype: Any = bool) -> Any:
        """`function` of the cell in each row."""
        return np.array(list(map(function, self.texts)), dtype=dtype)[self.codes]

    def share(self, holds: Callable[[str], object]) -> float:
        """Of the cells that are not missing, the share that pass. Long columns are sampled."""
        codes = self.codes
        if len(self.texts) > 2000:
            codes = codes[np.linspace(0, len(codes) - 1, 2000).astype(int)]
        counts = np.bincount(codes)
        cells = [(self.texts[code], counts[code]) for code in np.flatnonzero(counts)]
        cells = [(text, n) for text, n in cells if text.lower() not in MISSING]
        return sum(n for text, n in cells if holds(text)) / max(1, sum(n for _, n in cells))

    def place(self, index: int) -> str:
        row = self.rows[index]
        return f"{f'Entry {row - 1}' if self.separator == 'json' else f'Row {row}'}, {self.name}"

    def refuse(self, bad: Mask | str, fix: str) -> NoReturn:
        """Name the first row that is `bad`, or that holds that text."""
        if isinstance(bad, str):
            bad = self.codes == self.texts.index(bad)
        first = int(np.argmax(bad))
        text = self.cell(first)
        raise ValueError(
            f"{self.place(first)}, {f'holds {shown(text)}' if text else 'is empty'}. {fix}"
        )

    def only(self, keep: Mask) -> Self:
        if keep.all():
            return self
        texts, codes = distinct(self.texts, self.codes[keep])
        widths = None if self.widths is None else self.widths[keep]
        return replace(self, texts=texts, codes=codes, rows=self.rows[keep], widths=widths)

    def renamed(self, rename: Callable[[str], str]) -> Self:
        """With each cell changed. Cells that become alike are one text."""
        numbers: dict[str, int] = {}
        codes = self.each(lambda text: numbers.setdefault(rename(text), len(numbers)), np.int64)
        return replace(self, texts=list(numbers), codes=codes)


def find_columns(columns: Iterable[Column], wanted: object) -> list[Column]:
    """By heading, whatever its case, or else by position."""
    columns, text = list(columns), " ".join(str(wanted).split())
    return (
        [c for c in columns if c.heading == text and not isinstance(wanted, int)]
        or [c for c in columns if c.heading.casefold() == text.casefold() and wanted == str(wanted)]
        or [c for c in columns if str(c.position) == text]
    )


def one_column(columns: list[Column], wanted: object) -> Column:
    """As `find_columns`, and also by words that only one heading has."""
    found = find_columns(columns, wanted)
    if not found and (text := words(str(wanted))):
        found = [c for c in columns if f" {text} " in f" {words(c.heading)} "]
        found = [c for c in found if c.kind != "error"]
    if len(found) > 1:
        numbers = " or ".join(str(column.position) for column in found)
        raise ValueError(f"Several columns match {wanted!r}. Give the column's number: {numbers}.")
    if not found:
        raise ValueError(
            f"There is no column {wanted!r}. Choose from {quoted(c.key for c in columns)}."
        )
    return found[0]


def named_columns(columns: list[Column], wanted: Any) -> list[Column]:
    """One column, or several: in a list, or with commas between."""
    if isinstance(wanted, str) and not find_columns(columns, wanted):
        wanted = wanted.split(",")
    names = wanted if isinstance(wanted, list | tuple) and wanted else [wanted]
    return list(dict.fromkeys(one_column(columns, name) for name in names))
