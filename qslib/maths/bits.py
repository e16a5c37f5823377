"""Arrays with one entry a node. Bit i of a node's index says that gene i is knocked out."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .validation import Floats, Ints


def over_subsets(values: NDArray[Any], combine: np.ufunc = np.add) -> NDArray[Any]:
    """For each node, the sum (or product) of its genes' values, along the last axis."""
    count = values.shape[-1]
    result = np.empty((*values.shape[:-1], 1 << count), dtype=values.dtype)
    result[..., 0] = combine.identity
    for i in range(count):
        combine(result[..., : 1 << i], values[..., i, None], out=result[..., 1 << i : 2 << i])
    return result


def working_genes(node: int, count: int) -> Ints:
    return np.array([i for i in range(count) if not node >> i & 1], dtype=np.int64)


def supersets(node: int, count: int) -> Ints:
    """The paper's G_ν, in rising order."""
    return node + over_subsets(1 << working_genes(node, count))


def strictly_above(nodes: Ints, count: int) -> NDArray[np.bool_]:
    """Mark each node that is a proper superset of one of `nodes`."""
    reached, above = np.zeros((2, 1 << count), dtype=bool)
    reached[nodes] = True
    for i in range(count):
        halves = reached.reshape(-1, 2, 1 << i)
        above.reshape(halves.shape)[:, 1] |= halves[:, 0]
        halves[:, 1] |= halves[:, 0]
    return above


def outermost(nodes: Ints, count: int) -> Ints:
    """The paper's Ω̃: those of `nodes` from which mutation reaches no other."""
    if len(nodes) < 2:
        return nodes
    complements = (1 << count) - 1 - nodes
    return nodes[~strictly_above(complements, count)[complements]]


def layers(nodes: Ints, count: int) -> Iterator[Ints]:
    """Group `nodes` by the length of the longest chain of them that ends at each."""
    while len(nodes):
        later = strictly_above(nodes, count)[nodes]
        yield nodes[~later]
        nodes = nodes[later]


def gene_totals(fractions: Floats) -> Floats:
    """For each gene, the sum over the nodes that lack it, along the last axis."""
    totals = np.empty((*fractions.shape[:-1], fractions.shape[-1].bit_length() - 1))
    for i in reversed(range(totals.shape[-1])):
        totals[..., i] = fractions[..., 1 << i :].sum(axis=-1)
        fractions = fractions[..., : 1 << i] + fractions[..., 1 << i :]
    return np.minimum(totals, 1.0)


def node_grid(sizes: Iterable[int]) -> Ints:
    """The node of each class, on a grid with one axis a gene and the master first."""
    grid = np.zeros((), dtype=np.int64)
    for i, size in enumerate(sizes):
        grid = np.add.outer(grid, np.where(np.arange(size) > 0, 1 << i, 0))
    return grid
