"""`uncertainty`: the cascade again and again, with each fitness redrawn within its error.

A *draw* is one such landscape. Its *order* is its sequence of sources. A gene is *first lost*
where the first source without it takes over. bounds.py has what the draws cannot give where
strains nearly tie, and firm.py has the statements that survive both.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..base import exports
from ..base import validation as valid
from ..base.results import Record
from ..base.tables import Table
from ..base.tolerances import NEAR_UNDERFLOW, TIE_TOLERANCE
from ..base.validation import Floats, Progress, frozen, with_progress
from ..core.cascade import cascade, gene_changes, upper_envelope
from ..core.genome import IndependentGenes, thresholds_of
from ..core.landscape import Errors, Genes, Landscape, PerNode, require_landscape
from ..core.model_base import StrainCurves, working_share
from .bounds import TAIL, GenomeBounds, NetworkBounds
from .firm import Evidence
from .partial import AnyLandscape, PartialLandscape, genes_in
from .standard_errors import AS_GOOD_AS_NORMAL, estimated_errors, strayed, wild_type_errors

USUAL_DRAWS = 1000
FEWEST_DRAWS = 40  # one in 40 is 2.5%, the end of a 95% range
_USUAL_VALUES = 20_000_000  # fitnesses in all the draws together; a choice, of a few seconds
_MAX_RESULTS = 40_000_000  # genes times draws: 320 MB, and room for a million genes
# Bias pushes the draws one way, so only one end of a range is at risk, and may take the whole 5%.
# Where two strains alone compete, such bounds lie inside the range of the draws.
_TAIL_OF_BIASED_END = 2 * TAIL

Noise = Callable[[Floats], Floats]  # given degrees of freedom, how many errors each value strays


@dataclass(frozen=True, eq=False)
class Uncertainty(Record):
    """What `uncertainty` returns: how much of a cascade survives its errors of measurement.

    Attributes:
        landscape: The landscape that was redrawn.
        draws: How many times.
        same_order: The share of the draws that have the landscape's own sequence of sources.
        first_lost (array): A row for each gene, about the μ at which it is first lost: the low
            end of its 95% range, the median of the draws, and the high end. 0 is from the start,
            and infinity is never.
        lost_from_start (array): For each gene, the share of draws in which it is gone at μ = 0.
        never_lost (array): The share in which it is never lost.
        regained (array): The share in which it comes back.
        catastrophe (array): For the μ beyond which no gene is kept: the low end of its 95% range,
            its measured value, and the high end.
        transition_errors (array): The standard error of each transition of the landscape's own
            cascade, to first order, as if its two sources kept their places.
        firm: Sentences that were tested together, so that with 95% confidence all are true.
    """

    landscape: AnyLandscape = field(repr=False)
    draws: int
    same_order: float
    first_lost: Floats
    lost_from_start: Floats
    never_lost: Floats
    regained: Floats
    catastrophe: Floats
    transition_errors: Floats
    firm: tuple[str, ...]
    _firmly_gone: tuple[str, ...] = field(default=(), repr=False)  # `firm` cuts a long list short

    def to_dict(self) -> dict[str, Any]:
        """Give the result as plain values, which strict JSON takes.

        Returns:
            Each attribute but the landscape. Those with a value for each gene are mappings by
            name. Infinity is None.
        """
        by_gene = {
            name: dict(zip(self.landscape.genes, exports.plain(getattr(self, name)), strict=True))
            for name in ("first_lost", "lost_from_start", "never_lost", "regained")
        }
        names = "catastrophe", "transition_errors", "firm"
        rest = {name: exports.plain(getattr(self, name)) for name in names}
        return {"draws": self.draws, "same_order": self.same_order, **by_gene, **rest}

    def to_frame(self) -> exports.DataFrame:
        """Give the genes as a pandas table.

        Returns:
            A row for each `gene`, with the `low`, `median` and `high` of `first_lost`, and with
            `lost_from_start`, `never_lost` and `regained`.

        Raises:
            ImportError: If pandas is not installed.
        """
        low, median, high = self.first_lost.T
        points = {"low": low, "median": median, "high": high}
        names = "lost_from_start", "never_lost", "regained"
        shares = {name: getattr(self, name) for name in names}
        return exports.data_frame({"gene": self.landscape.genes, **points, **shares})

    def _table(self) -> Table:
        def row(i: int) -> list[object]:
            points = [float(f"{mu:.3g}") for mu in self.first_lost[i]]
            return [self.landscape.genes[i], *points, self.regained[i]]

        some = isinstance(self.landscape, PartialLandscape)
        among = " among the measured strains" if some else ""
        caption = (
            f"The μ at which each gene is first lost{among}, with its 95% range. The order recurs "
            f"in {round(self.same_order * self.draws):,} of {self.draws:,} draws"
        )
        header = ["gene", "low", "median", "high", "regained"]
        return Table(caption, header, len(self.landscape.genes), row)


def uncertainty(
    landscape: AnyLandscape,
    se: PerNode | float | None = None,
    *,
    replicates: int | None = None,
    draws: int | None = None,
    seed: int | np.random.Generator = 0,
    progress: Progress | None = None,
) -> Uncertainty:
    """Find how sure a cascade is, by redrawing each fitness within its error.

    Each draw takes every fitness afresh, and finds the cascade of the paper's model::

        κ′_ν = max(0, κ_ν + se_ν T)

    T is normal, or Student's t where the error was estimated from replicates. The strains'
    errors are taken as independent, and the lengths as exact. Logarithms are redrawn as
    logarithms. Near ties bias the draws, so the catastrophe, the ranges of a network and the
    firm statements also rest on confidence bounds that allow for them.

    Args:
        landscape: A landscape of any kind.
        se: The standard error of each fitness, given as `fitness` is, or one number for all. If
            left out, the `errors` that `read_landscape` found are used.
        replicates: The number of values behind each `se`, if it was estimated from them.
        draws: How many draws, 40 or more. 1,000 if left out, or fewer past 20,000 fitnesses.
        seed: A whole number, or a numpy generator to draw from. The same number gives the same
            result.
        progress: A progress bar over the draws, such as `tqdm.tqdm`.

    Returns:
        An `Uncertainty`.

    Raises:
        ValueError: If no errors are known, or one is negative or missing. If genes times draws
            is above 40 million.
        TypeError: If `landscape` is not a landscape.

    References:
        The guide "How sure is it?" gives the method, and how often its ranges hold the truth.

    Examples:
        >>> sure = qslib.uncertainty(two, se=0.1)
        >>> sure.catastrophe.round(1)
        array([2.8, 3.2, 3.7])
    """
    if not isinstance(landscape, Genes):
        require_landscape(landscape)
    errors = _errors_of(landscape, se, replicates)
    count = _draw_count(landscape, draws)
    if not isinstance(seed, np.random.Generator):
        seed = valid.whole_number(seed, "seed", 0)
    noise = partial(_noise, np.random.default_rng(seed))
    drawing = (
        GenomeDraws(landscape)
        if isinstance(landscape, IndependentGenes)
        else NetworkDraws(landscape)
    )

    # 1. Find the cascade of each draw.
    first_lost = np.empty((count, len(landscape.genes)))
    regained, same_order = np.zeros(first_lost.shape, dtype=bool), 0
    for n in with_progress(range(count), progress):
        outcome = drawing.outcome(errors, noise)
        first_lost[n] = outcome.first_lost
        regained[n, outcome.regained] = True
        same_order += outcome.same_order

    # 2. Near ties bias the draws, so the firm statements must pass the bounds as well.
    bounds = drawing.bounds(errors)
    evidence = Evidence(landscape.genes, first_lost, regained, bounds)
    firm = tuple(evidence.statements())

    # 3. Read off the ranges. An independent gene has no rival, and its draws are enough.
    low, middle, high = _three_points(first_lost)
    if isinstance(bounds, NetworkBounds):
        lower_bound, upper_bound = bounds.first_lost(_TAIL_OF_BIASED_END)
        low, high = np.minimum(low, lower_bound), np.maximum(high, upper_bound)
    as_measured = drawing.outcome(errors, np.zeros_like).catastrophe

    return Uncertainty(
        landscape,
        count,
        same_order / count,
        first_lost=frozen(np.column_stack([low, middle, high])),
        lost_from_start=frozen((first_lost == 0).mean(axis=0)),
        never_lost=frozen(np.isinf(first_lost).mean(axis=0)),
        regained=frozen(regained.mean(axis=0)),
        catastrophe=frozen(np.sort([as_measured, *bounds.catastrophe()])),
        transition_errors=frozen(drawing.transition_errors(errors)),
        firm=firm,
        _firmly_gone=tuple(evidence.genes[evidence.gone]),
    )


def _errors_of(landscape: AnyLandscape, se: Any, replicates: int | None) -> Errors:
    if se is None:
        if replicates is not None:
            raise ValueError("replicates counts the values behind each se. Give se too.")
        if landscape.errors is None:
            raise ValueError(
                "This landscape has no errors of measurement. Give se, or read a table that has "
                "replicates or a column of errors."
            )
        return landscape.errors
    if isinstance(se, Real):
        se = np.full(len(landscape.fitness), se)
    if isinstance(landscape, Landscape | PartialLandscape):
        values = landscape._per_strain(se, "standard error")
    else:
        values, genes = valid.per_gene(se, landscape.genes, "se"), landscape.genes
        fix = "Give a finite number, 0 or more."
        valid.require(values >= 0, values, lambda i: f"The error of gene {genes[i]!r}", fix)
    if replicates is None or not values.any():
        return Errors(values, np.full(len(values), np.inf))
    counts = np.full(len(values), float(valid.whole_number(replicates, "replicates", 1)))
    return estimated_errors(values, counts, values == 0, landscape.fitness)


def _draw_count(landscape: AnyLandscape, draws: int | None) -> int:
    if draws is None:
        affordable = _USUAL_VALUES // len(landscape.fitness) // FEWEST_DRAWS * FEWEST_DRAWS
        return min(USUAL_DRAWS, max(FEWEST_DRAWS, affordable))
    count = valid.whole_number(draws, "draws", FEWEST_DRAWS)
    valid.at_most(count * len(landscape.genes), _MAX_RESULTS, "results", "Ask for fewer draws.")
    return count


def _three_points(values: Floats) -> Floats:
    """The 2.5%, 50% and 97.5% points of the draws, which are sorted in place.

    Each is one of the values, since nothing lies between a number and infinity.
    """
    values.sort(axis=0)
    outer = len(values) // FEWEST_DRAWS - 1
    return values[[outer, len(values) // 2, -1 - outer]]


class Outcome(NamedTuple):
    """What happens in one draw."""

    first_lost: Floats
    regained: list[int]  # genes, by number
    catastrophe: float
    same_order: bool


def _noise(random: np.random.Generator, freedom: Floats) -> Floats:
    if np.isinf(freedom).all():
        return random.standard_normal(len(freedom))
    return random.standard_t(np.minimum(freedom, AS_GOOD_AS_NORMAL))


def _redrawn(fitness: Any, errors: Errors, noise: Noise) -> Floats:
    return strayed(fitness, errors, noise(errors.freedom))


class NetworkDraws:
    """Draws of a network, whole or partial."""

    def __init__(self, landscape: Landscape | PartialLandscape) -> None:
        if isinstance(landscape, PartialLandscape):
            self.curves = landscape._curves()
        else:
            self.curves = StrainCurves(landscape.fitness, working_share(landscape))
        self.gene_count = len(landscape.genes)
        self.own_order = _as_lists(upper_envelope(self.curves, None)[1])

    def bounds(self, errors: Errors) -> NetworkBounds:
        return NetworkBounds(self.curves, errors, self.gene_count)

    def outcome(self, errors: Errors, noise: Noise) -> Outcome:
        fitness = _redrawn(self.curves.fitness, errors, noise)
        fitness[0] = max(fitness[0], NEAR_UNDERFLOW)  # the wild type lives
        starts, groups = upper_envelope(self.curves.with_fitness(fitness), None)
        sources = [self.curves.nodes(group) for group in groups]
        first_lost, ever_regained = np.full(self.gene_count, np.inf), 0
        for start, (lost, regained) in zip(starts, gene_changes(sources), strict=True):
            for gene in genes_in(lost):
                first_lost[gene] = min(first_lost[gene], start)
            ever_regained |= regained
        keeps_none = sources[-1][0] == (1 << self.gene_count) - 1
        catastrophe = starts[-1] if keeps_none else math.inf
        same_order = _as_lists(groups) == self.own_order
        return Outcome(first_lost, list(genes_in(ever_regained)), catastrophe, same_order)

    def transition_errors(self, errors: Errors) -> Floats:
        """A transition is a difference of two ln κ, over one of two target sizes."""
        sources = [group[0] for group in self.own_order]
        relative = errors.se[sources] / self.curves.fitness[sources]
        return np.hypot(relative[:-1], relative[1:]) / -np.diff(self.curves.target_size[sources])


def _as_lists(groups: Iterable[NDArray[Any]]) -> list[list[int]]:
    return [group.tolist() for group in groups]


class GenomeDraws:
    """Draws of independent genes, each of which is lost once, at its threshold."""

    def __init__(self, genome: IndependentGenes) -> None:
        self.genome, self.fitness, self.alpha = genome, genome.fitness, genome.alpha
        self.order = np.argsort(genome.thresholds, kind="stable")
        self.own_steps = self._steps(genome.thresholds)

    def bounds(self, errors: Errors) -> GenomeBounds:
        return GenomeBounds(self.genome, errors)

    def outcome(self, errors: Errors, noise: Noise) -> Outcome:
        wild_type = max(_redrawn(1.0, wild_type_errors(errors), noise)[0], NEAR_UNDERFLOW)
        with np.errstate(over="ignore"):
            fitness = _redrawn(self.fitness, errors, noise) / wild_type
        thresholds = thresholds_of(fitness, self.alpha)
        same_order = np.array_equal(self._steps(thresholds), self.own_steps)
        return Outcome(thresholds, [], thresholds.max(), same_order)

    def transition_errors(self, errors: Errors) -> Floats:
        """Those of the thresholds, for the first gene that is lost at each transition."""
        rising = self.genome.thresholds[self.order]
        genes = self.order[np.searchsorted(rising, cascade(self.genome).transitions)]
        relative = np.hypot(errors.se[genes] / self.fitness[genes], errors.wild_type[0])
        return relative / self.alpha[genes]

    def _steps(self, thresholds: Floats) -> NDArray[np.int8]:
        """Along the landscape's own order, from 0 to never: 1 for a rise, 0 a tie, −1 a fall."""
        path = np.concatenate([[0], thresholds[self.order], [np.inf]])
        earlier, later, margin = path[:-1], path[1:], 1 + TIE_TOLERANCE
        return (later > earlier * margin).astype(np.int8) - (earlier > later * margin)
