"""What landscapes and results have in common: they show as tables, and stay read-only."""

import sys
from typing import Any

import numpy as np

from .tables import Table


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
