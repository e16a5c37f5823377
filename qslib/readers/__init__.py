"""Reading fitness tables as people publish and save them.

The steps are: bytes to cells (files, decoding, workbook, gpmap, frames, grid), cells to
columns (table), columns to strains (layouts, digits, names) and numbers (values, lengths), and
those to a landscape (replicates, assembly). Every choice is written into the `Request`, for the
user to see.
"""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import IO, Any, Literal

from ..maths.exports import DataFrame
from ..maths.genome import IndependentGenes
from ..maths.landscape import Landscape, PerGene
from ..maths.series import is_pandas
from .reading import read
from .request import Request

__all__ = ["read_landscape"]


def read_landscape(
    path: str | os.PathLike[str] | IO[Any] | DataFrame,
    *,
    fitness: str | int | Sequence[str | int] | None = None,
    genes: str | Iterable[str] | None = None,
    lengths: PerGene | str | os.PathLike[str] | None = None,
    knockout: Literal[0, 1] | None = None,
    log: Literal[10, 2, "e", "none"] | None = None,
    missing: Literal["lethal"] | None = None,
    genotype: str | int | Sequence[str | int] | None = None,
    wild_type: str | None = None,
    where: Mapping[str, object] | None = None,
    bounds: Literal["limit", "missing"] | None = None,
    decimal: Literal["point", "comma"] | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    explain: bool = False,
) -> Landscape | IndependentGenes:
    """Read a table of strains and their fitness from CSV, TSV, xlsx, gpmap JSON or pandas.

    Genotypes may be a 0/1 column for each gene, strings such as 00101, or names such as
    "WT" and "ade;his". These give a `Landscape`. A list of single deletions gives
    `independent_genes`. Replicate rows are averaged. The limits are 200 MB, 50 million cells
    and 1,000 columns. Columns and sheets are chosen by name, or by number from 1.

    Args:
        path: The file's name, a file that is open as text or bytes, or a pandas DataFrame.
            What a landscape's `to_frame` gives is read back exactly.
        fitness: The column of growth rates, or several columns of replicates.
        genes: The genes to use, in order, with the others held intact; or names for the
            digits of a genotype string.
        lengths: Bases in each gene: a list, a mapping or Series by name, a column or a file.
        knockout: The digit that means knocked out. 1, unless the file says otherwise.
        log: The base, if the values are logarithms; "none" if they only seem to be.
        missing: "lethal" gives fitness 0 to the genotypes that have no value.
        genotype: The column of genotype strings or names, or several columns of names.
        wild_type: What the table calls the wild type, if not "WT" or the like.
        where: Keep only the rows with these cells, as in {"medium": "YPD"}.
        bounds: Take a cell such as "< 0.5" at its "limit", or as "missing".
        decimal: The decimal mark, where 1,234 could be read in two ways.
        sheet: The sheet of a workbook.
        encoding: The encoding of a text file.
        explain: Print how the file was read.

    Returns:
        A `Landscape`, or an `IndependentGenes` for a list of single deletions.

    Raises:
        ValueError: If the file is missing, faulty or ambiguous. The message names the place,
            and the option that settles it. Lesser doubts are issued as a `UserWarning`.

    References:
        The book's guide "Your own data" shows each layout.
    """
    if isinstance(path, str | os.PathLike):
        path = Path(path).expanduser()
    elif not is_pandas(path, "DataFrame") and not callable(getattr(path, "read", None)):
        raise ValueError(
            f"Got a {type(path).__name__}. Give a file's name, an open file or a pandas DataFrame."
        )
    request = Request(
        fitness=fitness,
        genes=genes,
        lengths=lengths,
        knockout=knockout,
        log=log,
        missing=missing,
        genotype=genotype,
        wild_type=wild_type,
        where=where,
        bounds=bounds,
        decimal=decimal,
        sheet=sheet,
        encoding=encoding,
    )
    landscape = read(path, request)
    if explain:
        for topic, text in request.account().items():
            print(f"{topic}: {text}")
    for warning in request.warnings:
        warnings.warn(warning, stacklevel=2)
    return landscape
