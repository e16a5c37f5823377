"""The paper's own method for the finite model, Eq. C3, with its stopping rule."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from . import validation as valid
from .dynamics import system_of
from .finite import ConvergenceError
from .landscape import Landscape
from .population import Population
from .validation import Floats


@dataclass(frozen=True, eq=False)
class Iteration(Population):
    """The `Population` at which `fixed_point_iteration` stopped.

    Attributes:
        classes: The share of each Hamming class, with one axis a gene.
        steps: How many times Eq. C3 was applied.
    """

    classes: Floats
    steps: int


def fixed_point_iteration(
    landscape: Landscape,
    mu: float,
    *,
    alphabet_size: int = 4,
    start: Sequence[int] | None = None,
    delta: float = 1e-4,
    max_steps: int = 10_000_000,
) -> Iteration:
    """Appendix C as written: repeat z ← Bz / (κ·z) until it seems to stand still.

    It stops once no class has changed by more than the fraction `delta` in 1/ε steps.
    That can be far from the equilibrium; `finite_equilibrium` has no such flaw.

    Args:
        landscape: The gene network, with lengths in bases.
        mu: The mutation rate, above 0.
        alphabet_size: S, the number of letters that a base can take.
        start: The Hamming class that holds everyone at first. The paper's is (1, 1, ...).
        delta: The paper's δ.
        max_steps: Raise ConvergenceError rather than take more steps than this.

    >>> qslib.fixed_point_iteration(two, 1.0, alphabet_size=2).fractions.round(3)
    array([0.076, 0.256, 0.256, 0.412])
    """
    system = system_of(landscape, mu, "finite", alphabet_size)
    shape = system.nodes.shape
    if mu == 0 or not delta > 0:
        raise ValueError(f"μ is {mu} and delta is {delta}. The stopping rule needs both above 0.")
    where = tuple(
        valid.whole_number(n, "A distance in start", 0)
        for n in ([1] * len(shape) if start is None else start)
    )
    if len(where) != len(shape) or any(n >= size for n, size in zip(where, shape, strict=True)):
        raise ValueError(f"start is {start!r}. Give one distance a gene, up to its length.")
    first = np.zeros(shape)
    first[where] = 1
    z = system.start(first)
    stride = math.ceil(min(landscape.lengths.sum() / mu - 1e-9, max_steps + 1))
    for steps in range(stride, max_steps + 1, stride):
        before = z
        for _ in range(stride):
            z = system.apply(z) / (system.fitness @ z)
        if (np.abs(z - before) <= delta * before).all():
            mean, fractions = float(system.fitness @ z), system.by_node(z)
            return Iteration(landscape, float(mu), mean, fractions, z.reshape(shape), steps)
    raise ConvergenceError(
        f"The iteration did not stop within {max_steps:,} steps at μ = {mu:g}. "
        "Raise max_steps, or use qslib.finite_equilibrium."
    )
