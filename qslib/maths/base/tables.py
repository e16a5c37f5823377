"""Text for tables, in a notebook, a terminal or a spreadsheet, in which a user's names stay text.

A name is *escaped* when HTML, MathJax, a terminal or a spreadsheet can no longer take it for code.
"""

import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from html import escape
from itertools import zip_longest
from typing import Any, NamedTuple

# Choices, which keep a table small enough to read.
MAX_ROWS = 32
MAX_NAMES = 12  # in one cell, or as the headings of columns
_WIDEST_CELL = 60  # characters, in a terminal; a notebook wraps its cells instead
_GUTTER = "  "  # between two columns in a terminal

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


def html_table(
    header: Sequence[str],
    rows: Iterable[Sequence[str] | str],
    caption: str = "",
    classes: Sequence[str] = (),
) -> str:
    """Escaped so that neither HTML nor MathJax reads the cells.

    A row that is one string spans the columns. `classes` are for CSS, one per column.
    """
    attributes = [f' class="{name}"' for name in classes] or [""] * len(header)

    def element(tag: str, text: str, attribute: str = "") -> str:
        return f"<{tag}{attribute}>{escape(printable(text))}</{tag}>"

    def line(row: Sequence[str] | str, tag: str) -> str:
        if isinstance(row, str):
            cells = [element(tag, row, f' colspan="{len(header)}"')]
        else:
            cells = [element(tag, *cell) for cell in zip(row, attributes, strict=True)]
        return f"<tr>{''.join(cells)}</tr>"

    title = element("caption", caption) if caption else ""
    body = "".join(line(row, "td") for row in rows)
    return (
        f'<table class="qslib-table tex2jax_ignore mathjax_ignore">{title}'
        f"<thead>{line(header, 'th')}</thead><tbody>{body}</tbody></table>"
    )


def text_table(
    rows: Iterable[Sequence[str] | str], words: Sequence[int], room: int | None = None
) -> Iterator[str]:
    """The lines for a terminal. The columns `words` are set to the left, and the rest right.

    The words are wrapped to fit the `room`, in characters. A row that is one string stands alone.
    """
    texts = [row if isinstance(row, str) else list(map(printable, row)) for row in rows]
    columns = zip(*(row for row in texts if not isinstance(row, str)), strict=True)
    widths = [max(map(len, cells)) for cells in columns]
    excess = 0 if room is None else sum(widths) + len(_GUTTER) * (len(widths) - 1) - room
    for _ in range(excess):
        widest = max(words, key=widths.__getitem__)
        widths[widest] = max(1, widths[widest] - 1)
    for row in texts:
        if isinstance(row, str):
            yield printable(row)
            continue
        for line in zip_longest(*map(wrapped, row, widths), fillvalue=""):
            padded = (
                cell.ljust(widths[n]) if n in words else cell.rjust(widths[n])
                for n, cell in enumerate(line)
            )
            yield _GUTTER.join(padded).rstrip()


def wrapped(text: str, width: int) -> list[str]:
    """Lines of printable text, with no name broken in two."""
    if len(text := printable(text)) <= width:
        return [text]
    return textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=False)


class Table(NamedTuple):
    """A table of which only the first rows are ever made."""

    caption: str
    header: Sequence[str]
    length: int  # in rows
    row: Callable[[int], Sequence[Any]]

    def html(self) -> str:
        """For a notebook."""
        rows = (list(map(_text, row)) for row in self._first_rows())
        return html_table(list(map(_text, self.header)), rows, self._full_caption())

    def text(self) -> str:
        """For a terminal."""
        rows = self._first_rows()
        words = [n for n in range(len(self.header)) if all(isinstance(r[n], str) for r in rows)]
        texts = ([_shortened(_text(cell)) for cell in row] for row in (self.header, *rows))
        return "\n".join([self._full_caption(), *text_table(texts, words)])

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
