"""Beyond the paper: a finite population, in which chance counts too.

*Drift* is the change in the fractions that comes from the luck of who breeds. In the
*Wright–Fisher* model, each generation is a random sample of the offspring of the last.
"""

from collections.abc import Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np

from ..base import validation as valid
from ..base.validation import Floats, Ints, Progress
from ..measured.partial import AnyLandscape
from .systems import Start, system_of
from .time_courses import TimeCourse

Seed = (
    int
    | Sequence[int]
    | valid.Ints
    | np.random.SeedSequence
    | np.random.BitGenerator
    | np.random.Generator
    | None
)

MAX_POPULATION = 10**15  # head counts are floats, which are exact up to 2^53 = 9e15
_MAX_DENSE_NODES = 256  # up to here B is written out; a choice, made for speed
_LARGEST_FITNESS_POWER = 900  # of two: times any population, that is still a float

# numpy draws the nodes in turn, and gives the last whatever rounding leaves, which can be 1e-16
# of the population. That counts in a population this large, or beside a chance this small.
_HUGE_POPULATION = 10**13
_CHANCE_BELOW_ROUNDING = 1e-18
# Older numpy works with 1 − p, which loses the digits of a tiny p. Below this chance we draw a
# Poisson number, which differs from a binomial one by about p.
_POISSON_CHANCE = 1e-10


def wright_fisher(
    landscape: AnyLandscape,
    mu: float,
    *,
    size: int,
    generations: int,
    seed: Seed,
    start: Start | None = None,
    progress: Progress | None = None,
) -> TimeCourse:
    """Simulate a population of fixed size on the nodes, one generation at a time.

    Each child picks a parent in proportion to fitness, and then mutates as in Eq. 13. With n
    for the head counts and B for the `rate_matrix`, the next generation is::

        n′ ~ Multinomial(size, Bn / (κ·n))

    If only lethal nodes are left the population has died out: it stays as it is, with
    mean fitness 0.

    Args:
        landscape: The gene network.
        mu: One mutation rate.
        size: The number of individuals.
        generations: How many generations to run.
        seed: What `numpy.random.default_rng` takes, such as a whole number or a generator.
            The same seed gives the same run, and None gives a new one each time.
        start: Each node's share at first, rounded to whole individuals; all wild type
            if left out. A list, a mapping by node or a `Population`, as in `time_course`.
        progress: A progress bar, such as `tqdm.tqdm`.

    Returns:
        A `TimeCourse` from generation 0 on, whose `states` are the head counts.

    Raises:
        ValueError: If `size` is not a whole number from 1 to 10^15, `generations` is negative
            or not whole, or numpy refuses the seed. If generations times nodes pass 2^25, or if
            `time_course` would refuse the landscape, μ or `start`.
        TypeError: If `landscape` is not a landscape.

    References:
        B is that of Eq. 14 of the paper. The sampling is not in the paper.

    Examples:
        >>> run = qslib.wright_fisher(two, 0.5, size=10**9, generations=100, seed=1)
        >>> run.fractions[-1].round(2)
        array([0.33, 0.26, 0.26, 0.15])
    """
    size = valid.whole_number(size, "size", 1)
    generations = valid.whole_number(generations, "generations", 0)
    valid.at_most(size, MAX_POPULATION, "individuals", "Use qslib.time_course.")
    system = system_of(landscape, mu, "reduced")
    values = (generations + 1) * system.nodes.size
    valid.at_most(values, valid.MAX_VALUES, "numbers (generations × nodes)", "Run in stages.")
    random = _generator(seed)
    counts = np.empty((generations + 1, system.nodes.size))
    # Rounding the running total, and not each share, keeps the sum at `size`.
    counts[0] = np.diff(np.round(system.start(start).cumsum() * size), prepend=0)
    # Only the ratios of fitness count, and a power of two changes none of them.
    shift = _LARGEST_FITNESS_POWER - np.frexp(system.fitness.max())[1]
    scaled = system._replace(fitness=np.ldexp(system.fitness, shift))
    offspring = scaled.matrix().dot if system.nodes.size <= _MAX_DENSE_NODES else scaled.apply
    for generation in valid.with_progress(range(generations), progress):
        expected = offspring(counts[generation])
        if (total := expected.sum()) == 0:
            counts[generation + 1 :] = counts[generation]
            break
        counts[generation + 1] = _sample(random, size, expected / total)
    fractions, times = counts / size, np.arange(generations + 1.0)
    mean = fractions @ system.fitness
    return TimeCourse(system.landscape, float(mu), mean, fractions, times, counts)


def _sample(random: np.random.Generator, size: int, chances: Floats) -> Ints:
    """A multinomial draw, in which rounding invents no mutants."""
    if size < _HUGE_POPULATION:  # numpy's own order, so that a seed keeps its run
        counts = random.multinomial(size, chances)
        if counts[-1] == 0 or chances[-1] >= _CHANCE_BELOW_ROUNDING:
            return counts
    is_rare = chances < _POISSON_CHANCE
    counts = random.poisson(np.where(is_rare, size * chances, 0))
    others = np.where(is_rare, 0, chances)
    commonest_last = np.argsort(others, kind="stable")
    counts[commonest_last] += random.multinomial(
        size - counts.sum(), others[commonest_last] / others.sum()
    )
    return counts


def _generator(seed: Any) -> np.random.Generator:
    if isinstance(seed, Real) and not isinstance(seed, Integral):  # such as 1e6
        seed = valid.whole_number(seed, "seed", 0)
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise ValueError(
            f"seed is {seed!r}. Give a whole number, 0 or more, or a numpy generator."
        ) from None
