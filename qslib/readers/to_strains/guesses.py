"""How the columns are told apart.

fitness_column.py, layouts.py, stated_errors.py and lengths.py each answer one question, and end
with their `GUESSES` in order. A guess gives its answer, or nothing if it does not apply. One named
`ask_…` stops the reading, and tells the user which option settles the matter. Before you add a
guess, see whether a clearer question would do.
"""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

from ..log import Log
from ..options import Options
from ..to_table.columns import Column
from ..to_table.grid import Declared
from ..to_table.headings import is_position, words
from .digits import gene_columns, is_gene_column
from .names import has_combinations
from .strains import Strains
from .strings import is_letter_column, is_string_column

_LABELS = ("genotype", "gene", "strain", None)  # the kinds of heading that can name a strain
_FREE_TEXT = re.compile(r"\b(description|desc|product|function|annotation)\b")
_TOO_MANY_LABELS = 100_000  # to be worth parsing, beside digits that give the genotypes


@dataclass(frozen=True)
class Clues:
    """The columns whose meaning is still open, what they could be, and the answers so far."""

    columns: list[Column]
    declared: Declared
    options: Options
    log: Log
    fitness: list[Column] = field(default_factory=list)
    strains: Strains | None = None

    def answer(self, guesses: Iterable[Callable[[Self], Any]]) -> Any:
        """The first answer, or None if no guess applies."""
        return next(filter(None, (guess(self) for guess in guesses)), None)

    def without(self, *taken: Column) -> Self:
        return replace(self, columns=[column for column in self.columns if column not in taken])

    @cached_property
    def sized(self) -> bool:
        """Whether there are lengths, which speaks for a list of single deletions."""
        return any(column.kind == "length" and column.numeric for column in self.columns)

    @cached_property
    def genes(self) -> list[Column]:
        """The columns of 0 and 1."""
        found = gene_columns(self.columns, self.options)
        is_tally = all(is_word(c) and not is_gene_column(c, 1) for c in found)  # with a 2 in it
        return [] if is_tally and any(map(is_identifier, self.columns)) else found

    @cached_property
    def strings(self) -> list[Column]:
        """The columns of strings such as 00101 or Ab."""
        found = [c for c in self.columns if c not in self.genes and c.kind in _LABELS]
        found = [c for c in found if not is_position(c.heading)]  # a gene may begin at base 1001
        found = [c for c in found if is_string_column(c) or is_letter_column(c, self.options)]
        if self.genes or self.sized:  # then 0, 1, 10 and 100 are more likely doses or counts
            found = [c for c in found if c.kind or any(t[:2] in ("00", "01") for t in c.texts)]
        return [column for column in found if column.kind == "genotype"] or found

    @cached_property
    def names(self) -> Column | None:
        """The column of text that best names the strains."""
        in_digits = [*self.genes, *self.strings]
        others = [column for column in self.columns if column not in in_digits]
        texts = _without_descriptions([column for column in others if _is_text(column)])
        labels = [column for column in texts if column.kind in _LABELS]
        if in_digits:
            found = [column for column in labels if len(column.texts) < _TOO_MANY_LABELS]
        else:  # the last are a single deletion, or genes that have numbers for names
            found = labels or texts or [column for column in others if column.kind == "gene"]
        return max(found, key=self._merit) if len(found) > 1 else next(iter(found), None)

    def _merit(self, column: Column) -> tuple[int, ...]:
        """Reasons to prefer a column, the weightiest first."""
        return (
            len(column.texts) > 2 and not self.sized and has_combinations(column, self.options),
            column.kind == "gene" and "" not in column.texts,
            column.kind == "genotype",
            column.share(lambda text: "Δ" in text) > 0.5,
            column.kind == "gene",
            column.kind == "strain",
            len(column.texts),
        )


def is_identifier(column: Column) -> bool:
    """Whether its heading is "id" or the like, and it gives each row a name of its own."""
    distinct = len(column.texts) == len(column.codes) and not column.numeric
    return distinct and words(column.heading) == "id"


def is_word(column: Column) -> bool:
    """Whether its heading is a plain word such as "strand", and no symbol such as recA."""
    return column.kind != "genotype" and bool(re.fullmatch(r"[A-Z]?[a-z _|]{4,}", column.heading))


def _is_text(column: Column) -> bool:
    in_words = not column.numeric or (column.kind == "genotype" and "WT" in column.texts)
    return in_words and len(column.texts) > 1 and not is_gene_column(column, 1)


def _without_descriptions(texts: list[Column]) -> list[Column]:
    """What a gene does is not its name, if another column gives that."""
    plain = [c for c in texts if c.kind == "genotype" or not _FREE_TEXT.search(words(c.heading))]
    has_names = any(column.kind in ("gene", "genotype") for column in plain)
    return plain if has_names else [c for c in texts if c in plain or c.kind != "gene"] or texts
