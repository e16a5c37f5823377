"""Arrays with one entry a node.

A node's *index* is a binary number. Bit i says that gene i, counted from 0, is knocked out.
With genes A, B and C, index 0 is the wild type, 1 is {A}, 2 is {B} and 5 is {A, C}.

So `a & b` holds the genes that both nodes lack, and `a | b` those that either lacks. A node
has a higher index than its subsets. A node is *downstream* of its subsets, since mutation
leads from them to it.
"""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..base.validation import Floats, Ints


def per_node_totals(values: NDArray[Any], combine: np.ufunc = np.add) -> NDArray[Any]:
    """For each node, the sum (or product) of the values of its knocked-out genes.

    The last axis of `values` has one entry a gene, and that of the result one a node.

    >>> per_node_totals(np.array([10, 30]))
    array([ 0, 10, 30, 40])
    """
    gene_count = values.shape[-1]
    result = np.empty((*values.shape[:-1], 1 << gene_count), dtype=values.dtype)
    result[..., 0] = combine.identity
    for i in range(gene_count):
        combine(result[..., : 1 << i], values[..., i, None], out=result[..., 1 << i : 2 << i])
    return result


def working_genes(node: int, gene_count: int) -> Ints:
    """The genes that are not knocked out in `node`, by number."""
    return np.array([i for i in range(gene_count) if not node >> i & 1], dtype=np.int64)


def supersets(node: int, gene_count: int) -> Ints:
    """The paper's G_ν, in rising order."""
    return node + per_node_totals(1 << working_genes(node, gene_count))


def strictly_downstream(nodes: Ints, gene_count: int) -> NDArray[np.bool_]:
    """Mark each node that is a proper superset of one of `nodes`."""
    reached, downstream = np.zeros((2, 1 << gene_count), dtype=bool)
    reached[nodes] = True
    for i in range(gene_count):
        # The middle axis is bit i: pass each mark on to the node that also lacks gene i.
        halves = reached.reshape(-1, 2, 1 << i)
        downstream.reshape(halves.shape)[:, 1] |= halves[:, 0]
        halves[:, 1] |= halves[:, 0]
    return downstream


def outermost(nodes: Ints, gene_count: int) -> Ints:
    """The paper's Ω̃: those of `nodes` from which mutation reaches no other."""
    if len(nodes) ** 2 <= 1 << gene_count:  # few enough to compare each pair
        lies_within = nodes[:, None] & nodes == nodes[:, None]
        return nodes[lies_within.sum(axis=1) == 1]  # each lies within itself
    # A node has a superset among `nodes` if its complement has a subset among theirs.
    complements = (1 << gene_count) - 1 - nodes
    return nodes[~strictly_downstream(complements, gene_count)[complements]]


def chain_layers(nodes: Ints, gene_count: int) -> Iterator[Ints]:
    """Group `nodes` by the length of the longest chain of them that ends at each."""
    while len(nodes):
        later = strictly_downstream(nodes, gene_count)[nodes]
        yield nodes[~later]
        nodes = nodes[later]


def gene_totals(fractions: Floats) -> Floats:
    """For each gene, the sum over the nodes that lack it, along the last axis."""
    totals = np.empty((*fractions.shape[:-1], fractions.shape[-1].bit_length() - 1))
    for i in reversed(range(totals.shape[-1])):
        totals[..., i] = fractions[..., 1 << i :].sum(axis=-1)
        fractions = fractions[..., : 1 << i] + fractions[..., 1 << i :]
    return np.minimum(totals, 1.0)  # rounding can carry a sum past 1


def node_grid(sizes: Iterable[int]) -> Ints:
    """The node of each class, on a grid with one axis a gene and the master first."""
    grid = np.zeros((), dtype=np.int64)
    for i, size in enumerate(sizes):
        grid = np.add.outer(grid, np.where(np.arange(size) > 0, 1 << i, 0))
    return grid
