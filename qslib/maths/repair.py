"""Beyond the paper: a node ν mutates at μ·r_ν, because repair genes can be lost too.

ln κ_eff is still a line in μ, but B is no Kronecker product, so each node hands its
offspring to each of its supersets in turn: 3^N terms, summed in logarithms.
"""

import numpy as np

from . import validation as valid
from .bits import over_subsets, supersets, working_genes
from .landscape import Landscape, PerNode
from .replication import NEAR_ZERO, Conservative
from .validation import Floats, Ints

MAX_REPAIR_GENES = 12


class Repair(Conservative):
    def __init__(self, landscape: Landscape, error_rates: PerNode) -> None:
        mend = "Use fewer genes, or leave out error_rates."
        valid.at_most(len(landscape.genes), MAX_REPAIR_GENES, "genes with error_rates", mend)
        super().__init__(landscape)
        self.rates = landscape.per_node(error_rates, "error rate")
        valid.require(
            (self.rates >= 1e-9) & (self.rates <= 1e9),
            self.rates,
            lambda n: f"The error rate of node {landscape.label(landscape.node(n))}",
            "Give a factor between 1e-9 and 1e9.",
        )
        self.load = self.load * self.rates

    def log_offspring(self, mu: Floats, parent: int) -> Floats:
        """ln of the chance that a daughter of `parent` lands in each of its supersets."""
        errors = mu * self.rates[parent] * self.landscape.alpha[working_genes(parent, self.count)]
        with np.errstate(divide="ignore"):
            return over_subsets(np.log(-np.expm1(-errors))) - over_subsets(errors)[:, ::-1]

    def populate(self, mu: Floats, sources: Ints, log_shares: Floats) -> Floats:
        return np.exp(self._log_arrivals(np.maximum(mu, NEAR_ZERO), sources, sources, log_shares))

    def log_inflow(
        self, mu: Floats, tied: Ints, senders: Ints, log_shares: Floats, receivers: Ints
    ) -> Floats:
        return self._log_arrivals(mu, tied, senders, log_shares)[:, receivers]

    def _log_arrivals(self, mu: Floats, tied: Ints, senders: Ints, log_shares: Floats) -> Floats:
        gain = self.gain(mu, tied[-1])
        gain[:, tied] = 0
        with np.errstate(divide="ignore"):
            log_gain = np.log(gain) + mu * self.load
            seeds = dict(zip(senders, np.log(self.births(senders, log_shares)).T, strict=True))
        arrivals = np.full(gain.shape, -np.inf)
        for node in range(len(self.fitness)):
            log_births = seeds.get(node, arrivals[:, node] + log_gain[:, node])
            if log_births.max() > -np.inf:
                above = supersets(node, self.count)
                sent = log_births[:, None] + self.log_offspring(mu, node)
                arrivals[:, above] = np.logaddexp(arrivals[:, above], sent)
        return arrivals
