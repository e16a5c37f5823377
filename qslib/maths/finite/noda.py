"""Noda's iteration, which finds the leading eigenvector of the finite model's B at one μ.

For any positive z, the leading eigenvalue is at most the *bound* max (Bz)/z. Noda's
iteration takes a *shift* σ just above the bound, and solves (σ − B) z′ = z, over and over.
The bound only falls, z stays positive, and so the iteration cannot settle on a lesser
eigenvector, however close.

If the top two eigenvalues agree to rounding error, any mixture of their eigenvectors passes
for the answer. The fractions are then *undecided*, though the mean fitness is not.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..base.validation import Floats
from ..core.bits import per_node_totals
from .gmres import LinearMap
from .noda_step import ClassGrid

# These are choices, apart from the rounding error.
MAX_SHIFTS = 400
ACCURACY = 1e-9  # promised for each fraction
_STANDING_STILL = ACCURACY / 30  # the most that a fraction may move in the last step
_SHIFT_MARGIN = 1e-12  # how far σ is above the bound, relatively; keeps σ − B clear of singular
_BOUND_TOLERANCE = 10 * _SHIFT_MARGIN  # how far the bound may end above the mean fitness
_ROUNDING_ERROR = 1e-15  # in an entry of B: a few times the 2.2e-16 of one operation
_SMALLEST_SHARE = 1e-250  # z is kept above this part of its largest entry, to divide by it
_SMALLEST_TRUSTED_SHARE = 1e50 * _SMALLEST_SHARE  # far enough above that floor not to feel it
_WARM_UP_GENERATIONS = 50  # of plain breeding, which tighten the first bound cheaply
_SOURCE_GROWTH = 0.1  # of the best node's; well above the 0.02 by which GMRES may be out
_MAX_MISSES = 8  # nodes that prove not to be sources, before the search for them ends


class Solution(NamedTuple):
    """What the iteration found at one μ, and how much of it can be trusted."""

    estimate: Floats  # of the fraction in each node
    decided: bool = True  # whether the estimate is right to ACCURACY
    mean_is_known: bool = True  # whether the estimate at least has the right mean fitness
    tied_sources: tuple[int, ...] = ()  # the nodes between which rounding would choose

    @property
    def fractions(self) -> Floats:
        """The fraction in each node, or NaN for all if they are undecided."""
        return self.estimate if self.decided else np.full_like(self.estimate, np.nan)

    def mean(self, fitness: Floats) -> float:
        """The mean fitness, or NaN if it is not known."""
        return float(self.estimate @ fitness) if self.mean_is_known else math.nan


def noda_iteration(
    classes: ClassGrid, matrices: list[Floats], report_step: Callable[[], None]
) -> Solution:
    """The leading eigenvector of B, by node. A long solve calls `report_step` as it goes."""
    solver = classes.solver_for(matrices, report_step)

    # 1. Start with equal shares in all nodes, and breed for a while.
    z = 1 / np.bincount(classes.nodes.ravel())[classes.orbit_node]
    for _ in range(_WARM_UP_GENERATIONS):
        z = solver.apply(z)
        z = np.maximum(z / z.max(), _SMALLEST_SHARE)

    # 2. Shift and solve, until the bound meets the mean fitness and the fractions stand still.
    fractions, offspring = classes.fractions(z), solver.apply(z)
    for _ in range(MAX_SHIFTS):
        bound = _eigenvalue_bound(offspring, z)
        shift = bound * (1 + _SHIFT_MARGIN)
        solve = solver.inverse(shift, z)
        for _ in range(solver.solves_per_shift):
            z = np.maximum(shift * solve(z), z)  # σz′ = z + Bz′, so an exact σz′ is at least z
            z = np.maximum(z / z.max(), _SMALLEST_SHARE)
        offspring, previous, fractions = solver.apply(z), fractions, classes.fractions(z)
        mean = float(classes.orbit_sizes @ offspring / (classes.orbit_sizes @ z))
        highest = max(bound, _eigenvalue_bound(offspring, z))
        bound_met = highest <= mean * (1 + _BOUND_TOLERANCE)
        standing_still = bool(np.abs(fractions - previous).max() < _STANDING_STILL)
        if bound_met and standing_still:
            break
    if not bound_met:
        return Solution(fractions, decided=False, mean_is_known=False)

    # 3. Test whether rounding could have moved a fraction. Solving with an uneven right side
    #    mimics an error of _SHIFT_MARGIN in each node's fitness.
    uneven = 1 + np.random.default_rng(0).random(len(fractions))
    moved = classes.fractions(solve(z * uneven[classes.orbit_node]))
    from_rounding = np.abs(moved - fractions).max() * _ROUNDING_ERROR / _SHIFT_MARGIN
    if standing_still and from_rounding < ACCURACY:
        return Solution(fractions)

    # 4. Blame a tie only if rounding is enough to explain the failure.
    tied = _tied_sources(classes, matrices, solve, z) if from_rounding >= _STANDING_STILL else ()
    return Solution(fractions, decided=False, tied_sources=tied)


def _eigenvalue_bound(offspring: Floats, z: Floats) -> float:
    """max (Bz)/z, given Bz and z, over the classes that are clear of underflow."""
    return float((offspring / z)[z > _SMALLEST_TRUSTED_SHARE].max())


def _tied_sources(
    classes: ClassGrid, matrices: list[Floats], solve: LinearMap, z: Floats
) -> tuple[int, ...]:
    """The nodes that keep up their own numbers, where `solve` inverts the last σ − B.

    Solving adds up all later generations. So with one node's members alone on the right side,
    that node *grows* by about 1/_SHIFT_MARGIN if it is a source, and far less if it lives on
    mutants. κ_eff only suggests where to look, since it leaves out back mutation.
    """
    # 1. Sort the nodes by κ_eff: the fitness, times the chance that each working gene stays so.
    #    Reversing an array of nodes swaps each node with its complement.
    stays = per_node_totals(np.array([matrix[0, 0] for matrix in matrices]), np.multiply)[::-1]
    effective = np.zeros(len(stays))
    effective[classes.nodes] = classes.fitness * stays[classes.nodes]

    # 2. Measure the growth of each in turn, until enough have fallen short.
    growth: dict[int, float] = {}
    for node in np.argsort(-effective, kind="stable").tolist():
        inside = classes.orbits_in(node)
        sizes = classes.orbit_sizes * inside
        growth[node] = float(sizes @ solve(z * inside) / (sizes @ z))
        least = _SOURCE_GROWTH * max(growth.values())
        sources = [each for each in growth if growth[each] >= least]
        if len(growth) - len(sources) >= _MAX_MISSES:
            break
    return tuple(sorted(sources))
