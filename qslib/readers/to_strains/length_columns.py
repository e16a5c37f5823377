"""Columns that give lengths, in the table of fitness or in a file of their own."""

import re
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np

from ...maths.base.validation import Floats, Ints, per_gene
from ..log import Log
from ..options import Options
from ..to_table.columns import Column
from ..to_table.grid import Mask
from ..to_table.headings import is_position, words
from ..to_table.numerals import GROUPED, normal, number
from ..wording import quoted, shown

_UNITS = {r"\bkbp?\b": (1000, "kilobases"), r"\b(aa|amino|protein|codons)\b": (3, "codons")}
_ENDS = (r"\b(start|begin|from|left)\b", r"\b(end|stop|to|right)\b")
_COUNTED_FROM_ZERO = re.compile(r"(chrom|tx|cds)Start")  # as in BED and the UCSC tables


@dataclass(frozen=True)
class Wanted:
    """The table's genes, and which of them need a length."""

    genes: list[str]
    kept: Mask

    @property
    def kept_genes(self) -> list[str]:
        return list(compress(self.genes, self.kept))

    def in_order(self, values: list[Any]) -> Floats:
        """From a list for all the genes, or for those that are kept."""
        if len(values) == len(self.genes):
            values = list(compress(values, self.kept))
        elif len(values) != self.kept.sum():
            raise ValueError(
                f"The number of lengths is {len(values)}, but the genes are {quoted(self.genes)}. "
                "Give one length for each, in that order."
            )
        return per_gene(values, self.kept_genes, "lengths")

    def complete(self, lengths: Floats, options: Options) -> Floats:
        """The kept genes' lengths, if none is NaN."""
        if absent := list(compress(self.genes, np.isnan(lengths) & self.kept)):
            raise ValueError(
                f"There is no length for {quoted(absent)}. Add each, under the same name as in "
                f"the table, or list the lengths, as in {options.spelt('lengths', '900,1200')}."
            )
        return lengths[self.kept]


def column_headed_length(columns: list[Column], options: Options) -> list[Column]:
    """The one whose heading says so, if there is one. A coding length is preferred."""
    found = [c for c in columns if c.kind == "length" and c.numeric and not is_position(c.heading)]
    if len(found) < 2:
        return found
    coding = [c for c in found if re.search(r"^length$|\b(cds|coding)\b", words(c.heading))]
    if len(coding) != 1:
        raise ValueError(
            f"Several columns could be the lengths: {quoted(c.key for c in found)}. "
            f"Choose one, as in {options.spelt('lengths', found[0].key)}."
        )
    return coding


def begin_and_end(columns: list[Column]) -> list[Column]:
    """The columns of each gene's first and last base, if there is just one such pair."""
    places = [column for column in columns if is_position(column.heading) and column.numeric]
    ends = [[c for c in places if re.search(pattern, words(c.heading))] for pattern in _ENDS]
    return [found[0] for found in ends] if all(len(found) == 1 for found in ends) else []


def lengths_by_gene(
    columns: list[Column], gene: Ints, wanted: Wanted, options: Options, log: Log
) -> Floats:
    """From a column of lengths, or two of ends. `gene` is that of each row, or is below 0."""
    rows = (gene >= 0) & wanted.kept[gene.clip(0)]
    columns, gene = [column.only(rows) for column in columns], gene[rows]
    values = _bases_under(columns[0], log) if len(columns) == 1 else _bases_between(columns, log)
    lengths = np.full(len(wanted.genes), np.nan)
    lengths[gene[::-1]] = values[::-1]
    if (differs := lengths[gene] != values).any():
        i = gene[np.argmax(differs)]
        earlier = f"An earlier row gives {shown(wanted.genes[i])} {lengths[i]:g} bases."
        columns[0].refuse(differs, f"{earlier} Keep one.")
    return wanted.complete(lengths, options)


def _bases_under(column: Column, log: Log) -> Floats:
    if is_position(column.heading):
        raise ValueError(
            f"There are no lengths: {column.name} holds positions. Give each gene's length, or "
            "both its begin and its end."
        )
    log.note("Lengths", f"From {column.name}.")
    for pattern, (size, unit) in _UNITS.items():
        if re.search(pattern, words(column.heading)):
            log.note("Lengths", f"By its heading it counts {unit}, so each is times {size}.")
            return bases_in(column, size)
    return bases_in(column)


def bases_in(column: Column, scale: int = 1) -> Floats:
    values = column.each(lambda text: length_in(text, whole=scale != 1000), float) * scale
    if not (good := (values > 0) & np.isfinite(values)).all():
        column.refuse(~good, "Give the gene's length in bases, as a whole number above 0.")
    return values


def _bases_between(ends: list[Column], log: Log) -> Floats:
    """A gene on the other strand may begin above its end."""
    begin, end = ends
    from_zero = bool(_COUNTED_FROM_ZERO.fullmatch(begin.heading))
    rule = "which counts from 0" if from_zero else "with both ends counted"
    log.note("Lengths", f"From {begin.name}, {rule}, to {end.name}.")
    places = [c.each(lambda t: 0 if t == "0" else length_in(t, whole=True), float) for c in ends]
    for column, values in zip(ends, places, strict=True):
        if not (good := (values >= 0) & np.isfinite(values)).all():
            column.refuse(~good, "Give the position in bases, as a whole number.")
    return abs(places[1] - places[0]) + (not from_zero)


def length_in(cell: str, whole: bool) -> float:
    """Bases come in whole numbers, so 1,716 and 1.716 both mean 1716."""
    cell = re.sub(r" ?(bp|nt)$", "", normal(cell), flags=re.I)
    if whole and any(pattern.fullmatch(cell) for pattern in GROUPED.values()):
        if not re.fullmatch(r"\d{3}[.,]000", cell):
            return float(re.sub("[.,]", "", cell))
    marks = ",." if cell.rfind(",") > cell.rfind(".") else ".,"
    value = number(cell, marks[0])
    return value if value and (not whole or value.is_integer()) else np.nan
