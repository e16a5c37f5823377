"""How chapters check their claims, and say what they assume of their inputs."""

import re
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from html import escape
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

_KEY = "qslib_check"


class CheckFailed(AssertionError):
    """Two routes to one value disagreed. `check` raises it, and it is an `AssertionError`."""


@dataclass(frozen=True)
class Check:
    item: str
    what: str
    found: str
    expected: str
    error: float | None  # None where it is not a finite number
    tolerance: float
    relative: bool
    passed: bool

    @property
    def anchor(self) -> str:
        name = re.sub(r"[^a-z0-9]+", "-", self.item.lower()).strip("-")
        return f"check-{name}-{zlib.crc32(self.what.encode()):08x}"

    def closeness(self) -> str:
        error = "not finite" if self.error is None else f"{self.error:.2g}"
        kind = "relative difference" if self.relative else "difference"
        return f"{self.found} against {self.expected}: {kind} {error}, allowed {self.tolerance:.2g}"

    def __str__(self) -> str:
        return f"{'✓' if self.passed else '✗ FAILED'} {self.item}: {self.what}. {self.closeness()}"

    def html(self) -> str:
        mark, state = ("✓", "passed") if self.passed else ("✗ FAILED", "failed")
        return (
            f'<div class="qslib-check {state} tex2jax_ignore mathjax_ignore" id="{self.anchor}" '
            f'data-item="{escape(self.item)}">'
            f"<strong>{mark} {escape(self.item)}.</strong> {escape(self.what)}.<br>"
            f"<small>{escape(self.closeness().replace('-', '−'))}</small></div>"
        )


def check(
    item: str,
    what: str,
    found: ArrayLike,
    expected: ArrayLike,
    tolerance: float = 1e-12,
    *,
    relative: bool = False,
) -> None:
    """Compare two routes to a value, show and record how close they are, and fail if apart.

    The check passes if each entry obeys::

        |found − expected| ≤ tolerance                 by default
        |found − expected| ≤ tolerance × |expected|    if relative

    It returns nothing. It shows one line, which a notebook keeps for the book's ledger.

    Args:
        item: What is being checked: "Eq. 13", "Fig. 4", or the short name of a claim.
        what: The two routes, in a few words.
        found: A number or an array, by one route.
        expected: The same by the other, in the same shape, or one number for all.
        tolerance: The largest difference allowed. Equal infinities agree; NaN never does.
        relative: Divide each difference by the expected value.

    Raises:
        CheckFailed: If the two are further apart than that.
        ValueError: If `found` is empty, the shapes differ, or the tolerance is negative or
            not finite.

    Examples:
        >>> qslib.check("Halves", "A sum against its limit", sum(0.5**k for k in range(9)), 2, 0.01)
        ✓ Halves: A sum against its limit. 1.99609375 against 2: difference 0.0039, allowed 0.01
    """
    ours, theirs = np.asarray(found, dtype=float), np.asarray(expected, dtype=float)
    if ours.size == 0 or (theirs.ndim and ours.shape != theirs.shape):
        raise ValueError(
            f"{item}: the shapes are {ours.shape} and {theirs.shape}. Compare like with like."
        )
    if not 0 <= tolerance < np.inf:
        raise ValueError(f"{item}: the tolerance is {tolerance}. Give a finite one, 0 or more.")
    ours, theirs = ours.ravel(), np.broadcast_to(theirs, ours.shape).ravel()
    with np.errstate(invalid="ignore", divide="ignore"):
        errors = np.abs(ours - theirs) / (np.abs(theirs) if relative else 1)
    errors[ours == theirs] = 0
    worst = int(np.argmax(errors if errors.any() else np.abs(ours)))
    error = float(errors[worst])
    which = f"Worst of {ours.size:,} values, " if ours.size > 1 else ""
    result = Check(
        item,
        what,
        f"{which}{ours[worst]:.10g}",
        f"{theirs[worst]:.10g}",
        error if np.isfinite(error) else None,
        float(tolerance),
        relative,
        bool(error <= tolerance),
    )
    _show(result)
    if not result.passed:
        raise CheckFailed(str(result))


def assume(holds: object, assumption: str, mend: str) -> None:
    """Stop a chapter, in words, if its inputs are not of the kind that it is written for.

    Args:
        holds: True if all is well. Every entry of an array must be true.
        assumption: What is assumed, as the end of "This chapter assumes that ...".
        mend: A sentence that says which input to change, and how.

    Raises:
        ValueError: If the assumption does not hold.

    Examples:
        >>> qslib.assume(2.0 < 1.39, "no gene is lost at mu", "Choose a mu below 1.39.")
        Traceback (most recent call last):
        ValueError: This chapter assumes that no gene is lost at mu. Choose a mu below 1.39.
    """
    if not np.all(np.asarray(holds)):
        raise ValueError(f"This chapter assumes that {assumption}. {mend}")


def _show(result: Check) -> None:
    from IPython import get_ipython
    from IPython.display import display

    if getattr(get_ipython(), "kernel", None) is None:
        print(result)
    else:
        bundle = {"text/html": result.html(), "text/plain": str(result)}
        display(bundle, metadata={_KEY: asdict(result)}, raw=True)


def recorded(notebook: Mapping[str, Any]) -> Iterator[Check]:
    """The checks that an executed notebook made."""
    for cell in notebook["cells"]:
        for output in cell.get("outputs", ()):
            if record := output.get("metadata", {}).get(_KEY):
                yield Check(**record)
