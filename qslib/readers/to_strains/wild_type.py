"""The wild type's fitness: from its row, from the option, or taken as 1 in a screen."""

import math
import re

import numpy as np

from ...maths.base.validation import Floats
from ..log import Log
from ..options import Options
from ..to_table.columns import Column
from ..to_table.headings import words
from ..wording import counted, rows_named
from .replicates import Means
from .strains import Strains
from .values import ask_for_base

_PER_TIME = re.compile(
    r"(/ ?|\bper[ _])(h|hr|hour|min|minute|d|day)\b|(?<![a-z])(h|hr|min|d|day) ?\^?(-1|⁻¹)", re.I
)
_RATE = re.compile(r"\b(growth\w*|rate|flux|biomass)\b")
_RELATIVE = re.compile(r"\b(rel|relative|norm\w*|ratio|\w*fitness\w*)\b")
_NEAR_ONE = 0.05  # a choice: relative values have some this close to 1, from harmless deletions
_SAME_VALUE = 1e-9  # relative; how closely a solver repeats one growth rate


def has_wild_type(strains: Strains, means: Means) -> bool:
    return len(means.index) > 0 and means.index[0] == strains.wild_type


def with_wild_type(
    strains: Strains, means: Means, fitness: Column, options: Options, log: Log
) -> Means:
    """The means, with the wild type first. Only a screen may go without one."""
    given = options.wild_type_fitness
    if given is not None and options.base:
        given = options.base**given
    if has_wild_type(strains, means):
        _check_own_value(strains, float(means.fitness[0]), given, options)
    elif given is not None:
        log.note("Fitness", f"The wild type's is {given:.6g}, as given.")
        _question_given(given, means.fitness, options, log)
        return means.with_exact_first(strains.wild_type, given)
    elif strains.independent:
        log.note("Fitness", "Taken as relative to a wild type of 1.")
        _question_scale(means.fitness, fitness, options, log)
    else:
        raise ValueError(_ask_for_value(strains, means.fitness, options))
    return means


def _called(strains: Strains) -> str:
    return f"The wild type{f', {strains.label(0)},' if strains.spell else ''}"


def _turn(strains: Strains) -> str:
    return f" If the digits are the other way round, give {strains.turn}." if strains.turn else ""


def _check_own_value(strains: Strains, own: float, given: float | None, options: Options) -> None:
    rows = rows_named(strains.rows_of(strains.wild_type))
    if given is not None and not math.isclose(given, own, rel_tol=1e-6):
        raise ValueError(
            f"{_called(strains)} has fitness {own:.7g} in {rows}. Delete that, or leave out "
            f"{options.spelt('wild_type_fitness', options.wild_type_fitness)}."
        )
    if own == 0:
        raise ValueError(
            f"{_called(strains)} has fitness 0 ({rows}), and needs one above 0.{_turn(strains)} "
            f"The values may also be logarithms. {ask_for_base(options)}"
        )


def _ask_for_value(strains: Strains, values: Floats, options: Options) -> str:
    give = _how_to_give("its value", values, options)
    if len(rows := strains.rows_of(0)):
        return f"{_called(strains)} has no fitness in {rows_named(rows)}. {give}{_turn(strains)}"
    named = not strains.turn and not strains.spell
    other = f" If it has another name, give {options.spelt('wild_type', 'NAME')}." if named else ""
    return f"{_called(strains)} has no fitness in the table. {give}{_turn(strains)}{other}"


def _plateau(values: Floats) -> tuple[float, int]:
    """The highest value and how many have it, if enough do to be the harmless deletions."""
    top = float(values.max(initial=0))
    count = int(np.count_nonzero(values >= top * (1 - _SAME_VALUE)))
    return top, count if top > 0 and count >= max(2, len(values) / 10) else 0


def _how_to_give(what: str, values: Floats, options: Options) -> str:
    top, count = _plateau(values)
    if not count or options.base:
        return f"Give {what} with {options.spelt('wild_type_fitness', 'X')}, or in a row."
    return (
        f"Give {what}, or add a row for it. If it grows as the {count:,} fittest strains do, "
        f"give {options.spelt('wild_type_fitness', float(f'{top:.14g}'))}."
    )


def _question_given(given: float, values: Floats, options: Options, log: Log) -> None:
    """A value rounded upwards would give every harmless deletion a small cost."""
    top, count = _plateau(values)
    if count and 1e-12 < 1 - top / given < 0.01 and float(f"{top:.4g}") != top:
        log.warn(
            f"The wild type is just fitter than {counted(count, 'strain')} that share one value. "
            "If that comes from rounding, give "
            f"{options.spelt('wild_type_fitness', float(f'{top:.14g}'))}."
        )


def _question_scale(values: Floats, column: Column, options: Options, log: Log) -> None:
    """Signs that a screen's values are not relative to the wild type."""
    living = values[values > 0]
    if not len(living):
        return
    middle = np.median(living)
    give = _how_to_give("the wild type's value", values, options)
    fix = f"{give} If it has a row, name that with {options.spelt('wild_type', 'NAME')}."
    doubt = f"The median deletion has fitness {middle:.6g}, so the wild type may not have 1."
    if middle > 2:
        raise ValueError(f"{doubt} No row is named WT. {fix}")
    heading = words(column.heading)
    is_rate = bool(_RATE.search(heading)) and not _RELATIVE.search(heading)
    far_from_one = abs(living - 1).min() > _NEAR_ONE or _plateau(values)[1] and living.max() != 1
    if _PER_TIME.search(column.heading) or (is_rate and far_from_one):
        log.warn(
            f"The values in {column.name} look like absolute rates, but were taken as relative "
            f"to a wild type of 1. {fix}"
        )
    elif middle > 1.2 or middle < (0.6 if len(values) >= 20 else 0.2):
        log.warn(f"{doubt} {fix}")
