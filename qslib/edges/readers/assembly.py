"""From rows to a landscape: replicates, missing strains, and signs of a misreading."""

import re

import numpy as np

from ...maths.genome import IndependentGenes
from ...maths.landscape import Landscape
from ...maths.tables import listed
from ...maths.validation import Floats
from .digits import is_gene_column
from .request import Request, counted, quoted, rows_named, shown
from .strains import LEFT_OUT, WILD_TYPE, Strains
from .table import Column
from .values import ask_for_base

_DATE = re.compile(r"\d\d?-(Mar|Sep|Oct|Dec)|\d{4}-\d\d-\d\d.*")


def mean_fitness(strains: Strains, values: Floats, request: Request) -> Floats:
    """The mean for each node, or for each gene and then the wild type. NaN if unmeasured.

    `values` has a row for each fitness column.
    """
    size = len(strains.genes) + 1 if strains.independent else 1 << len(strains.genes)
    good = (strains.index != LEFT_OUT) & ~np.isnan(values)
    index, values = np.broadcast_to(strains.index % size, good.shape)[good], values[good]
    counts = np.bincount(index, minlength=size)
    if (most := counts.max()) > 1:
        # Sorted and taken from the first, so that row order and equal replicates change no digit.
        order = np.lexsort((values, index))
        index, values = index[order], values[order]
        least = np.full(size, np.nan)
        least[index[::-1]] = values[::-1]
        means = least + np.bincount(index, (values - least[index]) / counts[index], size)
        request.note(
            "Replicates",
            f"Averaged for {counted((counts > 1).sum(), 'strain')}, with up to {most:,} values each"
            + ", after the logarithms were undone" * (request.log not in (None, "none"))
            + ".",
        )
    else:
        means = np.full(size, np.nan)
        means[index] = values
        request.note("Replicates", "None: one value for each strain.")
    spare = (strains.index != LEFT_OUT) & ~good.all(axis=0) & (counts[strains.index % size] > 0)
    if spare.any():
        rows = rows_named(strains.columns[0].rows[spare])
        request.note("Left out", f"Replicates with no value in {rows}.")
    return means


def question_replicates(strains: Strains, unused: list[Column], request: Request) -> None:
    """Rows of one strain are not replicates if they differ in medium, or in another gene."""
    used = np.flatnonzero(strains.index != LEFT_OUT)
    if not unused or not len(used):
        return
    _, first, group = np.unique(strains.index[used], return_index=True, return_inverse=True)
    for column in unused if len(first) < len(used) else ():
        if column.kind in ("record", "error", "length", "fitness", "strain", "inverse"):
            continue
        folded = np.unique([text.casefold() for text in column.texts], return_inverse=True)[1]
        levels = folded[column.codes[used]]
        if not (differs := levels != levels[first][group]).any():
            continue
        at = int(np.argmax(differs))
        one, other = used[first[group[at]]], used[at]
        cells = [column.texts[column.codes[row]] for row in (one, other)]
        problem = (
            f"Rows {column.rows[one]} and {column.rows[other]} have the same genotype, but "
            f"{column.name} is {shown(cells[0])} in one and {shown(cells[1])} in the other."
        )
        choose = request.option("where", f"{column.key}={cells[0]}")
        if column.kind == "condition" and not request.where:
            raise ValueError(
                f"{problem} Choose one, as in {choose}. If they are replicates, delete the column."
            )
        few = len(column.texts) <= len(used) / 2
        if few or is_gene_column(column) or column.kind in ("gene", "genotype", "condition"):
            request.warnings.append(
                f"{problem} They were averaged. If they are not replicates, give {choose}."
            )


def network(strains: Strains, means: Floats, lengths: Floats | None, request: Request) -> Landscape:
    def label(node: int) -> str:
        names = [gene for i, gene in enumerate(strains.genes) if node >> i & 1]
        return strains.spell(node) if strains.spell else "{" + ", ".join(names) + "}"

    turn = f" If the digits are the other way round, give {strains.turn}." * bool(strains.turn)
    wild = f"The wild type{f', {label(0)},' if strains.spell else ''}"
    if np.isnan(means[0]):
        named = not strains.turn and not strains.spell
        other = f" If it has another name, give {request.option('wild_type', 'NAME')}." * named
        raise ValueError(f"{wild} has no fitness in the table. Add a row for it.{turn}{other}")
    if means[0] == 0:
        raise ValueError(
            f"{wild} has fitness 0 ({rows_named(strains.columns[0].rows[strains.index == 0])})."
            f"{turn} The values may also be logarithms. {ask_for_base(request)}"
        )
    if len(absent := np.flatnonzero(np.isnan(means))):
        share = f"{len(absent):,} of the {len(means):,} genotypes"
        if request.missing is None:
            rows = strains.columns[0].rows[np.isin(strains.index, absent)]
            raise ValueError(
                f"There is no fitness for {share} of the genes {listed(strains.genes)}: "
                f"{', '.join(map(label, absent[:3].tolist()))}{', ...' * (len(absent) > 3)}"
                f"{f' (no value in {rows_named(rows)})' if len(rows) else ''}. Add them, or give "
                f"{request.option('missing', 'lethal')} if those strains cannot grow."
                + f" If one of these is no gene, give {request.option('genes', 'a,b,c')}."
                * (not strains.spell and not request.genes)
            )
        request.note("Missing", f"No fitness for {share}: taken as lethal.")
        _question_genes(strains, means, request)
    if means[-1] > means[0]:
        request.warnings.append(
            f"The full knockout (fitness {means[-1]:.6g}) is fitter than the wild type "
            f"({means[0]:.6g}). "
            + (
                f"The digits are probably the other way round: try {strains.turn}."
                if strains.turn
                else "Check the labels, and that a larger value means faster growth."
            )
        )
    return Landscape(np.nan_to_num(means), lengths, strains.genes)


def _question_genes(strains: Strains, means: Floats, request: Request) -> None:
    """Taking what is missing as lethal must not hide a misspelt name or a stray column."""
    measured = np.flatnonzero(~np.isnan(means))
    for i, gene in enumerate(strains.genes):
        lacking = measured[measured >> i & 1 == 1]
        paired = (~np.isnan(means[lacking ^ 1 << i])).sum()
        named = not strains.turn and not strains.spell
        if len(lacking) and (not paired or (named and len(lacking) == 1 and len(measured) > 4)):
            request.warnings.append(
                f"{shown(gene)} may be a misspelling, or no gene: it is out in "
                f"{counted(len(lacking), 'strain')}, and most of its knockouts were taken as "
                f"lethal. To list the genes, give {request.option('genes', 'a,b,c')}."
            )


def genome(
    strains: Strains, means: Floats, lengths: Floats | None, request: Request
) -> IndependentGenes:
    values, wild, rows = means[:-1], means[-1], strains.columns[0].rows
    if len(absent := np.flatnonzero(np.isnan(values))):
        names = listed(strains.genes[i] for i in absent)
        if request.missing is None:
            raise ValueError(
                f"There is no fitness for {names} "
                f"({rows_named(rows[np.isin(strains.index, absent)])}). Add it, delete the row, or "
                f"give {request.option('missing', 'lethal')} if the deletion cannot grow."
            )
        request.note("Missing", f"No fitness for {names}: taken as lethal.")
    if (strains.index == WILD_TYPE).any():
        if not wild > 0:
            raise ValueError(
                f"The wild type ({rows_named(rows[strains.index == WILD_TYPE])}) needs a fitness "
                f"above 0. The values may be logarithms. {ask_for_base(request)}"
            )
        request.note("Fitness", f"Divided by the wild type's, {wild:.6g}.")
        with np.errstate(over="ignore"):
            values = values / wild
    else:
        request.note("Fitness", "Taken as relative to a wild type of 1.")
        middle = np.median(values[values > 0]) if (values > 0).any() else 1
        mend = (
            "Add a row named WT with the wild type's value, or name its row with "
            f"{request.option('wild_type', 'NAME')}."
        )
        doubt = f"The median deletion has fitness {middle:.6g}, so the wild type may not have 1."
        if middle > 2:
            raise ValueError(f"{doubt} {mend}")
        if middle > 1.2 or middle < (0.6 if len(values) >= 20 else 0.2):
            request.warnings.append(f"{doubt} {mend}")
    if dates := [gene for gene in strains.genes if _DATE.fullmatch(gene)]:
        request.warnings.append(f"A spreadsheet may have made dates of genes: {quoted(dates)}.")
    return IndependentGenes(np.nan_to_num(values, posinf=np.inf), lengths, strains.genes)
