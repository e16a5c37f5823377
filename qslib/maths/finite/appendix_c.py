"""The paper's own method for the finite model, Eq. C3, with its stopping rule.

A *step* is one use of Eq. C3. A *stride* is the paper's N_ε = 1/ε steps, rounded up, in which
a base mutates once on average. The rule compares the population before and after a stride.
"""

import math
import sys
from dataclasses import dataclass
from numbers import Real

import numpy as np

from ..base import validation as valid
from ..base.validation import Floats, Progress
from ..core.landscape import PerGene
from ..core.population import Population
from ..dynamics.systems import System, system_of
from ..measured.partial import AnyLandscape
from .eigenvector import ConvergenceError

_ROUNDING_SLACK = 1e-9  # so that a 1/ε of 20 plus rounding error is not rounded up to 21
_MOST_UNSEEN_WORK = 2e12  # multiplications in one stride, some minutes' worth. A choice


@dataclass(frozen=True, eq=False)
class Iteration(Population[float]):
    """The `Population` at which `fixed_point_iteration` stopped.

    Attributes:
        classes (array): The share of each Hamming class, with one axis a gene.
        steps: How many times Eq. C3 was applied.

    References:
        Appendix C of the paper.
    """

    classes: Floats
    steps: int


def fixed_point_iteration(
    landscape: AnyLandscape,
    mu: float,
    *,
    alphabet_size: int = 4,
    start: PerGene | None = None,
    delta: float = 1e-4,
    max_steps: int = 10_000_000,
    progress: Progress | None = None,
) -> Iteration:
    """Appendix C as written: breed the population until it seems to stand still.

    It repeats Eq. C3, where z holds the Hamming classes and B is the matrix of Eq. 8, corrected::

        z ← Bz / (κ·z)

    It stops once no class has changed by more than the fraction `delta` in 1/ε steps.
    That can be far from the equilibrium; `finite_equilibrium` has no such flaw.

    Args:
        landscape: The gene network, with lengths in bases.
        mu: One mutation rate, above 0.
        alphabet_size: S, the number of letters that a base can take.
        start: The Hamming class that holds everyone at first, as a list of distances or a
            mapping by gene. If left out it is (1, 1, ...), which is how we read the paper's start.
        delta: The paper's δ. The default is the paper's value.
        max_steps: The most steps to take.
        progress: A progress bar, such as `tqdm.tqdm`. It counts towards `max_steps`.

    Returns:
        An `Iteration`, with the population and the number of steps.

    Raises:
        ValueError: If μ or `delta` is not above 0, or `start` is not a class that can grow.
            If `time_course` would refuse the landscape, μ or S for equations="finite".
            If 1/ε steps would take minutes, and there is no `progress`.
        TypeError: If `landscape` is not a landscape.
        ConvergenceError: If it has not stopped within `max_steps`.

    References:
        Eqs. C1 to C3 and Appendix C of the paper.

    Examples:
        >>> qslib.fixed_point_iteration(two, 1.0, alphabet_size=2).fractions.round(3)
        array([0.076, 0.256, 0.256, 0.412])
    """
    system = system_of(landscape, mu, "finite", alphabet_size)
    landscape, shape = system.landscape, system.nodes.shape
    max_steps = valid.whole_number(max_steps, "max_steps", 0)
    if mu == 0 or not isinstance(delta, Real) or not delta > 0:
        raise ValueError(f"μ is {mu} and delta is {delta!r}. The stopping rule needs both above 0.")
    stride = math.ceil(min(landscape.lengths.sum() / mu - _ROUNDING_SLACK, max_steps + 1))
    is_long = stride <= max_steps and stride * system.nodes.size * sum(shape) > _MOST_UNSEEN_WORK
    if is_long and progress is None:
        raise ValueError(
            f"The rule looks every {stride:,} steps of {system.nodes.size:,} classes, so this may "
            "take hours. Use qslib.finite_equilibrium, or pass progress=tqdm.tqdm and wait."
        )

    # Apply Eq. C3 a stride at a time, until no class changes by more than δ of itself.
    z = before = _one_class(system, start)
    last = min(max_steps - max_steps % stride, sys.maxsize - 1)
    for steps in valid.with_progress(range(1, last + 1), progress):
        z = system.apply(z) / (system.fitness @ z)
        if steps % stride:
            continue
        if (np.abs(z - before) <= delta * before).all():
            mean, fractions = float(system.fitness @ z), system.by_node(z)
            return Iteration(landscape, float(mu), mean, fractions, z.reshape(shape), steps)
        before = z
    raise ConvergenceError(
        f"The iteration did not stop within {max_steps:,} steps at μ = {mu:g}. "
        "Raise max_steps, or use qslib.finite_equilibrium."
    )


def _one_class(system: System, start: PerGene | None) -> Floats:
    """The state in which everyone has these distances."""
    genes, shape = system.landscape.genes, system.nodes.shape
    given = np.ones(len(genes)) if start is None else valid.per_gene(start, genes, "start", 0)
    where = tuple(valid.whole_number(n, "A distance in start", 0) for n in given.tolist())
    if any(n >= size for n, size in zip(where, shape, strict=True)):
        raise ValueError(f"start is {start!r}. Give one distance a gene, up to its length.")
    if start is None and system.landscape.fitness[-1] == 0:
        raise ValueError(
            "The paper's start has an error in every gene, which is lethal in this landscape. "
            f"Start from the wild type, with start={(0,) * len(genes)}."
        )
    state = np.zeros(shape)
    state[where] = 1
    return system.start(state)
