"""Whole genomes, where fitness is a product over genes and each gene decides alone.

w_i is the fitness without gene i, when the wild type has 1. The *cost* of losing the gene is
ln(1/w_i). Keeping it takes α_i μ from ln κ_eff. So it is lost at the μ where the two are
equal, its *threshold*, whatever the other genes do.
"""

from collections.abc import Iterable, Mapping, Sized
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..base import exports, labels
from ..base import validation as valid
from ..base.tables import Table
from ..base.tolerances import TIE_TOLERANCE
from ..base.validation import Floats
from .bits import per_node_totals
from .landscape import Genes, Landscape, PerGene

MAX_INDEPENDENT_GENES = 1_000_000  # a choice


@dataclass(frozen=True, eq=False, init=False)
class IndependentGenes(Genes):
    """What `independent_genes` returns: genes whose fitnesses multiply.

    It also has the `alpha`, `label`, `ordered`, `errors` and `to_dict` of a `Landscape`.

    Attributes:
        genes: The genes' names, as a tuple.
        lengths (array): L_i for each gene. Each is 1 if none were given.
        has_lengths: Whether lengths were given.
        fitness (array): w_i for each gene, the fitness without it. It is not by node.
    """

    _LACKS = (
        f"which independent genes do not hold. For up to {valid.MAX_GENES} genes, pass their "
        ".landscape() instead."
    )

    def __init__(
        self, fitness: PerGene, lengths: PerGene | None = None, genes: Iterable[str] | None = None
    ) -> None:
        valid.require_list(fitness, "fitness")
        is_list = isinstance(fitness, Sized) and getattr(fitness, "ndim", 1) > 0
        count = len(fitness) if is_list else 0  # type: ignore[arg-type]
        if count == 0:
            raise ValueError(f"fitness is {fitness!r}. Give a list with one value a gene.")
        valid.at_most(count, MAX_INDEPENDENT_GENES, "independent genes", "Use fewer genes.")
        genes, fitness, lengths = valid.gene_columns(genes, fitness, lengths)
        fitness = valid.labelled(fitness, "fitness", genes or labels.names_in(lengths))
        if genes is None and isinstance(fitness, Mapping):
            genes = tuple(valid.by_name(fitness, "fitness"))
        lengths = valid.labelled(lengths, "lengths", genes or ())
        if genes is None and isinstance(lengths, Mapping):
            genes = tuple(valid.by_name(lengths, "lengths"))
        self._name_genes(genes, lengths, count)
        values = valid.per_gene(fitness, self.genes, "fitness")
        valid.require(
            values >= 0,
            values,
            lambda i: f"The fitness without gene {self.genes[i]!r}",
            "Give a finite number, 0 or more, relative to the wild type.",
        )
        vars(self)["fitness"] = valid.frozen(values)

    @property
    def costs(self) -> Floats:
        """ln(1/w) for each deletion. It is negative if that helps, and infinite if it is lethal."""
        return _costs_of(self.fitness)

    @property
    def thresholds(self) -> Floats:
        """The μ at which each gene is lost, ln(1/w)/α. It is 0 if at once, infinite if never."""
        return thresholds_of(self.fitness, self.alpha)

    def landscape(self) -> Landscape:
        """Write out all 2^N nodes.

        Returns:
            A `Landscape` of the same genes, with κ_ν = Π w_i over the genes of ν.

        Raises:
            ValueError: If there are more than 24 genes.
        """
        fix = "Keep the genes independent, and read .knocked_out for each gene's share."
        valid.at_most(len(self.genes), valid.MAX_GENES, "genes with all 2^N nodes", fix)
        lengths = self.lengths if self.has_lengths else None
        return Landscape(per_node_totals(self.fitness, np.multiply), lengths, self.genes)

    def gaps(self, mu: ArrayLike) -> Floats:
        """Find each gene's margin of safety, ln(1/w) − αμ.

        Args:
            mu: The mutation rate. An array adds a leading axis.

        Returns:
            The margin of each gene, or 0 once it is lost.

        Raises:
            ValueError: If a μ is negative or not finite.
        """
        errors = valid.mutation_rates(mu, len(self.genes))[..., None] * self.alpha
        gaps = self.costs - errors
        return np.where(gaps > TIE_TOLERANCE * np.maximum(1, errors), gaps, 0.0)

    def to_frame(self) -> exports.DataFrame:
        """Give the genes as a pandas table, which `read_landscape` reads back.

        Returns:
            A row for each gene, with the columns `gene`, `fitness` and, if lengths were given,
            `length`.

        Raises:
            ImportError: If pandas is not installed.
        """
        lengths = {"length": self.lengths} if self.has_lengths else {}
        frame = exports.data_frame({"gene": self.genes, "fitness": self.fitness, **lengths})
        frame.attrs[exports.FRAME_MARK] = exports.frame_mark(IndependentGenes, len(self.genes))
        return frame

    def _table(self) -> Table:
        columns = self.genes, self.lengths, self.fitness, self.thresholds
        header = ["gene", "length", "fitness without it", "lost at μ"]
        return Table(
            "Independent genes", header, len(self.genes), lambda i: [c[i] for c in columns]
        )


def _costs_of(fitness: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return -np.log(fitness)


def thresholds_of(fitness: Floats, alpha: Floats) -> Floats:
    """The thresholds of genes with these deletions' fitnesses, and these shares of the genome."""
    costs = _costs_of(fitness)
    return np.where(costs > TIE_TOLERANCE, costs / alpha, 0.0)


def independent_genes(
    fitness: PerGene, lengths: PerGene | None = None, genes: Iterable[str] | None = None
) -> IndependentGenes:
    """A genome whose fitness is the product of its deletions' fitnesses.

    This is the paper's model for the landscape::

        κ_ν = Π w_i over the genes i of ν

    κ_eff is then a product too, and gene i is lost at μ = ln(1/w_i) / α_i. `cascade`,
    `equilibrium` and `localization_lengths` take the result, in time and memory that grow
    with the number of genes and not with 2^N.

    Args:
        fitness: For each gene, the fitness w of its deletion; the wild type has 1. A list,
            or a mapping or a pandas Series by name.
        lengths: Bases in each gene, as a list or by name. Equal if left out.
        genes: The genes' names. If left out, they come from a mapping given above, or
            else are "1", "2", ...

    Returns:
        The genome, as an `IndependentGenes`.

    Raises:
        ValueError: If a fitness is missing, negative or infinite. If a length is not above
            0, a name is repeated, or the counts disagree. If there are no genes, or more
            than a million. If the labels of a Series are ambiguous.

    References:
        The thresholds follow from the κ_eff of Section III A of the paper.

    Examples:
        >>> genome = qslib.independent_genes([0.9, 0.5], lengths=[900, 1200])
        >>> qslib.cascade(genome).transitions.round(4)
        array([0.2458, 1.213 ])
    """
    return IndependentGenes(fitness, lengths, genes)
