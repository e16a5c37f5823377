"""Everything that an explorer shows, solved by qslib at each stop of the slider."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..maths.base.validation import Floats, Ints
from ..maths.core.cascade import cascade
from ..maths.core.equilibrium import equilibrium
from ..maths.core.genome import IndependentGenes
from ..maths.core.landscape import Landscape, Node
from ..maths.distances.localization import localization_lengths
from . import stops

MAX_LATTICE_GENES = 5
MAX_ROWS = 24  # a genome with more genes shows only the first to go
FIRST_TO_GO = 12
MAX_MARKED = 127  # transitions with a stop on either side: all that seven genes can have
_AT_ONCE = 2**21  # numbers solved side by side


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


class Sweep:
    """One landscape along the slider. Arrays have a leading axis of stops."""

    def __init__(
        self, landscape: Landscape | IndependentGenes, settings: Settings, reach: float = 0
    ) -> None:
        self.landscape, self.settings = landscape, settings
        self.cascade = cascade(landscape, **settings.model)
        self.rows = self._rows()
        self._place_stops(reach)
        self.phase: Ints = np.searchsorted(self.cascade.transitions, self.mu)
        self._solve()

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A sweep that release 0.1.0 pickled lacks some arrays, so it is solved again."""
        if "intact" not in state:
            state = vars(Sweep(state["landscape"], state["settings"]))
        vars(self).update(state)

    @property
    def has_lattice(self) -> bool:
        return len(self.landscape.genes) <= MAX_LATTICE_GENES

    @property
    def panels(self) -> list[str]:
        """Those asked for. With no lattice, the rows of genes stand in for the nodes."""
        about_nodes = () if self.has_lattice else ("lattice", "fractions")
        wanted = ("genes" if name in about_nodes else name for name in self.settings.panels)
        return list(dict.fromkeys(wanted))

    def _rows(self) -> Ints:
        """The genes that get a row. Past five, they stand in the order in which they go."""
        genome, names = self.landscape, self.landscape.genes
        if self.has_lattice:
            return np.arange(len(names))
        if not isinstance(genome, IndependentGenes):
            lost = [gene for phase in self.cascade.phases for gene in genome.ordered(phase.lost)]
            return np.array([names.index(gene) for gene in dict.fromkeys([*lost, *names])])
        if len(names) <= MAX_ROWS:
            return np.argsort(genome.thresholds, kind="stable")
        return np.lexsort((genome.thresholds, genome.thresholds == 0))[:FIRST_TO_GO]

    def _place_stops(self, reach: float) -> None:
        settings, transitions = self.settings, self.cascade.transitions
        asked = np.unique(np.concatenate([[], *(p.mu for p in settings.points.values())]))
        start = [] if settings.mu is None else [settings.mu]
        self.axis = stops.axis_for(transitions, max([reach, *asked, *start]), settings.mu_max)
        top = self.axis.top
        self.in_range = int(np.searchsorted(transitions, top))
        whole = len(self.rows) == len(self.landscape.genes)
        self.marked = transitions[: min(self.in_range, MAX_MARKED if whole else FIRST_TO_GO)]
        sides = np.ravel([stops.either_side(transitions, n) for n in range(len(self.marked))])
        asked = np.union1d(asked[asked <= top], [0.0])
        asked = asked[np.diff(asked, prepend=-1) > 1e-12 * asked]
        asked = np.union1d(asked, stops.without(np.unique([*start, top]), asked))
        sides = np.sort(np.minimum(sides, top))
        grid = self.axis.grid(200 if self.has_lattice else 120 if self._size <= 2**13 else 40)
        grid = stops.without(grid, np.union1d(transitions, asked))
        grid = grid[np.searchsorted(sides, grid) % 2 == 0]  # none between a transition's two sides
        self.mu: Floats = np.unique([*asked, *stops.without(sides, asked), *grid])
        self.labels = stops.labels(self.mu, transitions)
        self.place = self.axis.place(self.mu)
        # Only a μ that the caller asked for can fall on a transition.
        self.on_transition = np.isin(
            self.mu, np.setdiff1d(asked, stops.without(asked, transitions))
        )
        marks = [*sides, *(mu for p in settings.points.values() for mu in p.mu if mu <= top)]
        self.landmarks = sorted({self.nearest(mu) for mu in marks})
        self.start = self.nearest(start[0]) if start else self._opening()

    def _opening(self) -> int:
        """A round μ in the second phase; in the first if that is the only one with a gene left."""
        edges = [0, *self.cascade.transitions[: self.in_range], self.axis.top]
        low, high = edges[1:3] if self.in_range > 1 else edges[:2]
        return self.nearest(next((m for n in (2, 5) for m in _inside(low, high, n)), high))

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
