"""The two models in which all nodes have one error rate: Eq. 13, and Eq. 37 corrected.

The *knockout chance* q_i is the chance that a daughter has an error in gene i. Each gene is
hit independently of the others. So the chance that a daughter of node ν′ lands in node ν
splits into two factors. For Eq. 13::

    M[ν, ν′] = exp(−μ t_ν) · W[ν, ν′]        W[ν, ν′] = Π q_i over the genes in ν∖ν′

W is a Kronecker product with one 2 × 2 factor a gene, which substitution.py makes use of.
The *arrivals* are Wy: the births that reach each node, before the first factor takes out
those with a further error. Target size t, births y and amplification are in model_base.py.
"""

import math
from abc import abstractmethod
from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray

from ..base.tolerances import NEAR_UNDERFLOW, TIE_TOLERANCE
from ..base.validation import Floats, Ints, one_of
from .bits import per_node_totals, supersets, working_genes
from .landscape import PerNode, require_landscape
from .model_base import ALL_NODES, Nodes, ParentSurvives, ReplicationModel
from .repair import Repair
from .substitution import substitute_nodes

Replication = Literal["conservative", "semiconservative"]

# A semiconservative κ_eff falls to 0 at μt = 2 ln 2. Just past that, it is safely negative.
_JUST_PAST_DEATH = 2.001 * math.log(2)
_NEAR_TIE = (
    0.9  # a κ_eff below this share of κ_max is subtracted from it with the loss of one digit
)
_TRIALS = 257  # values of μ tried at once for a crossing; each round then gains 8 bits
_MANY_GENES = 12  # from here on, `ConservativeForManyGenes` is the faster


class UniformErrorRate(ReplicationModel):
    """All nodes mutate at the same μ, so Eq. 20 is one fast substitution."""

    def knockout_chances(self, mu: Floats) -> Floats:
        """q_i for each gene."""
        return -np.expm1(-self.errors_per_daughter * mu * self.landscape.alpha)

    def shares_from_sources(self, mu: Floats, sources: Ints, log_shares: Floats) -> Floats:
        # 1. A node stays empty if it keeps a gene that all sources lack. Leave those out.
        lost_by_all = int(np.bitwise_and.reduce(sources))
        downstream = supersets(lost_by_all, self.gene_count) if lost_by_all else None
        nodes = ALL_NODES if downstream is None else downstream

        # 2. Put the sources' births in place, and pass them down the lattice.
        amplification = self.amplification(mu, sources[-1], nodes)
        given_births = np.zeros(amplification.shape)
        places = sources if downstream is None else np.searchsorted(downstream, sources)
        given_births[:, places] = self.scaled_births(sources, log_shares)
        chances = self.knockout_chances(mu)[:, working_genes(lost_by_all, self.gene_count)]
        shares = substitute_nodes(chances, amplification, given_births)

        # 3. Turn the arrivals into shares, and put the empty nodes back.
        shares *= self.share_per_arrival(mu, sources[-1], nodes)
        if downstream is None:
            return shares
        everywhere = np.zeros((len(mu), len(self.fitness)))
        everywhere[:, downstream] = shares
        return everywhere

    def log_inflow(
        self, mu: Floats, tied: Ints, senders: Ints, log_shares: Floats, receivers: Ints
    ) -> Floats:
        # At small μ each lost gene scales the flow by between μ and 1. A boost of
        # 1/√μ for each keeps 24 such factors within the range of a float.
        boost = np.maximum(1, mu**-0.5)
        level = per_node_totals(np.ones(self.gene_count, dtype=np.int8))
        amplification = self.amplification(mu, tied[-1])
        amplification[:, tied] = 0  # the flow stops at the first tied node that it meets
        given_births = np.zeros(amplification.shape)
        boosted_shares = log_shares + level[senders] * np.log(boost)
        given_births[:, senders] = self.scaled_births(senders, boosted_shares)
        chances = self.knockout_chances(mu) * boost
        arrivals = substitute_nodes(chances, amplification, given_births)[:, receivers]
        targets = self.target_size[receivers]
        log_no_further_error = -self.errors_per_daughter * mu * (targets - targets.min())
        with np.errstate(divide="ignore"):
            return np.log(arrivals) - level[receivers] * np.log(boost) + log_no_further_error

    @abstractmethod
    def share_per_arrival(self, mu: Floats, source: int, nodes: Nodes) -> Floats:
        """z_ν / (Wy)_ν at equilibrium, up to a factor that all nodes share."""


class Conservative(ParentSurvives, UniformErrorRate):
    """The paper's model, Eq. 13: B = M(μ) diag(κ)."""

    def share_per_arrival(self, mu: Floats, source: int, nodes: Nodes) -> Floats:
        # κ_max z = exp(−μt) Wy
        exponent = -mu * self.target_size[nodes]
        return np.exp(exponent, out=exponent)


class ConservativeForManyGenes(Conservative):
    """The same model, with no `exp` or `log` for each node. On a large lattice it is faster.

    exp(−μt) is a product over the working genes, and κ_eff can then be used as it stands. Near a
    tie, and where a number underflows, that loses digits, so `Conservative` takes over there.
    """

    def nearly_fittest(self, mu: Floats) -> NDArray[np.bool_]:
        effective = self.fitness * self._chance_of_staying(mu, ALL_NODES)
        highest = effective.max(axis=1, keepdims=True)
        if min(highest.min(), np.exp(-mu.max())) < NEAR_UNDERFLOW:
            return super().nearly_fittest(mu)
        return effective >= highest * (1 - self.tie_tolerance(np.log(highest)))

    def amplification(self, mu: Floats, source: int, nodes: Nodes = ALL_NODES) -> Floats:
        effective = self.fitness[nodes] * self._chance_of_staying(mu, nodes)
        highest = self.effective_fitness(mu, np.array([source]))
        is_delicate = (effective > _NEAR_TIE * highest) | (effective < NEAR_UNDERFLOW)
        places = np.flatnonzero(is_delicate.any(axis=0))
        if np.exp(-mu.max()) < NEAR_UNDERFLOW or len(places) > effective.shape[1] / 2:
            return super().amplification(mu, source, nodes)
        with np.errstate(all="ignore"):  # the delicate places are replaced below
            amplification = np.divide(effective, highest - effective, out=effective)
        delicate_nodes = places if isinstance(nodes, slice) else nodes[places]
        amplification[:, places] = super().amplification(mu, source, delicate_nodes)
        return amplification

    def share_per_arrival(self, mu: Floats, source: int, nodes: Nodes) -> Floats:
        return self._chance_of_staying(mu, nodes)

    def _chance_of_staying(self, mu: Floats, nodes: Nodes) -> Floats:
        """exp(−μt). Reversing an array of nodes swaps lost genes with working ones."""
        return per_node_totals(np.exp(-mu * self.landscape.alpha), np.multiply)[:, ::-1][:, nodes]


class Semiconservative(UniformErrorRate):
    """Two daughters, each copied at μ/2, and the parent gone: B = (2 M(μ/2) − I) diag(κ).

    This has the κ_eff of Eq. 37, κ (2 exp(−μt/2) − 1). Its inflow has a factor
    2 exp(−μt/2) that Eq. 37 lacks, and without which the fractions do not add up to 1.
    Once every viable node has a negative κ_eff, the lethal nodes have the largest.
    """

    errors_per_daughter = 0.5
    parent_dies = True

    def effective_fitness(self, mu: Floats, nodes: Nodes = ALL_NODES) -> Floats:
        net_copies = 2 * np.exp(-mu / 2 * self.target_size[nodes]) - 1
        return self.fitness[nodes] * net_copies + 0.0  # turns a lethal node's −0.0 into 0.0

    def nearly_fittest(self, mu: Floats) -> NDArray[np.bool_]:
        effective, slack = self.effective_fitness(mu), TIE_TOLERANCE / 2 * self.fitness
        return effective + slack >= (effective - slack).max(axis=1, keepdims=True)

    def crossing_mu(self, first: int, second: int) -> float:
        # The curves cross once (Descartes' rule of signs), if only below zero. A late
        # crossing belongs to no phase, so any μ past the death of `first` will do.
        low, high = 0.0, _JUST_PAST_DEATH / self.target_size[first]
        # Narrow the range until no float lies inside it, so that a tiny μ keeps its digits.
        while np.nextafter(low, high) < high:
            trials = np.linspace(low, high, _TRIALS)
            is_ahead = self._shortfall(trials[1:-1, None], first, np.array([second])) > 0
            last_ahead = np.count_nonzero(is_ahead)
            low, high = trials[last_ahead : last_ahead + 2]
        return float(high)

    def amplification(self, mu: Floats, source: int, nodes: Nodes = ALL_NODES) -> Floats:
        # 2κ exp(−μt/2) / (κ_max − κ_eff)
        shortfall = self._shortfall(mu, source, nodes)
        shortfall[shortfall <= NEAR_UNDERFLOW * self.fitness[nodes]] = np.inf
        return 2 * self.fitness[nodes] * np.exp(-mu / 2 * self.target_size[nodes]) / shortfall

    def _shortfall(self, mu: Floats, source: int, nodes: Nodes) -> Floats:
        """κ_eff of `source` minus that of `nodes`, in a form that survives a tiny μ."""
        top, fitness = self.fitness[source], self.fitness[nodes]
        difference = np.where(np.abs(top - fitness) > TIE_TOLERANCE * top, top - fitness, 0)
        source_change = top * np.expm1(-mu / 2 * self.target_size[source])
        return difference + 2 * (
            source_change - fitness * np.expm1(-mu / 2 * self.target_size[nodes])
        )

    def share_per_arrival(self, mu: Floats, source: int, nodes: Nodes) -> Floats:
        # (κ_max + κ) z = 2 exp(−μt/2) Wy
        mean = self.effective_fitness(mu, np.array([source]))
        return mean * np.exp(-mu / 2 * self.target_size[nodes]) / (mean + self.fitness[nodes])


def model_of(
    landscape: object, replication: Replication = "conservative", error_rates: PerNode | None = None
) -> ReplicationModel:
    """Check the landscape and the two options, and build the model that they name."""
    one_of(replication, "replication", get_args(Replication))
    if error_rates is not None and replication != "conservative":
        raise ValueError("error_rates needs conservative replication. Leave out one of the two.")
    network = require_landscape(landscape)
    if error_rates is not None:
        return Repair(network, error_rates)
    if replication == "semiconservative":
        return Semiconservative(network)
    if len(network.genes) >= _MANY_GENES:
        return ConservativeForManyGenes(network)
    return Conservative(network)
