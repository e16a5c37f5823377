"""From the strains' means to a landscape: what is missing, and signs of a misreading."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count, islice

import numpy as np

from ...maths.base.tables import listed
from ...maths.base.validation import MAX_GENES, Floats, Ints
from ...maths.core.genome import IndependentGenes
from ...maths.core.landscape import Landscape
from ...maths.measured.partial import AnyLandscape, PartialLandscape, genes_in
from ...maths.measured.standard_errors import in_places, per_generation, relative_to_first
from ..log import Log
from ..options import Options
from ..to_table.grid import Mask
from ..wording import quoted, rows_named
from .replicates import Means, errors_of
from .strains import Strains
from .wild_type import has_wild_type

_SURPRISING = 10  # times the wild type's fitness
_DATE = re.compile(r"\d\d?-(Mar|Sep|Oct|Dec)|\d{4}-\d\d-\d\d.*")


@dataclass(frozen=True)
class Reading:
    """A landscape, and what in it was not measured.

    Attributes:
        assumed_lethal: Where in its `fitness` a 0 stands for a missing value, if anywhere.
        skipped_genes: The genes of a screen that were left out for want of a value.
    """

    landscape: AnyLandscape
    assumed_lethal: Mask | None = None
    skipped_genes: list[str] = field(default_factory=list)


def network(
    strains: Strains, means: Means, lengths: Floats | None, options: Options, log: Log
) -> Reading:
    size = 1 << len(strains.genes)
    if absent := size - len(means.index):
        _account_for_missing_nodes(strains, means, options, log)
    values, errors = means.fitness, errors_of(means, True, log)
    values, errors = per_generation(values, errors, options.generations or 1)
    _question_network(strains, means.index, values, log)
    if absent and options.missing == "skip":
        names = (tuple(strains.genes[i] for i in genes_in(n)) for n in means.index.tolist())
        some = PartialLandscape(dict(zip(names, values, strict=True)), lengths, strains.genes)
        return Reading(some._with_errors(errors))
    fitness, errors = in_places(values, errors, means.index, size)
    landscape = Landscape(fitness, lengths, strains.genes)._with_errors(errors)
    return Reading(landscape, _absent_from(means.index, size) if absent else None)


def _absent_from(places: Ints, size: int) -> Mask:
    return np.bincount(places.astype(np.int64), minlength=size) == 0


def _account_for_missing_nodes(strains: Strains, means: Means, options: Options, log: Log) -> None:
    size, measured = 1 << len(strains.genes), len(means.index)
    share = f"{size - measured:,} of the {size:,} genotypes"
    if len(strains.genes) > MAX_GENES:
        share = f"all but {measured:,} of the 2^{len(strains.genes)} genotypes"
    if options.missing is None:
        raise ValueError(_ask_about_nodes(strains, means, share, options))
    fate = "left out" if options.missing == "skip" else "assumed to be lethal"
    log.note("Missing", f"No fitness for {share}: {fate}.")
    strays = _stray_genes(strains, means)
    if not any(node.bit_count() == 1 for node in means.index.tolist()):
        log.note("Missing", "Every single knockout is absent. To count them, give each a row.")
        if len(strays) == len(strains.genes):  # which that absence explains
            return
    if strays:
        log.warn(
            f"Check that {quoted(strays)} {'is a gene' if len(strays) == 1 else 'are genes'}, and "
            "not a misspelling or another kind of column: there is next to no pair of strains "
            f"that differ in just that. To list the genes, give {options.spelt('genes', 'a,b,c')}."
        )


def _ask_about_nodes(strains: Strains, means: Means, share: str, options: Options) -> str:
    measured = set(means.index.tolist())
    size = 1 << len(strains.genes)
    first = list(islice((n for n in count() if n not in measured), min(3, size - len(measured))))
    blank = (strains.index >= 0) & ~np.isin(strains.index, means.index)
    where = f" (no value in {rows_named(strains.columns[0].rows[blank])})" if blank.any() else ""
    more = " and more" if size - len(measured) > len(first) else ""
    hint = ""
    if strains.held:
        hint = f" Rows that also lack {quoted(strains.held)} do not count."
    elif max(map(int.bit_count, measured)) == 1 < size - len(measured):
        hint = " To take single deletions as independent, name them in a column 'gene'."
    elif not strains.spell and not options.genes:
        hint = f" If one of these is no gene, give {options.spelt('genes', 'a,b,c')}."
    return (
        f"There is no fitness for {share} of the genes {listed(strains.genes)}: "
        f"{', '.join(map(strains.label, first))}{more}{where}. "
        f"{ask_about_missing(options)}{hint}"
    )


def ask_about_missing(options: Options) -> str:
    skip, lethal = (options.spelt("missing", how) for how in ("skip", "lethal"))
    return f"Give {skip} if those strains were not measured, or {lethal} if they cannot grow."


def _stray_genes(strains: Strains, means: Means) -> list[str]:
    """Leaving strains out must not hide a misspelt name or a stray column."""
    if strains.spell:  # each digit of a string is surely a gene
        return []
    stray = _unpaired_columns(len(strains.genes), means) if strains.turn else _rare_names(means)
    return [strains.genes[i] for i in stray]


def _unpaired_columns(genes: int, means: Means) -> Iterator[int]:
    """Genes whose knockouts have no twin that differs in that gene alone."""
    for i in range(genes):
        twins = means.index[means.index >> i & 1 == 1] ^ 1 << i
        if len(twins) and not (means.index[np.searchsorted(means.index, twins)] == twins).any():
            yield i


def _rare_names(means: Means) -> list[int]:
    """Genes that are named just once, or whose knockouts have no such twin."""
    measured = set(means.index.tolist())
    times, paired = Counter[int](), set()
    for node in measured:
        for i in genes_in(node):
            times[i] += 1
            if node ^ 1 << i in measured:
                paired.add(i)
    once = {i for i in times if times[i] == 1 and (len(measured) > 4 or 1 << i not in measured)}
    return [i for i in sorted(times) if i in once or i not in paired]


def _question_network(strains: Strains, nodes: Ints, values: Floats, log: Log) -> None:
    wild, last = values[0], values[-1]
    if nodes[-1] == (1 << len(strains.genes)) - 1 and last > wild:
        misread = "the labels may be wrong, or a larger value may not mean faster growth"
        if strains.turn:
            misread = f"the digits may be the other way round: then give {strains.turn}"
        log.warn(
            f"The full knockout (fitness {last:.6g}) is fitter than the wild type ({wild:.6g}). "
            f"These mutations may really help, or {misread}."
        )
    elif values.max() / _SURPRISING > wild:
        _question_value(strains, nodes[values.argmax()], log)


def _question_value(strains: Strains, strain: int, log: Log) -> None:
    log.warn(
        f"The strain in {rows_named(strains.rows_of(strain))} is over {_SURPRISING} times as fit "
        "as the wild type. Look for a lost decimal point, or for a number such as 999 that stands "
        "for no value."
    )


def kept_genes(strains: Strains, means: Means, options: Options) -> Mask:
    """The genes that the landscape will have: all, but for those that a screen skips."""
    if strains.independent and options.missing == "skip":
        return np.isin(np.arange(len(strains.genes)), means.index)
    return np.ones(len(strains.genes), dtype=bool)


def genome(
    strains: Strains, means: Means, lengths: Floats | None, options: Options, log: Log
) -> Reading:
    """`lengths` are those of the kept genes."""
    has_wild = has_wild_type(strains, means)
    errors, values = errors_of(means, has_wild, log), means.fitness
    if has_wild:
        value = f", {values[0]:.6g}" if options.wild_type_fitness is None else ""
        log.note("Fitness", f"Divided by the wild type's{value}.")
        values, errors = relative_to_first(values, errors)
    values, errors = per_generation(values, errors, options.generations or 1)
    measured = means.index[int(has_wild) :]
    unmeasured = _absent_from(measured, len(strains.genes))
    absent = [strains.genes[i] for i in np.flatnonzero(unmeasured)]
    if absent:
        _account_for_missing_genes(strains, unmeasured, options, log)
    if values.max(initial=0) > _SURPRISING:
        _question_value(strains, int(measured[values.argmax()]), log)
    if dates := [gene for gene in strains.genes if _DATE.fullmatch(gene)]:
        log.warn(f"A spreadsheet may have made dates of genes: {quoted(dates)}.")
    if options.missing != "skip":
        values, errors = in_places(values, errors, measured, len(strains.genes))
        whole = IndependentGenes(values, lengths, strains.genes)._with_errors(errors)
        return Reading(whole, unmeasured if absent else None)
    some = IndependentGenes(values, lengths, [strains.genes[i] for i in measured])
    return Reading(some._with_errors(errors), skipped_genes=absent)


def _account_for_missing_genes(
    strains: Strains, unmeasured: Mask, options: Options, log: Log
) -> None:
    absent = np.flatnonzero(unmeasured)
    names = listed(strains.genes[i] for i in absent)
    rows = rows_named(strains.columns[0].rows[np.isin(strains.index, absent)])
    if options.missing is None:
        raise ValueError(f"There is no fitness for {names} ({rows}). {ask_about_missing(options)}")
    if options.missing == "skip" and unmeasured.all():
        raise ValueError(f"No deletion has a fitness ({rows}). Fill in the values.")
    fate = "left out" if options.missing == "skip" else "assumed to be lethal"
    log.note("Missing", f"No fitness for {names}: {fate}.")
