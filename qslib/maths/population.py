"""What every result that describes a population has in common."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .bits import gene_totals
from .landscape import Landscape
from .tables import table
from .validation import Floats, frozen


@dataclass(frozen=True, eq=False)
class Population:
    """A population, by node. An array of μ, or of times, adds a leading axis to each array.

    Attributes:
        landscape: The landscape that was solved.
        mu: The mutation rate μ.
        mean_fitness: Σκz, in the units of the landscape.
        fractions: The share of each node, indexed as the landscape's fitness is.
    """

    landscape: Landscape = field(repr=False)
    mu: Any
    mean_fitness: Any
    fractions: Floats

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray | np.floating):
                vars(self)[name] = frozen(value)

    @property
    def knocked_out(self) -> Floats:
        """For each gene, the share of the population that lacks it."""
        return gene_totals(self.fractions)

    def _leading_axis(self) -> tuple[str, Floats]:
        return "μ", self.mu

    def _repr_html_(self) -> str:
        landscape = self.landscape
        if self.fractions.ndim > 1:
            return sweep_table(
                *self._leading_axis(), self.mean_fitness, landscape.genes, self.knocked_out
            )
        return table(
            f"μ = {self.mu:.6g}, mean fitness {self.mean_fitness:.6g}",
            ["knocked out", "fitness", "fraction"],
            len(self.fractions),
            lambda n: [landscape.label(landscape.node(n)), landscape.fitness[n], self.fractions[n]],
        )


def sweep_table(
    name: str, values: Floats, mean: Floats, genes: tuple[str, ...], out: Floats
) -> str:
    """A row for each μ or time, with the share that lacks each of the first genes."""
    header = [name, "mean fitness", *(f"lacks {gene}" for gene in genes[:12])]
    return table(
        "The population", header, len(values), lambda n: [values[n], mean[n], *out[n, :12]]
    )
