"""GMRES, which solves Ax = b from products with A, for an A that is nearly singular.

The *residual* is b − Ax. GMRES grows a *basis* one vector at a time, and takes the x in its
span that leaves the least residual. The *image* of a vector is its product with A.

Here the solution has an orthonormal basis, as its image has. The systems of noda_step.py
are within 1e-12 of singular. scipy's solvers build the solution from nearly parallel
guesses, which cancel and leave only rounding error.
"""

from collections.abc import Callable

import numpy as np

from ..base.tolerances import NEAR_UNDERFLOW
from ..base.validation import Floats

LinearMap = Callable[[Floats], Floats]

# These are choices. A rough solution will do: Noda's iteration has its own test for stopping.
_MAX_BASIS = 80  # vectors
_RESIDUAL_GOAL = 0.02  # in each entry, where the entries of b are about 1
_STALLED = 0.9  # a step that leaves this much of the residual has made too little progress


def gmres(product: LinearMap, approximate_inverse: LinearMap, b: Floats) -> Floats:
    """An x for which `product(x)` is near b."""
    from scipy.linalg import solve_triangular

    basis, images = np.empty((2, _MAX_BASIS, len(b)))
    # Column k holds the image of basis[k], in terms of the orthonormal `images`.
    triangle = np.zeros((_MAX_BASIS, _MAX_BASIS))
    residual, direction = b.copy(), b
    for k in range(min(_MAX_BASIS, len(b))):
        # 1. Add a vector to the basis, and its image to the images.
        _extend_basis(basis, k, approximate_inverse(direction))
        triangle[: k + 1, k] = _extend_basis(images, k, product(basis[k]))

        # 2. Take from the residual what the new image accounts for.
        before = np.linalg.norm(residual)
        residual -= images[k] @ residual * images[k]
        if np.abs(residual).max() < _RESIDUAL_GOAL:
            break

        # 3. Aim at the residual next, unless it has barely moved and would give nothing new.
        direction = residual if np.linalg.norm(residual) < _STALLED * before else images[k]
    size = k + 1
    return solve_triangular(triangle[:size, :size], images[:size] @ b) @ basis[:size]


def _extend_basis(rows: Floats, count: int, new: Floats) -> Floats:
    """Add `new` to the first `count` orthonormal rows, and return its coordinates."""
    coordinates = np.zeros(count)
    for _ in range(2):  # the second pass removes the rounding error of the first
        overlap = rows[:count] @ new
        new, coordinates = new - overlap @ rows[:count], coordinates + overlap
    norm = max(float(np.linalg.norm(new)), NEAR_UNDERFLOW)
    rows[count] = new / norm
    return np.append(coordinates, norm)
