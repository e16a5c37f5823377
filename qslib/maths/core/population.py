"""What every result that describes a population has in common.

The *fraction* z̃_ν is the share of the population that is in node ν (Eq. 12). A *sweep* is a
result with a leading axis, of μ or of time.
"""

from dataclasses import dataclass, field, fields
from typing import Any, Generic

import numpy as np
from numpy.typing import NDArray

from ..base import exports
from ..base.results import PerMu, Record
from ..base.tables import DIED_OUT, MAX_NAMES, Table
from ..base.validation import Floats, frozen
from .bits import gene_totals
from .landscape import Landscape

Flags = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Population(Record, Generic[PerMu]):
    """A population, by node. An array of μ, or of times, adds a leading axis to each array.

    Its mean fitness is::

        κ̄ = Σ κ_ν z̃_ν over all nodes

    Attributes:
        landscape (Landscape): The landscape that was solved.
        mu (float or array): The mutation rate μ.
        mean_fitness (float or array): κ̄, in the units of the landscape.
        fractions (array): z̃, the share of each node, indexed as the landscape's fitness is.

    References:
        Eq. 12 of the paper.
    """

    landscape: Landscape = field(repr=False)
    mu: PerMu
    mean_fitness: PerMu
    fractions: Floats

    def __post_init__(self) -> None:
        """Make the arrays read-only, and turn those with no axes into floats."""
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray | np.floating):
                vars(self)[name] = frozen(value)

    @property
    def knocked_out(self) -> Floats:
        """For each gene, the share of the population that lacks it."""
        return gene_totals(self.fractions)

    @property
    def extinct(self) -> bool | Flags:
        """Whether the population has died out. For a sweep, an array with one answer a row.

        `fractions` then describes genomes that cannot replicate. Tables, `to_dict` and
        `to_frame` leave those shares out.
        """
        extinct = self._extinct_rows()
        return frozen(extinct) if self.fractions.ndim > 1 else bool(extinct[0])

    def to_dict(self) -> dict[str, Any]:
        """Give the result as plain values, which strict JSON takes.

        Returns:
            The `genes`, each attribute but `landscape`, and `knocked_out` and `extinct`. Arrays
            become lists. None stands for infinity, and for the shares of an extinct population.
        """
        names = [each.name for each in fields(self) if not each.name.startswith("_")]
        values = {name: getattr(self, name) for name in names if name != "landscape"}
        values["fractions"] = self._while_alive(self.fractions)
        values["knocked_out"] = self._while_alive(self.knocked_out)
        return exports.plain({"genes": self.landscape.genes, **values, "extinct": self.extinct})

    def to_frame(self, *, by_node: bool = False) -> exports.DataFrame:
        """Give the result as a pandas table.

        Args:
            by_node: Give a sweep a row for each node at each μ or time.

        Returns:
            For one population, a row for each node. Each gene has a column, with 1 where it is
            knocked out. Then come `fitness`, `fraction`, `mu`, `mean_fitness` and `extinct`.
            For a sweep, a row for each `mu` or `time`, with `mean_fitness`, `extinct`, and the
            share that lacks each gene, as in `A broken`. An extinct population's shares are NaN.

        Raises:
            ValueError: If the rows are nodes, and a gene has the name of another column.
            ImportError: If pandas is not installed.
        """
        name, values = self._leading_axis()
        genes, fitness, extinct = self.landscape.genes, self.landscape.fitness, self._extinct_rows()
        by_row: dict[str, Any] = {
            "mu" if name == "μ" else name: values,
            "mean_fitness": self.mean_fitness,
            "extinct": extinct,
        }
        if self.fractions.ndim > 1 and not by_node:
            return exports.sweep_frame(by_row, genes, self._while_alive(self.knocked_out))
        columns = {
            "fitness": np.tile(fitness, len(extinct)),
            "fraction": self._while_alive(self.fractions).ravel(),
            **{heading: np.repeat(column, len(fitness)) for heading, column in by_row.items()},
        }
        return exports.frame_by_gene(exports.knockout_columns(genes, len(extinct)), columns)

    def _leading_axis(self) -> tuple[str, Floats]:
        return "μ", np.asarray(self.mu)

    def _extinct_rows(self) -> Flags:
        """For each row, or for the one population, whether only lethal nodes are left."""
        return np.atleast_1d(self.fractions @ (self.landscape.fitness > 0) == 0)

    def _while_alive(self, shares: Floats) -> Floats:
        """The shares, with NaN where the population is extinct."""
        return np.where(np.asarray(self.extinct)[..., None], np.nan, shares)

    def _table(self) -> Table:
        landscape = self.landscape
        if self.fractions.ndim > 1:
            mean, genes = np.asarray(self.mean_fitness), landscape.genes
            name, values = self._leading_axis()
            return sweep_table(name, values, mean, genes, self.knocked_out, self._extinct_rows())
        if self.extinct:
            header, row = ["μ", "mean fitness"], [self.mu, self.mean_fitness]
            return Table("The population has died out", header, 1, lambda _: row)
        return Table(
            f"μ = {self.mu:.6g}, mean fitness {self.mean_fitness:.6g}",
            ["knocked out", "fitness", "fraction"],
            len(self.fractions),
            lambda n: [landscape.label(landscape.node(n)), landscape.fitness[n], self.fractions[n]],
        )


def sweep_table(
    name: str,
    values: Floats,
    mean: Floats,
    genes: tuple[str, ...],
    knocked_out: Floats,
    extinct: Flags,
) -> Table:
    """A row for each μ or time, with the share that lacks each of the first genes."""
    shown = genes[:MAX_NAMES]

    def row(n: int) -> list[Any]:
        shares = [DIED_OUT] * len(shown) if extinct[n] else knocked_out[n, :MAX_NAMES].tolist()
        return [values[n], mean[n], *shares]

    caption = "The population"
    if extinct.any():
        caption += f" has died out by {name} = {values[extinct].min():.6g}"
    if len(shown) < len(genes):
        caption += f" (first {len(shown)} of {len(genes):,} genes)"
    header = [name, "mean fitness", *(f"{gene} broken" for gene in shown)]
    return Table(caption, header, len(values), row)
