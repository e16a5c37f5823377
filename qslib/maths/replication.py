"""How a node's offspring spread over the lattice: Eq. 13, and Eq. 37 mended.

Methods take μ as a column with one row for each system, and nodes as indices.
"""

import math
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from .bits import over_subsets, supersets, working_genes
from .landscape import Landscape
from .substitution import substitute_nodes
from .validation import TIE, Floats, Ints

Nodes = Ints | slice
ALL = slice(None)
NEAR_ZERO = 1e-20  # stands in for μ → 0+ where the limit is a ratio of small terms


def log_ratio(top: float, bottom: Floats) -> Floats:
    """ln(top / bottom), right to the last digit when they are close, and 0 if they tie."""
    difference = top - bottom
    ratio = np.minimum(top, bottom)
    with np.errstate(divide="ignore", over="ignore"):
        np.divide(np.abs(difference), ratio, out=ratio)
    ratio[ratio <= TIE] = 0.0
    return np.copysign(np.log1p(ratio, out=ratio), difference, out=ratio)


def gain_from(gap: Floats) -> Floats:
    """κ_eff / (κ_max − κ_eff), given gap = ln(κ_max / κ_eff); 0 at a tie. Reuses `gap`."""
    gap[gap < 1e-300] = np.inf
    with np.errstate(over="ignore"):
        return np.reciprocal(np.expm1(gap, out=gap), out=gap)


class Conservative:
    """The paper's model: the parent survives, and its one daughter may be mutated."""

    exposure = 1.0  # the errors in one daughter, as a share of μ
    can_die_out = False

    def __init__(self, landscape: Landscape) -> None:
        self.landscape, self.fitness, self.count = (
            landscape,
            landscape.fitness,
            len(landscape.genes),
        )
        # 1 − Σα over the lost genes: the share of the genome that errors can still harm.
        self.load: Floats = over_subsets(landscape.lengths)[::-1] / landscape.lengths.sum()

    def effective_fitness(self, mu: Floats, nodes: Nodes = ALL) -> Floats:
        return self.fitness[nodes] * np.exp(-mu * self.load[nodes])

    def contenders(self, mu: Floats) -> NDArray[np.bool_]:
        """Mark the nodes whose κ_eff is within the tolerance of the largest."""
        with np.errstate(divide="ignore"):
            score = np.log(self.fitness) - mu * self.load
        best = score.max(axis=1, keepdims=True)
        return score >= best - TIE * np.maximum(1, math.log(self.fitness.max()) - best)

    def crossing(self, first: int, second: int) -> float:
        """The μ at which `second`, the less fit and less loaded node, overtakes `first`."""
        high, low = float(self.fitness[first]), float(self.fitness[second])
        cost = (
            math.log1p((high - low) / low) if low > high / 1e300 else math.log(high) - math.log(low)
        )
        return cost / float(self.load[first] - self.load[second])

    def gap(self, mu: Floats, source: int, nodes: Nodes = ALL) -> Floats:
        """ln(κ_max / κ_eff), from differences, so that it survives a tiny μ."""
        gap = mu * (self.load[nodes] - self.load[source])
        gap += log_ratio(self.fitness[source], self.fitness[nodes])
        return gap

    def gain(self, mu: Floats, source: int, nodes: Nodes = ALL) -> Floats:
        return gain_from(self.gap(mu, source, nodes))

    def damage(self, mu: Floats) -> Floats:
        """For each gene, the chance that a copy of it has at least one error."""
        return -np.expm1(-self.exposure * mu * self.landscape.alpha)

    def births(self, nodes: Ints, log_shares: Floats) -> Floats:
        """Births in `nodes`, scaled so that the largest is 1."""
        logs = log_shares + np.log(self.fitness[nodes])
        return np.exp(logs - logs.max(axis=1, keepdims=True))

    def populate(self, mu: Floats, sources: Ints, log_shares: Floats) -> Floats:
        """Eqs. 18 and 20: every node's share, up to a factor, from those of the sources."""
        common = int(np.bitwise_and.reduce(sources))  # nodes that keep these genes stay empty
        nodes: Any = supersets(common, self.count) if common else ALL
        gain = self.gain(mu, sources[-1], nodes)
        seed = np.zeros(gain.shape)
        places = np.searchsorted(nodes, sources) if common else sources
        seed[:, places] = self.births(sources, log_shares)
        shares = substitute_nodes(self.damage(mu)[:, working_genes(common, self.count)], gain, seed)
        shares *= self._settling(mu, sources[-1], nodes)
        if not common:
            return shares
        everywhere = np.zeros((len(mu), len(self.fitness)))
        everywhere[:, nodes] = shares
        return everywhere

    def log_inflow(
        self, mu: Floats, tied: Ints, senders: Ints, log_shares: Floats, receivers: Ints
    ) -> Floats:
        """ln of the flow from `senders` to `receivers` that passes no other tied node."""
        # At small μ each lost gene scales the flow by between μ and 1. A boost of
        # 1/√μ for each keeps 24 such factors within the range of a float.
        boost = np.maximum(1, mu**-0.5)
        level = over_subsets(np.ones(self.count, dtype=np.int8))
        gain = self.gain(mu, tied[-1])
        gain[:, tied] = 0
        seed = np.zeros(gain.shape)
        seed[:, senders] = self.births(senders, log_shares + level[senders] * np.log(boost))
        flow = substitute_nodes(self.damage(mu) * boost, gain, seed)[:, receivers]
        log_intact = -self.exposure * mu * (self.load[receivers] - self.load[receivers].min())
        with np.errstate(divide="ignore"):
            return np.log(flow) - level[receivers] * np.log(boost) + log_intact

    def _settling(self, mu: Floats, source: int, nodes: Nodes) -> Floats:
        """The factor that turns the result of the substitution into a share."""
        exponent = -mu * self.load[nodes]
        return np.exp(exponent, out=exponent)


class Semiconservative(Conservative):
    """Two daughters, each copied at μ/2, and the parent gone: B = (2 M(μ/2) − I) diag(κ)."""

    exposure = 0.5
    can_die_out = True  # κ_eff can be negative, and then lethal nodes have the largest

    def effective_fitness(self, mu: Floats, nodes: Nodes = ALL) -> Floats:
        return self.fitness[nodes] * (2 * np.exp(-mu / 2 * self.load[nodes]) - 1) + 0.0

    def contenders(self, mu: Floats) -> NDArray[np.bool_]:
        effective, slack = self.effective_fitness(mu), TIE / 2 * self.fitness
        return effective + slack >= (effective - slack).max(axis=1, keepdims=True)

    def crossing(self, first: int, second: int) -> float:
        # The curves cross once (Descartes' rule of signs), if only below zero. A late
        # crossing belongs to no phase, so any μ past the death of `first` will do.
        def lead(mu: float) -> float:
            return float(self._shortfall(np.array([[mu]]), first, np.array([second]))[0, 0])

        end = 2.001 * math.log(2) / self.load[first]
        return end if lead(end) > 0 else float(scipy.optimize.brentq(lead, 0, end, xtol=1e-300))

    def gain(self, mu: Floats, source: int, nodes: Nodes = ALL) -> Floats:
        shortfall = self._shortfall(mu, source, nodes)
        shortfall[shortfall <= 1e-300 * self.fitness[nodes]] = np.inf
        return 2 * self.fitness[nodes] * np.exp(-mu / 2 * self.load[nodes]) / shortfall

    def _shortfall(self, mu: Floats, source: int, nodes: Nodes) -> Floats:
        """κ_eff of `source` minus that of `nodes`, in a form that survives a tiny μ."""
        top, fitness = self.fitness[source], self.fitness[nodes]
        difference = np.where(np.abs(top - fitness) > TIE * top, top - fitness, 0)
        source_loss = top * np.expm1(-mu / 2 * self.load[source])
        return difference + 2 * (source_loss - fitness * np.expm1(-mu / 2 * self.load[nodes]))

    def _settling(self, mu: Floats, source: int, nodes: Nodes) -> Floats:
        mean = self.effective_fitness(mu, np.array([source]))
        return mean * np.exp(-mu / 2 * self.load[nodes]) / (mean + self.fitness[nodes])
