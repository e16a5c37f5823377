"""One step of Noda's iteration (see noda.py): solving (σ − B) x = b for the finite model.

σ is the *shift*, a number just above the leading eigenvalue of B. There is one unknown for
each orbit of Hamming classes (see symmetry.py). It is the share of one class of that orbit,
its *representative*. `matrices` are the genes' factors of Eq. 8, from mutation.py.

Both solvers divide each unknown by its *scale*, the current estimate of the equilibrium, so
that a class of 1e-30 is solved as accurately as a class of 0.1.
"""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..base.tolerances import NEAR_UNDERFLOW
from ..base.validation import Floats, Ints
from ..dynamics.mutation import mutate
from .gmres import LinearMap, gmres

_MAX_DENSE_ENTRIES = 4_100_000  # orbits times classes. A choice: 33 MB, or 2,024 of each
# The costs of the iterative solver, where the dense one costs orbits³. Both are fitted to timings
# of 2 to 9 genes. The switch comes near 590 orbits for 2 genes, 930 for 4, and 1,470 for 6.
_COST_PER_NODE = 5e7  # it visits the nodes one at a time
_COST_PER_CUBED_CLASS = 20  # it squares each gene's matrix over and over
_MAX_DOUBLINGS = 46  # 2^46 = 7e13 terms suffice for a series whose ratio is 1 − 1e-12
_SERIES_CUTOFF = 1e-4  # a choice; the series is an approximation, which GMRES corrects
_SLOW_TO_SQUARE = 500  # rows; a choice. From here on, each squaring is worth a report of progress


class ClassGrid:
    """A grid of Hamming classes, with their fitnesses and orbits."""

    def __init__(self, nodes: Ints, orbit: Ints, fitness: Floats) -> None:
        self.nodes, self.orbit, self.fitness = nodes, orbit, fitness[nodes]
        _, self.representatives, self.orbit_sizes = np.unique(
            orbit, return_index=True, return_counts=True
        )
        self.orbit_node = nodes.ravel()[self.representatives]

    def spread(self, z: Floats) -> Floats:
        """From one value an orbit to the whole grid."""
        return z[self.orbit].reshape(self.nodes.shape)

    def fractions(self, z: Floats) -> Floats:
        """From one value an orbit to the fraction in each node."""
        shares = np.bincount(self.nodes.ravel(), z[self.orbit])
        return shares / shares.sum()

    def orbits_in(self, node: int) -> NDArray[np.bool_]:
        """Mark the orbits that have a class in this node."""
        return np.bincount(self.orbit, self.nodes.ravel() == node) > 0

    @cached_property
    def orbit_births(self) -> Any:
        """The sparse matrix that adds up the births of each orbit."""
        from scipy.sparse import csr_array

        return csr_array((self.fitness.ravel(), (self.orbit, range(len(self.orbit)))))

    def solver_for(
        self, matrices: list[Floats], report_step: Callable[[], None]
    ) -> "DenseSolver | IterativeSolver":
        """The faster solver for a grid of this size and shape, if it fits in memory."""
        orbit_count, shape = len(self.representatives), self.nodes.shape
        fits = orbit_count * len(self.orbit) <= _MAX_DENSE_ENTRIES
        iterative_cost = _COST_PER_NODE * 2 ** len(shape)
        iterative_cost += _COST_PER_CUBED_CLASS * sum(size**3 for size in shape)
        if fits and orbit_count**3 <= iterative_cost:
            return DenseSolver(self, matrices)
        return IterativeSolver(self, matrices, report_step)


class DenseSolver:
    """For few classes: write B out, and factorize."""

    solves_per_shift = 6  # a choice; a further solve is cheap beside the factorization

    def __init__(self, classes: ClassGrid, matrices: list[Floats]) -> None:
        # The rows of the Kronecker product whose child is a representative.
        children = np.unravel_index(classes.representatives, classes.nodes.shape)
        steps = np.ones((1, len(classes.representatives)))
        for matrix, child in zip(matrices, children, strict=True):
            steps = (steps[:, None] * matrix.T.take(child, axis=1)).reshape(-1, len(child))
        self.matrix = np.ascontiguousarray((classes.orbit_births @ steps).T)

    def apply(self, z: Floats) -> Floats:
        """Bz."""
        return self.matrix @ z

    def inverse(self, shift: float, scale: Floats) -> LinearMap:
        """The function that takes b to the x with (shift − B) x = b."""
        from scipy.linalg import lapack, lu_factor

        system = self.matrix * scale
        system *= -1 / scale[:, None]
        system.flat[:: len(scale) + 1] += shift
        # The transpose needs no pivoting, so no step of the elimination changes a sign.
        factors = lu_factor(system.T, overwrite_a=True, check_finite=False)
        return lambda b: scale * lapack.dgetrs(*factors, b / scale, trans=1)[0]


class IterativeSolver:
    """For many classes: GMRES, helped by the solution with no return to a master.

    It can take minutes, so it calls `report_step` after each piece of its work.
    """

    solves_per_shift = 1

    def __init__(
        self, classes: ClassGrid, matrices: list[Floats], report_step: Callable[[], None]
    ) -> None:
        self.classes, self.matrices, self.report_step = classes, matrices, report_step
        self.without_return = [matrix.copy() for matrix in matrices]
        for matrix in self.without_return:
            matrix[0, 1:] = 0
        self.powers = [_repeated_squares(matrix[1:, 1:], report_step) for matrix in matrices]

    def apply(self, z: Floats) -> Floats:
        """Bz."""
        births = self.classes.fitness * self.classes.spread(z)
        return mutate(self.matrices, births).ravel()[self.classes.representatives]

    def inverse(self, shift: float, scale: Floats) -> LinearMap:
        """The function that takes b to the x with (shift − B) x = b, roughly."""

        def approximate_inverse(b: Floats) -> Floats:
            x = self._solve_without_return(shift, self.classes.spread(b * scale), [])
            self.report_step()
            return x.ravel()[self.classes.representatives] / scale

        def shifted_product(x: Floats) -> Floats:
            return shift * x - self.apply(x * scale) / scale

        return lambda b: scale * gmres(shifted_product, approximate_inverse, b / scale)

    def _solve_without_return(self, shift: float, b: Floats, knocked_out: list[int]) -> Floats:
        """Solve as if no gene found its master again. Split on the next gene, as Eq. 20 does.

        `knocked_out` has a flag, 0 or 1, for each gene that has been split on so far.
        """
        gene = len(knocked_out)
        if gene == len(self.matrices):
            return self._solve_within_node(shift, b, knocked_out)
        # 1. Solve the part in which this gene works.
        before = (slice(None),) * gene
        working = self._solve_without_return(shift, b[(*before, slice(1))], [*knocked_out, 0])
        # 2. Find the mutants that it sends to the part in which the gene is knocked out.
        parts = [slice(1, None) if flag else slice(1) for flag in (*knocked_out, 0)]
        blocks = [
            matrix[part, part] for matrix, part in zip(self.matrices, parts[:-1], strict=False)
        ]
        births = self.classes.fitness[tuple(parts)] * working
        sent = mutate([*blocks, *self.without_return[gene + 1 :]], births)
        sent = sent * self.matrices[gene][1:, 0].reshape(-1, *[1] * (b.ndim - gene - 1))
        # 3. Solve that part.
        broken = self._solve_without_return(
            shift, b[(*before, slice(1, None))] + sent, [*knocked_out, 1]
        )
        return np.concatenate([working, broken], axis=gene)

    def _solve_within_node(self, shift: float, b: Floats, knocked_out: list[int]) -> Floats:
        """Solve within one node, where Q is B / shift on the classes of that node.

        Sum 1 + Q + Q² + ... as (1 + Q)(1 + Q²)(1 + Q⁴)..., with positive terms only.
        """
        rate = self.classes.fitness[tuple(knocked_out)] / shift
        rate *= math.prod(
            m[0, 0] for m, flag in zip(self.matrices, knocked_out, strict=True) if not flag
        )
        powers = [each for each, flag in zip(self.powers, knocked_out, strict=True) if flag]
        x = b / shift
        if not powers or rate == 0:
            return x / (1 - rate)
        for k in range(_MAX_DOUBLINGS):
            size = math.exp(2**k * math.log(rate) + sum(each[k][0] for each in powers))
            if size < _SERIES_CUTOFF:
                break
            x += size * mutate([each[k][1] for each in powers], x)
        return x


def _repeated_squares(
    matrix: Floats, report_step: Callable[[], None]
) -> list[tuple[float, Floats]]:
    """Q, Q², Q⁴, ..., each as the logarithm of its norm and a matrix of norm 1."""
    log_norm, result = 0.0, []
    for _ in range(_MAX_DOUBLINGS):
        norm = max(float(matrix.sum(axis=0).max()), NEAR_UNDERFLOW)
        log_norm, matrix = 2 * log_norm + math.log(norm), matrix / norm
        result.append((log_norm, matrix))
        matrix = matrix @ matrix
        if len(matrix) >= _SLOW_TO_SQUARE:
            report_step()
    return result
