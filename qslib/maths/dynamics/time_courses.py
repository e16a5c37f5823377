"""Populations that change in time, and the matrix that drives them.

The four systems of systems.py share one form, dx/dt = Bx − (κ·x) x. Bx is the births, after
mutation. κ·x is the mean fitness, and the second term is the *dilution* that keeps the total
at 1. A *time course* is x at a list of times. It is exp(Bt) x(0), scaled to a total of 1, and
growth.py works that out.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..base import validation as valid
from ..base.validation import Floats, Progress
from ..core.landscape import PerGene, PerNode
from ..core.population import Population
from ..core.replication import Replication
from ..measured.partial import AnyLandscape
from .growth import states_at
from .systems import Equations, Start, system_of


@dataclass(frozen=True, eq=False)
class TimeCourse(Population[Floats]):
    """What `time_course` and `wright_fisher` return: a `Population` with a row for each time.

    Its `mu` is one float.

    Attributes:
        times (array): The times, in units of 1/fitness, or the generations of `wright_fisher`.
        states (array): The unknowns of the equations at each time, or the head counts of
            `wright_fisher`.

    References:
        Eqs. 5 and 14 of the paper.
    """

    mu: float  # type: ignore[assignment]  # the leading axis is of time, so μ is one number
    times: Floats
    states: Floats

    def _leading_axis(self) -> tuple[str, Floats]:
        return "time", self.times


def rate_matrix(
    landscape: AnyLandscape,
    mu: float,
    *,
    equations: Equations = "reduced",
    alphabet_size: int = 4,
    max_distance: PerGene = 10,
    replication: Replication = "conservative",
    error_rates: PerNode | None = None,
) -> Floats:
    """The matrix of Eq. 5, 14 or C1, of up to 4,096 rows: [child, parent] is a rate.

    It is the B of the equations that `time_course` solves::

        dx/dt = Bx − (κ·x) x
        B[child, parent] = κ(parent) × the chance that a copy of the parent is that child

    Under semiconservative replication it is B = (2 M − I) diag(κ), where M holds those
    chances at μ/2. Either way, a column adds up to the parent's fitness.

    Args:
        landscape: The gene network.
        mu: One mutation rate.
        equations: As in `time_course`.
        alphabet_size: As in `time_course`.
        max_distance: As in `time_course`.
        replication: As in `time_course`.
        error_rates: As in `time_course`.

    Returns:
        A square array, in the order of the states of `time_course`, flattened.

    Raises:
        ValueError: If there would be more than 4,096 rows, or if `time_course` would refuse
            the landscape, μ or an option.
        TypeError: If `landscape` is not a landscape.

    References:
        Eqs. 5, 14 and C1 of the paper.

    Examples:
        >>> qslib.rate_matrix(two, 2.0).sum(axis=0)
        array([10.,  5.,  5.,  1.])
    """
    options = equations, alphabet_size, max_distance, replication, error_rates
    return system_of(landscape, mu, *options).matrix()


def time_course(
    landscape: AnyLandscape,
    mu: float,
    times: ArrayLike,
    *,
    start: Start | None = None,
    equations: Equations = "reduced",
    alphabet_size: int = 4,
    max_distance: PerGene = 10,
    replication: Replication = "conservative",
    error_rates: PerNode | None = None,
    progress: Progress | None = None,
) -> TimeCourse:
    """Follow a population from time 0, as it breeds and mutates.

    It solves these equations::

        dx/dt = Bx − (κ·x) x

    Here x holds the fractions, B is the `rate_matrix`, and κ·x is the mean fitness. The
    solution is exp(Bt) x(0), scaled to a total of 1. It is summed from positive terms, so a
    share keeps its own digits down to 1e-290, and a fit mutant that starts so rare still wins.
    A smaller share is given as 0.

    Rounding blurs the rates by about 1e-15 of the largest. So two that are closer count as
    tied, and a close race loses a digit for each tenfold of time. Once the population has come
    to rest, later times cost nothing.

    Args:
        landscape: The gene network.
        mu: One mutation rate.
        times: The times to report, rising.
        start: The state at time 0, which is scaled to a total of 1. All wild type if
            left out. A mapping by node, such as {(): 9, ("A",): 1}, leaves the other nodes
            empty, and gives each broken gene one error. For "reduced" it may also be a
            `Population`, such as the equilibrium at another μ.
        equations: "reduced" (Eq. 13) has one unknown a node. The others have one axis
            a gene: "hamming" (Eq. 11) with the classes of `hamming_distribution`,
            "finite" (Eq. 8, corrected) with distances 0 to L_i, and "sequences" (Eq. 7)
            with each sequence read as a number in base S, the master being 0.
        alphabet_size: S, for "finite" and "sequences". The others have no use for it.
        max_distance: As in `hamming_distribution`, for "hamming". The others have no use for it.
        replication: As in `equilibrium`, for "reduced".
        error_rates: As in `equilibrium`, for "reduced".
        progress: A progress bar for a large system, such as `tqdm.tqdm`. Without one, work
            that would take more than about half an hour is refused.

    Returns:
        A `TimeCourse`, with a row for each time.

    Raises:
        ValueError: If μ is negative, not finite or an array, or the times do not rise from 0
            or later. If `start` has the wrong shape, a negative entry or nobody who can
            grow. If "finite" or "sequences" has no lengths, or `replication` or
            `error_rates` is used with equations other than "reduced". If the work is past
            a size limit, or the genes are independent. If a share below 1e-290 could take over
            in the time, or the population is still changing after 10^14 generations.
        TypeError: If `landscape` is not a landscape.

    References:
        Eqs. 7, 8, 11 and 13 of the paper, in the form of Eqs. 5 and 14.

    Examples:
        >>> qslib.time_course(two, 2.0, [0, 1, 100]).mean_fitness.round(4)
        array([10.    ,  2.8155,  1.8394])
    """
    options = equations, alphabet_size, max_distance, replication, error_rates
    system = system_of(landscape, mu, *options)
    values = valid.count(times) * system.nodes.size
    valid.at_most(values, valid.MAX_VALUES, "numbers", "Ask for fewer times.")
    when = valid.numbers(times, "The times").ravel()
    if not when.size:
        raise ValueError("times is empty. Give at least one time.")
    rising = np.diff(when, prepend=-math.inf) > 0
    valid.require(rising & (when >= 0), when, lambda n: f"Time {n}", "Give rising times from 0 on.")
    states = states_at(system, system.start(start), when, progress)
    fractions = states if equations == "reduced" else np.array(list(map(system.by_node, states)))
    grids = states.reshape(-1, *system.nodes.shape)
    return TimeCourse(system.landscape, float(mu), states @ system.fitness, fractions, when, grids)
