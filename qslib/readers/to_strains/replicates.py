"""Rows of one strain: their mean and its error, and signs that they are not replicates."""

import re
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ...maths.base.validation import Floats, Ints
from ...maths.core.landscape import Errors
from ...maths.measured.standard_errors import estimated_errors
from ..log import Log
from ..options import Options
from ..to_table.columns import Column
from ..to_table.headings import words
from ..wording import counted, rows_named, shown
from .digits import is_gene_column
from .stated_errors import RowErrors
from .strains import LEFT_OUT, WILD_TYPE, Strains, at_odds, finer_names

_REFERENCES = (1, 100)  # a wild type with such a value is what the others were divided by
_COUNTER = re.compile(r"\d+|(?<![a-z])([a-z]|[ivx]+|\w+day|mon|tue|wed|thu|fri|sat|sun)\b", re.I)
_OCCASION = re.compile(r"(experiment|sample|day)( (id|no|number|name))?")


@dataclass(frozen=True)
class Means:
    """One entry for each strain that has a value.

    Attributes:
        index: The strains, rising, as in `Strains.index`. So any wild type is first.
        se: The standard error of each mean, or of its ln if that was measured; NaN if unknown.
        counts: The values behind each mean. None if errors are stated without them.
        log_offset: As in `Errors`.
        stated: Whether a column gave the errors.
    """

    index: Ints
    fitness: Floats
    se: Floats
    counts: Floats | None
    log_offset: Floats | None
    stated: bool = False

    def with_exact_first(self, strain: int, fitness: float) -> Self:
        return replace(
            self,
            index=np.insert(self.index, 0, strain),
            fitness=np.insert(self.fitness, 0, fitness),
            se=np.insert(self.se, 0, 0),
            counts=None if self.counts is None else np.insert(self.counts, 0, 1),
            log_offset=None if self.log_offset is None else np.insert(self.log_offset, 0, 0),
        )


def means_of(
    strains: Strains, values: Floats, stated: RowErrors | None, options: Options, log: Log
) -> Means:
    """`values` has a row for each fitness column, and a column for each row that is used."""
    used = strains.index != LEFT_OUT
    good = ~np.isnan(values)
    index, group = np.unique(
        np.broadcast_to(strains.index[used], good.shape)[good], return_inverse=True
    )
    counts = np.bincount(group, minlength=len(index))
    fitness, scatter = _mean_and_error(values[good], group, counts)
    if (most := counts.max(initial=0)) > 1:
        undone = ", after the logarithms were undone" if options.base else ""
        averaged = counted((counts > 1).sum(), "strain")
        log.note("Replicates", f"Averaged for {averaged}, with up to {most:,} values each{undone}.")
    else:
        log.note("Replicates", "None: one value for each strain.")
    if len(gaps := np.flatnonzero(used)[~good.all(axis=0)]):
        if len(spare := gaps[np.isin(strains.index[gaps], index)]):
            rows = rows_named(strains.columns[0].rows[spare])
            log.note("Left out", f"Replicates with no value in {rows}.")
    offset = None
    if options.base:  # a dead replicate has no logarithm: its strain gets its relative error
        logs = np.log(np.where(values[good] > 0, values[good], 1))
        mean_log, log_scatter = _mean_and_error(logs, group, counts)
        alive, divisor = np.bincount(group, values[good] == 0) == 0, np.where(fitness, fitness, 1)
        offset = np.where(alive, mean_log - np.log(divisor), 0)
        scatter = np.where(alive, log_scatter, scatter / divisor)
    if stated is None:
        return Means(index, fitness, scatter, counts.astype(float), offset)

    se = stated.se[good[0]]
    if options.base:
        se = np.where(values[good] > 0, se * np.log(options.base), 0)
    # Rows of one strain may disagree by more than their own errors allow.
    se = np.fmax(_error_of_mean(se, group, counts), scatter)
    if stated.counts is None:
        return Means(index, fitness, se, None, offset, stated=True)
    behind = np.bincount(group, stated.counts[good[0]]).astype(float)
    return Means(index, fitness, se, behind, offset, stated=True)


def _mean_and_error(values: Floats, group: Ints, counts: Ints) -> tuple[Floats, Floats]:
    """The mean of each group, and its standard error. A single value has an error of NaN."""
    least = np.full(len(counts), np.nan)
    if len(counts) == len(values):
        least[group] = values
        return least, np.full(len(counts), np.nan)
    # Sorted and taken from the first, so that row order and equal replicates change no digit.
    order = np.lexsort((values, group))
    group, values = group[order], values[order]
    least[group[::-1]] = values[::-1]
    means = least + np.bincount(group, (values - least[group]) / counts[group])
    unit = abs(values).max() or 1  # so that no square overflows
    squares = np.bincount(group, ((values - means[group]) / unit) ** 2)
    return means, unit * np.sqrt(squares / np.where(counts > 1, counts * (counts - 1), np.nan))


def _error_of_mean(se: Floats, group: Ints, counts: Ints) -> Floats:
    """For independent rows with these errors. A row with none is taken to be like the others."""
    known = ~np.isnan(se)
    unit = se[known].max(initial=0) or 1
    squares = np.bincount(group[known], (se[known] / unit) ** 2, len(counts))
    given = np.bincount(group[known], minlength=len(counts))
    return unit * np.sqrt(squares / np.where(given, given * counts, np.nan))


def errors_of(means: Means, has_wild_type: bool, log: Log) -> Errors | None:
    """An error for each of the means, if at least half of them have one of their own."""
    exact = (means.fitness == 0) & ~(means.se > 0)  # a dead strain is not a little alive
    if has_wild_type and not means.se[0] > 0:
        exact[0] = means.se[0] == 0 or means.fitness[0] in _REFERENCES
    if not (means.se > 0).any():
        return None
    lacking, living = int((np.isnan(means.se) & ~exact).sum()), int((~exact).sum())
    if 2 * lacking > living:
        log.note("Errors", f"Known for {living - lacking:,} of {living:,} strains: too few to use.")
        return None
    if not means.stated:
        log.note("Errors", "From the scatter of the replicates.")
    if lacking:
        log.note("Errors", f"A typical error stands in for that of {counted(lacking, 'strain')}.")
    errors = estimated_errors(means.se, means.counts, exact, means.fitness)
    if means.log_offset is None:
        return errors
    return replace(errors, se=errors.se * means.fitness, log_offset=means.log_offset)


def question_replicates(strains: Strains, unused: list[Column], options: Options, log: Log) -> None:
    """Rows of one strain are not replicates if they differ in medium, or in another gene."""
    used = strains.index != LEFT_OUT
    index, rows = strains.index[used], strains.columns[0].rows[used]
    if not (unused or log.asides) or not at_odds(index, rows):
        return
    titles = [row for row, text in log.asides.items() if not text.startswith("#")]
    if pair := at_odds(index, np.searchsorted(titles, rows)):
        log.warn(
            f"Rows {rows[pair[0]]} and {rows[pair[1]]} have the same genotype, with a title or "
            "headings between them. They were averaged. Give each experiment a file of its own."
        )

    # Where most genes stand once, two rows with one symbol may well be two loci.
    columns = [column.only(used) for column in unused]
    repeated = np.unique(index[index != WILD_TYPE], return_counts=True)[1] > 1
    few_repeated = strains.independent and 0 < repeated.sum() < len(repeated) / 2
    names = finer_names(index, columns) if few_repeated else []
    others = sorted((c for c in columns if _could_matter(c, index)), key=lambda c: c.numeric)
    for column in *filter(_is_condition, columns), *names, *others:  # the gravest doubt is raised
        if not (pair := at_odds(index, column.renamed(str.casefold).codes)):
            continue
        one, other = map(column.cell, pair)
        problem = (
            f"Rows {rows[pair[0]]} and {rows[pair[1]]} have the same genotype, but "
            f"{column.name} is {shown(one)} in one and {shown(other)} in the other."
        )
        fix = options.spelt("where", f"{column.key}={one}")
        if column in names or column.kind == "gene":
            fix = options.spelt("genotype", column.key)
        elif is_gene_column(column) and column.kind != "flag":
            fix += f", or list every gene with {options.spelt('genes', 'a,b,c')}"
        ignore = options.spelt("ignore", column.key)
        fix = f"If they are not replicates, give {fix}. If they are, give {ignore}."
        if _is_condition(column):
            raise ValueError(f"{problem} {fix}")
        log.warn(f"{problem} They were averaged. {fix}")
        return


def _is_condition(column: Column) -> bool:
    """Days 1 and 2 may be replicates, but the experiments "glucose" and "acetate" are not."""
    if _OCCASION.fullmatch(words(column.heading)):
        return _has_few_levels(column) and not _is_numbering(column)
    return column.kind == "condition" and not _is_count(column)


def _could_matter(column: Column, index: Ints) -> bool:
    """Whether the column could tell experiments apart, and not just samples."""
    if column.kind in ("gene", "genotype", "flag"):
        return True
    if column.kind == "strain":  # a name that several genotypes share is a background
        return bool(at_odds(column.codes, index))
    if is_gene_column(column, 1):
        return not column.heading.lower().startswith("replicate")
    if not _has_few_levels(column) or _is_count(column):
        return False
    if column.kind is None or _OCCASION.fullmatch(words(column.heading)):
        return True
    return not column.numeric and not _is_numbering(column) and "" not in column.texts


def _has_few_levels(column: Column) -> bool:
    return len(column.texts) <= len(column.codes) / 2


def _is_numbering(column: Column) -> bool:
    """Whether the cells differ only as run1 and run2 do, or A and B, I and II, or Mon and Tue."""
    return len({_COUNTER.sub("", text) for text in column.texts}) == 1


def _is_count(column: Column) -> bool:
    return column.numeric and bool(re.search(r"\b(counts?|reads|mean)\b", words(column.heading)))
