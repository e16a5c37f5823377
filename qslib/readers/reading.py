"""The steps of reading, in order."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..maths.base.labels import is_pandas
from ..maths.base.tables import listed, printable
from ..maths.measured.partial import AnyLandscape
from .log import Log
from .options import Options
from .to_strains import fitness_column, layouts, lengths, stated_errors
from .to_strains.assembly import Reading, genome, kept_genes, network
from .to_strains.guesses import Clues
from .to_strains.own_frames import landscape_behind
from .to_strains.replicates import means_of, question_replicates
from .to_strains.shifted_cells import refuse_shifted_cells
from .to_strains.strains import LEFT_OUT, Strains
from .to_strains.values import fitness_values
from .to_strains.wild_type import with_wild_type
from .to_table.files import read_grid
from .to_table.gpmap import with_declared
from .to_table.table import chosen_part, columns_of
from .wording import quoted, shown

_MOST_GENES_DESCRIBED = 24


def read(source: Any, options: Options, log: Log) -> Reading:
    """The landscape in a path, an open file or a DataFrame. `log` gets the account of it."""
    try:
        if is_pandas(source, "DataFrame") and (own := landscape_behind(source, options, log)):
            reading = Reading(own)
        else:
            grid = read_grid(source, options, log)
            columns = chosen_part(columns_of(grid, log), options, log)
            options = with_declared(options, grid.declared)
            reading = _landscape_in(Clues(columns, grid.declared, options, log))
    except ValueError as error:
        raise ValueError(printable(f"{_name_of(source)}: {error}")) from None
    _describe_genes(reading.landscape, log)
    return reading


def _landscape_in(table: Clues) -> Reading:
    """From a table to strains, and so to a landscape."""
    options, log = table.options, table.log

    # 1. Tell the columns apart. Each answer takes its columns away from the next question.
    fitness = table.answer(fitness_column.GUESSES)
    refuse_shifted_cells(fitness, table.columns, log)
    clues = replace(table.without(*fitness), fitness=fitness)
    strains: Strains = clues.answer(layouts.GUESSES)
    if not strains.genes:
        raise ValueError("Every row has the same genotype. Add the knockout strains.")
    clues = replace(clues.without(*strains.columns), strains=strains)
    stated = clues.answer(stated_errors.GUESSES)
    sized = clues.answer(lengths.GUESSES)

    # 2. Read their numbers, and gather the rows of each strain.
    used = strains.index != LEFT_OUT
    values = np.array(fitness_values([column.only(used) for column in fitness], options, log))
    errors = stated_errors.row_errors(stated, used, options, log)
    means = means_of(strains, values, errors, options, log)
    bases = lengths.lengths_of(sized, kept_genes(strains, means, options), clues)

    # 3. Account for the columns that are left.
    of_errors = (stated.column, stated.count) if errors else ()
    unused = clues.without(*(sized or ()), *of_errors).columns
    question_replicates(strains, unused, options, log)
    if unused:
        names = listed(shown(c.heading) if c.heading else str(c.position) for c in unused)
        log.note("Left out", f"Columns {names}." if len(unused) > 1 else f"Column {names}.")

    # 4. Build the landscape.
    means = with_wild_type(strains, means, fitness[0], options, log)
    reading = (genome if strains.independent else network)(strains, means, bases, options, log)
    genes = reading.landscape.genes if table.declared.encoding_guessed else ()
    if accented := [gene for gene in genes if not gene.isascii()]:
        log.warn(
            f"The file's encoding was guessed, so check the names {quoted(accented)}. To set it, "
            f"give {options.spelt('encoding', 'NAME')}."
        )
    return reading


def _name_of(source: Any) -> str:
    if is_pandas(source, "DataFrame"):
        return "The DataFrame"
    name = source if isinstance(source, Path) else getattr(source, "name", None)
    return str(name) if isinstance(name, str | Path) and name else "The open file"


def _describe_genes(landscape: AnyLandscape, log: Log) -> None:
    genes = landscape.genes
    whole = len(genes) <= _MOST_GENES_DESCRIBED
    log.note("Genes", f"{len(genes):,}: {', '.join(genes) if whole else listed(genes)}.")
    if landscape.has_lengths:
        if whole:
            pairs = zip(genes, landscape.lengths, strict=True)
            log.note("Lengths", ", ".join(f"{gene} {size:.12g}" for gene, size in pairs) + ".")
        log.note("Lengths", f"In all, {landscape.lengths.sum():,.12g} bases.")
