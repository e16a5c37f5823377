"""The μ axis, and the values of μ at which the slider can stop.

The stops that are chosen here are short decimals, so the μ shown is the μ solved.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..maths.base.validation import Floats

_WIDE = 25  # the ratio of the last transition to the first from which the axis is stretched


def round_step(least: float) -> float:
    """The smallest of 1, 2, 5, 10, 20, ... (times any power of ten) that is `least` or more."""
    power = math.floor(math.log10(least))
    steps = (float(f"{digit}e{power}") for digit in (1, 2, 5, 10))
    return next(step for step in steps if step >= least * (1 - 1e-9))


def significant(values: ArrayLike, digits: int) -> Floats:
    return np.array([float(f"{value:.{digits}g}") for value in np.ravel(values)])


def round_values(low: float, high: float, most: int) -> Floats:
    """Evenly spaced round numbers from `low` to `high`, with at most `most` gaps."""
    step = round_step((high - low) / most)
    counts = np.arange(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    return significant(counts * step, 14)


@dataclass(frozen=True)
class Axis:
    """μ from 0 to `top`. Given a `knee`, it is linear below that and logarithmic above."""

    top: float
    knee: float | None

    def place(self, mu: ArrayLike) -> Floats:
        """From 0 at the left to 1 at the right."""
        rates = np.asarray(mu, dtype=float)
        if self.knee is None:
            return rates / self.top
        return np.arcsinh(rates / self.knee) / math.asinh(self.top / self.knee)

    def grid(self, most: int) -> Floats:
        if self.knee is None:
            return round_values(0, self.top, most)
        even = self.knee * np.sinh(np.linspace(0, math.asinh(self.top / self.knee), most * 3 // 4))
        rounded = np.unique(significant(even, 2))
        return rounded[rounded <= self.top]

    def ticks(self) -> Floats:
        if self.knee is None:
            return round_values(0, self.top, 6)
        low, high = math.ceil(math.log10(1.5 * self.knee)), math.floor(math.log10(self.top))
        return np.array([0, *(10.0**n for n in range(low, high + 1, 1 + (high - low) // 5))])


def axis_for(transitions: Floats, least: float, mu_max: float | None) -> Axis:
    """An axis that reaches `least` and, unless `mu_max` is given, passes every transition."""
    if mu_max is None:
        past = 1.2 * transitions[-1] if len(transitions) else 4.0
        step = round_step(past / 20)
        mu_max = max(least, float(f"{math.ceil(past / step) * step:.3g}"))
    seen = transitions[transitions < mu_max]
    wide = len(seen) and max(seen[-1], mu_max / 2) > _WIDE * seen[0]
    return Axis(mu_max, float(seen[0]) / 2 if wide else None)


def either_side(transitions: Floats, index: int) -> tuple[float, float]:
    """Short decimals just below and above one transition, and well short of its neighbours."""
    mu = float(transitions[index])
    before = transitions[index - 1] if index else 0
    room = np.diff([before, *transitions[index : index + 2]]).min()
    power = min(math.floor(math.log10(mu)) - 3, math.floor(math.log10(room / 3)))
    units = mu / 10.0**power
    below = float(f"{math.floor(units - 0.05)}e{power}")
    above = float(f"{math.ceil(units + 0.05)}e{power}")
    return min(below, math.nextafter(mu, 0)), max(above, math.nextafter(mu, math.inf))


def sides(transitions: Floats, marked: Floats, top: float) -> Floats:
    """The stops on either side of each of the `marked` transitions that comes before `top`."""
    places = [int(np.abs(transitions - mu).argmin()) for mu in marked[marked < top]]
    return np.sort(np.minimum(np.ravel([either_side(transitions, n) for n in places]), top))


def neighbours(stops: Floats, events: Floats) -> tuple[list[int], list[int]]:
    """The places of the last stop before each event, and of the first after it, where they exist.

    A stop that differs from the event only by rounding is on neither side.
    """
    before = np.searchsorted(stops, events * (1 - 1e-12), side="left") - 1
    after = np.searchsorted(stops, events * (1 + 1e-12), side="right")
    return before[before >= 0].tolist(), after[after < len(stops)].tolist()


def merged(arrays: Iterable[Floats]) -> Floats:
    """All their values in order. Of those that differ only by rounding, one is kept."""
    values = np.unique(np.concatenate([[], *arrays]))
    return values[np.diff(values, prepend=-1) > 1e-12 * values]


def without(values: Floats, others: Floats) -> Floats:
    """Those of `values` that differ from all of the sorted `others` by more than rounding."""
    low = np.searchsorted(others, values * (1 - 1e-12), side="left")
    return values[low == np.searchsorted(others, values * (1 + 1e-12), side="right")]


def labels(stops: Floats, transitions: Floats) -> list[str]:
    """Each μ in full if it is short; otherwise with the digits that tell it from its neighbours."""
    marks = np.union1d(stops, transitions)
    gaps = np.diff(marks, prepend=-np.inf, append=np.inf)
    texts = []
    for mu, place in zip(stops.tolist(), np.searchsorted(marks, stops), strict=True):
        near = [gap for gap in gaps[place : place + 2] if gap > 1e-14 * mu]
        allowed = min([mu, *near]) / 1000
        digits = next(n for n in range(6, 18) if abs(float(f"{mu:.{n}g}") - mu) <= allowed)
        short = float(f"{mu:.{digits}g}")
        plain = np.format_float_positional(short, min_digits=2 if mu < 100 else 0).rstrip(".")
        texts.append(plain if mu == 0 or 1e-5 <= mu < 1e9 else repr(short))
    return texts
