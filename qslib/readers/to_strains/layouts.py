"""Guesses at which columns hold the genotypes, and how. `GUESSES` has their order."""

import re
from dataclasses import replace
from typing import NoReturn

from ..options import Options
from ..to_table.columns import Column, named_columns
from ..to_table.headings import words
from ..wording import quoted
from .digits import from_columns
from .guesses import Clues, is_identifier, is_word
from .names import (
    from_names,
    given_wild_type,
    has_combinations,
    is_set_column,
    is_wild_type,
    joined,
)
from .numbered import without_replicate_numbers
from .strains import WILD_TYPE, Strains, at_odds, finer_names
from .strings import from_strings, is_letter_column, is_string_column, string_width

_ONE_OF_SEVERAL = re.compile(
    r"(gene|orf|locus|knockout|ko|deletion|mutation) (\d|[a-d])|(query|array)( gene| orf)?"
)


def named_by_user(clues: Clues) -> Strains | None:
    if clues.options.genotype is None:
        return None
    column, *more = named_columns(clues.columns, clues.options.genotype)
    if more:
        return _spread_names([column, *more], clues)
    coded = is_string_column(column) or is_letter_column(column, clues.options)
    if coded or clues.declared.wild_type or set(column.texts) == {"0", "1"}:
        return _strings(column, clues)
    return _names(column, clues)


def python_sets(clues: Clues) -> Strains | None:
    found = [column for column in clues.columns if is_set_column(column)]
    return _names(found[0], clues) if len(found) == 1 else None


def genotype_strings(clues: Clues) -> Strains | None:
    strings, genes = clues.strings, clues.genes
    if len(strings) > 1 and not genes:
        raise ValueError(
            f"Several columns could hold the genotypes: {quoted(c.key for c in strings)}. "
            f"Choose one, as in {clues.options.spelt('genotype', strings[0].key)}."
        )
    if not strings:
        return None
    spelt_out = genes and (string_width(strings[0]) == len(genes) or _chosen(genes, clues.options))
    return None if spelt_out else _strings(strings[0], clues)


def column_for_each_gene(clues: Clues) -> Strains | None:
    strings, genes = clues.strings, clues.genes
    if not genes or _are_flags(genes, clues):
        return None
    found = from_columns(genes, clues.without(*genes).columns, clues.options, clues.log)
    if strings and string_width(strings[0]) == len(genes):
        _refuse_if_at_odds(found, strings[0], clues.options)
    elif not clues.options.genes and clues.options.knockout is None:
        _question_flags(found, clues)
    return found


def names_in_several_columns(clues: Clues) -> Strains | None:
    headed = [c for c in clues.columns if _ONE_OF_SEVERAL.fullmatch(words(c.heading))]
    parts = [column for column in headed if not column.numeric]
    return _spread_names(parts, clues) if len(parts) > 1 else None


def names_in_one_column(clues: Clues) -> Strains | None:
    """Any text looks like a list of single deletions, so that needs a second sign."""
    if not (column := clues.names):
        return None
    found, options = _names(column, clues), clues.options
    signs = (
        _is_listing(column, clues) or is_identifier(column),
        (found.index == WILD_TYPE).any(),
        "Δ" in "".join(column.texts),
        options.lengths is not None or options.wild_type_fitness is not None,
    )
    return found if not found.independent or any(signs) else None


def ask_for_column(clues: Clues) -> NoReturn:
    keys, spelt = quoted(column.key for column in clues.columns), clues.options.spelt
    raise ValueError(
        f"No genotypes were found in the columns {keys or 'given'}. Give a 0/1 column for each "
        "gene, strings such as 00101, names such as 'WT' and 'ade;his', or single deletions under "
        f"the heading 'gene'. {spelt('genotype', 'COLUMN')} names the column, and "
        f"{spelt('wild_type', 'NAME')} the wild type."
    )


def _strings(column: Column, clues: Clues) -> Strains:
    options, others = clues.options, clues.without(column).columns
    given = options.wild_type if options.wild_type in column.texts else None
    return from_strings(column, others, given or clues.declared.wild_type, options, clues.log)


def _names(column: Column, clues: Clues) -> Strains:
    plain = without_replicate_numbers(column, clues.options, clues.log)
    found = from_names(plain, _is_listing(column, clues), clues.options, clues.log)
    return replace(found, columns=[column])


def _spread_names(parts: list[Column], clues: Clues) -> Strains:
    return replace(from_names(joined(parts), False, clues.options, clues.log), columns=parts)


def _is_listing(column: Column, clues: Clues) -> bool:
    """Whether the table looks like a list of single deletions."""
    return clues.sized or column.kind == "gene"


def _chosen(genes: list[Column], options: Options) -> bool:
    """Whether the user has named just these columns as the genes."""
    wanted = [gene.casefold() for gene in options.genes or ()]
    return [column.heading.casefold() for column in genes] == wanted


def _are_flags(genes: list[Column], clues: Clues) -> bool:
    """Whether the 0/1 columns are only flags, such as "verified", beside the real names."""
    names, options = clues.names, clues.options
    if not names or _chosen(genes, options):
        return False
    is_screen = clues.sized and names.kind == "gene"
    if len(names.texts) <= 2 ** min(len(genes), 30) and not is_screen:
        return False
    if _is_listing(names, clues):
        return True
    wild = bool(given_wild_type(names, options)) or any(map(is_wild_type, names.texts))
    return wild and len(genes) < 3 and has_combinations(names, options) and names.kind is not None


def _question_flags(found: Strains, clues: Clues) -> None:
    """A screen with a column such as "strand" looks like one gene with many replicates."""
    are_words = all(map(is_word, found.columns))
    if len(found.genes) > 1 and not are_words:
        return
    if names := finer_names(found.index, clues.without(*found.columns).columns):
        spelt = clues.options.spelt
        doubt = (
            f"Either the rows are replicates of a network of {quoted(found.genes)}, or each lacks "
            f"the gene in {names[0].name}. Give {spelt('genes', ','.join(found.genes))} for the "
            f"first, or {spelt('genotype', names[0].key)} for the second."
        )
        if are_words and len(found.genes) == 1:
            raise ValueError(doubt)
        clues.log.warn(f"{doubt} The first was assumed.")


def _refuse_if_at_odds(found: Strains, strings: Column, options: Options) -> None:
    """A table that gives each genotype twice must give it alike."""
    used = (found.index >= 0) & strings.each(bool)
    index, codes = found.index[used], strings.codes[used]
    if pair := at_odds(index, codes) or at_odds(codes, index):
        one, other = strings.rows[used][pair]
        raise ValueError(
            f"In rows {one} and {other}, {strings.name} disagrees with the genes' own columns. "
            f"Correct the row, or trust the strings with {options.spelt('genotype', strings.key)}."
        )


GUESSES = (
    named_by_user,
    python_sets,  # {'b0001', 'b0002'}, as COBRApy writes
    genotype_strings,  # 00101, unless gene columns say the same
    column_for_each_gene,  # 0 and 1, unless they are flags beside names
    names_in_several_columns,  # "gene 1" and "gene 2"
    names_in_one_column,  # "WT" and "ade;his", or single deletions
    ask_for_column,
)
