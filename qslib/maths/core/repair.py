"""Beyond the paper: a model in which repair genes can be lost too.

The *error rate* r_ν of a node is the factor by which it multiplies μ. Column ν′ of B is that
of Eq. 13 at the rate μ r_ν′, and the target size becomes t_ν = (1 − α_ν) r_ν.

ln κ_eff is still a line in μ, but B is no Kronecker product, so each node hands its
offspring to each of its supersets in turn: 3^N terms, summed in logarithms.
"""

from functools import cached_property

import numpy as np

from ..base import validation as valid
from ..base.tolerances import MU_NEAR_ZERO
from ..base.validation import Floats, Ints
from .bits import per_node_totals, supersets, working_genes
from .landscape import Landscape, PerNode
from .model_base import ParentSurvives, working_share

MAX_REPAIR_GENES = 12  # a choice: 3^12 is about half a million terms
MIN_ERROR_RATE, MAX_ERROR_RATE = 1e-9, 1e9  # a choice


class Repair(ParentSurvives):
    """Conservative replication, in which the daughters of node ν get μ r_ν errors."""

    def __init__(self, landscape: Landscape, error_rates: PerNode) -> None:
        fix = "Use fewer genes, or leave out error_rates."
        valid.at_most(len(landscape.genes), MAX_REPAIR_GENES, "genes with error_rates", fix)
        super().__init__(landscape)
        self.rates = landscape.per_node(error_rates, "error rate")  # r_ν
        valid.require(
            (self.rates >= MIN_ERROR_RATE) & (self.rates <= MAX_ERROR_RATE),
            self.rates,
            lambda n: f"The error rate of node {landscape.label(landscape.node(n))}",
            "Give a factor between 1e-9 and 1e9.",
        )

    @cached_property
    def target_size(self) -> Floats:
        return working_share(self.landscape) * self.rates

    def log_daughter_chances(self, mu: Floats, parent: int) -> Floats:
        """ln of the chance that a daughter of `parent` lands in each of its supersets."""
        working = working_genes(parent, self.gene_count)
        errors = mu * self.rates[parent] * self.landscape.alpha[working]
        # The genes that it loses each have an error, and those that it keeps have none.
        with np.errstate(divide="ignore"):
            return per_node_totals(np.log(-np.expm1(-errors))) - per_node_totals(errors)[:, ::-1]

    def shares_from_sources(self, mu: Floats, sources: Ints, log_shares: Floats) -> Floats:
        mu = np.maximum(mu, MU_NEAR_ZERO)
        return np.exp(self._log_daughters(mu, sources, sources, log_shares))

    def log_inflow(
        self, mu: Floats, tied: Ints, senders: Ints, log_shares: Floats, receivers: Ints
    ) -> Floats:
        return self._log_daughters(mu, tied, senders, log_shares)[:, receivers]

    def _log_daughters(self, mu: Floats, tied: Ints, senders: Ints, log_shares: Floats) -> Floats:
        """ln(Bz): the daughters that land in each node, when the senders' shares are given."""
        amplification = self.amplification(mu, tied[-1])
        amplification[:, tied] = 0
        with np.errstate(divide="ignore"):
            # κ / (κ_max − κ_eff): a node's births for each mutant that lands in it.
            log_yield = np.log(amplification) + mu * self.target_size
            given = np.log(self.scaled_births(senders, log_shares)).T
        log_given_births = dict(zip(senders, given, strict=True))
        landed = np.full(amplification.shape, -np.inf)
        for node in range(len(self.fitness)):  # a node comes after all of its subsets
            log_births = log_given_births.get(node, landed[:, node] + log_yield[:, node])
            if log_births.max() > -np.inf:
                downstream = supersets(node, self.gene_count)
                sent = log_births[:, None] + self.log_daughter_chances(mu, node)
                landed[:, downstream] = np.logaddexp(landed[:, downstream], sent)
        return landed
