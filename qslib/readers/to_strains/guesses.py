"""How the columns are told apart.

fitness_column.py, layouts.py, stated_errors.py and lengths.py each answer one question, and end
with their `GUESSES` in order. A guess gives its answer, or nothing if it does not apply. One named
`ask_…` stops the reading, and tells the user which option settles the matter. Before you add a
guess, see whether a clearer question would do.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

from ..log import Log
from ..options import Options
from ..to_table.columns import Column
from ..to_table.grid import Declared
from .candidates import Candidates
from .strains import Strains


@dataclass(frozen=True)
class Clues:
    """The columns whose meaning is still open, and the answers so far."""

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
    def candidates(self) -> Candidates:
        """The columns that could hold the genotypes."""
        return Candidates(self.columns, self.options)
