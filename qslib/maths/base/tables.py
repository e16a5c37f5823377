"""Text for tables, in a notebook, a terminal or a spreadsheet, in which a user's names stay text.

A name is *escaped* when HTML, MathJax, a terminal or a spreadsheet can no longer take it for code.
"""

from collections.abc import Callable, Iterable, Sequence
from html import escape
from typing import Any, NamedTuple

# Choices, which keep a table small enough to read.
MAX_ROWS = 32
MAX_NAMES = 12  # in one cell, or as the headings of columns
_WIDEST_CELL = 60  # characters, in a terminal; a notebook wraps its cells instead

DIED_OUT = "died out"  # what a cell says in place of the make-up of an extinct population


def listed(names: Iterable[str], separator: str = ", ", count: int | None = None) -> str:
    """Names in a row, cut short if there are many. Give their `count` to pass just the first."""
    names = list(names)
    count = len(names) if count is None else count
    more = f" and {count - MAX_NAMES:,} more" if count > MAX_NAMES else ""
    return separator.join(names[:MAX_NAMES]) + more


def node_text(names: Sequence[str]) -> str:
    """A node as the paper writes it, given its genes in order."""
    return "{" + listed(names) + "}" if names else "∅"


def printable(text: str) -> str:
    """With control characters spelt out, so that a file cannot steer the terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def spreadsheet_text(text: str) -> str:
    """A cell for a CSV file. A spreadsheet would run one that starts like a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


class Table(NamedTuple):
    """A table of which only the first rows are ever made."""

    caption: str
    header: Sequence[str]
    length: int  # in rows
    row: Callable[[int], Sequence[Any]]

    def html(self) -> str:
        """For a notebook, escaped so that neither HTML nor MathJax reads the cells."""

        def line(cells: Sequence[Any], tag: str) -> str:
            texts = (escape(_text(cell)) for cell in cells)
            return "<tr>" + "".join(f"<{tag}>{text}</{tag}>" for text in texts) + "</tr>"

        body = "".join(line(row, "td") for row in self._first_rows())
        return (
            '<table class="qslib-table tex2jax_ignore mathjax_ignore">'
            f"<caption>{escape(self._full_caption())}</caption>"
            f"<thead>{line(self.header, 'th')}</thead><tbody>{body}</tbody></table>"
        )

    def text(self) -> str:
        """For a terminal. Columns of words are set to the left, and the others to the right."""
        columns = []
        for heading, *cells in zip(self.header, *self._first_rows(), strict=True):
            texts = [_shortened(_text(cell)) for cell in (heading, *cells)]
            width = max(map(len, texts))
            pad = str.ljust if all(isinstance(cell, str) for cell in cells) else str.rjust
            columns.append([pad(text, width) for text in texts])
        lines = ("  ".join(row).rstrip() for row in zip(*columns, strict=True))
        return "\n".join([self._full_caption(), *lines])

    def _first_rows(self) -> list[Sequence[Any]]:
        return [self.row(n) for n in range(min(self.length, MAX_ROWS))]

    def _full_caption(self) -> str:
        cut = f" (first {MAX_ROWS} of {self.length:,} rows)" if self.length > MAX_ROWS else ""
        return printable(self.caption) + cut


def _shortened(text: str) -> str:
    """Cut between two nodes if there are several, or else between two words."""
    if len(text) <= _WIDEST_CELL:
        return text
    start = text[: _WIDEST_CELL - len(" ...")]
    before_node, before_word = start.rpartition(" {")[0], start.rpartition(" ")[0]
    return f"{before_node or before_word or start} ..."


def _text(cell: object) -> str:
    return f"{cell:.6g}" if isinstance(cell, float) else printable(str(cell))
