"""Reading fitness tables as people publish and save them.

reading.py has the steps in order. They fall in two halves: `to_table` goes from a file to columns
of text, and `to_strains` from those to a landscape. The user's `Options` are frozen, and every
choice is written into a `Log`, for the user to see.
"""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import IO, Any, Literal, TypedDict, Unpack, overload

from ..maths.base.exports import DataFrame
from ..maths.base.labels import is_pandas
from ..maths.core.genome import IndependentGenes
from ..maths.core.landscape import Landscape, PerGene
from ..maths.measured.partial import AnyLandscape
from .log import Log
from .options import Options
from .reading import read

__all__ = ["read_landscape"]


class _OtherOptions(TypedDict, total=False):
    """All but `missing`, which alone can make the result partial. For type checkers."""

    fitness: str | int | Sequence[str | int] | None
    genes: str | Iterable[str] | None
    lengths: PerGene | str | os.PathLike[str] | None
    knockout: Literal[0, 1] | None
    log: Literal[10, 2, "e", "none"] | None
    genotype: str | int | Sequence[str | int] | None
    wild_type: str | None
    wild_type_fitness: float | None
    se: str | int | None
    sd: str | int | None
    replicates: int | str | None
    where: Mapping[str, object] | None
    bounds: Literal["limit", "missing"] | None
    decimal: Literal["point", "comma"] | None
    sheet: str | int | None
    encoding: str | None
    generations: float | None
    ignore: str | int | Sequence[str | int] | None
    explain: bool


@overload
def read_landscape(
    path: str | os.PathLike[str] | IO[Any] | DataFrame,
    *,
    missing: Literal["lethal"] | None = None,
    **options: Unpack[_OtherOptions],
) -> Landscape | IndependentGenes: ...
@overload
def read_landscape(
    path: str | os.PathLike[str] | IO[Any] | DataFrame,
    *,
    missing: Literal["skip"],
    **options: Unpack[_OtherOptions],
) -> AnyLandscape: ...
def read_landscape(
    path: str | os.PathLike[str] | IO[Any] | DataFrame,
    *,
    fitness: str | int | Sequence[str | int] | None = None,
    genes: str | Iterable[str] | None = None,
    lengths: PerGene | str | os.PathLike[str] | None = None,
    knockout: Literal[0, 1] | None = None,
    log: Literal[10, 2, "e", "none"] | None = None,
    missing: Literal["skip", "lethal"] | None = None,
    genotype: str | int | Sequence[str | int] | None = None,
    wild_type: str | None = None,
    wild_type_fitness: float | None = None,
    se: str | int | None = None,
    sd: str | int | None = None,
    replicates: int | str | None = None,
    where: Mapping[str, object] | None = None,
    bounds: Literal["limit", "missing"] | None = None,
    decimal: Literal["point", "comma"] | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    generations: float | None = None,
    ignore: str | int | Sequence[str | int] | None = None,
    explain: bool = False,
) -> AnyLandscape:
    """Read a table of strains and their fitness from CSV, TSV, xlsx, gpmap JSON or pandas.

    Genotypes may be a 0/1 column for each gene, strings such as 00101, or names such as
    "WT" and "ade;his". These give a `Landscape`. A list of single deletions gives
    `independent_genes`. Replicate rows are averaged. Their scatter, or a column of errors, gives
    the landscape the `errors` that `uncertainty` needs. The limits are 200 MB, 50 million cells
    and 1,000 columns. Columns and sheets are chosen by name, or by number from 1.

    Args:
        path: The file's name, a file that is open as text or bytes, or a pandas DataFrame.
            What a landscape's `to_frame` gives is read back exactly. A partial one needs
            `missing="skip"`.
        fitness: The column of growth rates, or several columns of replicates.
        genes: The genes to use, in order, with the others held intact; or names for the
            digits of a genotype string.
        lengths: Bases in each gene: a list, a mapping or Series by name, a column or a file.
            The file may be a table, GFF, GTF or FASTA.
        knockout: The digit that means knocked out. 1, unless the file says otherwise.
        log: The base, if the values are logarithms; "none" if they only seem to be.
        missing: For genotypes with no value: "skip" leaves them out, and "lethal" gives them 0.
        genotype: The column of genotype strings or names, or several columns of names.
        wild_type: What the table calls the wild type, if not "WT" or the like.
        wild_type_fitness: The wild type's value, in the table's unit, if it has no row.
        se: The column of standard errors.
        sd: The column of standard deviations, which also needs `replicates`.
        replicates: The number of values behind each row, or the heading of a column of them.
            Or "numbered", if strains named a_1 and a_2 are replicates.
        where: Keep only the rows with these cells, as in {"medium": "YPD"}.
        bounds: Take a cell such as "< 0.5" at its "limit", or as "missing".
        decimal: The decimal mark, where 1,234 could be read in two ways.
        sheet: The sheet of a workbook.
        encoding: The encoding of a text file.
        generations: How many generations the values span, if they are changes over a whole
            experiment. Each strain's mean is then replaced by that root of it.
        ignore: Columns to leave out before any is taken for a gene, a condition or the like.
        explain: Print how the file was read.

    Returns:
        A `Landscape`, or an `IndependentGenes` for a list of single deletions. A network from
        which genotypes were skipped is a `PartialLandscape`.

    Raises:
        ValueError: If the file is missing, faulty or ambiguous. The message names the place,
            and the option that settles it. Lesser doubts are issued as a `UserWarning`.

    References:
        The book's guide "Your own data" shows each layout.
    """
    given = {name: value for name, value in locals().items() if name not in ("path", "explain")}
    if isinstance(path, str | os.PathLike):
        path = Path(path).expanduser()
    elif not is_pandas(path, "DataFrame") and not callable(getattr(path, "read", None)):
        raise ValueError(
            f"Got a {type(path).__name__}. Give a file's name, an open file or a pandas DataFrame."
        )
    account = Log()
    landscape = read(path, Options(**given), account).landscape
    if explain:
        for topic, text in account.by_topic().items():
            print(f"{topic}: {text}")
    for warning in account.warnings:
        warnings.warn(warning, stacklevel=2)
    return landscape
