"""exp(At) x for a matrix A with no negative entry, by sums of positive terms.

Nothing is subtracted, so each entry keeps its own digits, however small it is beside the rest.
An integrator with an absolute tolerance cannot do that. A's columns add up to 1 at most, which
sets the unit of time. There are two routes::

    by_series      Σ (At)^k x / k!, a span of time at once. It needs just the product Ax, and
                   its cost grows with t.
    by_squaring    exp(2At) = exp(At)². It needs A written out, and its cost grows with ln t.

A *state* is x scaled to a total of 1, and its *growth* is the logarithm of the factor that the
scaling took out. A state is *at rest* once it changes by no more than rounding would explain.
"""

import math
import sys
from collections.abc import Callable, Iterator
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from ..base.tolerances import NEAR_UNDERFLOW
from ..base.validation import Floats, Progress, with_progress

Product = Callable[[Floats], Floats]

SMALLEST_TRUSTED_SHARE = 1e10 * NEAR_UNDERFLOW  # clear of the floats that have fewer digits
_LAST_TERM = 1e-17  # of the sum, in each entry: too little to change it
_ROUNDING_RATE = 4e-15  # how fast rounding can seem to change a share: some 20 errors of 2.2e-16
_NO_FLOAT = -1100  # a power of two that is below every float

# These are choices.
_TERMS_AT_ONCE = 8  # added up by one matrix product, between tests of whether the series is done
_NUMBERS_AT_ONCE = 2**23  # in those terms: 67 MB
_FIRST_STEP = 2**-6  # of the squarings; the series for so short a time has about eight terms
_PLAIN_CLIMB = 1e-3  # of a share, in one interval
_LARGEST_EXCESS = 1e100  # its square is still a float


class Course(NamedTuple):
    """The state at each time, in rows, and the growth up to the last time."""

    states: Floats
    growth: float


def by_series(
    product: Product,
    start: Floats,
    times: Floats,
    span: float,
    progress: Progress | None = None,
    most_spans: int = sys.maxsize,
) -> Course | None:
    """None, if it neither reaches the last time nor comes to rest within `most_spans`."""
    states, state, growth, done = np.empty((len(times), len(start))), start, 0.0, 0
    spans = min(max(1, math.ceil(times[-1] / span)), most_spans)
    for number in with_progress(range(spans), progress):
        now = number * span
        length = min(span, times[-1] - now)
        inside = int(np.searchsorted(times, now + span, side="right"))
        found = _series(product, state, length, (times[done:inside] - now) / length)
        totals = found.sum(axis=1)
        found /= totals[:, None]
        states[done:inside], done = found[:-1], inside
        before, state, growth = state, found[-1], growth + math.log(totals[-1])
        if done == len(times):
            return Course(states, growth)
        if _is_at_rest(before, state, length):
            states[done:] = state
            return Course(states, growth + product(state).sum() * (times[-1] - now - length))
    return None


def _series(product: Product, start: Floats, length: float, parts: Floats) -> Floats:
    """exp(At) start, with a row for each of these parts of `length`, and a last for the whole."""

    def terms() -> Iterator[Floats]:
        term = start
        for k in count(1):
            term = product(term)
            term *= length / k
            yield term

    parts = np.append(parts, 1)
    sums, coming = np.tile(start, (len(parts), 1)), terms()
    at_once = min(_TERMS_AT_ONCE, max(1, _NUMBERS_AT_ONCE // len(start)))
    powers = np.arange(1, at_once + 1)
    while True:
        block = np.array(list(islice(coming, at_once)))
        sums += parts[:, None] ** powers @ block
        if _adds_nothing(block[-1], sums[-1]):
            return sums
        powers += at_once


def _adds_nothing(term: Floats, total: Floats) -> bool:
    return bool((term <= _LAST_TERM * total + NEAR_UNDERFLOW).all())


def _is_at_rest(before: Floats, after: Floats, interval: float) -> bool:
    allowed = _ROUNDING_RATE * interval * np.maximum(before, after) + SMALLEST_TRUSTED_SHARE
    # After so long that rounding could explain anything, a share that climbs still counts.
    climbs = after > before * (1 + _PLAIN_CLIMB) + SMALLEST_TRUSTED_SHARE
    return bool(((np.abs(after - before) <= allowed) & ~climbs).all())


class _Step(NamedTuple):
    """exp(At) for one t. Column j is `columns[:, j]` times two to the power `powers[j]`.

    One unknown's descendants can outnumber another's by far more than a float can hold. Powers
    of two are exact, so that two tied unknowns stay tied.
    """

    columns: Floats
    powers: Floats
    age: int  # t, in units of the first t at which something had doubled; 0 before then

    def times(self, others: Floats) -> tuple[Floats, Floats]:
        """Its product with these columns, in the same form."""
        digits, powers = np.frexp(others)
        weights = np.where(others > 0, powers + self.powers[:, None], -np.inf)
        largest = weights.max(axis=0)
        lowered = np.maximum(weights - largest, _NO_FLOAT).astype(powers.dtype)
        product = self.columns @ np.ldexp(digits, lowered)
        sizes = np.frexp(product.max(axis=0))[1]
        return np.ldexp(product, -sizes), largest + sizes


def by_squaring(
    matrix: Floats, start: Floats, times: Floats, progress: Progress | None = None
) -> Course:
    """Write each time in binary, in units of the first step, and take a step for each 1."""
    counts = np.floor(times / _FIRST_STEP)
    columns = _series(matrix.dot, start, _FIRST_STEP, times / _FIRST_STEP - counts)[:-1].T
    powers, before = np.zeros(len(times)), start
    doublings = range(math.frexp(counts[-1])[1])
    for n, step in zip(with_progress(doublings, progress), _steps(matrix), strict=False):
        # The last column follows the start through this step alone, to watch for rest.
        odd, length = counts % 2 == 1, _FIRST_STEP * 2.0**n
        moved, gained = step.times(np.column_stack([columns[:, odd], start]))
        columns[:, odd], powers[odd] = moved[:, :-1], powers[odd] + gained[:-1]
        counts, total = counts // 2, moved[:, -1].sum()
        state = moved[:, -1] / total
        if step.age and _is_at_rest(before, state, step.age):
            columns[:, counts > 0] = state[:, None]
            so_far = gained[-1] * math.log(2) + math.log(total)
            growth = so_far + (matrix @ state).sum() * (times[-1] - length)
            break
        if step.age * _ROUNDING_RATE > 1:
            raise ValueError(
                "The population is still changing after 10^14 generations, by when rounding in "
                "its rates would decide the outcome. Ask for earlier times, or use "
                "qslib.equilibrium or qslib.finite_equilibrium for where it ends."
            )
        before = state
    else:
        growth = powers[-1] * math.log(2) + math.log(columns[:, -1].sum())
    return Course((columns / columns.sum(axis=0)).T.copy(), growth)


def _steps(matrix: Floats) -> Iterator[_Step]:
    """exp(At) for the first step, and then for twice as long each time."""
    # 1. Leave out the 1 of the series, which would round away the digits of a small rate.
    excess = term = matrix * _FIRST_STEP
    for k in count(2):
        term = matrix @ term * (_FIRST_STEP / k)
        excess = excess + term
        if _adds_nothing(term, excess):
            break

    # 2. Square it as (1 + F)² = 1 + (2F + F²), until some unknown has doubled.
    one, no_powers = np.eye(len(matrix)), np.zeros(len(matrix))
    while excess.diagonal().max() < 1 and excess.max() < _LARGEST_EXCESS:
        yield _Step(one + excess, no_powers, 0)
        excess = 2 * excess + excess @ excess

    # 3. From then on, keep the size of each column apart.
    step = _Step(one + excess, no_powers, 1)
    while True:
        yield step
        columns, gained = step.times(step.columns)
        step = _Step(columns, step.powers + gained, 2 * step.age)
