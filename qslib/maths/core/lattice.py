"""The paper's definitions on the mutation graph: G_ν, G_Ω, Ω̃, κ_eff and Ω_max.

The *mutation graph*, or *lattice*, has an arrow from each node to each of its supersets.
None leads back, since a long gene does not find its master sequence again. Ω stands for any
collection of nodes. Each function below defines its own symbol.
"""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from ..base.validation import Floats, Ints, at_most, mutation_rates, one_mutation_rate
from .bits import outermost, strictly_downstream
from .landscape import Genes, Landscape, Node, PerNode, require_landscape
from .model_base import SomeNodes
from .replication import Replication, model_of
from .ties import regimes

MAX_NAMED_NODES = 2**20  # a choice: each is a set of names, and far larger than an index


def named(landscape: Landscape, nodes: Ints) -> tuple[Node, ...]:
    """Turn the indices of nodes into sets of gene names."""
    at_most(len(nodes), MAX_NAMED_NODES, "nodes listed by name", "Use 20 genes or fewer.")
    return tuple(map(landscape.node, nodes.tolist()))


def _indices(landscape: Landscape, nodes: Iterable[Iterable[str]]) -> Ints:
    return np.unique(np.array([landscape.index(n) for n in nodes], dtype=np.int64))


def reachable(landscape: Genes, *nodes: Iterable[str]) -> tuple[Node, ...]:
    """G_ν for one node, or G_Ω for several: they, and all that mutation makes of them.

    In symbols::

        G_ν = {ν′ : ν′ ⊇ ν}        G_Ω = the union of G_ν over the nodes ν of Ω

    Args:
        landscape: The gene network.
        *nodes: The nodes of Ω, each as the names of its knocked-out genes.

    Returns:
        A tuple of nodes in order of index, each a frozenset of gene names.

    Raises:
        ValueError: If a gene name is unknown, if the result has more than 2^20 nodes, or
            if the genes are independent.
        TypeError: If `landscape` is not a landscape.

    References:
        Section III A and Figure 2 of the paper.

    Examples:
        >>> [two.label(node) for node in qslib.reachable(two, {"A"})]
        ['{A}', '{A, B}']
    """
    landscape = require_landscape(landscape)
    start = _indices(landscape, nodes)
    reached = strictly_downstream(start, len(landscape.genes))
    reached[start] = True
    return named(landscape, np.flatnonzero(reached))


def outermost_nodes(landscape: Genes, *nodes: Iterable[str]) -> tuple[Node, ...]:
    """Ω̃: those of the nodes from which mutation reaches none of the others.

    In symbols::

        Ω̃ = {ν ∈ Ω : no other node of Ω lies in G_ν}

    Args:
        landscape: The gene network.
        *nodes: The nodes of Ω, each as the names of its knocked-out genes.

    Returns:
        A tuple of nodes in order of index, each a frozenset of gene names.

    Raises:
        ValueError: If a gene name is unknown, if the result has more than 2^20 nodes, or
            if the genes are independent.
        TypeError: If `landscape` is not a landscape.

    References:
        Section III A and Figure 3 of the paper.

    Examples:
        >>> qslib.outermost_nodes(two, set(), {"A"})
        (frozenset({'A'}),)
    """
    landscape = require_landscape(landscape)
    return named(landscape, outermost(_indices(landscape, nodes), len(landscape.genes)))


def effective_fitness(
    landscape: Genes,
    mu: ArrayLike,
    *,
    replication: Replication = "conservative",
    error_rates: PerNode | None = None,
) -> Floats:
    """κ_eff of each node: the rate at which it makes copies that stay in the node.

    With α_ν for the share of the genome that node ν has lost::

        κ_eff = κ_ν exp(−(1 − α_ν) μ)                conservative
        κ_eff = κ_ν (2 exp(−(1 − α_ν) μ/2) − 1)      semiconservative
        κ_eff = κ_ν exp(−(1 − α_ν) μ r_ν)            with error rates r

    Args:
        landscape: The gene network. With no options, it may be a `PartialLandscape`.
        mu: The mutation rate. An array adds a leading axis.
        replication: As in `equilibrium`.
        error_rates: As in `equilibrium`.

    Returns:
        An array with one entry a node, indexed as the landscape's fitness is.

    Raises:
        ValueError: If a μ is negative or not finite, if an option is one that
            `equilibrium` refuses, or if the genes are independent.
        TypeError: If `landscape` is not a landscape.

    References:
        Section III A of the paper, and the text before Eq. 37.

    Examples:
        >>> qslib.effective_fitness(two, 2.0).round(3)
        array([1.353, 1.839, 1.839, 1.   ])
    """
    if isinstance(landscape, SomeNodes) and replication == "conservative" and error_rates is None:
        curves = landscape._curves()
        rates = mutation_rates(mu, len(curves.fitness))
        return curves.fitness * np.exp(-rates[..., None] * curves.target_size)
    rates = mutation_rates(mu, len(require_landscape(landscape).fitness))
    return model_of(landscape, replication, error_rates).effective_fitness(rates[..., None])


def fittest_nodes(
    landscape: Genes,
    mu: float,
    *,
    replication: Replication = "conservative",
    error_rates: PerNode | None = None,
) -> tuple[Node, ...]:
    """Ω_max: the nodes with the largest κ_eff.

    In symbols::

        Ω_max = {ν : κ_eff(ν) = κ_max}        κ_max = the largest κ_eff

    Nodes tie as they do in `equilibrium`. At μ = 0 it is the limit from above.

    Args:
        landscape: The gene network.
        mu: One mutation rate.
        replication: As in `equilibrium`.
        error_rates: As in `equilibrium`.

    Returns:
        A tuple of nodes in order of index, each a frozenset of gene names.

    Raises:
        ValueError: If μ is negative, not finite or an array, if an option is one that
            `equilibrium` refuses, or if the genes are independent.
        TypeError: If `landscape` is not a landscape.

    References:
        Section III A of the paper.

    Examples:
        >>> qslib.fittest_nodes(two, 2.0)
        (frozenset({'A'}), frozenset({'B'}))
    """
    model = model_of(landscape, replication, error_rates)
    return named(model.landscape, next(regimes(model, np.array(one_mutation_rate(mu)))).tied)
