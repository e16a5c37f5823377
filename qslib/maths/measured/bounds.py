"""Confidence bounds on the μ at which a gene is lost, which allow for near ties.

The best of many noisy values is too high, and redrawing them makes it higher still. So where
strains or genes nearly tie, a range that is read off the draws can miss the truth every time.
These bounds compare two strains at a time, and use no draws.

A bound's *tail* is the chance that the truth lies beyond it. Where any one of K *rivals* could
put a bound wrong by its luck, each is compared with a tail K times smaller. This is
Bonferroni's correction.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..base.tolerances import TIE_TOLERANCE
from ..base.validation import Floats, Ints
from ..core.cascade import upper_envelope
from ..core.genome import IndependentGenes
from ..core.landscape import Errors
from ..core.model_base import StrainCurves
from .standard_errors import standard_errors_to, strayed, wild_type_errors

TAIL = 0.025  # beyond each end of a 95% range
_WIDEST_RIVAL_TAIL = 0.1  # a choice: values within 2.6 errors of the best are then its rivals
_STRAINS_AT_ONCE = 10_000  # a choice: all 2^24 at once would take gigabytes
_LEAST_FLOAT = math.ulp(0)  # stands in for a fitness of 0, which has no logarithm

Mask = NDArray[np.bool_]


class LogFitness(NamedTuple):
    """ln κ as it was measured, and the distances from there to its lower and upper bounds."""

    centre: Floats
    down: Floats  # infinite if the strain could be lethal
    up: Floats


def _log_fitness(fitness: Any, errors: Errors, tail: float) -> LogFitness:
    reach = standard_errors_to(tail, errors.freedom)
    low, centre, high = (strayed(fitness, errors, distance) for distance in (-reach, 0, reach))
    centre, high = np.log(np.maximum([centre, high], _LEAST_FLOAT))
    with np.errstate(divide="ignore"):
        return LogFitness(centre, centre - np.log(low), high - centre)


def _rival_tail(count: int) -> float:
    """Rivals are those whose bounds overlap. With this tail, about one in all lies outside."""
    return min(_WIDEST_RIVAL_TAIL, 1 / count)


class GenomeBounds:
    """Bounds for independent genes. Each is lost at (ln κ of the wild type − ln w) / α."""

    def __init__(self, genome: IndependentGenes, errors: Errors) -> None:
        self.fitness, self.alpha, self.errors = genome.fitness, genome.alpha, errors
        self.lethal = (genome.fitness == 0) & (errors.se == 0)

    def first_lost(self, tail: float) -> tuple[Floats, Floats]:
        """The lower and the upper bound of each gene's threshold."""
        wild, deletion = self._logs(tail)
        cost = wild.centre - deletion.centre
        least = np.where(self.lethal, np.inf, cost - np.hypot(wild.down, deletion.up))
        most = cost + np.hypot(wild.up, deletion.down)
        low, high = (np.where(end > TIE_TOLERANCE, end / self.alpha, 0) for end in (least, most))
        return low, high

    def catastrophe(self) -> tuple[float, float]:
        """The largest threshold. Any rival can make it seem too high, but none too low."""
        low, high = self.first_lost(_rival_tail(len(self.fitness)))
        rivals = np.count_nonzero(high >= low.max())
        return self.first_lost(TAIL / rivals)[0].max(), self.first_lost(TAIL)[1].max()

    def before(self, earlier: Any, later: Any, comparisons: int) -> Mask:
        """Whether each of the `earlier` genes is surely lost before its partner in `later`."""
        wild, deletion = self._logs(TAIL / comparisons)
        cost = wild.centre - deletion.centre
        early_scale, late_scale = 1 / self.alpha[earlier], 1 / self.alpha[later]
        gap = cost[later] * late_scale - cost[earlier] * early_scale
        margin = np.hypot(deletion.down[earlier] * early_scale, deletion.up[later] * late_scale)
        # The wild type's error moves both thresholds, and cancels if the lengths are equal.
        unequal = late_scale - early_scale
        shared = np.select([unequal > 0, unequal < 0], [wild.down, wild.up]) * unequal
        later_has_cost = cost[later] > np.hypot(wild.down, deletion.up[later])
        return later_has_cost & (gap > np.hypot(margin, shared))

    def _logs(self, tail: float) -> tuple[LogFitness, LogFitness]:
        wild_type = _log_fitness(1.0, wild_type_errors(self.errors), tail)
        return wild_type, _log_fitness(self.fitness, self.errors, tail)


class NetworkBounds:
    """Bounds for a network, whole or partial.

    A gene is first lost where one of the strains that lack it, the *challengers*, first gets
    above all those that keep it, the *holders*. At the catastrophe the one challenger is the
    full knockout.
    """

    def __init__(self, curves: StrainCurves, errors: Errors, gene_count: int) -> None:
        # Only the strains that could ever be on top are kept.
        start, _ = _when_on_top(curves, errors, TAIL / len(curves.fitness))
        kept = np.flatnonzero(np.isfinite(start))
        self.fitness, self.errors = curves.fitness[kept], errors._of(kept)
        self.target_size = curves.target_size[kept]
        self.least = strayed(
            self.fitness, self.errors, -standard_errors_to(TAIL, self.errors.freedom)
        )
        self.lacking = _gene_masks(curves.nodes(kept), gene_count)
        kept_curves = StrainCurves(self.fitness, self.target_size)
        self.start, self.end = _when_on_top(kept_curves, self.errors, _rival_tail(len(kept)))

    def first_lost(self, tail: float) -> tuple[Floats, Floats]:
        """The lower and the upper bound of the μ at which each gene is first lost."""
        low, high = np.transpose(
            [self._takeover(challengers, tail) for challengers in self.lacking]
        )
        return low, high

    def catastrophe(self) -> tuple[float, float]:
        """Where the full knockout takes over."""
        return self._takeover(np.logical_and.reduce(self.lacking), TAIL)

    def _takeover(self, is_challenger: Mask, tail: float) -> tuple[float, float]:
        """The first μ at which a challenger may be on top, and the first at which one surely is."""
        if not is_challenger.any():
            return math.inf, math.inf
        if is_challenger.all():
            return 0, 0
        rivals = self._rivals(is_challenger)
        challengers, holders = np.flatnonzero(is_challenger), np.flatnonzero(~is_challenger)

        # The lower bound is too high if any holder was lucky.
        shared_tail = tail / max(1, rivals[holders].sum())
        low = self._first_ahead(challengers, self._strongest(holders), shared_tail, surely=False)

        # The upper bound is too low if any challenger was lucky.
        shared_tail = tail / max(1, rivals[challengers].sum())
        high = self._first_ahead(self._strongest(challengers), holders, shared_tail, surely=True)
        return low, high

    def _rivals(self, is_challenger: Mask) -> Mask:
        """The strains that may be on top while it is in doubt whether a challenger is."""
        contends = np.isfinite(self.start)
        opens = self.start.min(where=contends & is_challenger, initial=np.inf)
        closes = self.end.max(where=contends & ~is_challenger, initial=0)
        return contends & (self.start <= closes) & (self.end >= min(opens, closes))

    def _strongest(self, strains: Ints) -> Ints:
        """The few whose lower bounds are on top. Ignoring the rest can only widen a range."""
        return strains[_on_envelope(self.least[strains], self.target_size[strains])]

    def _first_ahead(self, challengers: Ints, holders: Ints, tail: float, surely: bool) -> float:
        """The first μ at which one of the challengers is surely, or possibly, above each holder."""
        challenger, holder = (
            _log_fitness(self.fitness[side], self.errors._of(side), tail)
            for side in (challengers, holders)
        )
        # Each array has a row for each challenger, and a column for each holder.
        lead = challenger.centre[:, None] - holder.centre
        if surely:
            lead -= np.hypot(challenger.down[:, None], holder.up)
        else:
            lead += np.hypot(challenger.up[:, None], holder.down)
        gain = self.target_size[holders] - self.target_size[challengers, None]
        start, _ = _when_ahead(lead, gain)
        return float(start.min())


def _gene_masks(nodes: NDArray[Any], gene_count: int) -> Mask:
    """A row for each gene, marking the nodes that lack it. An index may have thousands of bits."""
    size = math.ceil(gene_count / 8)
    packed = b"".join(index.to_bytes(size, "little") for index in nodes.tolist())
    by_node = np.frombuffer(packed, np.uint8).reshape(len(nodes), size)
    return np.unpackbits(by_node.T.copy(), axis=0, count=gene_count, bitorder="little").view(bool)


def _when_on_top(curves: StrainCurves, errors: Errors, tail: float) -> tuple[Floats, Floats]:
    """The range of μ in which each strain's upper bound tops the lower bounds of all."""
    reach, target = standard_errors_to(tail, errors.freedom), curves.target_size
    least, most = strayed(curves.fitness, errors, -reach), strayed(curves.fitness, errors, reach)
    best = _on_envelope(least, target)
    with np.errstate(divide="ignore"):
        log_most, log_best = np.log(most), np.log(np.maximum(least[best], _LEAST_FLOAT))
    start, end = np.empty((2, len(target)))
    for first in range(0, len(target), _STRAINS_AT_ONCE):
        rows = slice(first, first + _STRAINS_AT_ONCE)
        lead, gain = log_most[rows, None] - log_best, target[best] - target[rows, None]
        start[rows], end[rows] = _when_ahead(lead, gain)
    return start, end


def _on_envelope(fitness: Floats, target_size: Floats) -> list[int]:
    """A strain from each phase of these curves. If there is no contest, just the fittest."""
    if not (fitness.any() and target_size.any()):
        return [int(fitness.argmax())]
    _, groups = upper_envelope(StrainCurves(fitness, target_size), None)
    return [group[0] for group in groups]


def _when_ahead(lead: Floats, gain: Floats) -> tuple[Floats, Floats]:
    """For each row, the first and the last μ at which lead + gain × μ ≥ 0 in every column.

    The first is infinite if there is no such μ.
    """
    lead = np.where(abs(lead) < TIE_TOLERANCE, 0, lead)
    rising, falling = gain > TIE_TOLERANCE, gain < -TIE_TOLERANCE
    crossing = -lead / np.where(rising | falling, gain, 1)
    start = crossing.max(axis=1, where=rising, initial=0)
    end = crossing.min(axis=1, where=falling, initial=np.inf)
    stays_behind = (~rising & (lead < 0)).any(axis=1)
    return np.where(stays_behind | (start > end * (1 + TIE_TOLERANCE)), np.inf, start), end
