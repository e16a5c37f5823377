"""Networks in which only some combinations of knockouts were measured.

A *strain* is a node that has a fitness. The other nodes are unknown, which is not the same as
lethal. The envelope of the strains' κ_eff can still be drawn, but not the population beneath it.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..base import exports, labels
from ..base import validation as valid
from ..base.tables import Table, listed
from ..base.validation import Floats
from ..core.genome import IndependentGenes
from ..core.landscape import (
    Genes,
    Landscape,
    Node,
    PerGene,
    PerNode,
    gene_names_in,
    gene_order,
    names_and_lengths,
)
from ..core.model_base import StrainCurves

MAX_PARTIAL_GENES = 2000  # a choice: a node's index then takes 250 bytes


def genes_in(index: int) -> Iterator[int]:
    """The genes that a node lacks, by number."""
    while index:
        lowest_bit = index & -index
        yield lowest_bit.bit_length() - 1
        index ^= lowest_bit


@dataclass(frozen=True, eq=False, init=False)
class PartialLandscape(Genes):
    """A gene network with a fitness for some nodes, as from a study of singles and pairs.

    `cascade`, `uncertainty`, `effective_fitness` and `plots.envelope` take it, and answer among
    the strains that it holds. A strain that it lacks could change their answers. The other
    solvers need every node, and refuse it.
    It also has the `alpha`, `label`, `ordered` and `errors` of a `Landscape`.

    Args:
        fitness: A mapping from tuples of gene names to growth rates. The wild type is `()`.
            Or a pandas Series with a level of 0 and 1 for each gene. Or, with `strains`, a list.
        lengths: Bases in each gene, as a list or by name. Equal if left out.
        genes: The genes' names. If left out, they come from the mappings or the levels.
        strains: The knocked-out genes of each strain, if `fitness` is a list, as in `to_dict`.

    Attributes:
        genes: The genes' names, as a tuple.
        lengths (array): L_i for each gene. Each is 1 if none were given.
        has_lengths: Whether lengths were given.
        fitness (array): κ for each of `strains`. The wild type is first.

    Raises:
        ValueError: If the wild type has no fitness above 0, a strain is given twice, or a
            fitness is negative or not finite. If there are more than 2,000 genes.

    Examples:
        >>> some = qslib.PartialLandscape({(): 10, ("A",): 5, ("B",): 4})
        >>> qslib.cascade(some).transitions.round(4)
        array([1.3863])
    """

    _LACKS = (
        "and only some were measured. Use cascade, with no options, or uncertainty. If the others "
        "cannot grow, read the table with missing='lethal'."
    )

    # Python's integers, since an index has a bit for each gene. They rise.
    _indices: NDArray[np.object_] = field(repr=False)

    def __init__(
        self,
        fitness: PerNode,
        lengths: PerGene | None = None,
        genes: Iterable[str] | None = None,
        *,
        strains: Iterable[Iterable[str]] | None = None,
    ) -> None:
        levels = labels.genes_in_levels(fitness)
        fitness = (
            valid.labelled(fitness, "fitness") if strains is None else _paired(strains, fitness)
        )
        if not isinstance(fitness, Mapping) or len(fitness) < 2:
            raise ValueError("fitness must name its strains. Give at least {(): 10, ('A',): 1}.")
        genes, lengths = names_and_lengths(genes, lengths)
        mentioned = gene_order([*levels, *fitness], None)
        lengths = valid.labelled(lengths, "lengths", genes or mentioned)
        genes = gene_order(mentioned, lengths) if genes is None else genes
        valid.at_most(len(genes), MAX_PARTIAL_GENES, "genes", "Use fewer genes.")
        self._name_genes(genes, lengths, len(genes))
        given = self._by_index(fitness, "fitness")
        vars(self)["_indices"] = valid.frozen(np.array(sorted(given), dtype=object))
        self._remember_order(given)
        values = self._in_order(given, "fitness")
        if 0 not in given or values[0] == 0:
            raise ValueError("The wild type needs a fitness above 0. Give it under the key ().")
        vars(self)["fitness"] = valid.frozen(values)

    @property
    def strains(self) -> tuple[Node, ...]:
        """The measured nodes, each as its knocked-out genes, in the order of `fitness`."""
        return tuple(map(self._node, self._indices))

    @property
    def has_full_knockout(self) -> bool:
        """Whether the strain that lacks every gene was measured. If so, it is the last."""
        return bool(self._indices[-1] == (1 << len(self.genes)) - 1)

    def _node(self, index: int) -> Node:
        return frozenset(self.genes[i] for i in genes_in(index))

    def _per_strain(self, values: PerNode, what: str) -> Floats:
        """Values in the order of `fitness`, from a list or from a mapping by node."""
        values = valid.labelled(values, what)
        if isinstance(values, Mapping):
            return self._in_order(self._by_index(values, what), what)
        if (count := valid.count(values)) != len(self.fitness):
            raise ValueError(
                f"{what} has {count} values for {len(self.fitness)} strains. Give one each."
            )
        array = self._in_order(dict(zip(self._indices, values, strict=True)), what)
        self._require_clear_order(array, what)
        return array

    def _in_order(self, given: Mapping[int, float], what: str) -> Floats:
        array = valid.numbers([given.get(index) for index in self._indices], f"The {what} values")
        valid.require(
            array >= 0,
            array,
            lambda n: f"The {what} of strain {self.label(self._node(self._indices[n]))}",
            "Give a finite number, 0 or more, and not a logarithm.",
        )
        return array

    def _curves(self) -> StrainCurves:
        """The κ_eff of each strain against μ, for `cascade`."""
        lengths = self.lengths.tolist()
        lost = np.array([sum(lengths[i] for i in genes_in(index)) for index in self._indices])
        return StrainCurves(self.fitness, (sum(lengths) - lost) / sum(lengths), self._indices)

    def to_dict(self) -> dict[str, Any]:
        """Give the landscape as plain values, which strict JSON takes.

        Returns:
            The `genes` and `lengths`, and the `strains` with their `fitness`. Each strain is a
            list of genes. The lengths are None if none were given. These are the arguments
            that build it again.
        """
        return super().to_dict() | {"strains": list(map(self.ordered, self.strains))}

    def to_frame(self) -> exports.DataFrame:
        """Give the strains as a pandas table, which `read_landscape` reads back.

        Returns:
            A row for each strain, with the columns of `Landscape.to_frame`.

        Raises:
            ValueError: If a gene has the name of another column, or the table would have more
                than 33 million cells.
            ImportError: If pandas is not installed.
        """
        cells = len(self.genes) * len(self.fitness)
        valid.at_most(cells, valid.MAX_VALUES, "cells", "Use to_dict.")
        by_gene = {
            gene: (self._indices >> i & 1).astype(np.int8) for i, gene in enumerate(self.genes)
        }
        frame = exports.frame_by_gene(by_gene, self._fitness_columns(by_gene))
        lengths = dict(zip(self.genes, self.lengths.tolist(), strict=True))
        frame.attrs[exports.FRAME_MARK] = exports.frame_mark(PartialLandscape, len(self.genes))
        frame.attrs[exports.LENGTHS_MARK] = lengths if self.has_lengths else None
        return frame

    def _table(self) -> Table:
        return Table(
            f"The measured strains of the genes {listed(self.genes)}",
            ["knocked out", "fitness"],
            len(self.fitness),
            lambda n: [self.label(self._node(self._indices[n])), self.fitness[n]],
        )


def _paired(strains: Iterable[Iterable[str]], fitness: Any) -> dict[Any, float]:
    """Two lists as a mapping by strain."""
    are_columns = labels.is_pandas(strains, "Series") and labels.is_pandas(fitness, "Series")
    if are_columns and not fitness.index.equals(strains.index):  # type: ignore[attr-defined]
        raise ValueError("fitness and strains have different indexes. Take both from one table.")
    valid.require_list(strains, "strains")
    nodes = [tuple(gene_names_in(strain)) for strain in strains]
    values = valid.numbers(fitness, "The fitness values")
    if values.shape != (len(nodes),):
        raise ValueError(
            f"fitness has {values.size} values for {len(nodes)} strains. Give one each."
        )
    for node, times in Counter(nodes).most_common(1):
        if times > 1:
            raise ValueError(f"The fitness of node {node!r} is given twice. Keep one.")
    return dict(zip(nodes, values.tolist(), strict=True))


# What `read_landscape` returns. The functions that need every node take it too, since a type
# checker cannot know what a file holds. They call `require_landscape`.
AnyLandscape = Landscape | IndependentGenes | PartialLandscape
