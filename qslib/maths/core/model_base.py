"""What the solvers ask of a model of replication.

A *model* says how the offspring of a node spread over the lattice. The three models differ
in two respects, and each respect has a class that holds the shared code::

    model              the parent survives      all nodes have one error rate
                       (ParentSurvives)         (replication.UniformErrorRate)
    Conservative       yes                      yes
    Semiconservative   no                       yes
    Repair             yes                      no

Terms:

- The *target size* t_ν = 1 − α_ν is the share of the genome in which an error takes a copy
  out of node ν. `Repair` multiplies it by the node's error rate.
- The *births* of a node are y_ν = κ_ν z_ν.
- The *amplification* of a node is its births at equilibrium for each unit of the sum in
  Eq. 20. Where the parent survives it is κ_eff / (κ_max − κ_eff), the sum of the series
  ρ + ρ² + ... for ρ = κ_eff / κ_max. It is infinite at a tie. We store 0 there, and
  ties.py supplies the births of the tied nodes.

Methods take nodes as indices, and μ as a column. They return one row for each μ.
"""

import math
from abc import ABC, abstractmethod
from copy import copy
from functools import cached_property
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from ..base.tolerances import NEAR_OVERFLOW, NEAR_UNDERFLOW, TIE_TOLERANCE
from ..base.validation import Floats, Ints
from .bits import per_node_totals
from .landscape import Landscape, Node

Nodes = Ints | slice
ALL_NODES = slice(None)


class Curves(Protocol):
    """What the upper envelope needs of a model: the κ_eff of some strains against μ."""

    fitness: Floats
    parent_dies: bool

    @property
    def target_size(self) -> Floats:
        """t_ν for each strain."""

    def crossing_mu(self, first: int, second: int) -> float:
        """The μ at which `second`, with less fitness and a smaller target, overtakes `first`."""


class ReplicationModel(ABC):
    """A landscape, and a rule for how its genomes are copied."""

    errors_per_daughter: float  # the mean number, in units of μ
    parent_dies: bool  # then κ_eff can be negative, and the population can die out

    def __init__(self, landscape: Landscape) -> None:
        self.landscape = landscape
        self.fitness = landscape.fitness

    @cached_property
    def gene_count(self) -> int:
        """N, the number of genes."""
        return len(self.landscape.genes)

    @cached_property
    def target_size(self) -> Floats:
        """t_ν for each node."""
        return working_share(self.landscape)

    def scaled_births(self, nodes: Ints, log_shares: Floats) -> Floats:
        """κz in `nodes`, given ln z, scaled so that the largest is 1."""
        logs = log_shares + np.log(self.fitness[nodes])
        return np.exp(logs - logs.max(axis=1, keepdims=True))

    @abstractmethod
    def effective_fitness(self, mu: Floats, nodes: Nodes = ALL_NODES) -> Floats:
        """κ_eff, the diagonal of B."""

    @abstractmethod
    def nearly_fittest(self, mu: Floats) -> NDArray[np.bool_]:
        """Mark the nodes whose κ_eff is within the tolerance of the largest."""

    @abstractmethod
    def crossing_mu(self, first: int, second: int) -> float:
        """The μ at which `second`, with less fitness and a smaller target, overtakes `first`."""

    @abstractmethod
    def amplification(self, mu: Floats, source: int, nodes: Nodes = ALL_NODES) -> Floats:
        """The amplification of `nodes`, where κ_max is the κ_eff of `source`."""

    @abstractmethod
    def shares_from_sources(self, mu: Floats, sources: Ints, log_shares: Floats) -> Floats:
        """Eqs. 18 and 20: every node's share, up to a factor, given ln z of the sources."""

    @abstractmethod
    def log_inflow(
        self, mu: Floats, tied: Ints, senders: Ints, log_shares: Floats, receivers: Ints
    ) -> Floats:
        """ln of the flow from `senders` to `receivers` that passes no other tied node.

        `log_shares` is ln z of the senders. The result is right up to a constant in each row.
        """


class ParentSurvives(ReplicationModel):
    """The parent stays and makes one daughter, so ln κ_eff = ln κ − μt is a line in μ."""

    errors_per_daughter = 1.0
    parent_dies = False

    def effective_fitness(self, mu: Floats, nodes: Nodes = ALL_NODES) -> Floats:
        return self.fitness[nodes] * np.exp(-mu * self.target_size[nodes])

    def nearly_fittest(self, mu: Floats) -> NDArray[np.bool_]:
        with np.errstate(divide="ignore"):
            log_effective = np.log(self.fitness) - mu * self.target_size
        best = log_effective.max(axis=1, keepdims=True)
        return log_effective >= best - self.tie_tolerance(best)

    def tie_tolerance(self, log_highest: Floats) -> Floats:
        """How far below ln κ_max a tie reaches. It grows with μt, as the rounding error does."""
        return TIE_TOLERANCE * np.maximum(1, math.log(self.fitness.max()) - log_highest)

    def crossing_mu(self, first: int, second: int) -> float:
        return line_crossing(self, first, second)

    def amplification(self, mu: Floats, source: int, nodes: Nodes = ALL_NODES) -> Floats:
        # ln(κ_max / κ_eff) is built from differences, so that it survives a tiny μ.
        log_shortfall = mu * (self.target_size[nodes] - self.target_size[source])
        log_shortfall += log_ratio(self.fitness[source], self.fitness[nodes])
        return amplification_from(log_shortfall)


class StrainCurves:
    """ln κ_eff = ln κ − μt for each strain, whether or not they make up a whole lattice."""

    parent_dies = False

    def __init__(
        self, fitness: Floats, target_size: Floats, indices: NDArray[Any] | None = None
    ) -> None:
        self.fitness, self.target_size, self._indices = fitness, target_size, indices

    def with_fitness(self, fitness: Floats) -> "StrainCurves":
        """The same strains, measured otherwise."""
        curves = copy(self)
        curves.fitness = fitness
        return curves

    def nodes(self, strains: Ints) -> NDArray[Any]:
        """The strains' indices as nodes."""
        return strains if self._indices is None else self._indices[strains]

    def crossing_mu(self, first: int, second: int) -> float:
        """The μ at which `second`, with less fitness and a smaller target, overtakes `first`."""
        return line_crossing(self, first, second)


@runtime_checkable
class SomeNodes(Protocol):
    """A landscape that holds only some of its nodes, and supplies the curves of those."""

    def _curves(self) -> StrainCurves: ...
    def _node(self, index: int) -> Node: ...


def line_crossing(curves: Curves, first: int, second: int) -> float:
    """Where two lines ln κ − μt cross. `first` is the fitter."""
    high, low = float(curves.fitness[first]), float(curves.fitness[second])
    if low > high / NEAR_OVERFLOW:
        log_fitness_ratio = math.log1p((high - low) / low)
    else:
        log_fitness_ratio = math.log(high) - math.log(low)
    return log_fitness_ratio / float(curves.target_size[first] - curves.target_size[second])


def working_share(landscape: Landscape) -> Floats:
    """1 − α_ν for each node: the share of the genome that lies in its working genes."""
    # Reversing an array of nodes swaps each node with its complement.
    return per_node_totals(landscape.lengths)[::-1] / landscape.lengths.sum()


def log_ratio(top: float, bottom: Floats) -> Floats:
    """ln(top / bottom), right to the last digit when they are close, and 0 if they tie."""
    difference = top - bottom
    ratio = np.minimum(top, bottom)
    with np.errstate(divide="ignore", over="ignore"):
        np.divide(np.abs(difference), ratio, out=ratio)
    ratio[ratio <= TIE_TOLERANCE] = 0.0
    return np.copysign(np.log1p(ratio, out=ratio), difference, out=ratio)


def amplification_from(log_shortfall: Floats) -> Floats:
    """κ_eff / (κ_max − κ_eff), given ln(κ_max / κ_eff); 0 at a tie. Overwrites its argument."""
    log_shortfall[log_shortfall < NEAR_UNDERFLOW] = np.inf
    with np.errstate(over="ignore"):
        return np.reciprocal(np.expm1(log_shortfall, out=log_shortfall), out=log_shortfall)
