"""The error cascade: the phases are the upper envelope of the nodes' κ_eff.

Each node has a *curve*, its κ_eff against μ. The *upper envelope* is the highest curve at
each μ, and is κ_max. A *phase* is a range of μ over which the same nodes are on top, and a
*transition* is the μ between two phases. A node with a smaller target size (see
model_base.py) has a flatter curve, so its phase comes later.

`upper_envelope` is the algorithm. `cascade` applies it to each kind of landscape, and the
classes at the end hold and display the result.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from ..base import exports
from ..base.results import Record
from ..base.tables import DIED_OUT, MAX_NAMES, Table, listed
from ..base.tolerances import TIE_TOLERANCE
from ..base.validation import Floats, Ints, Progress, frozen, with_progress
from .bits import outermost
from .genome import IndependentGenes
from .landscape import Genes, Landscape, Node, PerNode
from .lattice import named
from .model_base import Curves, ReplicationModel, SomeNodes
from .repair import Repair
from .replication import Replication, model_of
from .ties import undominated_groups

_TARGET_SIZE_BINS = 1024  # a choice: more bins make a shorter shortlist
# Each source of a genome repeats all the genes lost before it, so N genes make N²/2 names.
_MAX_GENES_WITH_SOURCES = 1000  # a choice: half a million names


def upper_envelope(model: Curves, progress: Progress | None) -> tuple[list[float], list[Ints]]:
    """The μ at which each phase starts, and the group of nodes that is then on top."""
    # 1. Drop the nodes that are on top at no μ because one other node is always above them.
    first, *others = undominated_groups(model, _shortlist(model))

    # 2. Add the curves from the fittest down. Each is flatter than those before it, and
    #    buries the last of them if it passes that one before its phase has begun.
    starts, groups = [0.0], [first]
    for group in with_progress(others, progress):
        while True:
            top, new = groups[-1][0], group[0]
            mu = model.crossing_mu(top, new)
            # How far ln κ_eff of the top curve is above the new one, as its phase starts.
            lead = (mu - starts[-1]) * (model.target_size[top] - model.target_size[new])
            if len(groups) == 1 or lead > TIE_TOLERANCE * max(1, model.target_size[top] * mu):
                break
            del starts[-1], groups[-1]
        starts.append(mu)
        groups.append(group)
    return starts, groups


def _shortlist(model: Curves) -> Ints:
    """Without sorting, drop each node that is no fitter than one with a clearly smaller target."""
    bins = (model.target_size * (_TARGET_SIZE_BINS / model.target_size.max())).astype(np.int64)
    # The best of bin b is stored at b + 2, so a node meets no rival from its own bin or the
    # one before. Rounding can put two equal targets on either side of a bin's edge.
    offset = 2
    best = np.zeros(offset + _TARGET_SIZE_BINS + 1)
    np.maximum.at(best[offset:], bins, model.fitness)
    keep = model.fitness > np.maximum.accumulate(best)[bins]
    keep[-1] |= model.parent_dies  # then even a lethal full knockout has a phase
    return np.flatnonzero(keep)


def gene_changes(groups: Iterable[NDArray[Any]]) -> Iterator[tuple[int, int]]:
    """The genes lost and regained as each group of sources takes over, as the bits of an index."""
    was_in_some, was_in_all = 0, 0
    for nodes in groups:
        # The genes that are knocked out in some source, and in all.
        in_some, in_all = int(np.bitwise_or.reduce(nodes)), int(np.bitwise_and.reduce(nodes))
        lost = in_some & ~was_in_some | in_all & ~was_in_all
        regained = was_in_some & ~in_some | was_in_all & ~in_all
        yield lost, regained
        was_in_some, was_in_all = in_some, in_all


def cascade(
    landscape: Genes,
    *,
    replication: Replication = "conservative",
    error_rates: PerNode | None = None,
    progress: Progress | None = None,
) -> "Cascade":
    """Find every transition exactly, and the genes lost and regained at each.

    The sources are nodes with the largest κ_eff, and ln κ_eff is a line in μ. Node ν′ takes
    over from node ν where their lines cross::

        ln κ_eff(ν) = ln κ_ν − (1 − α_ν) μ
        μ = ln(κ_ν / κ_ν′) / (α_ν′ − α_ν)

    Here α_ν is the share of the genome that ν has lost. The options change κ_eff, as
    `effective_fitness` shows. If the full knockout is lethal there is no final catastrophe;
    under semiconservative replication the population dies out instead, in a last phase that
    is marked `extinct`.

    Args:
        landscape: A `Landscape`, a `PartialLandscape`, or the result of `independent_genes`.
        replication: As in `equilibrium`.
        error_rates: As in `equilibrium`.
        progress: A progress bar over the curves that could be on top, such as `tqdm.tqdm`.

    Returns:
        A `Cascade`, with the `transitions` and the `phases`.

    Raises:
        ValueError: If an option is one that `equilibrium` refuses.
        TypeError: If `landscape` is not a landscape.

    References:
        Section III B 3 of the paper.

    Examples:
        >>> steps = qslib.cascade(two)
        >>> steps.transitions.round(4)
        array([1.3863, 3.2189])
        >>> steps.phases[1].sources
        (frozenset({'A'}), frozenset({'B'}))
    """
    paper_model = replication == "conservative" and error_rates is None
    if isinstance(landscape, IndependentGenes) and paper_model:
        on_demand = _GenomePhases(landscape, progress)
        return Cascade(landscape, frozen(np.array(on_demand.starts[1:])), on_demand)
    if isinstance(landscape, SomeNodes) and paper_model:
        phases = tuple(_partial_phases(landscape, progress))
    else:
        phases = tuple(_network_phases(model_of(landscape, replication, error_rates), progress))
    return Cascade(landscape, frozen(np.array([phase.start for phase in phases[1:]])), phases)


def _network_phases(model: ReplicationModel, progress: Progress | None) -> Iterator["Phase"]:
    """The phases of a `Landscape`, with the genes that change at the start of each."""
    starts, groups = upper_envelope(model, progress)
    if isinstance(model, Repair):  # only here can a node share a line with its superset
        groups = [outermost(nodes, model.gene_count) for nodes in groups]
    landscape, ranges = model.landscape, pairwise([*starts, math.inf])
    for (start, end), nodes, changes in zip(ranges, groups, gene_changes(groups), strict=True):
        if extinct := bool(model.fitness[nodes[0]] == 0):
            nodes, changes = np.flatnonzero(model.fitness == 0), (0, 0)
        lost, regained = map(landscape.node, changes)
        sources = partial(_first_named, landscape, nodes)
        yield Phase(start, end, lost, regained, extinct, landscape, len(nodes), sources)


def _partial_phases(landscape: Genes, progress: Progress | None) -> Iterator["Phase"]:
    """The phases among the strains that were measured."""
    assert isinstance(landscape, SomeNodes)
    curves = landscape._curves()
    starts, strains = upper_envelope(curves, progress)
    groups, ranges = list(map(curves.nodes, strains)), pairwise([*starts, math.inf])
    for (start, end), nodes, changes in zip(ranges, groups, gene_changes(groups), strict=True):
        lost, regained = map(landscape._node, changes)
        sources = partial(_first_measured, landscape, nodes)
        yield Phase(start, end, lost, regained, False, landscape, len(nodes), sources)


def _first_named(landscape: Landscape, nodes: Ints, count: int) -> tuple[Node, ...]:
    return named(landscape, nodes[:count])


def _first_measured(some: SomeNodes, nodes: NDArray[Any], count: int) -> tuple[Node, ...]:
    return tuple(map(some._node, nodes[:count]))


def _phase_entry(
    start: float,
    end: float | None,
    sources: list[list[str]] | None,
    lost: list[str],
    regained: list[str],
    extinct: bool,
) -> dict[str, Any]:
    """A phase as every export writes it. A genome's sources are many, and may be left out."""
    entry: dict[str, Any] = {"start": start, "end": end}
    if sources is not None:
        entry["sources"] = sources
    return entry | {"lost": lost, "regained": regained, "extinct": extinct}


@dataclass(frozen=True)
class Phase(Record):
    """A range of μ over which the sources stay the same.

    A gene is missing from none of the sources, from some, or from all. It counts as
    `lost` when it moves along that list, and as `regained` when it moves back.

    Attributes:
        start: The μ at which the phase begins.
        end: The μ at which it ends; infinite for the last.
        lost: Genes lost at `start`. For the first phase, those gone from the outset.
        regained: Genes regained at `start`.
        extinct: Whether the population dies out at `start`. No gene then counts as lost or
            regained, and `sources` holds the lethal nodes, in which the last genomes end up.

    References:
        Section III B 3 of the paper.
    """

    start: float
    end: float
    lost: Node
    regained: Node
    extinct: bool
    _landscape: Genes = field(compare=False)
    _source_count: int = field(compare=False)
    # Names that many of the first sources. A whole genome has thousands of phases of thousands
    # of names, so they are built on demand.
    _first_sources: Callable[[int], tuple[Node, ...]] = field(compare=False)

    @property
    def sources(self) -> tuple[Node, ...]:
        """The nodes that sustain the population, each as its knocked-out genes."""
        return self._first_sources(self._source_count)

    def to_dict(self) -> dict[str, Any]:
        """Give the phase as plain values, which strict JSON takes.

        Returns:
            `start`, `end`, `sources`, `lost`, `regained` and `extinct`. Genes are in lists, in
            the landscape's order. The last phase ends at None, and an extinct one has no sources.
        """
        return self._entry(no_end=None)

    def to_frame(self) -> exports.DataFrame:
        """Give the phase as a pandas table.

        Returns:
            One row, with the keys of `to_dict` as its columns. The last phase ends at infinity.

        Raises:
            ImportError: If pandas is not installed.
        """
        return exports.data_frame([self._entry(no_end=math.inf)])

    def _entry(self, no_end: float | None, with_sources: bool = True) -> dict[str, Any]:
        ordered, sources = self._landscape.ordered, None
        if with_sources:
            sources = [] if self.extinct else list(map(ordered, self.sources))
        end = float(self.end) if self.end < math.inf else no_end
        lost, regained = ordered(self.lost), ordered(self.regained)
        return _phase_entry(float(self.start), end, sources, lost, regained, self.extinct)

    def _sources_cell(self) -> str:
        if self.extinct:
            return f"none: {DIED_OUT}"
        labels = map(self._landscape.label, self._first_sources(MAX_NAMES))
        return listed(labels, " or ", self._source_count)

    def _change_cells(self) -> list[str]:
        return [listed(self._landscape.ordered(genes)) for genes in (self.lost, self.regained)]

    def _table(self) -> Table:
        caption = "One phase: the population has died out" if self.extinct else "One phase"
        row = [self.start, self.end, self._sources_cell(), *self._change_cells()]
        return Table(caption, ["from μ", "to μ", "sources", "lost", "regained"], 1, lambda _: row)


@dataclass(frozen=True, eq=False)
class Cascade(Record):
    """What `cascade` returns: the transitions, and the phases between them.

    For more than 1,000 independent genes, its table, `to_dict` and `to_frame` leave out the
    sources. The one source of each phase lacks all the genes lost so far.

    Attributes:
        landscape: The landscape that was solved.
        transitions (array): The values of μ between the phases, rising.
        phases (sequence of Phase): One more than there are transitions.

    References:
        Section III B 3 of the paper.
    """

    landscape: Genes = field(repr=False)
    transitions: Floats
    phases: Sequence[Phase]

    def to_dict(self) -> dict[str, Any]:
        """Give the cascade as plain values, which strict JSON takes.

        Returns:
            The `genes`, the `transitions`, and the `phases`, each as in `Phase.to_dict`.
        """
        return {
            "genes": list(self.landscape.genes),
            "transitions": exports.plain(self.transitions),
            "phases": self._entries(no_end=None),
        }

    def to_frame(self) -> exports.DataFrame:
        """Give the cascade as a pandas table.

        Returns:
            A row for each phase, as in `Phase.to_frame`.

        Raises:
            ImportError: If pandas is not installed.
        """
        return exports.data_frame(self._entries(no_end=math.inf))

    @property
    def _lists_sources(self) -> bool:
        return len(self.landscape.genes) <= _MAX_GENES_WITH_SOURCES

    def _entries(self, no_end: float | None) -> list[dict[str, Any]]:
        if isinstance(self.phases, _GenomePhases) and not self._lists_sources:
            return self.phases.entries_without_sources(no_end)
        return [phase._entry(no_end) for phase in self.phases]

    def _table(self) -> Table:
        def row(n: int) -> list[object]:
            phase = self.phases[n]
            sources = [phase._sources_cell()] if self._lists_sources else []
            return [n + 1, phase.start, *sources, *phase._change_cells()]

        caption, last = "The error cascade", self.phases[-1]
        if isinstance(self.landscape, SomeNodes):
            caption += f" among the {len(self.landscape.fitness):,} measured strains"
        if last.extinct:
            caption += f": the population dies out at μ = {last.start:.6g}"
        header = ["phase", "from μ", "sources", "lost", "regained"]
        if not self._lists_sources:
            header.remove("sources")
        return Table(caption, header, len(self.phases), row)


class _GenomePhases(Sequence[Phase]):
    """The phases of independent genes, each made when it is asked for.

    `order` lists the genes as they are lost. Phase n begins at `starts[n]`, with the loss
    of `order[cuts[n]:cuts[n + 1]]`. Genes whose thresholds tie are lost together.
    """

    def __init__(self, genome: IndependentGenes, progress: Progress | None) -> None:
        thresholds = genome.thresholds
        self.genome = genome
        self.order = np.argsort(thresholds, kind="stable")[: np.isfinite(thresholds).sum()]
        self.starts, self.cuts = [0.0], [0]
        rates, shares = thresholds[self.order].tolist(), genome.alpha[self.order].tolist()
        for rank in with_progress(range(len(rates)), progress):
            mu, share = rates[rank], shares[rank]
            if (mu - self.starts[-1]) * share > TIE_TOLERANCE * max(1, share * mu):
                self.starts.append(mu)
                self.cuts.append(rank)
        self.cuts.append(len(self.order))

    def __len__(self) -> int:
        return len(self.starts)

    def __repr__(self) -> str:
        return f"<{len(self):,} phases>"

    @overload
    def __getitem__(self, index: int) -> Phase: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Phase, ...]: ...
    def __getitem__(self, index: int | slice) -> Phase | tuple[Phase, ...]:
        n = range(len(self))[index]
        if isinstance(n, range):
            return tuple(self[k] for k in n)
        end = self.starts[n + 1] if n + 1 < len(self) else math.inf
        low, high = self.cuts[n : n + 2]
        sources = partial(self._source, high)
        lost = self._names(low, high)
        return Phase(self.starts[n], end, lost, frozenset(), False, self.genome, 1, sources)

    def entries_without_sources(self, no_end: float | None) -> list[dict[str, Any]]:
        """What `Phase.to_dict` gives for each, without the cost of making a million phases."""
        genes, order = self.genome.genes, self.order.tolist()
        lost = ([genes[i] for i in sorted(order[low:high])] for low, high in pairwise(self.cuts))
        return [
            _phase_entry(start, end, None, names, regained=[], extinct=False)
            for start, end, names in zip(self.starts, [*self.starts[1:], no_end], lost, strict=True)
        ]

    def _source(self, genes_lost: int, count: int) -> tuple[Node, ...]:
        return (self._names(0, genes_lost),)[:count]

    def _names(self, low: int, high: int) -> Node:
        return frozenset(map(self.genome.genes.__getitem__, self.order[low:high].tolist()))
