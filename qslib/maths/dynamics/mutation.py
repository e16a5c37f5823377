"""Mutation matrices for genes of finite length. Entry [child, parent] is a probability.

A base is copied wrongly with chance ε = μ/L, and then becomes one of the other S − 1
letters. So a right base is *broken* with chance ε, and a wrong one is *restored* with chance
ε/(S − 1). A gene's *distance* is its number of wrong bases. A *pool* is a last class that
holds some distance and all greater ones.
"""

import math
from collections.abc import Sequence

import numpy as np

from ..base import validation as valid
from ..base.validation import Floats
from ..core.landscape import Landscape, require_landscape
from ..distances.hamming import MAX_CLASSES, MAX_DISTANCE

# A chance of returning to the master that pooling may misjudge. A choice, near rounding error.
NEGLIGIBLE_RETURN = 1e-15
_TINY_RATE = 1e-280  # near 1e-307 scipy's binomial overflows, though its logarithm does not


def finite_lengths(landscape: Landscape, mu: Floats | float, alphabet_size: int) -> list[int]:
    """The genes' lengths in bases, after checking that a finite model makes sense."""
    valid.whole_number(alphabet_size, "alphabet_size", 2)
    if not require_landscape(landscape).has_lengths:
        raise ValueError("The finite model needs gene lengths. Give the Landscape lengths=[...].")
    lengths = [
        valid.whole_number(length, f"The length of gene {gene!r}", 1)
        for gene, length in zip(landscape.genes, landscape.lengths.tolist(), strict=True)
    ]
    if (largest := float(np.max(mu))) > sum(lengths):
        raise ValueError(
            f"μ = {largest:g} makes the error rate per base ε = μ/L = {largest / sum(lengths):g}, "
            f"which is above 1. Give a μ up to L = {sum(lengths)}, or longer genes."
        )
    return lengths


def check_classes(sizes: Sequence[int], fix: str) -> None:
    """Refuse too many Hamming classes, given how many each gene has."""
    valid.at_most(max(sizes), MAX_DISTANCE + 1, "Hamming classes in one gene", fix)
    valid.at_most(math.prod(sizes), MAX_CLASSES, "Hamming classes", fix)


def classes_needed(length: int, epsilon: float, alphabet_size: int) -> int:
    """How many classes to keep, the last pooling all from which no return is to be expected.

    A lineage at distance l drifts back to the master with a chance of about one over
    the number of sequences at that distance, and jumps back with (ε/(S−1))^l.
    """
    sequences = 1.0
    for distance in range(1, min(length, MAX_DISTANCE + 1)):
        sequences *= (alphabet_size - 1) * (length - distance + 1) / distance
        if max(1 / sequences, (epsilon / (alphabet_size - 1)) ** distance) < NEGLIGIBLE_RETURN:
            return distance + 1
    return length + 1


def class_matrix(length: int, epsilon: float, alphabet_size: int, size: int) -> Floats:
    """One gene's factor of Eq. 8, on `size` classes of which the last may be a pool."""
    from scipy.stats import binom as binomial

    distance = np.arange(size)
    # 1. For each parent, the chances that so many bases are broken, and so many restored.
    parents = distance[:, None]
    rates = np.array([epsilon, epsilon / (alphabet_size - 1)])[:, None, None]
    trials = distance, np.array([length - parents, parents]), rates
    is_tiny = rates.min() < _TINY_RATE
    broken, restored = np.exp(binomial.logpmf(*trials)) if is_tiny else binomial.pmf(*trials)
    # 2. The child's distance is the parent's, plus the broken, less the restored.
    matrix = np.empty((size, size))
    for parent in range(size):
        matrix[:, parent] = np.convolve(broken[parent], restored[parent, parent::-1])[:size]
    # 3. If the last class is a pool, it takes all that go past it.
    if size <= length:
        too_far = binomial.sf(size - 2 - parents + distance, length - parents, epsilon)
        matrix[-1] = (restored * too_far).sum(axis=1)
        # Treat the pool as well mixed; detailed balance then gives the flow out of it.
        mixed = binomial.pmf(distance[:-1], length, 1 - 1 / alphabet_size)
        matrix[:-1, -1] = matrix[-1, :-1] * mixed / (1 - mixed.sum())
        matrix[-1, -1] = 1 - matrix[:-1, -1].sum()
    return matrix


def base_matrix(epsilon: float, alphabet_size: int) -> Floats:
    """One base's factor of Eq. 2."""
    return np.where(np.eye(alphabet_size, dtype=bool), 1 - epsilon, epsilon / (alphabet_size - 1))


def mutate(matrices: Sequence[Floats], state: Floats) -> Floats:
    """Apply each matrix along its own axis of `state`, and never form their product."""
    result = state
    for matrix in matrices:  # each pass moves the first axis to the back
        result = result.reshape(len(matrix), -1).T @ matrix.T
    return result.reshape(state.shape)
