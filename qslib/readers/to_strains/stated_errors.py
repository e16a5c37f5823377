"""Columns that state the error of each fitness."""

import re
from dataclasses import dataclass

import numpy as np

from ...maths.base.validation import Floats
from ..log import Log
from ..options import NUMBERED, Options
from ..to_table.columns import Column, one_column
from ..to_table.grid import Mask
from ..to_table.headings import is_position, words
from ..to_table.numerals import LETHAL, MISSING, WITH_ERROR, numbers
from ..wording import counted
from .guesses import Clues
from .values import decimal_mark

_SE = re.compile(r"\b(se|sem|s e( m)?|(std|st|standard) ?err(ors?)?( of( the)? mean)?)\b")
_SD = re.compile(r"\b(sd|s d|(std?|standard) ?d?ev(iations?|s)?|stdeviations?|std)\b")
_ERROR = re.compile(r"\b(err|errors?|uncertainty)\b")
_ANY = re.compile("|".join(pattern.pattern for pattern in (_SE, _SD, _ERROR)))
_COUNT = re.compile(r"n|((n|no|num|number)( of)? ?)?(replicates|reps)|sample size")
_FILLERS = {"of", "the", "in", "mean"}


@dataclass(frozen=True)
class Stated:
    """Where a table states its errors."""

    column: Column
    is_sd: bool  # the spread of single values, and not the error of their mean
    count: Column | int | None  # the values behind each row's fitness
    guessed: bool = True


@dataclass(frozen=True)
class RowErrors:
    """For each row, the standard error of its fitness, and the values behind it if known."""

    se: Floats
    counts: Floats | None


def named_by_user(clues: Clues) -> Stated | None:
    options = clues.options
    is_sd = options.sd is not None
    if (wanted := options.sd if is_sd else options.se) is None:
        return None
    option = options.spelt("sd" if is_sd else "se", wanted)
    if len(clues.fitness) > 1:
        raise ValueError(f"Replicates side by side give their own errors. Leave out {option}.")
    column = one_column([*clues.columns, *clues.fitness], wanted)
    if column in clues.fitness and not any(map(WITH_ERROR.search, column.texts)):
        raise ValueError(f"{option} names the fitness itself. Name the column of its errors.")
    if (count := _count(clues)) is None and is_sd:
        raise ValueError(f"A count is missing: {_ask_for_count(column, options)}")
    return Stated(column, is_sd, count, guessed=False)


def headed_errors(clues: Clues) -> Stated | None:
    """A plain "error" counts as a standard error, which errs on the side of wide ranges."""
    for pattern in _SE, _SD, _ERROR:
        if column := _headed(pattern, clues):
            if (count := _count(clues)) is not None or pattern is not _SD:
                return Stated(column, pattern is _SD, count)
            clues.log.note("Errors", f"Not used, since {_ask_for_count(column, clues.options)}")
    return None


def _ask_for_count(column: Column, options: Options) -> str:
    return (
        f"the standard deviations in {column.name} need the number of values behind each: give "
        f"{options.spelt('replicates', 'N')}, or {options.spelt('se', column.key)} if they are "
        "standard errors."
    )


def _headed(pattern: re.Pattern[str], clues: Clues) -> Column | None:
    """The column of such errors that belongs to the fitness, and not to another measurement."""
    if len(clues.fitness) > 1:
        return None
    fitness = clues.fitness[0]
    own_words = set(words(fitness.heading).split()) | _FILLERS
    found = []
    for column in clues.columns:
        rest, hits = pattern.subn(" ", words(column.heading))
        if hits and column.numeric and set(rest.split()) <= own_words:
            names_it = set(rest.split()) | _FILLERS == own_words
            if names_it or _measure_before(column, clues) in (fitness, None):
                found.append(column)
    return found[0] if len(found) == 1 else None


def _measure_before(column: Column, clues: Clues) -> Column | None:
    """The nearest column of measurements on its left."""
    others = [c for c in clues.columns if c.numeric and c.kind in ("fitness", "inverse", None)]
    measures = [c for c in others if c.heading and not is_position(c.heading)]
    measures = [c for c in measures if not _is_count(c) and not _ANY.search(words(c.heading))]
    before = [c for c in [*measures, *clues.fitness] if c.position < column.position]
    return max(before, key=lambda c: c.position, default=None)


def _is_count(column: Column) -> bool:
    return column.numeric and bool(_COUNT.fullmatch(words(column.heading)))


def _count(clues: Clues) -> Column | int | None:
    given = clues.options.replicates
    if isinstance(given, int):
        return given
    if given not in (None, NUMBERED):
        return one_column(clues.columns, given)
    found = list(filter(_is_count, clues.columns))
    return found[0] if len(found) == 1 else None


def row_errors(stated: Stated | None, used: Mask, options: Options, log: Log) -> RowErrors | None:
    """The errors of the `used` rows. A column that was only guessed cannot stop the reading."""
    if stated is None:
        if options.replicates not in (None, NUMBERED):
            raise ValueError(
                f"{options.spelt('replicates', options.replicates)} counts the values behind a "
                f"column of errors. Name that with {options.spelt('sd', 'COLUMN')}, or leave the "
                "option out: rows of one strain are counted without it."
            )
        return None
    try:
        errors = _amounts(_after_plus_minus(stated.column.only(used)), options)
        counts = _counts(stated.count, used, options)
    except ValueError as fault:
        if not stated.guessed:
            raise
        log.warn(f"The errors were not used. {fault}")
        return None
    log.note("Errors", _described(stated, options))
    if stated.is_sd and counts is not None:
        errors = errors / np.sqrt(counts)
    return RowErrors(errors, None if counts is None else np.nan_to_num(counts, nan=1))


def _described(stated: Stated, options: Options) -> str:
    text = f"Standard {'deviations' if stated.is_sd else 'errors'} in {stated.column.name}"
    if isinstance(stated.count, Column):
        text += f", of the values counted in {stated.count.name}"
    elif stated.count:
        text += f", of {counted(stated.count, 'value')} each"
    if stated.guessed and not stated.is_sd and not _SE.search(words(stated.column.heading)):
        text += f" (assumed; {options.spelt('sd', stated.column.key)} says otherwise)"
    return f"{text}."


def _after_plus_minus(column: Column) -> Column:
    """The 0.1 of 0.9 ± 0.1, if the errors share their cells with the fitness."""
    if not any(map(WITH_ERROR.search, column.texts)):
        return column
    return column.renamed(lambda t: re.sub(r".*(±|\+/-) ?", "", t) if WITH_ERROR.search(t) else "")


def _amounts(column: Column, options: Options) -> Floats:
    """Numbers that are finite and not negative, with NaN for an empty cell."""
    values = numbers(column.texts, decimal_mark(column, options))
    blank = np.array([text.lower() in MISSING | LETHAL for text in column.texts])
    if (bad := ~blank & ~((values >= 0) & np.isfinite(values))).any():
        column.refuse(bad[column.codes], "Write a number, 0 or more, or leave the cell empty.")
    return values[column.codes]


def _counts(count: Column | int | None, used: Mask, options: Options) -> Floats | None:
    if not isinstance(count, Column):
        return None if count is None else np.full(used.sum(), float(count))
    column = count.only(used)
    values = _amounts(column, options)
    if (bad := values % 1 > 0).any():
        column.refuse(bad, "A number of replicates is a whole number.")
    return np.where(values > 0, values, np.nan)


GUESSES = (named_by_user, headed_errors)
