"""Everything that an explorer shows, solved by qslib at each stop of the slider."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..maths.base.validation import Floats, Ints
from ..maths.core.cascade import cascade
from ..maths.core.equilibrium import equilibrium
from ..maths.core.genome import IndependentGenes
from ..maths.core.landscape import Landscape, Node, require_landscape
from ..maths.core.population import Flags
from ..maths.distances.hamming import hamming_distribution
from ..maths.distances.localization import localization_lengths
from ..maths.dynamics.time_courses import time_course
from . import floor, stops
from .road_map import RoadMap
from .slider import Scale

MAX_LATTICE_GENES = 5
MAX_ROWS = 24  # a genome with more genes shows only the first to go
FIRST_TO_GO = 12
MAX_MARKED = 127  # transitions with a stop on either side: all that seven genes can have
_AT_ONCE = 2**21  # numbers solved side by side
_CLASSES_AT_ONCE = 2**18  # nodes whose Hamming classes are solved side by side
# The last Hamming class that is shown pools its own distance and all greater ones.
_POOLED_FROM, _POOLED_FROM_IN_TIME = 20, 60  # a wave needs room to travel
_GAPS_IN_TIME = 15  # between the stops of μ, at most, when each needs a time course
_SAME_EVENT = 1e-9  # relative; well above the error of the μ of an extinction
_ON_THE_FLOOR = 1e-11  # the margin within which births are said to equal deaths

Explorable = Landscape | IndependentGenes


@dataclass(frozen=True)
class Points:
    """Results from elsewhere, to be drawn as markers."""

    mu: Floats
    mean_fitness: Floats
    fractions: Floats


@dataclass(frozen=True)
class Settings:
    """The checked options of `explore`. `model` holds those that go to `equilibrium`."""

    mu: float | None
    mu_max: float | None
    panels: tuple[str, ...]
    model: Mapping[str, Any]
    gene: str | None
    points: Mapping[str, Points]
    death_rate: float | None = None
    time: float | None = None
    road_map: RoadMap | None = None
    discover: bool = False
    scale: Scale | None = None  # of the second slider
    case: int = 0

    @property
    def follows_points(self) -> bool:
        """Whether μ stops just where the points have values, as it does under a second slider."""
        return self.scale is not None and bool(self.points)


@dataclass(frozen=True)
class Shared:
    """What the cases of a second slider have in common, so that they get the same stops."""

    transitions: Floats  # and extinctions
    marked: Floats
    asked: Floats


def solve(cases: Sequence[tuple[Explorable, Settings]], reach: float = 0) -> "Sweep":
    """Every case of a second slider, on one axis. Returns the one at which it starts."""
    scale = cases[0][1].scale
    if scale is None:
        return Sweep(*cases[0], reach)
    plans = [Plan(*case) for case in cases]
    shared = Shared(
        stops.merged([plan.events for plan in plans]),
        stops.merged([plan.events_to_mark for plan in plans]),
        np.unique(np.concatenate([plan.asked for plan in plans])),
    )
    sweeps = [Sweep(*case, reach, shared) for case in cases]
    first = sweeps[scale.start * scale.rolls]
    opening = first.start
    for sweep in sweeps:
        sweep.all_cases, sweep.start = sweeps, opening
    return first


class Plan:
    """What is known of a landscape before any stop is chosen."""

    def __init__(self, landscape: Explorable, settings: Settings) -> None:
        self.landscape, self.settings = landscape, settings
        self.cascade = cascade(landscape, **settings.model)
        self.rows = self._rows()
        rate = settings.death_rate
        self.extinction = floor.extinction(landscape, rate, settings.model) if rate else None
        self.asked = np.unique(np.concatenate([[], *(p.mu for p in settings.points.values())]))
        most = MAX_MARKED if len(self.rows) == len(landscape.genes) else FIRST_TO_GO
        if settings.scale:  # each case's marks are stops in all the others too
            most = min(most, MAX_MARKED // len(settings.scale.labels))
        self.most_marked = most
        transitions, end = self.cascade.transitions, self.extinction
        # An extinction that falls on a transition shares that transition's stops.
        is_apart = end is not None and not np.isclose(transitions, end, _SAME_EVENT, 0).any()
        ends = np.array([end] if is_apart else [])
        self.events = np.union1d(transitions, ends)
        self.events_to_mark = np.union1d(transitions[:most], ends)

    @property
    def has_lattice(self) -> bool:
        return len(self.landscape.genes) <= MAX_LATTICE_GENES

    def _rows(self) -> Ints:
        """The genes that get a row. Past five, they stand in the order in which they go."""
        genome, names = self.landscape, self.landscape.genes
        if self.has_lattice or (self.settings.discover and len(names) <= MAX_ROWS):
            return np.arange(len(names))  # for a reader who is to guess the order, it stays hidden
        if not isinstance(genome, IndependentGenes):
            lost = [gene for phase in self.cascade.phases for gene in genome.ordered(phase.lost)]
            return np.array([names.index(gene) for gene in dict.fromkeys([*lost, *names])])
        if len(names) <= MAX_ROWS:
            return np.argsort(genome.thresholds, kind="stable")
        return np.lexsort((genome.thresholds, genome.thresholds == 0))[:FIRST_TO_GO]


class Sweep(Plan):
    """One landscape along the slider. Arrays have a leading axis of stops."""

    def __init__(
        self,
        landscape: Explorable,
        settings: Settings,
        reach: float = 0,
        shared: Shared | None = None,
    ) -> None:
        super().__init__(landscape, settings)
        self.all_cases: list[Sweep] = []  # `solve` fills this in, under a second slider
        shared = shared or Shared(self.events, self.events_to_mark, self.asked)
        self._place_stops(reach, shared)
        self.phase: Ints = np.searchsorted(self.cascade.transitions, self.mu)
        self._solve()
        self._fine = None
        if settings.follows_points or settings.time is not None:
            plain = replace(settings, points={}, time=None, mu_max=self.axis.top)
            self._fine = Sweep(landscape, plain, shared=replace(shared, asked=np.array([])))

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A sweep that an earlier release pickled lacks some arrays, so it is solved again."""
        if "all_cases" not in state:
            state = vars(Sweep(state["landscape"], state["settings"]))
        vars(self).update(state)

    @property
    def cases(self) -> list["Sweep"]:
        """All that the second slider chooses among. Without one, this sweep is the only case."""
        return self.all_cases or [self]

    @property
    def fine(self) -> "Sweep":
        """The sweep to draw curves through. It has more stops, if this one has few."""
        return self._fine or self

    @property
    def panels(self) -> list[str]:
        """Those asked for. With no lattice, the rows of genes stand in for the nodes."""
        about_nodes = () if self.has_lattice else ("lattice", "fractions")
        wanted = ("genes" if name in about_nodes else name for name in self.settings.panels)
        return list(dict.fromkeys(wanted))

    @property
    def shows_fitness_alone(self) -> bool:
        return bool(self.panels) and {"envelope", "fitness"}.issuperset(self.panels)

    @property
    def shows_mu_axis(self) -> bool:
        return bool({"envelope", "fractions", "genes", "fitness"}.intersection(self.panels))

    def _place_stops(self, reach: float, shared: Shared) -> None:
        settings, transitions = self.settings, self.cascade.transitions
        start = [] if settings.mu is None else [settings.mu]
        least = max([reach, *shared.asked, *start])
        self.axis = stops.axis_for(shared.transitions, least, settings.mu_max)
        top = self.axis.top
        self.in_range = int(np.searchsorted(transitions, top))
        self.marked = transitions[: min(self.in_range, self.most_marked)]
        self.mu: Floats = self._stops(shared, start)
        self.labels = stops.labels(self.mu, shared.transitions)
        self.place = self.axis.place(self.mu)
        self.on_transition = ~np.isin(self.mu, stops.without(self.mu, transitions))
        self.start = self.nearest(start[0]) if start else self._opening()

    @cached_property
    def steps(self) -> dict[str, list[int]]:
        """Where each arrow button can land: on the far side of a transition, or on a point."""
        events = self.events_to_mark[self.events_to_mark < self.axis.top]
        points = {self.nearest(mu) for mu in self.asked if mu <= self.axis.top}
        before, after = stops.neighbours(self.mu, events)
        return {"back": sorted({*before, *points}), "forward": sorted({*after, *points})}

    def _stops(self, shared: Shared, start: list[float]) -> Floats:
        settings, top = self.settings, self.axis.top
        asked = stops.merged([shared.asked[shared.asked <= top]])
        if settings.follows_points and len(asked) > 1:
            return np.union1d(asked, stops.without(np.array(start), asked))
        asked = np.union1d(asked, [0.0])
        asked = np.union1d(asked, stops.without(np.unique([*start, top]), asked))
        if settings.time is not None:
            return np.union1d(asked, stops.without(self.axis.grid(_GAPS_IN_TIME), asked))
        sides = stops.sides(shared.transitions, shared.marked, top)
        gaps = 200 if self.has_lattice else 120 if self._size <= 2**13 else 40
        grid = self.axis.grid(gaps // 2 if settings.scale else gaps)  # many cases make a heavy page
        grid = stops.without(grid, np.union1d(shared.transitions, asked))
        grid = grid[np.searchsorted(sides, grid) % 2 == 0]  # none between a transition's two sides
        return np.unique([*asked, *stops.without(sides, asked), *grid])

    def _opening(self) -> int:
        """A round μ in the second phase; in the first if that is the only one with a gene left."""
        if self.settings.discover:
            return 0
        edges = [0, *self.cascade.transitions[: self.in_range], self.axis.top]
        low, high = edges[1:3] if self.in_range > 1 else edges[:2]
        return self.nearest(next((m for n in (2, 5) for m in _inside(low, high, n)), high))

    def nearest_points(self, series: Points) -> tuple[list[int], list[bool]]:
        """For each stop, the nearest of these points, and whether it is at that very μ."""
        nearest = np.abs(self.mu[:, None] - series.mu).argmin(axis=1)
        is_here = np.isclose(series.mu[nearest], self.mu, rtol=2e-12, atol=0)
        return nearest.tolist(), is_here.tolist()

    def nearest(self, mu: float) -> int:
        return int(np.abs(self.mu - mu).argmin())

    @property
    def _size(self) -> int:
        return len(self.landscape.fitness)

    @property
    def batches(self) -> list[Floats]:
        """The stops, in pieces that keep the memory small."""
        size = max(1, _AT_ONCE // self._size)
        return [self.mu[n : n + size] for n in range(0, len(self.mu), size)]

    def _solve(self) -> None:
        mean, logs, lacking, intact, fractions = [], [], [], [], []
        for mu in self.batches:
            state: Any = equilibrium(self.landscape, mu, **self.settings.model)
            with np.errstate(over="ignore"):  # a genome's can pass 1e308; its logarithm is kept
                mean.append(state.mean_fitness)
            lacking.append(state.knocked_out[:, self.rows])
            if isinstance(self.landscape, IndependentGenes):
                logs.append(state.log_mean_fitness)
                intact.append((1 - state.knocked_out).prod(axis=1))
            else:
                intact.append(state.fractions[:, 0].copy())  # a view would keep every node's
                with np.errstate(divide="ignore", invalid="ignore"):
                    logs.append(np.log(state.mean_fitness))
                fractions.append(state.fractions if self.has_lattice else state.fractions[:, :0])
        self.mean_fitness: Floats = np.concatenate(mean)
        self.log_mean_fitness: Floats = np.concatenate(logs)
        self.knocked_out: Floats = np.concatenate(lacking)
        self.intact: Floats = np.concatenate(intact)  # the share with no broken gene
        self.fractions: Floats = np.concatenate(fractions or [[]])

    @cached_property
    def lengths(self) -> Floats | None:
        """Localization lengths, which only the paper's own model has."""
        if self.settings.model:
            return None
        parts = [localization_lengths(self.landscape, mu)[:, self.rows] for mu in self.batches]
        return np.concatenate(parts)

    @property
    def hamming_gene(self) -> str:
        return self.settings.gene or self.landscape.genes[0]

    @cached_property
    def distances(self) -> Floats:
        """The share at each Hamming distance in that gene: at equilibrium, or at the time given."""
        network, gene = require_landscape(self.landscape), self.hamming_gene
        if (time := self.settings.time) is None:
            size = max(1, _CLASSES_AT_ONCE // self._size)
            batches = np.split(self.mu, range(size, len(self.mu), size))
            pool = {gene: _POOLED_FROM}
            found = (hamming_distribution(network, mu, max_distance=pool) for mu in batches)
            return np.vstack([each.marginal(gene) for each in found])
        pool, axis = {gene: _POOLED_FROM_IN_TIME}, network.genes.index(gene)
        others = tuple(i for i in range(len(network.genes)) if i != axis)
        courses = (
            time_course(network, mu, [time], equations="hamming", max_distance=pool)
            for mu in self.mu.tolist()
        )
        return np.array([course.states[0].sum(axis=others) for course in courses])

    @cached_property
    def _margin(self) -> Floats:
        rate = self.settings.death_rate
        return floor.margin(self.log_mean_fitness, rate) if rate else np.ones(len(self.mu))

    @cached_property
    def dies_out(self) -> Flags:
        """Where the mean fitness is below the death rate."""
        return ~(self._margin >= 0)

    @property
    def on_the_floor(self) -> Flags:
        return np.abs(self._margin) < _ON_THE_FLOOR

    @cached_property
    def sources(self) -> list[tuple[Node, ...]]:
        """Stops in one phase share one tuple."""
        by_phase = {n: self.cascade.phases[n].sources for n in set(self.phase.tolist())}
        found = [by_phase[n] for n in self.phase.tolist()]
        for stop in np.flatnonzero(self.on_transition).tolist():
            if isinstance(self.landscape, Landscape):
                state = equilibrium(self.landscape, self.mu[stop], **self.settings.model)
                found[stop] = state.sources
            else:
                found[stop] = self.cascade.phases[self.phase_after(stop)].sources
        return found

    def phase_after(self, stop: int) -> int:
        """The phase that begins at a stop which lies on a transition."""
        return int(np.abs(self.cascade.transitions - self.mu[stop]).argmin()) + 1

    def died_out(self, stop: int) -> bool:
        network = self.landscape
        if not isinstance(network, Landscape):
            return False
        return bool(network.fitness[network.index(self.sources[stop][0])] == 0)


def _inside(low: float, high: float, gaps: int) -> list[float]:
    """Round numbers between two others, those nearest the middle first."""
    values = stops.round_values(low, high, gaps).tolist()
    inner = [mu for mu in values if abs(2 * mu - low - high) < 0.8 * (high - low)]
    return sorted(inner, key=lambda mu: abs(2 * mu - low - high))
