"""The equilibrium of the reduced equations, Eqs. 13 to 21.

The *reduced* equations have one unknown a node. At equilibrium, the *sources* are the nodes
that keep up their own numbers (Eq. 17). Every other node is empty, or lives on mutants that
descend from a source (Eq. 18). *Shares* are fractions up to a common factor.

`solve` is the algorithm: ties.py finds the sources and their shares, and the model fills in
the other nodes. The classes of results follow it, and the public `equilibrium` comes last.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, wraps
from typing import TYPE_CHECKING, Any, Generic, Self, TypedDict, TypeVar, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike

from ..base import exports
from ..base import validation as valid
from ..base.results import ManyMu, OneMu, PerMu, Record
from ..base.tables import Table
from ..base.validation import Floats, Ints, Progress, frozen
from .descendants import descendants_per_birth
from .genome import IndependentGenes
from .landscape import Genes, Landscape, Node, PerNode, require_landscape
from .lattice import named
from .model_base import ReplicationModel
from .population import Flags, Population, sweep_table
from .replication import Replication, UniformErrorRate, model_of
from .ties import Regime, regimes

# At μ = 0, a share below this part of the largest is a trace of MU_NEAR_ZERO, and is cleared.
# It is about the least that a float can add to 1.
_TRACE = 1e-16


def solve(model: ReplicationModel, rates: Floats, progress: Progress | None) -> "Equilibrium":
    """The equilibrium of a network at one μ, or at each of an array."""
    # 1. Find the nodes with the largest κ_eff at each μ.
    all_regimes = list(regimes(model, rates))
    mean, fractions = np.empty(rates.size), np.empty((rates.size, len(model.fitness)))
    for regime in valid.with_progress(all_regimes, progress):
        # 2. The outermost of them are the sources (Eq. 17). Share out a tie between them.
        sources = regime.sources(model)
        log_shares = regime.log_shares(model, sources)
        # 3. Fill in the nodes downstream (Eqs. 18 and 20).
        shares = _shares_from_sources(model, regime.mu, sources, log_shares)
        fractions[regime.rows] = _normalized(shares)
        # 4. The mean fitness is κ_max (Eqs. 15 and 16).
        mean[regime.rows] = model.effective_fitness(regime.mu, sources).max(axis=1)
    shaped = mean.reshape(rates.shape), fractions.reshape(*rates.shape, -1)
    return Equilibrium(model.landscape, rates, *shaped, model, all_regimes)


def _shares_from_sources(
    model: ReplicationModel, mu: Floats, sources: Ints, log_shares: Floats
) -> Floats:
    """The model's shares, with care for a population that has died out and for μ = 0."""
    if model.fitness[sources[0]] == 0:  # died out: all that is left lies in the lethal nodes
        shares = np.zeros((len(mu), len(model.fitness)))
        shares[:, sources] = np.exp(log_shares)
        return shares
    shares = model.shares_from_sources(mu, sources, log_shares)
    if mu[0] == 0:  # clear the trace left by the small μ that stands in for the limit
        shares[(mu == 0) & (shares < _TRACE * shares.max(axis=1, keepdims=True))] = 0
    return shares


def _normalized(shares: Floats) -> Floats:
    """Scale each row to a total of 1, in place."""
    shares /= shares.sum(axis=-1, keepdims=True)
    return shares


Value = TypeVar("Value")


class _for_each_mu(cached_property[Any], Generic[Value]):
    """Turn a method for one μ into a property. An array of μ gives a tuple of its values."""

    def __init__(self, at_one_mu: Callable[[Any, Regime, Ints], Value]) -> None:
        @wraps(at_one_mu)
        def at_each_mu(state: "Equilibrium") -> object:
            values: list[object] = [None] * np.size(state.mu)
            for regime in state._regimes:
                sources = regime.sources(state._model)
                for n, row in enumerate(regime.rows):
                    value = at_one_mu(state, regime._replace(mu=regime.mu[n : n + 1]), sources)
                    values[row] = frozen(value) if isinstance(value, np.ndarray) else value
            return tuple(values) if np.ndim(state.mu) else values[0]

        super().__init__(at_each_mu)

    if TYPE_CHECKING:

        @overload  # type: ignore[override]
        def __get__(self, state: None, owner: object = ...) -> Self: ...
        @overload
        def __get__(self, state: Population[float], owner: object = ...) -> Value: ...
        @overload
        def __get__(self, state: Population[Floats], owner: object = ...) -> tuple[Value, ...]: ...
        @overload
        def __get__(self, state: Population, owner: object = ...) -> Value | tuple[Value, ...]: ...
        def __get__(self, state: object, owner: object = ...) -> object: ...


@dataclass(frozen=True, eq=False)
class Equilibrium(Population[PerMu]):
    """What `equilibrium` returns: a `Population`, and the sources that make it up.

    The fractions are a sum over the sources s, in two ways::

        z̃_ν = Σ β[s, ν] z̃_s        Eq. 18
        z̃_ν = Σ w[s] γ[s, ν]       Eq. 21

    The number of sources changes with μ, so for an array of μ each of `sources`,
    `weights`, `beta` and `gamma` is a tuple with one entry for each μ. `beta` and `gamma` are
    refused if sources times nodes times values of μ pass 2^25.

    Under semiconservative replication the population can be `extinct`. Its `sources` are then
    the lethal nodes, in which the last genomes end up.

    References:
        Section III B 2 of the paper.
    """

    _model: ReplicationModel = field(repr=False)
    _regimes: list[Regime] = field(repr=False)

    @_for_each_mu
    def sources(self, regime: Regime, sources: Ints) -> tuple[Node, ...]:
        """Ω̃_max, the nodes that sustain the population, as sets of knocked-out genes."""
        return named(self.landscape, sources)

    @_for_each_mu
    def gamma(self, regime: Regime, sources: Ints) -> Floats:
        """γ, with one row a source. It is the population that this source alone would sustain."""
        self._require_room_for_each_source(sources)
        return _normalized(self._shares_from_each_source(regime, sources))

    @_for_each_mu
    def beta(self, regime: Regime, sources: Ints) -> Floats:
        """β, with one row a source. It is each node's size relative to that source (Eq. 20)."""
        self._require_room_for_each_source(sources)
        alone = self._shares_from_each_source(regime, sources)
        with np.errstate(divide="ignore", over="ignore"):  # a source can be below 1e-308
            own = alone[np.arange(len(sources)), sources, None]
            return np.divide(alone, own, out=alone, where=alone > 0)

    @_for_each_mu
    def weights(self, regime: Regime, sources: Ints) -> Floats:
        """w, the share of the population that descends from each source."""
        if len(sources) == 1:
            return np.ones(1)
        logs = regime.log_shares(self._model, sources)
        if self.landscape.fitness[sources[0]] == 0:
            return _normalized(np.exp(logs[0]))
        if isinstance(self._model, UniformErrorRate):
            totals = descendants_per_birth(self._model, regime.mu, sources)[0]
        else:  # error rates are for few genes, so the sources can be taken one by one
            totals = self._shares_from_each_source(regime, sources).sum(axis=1)
        return _normalized(self._model.scaled_births(sources, logs)[0] * totals)

    def to_dict(self) -> dict[str, Any]:
        """Give the result as plain values, which strict JSON takes.

        Returns:
            What `Population.to_dict` does, with the `sources`, each as a list of genes, and
            their `weights`. An extinct population has none of either.
        """
        is_sweep, extinct = self.fractions.ndim > 1, self._extinct_rows()
        sources: list[Any] = [[] for _ in extinct]
        for regime in self._regimes:
            if not extinct[regime.rows[0]]:
                nodes = named(self.landscape, regime.sources(self._model))
                for row in regime.rows:
                    sources[row] = list(map(self.landscape.ordered, nodes))
        by_row = exports.plain(self.weights if is_sweep else [self.weights])
        weights: list[Any] = [
            [] if dead else row for dead, row in zip(extinct, by_row, strict=True)
        ]
        extra = {"sources": sources, "weights": weights}
        return super().to_dict() | {
            key: rows if is_sweep else rows[0] for key, rows in extra.items()
        }

    def _extinct_rows(self) -> Flags:
        """By the tied nodes, since the share of the living can underflow while they persist."""
        extinct = np.zeros(np.size(self.mu), dtype=bool)
        for regime in self._regimes:
            extinct[regime.rows] = (self.landscape.fitness[regime.tied] == 0).any()
        return extinct

    def _require_room_for_each_source(self, sources: Ints) -> None:
        size, fix = len(sources) * self.fractions.size, "Use .fractions and .weights."
        valid.at_most(size, valid.MAX_VALUES, "numbers (sources × nodes × μ)", fix)

    def _shares_from_each_source(self, regime: Regime, sources: Ints) -> Floats:
        """One row a source: the shares of all nodes when the other sources are empty."""
        logs = np.where(np.eye(len(sources), dtype=bool), 0, -np.inf)
        mu = np.repeat(regime.mu, len(sources), axis=0)
        return _shares_from_sources(self._model, mu, sources, logs)


@dataclass(frozen=True, eq=False)
class GenomeEquilibrium(Record, Generic[PerMu]):
    """What `equilibrium` returns for independent genes.

    Each gene is a single peak of its own. With w_i for the fitness without gene i::

        ln κ̄ = −Σ min(α_i μ, ln(1/w_i))
        share that lacks gene i = (1 − exp(−α_i μ)) / (1 − w_i), or 1 once it is lost

    An array of μ adds a leading axis.

    Attributes:
        landscape (IndependentGenes): The genes that were solved.
        mu (float or array): The mutation rate μ.
        log_mean_fitness (float or array): ln κ̄, which stays in range where κ̄ would underflow.
        knocked_out (array): For each gene, the share of the population that lacks it.

    References:
        Eq. 13 of the paper, for one gene at a time.
    """

    landscape: IndependentGenes = field(repr=False)
    mu: PerMu
    log_mean_fitness: PerMu
    knocked_out: Floats

    @property
    def mean_fitness(self) -> PerMu:
        """The mean fitness, relative to the wild type."""
        with np.errstate(over="ignore"):  # many helpful deletions can carry it past a float
            return frozen(np.exp(self.log_mean_fitness))

    @property
    def fractions(self) -> Floats:
        """All 2^N fractions. It raises a ValueError for more than 24 genes."""
        return equilibrium(self.landscape.landscape(), self.mu).fractions

    def to_dict(self) -> dict[str, Any]:
        """Give the result as plain values, which strict JSON takes.

        Returns:
            The `genes`, `mu`, `mean_fitness`, `log_mean_fitness` and `knocked_out`.
        """
        values = exports.plain({**self._by_mu(), "knocked_out": self.knocked_out})
        return {"genes": list(self.landscape.genes), **values}

    def to_frame(self) -> exports.DataFrame:
        """Give the result as a pandas table.

        Returns:
            The columns `mu`, `mean_fitness` and `log_mean_fitness`. For one μ, each row is a
            `gene`, with the share in which it is `knocked_out`. For a sweep, each row is a μ,
            and each gene has a column, as in `A broken`.

        Raises:
            ImportError: If pandas is not installed.
        """
        genes, shares = self.landscape.genes, self.knocked_out
        if shares.ndim > 1:
            return exports.sweep_frame(self._by_mu(), genes, shares)
        return exports.data_frame({"gene": genes, "knocked_out": shares, **self._by_mu()})

    def _by_mu(self) -> dict[str, PerMu]:
        return {name: getattr(self, name) for name in ("mu", "mean_fitness", "log_mean_fitness")}

    def _table(self) -> Table:
        genes, knocked_out = self.landscape.genes, self.knocked_out
        if knocked_out.ndim > 1:
            mu, mean = np.asarray(self.mu), np.asarray(self.mean_fitness)
            return sweep_table("μ", mu, mean, genes, knocked_out, np.zeros(len(mu), dtype=bool))
        caption = f"μ = {self.mu:.6g}, mean fitness {self.mean_fitness:.6g}"
        return Table(
            caption,
            ["gene", "share with it broken"],
            len(genes),
            lambda i: [genes[i], knocked_out[i]],
        )


class _Options(TypedDict, total=False):
    """The options of `equilibrium`, written once for all its overloads."""

    replication: Replication
    error_rates: PerNode | None
    progress: Progress | None


@overload
def equilibrium(
    landscape: Landscape, mu: OneMu, **options: Unpack[_Options]
) -> Equilibrium[float]: ...
@overload
def equilibrium(
    landscape: Landscape, mu: ManyMu, **options: Unpack[_Options]
) -> Equilibrium[Floats]: ...
@overload
def equilibrium(
    landscape: Landscape, mu: ArrayLike, **options: Unpack[_Options]
) -> Equilibrium: ...
@overload
def equilibrium(
    landscape: IndependentGenes, mu: OneMu, **options: Unpack[_Options]
) -> GenomeEquilibrium[float]: ...
@overload
def equilibrium(
    landscape: IndependentGenes, mu: ManyMu, **options: Unpack[_Options]
) -> GenomeEquilibrium[Floats]: ...
@overload
def equilibrium(
    landscape: IndependentGenes, mu: ArrayLike, **options: Unpack[_Options]
) -> GenomeEquilibrium: ...
def equilibrium(
    landscape: Genes,
    mu: ArrayLike,
    *,
    replication: Replication = "conservative",
    error_rates: PerNode | None = None,
    progress: Progress | None = None,
) -> Equilibrium | GenomeEquilibrium:
    """The population that a wild type grows into, for infinitely long genes.

    It is a steady state of Eq. 13. The mean fitness κ̄ is the largest κ_eff, and the fraction
    in each node ν obeys::

        κ̄ z̃_ν = exp(−(1 − α_ν) μ) Σ κ_ν′ z̃_ν′ Π (1 − exp(−α_i μ))

    The sum is over the subsets ν′ of ν, with ν itself, and the product over the genes i in ν
    and not in ν′. α_i is gene i's share of the genome, and α_ν the share that ν has lost.

    Nodes tie when their ln κ_eff agree to 1e-12. With tied sources the result is the
    equilibrium reached from the wild type, as in the paper. μ = 0 is the limit from above.

    Args:
        landscape: A `Landscape`, or the result of `independent_genes`.
        mu: The mean number of errors in one copy of the genome, or an array of them.
        replication: "semiconservative" for Eq. 37, corrected so that the fractions add up to 1.
        error_rates: A factor r for each node, given as fitness is: that node's
            offspring get μ·r errors. From 1e-9 to 1e9, and for up to 12 genes.
        progress: A progress bar for a long array of μ, such as `tqdm.tqdm`.

    Returns:
        An `Equilibrium`, or a `GenomeEquilibrium` for independent genes.

    Raises:
        ValueError: If a μ is negative or not finite, or nodes times values of μ pass 2^25.
            If `replication` is unknown, or `error_rates` is outside its limits. If the two
            options are used together, or either is used with independent genes.
        TypeError: If `landscape` is not a landscape.

    References:
        Eqs. 13 to 21 and Section III B of the paper. Eq. 37 is in Section V. Error rates
        are not in the paper.

    Examples:
        >>> state = qslib.equilibrium(two, 2.0)
        >>> round(state.mean_fitness, 4), state.fractions.round(4), state.weights
        (1.8394, array([0.    , 0.1049, 0.1049, 0.7902]), array([0.5, 0.5]))
    """
    paper_model = replication == "conservative" and error_rates is None
    if isinstance(landscape, IndependentGenes) and paper_model:
        # All values of μ are solved side by side, so a progress bar has one step.
        (state,) = (_genome_equilibrium(landscape, mu) for _ in valid.with_progress([mu], progress))
        return state
    landscape = require_landscape(landscape)
    rates = valid.mutation_rates(mu, len(landscape.fitness))
    return solve(model_of(landscape, replication, error_rates), rates, progress)


def _genome_equilibrium(genome: IndependentGenes, mu: ArrayLike) -> GenomeEquilibrium:
    """The two formulas of `GenomeEquilibrium`."""
    rates = valid.mutation_rates(mu, len(genome.genes))
    errors, kept = rates[..., None] * genome.alpha, genome.gaps(rates) > 0
    log_mean = -np.minimum(errors, genome.costs).sum(axis=-1)
    knocked_out = np.divide(
        -np.expm1(-errors), 1 - genome.fitness, out=np.ones(kept.shape), where=kept
    )
    return GenomeEquilibrium(genome, frozen(rates), frozen(log_mean), frozen(knocked_out))
