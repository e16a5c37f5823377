"""Small pieces of the reader's messages."""

from collections.abc import Iterable, Sequence
from typing import Any

from ..maths.base.tables import listed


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
    return f"{'row' if len(numbers) == 1 else 'rows'} {', '.join(map(str, numbers[:6]))}{more}"
