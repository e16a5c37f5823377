"""Eq. 20 as one forward substitution, in time proportional to N·2^N.

A *class* is a node, or a Hamming class. Let y be the births in each class, and let
W = W_1 ⊗ W_2 ⊗ ... be a Kronecker product of lower-triangular *factors* with ones on the
diagonal. Multiplied by κ, Eq. 20 reads::

    y = given_births + amplification · (W − I) y

The given births are those of the sources. (W − I) y is the flow of mutants into each class,
and the amplification (see model_base.py) turns that flow into births. A *system* is this
equation at one μ. Many systems are solved side by side, one in each row.

Go down the first factor one *level* at a time. Classes of one level send nothing to
each other, so each is a smaller system of the same kind, and they are solved side by
side. Every term is positive: small fractions keep their relative accuracy.
"""

import math
from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import scipy

from ..base.validation import Floats, Ints
from .bits import per_node_totals

# The most genes in one factor. These are choices, made for speed. A factor of g genes holds
# 4^g numbers for each system, so many small systems get smaller factors.
_GENES_PER_FACTOR = 5
_GENES_PER_FACTOR_FOR_MANY_SYSTEMS = 3


class Factor(NamedTuple):
    """One factor of W, for each system."""

    matrix: Floats  # (systems, classes, classes), with the classes in order of level
    level_bounds: Sequence[int]  # where each level starts, and where the last ends


def substitute(factors: Sequence[Factor], amplification: Floats, given_births: Floats) -> Floats:
    """Solve for y, and return the arrivals Wy. `given_births` is overwritten."""
    (matrix, level_bounds), inner_factors = factors[0], factors[1:]
    systems, classes = len(given_births), level_bounds[-1]
    # The axes are: system, class of the first factor, class of the inner factors.
    amplification = amplification.reshape(systems, classes, -1)
    births = given_births.reshape(amplification.shape)
    if births.size == classes > 2:  # one system with one factor, which BLAS solves in one call
        triangle = -amplification[0] * matrix[0]
        solved = scipy.linalg.blas.dtrsv(triangle, given_births.ravel(), lower=1, diag=1)
        return (matrix @ solved).reshape(1, -1)
    for start, stop in pairwise(level_bounds):
        level, level_amplification = births[:, start:stop], amplification[:, start:stop]
        # 1. Add the births that come of mutants from the earlier levels.
        if start:
            level += level_amplification * (matrix[:, start:stop, :start] @ births[:, :start])
        # 2. Solve within this level, with the next factor's axis turned to the front.
        #    From here on, the level holds its births times the inner factors.
        if inner_factors:
            turned = level.swapaxes(1, 2)
            turned_amplification = level_amplification.swapaxes(1, 2)
            solved = substitute(inner_factors, turned_amplification.copy(), turned.copy())
            turned[...] = solved.reshape(turned.shape)
    # 3. The first factor completes the product Wy.
    return (matrix @ births).reshape(systems, -1)


def substitute_nodes(
    knockout_chances: Floats, amplification: Floats, given_births: Floats
) -> Floats:
    """The same on the lattice, where W[ν, ν′] is the product of q_i over the genes in ν∖ν′.

    Genes are taken a few at a time, so that numpy works on blocks and not single numbers.
    `given_births` is left as it is.
    """
    systems, gene_count = knockout_chances.shape
    if gene_count == 0:
        return given_births.copy()

    # 1. Split the genes into groups of nearly equal size, and build a factor for each.
    many_systems = systems >= 1 << gene_count
    most_genes = _GENES_PER_FACTOR_FOR_MANY_SYSTEMS if many_systems else _GENES_PER_FACTOR
    groups = math.ceil(gene_count / most_genes)
    factors, order = [], np.zeros(1, dtype=np.int64)
    for low, high in pairwise(gene_count * k // groups for k in range(groups + 1)):
        by_level, level_bounds, newly_lost, possible = _small_lattice(high - low)
        products = per_node_totals(knockout_chances[:, low:high], np.multiply)
        factors.append(Factor(products.take(newly_lost, axis=1) * possible, level_bounds))
        order = np.add.outer(by_level << low, order).ravel()

    # 2. Solve with the nodes in the factors' order, and then put them back in ours.
    solved = substitute(
        factors[::-1], amplification.take(order, axis=1), given_births.take(order, axis=1)
    )
    arrivals = np.empty_like(solved)
    arrivals[:, order] = solved
    return arrivals


@cache
def _small_lattice(gene_count: int) -> tuple[Ints, list[int], Ints, Floats]:
    """What a factor of this many genes needs, whatever μ is.

    Returns:
        The nodes in order of level, and the bounds of the levels. Then two matrices, by
        child and parent: the genes in which they differ, and 1 if mutation leads from that
        parent to that child, or else 0.
    """
    level = per_node_totals(np.ones(gene_count, dtype=np.int64))
    nodes = np.argsort(level, kind="stable")
    level_bounds = [0, *np.bincount(level).cumsum().tolist()]
    child, parent = nodes[:, None], nodes[None, :]
    return nodes, level_bounds, child ^ parent, (child & parent == parent).astype(float)
