"""The genes' lengths: from a list, a column of the table, or a file of their own."""

import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..maths.exports import BASES_COLUMN
from ..maths.validation import Floats, by_name, labelled, per_gene
from .files import read_grid
from .headings import words
from .names import gene_key
from .numerals import GROUPED, normal, number
from .request import Request, quoted, shown
from .strains import Strains
from .table import Column, columns_of, find_columns

_UNITS = {r"\bkbp?\b": (1000, "kilobases"), r"\b(aa|amino|protein|codons)\b": (3, "codons")}


def written_lengths(columns: list[Column]) -> Column | None:
    """The column in which `Landscape.to_frame` gives the lengths."""
    return next((c for c in columns if words(c.heading) == words(BASES_COLUMN)), None)


def length_column(columns: list[Column], request: Request) -> Column | None:
    """The column that the user names, or else the one whose heading says so."""
    if request.lengths is not None:
        named = isinstance(request.lengths, str) and not request.lengths.isdecimal()
        return next(iter(find_columns(columns, request.lengths)), None) if named else None
    found = [column for column in columns if column.kind == "length" and column.numeric]
    if len(found) > 1:
        coding = [c for c in found if re.search(r"^length$|\b(cds|coding)\b", words(c.heading))]
        if len(coding) != 1:
            raise ValueError(
                f"Several columns could be the lengths: {quoted(c.key for c in found)}. "
                f"Choose one, as in {request.option('lengths', found[0].key)}."
            )
        return coding[0]
    return found[0] if found else None


def lengths_in(column: Column, strains: Strains, request: Request) -> Floats:
    """One length a gene, from the rows of the single knockouts."""
    gene = strains.index
    if not strains.independent:
        single = (gene > 0) & (np.bitwise_count(gene) == 1)
        gene = np.where(single, np.bitwise_count(gene - 1).astype(np.int64), -1)
    request.note("Lengths", f"From {column.name}.")
    return _by_gene(column, gene, strains.genes, request)


def _by_gene(column: Column, gene: Any, genes: list[str], request: Request) -> Floats:
    scale, unit = next(
        (found for pattern, found in _UNITS.items() if re.search(pattern, words(column.heading))),
        (1, ""),
    )
    if unit:
        request.note("Lengths", f"By its heading it counts {unit}, so each is times {scale}.")
    column, gene = column.only(gene >= 0), gene[gene >= 0]
    values = column.each(lambda text: _length(text, whole=scale != 1000), float) * scale
    if not (good := (values > 0) & np.isfinite(values)).all():
        column.refuse(~good, "Give the gene's length in bases, as a whole number above 0.")
    lengths = np.full(len(genes), np.nan)
    lengths[gene[::-1]] = values[::-1]
    if (differs := lengths[gene] != values).any():
        i = gene[np.argmax(differs)]
        column.refuse(differs, f"An earlier row gives {shown(genes[i])} {lengths[i]:g}. Keep one.")
    if absent := [genes[i] for i in np.flatnonzero(np.isnan(lengths))]:
        raise ValueError(
            f"There is no length for {quoted(absent)}. Add a row for each, under the same name "
            f"as in the table, or list the lengths, as in {request.option('lengths', '900,1200')}."
        )
    return lengths


def _length(cell: str, whole: bool) -> float:
    """Bases come in whole numbers, so 1,716 and 1.716 both mean 1716."""
    cell = re.sub(r" ?(bp|nt)$", "", normal(cell), flags=re.I)
    if whole and any(pattern.fullmatch(cell) for pattern in GROUPED.values()):
        if not re.fullmatch(r"\d{3}[.,]000", cell):
            return float(re.sub("[.,]", "", cell))
    marks = ",." if cell.rfind(",") > cell.rfind(".") else ".,"
    value = number(cell, marks[0])
    return value if value and (not whole or value.is_integer()) else np.nan


def given_lengths(strains: Strains, request: Request) -> Floats:
    """From the option: numbers in the genes' order, numbers by name, or a file."""
    genes = strains.genes
    given = labelled(request.lengths, "lengths", genes)
    if isinstance(given, str) and not os.path.exists(given):
        parts = [part for part in re.split(r"[,;\s]+", re.sub(r"\s*=\s*", "=", given)) if part]
        pairs = [part.rpartition("=") for part in parts]
        if not parts or any(number(value) is None or "%" in value for _, _, value in pairs):
            raise ValueError(
                f"The lengths {shown(given)} are not a list of numbers, a column or a file. "
                f"Give them as in {request.option('lengths', '900,1200')}."
            )
        named = [(name, number(value)) for name, _, value in pairs if name]
        if 0 < len(named) < len(pairs):
            raise ValueError(f"The lengths {shown(given)} name only some genes. Name all or none.")
        given = _by_key(named) if named else list(map(number, parts))
    if isinstance(given, str | os.PathLike):
        try:
            return _from_file(Path(given), genes, request)
        except ValueError as error:
            raise ValueError(f"In the lengths file {given}: {error}") from None
    request.note("Lengths", "As given.")
    if isinstance(given, Mapping):
        by_key = _by_key(by_name(given, "lengths").items())
        if absent := [gene for gene in genes if gene_key(gene) not in by_key]:
            raise ValueError(f"There is no length for {quoted(absent)}. Give one for each gene.")
        given = [by_key[gene_key(gene)] for gene in genes]
    elif not strains.ordered:
        request.warnings.append(
            f"The lengths were matched to the genes as they first appear: {quoted(genes)}. "
            f"To set the order, give {request.option('genes', 'a,b,c')}."
        )
    if isinstance(given, set | frozenset):
        raise ValueError("The lengths are a set, which has no order. Give a list.")
    return _in_order(list(given) if isinstance(given, Iterable) else [given], genes)


def _by_key(lengths: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    """Two spellings of one gene must not give it two lengths."""
    found: dict[str, Any] = {}
    for name, length in lengths:
        if (key := gene_key(name)) in found and found[key] != length:
            raise ValueError(f"The gene {shown(name)} is given two lengths. Keep one.")
        found[key] = length
    return found


def _in_order(values: list[Any], genes: list[str]) -> Floats:
    if len(values) != len(genes):
        raise ValueError(
            f"The number of lengths is {len(values)}, but the genes are {quoted(genes)}. "
            "Give one length for each, in that order."
        )
    return per_gene(values, genes, "lengths")


def _from_file(path: Path, genes: list[str], request: Request) -> Floats:
    own = Request(command_line=request.command_line)
    grid, _ = read_grid(path, own)
    request.note("Lengths", f"From {path.name}.")
    rows = [row for i in np.flatnonzero(grid.codes.any(axis=1))[:100] if (row := grid.row(i))]
    cells = [[cell for cell in row if cell] for row in rows if not row[0].startswith("#")]
    if cells and (len(cells) == 1 or all(len(row) == 1 for row in cells)):  # a bare list
        values = [_length(cell, whole=True) for row in cells for cell in row]
        if len(cells) > 1 or not np.isnan(values[0]):
            return _in_order(values[int(np.isnan(values[0])) :], genes)
    columns = columns_of(grid, own)
    position = {gene_key(gene): i for i, gene in enumerate(genes)}
    across = [find_columns(columns, gene) for gene in genes]
    if len(columns[0].codes) == 1 and all(across):  # the genes are the headings
        return np.array([_by_gene(c[0], np.zeros(1, int), ["it"], request)[0] for c in across])
    matches = {c: c.each(lambda text: position.get(gene_key(text), -1), int) for c in columns}
    names = max(columns, key=lambda column: len(set(matches[column].tolist()) - {-1}))
    numeric = [column for column in columns if column is not names and column.numeric]
    column = length_column(columns, own) or (numeric[0] if len(numeric) == 1 else None)
    if column is None:
        raise ValueError("No column holds the lengths. Head the columns 'gene' and 'length'.")
    return _by_gene(column, matches[names], genes, request)
