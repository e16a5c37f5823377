"""Which nodes are the sources at each μ, and how a tie between them is shared out.

The equilibrium reached from the wild type is the leading term of
(κ_max + η − B)^(−1) e_∅ as η → 0. Each tied node on a path adds a factor 1/η, so
the longest chains of tied nodes win, in proportion to the flow along them.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .bits import layers, outermost
from .replication import NEAR_ZERO, Conservative
from .validation import TIE, Floats, Ints

BATCH = 2**17  # nodes times values of μ that are solved side by side


class Regime(NamedTuple):
    """Values of μ that have the same sources."""

    rows: Ints  # where they stand in the caller's array
    mu: Floats  # as a column
    tied: Ints  # Ω_max

    def sources(self, model: Conservative) -> Ints:
        """Ω̃_max. A lethal node leaves no offspring, so each one that ties is a source."""
        dead = self.tied[model.fitness[self.tied] == 0]
        return dead if len(dead) else outermost(self.tied, model.count)

    def log_shares(self, model: Conservative, sources: Ints) -> Floats:
        """ln of each source's fraction, up to a constant; -inf if it stays empty."""
        senders, logs = np.array([0]), np.zeros((len(self.mu), 1))
        if len(sources) == 1:
            return logs
        alive = model.fitness[self.tied] > 0
        for receivers in (*layers(self.tied[alive], model.count), self.tied[~alive]):
            if receivers.any():
                mu = np.maximum(self.mu, NEAR_ZERO)
                logs = model.log_inflow(mu, self.tied, senders, logs, receivers)
                senders = receivers
        result = np.full((len(self.mu), len(sources)), -np.inf)
        result[:, np.searchsorted(sources, senders)] = logs - logs.max(axis=1, keepdims=True)
        return result


def front(model: Conservative, nodes: Ints) -> list[Ints]:
    """Drop each node that another matches in fitness or load and beats in the other.

    The rest come back in groups that tie at every μ, the fittest group first.
    """
    nodes = nodes[np.argsort(model.load[nodes], kind="stable")]
    load, fitness = model.load[nodes], model.fitness[nodes]
    opens = np.concatenate([[True], np.diff(load) > TIE * load[1:]])
    group = opens.cumsum() - 1
    best = np.maximum.reduceat(fitness, np.flatnonzero(opens))
    record = np.concatenate([[-1.0], np.maximum.accumulate(best)[:-1]])
    keep = (best > record * (1 + TIE))[group] & (fitness * (1 + TIE) >= best[group])
    parts = np.split(nodes[keep], np.flatnonzero(np.diff(group[keep])) + 1)
    return [np.sort(part) for part in reversed(parts)]


def regimes(model: Conservative, mu: Floats, batch: int = BATCH) -> Iterator[Regime]:
    """Sort the values of μ into regimes, in pieces small enough for the cache."""
    order = np.argsort(mu.ravel(), kind="stable")
    size = max(1, batch >> model.count)
    for start in range(0, len(order), size):
        rows = order[start : start + size]
        column = mu.reshape(-1, 1)[rows]
        near = model.contenders(column)
        changes = [0, *np.flatnonzero((near[1:] != near[:-1]).any(axis=1)) + 1, len(rows)]
        for low, high in zip(changes, changes[1:], strict=False):
            tied = np.flatnonzero(near[low])
            if len(tied) > 1:  # of equal fitnesses the lighter load wins, however small μ is
                dead = tied[model.fitness[tied] == 0]
                tied = np.union1d(np.concatenate(front(model, tied)), dead)
            yield Regime(rows[low:high], column[low:high], tied)
