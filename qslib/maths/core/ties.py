"""Which nodes are the sources at each μ, and how a tie between them is shared out.

The *tied* nodes are Ω_max, those with the largest κ_eff. The *sources* are Ω̃_max, the tied
nodes with no other downstream of them (Eq. 17). A *regime* is a batch of values of μ that
have the same tied nodes.

With several sources, Eq. 21 allows any mixture of them. We take the one reached from the
wild type. That is the leading term of (κ_max + η − B)^(−1) e_∅ as η → 0. Each tied node on
a path adds a factor 1/η, so the longest chains of tied nodes win, in proportion to the flow
along them.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..base.tolerances import MU_NEAR_ZERO, TIE_TOLERANCE
from ..base.validation import Floats, Ints
from .bits import chain_layers, outermost
from .model_base import Curves, ReplicationModel

# Nodes times values of μ that are solved side by side. A choice: an array then takes 1 MB.
BATCH_SIZE = 2**17


class Regime(NamedTuple):
    """Values of μ that have the same sources."""

    rows: Ints  # where they stand in the caller's array
    mu: Floats  # as a column
    tied: Ints  # Ω_max

    def sources(self, model: ReplicationModel) -> Ints:
        """Ω̃_max. A lethal node leaves no offspring, so each one that ties is a source."""
        lethal = self.tied[model.fitness[self.tied] == 0]
        return lethal if len(lethal) else outermost(self.tied, model.gene_count)

    def log_shares(self, model: ReplicationModel, sources: Ints) -> Floats:
        """ln of each source's fraction, up to a constant; -inf if it stays empty."""
        senders, logs = np.array([0]), np.zeros((len(self.mu), 1))
        if len(sources) == 1:
            return logs
        # Hand the flow from the wild type to each layer of tied nodes in turn, and last to
        # the lethal ones. A source that the last layer lacks stays empty.
        alive = model.fitness[self.tied] > 0
        for receivers in (*chain_layers(self.tied[alive], model.gene_count), self.tied[~alive]):
            if receivers.any():  # skips an empty layer, and one that is just the wild type
                mu = np.maximum(self.mu, MU_NEAR_ZERO)
                logs = model.log_inflow(mu, self.tied, senders, logs, receivers)
                senders = receivers
        result = np.full((len(self.mu), len(sources)), -np.inf)
        result[:, np.searchsorted(sources, senders)] = logs - logs.max(axis=1, keepdims=True)
        return result


def undominated_groups(model: Curves, nodes: Ints) -> list[Ints]:
    """Drop each node that another *dominates*, and group the rest.

    One node dominates another if it is at least as fit, has a target at least as small, and
    is better in one of the two. The nodes of a group have the same fitness and target size,
    so they tie at every μ. The fittest group comes first.
    """
    # 1. Sort the nodes into groups of equal target size, the smallest first.
    nodes = nodes[np.argsort(model.target_size[nodes], kind="stable")]
    target, fitness = model.target_size[nodes], model.fitness[nodes]
    opens_group = np.concatenate([[True], np.diff(target) > TIE_TOLERANCE * target[1:]])
    group = opens_group.cumsum() - 1

    # 2. Keep the fittest nodes of each group, if they beat all the groups before it.
    best = np.maximum.reduceat(fitness, np.flatnonzero(opens_group))
    best_before = np.concatenate([[-1.0], np.maximum.accumulate(best)[:-1]])  # 0 beats −1
    beats_earlier = best > best_before * (1 + TIE_TOLERANCE)
    keep = beats_earlier[group] & (fitness * (1 + TIE_TOLERANCE) >= best[group])
    parts = np.split(nodes[keep], np.flatnonzero(np.diff(group[keep])) + 1)
    return [np.sort(part) for part in reversed(parts)]


def regimes(model: ReplicationModel, mu: Floats, batch_size: int = BATCH_SIZE) -> Iterator[Regime]:
    """Sort the values of μ into regimes, in pieces small enough for the cache."""
    order = np.argsort(mu.ravel(), kind="stable")
    size = max(1, batch_size >> model.gene_count)
    for start in range(0, len(order), size):
        rows = order[start : start + size]
        column = mu.reshape(-1, 1)[rows]
        nearly_fittest = model.nearly_fittest(column)
        # A new regime begins wherever the set of marked nodes changes.
        changes = [
            0,
            *np.flatnonzero((nearly_fittest[1:] != nearly_fittest[:-1]).any(axis=1)) + 1,
            len(rows),
        ]
        for low, high in zip(changes, changes[1:], strict=False):
            tied = np.flatnonzero(nearly_fittest[low])
            if len(tied) > 1:  # of equal fitnesses the smaller target wins, however small μ is
                lethal = tied[model.fitness[tied] == 0]
                tied = np.union1d(np.concatenate(undominated_groups(model, tied)), lethal)
            yield Regime(rows[low:high], column[low:high], tied)
