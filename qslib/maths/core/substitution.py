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
from collections.abc import Callable, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..base.validation import Floats, Ints
from .bits import per_node_totals


class Factor(NamedTuple):
    """One factor of W, for each system."""

    matrix: Floats  # (systems, classes, classes), with the classes in order of level
    level_bounds: Sequence[int]  # where each level starts, and where the last ends
    # A quicker way from the matrix, amplification and given births of one system to Wy.
    solve_one: Callable[[Floats, Floats, Floats], Floats] | None = None


def substitute(factors: Sequence[Factor], amplification: Floats, given_births: Floats) -> Floats:
    """Solve for y, and return the arrivals Wy. `given_births` may be overwritten.

    The first axis has the systems, and the last the classes. Any axes between them hold more
    equations with the same factors.
    """
    (matrix, level_bounds, solve_one), inner_factors = factors[0], factors[1:]
    shape, systems, classes = given_births.shape, len(matrix), level_bounds[-1]
    if inner_factors:  # split the last axis into this factor's classes, and the inner ones
        split = (*shape[:-1], classes, -1)
        matrix = matrix.reshape(systems, *[1] * (len(shape) - 2), classes, classes)
        grids = amplification.reshape(split), given_births.reshape(split)
        return _level_by_level(matrix, level_bounds, inner_factors, *grids).reshape(shape)
    if solve_one and given_births.size == classes:
        return solve_one(matrix[0], amplification.ravel(), given_births.ravel()).reshape(shape)
    # The last factor has no inner classes. Turn the equations into long rows in their place.
    turned = [grid.swapaxes(1, -1).copy() for grid in (amplification, given_births)]
    rows = (grid.reshape(systems, classes, -1) for grid in turned)
    arrivals = _level_by_level(matrix, level_bounds, (), *rows)
    return arrivals.reshape(turned[0].shape).swapaxes(1, -1)


def _level_by_level(
    matrix: Floats,
    level_bounds: Sequence[int],
    inner_factors: Sequence[Factor],
    amplification: Floats,
    births: Floats,
) -> Floats:
    """Go down one factor, whose classes lie along the last axis but one."""
    arrivals = np.empty_like(births)
    for start, stop in pairwise(level_bounds):
        level = np.s_[..., start:stop, :]
        own, inflow = births[level], arrivals[level]
        # 1. Add the births that come of mutants from the earlier levels.
        np.matmul(matrix[..., start:stop, :start], births[..., :start, :], out=inflow)
        own += amplification[level] * inflow
        # 2. Solve within this level. From here on it holds its births times the inner factors.
        if inner_factors:
            own[...] = substitute(inner_factors, amplification[level], own)
        # 3. The arrivals are the inflow, and the level's own births.
        inflow += own
    return arrivals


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
    groups = math.ceil(gene_count / _most_genes_per_factor(systems, gene_count))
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


def _most_genes_per_factor(systems: int, gene_count: int) -> int:
    """A choice, made for speed. Larger factors need fewer passes, but g genes take 4^g numbers."""
    if systems >= 1 << gene_count:
        return 3
    return 5 if gene_count <= 10 else 7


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
