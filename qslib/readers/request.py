"""What the user asked for, and the account that the reader gives back."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from ..maths.tables import listed
from ..maths.tables import printable as printable
from ..maths.validation import labelled, one_of

CHOICES = {
    "knockout": ("0", "1"),
    "log": ("10", "2", "e", "none"),
    "missing": ("lethal",),
    "bounds": ("limit", "missing"),
    "decimal": ("point", "comma"),
}
TOPICS = ("File", "Layout", "Genes", "Fitness", "Replicates", "Missing", "Lengths", "Left out")


@dataclass
class Request:
    """The options of `read_landscape`. Reading fills in `notes` and `warnings`."""

    fitness: Any = None
    genes: Any = None
    lengths: Any = None
    knockout: Any = None
    log: Any = None
    missing: str | None = None
    genotype: Any = None
    wild_type: str | None = None
    where: Mapping[str, Any] | None = None
    bounds: str | None = None
    decimal: str | None = None
    sheet: Any = None
    encoding: str | None = None
    command_line: bool = False
    notes: dict[str, list[str]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    asides: dict[int, str] = field(default_factory=dict)  # titles and comments, by row

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) is not None:
                setattr(self, name, str(value).lower())
                one_of(getattr(self, name), name, choices)
        self.where = labelled(self.where, "where")
        if self.where is not None and not isinstance(self.where, Mapping):
            raise ValueError(f"where is {self.where!r}. Give a mapping, like {{'medium': 'YPD'}}.")
        if self.genes is not None:
            if not isinstance(self.genes, str | Iterable) or isinstance(
                self.genes, set | frozenset
            ):
                raise ValueError(f"genes is {self.genes!r}. Give a list of names in order.")
            names = self.genes.split(",") if isinstance(self.genes, str) else self.genes
            self.genes = [str(name).strip() for name in names]
            folded = {name.casefold() for name in self.genes}
            if not folded or "" in folded or len(folded) < len(self.genes):
                raise ValueError(
                    f"The list of genes, {quoted(self.genes)}, has an empty or repeated name. "
                    f"Name each gene once, as in {self.option('genes', 'a,b,c')}."
                )

    def has_options(self) -> bool:
        """Whether the user gave any option."""
        options = (each.name for each in fields(self) if each.default is None)
        return any(getattr(self, name) is not None for name in options)

    def option(self, name: str, value: object) -> str:
        """An option as this user would type it: in a shell, or in Python."""
        text = str(value)
        if self.command_line:
            plain = all(c.isalnum() or c in ",._=-" for c in text)
            return f"--{name.replace('_', '-')} " + (text if plain else f'"{text}"')
        if name == "where":
            return f"where={dict([text.split('=', 1)])!r}"
        return f"{name}={value!r}"

    def note(self, topic: str, sentence: str) -> None:
        self.notes.setdefault(topic, []).append(sentence)

    def heed(self, pattern: str, doubt: str) -> None:
        """Warn if a title or a comment speaks against what was assumed."""
        for row, text in self.asides.items():
            if re.search(pattern, text, re.I):
                self.warnings.append(f"Row {row} says {shown(text)}. {doubt}")
                return

    def account(self) -> dict[str, str]:
        """How the file was read, by topic."""
        return {topic: " ".join(self.notes[topic]) for topic in TOPICS if topic in self.notes}


def shown(cell: str) -> str:
    """A cell in quotes, cut short, and with control characters spelt out."""
    return repr(cell if len(cell) <= 60 else cell[:57] + "...")


def quoted(cells: Iterable[str]) -> str:
    return listed(map(shown, cells))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def rows_named(numbers: Sequence[int] | Any) -> str:
    """As in "row 3" or "rows 3, 4, 9"."""
    more = f" and {len(numbers) - 6:,} more" if len(numbers) > 6 else ""
    return f"row{'s' * (len(numbers) != 1)} {', '.join(map(str, numbers[:6]))}{more}"
