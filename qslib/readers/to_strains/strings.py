"""Genotypes as strings: digits such as 00101, or letters such as AKT."""

import re

import numpy as np

from ...maths.base.validation import Ints
from ..log import Log
from ..options import Options
from ..to_table.columns import Column
from ..to_table.grid import Mask
from ..wording import shown
from .digits import is_gene_column, knockout_digit
from .names import is_wild_type
from .strains import Strains, given_names, node_type, without_blank_rows


def _string(cell: str) -> str | None:
    """The digits of 0101, 101.0, 0-1-0-1 or (0, 1, 0, 1)."""
    if not cell.strip("01"):
        return cell
    if re.fullmatch(r"[01]+\.0+", cell):
        return cell.partition(".")[0]
    spaced = re.fullmatch(r"[(\[]?[01]((, ?| |[-_;|/])?[01])+[)\]]?", cell)
    is_decimal = cell.count(",") == 1 and not re.fullmatch(r"[(\[][01], ?[01][)\]]", cell)
    return re.sub("[^01]", "", cell) if spaced and not is_decimal else None


def is_string_column(column: Column) -> bool:
    def long(cell: str) -> bool:
        return len(_string(cell) or "") > 1

    return len(column.texts) > 1 and column.share(_string) >= 0.7 and column.share(long) > 0


def string_width(column: Column) -> int:
    return max(len(_string(text) or "") for text in column.texts)


def from_strings(
    column: Column, others: list[Column], declared: str | None, options: Options, log: Log
) -> Strains:
    """`declared` is the wild type's own string, if the file or the user gives it."""
    log.note("Layout", f"Genotype strings in {column.name}, first gene on the left.")
    if declared and declared.strip("01"):
        return _from_letters(column, declared, options, log)
    digits, wild = _digits_in(column)
    widths = np.array(list(map(len, digits)))
    width = _width(column, digits, len(declared or options.genes or ()), log)
    dtype = node_type(width, f"The strings in {column.name} make", options)
    names = given_names(width, f"The strings in {column.name} make", options)
    nodes: Ints = np.array([int(string[::-1] or "0", 2) for string in digits], dtype)
    nodes <<= (width - widths).astype(dtype)
    index, blank, full = nodes[column.codes], (widths == 0)[column.codes], (1 << width) - 1
    if declared and len(declared) > width:
        raise ValueError(f"The wild type is {declared}, but the genotypes have {width} digits.")
    if declared and options.knockout is None:
        flip, turn = int(declared.zfill(width)[::-1], 2), None
        meaning = {0: "1", full: "0"}.get(flip, "any other digit")
        log.note("Layout", f"The wild type is {declared}, so {meaning} means knocked out.")
    else:
        labels = [other for other in others if not is_gene_column(other)]
        flip, turn = knockout_digit(index, full, labels, blank, options, log)
        if declared and flip != int(declared.zfill(width)[::-1], 2):
            log.warn(
                f"The wild type is given as {declared}, but "
                f"{options.spelt('knockout', int(options.knockout))} was followed instead."
            )
    index = without_blank_rows(blank & ~wild, np.where(wild, 0, index ^ flip), column, log)
    return Strains(names, index, [column], False, turn, lambda n: f"{n ^ flip:0{width}b}"[::-1])


def _digits_in(column: Column) -> tuple[list[str], Mask]:
    """The digits of each distinct cell, and the rows that say "WT" in their place."""
    if re.fullmatch("[01]*", "".join(column.texts)):
        return column.texts, np.zeros(len(column.codes), dtype=bool)
    digits = [_string(text) or "" for text in column.texts]
    words = [text for text, d in zip(column.texts, digits, strict=True) if text and not d]
    if bad := [text for text in words if not is_wild_type(text)]:
        column.refuse(
            bad[0],
            "A genotype string has only 0s and 1s. If a spreadsheet has rounded it, format "
            "the column as text and enter it again.",
        )
    return digits, column.each(set(words).__contains__)


def _width(column: Column, digits: list[str], expected: int, log: Log) -> int:
    """The number of genes. Strings may differ in width only if all leading zeros were lost."""
    widths = np.array(list(map(len, digits)))
    width = int(widths.max())
    if any(len(string) > 1 and string[0] == "0" for string in digits):
        width = int(np.bincount(widths[column.codes])[1:].argmax()) + 1
        if (odd := (widths != width) & (widths > 0)).any():
            fix = f"The other genotypes have {width} digits. Correct it."
            column.refuse(odd[column.codes], fix)
    elif len(set(widths[widths > 0].tolist())) > 1:
        width = max(width, expected)
        log.note("Layout", f"Leading zeros were put back, to make {width} digits.")
    return width


def is_letter_column(column: Column, options: Options) -> bool:
    """Whether the cells are like Ab or +-: as long as the given wild type, two signs a site."""
    if len(column.texts) < 4 or options.wild_type not in column.texts:
        return False
    alike = len(set(map(len, column.texts))) == 1 and " " not in column.texts[0]
    return alike and all(len(set(site)) <= 2 for site in zip(*column.texts, strict=True))


def _from_letters(column: Column, wild_type: str, options: Options, log: Log) -> Strains:
    """Sequences such as AKT, with two letters at each site that varies."""
    for text in column.texts:
        if len(text) != len(wild_type):
            column.refuse(text, f"It should be as long as the wild type, {shown(wild_type)}.")
    sites = []
    for site, letter in enumerate(wild_type):
        if len(changed := {text[site] for text in column.texts} - {letter}) > 1:
            raise ValueError(
                f"Site {site + 1} of {column.name} has {len(changed) + 1} letters, but a gene "
                "either works or is knocked out. Keep two letters at each site."
            )
        if changed:
            sites.append(site)
    dtype = node_type(len(sites), "The sites that vary make", options)
    names = [str(site + 1) for site in sites]
    if options.genes and len(options.genes) == len(wild_type):
        names = [options.genes[site] for site in sites]
    elif options.genes:
        names = given_names(len(sites), "The sites that vary make", options)
    log.note("Layout", f"A letter that differs from {shown(wild_type)} means knocked out.")
    index = column.each(
        lambda t: sum((t[s] != wild_type[s]) << i for i, s in enumerate(sites)), dtype
    )
    return Strains(names, index, [column])
