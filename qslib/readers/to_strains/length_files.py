"""A file of the genes' lengths: GFF, GTF, FASTA, a bare list, or a table."""

import os
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from ...maths.base.validation import Floats
from ..log import Log
from ..options import Options
from ..to_table.annotations import Annotated, fasta_genes, gff_genes
from ..to_table.columns import Column, find_columns
from ..to_table.files import AnnotationFile, read_grid
from ..to_table.grid import Grid
from ..to_table.table import columns_of
from ..wording import quoted, shown
from .length_columns import (
    Wanted,
    bases_in,
    begin_and_end,
    column_headed_length,
    length_in,
    lengths_by_gene,
)
from .names import gene_key


def lengths_from_file(path: Path, wanted: Wanted, options: Options, log: Log) -> Floats:
    # In a C locale, the accents of a name reach us as stray bytes.
    name = os.fsencode(path.name).decode(errors="backslashreplace")
    log.note("Lengths", f"From {name}.")
    # The options are about the table of fitness, and so is the account of a file's form.
    plain, unheard = Options(command_line=options.command_line), Log()
    try:
        grid = read_grid(path, plain, unheard)
    except AnnotationFile as file:
        genes = gff_genes(file.text) if file.format == "GFF" else fasta_genes(file.text)
        return _annotated_lengths(genes, file.format, wanted, options, log)
    if (values := _bare_list(grid)) is not None:
        return wanted.in_order(values)
    columns = columns_of(grid, unheard)
    across = [find_columns(columns, gene) for gene in wanted.kept_genes]
    if len(columns[0].codes) == 1 and all(across):  # the genes are the headings
        return np.concatenate([bases_in(found[0]) for found in across])
    position = {gene_key(gene): i for i, gene in enumerate(wanted.genes)}
    matches = {c: c.each(lambda text: position.get(gene_key(text), -1), int) for c in columns}
    names = max(columns, key=lambda column: len(set(matches[column].tolist()) - {-1}))
    sized = _length_columns([column for column in columns if column is not names], path, plain)
    return lengths_by_gene(sized, matches[names], wanted, options, log)


def _bare_list(grid: Grid) -> list[float] | None:
    """The numbers of a file that has one row or one column of them, and perhaps a heading."""
    rows = [grid.row(i) for i in np.flatnonzero(grid.codes.any(axis=1))[:100]]
    cells = [[cell for cell in row if cell] for row in rows if not row[0].startswith("#")]
    if not cells or (len(cells) > 1 and any(len(row) > 1 for row in cells)):
        return None
    values = [length_in(cell, whole=True) for row in cells for cell in row]
    headed = bool(np.isnan(values[0]))
    return None if headed and len(cells) == 1 else values[int(headed) :]


def _length_columns(columns: list[Column], path: Path, options: Options) -> list[Column]:
    numeric = [column for column in columns if column.numeric]
    lone = [c for c in numeric if len(numeric) == 1 and c.kind not in ("fitness", "error")]
    if found := column_headed_length(columns, options) or begin_and_end(columns) or lone:
        return found
    if ".bed" in map(str.lower, path.suffixes):
        raise ValueError(
            "This is a BED file, which qslib does not read without headings. Add the row "
            "chrom, chromStart, chromEnd, name above it, with tabs between."
        )
    raise ValueError(
        f"There are no lengths in the columns {quoted(column.key for column in columns)}. Head "
        "the columns 'gene' and 'length', or 'gene', 'begin' and 'end'."
    )


def _annotated_lengths(
    genes: Iterable[Annotated], kind: str, wanted: Wanted, options: Options, log: Log
) -> Floats:
    position = {gene_key(gene): i for i, gene in enumerate(wanted.genes) if wanted.kept[i]}
    found: dict[int, Annotated] = {}
    for gene in genes:
        for i in {position[key] for key in map(gene_key, gene.names) if key in position}:
            if (first := found.setdefault(i, gene)).length != gene.length:
                raise ValueError(
                    f"Lines {first.line:,} and {gene.line:,} both name {shown(wanted.genes[i])}, "
                    f"with {first.length:,} and {gene.length:,} bases. Keep one."
                )
    lengths = np.full(len(wanted.genes), np.nan)
    lengths[list(found)] = [gene.length or np.nan for gene in found.values()]
    counted = " or else ".join(sorted({gene.how for gene in found.values()}, reverse=True))
    log.note("Lengths", f"Read as {kind}, counting {counted}.")
    return wanted.complete(lengths, options)
