"""Fitness landscapes: a fitness for every combination of knocked-out genes.

A gene *works* if it has its master sequence, and is *knocked out* if it has any error. A
*node* ν is a set of knocked-out genes, and the *wild type* ∅ is the node with none. The
*fitness* κ_ν is the rate at which a genome of that node replicates.
"""

from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ..base import exports, labels
from ..base import validation as valid
from ..base.results import Record
from ..base.tables import Table, listed, node_text
from ..base.validation import Floats

Node = frozenset[str]
PerGene = ArrayLike | Mapping[str, float]
PerNode = ArrayLike | Mapping[Any, float]

_TOO_MANY = "Use fewer genes, or qslib.independent_genes if fitness is a product over genes."


@dataclass(frozen=True, eq=False, init=False)
class Genes(Record):
    """What every kind of landscape has: named genes with lengths."""

    _LACKS = ""  # how a kind without every node ends the message of `require_landscape`

    genes: tuple[str, ...]
    lengths: Floats
    has_lengths: bool
    fitness: Floats

    @property
    def errors(self) -> "Errors | None":
        """The errors of measurement that `read_landscape` found, or None."""
        return vars(self).get("_errors")

    def _with_errors(self, errors: "Errors | None") -> Self:
        measured = copy(self)
        vars(measured)["_errors"] = errors
        return measured

    def _name_genes(self, genes: Iterable[str] | None, lengths: PerGene | None, count: int) -> None:
        names = valid.gene_names(genes, count)
        sizes = valid.gene_lengths(lengths, names)
        vars(self).update(genes=names, lengths=sizes, has_lengths=lengths is not None)

    @property
    def alpha(self) -> Floats:
        """Each gene's share of the genome, α_i = L_i / L."""
        return self.lengths / self.lengths.sum()

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {gene: i for i, gene in enumerate(self.genes)}

    def _positions_in(self, node: Iterable[str]) -> set[int]:
        """Where the genes of a node stand in `genes`."""
        try:
            return {self._positions[gene] for gene in gene_names_in(node)}
        except KeyError as unknown:
            choices = listed(map(repr, self.genes))
            raise ValueError(f"A gene name is {unknown}. Choose from {choices}.") from None

    def _by_index(self, values: Mapping[Any, float], what: str) -> dict[int, float]:
        """A mapping by node, with the nodes' indices as its keys."""
        given: dict[int, float] = {}
        for node, value in values.items():
            if (index := sum(1 << i for i in self._positions_in(node))) in given:
                raise ValueError(f"The {what} of node {node!r} is given twice. Keep one.")
            given[index] = value
        return given

    def _remember_order(self, indices: Iterable[int]) -> None:
        """Keep the place that each value of `fitness` had, in the mapping that the user gave."""
        vars(self)["_given_places"] = np.argsort(np.array(list(indices), dtype=object))

    def _require_clear_order(self, values: Floats, what: str) -> None:
        """Refuse unlabelled values that may follow that mapping, if they would then differ."""
        places = vars(self).get("_given_places", slice(None))
        in_proportion = self.fitness * (values[0] / self.fitness[0])
        is_made_from_fitness = np.allclose(values, in_proportion, rtol=1e-12, atol=0)
        if not is_made_from_fitness and not np.array_equal(values[places], values):
            raise ValueError(
                f"The {what} values have no labels, and the strains have been sorted since they "
                "were given, so it is unclear which is whose. Give a mapping, as in "
                "dict(zip(strains, values))."
            )

    def _fitness_columns(self, by_gene: Mapping[str, Any]) -> dict[str, Any]:
        """What follows the genes' own columns in the frame of a network."""
        columns: dict[str, Any] = {"fitness": self.fitness}
        if self.has_lengths:
            pairs = zip(self.lengths, by_gene.values(), strict=True)
            columns[exports.BASES_COLUMN] = sum(length * is_out for length, is_out in pairs)
        return columns

    def ordered(self, node: Iterable[str]) -> list[str]:
        """Put the genes of a node in this landscape's order.

        Args:
            node: Gene names. A lone string is one name.

        Returns:
            A list of the names.

        Raises:
            ValueError: If the landscape has no gene of such a name.
        """
        return [self.genes[i] for i in sorted(self._positions_in(node))]

    def label(self, node: Iterable[str]) -> str:
        """Write a node as the paper does.

        Args:
            node: Gene names. A lone string is one name.

        Returns:
            Text such as "∅" or "{A, B}". It is cut short after 12 names.

        Raises:
            ValueError: If the landscape has no gene of such a name.
        """
        return node_text(self.ordered(node))

    def to_dict(self) -> dict[str, Any]:
        """Give the landscape as plain values, which strict JSON takes.

        Returns:
            The `genes`, `lengths` and `fitness`, under the names of the arguments that build it
            again. The lengths are None if none were given.
        """
        lengths = self.lengths.tolist() if self.has_lengths else None
        return {"genes": list(self.genes), "lengths": lengths, "fitness": self.fitness.tolist()}


@dataclass(frozen=True, eq=False, init=False)
class Landscape(Genes):
    """A gene network: the growth rate κ of every *node*, or set of knocked-out genes.

    A genome's fitness depends on which genes have an error, and not on how many each has::

        κ(l_1, ..., l_N) = κ_ν        where ν = {i : l_i > 0}

    Here l_i is the Hamming distance of gene i from its master sequence.

    Args:
        fitness: 2^N growth rates, in any unit. Bit i of the index says that gene i
            is knocked out. Or a mapping from tuples of gene names to growth rates.
            Or a pandas Series, whose index may have a level of 0 and 1 for each gene. If
            its labels name no nodes, it is taken as a list.
            Zero means lethal, and is allowed for every node but the wild type.
        lengths: Bases in each gene, as a list or by name. Equal if left out.
        genes: The genes' names. If left out, they come from a mapping given above, or
            else are "1", "2", ...

    Attributes:
        genes: The genes' names, as a tuple.
        lengths (array): L_i for each gene. Each is 1 if none were given.
        has_lengths: Whether lengths were given. The finite model needs them.
        fitness (array): κ for each node, by index.

    Raises:
        ValueError: If a fitness is missing, negative or infinite, or the wild type's is 0.
            If a length is not above 0, a name is repeated, or the counts disagree. If
            there are more than 24 genes. If the labels of a Series are ambiguous.

    References:
        Section II A of the paper.

    Examples:
        >>> two = qslib.Landscape([10, 5, 5, 1], lengths=[20, 20], genes=["A", "B"])
        >>> two.index({"B"}), two.label(two.node(3))
        (2, '{A, B}')
    """

    def __init__(
        self, fitness: PerNode, lengths: PerGene | None = None, genes: Iterable[str] | None = None
    ) -> None:
        valid.require_list(fitness, "fitness")
        genes, lengths = names_and_lengths(genes, lengths)
        fitness = labels.by_node(fitness, "fitness", genes or labels.names_in(lengths) or None)
        mentioned = gene_order(fitness, None) if isinstance(fitness, Mapping) and not genes else []
        lengths = valid.labelled(lengths, "lengths", genes or mentioned)
        if isinstance(fitness, Mapping):
            if genes is None:
                genes = gene_order(mentioned, lengths)
            count = len(genes)
        else:
            size = valid.count(fitness)
            count = (size - 1).bit_length()
            if genes is None and isinstance(lengths, Mapping):
                genes = list(valid.by_name(lengths, "lengths"))
            if count <= valid.MAX_GENES and (size < 2 or size != 1 << count):
                raise ValueError(
                    f"fitness has {size} values. Give 2^N for N genes (2, 4, 8, ...): "
                    "one for each combination of knockouts."
                )
        valid.at_most(count, valid.MAX_GENES, "genes", _TOO_MANY)
        if count == 0:
            raise ValueError("fitness names no gene. Give at least {(): 10, ('A',): 1}.")
        self._name_genes(genes, lengths, count)
        values = self.per_node(fitness, "fitness")
        if values[0] == 0:
            raise ValueError(
                "The wild type's fitness is 0, so no population can start. Give it a "
                "fitness above 0, and check that it comes first."
            )
        vars(self)["fitness"] = valid.frozen(values)
        if isinstance(fitness, Mapping):
            self._remember_order(map(self.index, fitness))

    def _per_strain(self, values: PerNode, what: str) -> Floats:
        """As `per_node`. A list is by index, but a table's column may be in the table's order."""
        array = self.per_node(values, what)
        is_column = labels.is_pandas(values, "Series")
        if is_column and not isinstance(labels.by_node(values, what, self.genes), Mapping):
            self._require_clear_order(array, what)
        return array

    def per_node(
        self, values: PerNode, what: str = "value", *, default: float | None = None
    ) -> Floats:
        """Put values in the order of `fitness`.

        Args:
            values: One number a node, as a list, or as a mapping or a Series by node.
            what: What to call a value in an error message.
            default: The value of the nodes that a mapping leaves out. With None, it must
                give them all.

        Returns:
            A new array with one entry a node.

        Raises:
            ValueError: If a value is missing, negative or infinite, or is given twice.
        """
        size = 1 << len(self.genes)
        values = labels.by_node(values, what, self.genes)
        if isinstance(values, Mapping):
            given = self._by_index(values, what)
            if len(given) < size and default is None:
                absent = self.label(self.node(next(n for n in range(size) if n not in given)))
                raise ValueError(f"The {what} of node {absent} is missing. Give all {size} nodes.")
            values = [given.get(n, default) for n in range(size)]  # type: ignore[assignment]
        array = valid.numbers(values, f"The {what} values")
        if array.shape != (size,):
            raise ValueError(f"{what} has shape {array.shape}. Give a flat list, one a node.")
        valid.require(
            array >= 0,
            array,
            lambda n: f"The {what} of node {self.label(self.node(n))} (index {n})",
            "Give a finite number, 0 or more, and not a logarithm.",
        )
        return array

    def index(self, node: Iterable[str]) -> int:
        """Find where a node stands in `fitness`.

        Args:
            node: The names of its knocked-out genes. A lone string is one name.

        Returns:
            The sum of 2^i over those genes, with i counted from 0.

        Raises:
            ValueError: If the landscape has no gene of such a name.
        """
        return sum(1 << i for i in self._positions_in(node))

    def node(self, index: int) -> Node:
        """Find the node at an index of `fitness`.

        Args:
            index: From 0 to 2^N − 1.

        Returns:
            The names of its knocked-out genes, as a frozenset.

        Raises:
            IndexError: If the index is outside that range.
        """
        if not 0 <= index < 1 << len(self.genes):
            raise IndexError(f"There is no node {index}. Use 0 to {(1 << len(self.genes)) - 1}.")
        return frozenset(gene for i, gene in enumerate(self.genes) if index >> i & 1)

    def to_frame(self) -> exports.DataFrame:
        """Give the landscape as a pandas table, which `read_landscape` reads back.

        Returns:
            A row for each node, by index. Each gene has a column, with 1 where it is knocked
            out. Then come `fitness` and, if lengths were given, `bases_knocked_out`: the total
            length of those genes.

        Raises:
            ValueError: If a gene has the name of one of those two columns.
            ImportError: If pandas is not installed.
        """
        by_gene = exports.knockout_columns(self.genes)
        frame = exports.frame_by_gene(by_gene, self._fitness_columns(by_gene))
        frame.attrs[exports.FRAME_MARK] = exports.frame_mark(Landscape, len(self.genes))
        return frame

    def _table(self) -> Table:
        sizes = listed(f"{size:g}" for size in self.lengths) if self.has_lengths else "all equal"
        return Table(
            f"Genes {listed(self.genes)}; lengths {sizes}",
            ["index", "knocked out", "fitness"],
            len(self.fitness),
            lambda n: [n, self.label(self.node(n)), self.fitness[n]],
        )


@dataclass(frozen=True, eq=False)
class Errors(Record):
    """The errors of measurement that `read_landscape` found, for `uncertainty` to use.

    Attributes:
        se (array): The standard error of each value in the landscape's `fitness`.
        freedom (array): The degrees of freedom of each. Infinity means a normal error.
        wild_type: For independent genes, the same two numbers for the wild type's value of 1,
            by which all the others were divided.
        log_offset (array): None unless logarithms were measured. Then it is the mean ln of each
            strain's replicates less the ln of its fitness, and `se` over the fitness is the
            standard error of that mean.
        generations: What was measured is the fitness to this power.
    """

    se: Floats
    freedom: Floats
    wild_type: tuple[float, float] = (0.0, np.inf)
    log_offset: Floats | None = None
    generations: float = 1.0

    def __post_init__(self) -> None:
        for array in self.se, self.freedom, self.log_offset:
            if array is not None:
                valid.frozen(array)

    def _of(self, strains: valid.Ints) -> "Errors":
        offset = None if self.log_offset is None else self.log_offset[strains]
        freedom = self.freedom[strains]
        return Errors(self.se[strains], freedom, self.wild_type, offset, self.generations)

    def _table(self) -> Table:
        header = ["index", "standard error", "degrees of freedom"]
        return Table("Errors", header, len(self.se), lambda n: [n, self.se[n], self.freedom[n]])


def require_landscape(landscape: object) -> Landscape:
    """Refuse anything but a Landscape, and say how to get one."""
    if isinstance(landscape, Landscape):
        return landscape
    if isinstance(landscape, Genes):
        raise ValueError(f"This needs all 2^{len(landscape.genes)} nodes, {landscape._LACKS}")
    raise TypeError(f"Got a {type(landscape).__name__}. Wrap the fitnesses in qslib.Landscape.")


def gene_names_in(node: object) -> list[str]:
    """The genes of a node, as text. A lone string is one name, or the wild type if it is empty."""
    if isinstance(node, str):
        return [node] if node else []
    if not isinstance(node, Iterable) or isinstance(node, Mapping | bytes):
        raise ValueError(f"{node!r} is not a node. Give a tuple of gene names, like ('A',).")
    return sorted(map(str, node)) if isinstance(node, set | frozenset) else list(map(str, node))


def names_and_lengths(genes: Any, lengths: Any) -> tuple[Any, ...]:
    """With no names, a network's genes are in the order of its fitnesses, and not of any table."""
    return (None, lengths) if genes is None else valid.gene_columns(genes, lengths)


def gene_order(nodes: Iterable[Any], lengths: PerGene | None) -> list[str]:
    """The order of the genes: that of `lengths`, or else of first mention."""
    named = list(valid.by_name(lengths, "lengths")) if isinstance(lengths, Mapping) else []
    return list(dict.fromkeys(named + [gene for node in nodes for gene in gene_names_in(node)]))
