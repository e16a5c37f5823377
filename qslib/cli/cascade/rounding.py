"""Numbers with no more digits than their errors support."""

import math
from collections.abc import Sequence

MOST_DIGITS = 6
_FEWEST_DIGITS = 2  # with one, neighbouring values would seem to tie, or to change places


def supported_digits(value: float, error: float) -> int:
    """Down to the first digit of the error, or its second if the first is 1 or 2."""
    if not error > 0 or not 0 < value < math.inf:
        return MOST_DIGITS
    if error >= value:
        return _FEWEST_DIGITS
    digits = math.floor(math.log10(value)) - math.floor(math.log10(error / 3)) + 1
    return min(MOST_DIGITS, max(_FEWEST_DIGITS, digits))


def rounded(value: float, error: float, never: str = "never") -> str:
    """Zeros at the end are kept where they are known. Infinity is a μ that never comes."""
    if math.isinf(value):
        return never
    digits = supported_digits(value, error)
    near = float(f"{value:.{digits}g}")
    if not error > 0 or not 1e-4 <= near < 10**MOST_DIGITS:
        return f"{value:.{digits}g}"
    return f"{near:.{max(0, digits - 1 - math.floor(math.log10(near)))}f}"


def error_in(points: Sequence[float]) -> float:
    """The error that goes with a 95% range, which spans four of them if they are normal."""
    low, _, high = map(float, points)
    return 0 if low == high else (high - low) / 4


def range_text(points: Sequence[float], never: str = "never") -> str:
    """The ends of a 95% range, given its 2.5%, 50% and 97.5% points."""
    low, high = (rounded(float(end), error_in(points), never) for end in (points[0], points[-1]))
    return low if low == high else f"{low} to {high}"


def percent(share: float) -> str:
    """Only none is 0%, and only all is 100%."""
    if 0 < share < 0.01 or 0.99 < share < 1:
        return "under 1%" if share < 0.5 else "over 99%"
    return f"{share:.0%}"
