"""The paper's four systems of equations, each in the form dx/dt = Bx − (κ·x) x.

An *unknown* is an entry of x, and a *state* is a value of x. The systems differ in what one
unknown stands for::

    "sequences"   Eq. 7    one genome
    "finite"      Eq. 8    a Hamming class of genes with finite lengths
    "hamming"     Eq. 11   a Hamming class of infinitely long genes
    "reduced"     Eq. 13   a node

B is kept as the *factors* of a Kronecker product, and is written out when asked for.
"""

from collections.abc import Mapping
from functools import reduce
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..base import labels
from ..base import validation as valid
from ..base.tables import listed
from ..base.validation import Floats, Ints
from ..core.bits import node_grid, per_node_totals, supersets
from ..core.landscape import Landscape, PerGene, PerNode
from ..core.model_base import ReplicationModel
from ..core.population import Population
from ..core.repair import Repair
from ..core.replication import Replication, model_of
from ..distances.hamming import MAX_CLASSES, class_counts, poisson_matrix
from ..measured.partial import AnyLandscape
from . import mutation

Equations = Literal["reduced", "hamming", "finite", "sequences"]
Start = PerNode | Population
Distances = Literal["stay", "rise", "rise and fall"]
MAX_DENSE = 4096  # rows of a matrix that is written out. A choice: it then takes 134 MB
_MOST_BASES_COUNTED = 64  # 2^64 sequences are far past the limit; a higher power wastes time


class System(NamedTuple):
    """B = M diag(κ), where M = factors[0] ⊗ factors[1] ⊗ ... holds the chances of mutation.

    If the parent dies, B = (2M − I) diag(κ).
    """

    landscape: Landscape
    factors: list[Floats]
    nodes: Ints  # the node of each unknown, in the shape in which users see a state
    fitness: Floats  # κ of each unknown, flat
    parent_dies: bool
    distances: Distances  # what mutation can do to them

    def apply(self, state: Floats) -> Floats:
        """Bx, without writing B out."""
        births = self.fitness * state
        daughters = mutation.mutate(self.factors, births)
        return 2 * daughters - births if self.parent_dies else daughters

    def matrix(self) -> Floats:
        """B, written out."""
        valid.at_most(self.nodes.size, MAX_DENSE, "matrix rows", "Use fewer or shorter genes.")
        chances = reduce(np.kron, self.factors)  # type: ignore[arg-type]
        return (2 * chances - np.eye(len(chances)) if self.parent_dies else chances) * self.fitness

    def by_node(self, state: Floats) -> Floats:
        """Add up the unknowns of each node, as in Eq. 12."""
        return np.bincount(self.nodes.ravel(), state.ravel()).astype(float, copy=False)

    def reachable(self, state: Floats) -> NDArray[np.bool_]:
        """Mark the unknowns that this state will fill, even by a chance too small for a float."""
        if self.distances == "rise and fall":
            return np.ones(len(state), dtype=bool)
        if self.distances == "stay":
            return state > 0
        # The reduced equations keep their nodes flat. Each bit of an index is a gene's axis.
        count = len(self.landscape.genes)
        by_gene = self.nodes.shape if self.nodes.ndim == count else (2,) * count
        reached = ((state > 0) & (self.fitness > 0)).reshape(by_gene)
        for axis in range(reached.ndim):
            reached = np.logical_or.accumulate(reached, axis)
        return reached.ravel() | (state > 0)

    def start(self, given: Start | None) -> Floats:
        """The caller's first state, flat and scaled to a total of 1, or the wild type."""
        if given is None:
            return np.eye(1, self.nodes.size)[0]
        if isinstance(given, Population):
            given = self._shares_of(given)
        given = labels.by_node(given, "start", self.landscape.genes)
        if isinstance(given, Mapping):
            state = np.zeros(self.nodes.size)
            _, nearest = np.unique(self.nodes, return_index=True)  # each node's first class
            state[nearest] = self.landscape.per_node(given, "start share", default=0)
        else:
            state = valid.numbers(given, "The entries of start")
        if state.shape not in (self.nodes.shape, (self.nodes.size,)):
            raise ValueError(f"start has shape {state.shape}. Give it shape {self.nodes.shape}.")
        valid.require(state >= 0, state, lambda n: f"Entry {n} of start", "Give shares, 0 or more.")
        if not self.fitness[state.ravel() > 0].any():
            raise ValueError("start holds nobody who can grow. Put a share in a viable class.")
        state = np.ldexp(state, -np.frexp(state.max())[1])  # exact, and the sum cannot overflow
        return state.ravel() / state.sum()

    def _shares_of(self, population: Population) -> PerNode:
        """The fractions of an earlier result, matched to our nodes by the genes' names."""
        theirs, ours = population.landscape, self.landscape
        if population.fractions.ndim > 1:
            raise ValueError(
                "start holds several populations. Give the result for one μ, or pick a row, as "
                "in start=result.fractions[-1]."
            )
        if set(theirs.genes) != set(ours.genes):
            raise ValueError(
                f"start has the genes {listed(theirs.genes)}, and the landscape has "
                f"{listed(ours.genes)}. Give a population of the same genes."
            )
        if self.nodes.size > len(ours.fitness):
            raise ValueError(
                "start is a population by node, which does not say how many errors each broken "
                "gene has. Use equations='reduced', or give an array with a share for each class."
            )
        their_bits = np.array([theirs.index(gene) for gene in ours.genes])
        return population.fractions[per_node_totals(their_bits)][self.nodes]


def system_of(
    landscape: AnyLandscape,
    mu: float,
    equations: Equations,
    alphabet_size: int = 4,
    max_distance: PerGene = 10,
    replication: Replication = "conservative",
    error_rates: PerNode | None = None,
) -> System:
    """Check the options of `time_course`, and build the system that they name."""
    valid.one_of(equations, "equations", ["reduced", "hamming", "finite", "sequences"])
    mu, model = valid.one_mutation_rate(mu), model_of(landscape, replication, error_rates)
    if equations != "reduced" and (replication != "conservative" or error_rates is not None):
        raise ValueError("replication and error_rates need equations='reduced'. Leave them out.")
    if equations == "reduced":
        factors, nodes = _reduced(model, mu)
    elif equations == "hamming":
        factors, nodes = _hamming(model.landscape, mu, max_distance)
    elif equations == "finite":
        factors, nodes = _finite(model.landscape, mu, alphabet_size)
    else:
        factors, nodes = _sequences(model.landscape, mu, alphabet_size)
    back_mutates = equations in ("finite", "sequences")
    distances: Distances = "stay" if mu == 0 else "rise and fall" if back_mutates else "rise"
    fitness = model.fitness[nodes].ravel()
    return System(model.landscape, factors, nodes, fitness, model.parent_dies, distances)


def _reduced(model: ReplicationModel, mu: float) -> tuple[list[Floats], Ints]:
    """Eq. 13. A gene has two classes: it works, or it does not."""
    nodes = np.arange(len(model.fitness))
    if isinstance(model, Repair):  # no Kronecker product, so one factor holds it all
        chances = np.zeros((len(nodes), len(nodes)))
        for parent in range(len(nodes)):
            column = np.exp(model.log_daughter_chances(np.array([[mu]]), parent))
            chances[supersets(parent, model.gene_count), parent] = column[0]
        return [chances], nodes
    errors = (model.errors_per_daughter * mu * model.landscape.alpha).reshape(-1, 1, 1)
    # The last gene is the highest bit of an index, so its factor comes first.
    return [poisson_matrix(each, 2)[0] for each in errors[::-1]], nodes


def _hamming(landscape: Landscape, mu: float, max_distance: PerGene) -> tuple[list[Floats], Ints]:
    """Eq. 11, with one factor a gene."""
    nodes = node_grid(class_counts(landscape, max_distance))
    errors = (mu * landscape.alpha).reshape(-1, 1, 1)
    return [poisson_matrix(each, n)[0] for each, n in zip(errors, nodes.shape, strict=True)], nodes


def _finite(landscape: Landscape, mu: float, alphabet_size: int) -> tuple[list[Floats], Ints]:
    """Eq. 8, with one factor a gene and no class pooled."""
    lengths = mutation.finite_lengths(landscape, mu, alphabet_size)
    epsilon, letters = mu / sum(lengths), int(alphabet_size)
    mutation.check_classes([n + 1 for n in lengths], "Use fewer or shorter genes.")
    factors = [mutation.class_matrix(n, epsilon, letters, n + 1) for n in lengths]
    return factors, node_grid(n + 1 for n in lengths)


def _sequences(landscape: Landscape, mu: float, alphabet_size: int) -> tuple[list[Floats], Ints]:
    """Eq. 7, with one factor a base."""
    lengths = mutation.finite_lengths(landscape, mu, alphabet_size)
    epsilon, letters = mu / sum(lengths), int(alphabet_size)
    count = letters ** min(sum(lengths), _MOST_BASES_COUNTED)
    valid.at_most(max(count, letters**2), MAX_CLASSES, "sequences", "Use equations='finite'.")
    factors = [mutation.base_matrix(epsilon, letters)] * sum(lengths)
    return factors, node_grid(letters**n for n in lengths)
