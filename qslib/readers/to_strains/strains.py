"""What every layout is read into."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...maths.base.validation import MAX_GENES, Ints
from ...maths.measured.partial import MAX_PARTIAL_GENES, genes_in
from ..log import Log
from ..options import Options
from ..to_table.columns import Column
from ..to_table.grid import Mask
from ..wording import counted, quoted, rows_named

WILD_TYPE = -1  # among single deletions, the row of the strain that lacks nothing
LEFT_OUT = -2


@dataclass(frozen=True)
class Strains:
    """Which strain each row holds.

    Attributes:
        index: For each row, its node. For independent genes, its gene or `WILD_TYPE`.
        columns: The columns that gave the genotypes.
        turn: The option that would swap the meanings of 0 and 1, if they are in doubt.
        spell: A node as the file would write it, if that is not by its genes' names.
        ordered: Whether the file leaves no doubt about the order of the genes.
        held: The genes that were not chosen, and whose knockouts were left out.
    """

    genes: list[str]
    index: Ints
    columns: list[Column]
    independent: bool = False
    turn: str | None = None
    spell: Callable[[int], str] | None = None
    ordered: bool = True
    held: tuple[str, ...] = ()

    @property
    def wild_type(self) -> int:
        """The wild type's value of `index`."""
        return WILD_TYPE if self.independent else 0

    def rows_of(self, strain: int) -> Ints:
        """The numbers in the file of that strain's rows."""
        return self.columns[0].rows[self.index == strain]

    def label(self, node: int) -> str:
        """A node of a network, for a message."""
        if self.spell:
            return self.spell(node)
        return "{" + ", ".join(self.genes[i] for i in genes_in(node)) + "}"


def finer_names(index: Ints, columns: list[Column]) -> list[Column]:
    """The columns of names that would split some of the strains in `index`, and join none."""
    texts = [c for c in columns if c.kind in ("strain", None) and not c.numeric]
    names = [c for c in columns if c in texts or c.kind == "gene" or c.heading.lower() == "id"]
    finer = [c for c in names if all(c.texts) and at_odds(index, c.codes)]
    return [column for column in finer if not at_odds(column.codes, index)]


def at_odds(groups: Ints, values: Ints | Mask) -> list[int]:
    """Two rows of one group whose values differ, if there are any."""
    _, first, group = np.unique(groups, return_index=True, return_inverse=True)
    odd = np.flatnonzero(values != values[first][group])
    return [first[group[odd[0]]], odd[0]] if len(odd) else []


def node_type(count: int, what: str, options: Options) -> type:
    """The type that holds a bit for each of `count` genes, unless they are too many."""
    if options.missing == "skip":
        limit, fix = MAX_PARTIAL_GENES, ""
    else:
        limit = MAX_GENES
        fix = f", give {options.spelt('missing', 'skip')} if only some combinations were measured"
    if count > limit:
        raise ValueError(
            f"{what} {count:,} genes, and the limit for a network is {limit:,}. Keep fewer{fix}, "
            "or give one row for each single deletion, with the columns gene, fitness and length."
        )
    return np.int64 if count < 63 else object


def given_names(count: int, what: str, options: Options) -> list[str]:
    if options.genes and len(options.genes) != count:
        raise ValueError(
            f"{what} {counted(count, 'gene')}, but the names given are {quoted(options.genes)}. "
            "Give one name for each, in order."
        )
    return list(options.genes or map(str, range(1, count + 1)))


def without_blank_rows(blank: Mask, index: Ints, column: Column, log: Log) -> Ints:
    """Rows with no genotype may stand above or below the rest, but not among them."""
    if blank.any():
        inside = blank & np.logical_or.accumulate(~blank)
        if (inside & np.logical_or.accumulate(~blank[::-1])[::-1]).any():
            column.refuse(inside, "Write the genotype in every row, even if it repeats the last.")
        log.note("Left out", f"No genotype in {rows_named(column.rows[blank])}.")
    return np.where(blank, LEFT_OUT, index)
