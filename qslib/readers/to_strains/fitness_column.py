"""Guesses at which columns hold the fitness. `GUESSES` has their order."""

import re

from ..options import Options
from ..to_table.columns import Column, find_columns, named_columns
from ..to_table.headings import words
from ..to_table.numerals import WITH_ERROR
from ..to_table.workbook import UNCOMPUTED
from ..wording import quoted
from .digits import is_gene_column
from .guesses import Clues
from .names import is_wild_type
from .strings import is_string_column
from .values import FROM_SELECTION

_FRACTION = re.compile(r"[.,]\d*[1-9]")
_SECOND_HAND = re.compile(r"\b(expected|predicted|wt|wild ?type|control)\b")


def named_by_user(clues: Clues) -> list[Column]:
    """One column, or several that are replicates."""
    wanted = clues.options.fitness
    return [] if wanted is None else named_columns(clues.columns, wanted)


def ask_if_strains_run_across(clues: Clues) -> None:
    for column in [] if _headed(clues) else _free(clues):
        if is_wild_type(column.heading) and column.numeric and not is_gene_column(column, 1):
            raise ValueError(
                f"The strains seem to run across the table, since one is {column.name}. Give each "
                f"strain a row. If they have one, name {clues.options.spelt('fitness', 'COLUMN')}."
            )


def headed_fitness(clues: Clues) -> list[Column]:
    """An "expected fitness" does not win by its heading over other columns of numbers."""
    found = [column for column in _headed(clues) if column.numeric]
    if found and all(_SECOND_HAND.search(words(column.heading)) for column in found):
        rivals = [c for c in _free(clues) if _is_unexplained(c) or c.kind == "genotype"]
        found += [c for c in rivals if c.numeric and not _could_be_genotypes(c)]
    return _the_one([column for column in found if not is_gene_column(column, 1)], clues.options)


def headed_fitness_with_odd_cells(clues: Clues) -> list[Column]:
    """A short heading such as "w" over 0s and 1s is rather a gene."""
    spelt_out = [column for column in _headed(clues) if len(column.heading) > 3]
    return _the_one([c for c in spelt_out if c.numeric or UNCOMPUTED in c.texts], clues.options)


def numbers_under_no_known_heading(clues: Clues) -> list[Column]:
    found = [c for c in _free(clues) if _is_unexplained(c) and not _could_be_genotypes(c, 1)]
    return _the_one([c for c in found if not _could_be_genotypes(c)] or found, clues.options)


def fractions_under_a_strains_heading(clues: Clues) -> list[Column]:
    labelled = [c for c in _free(clues) if c.kind in ("genotype", "gene", "strain") and c.numeric]
    found = [c for c in labelled if c.share(_FRACTION.search) and not _could_be_genotypes(c, 1)]
    return [] if _headed(clues) else _the_one(found, clues.options)


def ask_for_column(clues: Clues) -> list[Column]:
    if found := _the_one(_headed(clues), clues.options):  # so that its bad cell is named
        return found
    raise ValueError(
        f"No column looks like a fitness. The columns are {quoted(c.key for c in clues.columns)}. "
        f"Name one with {clues.options.spelt('fitness', 'COLUMN')}."
    )


def _free(clues: Clues) -> list[Column]:
    """The columns that no other option names. One of 0.9 ± 0.1 serves two."""
    options = clues.options
    names = [*(options.genes or ()), options.genotype, *(options.where or ())]
    names += [options.se, options.sd, options.replicates]
    headings = [name for name in names if name is not None and not str(name).isdecimal()]
    taken = [column for name in headings for column in find_columns(clues.columns, name)]
    taken = [column for column in taken if not any(map(WITH_ERROR.search, column.texts))]
    return [column for column in clues.columns if column not in taken]


def _headed(clues: Clues) -> list[Column]:
    return [column for column in _free(clues) if column.kind == "fitness"]


def _is_unexplained(column: Column) -> bool:
    """Whether it holds numbers that neither a heading nor the rows' order accounts for."""
    return column.numeric and column.kind in (None, "inverse") and not _is_index(column)


def _is_index(column: Column) -> bool:
    """Row numbers without a heading, as pandas and R write them."""
    whole = not column.heading and column.position == 1 and len(column.texts) == len(column.codes)
    return whole and all(text.isdecimal() for text in column.texts)


def _could_be_genotypes(column: Column, least: float = 0.7) -> bool:
    return is_gene_column(column, least) or is_string_column(column)


def _the_one(found: list[Column], options: Options) -> list[Column]:
    """What a guess found, unless that leaves a choice or is no growth rate."""
    if len(found) > 1:
        raise ValueError(
            f"Several columns could be the fitness: {quoted(c.key for c in found)}. Choose one by "
            f"its heading or number with {options.spelt('fitness', 'COLUMN')}, or list replicates "
            "with commas between."
        )
    if found and found[0].kind == "inverse":
        raise ValueError(
            f"The values in {found[0].name} seem to be costs or times, and not growth rates. Add "
            "a column that is 0 for a lethal strain and larger for a fitter one. If this is such "
            f"a column, give {options.spelt('fitness', found[0].key)}. {FROM_SELECTION}"
        )
    return found


GUESSES = (
    named_by_user,
    ask_if_strains_run_across,
    headed_fitness,  # "fitness", "growth rate", "w"
    headed_fitness_with_odd_cells,  # all 0 or 1, or unsaved formulas
    numbers_under_no_known_heading,  # "score"; failing that, such numbers as 1, 0, 0, 1, 0.5
    fractions_under_a_strains_heading,  # "viability of mutants"
    ask_for_column,
)
