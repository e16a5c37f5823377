"""What landscapes and results have in common: they show as tables, and stay read-only.

A result holds one value for one μ, and an array for many. `Population[float]` is a population
at one μ, and `Population[Floats]` one with a leading axis. A plain `Population` may be either.
Only a type checker tells them apart.
"""

import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from .tables import Table
from .validation import Floats

OneMu = float | np.floating[Any] | np.integer[Any]
ManyMu = Sequence[float] | Sequence[np.floating[Any] | np.integer[Any]] | NDArray[Any]

if TYPE_CHECKING:  # before Python 3.13, typing.TypeVar takes no default
    import typing_extensions

    PerMu = typing_extensions.TypeVar(
        "PerMu", bound=float | Floats, default=float | Floats, covariant=True
    )
else:
    PerMu = TypeVar("PerMu", bound=float | Floats, covariant=True)


class Record:
    """The base of every landscape and result. A subclass supplies `_table`."""

    def __init_subclass__(cls, **options: Any) -> None:
        """Give each subclass its own `__repr__`, or @dataclass would write one over ours."""
        super().__init_subclass__(**options)
        cls.__repr__ = cls.__repr__  # type: ignore[method-assign]

    def _table(self) -> Table:
        raise NotImplementedError

    def __repr__(self) -> str:
        return self._table().text()

    def __str__(self) -> str:
        """The table, with escapes for what the output cannot encode, as μ in a pipe on Windows."""
        encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
        return repr(self).encode(encoding, "backslashreplace").decode(encoding)

    def _repr_html_(self) -> str:
        return self._table().html()

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Lock the arrays of a copy, which pickle and deepcopy hand over writable."""
        vars(self).update(state)
        for value in state.values():
            for part in value if isinstance(value, tuple) else [value]:
                if isinstance(part, np.ndarray):
                    part.flags.writeable = False
