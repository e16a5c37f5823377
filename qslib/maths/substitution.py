"""Eq. 20 as one forward substitution, in time proportional to N·2^N.

Let y be the births in each class, and W = W_1 ⊗ W_2 ⊗ ... a Kronecker product of
lower-triangular matrices with ones on the diagonal. The system to solve is

    y = seed + gain · (W − I) y.

Go down the first factor one *level* at a time. Classes of one level send nothing to
each other, so each is a smaller system of the same kind, and they are solved side by
side. Every term is positive: small fractions keep their relative accuracy.
"""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import scipy

from .bits import over_subsets
from .validation import Floats, Ints


class Factor(NamedTuple):
    matrix: Floats  # (systems, classes, classes), with the classes in order of level
    bounds: Sequence[int]  # where each level starts, and where the last ends


def substitute(factors: Sequence[Factor], gain: Floats, seed: Floats) -> Floats:
    """Return W y. `gain` and `seed` have a row for each system; `seed` is overwritten."""
    (matrix, bounds), inner = factors[0], factors[1:]
    systems = len(seed)
    gain = gain.reshape(systems, bounds[-1], -1)
    births = seed.reshape(gain.shape)
    if seed.size == bounds[-1] > 2:  # a single chain of classes, which BLAS solves in one call
        chain = scipy.linalg.blas.dtrsv(-gain[0] * matrix[0], seed.ravel(), lower=1, diag=1)
        return (matrix @ chain).reshape(1, -1)
    for start, stop in pairwise(bounds):
        level, level_gain = births[:, start:stop], gain[:, start:stop]
        if start:
            level += level_gain * (matrix[:, start:stop, :start] @ births[:, :start])
        if inner:  # turn the next factor's axis to the front
            turned = level.swapaxes(1, 2)
            solved = substitute(inner, level_gain.swapaxes(1, 2).copy(), turned.copy())
            turned[...] = solved.reshape(turned.shape)
    return (matrix @ births).reshape(systems, -1)


def substitute_nodes(damage: Floats, gain: Floats, seed: Floats) -> Floats:
    """The same on the lattice, where W[ν, ν'] multiplies `damage` over the genes in ν − ν'.

    Genes are taken a few at a time, so that numpy works on blocks and not single numbers.
    """
    systems, count = damage.shape
    if count == 0:
        return seed.copy()
    groups = -(-count // (3 if systems >> count else 5))
    factors, order = [], np.zeros(1, dtype=np.int64)
    for low, high in pairwise(count * k // groups for k in range(groups + 1)):
        by_level, bounds, newly_lost, possible = _small_lattice(high - low)
        products = over_subsets(damage[:, low:high], np.multiply)
        factors.append(Factor(products.take(newly_lost, axis=1) * possible, bounds))
        order = np.add.outer(by_level << low, order).ravel()
    solved = substitute(factors[::-1], gain.take(order, axis=1), seed.take(order, axis=1))
    result = np.empty_like(solved)
    result[:, order] = solved
    return result


@cache
def _small_lattice(count: int) -> tuple[Ints, list[int], Ints, Floats]:
    level = over_subsets(np.ones(count, dtype=np.int64))
    nodes = np.argsort(level, kind="stable")
    bounds = [0, *np.bincount(level).cumsum().tolist()]
    child, parent = nodes[:, None], nodes[None, :]
    return nodes, bounds, child ^ parent, (child & parent == parent).astype(float)
