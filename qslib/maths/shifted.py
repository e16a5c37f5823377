"""Solving (σ − B) x = b for the finite model, with one unknown for each orbit of classes.

Both solvers divide each unknown by the current estimate of the equilibrium, so that a
class of 1e-30 is solved as accurately as a class of 0.1.
"""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np
import scipy

from .mutation import mutate
from .validation import Floats, Ints

Solve = Callable[[Floats], Floats]
_DENSE_UP_TO = 4_100_000  # orbits times classes
_BASIS = 80  # vectors that GMRES may keep
_DOUBLINGS = 46  # 2^46 terms of a geometric series reach the smallest shift


class Classes:
    """A grid of Hamming classes, with their fitnesses and orbits."""

    def __init__(self, nodes: Ints, orbit: Ints, fitness: Floats) -> None:
        self.nodes, self.orbit, self.fitness = nodes, orbit, fitness[nodes]
        _, self.first, self.sizes = np.unique(orbit, return_index=True, return_counts=True)
        self.orbit_node = nodes.ravel()[self.first]

    def spread(self, z: Floats) -> Floats:
        return z[self.orbit].reshape(self.nodes.shape)

    def fractions(self, z: Floats) -> Floats:
        shares = np.bincount(self.nodes.ravel(), z[self.orbit])
        return shares / shares.sum()

    @cached_property
    def merger(self) -> "scipy.sparse.csr_array":
        """The matrix that adds up the births of each orbit."""
        return scipy.sparse.csr_array((self.fitness.ravel(), (self.orbit, range(len(self.orbit)))))

    def operator(self, matrices: list[Floats]) -> "Dense | Iterative":
        small = len(self.first) * len(self.orbit) <= _DENSE_UP_TO
        return (Dense if small else Iterative)(self, matrices)


class Dense:
    """For few classes: write B out, and factorize."""

    solves_per_shift = 6  # a further solve is cheap beside the factorization

    def __init__(self, classes: Classes, matrices: list[Floats]) -> None:
        children = np.unravel_index(classes.first, classes.nodes.shape)
        steps = np.ones((1, len(classes.first)))
        for matrix, child in zip(matrices, children, strict=True):
            steps = (steps[:, None] * matrix.T[:, child]).reshape(-1, len(child))
        self.matrix = np.ascontiguousarray((classes.merger @ steps).T)

    def apply(self, z: Floats) -> Floats:
        return self.matrix @ z

    def solver(self, shift: float, scale: Floats) -> Solve:
        system = self.matrix * scale
        system *= -1 / scale[:, None]
        system.flat[:: len(scale) + 1] += shift
        # The transpose needs no pivoting, so no step of the elimination changes a sign.
        factors = scipy.linalg.lu_factor(system.T, overwrite_a=True, check_finite=False)
        return lambda b: scale * scipy.linalg.lapack.dgetrs(*factors, b / scale, trans=1)[0]


class Iterative:
    """For many classes: GMRES, helped by the solution with no return to a master."""

    solves_per_shift = 1

    def __init__(self, classes: Classes, matrices: list[Floats]) -> None:
        self.classes, self.matrices = classes, matrices
        self.onward = [matrix.copy() for matrix in matrices]
        for matrix in self.onward:
            matrix[0, 1:] = 0
        self.powers = [_squares(matrix[1:, 1:]) for matrix in matrices]

    def apply(self, z: Floats) -> Floats:
        births = self.classes.fitness * self.classes.spread(z)
        return mutate(self.matrices, births).ravel()[self.classes.first]

    def solver(self, shift: float, scale: Floats) -> Solve:
        def guess(b: Floats) -> Floats:
            x = self._one_way(shift, self.classes.spread(b * scale), [])
            return x.ravel()[self.classes.first] / scale

        def image(x: Floats) -> Floats:
            return shift * x - self.apply(x * scale) / scale

        return lambda b: scale * _least_residual(image, guess, b / scale)

    def _one_way(self, shift: float, b: Floats, out: list[int]) -> Floats:
        """Split on the next gene, as Eq. 20 does. `out` flags the earlier genes that are out."""
        gene = len(out)
        if gene == len(self.matrices):
            return self._within_node(shift, b, out)
        before = (slice(None),) * gene
        working = self._one_way(shift, b[(*before, slice(1))], [*out, 0])
        parts = [slice(1, None) if flag else slice(1) for flag in (*out, 0)]
        blocks = [
            matrix[part, part] for matrix, part in zip(self.matrices, parts[:-1], strict=False)
        ]
        births = self.classes.fitness[tuple(parts)] * working
        sent = mutate([*blocks, *self.onward[gene + 1 :]], births)
        sent = sent * self.matrices[gene][1:, 0].reshape(-1, *[1] * (b.ndim - gene - 1))
        broken = self._one_way(shift, b[(*before, slice(1, None))] + sent, [*out, 1])
        return np.concatenate([working, broken], axis=gene)

    def _within_node(self, shift: float, b: Floats, out: list[int]) -> Floats:
        """Sum 1 + Q + Q² + ... as (1 + Q)(1 + Q²)(1 + Q⁴)..., with positive terms only."""
        rate = self.classes.fitness[tuple(out)] / shift
        rate *= math.prod(m[0, 0] for m, flag in zip(self.matrices, out, strict=True) if not flag)
        powers = [each for each, flag in zip(self.powers, out, strict=True) if flag]
        x = b / shift
        if not powers or rate == 0:
            return x / (1 - rate)
        for k in range(_DOUBLINGS):
            size = math.exp(2**k * math.log(rate) + sum(each[k][0] for each in powers))
            if size < 1e-4:
                break
            x += size * mutate([each[k][1] for each in powers], x)
        return x


def _least_residual(image: Solve, guess: Solve, b: Floats) -> Floats:
    """GMRES, but with an orthonormal basis for the solution as well as for its image.

    The system is within 1e-12 of singular. scipy's solvers build the solution from
    nearly parallel guesses, which cancel and leave only rounding error.
    """
    basis, images = np.empty((2, _BASIS, len(b)))
    triangle, residual, direction = np.zeros((_BASIS, _BASIS)), b.copy(), b
    for k in range(min(_BASIS, len(b))):
        _extend(basis, k, guess(direction))
        triangle[: k + 1, k] = _extend(images, k, image(basis[k]))
        before = np.linalg.norm(residual)
        residual -= images[k] @ residual * images[k]
        if np.abs(residual).max() < 0.02:
            break
        direction = residual if np.linalg.norm(residual) < 0.9 * before else images[k]
    size = k + 1
    return scipy.linalg.solve_triangular(triangle[:size, :size], images[:size] @ b) @ basis[:size]


def _extend(rows: Floats, count: int, new: Floats) -> Floats:
    """Add `new` to the first `count` orthonormal rows, and return its coordinates."""
    coordinates = np.zeros(count)
    for _ in range(2):  # the second pass removes the rounding error of the first
        overlap = rows[:count] @ new
        new, coordinates = new - overlap @ rows[:count], coordinates + overlap
    norm = max(float(np.linalg.norm(new)), 1e-300)
    rows[count] = new / norm
    return np.append(coordinates, norm)


def _squares(matrix: Floats) -> list[tuple[float, Floats]]:
    """Q, Q², Q⁴, ..., each as the logarithm of its norm and a matrix of norm 1."""
    log_norm, result = 0.0, []
    for _ in range(_DOUBLINGS):
        norm = max(float(matrix.sum(axis=0).max()), 1e-300)
        log_norm, matrix = 2 * log_norm + math.log(norm), matrix / norm
        result.append((log_norm, matrix))
        matrix = matrix @ matrix
    return result
