"""Rows of a text file whose cells have shifted, so that another number stands as the fitness."""

import re

import numpy as np

from ..log import Log
from ..to_table.columns import Column
from ..to_table.grid import Mask
from ..to_table.headings import words
from ..to_table.numerals import LETHAL, is_number, number
from ..wording import rows_named

_NOTES = re.compile(r"notes?|comments?|remarks?")


def refuse_shifted_cells(fitness: list[Column], columns: list[Column], log: Log) -> None:
    """`columns` are all of the table's."""
    last = max(fitness, key=lambda column: column.position)
    after = [column for column in columns if column.position > last.position]
    if after and last.widths is not None:
        _refuse_spilt_comma(last, after)
        _refuse_short_rows(last, after, log)


def _refuse_spilt_comma(fitness: Column, after: list[Column]) -> None:
    """0,9 between commas is a fitness of 0, and pushes a number into a column that has none."""
    if fitness.separator != "," or after[0].position != fitness.position + 1:
        return
    one_digit = fitness.each(lambda text: len(text) == 1 and text.isdecimal())
    suspect = one_digit & after[0].each(lambda text: text.isdecimal() and bool(text.strip("0")))
    if not suspect.any():
        return
    has_points = any("." in text for text in fitness.texts)
    for column in after:
        numbers = column.each(is_number)
        is_notes = bool(_NOTES.fullmatch(words(column.heading)))
        usual = numbers[~suspect].any() or column.kind == "length"
        unexpected = has_points or (is_notes and set(fitness.texts) <= {"0", "1"})
        if (numbers & suspect).any() and unexpected and not usual:
            row = int(np.argmax(numbers & suspect))
            whole, rest = fitness.cell(row), after[0].cell(row)
            fitness.refuse(
                numbers & suspect,
                f"The next cell holds {rest}, so {whole},{rest} seems to have been split in two. "
                f"Write {whole}.{rest}, or {whole}.0 if the fitness really is {whole}.",
            )


def _refuse_short_rows(fitness: Column, after: list[Column], log: Log) -> None:
    """A row may leave off its last cells. If it left out the fitness, the next cell moved up."""
    assert fitness.widths is not None
    short = (fitness.widths >= fitness.position) & (fitness.widths < after[-1].position)
    following = after[0]
    if not short.any() or short.all() or not following.only(~short).numeric:
        return
    values = _rough_values(fitness)
    # A dead strain has no error to give, and nor has a reference of exactly 1.
    short &= ~np.isin(values, (0, 1)) & ~fitness.each(lambda text: text.lower() in LETHAL)
    short &= ~following.each(is_number) | _is_like(values, following, fitness, ~short)
    if (shifted := short & _is_like(values, following, fitness, ~short)).any():
        row = int(np.argmax(shifted))
        fitness.refuse(
            shifted,
            f"The row has {fitness.widths[row]} cells where the headings have "
            f"{after[-1].position}, and that value looks like those of {following.name}. Give "
            "the row every cell, with NA where a value is missing.",
        )
    if (doubtful := short & ~np.isnan(values)).any() and following.kind != "length":
        log.warn(
            f"There are fewer cells than headings in {rows_named(fitness.rows[doubtful])}. The "
            f"last cells were taken as the missing ones. If the fitness is missing, write NA."
        )


def _rough_values(column: Column) -> np.ndarray:
    """The cells as numbers, whatever their decimal mark; NaN for the rest."""
    return column.each(lambda text: number(text) if "," not in text else number(text, ","), float)


def _is_like(values: np.ndarray, other: Column, own: Column, whole: Mask) -> Mask:
    """Which values would be more at home in the `other` column, judged by the `whole` rows."""
    theirs, ours = _rough_values(other)[whole], _rough_values(own)[whole]
    if np.isnan(theirs).all() or np.isnan(ours).all():
        return np.zeros(len(values), dtype=bool)
    in_range = (values >= np.nanmin(theirs) / 3) & (values <= np.nanmax(theirs) * 3)
    return in_range & (abs(values - np.nanmedian(theirs)) < abs(values - np.nanmedian(ours)))
