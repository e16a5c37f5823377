"""Localization lengths, Eqs. 29 to 36: how far each gene strays from its master.

The *localization length* ⟨l_i⟩ is the mean Hamming distance of gene i. It is a sum of
*terms* (Eq. 30), one for each set of other genes that can be knocked out with it. A gene is
*delocalized* when its length is infinite. Births and amplification are defined in
model_base.py, and arrivals in replication.py.
"""

from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from ..base.validation import Floats, Ints, Progress, mutation_rates, with_progress
from ..core.bits import strictly_downstream
from ..core.genome import IndependentGenes
from ..core.landscape import Genes, require_landscape
from ..core.replication import Conservative
from ..core.substitution import substitute_nodes
from ..core.ties import Regime, regimes


def localization_lengths(
    landscape: Genes,
    mu: ArrayLike,
    *,
    by_node: bool = False,
    progress: Progress | None = None,
) -> Floats:
    """The mean Hamming distance of each gene from its master sequence.

    This is Eq. 33, summed over the Hamming classes l at equilibrium::

        ⟨l_i⟩ = Σ l_i z(l)

    It comes from the recursion of Eq. 35, with no need for the classes. It is infinite for
    a gene that is missing from a populated source (Eq. 36). An independent gene, with fitness
    w_i when deleted, has this until it is lost::

        ⟨l_i⟩ = α_i μ / (1 − w_i exp(α_i μ))

    Args:
        landscape: A `Landscape`, or the result of `independent_genes`.
        mu: The mutation rate. An array adds a leading axis.
        by_node: Add a last axis of nodes, with the terms of Eq. 30. Entry [i, ν] comes
            from the genomes that lack gene i and the genes of ν; it is 0 if ν holds i.
        progress: A progress bar, such as `tqdm.tqdm`, for many genes or many values of μ.

    Returns:
        An array with one length a gene, in bases.

    Raises:
        ValueError: If a μ is negative or not finite, if the work needs more than 2^25
            numbers, or if `by_node` is used with independent genes.
        TypeError: If `landscape` is not a landscape.

    References:
        Eqs. 29 to 36, Section III C and Appendix B of the paper.

    Examples:
        >>> qslib.localization_lengths(two, 1.0).round(4)
        array([2.0731, 2.0731])
        >>> qslib.localization_lengths(two, 2.0)
        array([inf, inf])
    """
    if isinstance(landscape, IndependentGenes) and not by_node:
        # All genes and values of μ are solved side by side, so a progress bar has one step.
        (lengths,) = (_genome_lengths(landscape, mu) for _ in with_progress([mu], progress))
        return lengths
    landscape = require_landscape(landscape)
    gene_count, node_count = len(landscape.genes), len(landscape.fitness)
    rates = mutation_rates(mu, node_count * gene_count if by_node else node_count)
    model = Conservative(landscape)
    result = np.zeros((rates.size, gene_count, node_count) if by_node else (rates.size, gene_count))
    steps = list(product(regimes(model, rates), range(gene_count)))
    for regime, i in with_progress(steps, progress):
        # 1. Find the births of every node at equilibrium. They serve all the genes.
        if i == 0:
            populated, chances, amplification, births = _steady_births(model, regime)

        # 2. A gene that a populated source lacks is delocalized (Eq. 36).
        sources_without = populated[populated >> i & 1 == 1]
        if len(sources_without) and not by_node:
            result[regime.rows, i] = np.inf
            continue

        # 3. Eq. 35 is Eq. 20 on the nodes that lack gene i, fed by α_i μ new errors a birth.
        errors = landscape.alpha[i] * regime.mu
        new_errors = errors * (_with_gene(births, i) + _without_gene(births, i))
        amplified = _without_gene(amplification, i)
        other_chances = np.delete(chances, i, axis=1)
        terms = substitute_nodes(other_chances, amplified, new_errors * (1 + amplified))
        terms *= np.exp(-regime.mu * _without_gene(model.target_size[None], i))

        # 4. Report the terms, or add them up (Eq. 31).
        if by_node:
            infinite = strictly_downstream(sources_without, gene_count)
            infinite[sources_without] = True
            terms[:, _without_gene(infinite[None], i)[0]] = np.inf
            result[regime.rows[:, None], i, _with_gene(np.arange(node_count)[None], i)] = terms
        else:
            result[regime.rows, i] = terms.sum(axis=1)
    return result.reshape(rates.shape + result.shape[1:])


def _genome_lengths(genome: IndependentGenes, mu: ArrayLike) -> Floats:
    """The closed form for independent genes."""
    gaps = genome.gaps(mu)
    errors = np.asarray(mu, dtype=float)[..., None] * genome.alpha
    return np.divide(errors, -np.expm1(-gaps), out=np.full(gaps.shape, np.inf), where=gaps > 0)


def _steady_births(model: Conservative, regime: Regime) -> tuple[Ints, Floats, Floats, Floats]:
    """The populated sources, the knockout chances, the amplification, and births that total 1."""
    sources = regime.sources(model)
    log_shares = regime.log_shares(model, sources)
    chances = model.knockout_chances(regime.mu)
    amplification = model.amplification(regime.mu, sources[-1])
    amplification[:, regime.tied] = 0
    births = np.zeros(amplification.shape)
    births[:, sources] = model.scaled_births(sources, log_shares)
    # The births of any other node are its arrivals times κ_eff / κ_max.
    births += substitute_nodes(chances, amplification, births) * (
        amplification / (1 + amplification)
    )
    births /= births.sum(axis=1, keepdims=True)
    return sources[np.isfinite(log_shares[0])], chances, amplification, births


def _with_gene(rows: np.ndarray, gene: int) -> np.ndarray:
    """Of rows with one entry a node, the half in which `gene` works."""
    return rows.reshape(len(rows), -1, 2, 1 << gene)[:, :, 0].reshape(len(rows), -1)


def _without_gene(rows: np.ndarray, gene: int) -> np.ndarray:
    """The other half, in the same order."""
    return rows.reshape(len(rows), -1, 2, 1 << gene)[:, :, 1].reshape(len(rows), -1)
