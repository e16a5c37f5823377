"""Finding the table in a grid: its headings, its rows, and what lies around it."""

import re
from typing import Any

import numpy as np

from ...maths.base.validation import Ints
from ..log import Log
from ..options import Options
from ..wording import counted, quoted, rows_named, shown
from .columns import Column, named_columns, one_column
from .grid import Grid, Mask, distinct, width_of
from .headings import kind_of, words
from .numerals import MISSING, is_number, is_value, number

_TOP = 200  # the headings must be among this many rows that are not blank
_COMMENT = re.compile(r"(#(?!N/A|[A-Z/0]+[!?])|//)")
_ONE_WORD = re.compile(r"\w[\w.;+'-]*(?<!\.)")
_SUMMARY = re.compile(r"((grand )?totals?|sum|mean|average|median):?", re.I)
_SPREAD = re.compile(r"(sd|se|sem|st\.? ?dev|min|max|n|count):?", re.I)  # genes' names too
_UNIT = re.compile(r"|:?-+:?|[(\[].*[)\]]|\S*(/|-1|⁻¹)\S*|bp|nt|%")


def columns_of(grid: Grid, log: Log) -> list[Column]:
    """The columns of the table, without titles, comments, blank rows and footnotes."""
    filled = np.count_nonzero(grid.codes, axis=1)
    if not filled.any():
        raise ValueError("The file is empty. Give a table with a row for each strain.")
    firsts = grid.codes[np.arange(len(filled)), np.argmax(grid.codes > 0, axis=1)]
    comment = grid.test(firsts, _COMMENT.match)
    if np.count_nonzero((filled > 1) & ~comment) < 2:  # strains named #1, #2, ...
        comment[:] = False
    top = 0 if grid.separator == "json" else _heading_row(grid, filled, comment)
    body = _body(grid, (filled > 0) & ~comment, top, filled, firsts)
    if grid.separator != "json":
        log.note("File", f"Headings in row {top + 1}." if top >= 0 else "No headings.")
    if len(skipped := np.flatnonzero((filled > 0) & ~body & (np.arange(len(body)) != top))):
        log.note("Left out", f"Titles, comments or totals in {rows_named(skipped + 1)}.")
        for index in skipped[:_TOP].tolist():
            log.asides[index + 1] = " ".join(filter(None, grid.row(index)))
    word = log.asides.get(top + 2, "") if top >= 0 else ""
    if _ONE_WORD.fullmatch(word) and not _UNIT.fullmatch(word):
        log.warn(
            f"Row {top + 2} holds only {shown(word)}, and was left out as a title. If that is a "
            "strain with no value, write NA beside it."
        )

    rows, cells = np.flatnonzero(body) + 1, np.ascontiguousarray(grid.codes[body].T)
    headings = _headings(grid, top, bool(comment[top]), cells)
    widths = None if grid.widths is None else grid.widths[body]
    columns = [
        Column(heading, n, *distinct(grid.texts, codes), rows, grid.separator, widths)
        for n, (heading, codes) in enumerate(zip(headings, cells, strict=True), 1)
        if heading or codes.any()
    ]
    _refuse_overflow(columns)
    return columns


def chosen_part(columns: list[Column], options: Options, log: Log) -> list[Column]:
    """The table, with just the rows that `where` asks for, and without the columns to `ignore`."""
    for heading, value in (options.where or {}).items():
        column, wanted = one_column(columns, heading), str(value).strip()
        same = [t for t in column.texts if t.casefold() == wanted.casefold()]
        if (amount := number(wanted)) is not None:
            same += [text for text in column.texts if number(text) == amount]
        if not same:
            raise ValueError(
                f"No row has {wanted!r} in {column.name}. Choose from {quoted(column.texts)}."
            )
        keep = column.each(set(same).__contains__)
        others = counted((~keep).sum(), "row")
        log.note("Left out", f"{others} where {column.key} is not {wanted}.")
        columns = [other.only(keep) for other in columns]
    ignored = [] if options.ignore is None else named_columns(columns, options.ignore)
    if ignored:
        log.note("Left out", f"As asked: {quoted(column.key for column in ignored)}.")
    return [column for column in columns if column not in ignored]


def _body(grid: Grid, written: Mask, top: int, filled: Ints, firsts: Any) -> Mask:
    """The rows of strains, among those that are `written` and are not comments."""
    body = written & (np.arange(len(filled)) > top)
    if top >= 0:
        body &= (grid.codes != grid.codes[top]).any(axis=1)  # files joined end to end
    if body.any():
        first = int(np.argmax(body))
        row = grid.row(first)
        body[first] = not (_is_units(row) if top >= 0 else _counts_alleles(row, filled[body]))
    for index in np.flatnonzero(body & (filled == 1)) if grid.separator != "json" else ():
        follows = index > 0 and body[index - 1]
        body[index] = _belongs(grid.texts[firsts[index]], int(index) + 1, bool(follows))
    if (totals := body & grid.test(firsts, _SUMMARY.fullmatch)).any():
        below = np.arange(len(body)) > np.flatnonzero(totals)[-1]
        body &= ~totals & ~(below & grid.test(firsts, _SPREAD.fullmatch))
    if not body.any():
        raise ValueError(
            "No table was found. Give a row of headings, and then a row for each strain with "
            "its genotype and its fitness in separate columns."
        )
    return body


def _counts_alleles(row: list[str], filled: Ints) -> bool:
    """Whether this is the first line of a MAGELLAN file, which has a count for each locus."""
    counts = row[: width_of(row)]
    if not all(cell.isdecimal() and len(cell) < 3 and int(cell) > 1 for cell in counts):
        return False
    if len(filled) < 2 or filled[1] <= len(counts):
        return False
    if set(counts) != {"2"}:
        raise ValueError(
            f"This looks like a MAGELLAN file with up to {max(map(int, counts))} alleles at a "
            "locus, but a gene either works or is knocked out. Keep two alleles at each."
        )
    return True


def _headings(grid: Grid, top: int, commented: bool, cells: Any) -> list[str]:
    """One for each column of `cells`."""
    if top < 0:
        return [""] * len(cells)
    headings = grid.row(top)
    if commented and (bare := headings[0].lstrip("#/ ")):
        headings[0] = bare
    elif commented and grid.separator == " ":
        headings = [*headings[1:], ""]
    if not headings[-1] and cells[-1].all() and _names_rows(grid, cells[0], headings[0]):
        headings = ["", *headings[:-1]]
    return headings


def _heading_row(grid: Grid, filled: Ints, comment: Mask) -> int:
    """The row that has words where the rows below have numbers; -1 if there is none."""
    rows = {int(i): grid.row(i) for i in np.flatnonzero(filled)[:_TOP]}
    data = {i: row for i, row in rows.items() if filled[i] > 1 and not comment[i]}
    values = {i: np.array(list(map(is_value, row))) for i, row in data.items()}
    counts = sum(values.values(), np.zeros(grid.codes.shape[1], dtype=int))
    if not counts.any():
        return next(iter(data), -1)
    numeric = np.flatnonzero((counts > 0) & (counts >= counts.max() / 4))
    first_data = next((i for i in data if values[i][numeric].all()), len(filled))

    def merit(i: int) -> tuple[int, ...]:
        cells = [rows[i][j] for j in numeric]
        named = sum(bool(c) and not is_value(c) and c.lower() not in MISSING - {"m"} for c in cells)
        named -= sum(cell in ("0", "1") for cell in cells) > 1  # a row of data with a mistake in it
        known = _known(rows[i])
        commented = bool(comment[i]) and not _fits(rows[i], data.get(first_data), grid.separator)
        if named < 1 or commented or (i > first_data and (known < 2 or comment[i])):
            return (0,)
        if filled[i] < 2 and grid.codes[i, 0]:
            return (0,)
        below = next((j for j in data if j > i), None)
        leads = below is not None and bool(values[below].any())
        sized = below is not None and width_of(rows[i]) <= width_of(rows[below]) + 1
        return (1, not comment[i], leads, named if sized else 0, known, named, -i)

    candidates = [i for i in rows if merit(i)[0]]
    if not candidates:
        return -1
    best = max(candidates, key=merit)
    # Under the headings may stand a row of units, or a first strain with words for a value.
    above = max((i for i in candidates if i < best and not comment[i]), default=best)
    better = filled[above] >= filled[best] and _known(rows[above]) > _known(rows[best])
    return above if better or _is_units(rows[best]) else best


def _known(row: list[str]) -> int:
    return sum(kind_of(cell) is not None for cell in row if len(cell.split()) < 7)


def _is_units(row: list[str]) -> bool:
    return all(map(_UNIT.fullmatch, row)) and not any(map(is_value, row))


def _fits(comment: list[str], data: list[str] | None, separator: str) -> bool:
    """Whether a comment has one cell for each column, as the headings from numpy do."""
    spare = separator == " " and comment[0] == "#"
    short = all(len(cell.split()) < 5 for cell in comment)
    return data is not None and short and width_of(comment) - spare == width_of(data)


def _belongs(text: str, row: int, follows: bool) -> bool:
    """Whether a row with only this cell is a strain without a value, and not a footnote.

    One bare word is a strain if it `follows` another with no gap.
    """
    parts = re.split(r"[;,\t]", text) if text.count(" ") < 3 else text.split()
    if len(parts) > 1 and not is_number(text) and all(map(is_number, parts[1:])):
        raise ValueError(
            f"Row {row}, {shown(text)}, is not split into columns as the other rows are. "
            "Use the same separator in every row."
        )
    word = follows and bool(_ONE_WORD.fullmatch(text))
    return word or is_number(text) or len(text.split()) <= text.count("Δ")


def _names_rows(grid: Grid, codes: Ints, heading: str) -> bool:
    """Whether these cells are the numbers or names of rows, to which R gives no heading."""
    cells = [grid.texts[code] for code in codes[:_TOP]]
    if cells == [str(n + 1) for n in range(len(cells))]:
        return len(cells) > 1
    names = len(set(cells)) == len(cells) > 1 and not any(map(is_value, cells))
    labels = kind_of(heading) in ("strain", "genotype") or words(heading) in ("gene", "orf")
    return names and not labels and grid.separator in ("\t", " ")


def _refuse_overflow(columns: list[Column]) -> None:
    """A number just beyond the last heading means that a cell has been split in two."""
    last = max((column.position for column in columns if column.heading), default=-1)
    for column in columns:
        if column.position == last + 1 and column.separator not in ("", "json"):
            if (numbers := column.each(is_number)).any():
                column.refuse(
                    numbers,
                    "That column has no heading. If a cell such as 0,85 has been split in two, "
                    "put it in quotes or write 0.85. If not, give the column a heading.",
                )
