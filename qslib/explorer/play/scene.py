"""What the still picture shows: one landscape at one μ, solved by qslib."""

import math

from ...maths.base.validation import Floats
from ...maths.core.cascade import cascade
from ...maths.core.equilibrium import equilibrium
from ...maths.core.landscape import Landscape

MAX_GENES = 3  # eight lines are as many as can be told apart, labelled and dragged


def is_broken(node: int, gene: int) -> bool:
    return bool(node >> gene & 1)


def fate(gene: int, sources: list[int]) -> str:
    """A gene is lost if every source has it broken, and kept if none has."""
    broken = [is_broken(node, gene) for node in sources]
    return "lost" if all(broken) else "partly lost" if any(broken) else "kept"


class Scene:
    """Nodes are given by their index. `starts` and `leaders` have an entry for each phase."""

    def __init__(self, landscape: Landscape, mu: float) -> None:
        self.landscape, self.mu = landscape, mu
        self.genes = landscape.genes
        self.fitness: list[float] = landscape.fitness.tolist()
        phases = cascade(landscape).phases
        self.starts = [phase.start for phase in phases]
        self.leaders = [list(map(landscape.index, phase.sources)) for phase in phases]
        state = equilibrium(landscape, mu)
        self.fractions: Floats = state.fractions
        # On a transition, a source can be one that no part of the population descends from.
        weighted = zip(state.sources, state.weights, strict=True)
        self.sources = [landscape.index(node) for node, weight in weighted if weight > 0]

    def target(self, node: int) -> float:
        """The share of the genome that still works, which is how steeply a node's line falls."""
        lengths = self.landscape.lengths.tolist()
        working = [size for gene, size in enumerate(lengths) if not is_broken(node, gene)]
        return float(sum(working) / sum(lengths))

    def log_at(self, node: int, mu: float) -> float:
        """ln κ_eff, which is −∞ for a lethal node."""
        fitness = self.fitness[node]
        return math.log(fitness) - self.target(node) * mu if fitness else -math.inf

    @property
    def log_mean_fitness(self) -> float:
        return self.log_at(self.sources[0], self.mu)

    def broken_in(self, node: int) -> list[str]:
        return [name for gene, name in enumerate(self.genes) if is_broken(node, gene)]
