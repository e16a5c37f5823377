"""The genes' lengths: from a column of the table, from the option, or from a file of their own."""

import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ...maths.base.exports import BASES_COLUMN
from ...maths.base.validation import Floats, by_name, labelled
from ..log import Log
from ..options import Options
from ..to_table.columns import Column, find_columns
from ..to_table.grid import Mask
from ..to_table.headings import words
from ..to_table.numerals import number
from ..wording import quoted, shown
from .guesses import Clues
from .length_columns import Wanted, begin_and_end, column_headed_length, lengths_by_gene
from .length_files import lengths_from_file
from .names import gene_key
from .strains import Strains


def named_by_user(clues: Clues) -> list[Column]:
    """A column of lengths, or two columns of the genes' first and last bases."""
    given = clues.options.lengths
    if not isinstance(given, str) or re.fullmatch(r"[\d, ]+", given):
        return []
    if found := find_columns(clues.columns, given):
        return found[:1]
    ends = [find_columns(clues.columns, name) for name in given.split(",")]
    return [found[0] for found in ends] if len(ends) == 2 and all(ends) else []


def headed_length(clues: Clues) -> list[Column]:
    if clues.options.lengths is not None or not (clues.strains and clues.strains.independent):
        return []
    return column_headed_length(clues.columns, clues.options)


def written_by_to_frame(clues: Clues) -> list[Column]:
    found = [column for column in clues.columns if words(column.heading) == words(BASES_COLUMN)]
    return found[:1] if clues.options.lengths is None else []


def lengths_of(columns: list[Column] | None, kept: Mask, clues: Clues) -> Floats | None:
    """One length for each gene that is kept, from the `columns` if there are any."""
    strains, options, log = clues.strains, clues.options, clues.log
    assert strains is not None
    wanted = Wanted(strains.genes, kept)
    if columns:
        return lengths_by_gene(columns, _single_knockouts(strains), wanted, options, log)
    if options.lengths is not None:
        return _given_lengths(wanted, strains.ordered, options, log)
    ends = begin_and_end(clues.columns) if strains.independent else []
    example = options.spelt("lengths", ",".join(c.key for c in ends) or "900,1200,...")
    log.note("Lengths", f"None given, so the genes are taken as equally long ({example}).")
    return None


def _single_knockouts(strains: Strains) -> Any:
    """For each row, the one gene that it lacks; below 0 for the other rows."""
    if strains.independent:
        return strains.index
    single = (strains.index > 0) & (strains.index & strains.index - 1 == 0)
    gene = np.full(len(single), -1)
    gene[single] = [node.bit_length() - 1 for node in strains.index[single].tolist()]
    return gene


def _given_lengths(wanted: Wanted, ordered: bool, options: Options, log: Log) -> Floats:
    """From the option: numbers in the genes' order, numbers by name, or a file."""
    given = labelled(options.lengths, "lengths", wanted.genes)
    if isinstance(given, str) and not os.path.exists(given):
        given = _typed_lengths(given, options)
    if isinstance(given, str | os.PathLike):
        try:
            return lengths_from_file(Path(given), wanted, options, log)
        except ValueError as error:
            raise ValueError(f"In the lengths file {given}: {error}") from None
    log.note("Lengths", "As given.")
    if isinstance(given, Mapping):
        by_key = _by_key(by_name(given, "lengths").items())
        if absent := [gene for gene in wanted.kept_genes if gene_key(gene) not in by_key]:
            raise ValueError(f"There is no length for {quoted(absent)}. Give one for each gene.")
        given = [by_key[gene_key(gene)] for gene in wanted.kept_genes]
    elif not ordered:
        log.warn(
            f"The lengths were matched to the genes as they first appear: {quoted(wanted.genes)}. "
            f"To set the order, give {options.spelt('genes', 'a,b,c')}."
        )
    if isinstance(given, set | frozenset):
        raise ValueError("The lengths are a set, which has no order. Give a list.")
    return wanted.in_order(list(given) if isinstance(given, Iterable) else [given])


def _typed_lengths(text: str, options: Options) -> list[Any] | dict[str, Any]:
    """As in "900,1200" or "a=900,b=1200"."""
    parts = [part for part in re.split(r"[,;\s]+", re.sub(r"\s*=\s*", "=", text)) if part]
    pairs = [part.rpartition("=") for part in parts]
    if not parts or any(number(value) is None or "%" in value for _, _, value in pairs):
        raise ValueError(
            f"The lengths {shown(text)} are not a list of numbers, a column or a file. "
            f"Give them as in {options.spelt('lengths', '900,1200')}."
        )
    named = [(name, number(value)) for name, _, value in pairs if name]
    if 0 < len(named) < len(pairs):
        raise ValueError(f"The lengths {shown(text)} name only some genes. Name all or none.")
    return _by_key(named) if named else list(map(number, parts))


def _by_key(lengths: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    """Two spellings of one gene must not give it two lengths."""
    found: dict[str, Any] = {}
    for name, length in lengths:
        if (key := gene_key(name)) in found and found[key] != length:
            raise ValueError(f"The gene {shown(name)} is given two lengths. Keep one.")
        found[key] = length
    return found


GUESSES = (named_by_user, headed_length, written_by_to_frame)
