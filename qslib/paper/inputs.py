"""From a plain list to the dicts that the equations take, and the guards of the solution."""

from collections.abc import Mapping, Sequence, Set
from math import isclose, isfinite, log2

from .notation import Array, ByGene, ByNode, Node, nodes

# The plain code visits every pair of nodes, and 10 genes have a million pairs.
MAX_GENES = 10


def by_node(values: Sequence[float] | Array) -> dict[Node, float]:
    """Label 2^N values, such as `landscape.fitness`, with their nodes.

    Args:
        values: One number for each node, in the order of `qslib.Landscape`.

    Returns:
        A dict by node. A node is a frozenset of genes, which are numbered from 0.

    Raises:
        ValueError: There are not 2^N values, for N from 1 to 10, or they are not in a list.
    """
    has_levels = getattr(getattr(values, "index", None), "nlevels", 1) > 1  # as groupby makes
    if isinstance(values, Mapping | Set) or has_levels:
        raise ValueError(
            f"Got a {type(values).__name__}, whose order may not be that of the nodes. Give a "
            "list, such as qslib.Landscape(values).fitness."
        )
    N = round(log2(max(len(values), 2)))
    if len(values) != 2**N:
        raise ValueError(f"Got {len(values)} values. Give 2^N for N genes: one for each node.")
    _require_few_genes(N)
    return dict(zip(nodes(N), values, strict=True))


def require_network(kappa: ByNode, alpha: ByGene) -> None:
    """Refuse fitnesses and shares that describe no gene network."""
    _require_few_genes(len(alpha))
    if not all(share > 0 for share in alpha) or not isclose(sum(alpha), 1):
        raise ValueError("alpha must be above 0 and add to 1. Divide the lengths by their sum.")
    if set(kappa) != set(nodes(len(alpha))):
        raise ValueError(
            f"kappa must have the {2 ** len(alpha)} nodes of {len(alpha)} genes as its keys. "
            "Make it with paper.by_node(fitness)."
        )
    if not all(isfinite(rate) and rate >= 0 for rate in kappa.values()) or not kappa[frozenset()]:
        raise ValueError("Each fitness must be finite and 0 or more, and the wild type's above 0.")


def _require_few_genes(N: int) -> None:
    if N > MAX_GENES:
        raise ValueError(
            f"The plain code takes up to {MAX_GENES} genes, and got {N}. "
            "Use qslib.cascade and qslib.equilibrium."
        )
