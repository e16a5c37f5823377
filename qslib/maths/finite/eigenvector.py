"""The equilibrium at finite length: the leading eigenvector of Eq. 8, corrected.

B is the matrix of Eq. C1, with one row for each Hamming class. The *leading* eigenvalue is
its largest, and is the mean fitness. Eq. 8 as printed lacks the parent's fitness inside its
sums. *Corrected*, it has it.

noda.py finds the eigenvector at each μ. A μ is *undecided* if it cannot vouch for the
fractions there, and undecided.py puts the reason into words.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import Literal, TypedDict, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike

from ..base import validation as valid
from ..base.results import ManyMu, OneMu
from ..base.tolerances import TIE_TOLERANCE
from ..base.validation import Floats, Progress
from ..core.bits import node_grid
from ..core.landscape import require_landscape
from ..core.population import Population
from ..distances.hamming import MAX_CLASSES, MAX_DISTANCE
from ..dynamics import mutation
from ..measured.partial import AnyLandscape
from .noda import Solution, noda_iteration
from .noda_step import ClassGrid
from .progress_bar import paced
from .symmetry import orbits, symmetries
from .undecided import explain_undecided

Undecided = Literal["raise", "nan"]

# These are choices.
MAX_FINITE_GENES = 12  # reached only by genes of 1 or 2 bases; longer ones meet MAX_CLASSES first
_EXTRAPOLATION_STEP = 2e-4  # the limit μ → 0 comes from 1, 2 and 3 times this μ
_LEAST_MU_FOR_POOLING = 1e-3  # above those three, so that the same classes serve them
# From any of these sizes on, one μ can take seconds, so a progress bar moves within it.
_SLOW_GENES, _SLOW_CLASSES, _SLOW_CLASSES_IN_ONE_GENE = 7, 50_000, 500

_USE_THE_LIMIT = "Use fewer genes, or qslib.equilibrium for the limit of long genes."


class ConvergenceError(RuntimeError):
    """A finite-length computation could not vouch for all of its answer.

    `finite_equilibrium` and `fixed_point_iteration` raise it. It is a `RuntimeError`.

    Attributes:
        result (Population or None): From `finite_equilibrium`, what it would have returned
            with `undecided="nan"`. From `fixed_point_iteration`, None.
    """

    def __init__(self, *args: object, result: Population | None = None) -> None:
        super().__init__(*args)
        self.result = result


class _Options(TypedDict, total=False):
    """The options of `finite_equilibrium`, written once for all its overloads."""

    alphabet_size: int
    lump: bool
    progress: Progress | None
    undecided: Undecided


@overload
def finite_equilibrium(
    landscape: AnyLandscape, mu: OneMu, **options: Unpack[_Options]
) -> Population[float]: ...
@overload
def finite_equilibrium(
    landscape: AnyLandscape, mu: ManyMu, **options: Unpack[_Options]
) -> Population[Floats]: ...
@overload
def finite_equilibrium(
    landscape: AnyLandscape, mu: ArrayLike, **options: Unpack[_Options]
) -> Population: ...
def finite_equilibrium(
    landscape: AnyLandscape,
    mu: ArrayLike,
    *,
    alphabet_size: int = 4,
    lump: bool = True,
    progress: Progress | None = None,
    undecided: Undecided = "raise",
) -> Population:
    """The equilibrium for genes of their real lengths, with back mutation, to 1e-9.

    It is the steady state of Eq. 8, with the parent's fitness put back in its sums. For each
    Hamming class l = (l_1, ..., l_N)::

        κ̄ z(l) = Σ κ(l′) z(l′) Π P_i(l′_i → l_i)

    The sum is over all classes l′, and the product over the genes. P_i is the chance that a
    copy of gene i moves between those distances. Each right base goes wrong with chance
    ε = μ/L, and each wrong base is restored with chance ε/(S − 1).

    The limit is 2,000,000 classes after pooling, and 12 genes. Genes of about 20 bases need
    the most classes, since short ones have few and long ones pool well. For S = 4::

        bases in each gene    2    5   10   20   50   100   300   1,000   10,000
        most genes           12    8    6    4    5     6     6       8        9

    At these limits one μ can take half a minute or more, so pass `progress`.

    A μ is *undecided* if sources that no symmetry swaps are so nearly tied that rounding would
    choose between them. Two nodes with the same fitness and the same length of working genes
    can tie for a whole phase. The mean fitness is known all the same. A μ at which the
    iteration does not settle is undecided too, and has a mean fitness only if that settled.

    Args:
        landscape: The genes, with their lengths in bases. Up to 8 genes of 1,000 bases fit.
        mu: The mutation rate, so that ε = μ/L. An array adds a leading axis.
            μ = 0 is the limit from above.
        alphabet_size: S, the number of letters that a base can take.
        lump: Pool the classes too far from the master to return to it. This changes
            nothing within the accuracy, and makes long genes affordable.
        progress: A progress bar, such as `tqdm.tqdm`. It counts the values of μ. Where one μ
            can take seconds, as with 7 genes or more, it counts to 100 for each.
        undecided: "nan" returns NaN fractions at each undecided μ. "raise" solves every μ
            too, and then raises an error that holds the same result.

    Returns:
        A `Population`, in which the classes are summed by node.

    Raises:
        ValueError: If the landscape has no lengths, or one is not a whole number. If a μ is
            not from 0 to L, or S is below 2. If there are more than 12 genes or 2,000,000
            classes, the genes are independent, or `undecided` is unknown.
        TypeError: If `landscape` is not a landscape.
        ConvergenceError: If a μ is undecided, and `undecided` is "raise". It names the tied
            sources, and its `.result` holds all that was solved.

    References:
        Eqs. 8 and C2 of the paper. Its own method is `fixed_point_iteration`.

    Examples:
        >>> state = qslib.finite_equilibrium(two, 2.0, alphabet_size=2)
        >>> round(state.mean_fitness, 4), state.fractions.round(4)
        (1.8188, array([0.    , 0.1023, 0.1023, 0.7953]))
        >>> tied = qslib.Landscape([1, 0.93, 0.88, 0.88, 0.86, 0.96, 0.96, 0.9], [1000] * 3)
        >>> sweep = qslib.finite_equilibrium(tied, [0.03, 0.1], undecided="nan")
        >>> sweep.mean_fitness.round(4), sweep.fractions[:, 0].round(4)
        (array([0.9704, 0.9285]), array([0.6347,    nan]))
    """
    landscape = require_landscape(landscape)
    valid.one_of(undecided, "undecided", ("raise", "nan"))
    fix = f"At real lengths fewer fit, such as 8 genes of 1,000 bases. {_USE_THE_LIMIT}"
    valid.at_most(len(landscape.genes), MAX_FINITE_GENES, "finite genes", fix)
    rates = valid.mutation_rates(mu, len(landscape.fitness))
    lengths = mutation.finite_lengths(landscape, rates, alphabet_size)
    letters, genome_length = int(alphabet_size), sum(lengths)

    # 1. Pool the classes that are too far from the master to return to it.
    top_epsilon = max(float(rates.max()), _LEAST_MU_FOR_POOLING) / genome_length
    pooled = tuple(mutation.classes_needed(n, top_epsilon, letters) for n in lengths)
    shape = pooled if lump else tuple(n + 1 for n in lengths)
    mutation.check_classes(shape, _how_to_fit(pooled))

    # 2. Merge the classes that a symmetry swaps.
    nodes, orbit = node_grid(shape), orbits(list(symmetries(landscape)), shape)
    fitness = landscape.fitness / landscape.fitness.max()
    classes = ClassGrid(nodes, orbit, fitness)

    # 3. Find the leading eigenvector at each μ.
    def solve(classes: ClassGrid, rate: float, report_step: Callable[[], None]) -> Solution:
        matrix = cache(
            lambda n, size: mutation.class_matrix(n, rate / genome_length, letters, size)
        )
        return noda_iteration(classes, list(map(matrix, lengths, shape)), report_step)

    def without_mutation(report_step: Callable[[], None]) -> Solution:
        fittest = (fitness >= 1 - TIE_TOLERANCE).astype(float)
        if fittest.sum() == 1:
            return Solution(fittest)
        # Mutation among the fittest nodes alone decides the limit.
        alone = ClassGrid(nodes, orbit, fittest)
        near = [solve(alone, k * _EXTRAPOLATION_STEP, report_step) for k in (1, 2, 3)]
        return _limit_at_zero(near, fittest)

    solutions = [
        solve(classes, rate, report_step) if rate else without_mutation(report_step)
        for rate, report_step in paced(rates.ravel().tolist(), progress, _is_slow(shape))
    ]

    # 4. Gather the answers, and only then object to any that are undecided.
    fractions = np.reshape([each.fractions for each in solutions], (*rates.shape, -1))
    mean = np.reshape([each.mean(landscape.fitness) for each in solutions], rates.shape)
    result = Population(landscape, rates, mean, fractions)
    if undecided == "raise" and not all(each.decided for each in solutions):
        raise ConvergenceError(explain_undecided(result, solutions), result=result)
    return result


def _how_to_fit(pooled: tuple[int, ...]) -> str:
    """The fix for too many classes, given how many each gene has after pooling."""
    fewest_first = sorted(pooled)
    fitting = sum(math.prod(fewest_first[: n + 1]) <= MAX_CLASSES for n in range(len(pooled)))
    if fitting == len(pooled) and max(pooled) <= MAX_DISTANCE + 1:
        return "Leave lump=True."
    if fitting == len(pooled):
        return "Use a lower μ, or qslib.equilibrium for the limit of long genes."
    return f"At these lengths, at most {fitting} of the {len(pooled)} genes fit. {_USE_THE_LIMIT}"


def _is_slow(shape: tuple[int, ...]) -> bool:
    """Whether one μ can take seconds, given how many classes each gene has."""
    return (
        len(shape) >= _SLOW_GENES
        or math.prod(shape) >= _SLOW_CLASSES
        # A lone gene is quick at any size, since the dense solver takes it.
        or (len(shape) > 1 and max(shape) >= _SLOW_CLASSES_IN_ONE_GENE)
    )


def _limit_at_zero(near: list[Solution], fittest: Floats) -> Solution:
    """Extrapolate to μ = 0, along the parabola through solutions at 1, 2 and 3 steps from it."""
    for solution in near:
        if not solution.decided:
            # However the fittest nodes share the population, its mean fitness is theirs.
            return solution._replace(estimate=fittest / fittest.sum(), mean_is_known=True)
    first, second, third = (solution.estimate for solution in near)
    limit = np.maximum(3 * first - 3 * second + third, 0) * fittest
    return Solution(limit / limit.sum())
