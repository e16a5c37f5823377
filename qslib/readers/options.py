"""What the user asked for, checked once and then frozen."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any

from ..maths.base.validation import labelled, one_of, whole_number
from .wording import quoted

CHOICES = {
    "knockout": ("0", "1"),
    "log": ("10", "2", "e", "none"),
    "missing": ("skip", "lethal"),
    "bounds": ("limit", "missing"),
    "decimal": ("point", "comma"),
}
NUMBERED = "numbered"  # the value of `replicates` for strains named a_1, a_2, ...
_BASES = {"10": 10.0, "2": 2.0, "e": math.e}


def _as_number(given: object) -> float:
    try:
        return float(str(given))
    except ValueError:
        return math.nan


@dataclass(frozen=True)
class Options:
    """The options of `read_landscape`. None means that the user did not say."""

    fitness: Any = None
    genes: Any = None
    lengths: Any = None
    knockout: Any = None
    log: Any = None
    missing: str | None = None
    genotype: Any = None
    wild_type: str | None = None
    wild_type_fitness: Any = None
    se: Any = None
    sd: Any = None
    replicates: Any = None
    where: Mapping[str, Any] | None = None
    bounds: str | None = None
    decimal: str | None = None
    sheet: Any = None
    encoding: str | None = None
    generations: Any = None
    ignore: Any = None
    command_line: bool = False

    def __post_init__(self) -> None:
        vars(self).update({name: self._choice(name) for name in CHOICES})
        vars(self).update(
            where=self._conditions(),
            genes=self._gene_names(),
            wild_type_fitness=self._wild_type_value(),
            replicates=self._count_or_column(),
            generations=self._generation_count(),
        )
        if self.se is not None and self.sd is not None:
            raise ValueError(
                f"Give {self.spelt('se', self.se)} or {self.spelt('sd', self.sd)}, but not both."
            )

    @property
    def base(self) -> float | None:
        """The base of the table's logarithms, if its values are logarithms."""
        return _BASES.get(self.log)

    def given(self) -> set[str]:
        """The names of the options that the user gave."""
        names = (each.name for each in fields(self) if each.default is None)
        return {name for name in names if getattr(self, name) is not None}

    def spelt(self, name: str, value: object) -> str:
        """An option as this user would type it: in a shell, or in Python."""
        text = str(value)
        if self.command_line:
            plain = all(c.isalnum() or c in ",._=-" for c in text)
            return f"--{name.replace('_', '-')} " + (text if plain else f'"{text}"')
        if name == "where":
            return f"where={dict([text.split('=', 1)])!r}"
        return f"{name}={value!r}"

    def _choice(self, name: str) -> str | None:
        if (value := getattr(self, name)) is None:
            return None
        one_of(choice := str(value).lower(), name, CHOICES[name])
        return choice

    def _conditions(self) -> Mapping[str, Any] | None:
        where = labelled(self.where, "where")
        if where is not None and not isinstance(where, Mapping):
            raise ValueError(f"where is {where!r}. Give a mapping, like {{'medium': 'YPD'}}.")
        return dict(where) if where else None

    def _gene_names(self) -> tuple[str, ...] | None:
        if self.genes is None:
            return None
        if not isinstance(self.genes, str | Iterable) or isinstance(self.genes, set | frozenset):
            raise ValueError(f"genes is {self.genes!r}. Give a list of names in order.")
        given = self.genes.split(",") if isinstance(self.genes, str) else self.genes
        names = tuple(str(name).strip() for name in given)
        folded = {name.casefold() for name in names}
        if not folded or "" in folded or len(folded) < len(names):
            raise ValueError(
                f"The list of genes, {quoted(names)}, has an empty or repeated name. "
                f"Name each gene once, as in {self.spelt('genes', 'a,b,c')}."
            )
        return names

    def _wild_type_value(self) -> float | None:
        if (given := self.wild_type_fitness) is None:
            return None
        value = _as_number(given)
        # A logarithm may be negative, but must leave a fitness that a float can hold.
        usable = abs(value * math.log10(self.base)) < 300 if self.base else 0 < value < math.inf
        if not usable:
            raise ValueError(
                f"The wild type's fitness is given as {given!r}. Give a number in the table's own "
                f"unit, above 0 unless it is a logarithm: {self.spelt('wild_type_fitness', 0.7)}."
            )
        return value

    def _generation_count(self) -> float | None:
        if (given := self.generations) is None:
            return None
        if not 1 <= _as_number(given) < math.inf:
            raise ValueError(f"The number of generations is {given!r}. Give a number, 1 or more.")
        return _as_number(given)

    def _count_or_column(self) -> int | str | None:
        given = self.replicates
        if given is None or (isinstance(given, str) and math.isnan(_as_number(given))):
            return given
        count = float(given) if isinstance(given, str) else given
        return whole_number(count, "The number of replicates", 1)
