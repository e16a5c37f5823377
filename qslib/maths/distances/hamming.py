"""Hamming distributions at infinite length: Eq. 11, and Eq. 26 once genes are lost.

A gene's *distance* l_i is the number of bases in which it differs from its master sequence.
A *Hamming class* holds the genomes with the same distances l_1, ..., l_N. A *pool* is a last
class that holds some distance and all greater ones.

Without back mutation, the classes from some distance on can be pooled with no error.
Pooling from distance 1 gives back the nodes, so one system covers both equations.
"""

import math
from dataclasses import dataclass, field
from functools import reduce
from typing import Any, Generic, TypedDict, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike

from ..base import exports
from ..base import validation as valid
from ..base.results import ManyMu, OneMu, PerMu, Record
from ..base.tables import Table
from ..base.validation import Floats, Progress, frozen
from ..core.bits import node_grid
from ..core.landscape import Genes, Landscape, PerGene, require_landscape
from ..core.model_base import amplification_from, log_ratio
from ..core.replication import model_of
from ..core.substitution import substitute
from ..core.ties import BATCH_SIZE, regimes
from .large_grids import class_factor, substitute_grid

MAX_DISTANCE = 2000  # a choice: one gene's matrix then takes 32 MB
MAX_CLASSES = 2_000_000  # a choice: an array with one float a class then takes 16 MB
MAX_MU = 700  # e^μ must fit in a float, which ends at about e^709
_NUMBERS_AT_ONCE = 16 * BATCH_SIZE  # a choice: about 16 MB in the largest array
_LARGE_GRID = 2**15  # classes; from here on, each μ is solved alone. A choice, made for speed


@dataclass(frozen=True, eq=False)
class HammingDistribution(Record, Generic[PerMu]):
    """What `hamming_distribution` returns: the fraction z in each Hamming class.

    Attributes:
        landscape (Landscape): The landscape that was solved.
        mu (float or array): The mutation rate μ.
        classes (array): One axis a gene, after that of μ if it is an array. Entry l
            is the share at distance l. The last entry pools its own distance and all
            greater ones, the infinite distance of a delocalized gene included.

    References:
        Eqs. 11 and 23 of the paper.
    """

    landscape: Landscape = field(repr=False)
    mu: PerMu
    classes: Floats

    def marginal(self, gene: str) -> Floats:
        """The distribution of one gene's distance, whatever the others do.

        Args:
            gene: Its name.

        Returns:
            `classes`, summed over the axes of the other genes.

        Raises:
            ValueError: If the landscape has no such gene.
        """
        genes = self.landscape.genes
        valid.one_of(gene, "gene", genes)
        return self.classes.sum(
            axis=tuple(i - len(genes) for i, g in enumerate(genes) if g != gene)
        )

    def to_dict(self) -> dict[str, Any]:
        """Give the result as plain values, which strict JSON takes.

        Returns:
            The `genes`, `mu` and `classes`, and each gene's `max_distance`, its pool.
        """
        pools = [size - 1 for size in self._grid_shape()]
        values = {"mu": self.mu, "max_distance": pools, "classes": self.classes}
        return exports.plain({"genes": self.landscape.genes, **values})

    def to_frame(self) -> exports.DataFrame:
        """Give the result as a pandas table.

        Returns:
            A row for each class at each μ. Each gene has a column with its distance, of which
            the largest pools all greater ones. Then come `fraction` and `mu`.

        Raises:
            ValueError: If a gene has the name of one of those two columns.
            ImportError: If pandas is not installed.
        """
        shape = (np.size(self.mu), *self._grid_shape())
        _, *axes = np.indices(shape, dtype=np.int32, sparse=True)
        distances = (np.broadcast_to(axis, shape).ravel() for axis in axes)
        return exports.frame_by_gene(
            dict(zip(self.landscape.genes, distances, strict=True)),
            {"fraction": self.classes.ravel(), "mu": np.repeat(self.mu, math.prod(shape[1:]))},
        )

    def _grid_shape(self) -> tuple[int, ...]:
        return self.classes.shape[np.ndim(self.mu) :]

    def _table(self) -> Table:
        genes, rates = self.landscape.genes, np.ravel(self.mu)
        columns = [np.atleast_2d(self.marginal(gene))[0] for gene in genes]
        which = f", the first of {len(rates):,} values" if len(rates) > 1 else ""
        return Table(
            f"μ = {rates[0]:.6g}{which}; each gene's last class pools all greater distances",
            ["distance", *genes],
            max(map(len, columns)),
            lambda n: [n, *(column[n] if n < len(column) else "" for column in columns)],
        )


def class_counts(landscape: Landscape, max_distance: PerGene) -> list[int]:
    """The number of classes on each gene's axis."""
    if np.isscalar(max_distance):
        max_distance = [valid.whole_number(max_distance, "max_distance", 1)] * len(landscape.genes)
    given = valid.per_gene(max_distance, landscape.genes, "max_distance", default=1)
    sizes = [valid.whole_number(value, "max_distance", 1) + 1 for value in given.tolist()]
    fix = "Lower max_distance, or give it for one gene only, as in {'A': 20}."
    valid.at_most(max(sizes) - 1, MAX_DISTANCE, "distances in one gene", fix)
    valid.at_most(math.prod(sizes), MAX_CLASSES, "Hamming classes", fix)
    return sizes


def poisson_matrix(errors: Floats, size: int, scaled: bool = False) -> Floats:
    """Eqs. 9 and 10: the chance to go from one class (column) to another (row).

    `errors` is a column of αμ. If `scaled`, each row is divided by its diagonal entry.
    """
    from scipy.special import gammainc, gammaln, xlogy

    distance = np.arange(size)
    logs = xlogy(distance, errors) - gammaln(distance + 1)
    chances = np.exp(logs if scaled else logs - errors)
    matrix = np.tril(chances[:, distance[:, None] - distance])
    # The pool takes the tail of each Poisson distribution, and nothing leaves it.
    matrix[:, -1, :-1] = gammainc(distance[:0:-1], errors)
    matrix[:, -1, -1] = 1
    return matrix


class _Options(TypedDict, total=False):
    """The options of `hamming_distribution`, written once for all its overloads."""

    max_distance: PerGene
    progress: Progress | None


@overload
def hamming_distribution(
    landscape: Genes, mu: OneMu, **options: Unpack[_Options]
) -> HammingDistribution[float]: ...
@overload
def hamming_distribution(
    landscape: Genes, mu: ManyMu, **options: Unpack[_Options]
) -> HammingDistribution[Floats]: ...
@overload
def hamming_distribution(
    landscape: Genes, mu: ArrayLike, **options: Unpack[_Options]
) -> HammingDistribution: ...
def hamming_distribution(
    landscape: Genes,
    mu: ArrayLike,
    *,
    max_distance: PerGene = 10,
    progress: Progress | None = None,
) -> HammingDistribution:
    """The equilibrium over Hamming classes, for infinitely long genes.

    It is a steady state of Eq. 11, in which gene i gains a Poisson number b_i of errors in
    each copy. For the class l = (l_1, ..., l_N)::

        κ̄ z(l) = exp(−μ) Σ κ(l − b) z(l − b) Π (α_i μ)^b_i / b_i!

    The sum is over all b with 0 ≤ b_i ≤ l_i, and the product over the genes. A gene that is
    lost drifts to an infinite distance, and the others then obey Eq. 26. The mean fitness κ̄
    and the rule for ties are those of `equilibrium`.

    Args:
        landscape: The gene network.
        mu: The mutation rate, up to 700. An array adds a leading axis.
        max_distance: The distance from which classes are pooled: one number, a list,
            or a mapping by gene. A gene that the mapping leaves out gets 1, so its axis
            says only whether it works, as for the summed genes of Eq. 23.
        progress: A progress bar, such as `tqdm.tqdm`. A million classes take seconds for each μ.

    Returns:
        A `HammingDistribution`, whose `classes` have one axis a gene.

    Raises:
        ValueError: If a μ is not from 0 to 700, or a `max_distance` is not a whole number
            from 1 to 2,000. If there are more than 2,000,000 classes, or the genes are
            independent.
        TypeError: If `landscape` is not a landscape.

    References:
        Eqs. 11 and 22 to 28, and Section III B 4 of the paper.

    Examples:
        >>> peak = qslib.Landscape([10, 1])
        >>> qslib.hamming_distribution(peak, 1.0, max_distance=4).classes.round(4)
        array([0.2976, 0.3307, 0.2021, 0.0959, 0.0736])
    """
    landscape = require_landscape(landscape)
    sizes = class_counts(landscape, max_distance)
    rates = valid.mutation_rates(mu, math.prod(sizes))
    valid.require(rates <= MAX_MU, rates, lambda _: "μ", f"Give a μ up to {MAX_MU}.")
    model, nodes = model_of(landscape), node_grid(sizes).ravel()

    # 1. Give each class a target size. A gene adds to it in every class but its pool,
    #    which errors cannot leave.
    by_gene = [np.append(np.full(n - 1, a), 0) for n, a in zip(sizes, landscape.alpha, strict=True)]
    target_size = reduce(np.add.outer, by_gene).ravel()

    classes = np.empty((rates.size, len(nodes)))
    is_large = len(nodes) >= _LARGE_GRID
    rows_at_once = 1 if is_large else 1 + _NUMBERS_AT_ONCE // max(len(nodes), max(sizes) ** 2)
    all_regimes = list(regimes(model, rates, rows_at_once << model.gene_count))
    for regime in valid.with_progress(all_regimes, progress):
        # 2. Put each source in the class where its working genes are at distance 0, and
        #    its lost genes are in their pools (Eqs. 22 and 28).
        sources = regime.sources(model)
        corners = [(sources >> i & 1) * (size - 1) for i, size in enumerate(sizes)]
        places = np.ravel_multi_index(corners, sizes)
        given_births = np.zeros((len(regime.rows), len(nodes)))
        given_births[:, places] = model.scaled_births(sources, regime.log_shares(model, sources))

        # 3. Substitute as for Eq. 20, with classes for nodes and a Poisson factor a gene.
        cost = log_ratio(model.fitness[sources[-1]], model.fitness)[nodes]
        amplification = amplification_from(
            cost + regime.mu * (target_size - target_size[places[-1]])
        )
        matrices = [
            poisson_matrix(alpha * regime.mu, size, scaled=True)
            for alpha, size in zip(landscape.alpha, sizes, strict=True)
        ]
        if is_large:
            grids = amplification.reshape(sizes), given_births.reshape(sizes)
            arrivals = substitute_grid([matrix[0] for matrix in matrices], *grids).reshape(1, -1)
        else:
            arrivals = substitute(list(map(class_factor, matrices)), amplification, given_births)
        shares = arrivals * np.exp(-regime.mu * target_size)
        classes[regime.rows] = shares / shares.sum(axis=1, keepdims=True)
    shaped = classes.reshape(*rates.shape, *sizes)
    return HammingDistribution(landscape, frozen(rates), frozen(shaped))
