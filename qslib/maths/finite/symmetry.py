"""Symmetries of a landscape: the swaps of genes that change no length and no fitness.

An *orbit* is a set of Hamming classes that the symmetries turn into one another. For the
paper's two equal genes, classes (0, 3) and (3, 0) form one.

The finite equilibrium is unique, so it shares the symmetries. Solving for one unknown an
orbit makes symmetric sources exactly equal, however weakly they are coupled.
"""

from collections.abc import Iterator

import numpy as np

from ..base.tolerances import TIE_TOLERANCE
from ..base.validation import Ints
from ..core.bits import per_node_totals
from ..core.landscape import Landscape


def symmetries(landscape: Landscape) -> Iterator[list[int]]:
    """Permutations of the genes that generate every symmetry."""
    gene_count = len(landscape.genes)
    for i in range(gene_count):
        # Look for one that fixes the genes before i, and sends gene i to gene j.
        for j in range(i + 1, gene_count):
            if found := _extend_to_symmetry(landscape, [*range(i), j]):
                yield found


def _extend_to_symmetry(landscape: Landscape, images: list[int]) -> list[int] | None:
    """Extend a choice of where the first genes go to a whole symmetry, if one exists."""
    fitness, placed = landscape.fitness, np.arange(1 << len(images))
    moved = per_node_totals(1 << np.array(images))
    # Compare the nodes that lack just some of the placed genes, and their complements.
    fits = landscape.lengths[len(images) - 1] == landscape.lengths[images[-1]] and all(
        np.allclose(table[placed], table[moved], rtol=TIE_TOLERANCE, atol=0)
        for table in (fitness, fitness[::-1])
    )
    if not fits:
        return None
    free = [gene for gene in range(len(landscape.genes)) if gene not in images]
    attempts = (_extend_to_symmetry(landscape, [*images, gene]) for gene in free)
    return next(filter(None, attempts), None) if free else images


def orbits(generators: list[list[int]], shape: tuple[int, ...]) -> Ints:
    """Number the classes of a grid so that those which a symmetry swaps share a number."""
    from scipy.sparse import coo_array, csgraph

    places = np.arange(np.prod(shape))
    if not generators:
        return places
    images = np.concatenate([places.reshape(shape).transpose(g).ravel() for g in generators])
    links = (np.ones(len(images), dtype=bool), (np.tile(places, len(generators)), images))
    graph = coo_array(links, shape=(len(places), len(places)))
    return csgraph.connected_components(graph, directed=False)[1].astype(np.int64)
