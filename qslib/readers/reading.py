"""The steps of reading, in order."""

from pathlib import Path
from typing import Any

import numpy as np

from ..maths.genome import IndependentGenes
from ..maths.landscape import Landscape
from ..maths.series import is_pandas
from ..maths.tables import listed
from .assembly import genome, network
from .files import read_grid
from .frames import written_landscape
from .layouts import strains_in
from .lengths import given_lengths, length_column, lengths_in, written_lengths
from .numerals import number
from .replicates import mean_fitness, question_replicates
from .request import Request, counted, printable, quoted
from .strains import LEFT_OUT
from .table import Column, columns_of, one_column
from .values import ask_for_base, fitness_columns, fitness_values


def read(source: Any, request: Request) -> Landscape | IndependentGenes:
    """The landscape in a path, an open file or a DataFrame.

    `request` is left holding the account of how it was read.
    """
    try:
        return _read(source, request)
    except ValueError as error:
        raise ValueError(printable(f"{_name_of(source)}: {error}")) from None


def _name_of(source: Any) -> str:
    if is_pandas(source, "DataFrame"):
        return "The DataFrame"
    name = source if isinstance(source, Path) else getattr(source, "name", None)
    return str(name) if isinstance(name, str | Path) and name else "The open file"


def _read(source: Any, request: Request) -> Landscape | IndependentGenes:
    if is_pandas(source, "DataFrame") and (written := written_landscape(source, request)):
        _describe_genes(written, request)
        return written
    grid, declared = read_grid(source, request)
    columns = _chosen_rows(columns_of(grid, request), request)
    del grid
    measured = fitness_columns(columns, request)
    rest = [column for column in columns if column not in measured]
    strains = strains_in(rest, declared, request)
    genes = strains.genes
    if not genes:
        raise ValueError("Every row has the same genotype. Add the knockout strains.")

    base = f", as logarithms to base {request.log}" * (request.log not in (None, "none"))
    request.note("Fitness", f"From {' and '.join(column.name for column in measured)}{base}.")
    values = np.full((len(measured), len(strains.index)), np.nan)
    used = strains.index != LEFT_OUT
    for row, column in zip(values, measured, strict=True):
        row[used] = fitness_values(column if used.all() else column.only(used), request)
    if request.log is None:
        doubt = f"The values were not taken as logarithms. {ask_for_base(request)}"
        request.heed(r"\b(log ?(2|10)?|ln|logarithm\w*)\b(?![- ]phase)", doubt)
    means = mean_fitness(strains, values, request)

    rest = [column for column in rest if column not in strains.columns]
    if strains.independent or request.lengths is not None:
        sized = length_column(rest, request)
    else:
        sized = written_lengths(rest)
    if sized:
        lengths = lengths_in(sized, strains, request)
    elif request.lengths is not None:
        lengths = given_lengths(strains, request)
    else:
        lengths = None
        example = request.option("lengths", "900,1200,...")
        request.note("Lengths", f"None given, so the genes are taken as equally long ({example}).")

    unused = [column for column in rest if column is not sized]
    question_replicates(strains, unused, request)
    if unused:
        names = quoted(column.key for column in unused)
        request.note("Left out", f"Column{'s' * (len(unused) > 1)} {names}.")
    landscape = (genome if strains.independent else network)(strains, means, lengths, request)
    _describe_genes(landscape, request)
    return landscape


def _chosen_rows(columns: list[Column], request: Request) -> list[Column]:
    for heading, value in (request.where or {}).items():
        column, wanted = one_column(columns, heading), str(value).strip()
        same = [t for t in column.texts if t.casefold() == wanted.casefold()]
        if (amount := number(wanted)) is not None:
            same += [text for text in column.texts if number(text) == amount]
        if not same:
            raise ValueError(
                f"No row has {wanted!r} in {column.name}. Choose from {quoted(column.texts)}."
            )
        keep = column.each(set(same).__contains__)
        request.note(
            "Left out", f"{counted((~keep).sum(), 'row')} where {column.key} is not {wanted}."
        )
        columns = [other.only(keep) for other in columns]
    return columns


def _describe_genes(landscape: Landscape | IndependentGenes, request: Request) -> None:
    genes = landscape.genes
    whole = len(genes) <= 24
    request.note("Genes", f"{len(genes):,}: {', '.join(genes) if whole else listed(genes)}.")
    if landscape.has_lengths:
        if whole:
            pairs = zip(genes, landscape.lengths, strict=True)
            request.note("Lengths", ", ".join(f"{gene} {size:.12g}" for gene, size in pairs) + ".")
        request.note("Lengths", f"In all, {landscape.lengths.sum():,.12g} bases.")
    if "a guess" in request.notes["File"][0] and not "".join(genes).isascii():
        request.warnings.append(
            f"The file's encoding was guessed, so check the names "
            f"{quoted(gene for gene in genes if not gene.isascii())}. To set it, give "
            f"{request.option('encoding', 'NAME')}."
        )
