"""A system's states in time, by whichever route of exponential.py is cheaper.

Dilution changes no ratio of two unknowns, so x(t) is exp(Bt) x(0), scaled to a total of 1.
Adding a constant to B's diagonal changes none either. Where the parent dies, adding the largest
fitness leaves a matrix A with no negative entry. Otherwise A is B. The *pace* bounds the sums of
A's columns, and a *scaled* time is a time multiplied by it.
"""

import math
import sys
from functools import reduce

import numpy as np

from ..base.tolerances import NEAR_OVERFLOW, TIE_TOLERANCE
from ..base.validation import Floats, Progress
from ..core.bits import outermost
from .exponential import SMALLEST_TRUSTED_SHARE, Course, by_series, by_squaring
from .systems import System

_HARMLESS_LEAD = math.log(1e-15 / SMALLEST_TRUSTED_SHARE)  # a lost share that gains so is unseen

# These are choices, made for speed.
_MOST_SQUARED = 2048  # unknowns: a matrix then takes 34 MB
_WIDEST_FACTOR = 32  # rows, after small factors are multiplied together
_LONG_SPAN, _SHORT_SPAN = 256, 32  # scaled times. A long one needs fewer terms in all
_LARGE_SYSTEM = 2**17  # unknowns, from which spans are short so that a progress bar moves

# Rough costs, in multiplications of a product of matrices. Only their ratios matter.
_CALL = 40_000  # one call of numpy
_ENTRY = 30  # one pass over one entry of an array
_MOST_UNSEEN_WORK = 4e13  # with no progress bar. A choice: about half an hour
_TRIAL_WORK = 1e10  # a choice: under a second
_SETTLING_FOLDS = 10  # a transient must shrink e-fold more times than this to fall below rounding


def states_at(
    system: System, start: Floats, times: Floats, progress: Progress | None = None
) -> Floats:
    """The state at each of the rising times, in rows."""
    grower = _Grower(system, start)
    with np.errstate(over="ignore"):
        scaled = np.minimum(times * grower.fastest * grower.headroom, NEAR_OVERFLOW)
    if scaled[-1] == 0:
        return np.tile(start, (len(times), 1))
    course = grower.follow(start, scaled, progress)
    if grower.may_lose_a_winner(start, scaled[-1], course.growth, progress):
        raise ValueError(
            f"Some mutants begin below {SMALLEST_TRUSTED_SHARE:g} of the population, which a float "
            f"cannot follow, and yet could take over by time {times[-1]:g}. Ask for earlier "
            "times, give them a share in start, or use qslib.equilibrium or "
            "qslib.finite_equilibrium for where it ends."
        )
    course.states[course.states < SMALLEST_TRUSTED_SHARE] = 0
    course.states[times == 0] = start
    return course.states


class _Grower:
    """A divided by the pace, on the unknowns that a start can reach."""

    def __init__(self, system: System, start: Floats) -> None:
        self.reached = system.reachable(start)
        self.fastest = float(system.fitness[self.reached].max())
        self.headroom = 2 if system.parent_dies else 1  # the pace, in units of that fitness
        fitness = np.where(self.reached, system.fitness, 0) / self.fastest
        # The system gives just the term Mκ. `added` makes up the rest of the diagonal.
        factors = _merged(system.factors)
        self.system = system._replace(factors=factors, fitness=fitness, parent_dies=False)
        # A = 2Mκ + (1 − κ) where the parent dies, and the pace is 2.
        self.added = (1 - fitness) / 2 if system.parent_dies else None

    def product(self, state: Floats) -> Floats:
        daughters = self.system.apply(state)
        return daughters if self.added is None else daughters + self.added * state

    def follow(self, start: Floats, times: Floats, progress: Progress | None) -> Course:
        size = len(start)
        span = _LONG_SPAN if size < _LARGE_SYSTEM else _SHORT_SPAN
        if size > _MOST_SQUARED:
            return self._by_series_alone(start, times, span, progress)
        affordable = self._cost_of_squaring(times) / self._cost_of_a_term()
        if _terms_for(times[-1]) > affordable:
            # It may soon come to rest, and it is worth as much again to find out.
            spans = int(affordable / _terms_for(span))
            course = by_series(self.product, start, times, span, most_spans=spans)
        else:
            course = by_series(self.product, start, times, span, progress)
        return course or self._by_squaring(start, times, progress)

    def _by_series_alone(
        self, start: Floats, times: Floats, span: float, progress: Progress | None
    ) -> Course:
        """With no progress bar, refuse what would take hours, and at once if that is foreseen."""
        most_spans = sys.maxsize
        if progress is None:
            cost_of_a_span = _terms_for(span) * self._cost_of_a_term()
            most_spans = math.ceil(_MOST_UNSEEN_WORK / cost_of_a_span)
            if times[-1] > most_spans * span and self._time_to_settle() > most_spans * span:
                # It may have begun at rest, and a short trial will show that.
                most_spans = math.ceil(_TRIAL_WORK / cost_of_a_span)
        if course := by_series(self.product, start, times, span, progress, most_spans):
            return course
        raise ValueError(
            f"These {len(start):,} unknowns settle slowly, as they do near a transition, so "
            "following them so far may take hours. Use qslib.equilibrium or "
            "qslib.finite_equilibrium for where they end, ask for earlier times, or pass "
            "progress=tqdm.tqdm and wait."
        )

    def _time_to_settle(self) -> float:
        """About the least that it takes, from the gap between the two fastest rates of growth.

        With no back mutation A is triangular, so those rates are on its diagonal. With it, the
        gap is not known, and this gives 0.
        """
        system = self.system
        if system.distances == "rise and fall":
            return 0
        diagonal = reduce(np.multiply.outer, map(np.diagonal, system.factors))
        rates = diagonal.ravel() * system.fitness
        if self.added is not None:
            rates += self.added
        by_node = np.zeros(len(system.landscape.fitness))
        np.maximum.at(by_node, system.nodes.ravel()[self.reached], rates[self.reached])
        gaps = by_node.max() - by_node
        is_tied = gaps <= TIE_TOLERANCE
        breeding = np.flatnonzero(is_tied & (system.landscape.fitness > 0))
        one_feeds_another = len(outermost(breeding, len(system.landscape.genes))) < len(breeding)
        if one_feeds_another and system.distances == "rise":  # the first then fades as 1/t
            return math.inf
        return _SETTLING_FOLDS / float(gaps.min(initial=1, where=~is_tied))

    def _cost_of_a_term(self) -> float:
        passes = 3 + len(self.system.factors)
        entries = sum(factor.size for factor in self.system.factors)
        return passes * (_CALL + _ENTRY * len(self.reached)) + _ENTRY * entries / 4

    def _cost_of_squaring(self, times: Floats) -> float:
        size, squarings = int(self.reached.sum()), 16 + math.log2(1 + times[-1])
        return squarings * (size**3 + 20 * _CALL + 10 * _ENTRY * size * (size + len(times)))

    def _by_squaring(self, start: Floats, times: Floats, progress: Progress | None) -> Course:
        matrix = self.system.matrix()
        if self.added is not None:
            matrix += np.diag(self.added)
        reached = self.reached
        part = by_squaring(matrix[np.ix_(reached, reached)], start[reached], times, progress)
        states = np.zeros((len(times), len(start)))
        states[:, reached] = part.states
        return Course(states, part.growth)

    def may_lose_a_winner(
        self, start: Floats, time: float, growth: float, progress: Progress | None
    ) -> bool:
        """Whether unknowns that begin too rare for a float could outgrow the rest by enough."""
        unseen = self.reached & (start + self.product(start) < SMALLEST_TRUSTED_SHARE)
        if not unseen.any():
            return False
        enough = growth + _HARMLESS_LEAD + TIE_TOLERANCE * time
        fastest = self.system.fitness[unseen].max()
        if (fastest if self.added is None else (1 + fastest) / 2) * time < enough:
            return False
        return self.follow(unseen / unseen.sum(), np.array([time]), progress).growth > enough


def _terms_for(time: float) -> float:
    """Roughly. The terms peak at k = t, and fade within some √t more in each span."""
    return 16 + time + 9 * max(math.sqrt(time), time / math.sqrt(_LONG_SPAN))


def _merged(factors: list[Floats]) -> list[Floats]:
    """The same Kronecker product in fewer factors, which numpy applies faster."""
    merged = factors[:1]
    for factor in factors[1:]:
        if len(merged[-1]) * len(factor) <= _WIDEST_FACTOR:
            merged[-1] = np.kron(merged[-1], factor).astype(float)
        else:
            merged.append(factor)
    return merged
