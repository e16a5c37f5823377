"""The substitution of substitution.py, for one μ on a large grid of Hamming classes.

That substitution ends in one triangular solve for each line of the grid along its last gene.
This is slow if the lines are short, for then they are many, and also if they are long, for
each has a matrix of its own. So long genes are *halved*, and short ones are *merged*.
The symbols y and W are those of substitution.py. Every term stays positive.
"""

import math
from collections.abc import Sequence
from functools import reduce

import numpy as np

from ..base.validation import Floats
from ..core.substitution import Factor, substitute

_LONGEST_LINE = 150  # classes in one triangular solve; a choice, made for speed


def substitute_grid(matrices: Sequence[Floats], amplification: Floats, births: Floats) -> Floats:
    """The arrivals Wy, given a matrix for each gene, and grids with one axis a gene."""
    gene = int(np.argmax(births.shape))
    if births.shape[gene] <= _LONGEST_LINE:
        return _substitute_merged(matrices, amplification, births)

    def block(children: slice, parents: slice) -> list[Floats]:
        return [m[children, parents] if i == gene else m for i, m in enumerate(matrices)]

    middle = births.shape[gene] // 2
    near, far = slice(middle), slice(middle, None)
    near_amplification, far_amplification = np.split(amplification, [middle], axis=gene)
    near_given, far_given = np.split(births, [middle], axis=gene)

    # 1. Solve the half nearer to the master, which gets no mutants from the other.
    near_arrivals = substitute_grid(block(near, near), near_amplification, near_given)

    # 2. Its births follow from y = given + amplification · (arrivals − y). Send them on.
    near_births = (near_given + near_amplification * near_arrivals) / (1 + near_amplification)
    inflow = _product(block(far, near), near_births)

    # 3. Solve the far half, in which the births that come of that inflow are given.
    far_given = far_given + far_amplification * inflow
    far_arrivals = substitute_grid(block(far, far), far_amplification, far_given)
    return np.concatenate([near_arrivals, far_arrivals + inflow], axis=gene)


def class_factor(matrix: Floats) -> Factor:
    """One gene's factor of W for each μ. Each Hamming class is a level of its own."""
    return Factor(matrix, range(matrix.shape[-1] + 1), _solve_line)


def _solve_line(matrix: Floats, amplification: Floats, given_births: Floats) -> Floats:
    """The arrivals along one line of the grid, which BLAS finds in one call."""
    from scipy.linalg.blas import dtrsv

    triangle = -amplification[:, None] * matrix
    return matrix @ dtrsv(triangle, given_births, lower=1, diag=1)


def _product(matrices: Sequence[Floats], grid: Floats) -> Floats:
    """Apply each matrix along its gene's axis."""
    for matrix in matrices:  # each turns the first axis into the last
        grid = np.tensordot(grid, matrix, axes=(0, 1))
    return grid


def _substitute_merged(matrices: Sequence[Floats], amplification: Floats, births: Floats) -> Floats:
    """Put the longest genes last, and merge as many of them as fit in one line."""
    order = np.argsort(births.shape, kind="stable")
    sizes, matrices = [births.shape[i] for i in order], [matrices[i] for i in order]
    cut = next(n for n in range(len(sizes)) if math.prod(sizes[n:]) <= _LONGEST_LINE)
    merged = [*matrices[:cut], reduce(np.kron, matrices[cut:])]
    factors = [class_factor(np.ascontiguousarray(matrix)[None]) for matrix in merged]
    rows = (grid.transpose(order).flatten()[None] for grid in (amplification, births))
    return substitute(factors, *rows).reshape(sizes).transpose(np.argsort(order))
