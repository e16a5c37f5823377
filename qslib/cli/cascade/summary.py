"""What there is to say about a cascade, for the terminal and the report alike."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ...maths.base.tables import listed
from ...maths.base.validation import Ints
from ...maths.core.cascade import Cascade
from ...maths.core.genome import IndependentGenes
from ...maths.core.landscape import Genes, Node
from ...maths.measured.partial import PartialLandscape
from ...maths.measured.resampling import USUAL_DRAWS, Uncertainty
from ...readers.wording import counted
from .remarks import proviso_of, remarks_on
from .result import Result
from .rounding import error_in, percent, range_text, rounded, supported_digits

# Rows that are shown of a long table. Both are choices.
_MOST_PHASES = 60
MOST_GENES = 20
_PER_BASE_DIGITS = 4
_HARMLESS = 0.99  # a choice: where no errors are known, a fitness above this shows no clear effect


@dataclass(frozen=True)
class Summary:
    """A table under a title, and remarks under that."""

    title: str
    header: list[str]
    rows: list[list[str]]  # an empty row stands for those left out
    words: list[int]  # the columns that do not hold numbers
    remarks: list[str]
    left_out: int
    points: Sequence[str] = ()  # a list, under the last remark


def summarise(result: Result, everything: bool) -> Summary:
    """The phases, or a ranking of independent genes. A long one keeps only its two ends."""
    genes = result.steps.landscape
    if isinstance(genes, IndependentGenes):
        return _ranking(genes, result, everything)
    return _phases(result, everything)


def ends_of(count: int, most: int | None) -> tuple[range, range]:
    """The rows to show: all, or else the first and the last."""
    if most is None or count <= most:
        return range(count), range(0)
    return range(most // 2), range(count - most // 2, count)


def _rows(
    row: Callable[[int], list[str]], count: int, most: int | None
) -> tuple[list[list[str]], int]:
    first, last = ends_of(count, most)
    gap: list[list[str]] = [[]] if last else []
    return [*map(row, first), *gap, *map(row, last)], count - len(first) - len(last)


def _rate_cells(mu: float, error: float, genes: Genes) -> list[str]:
    """μ, and the rate per base if the lengths are known."""
    if not genes.has_lengths:
        return [rounded(mu, error)]
    digits = min(_PER_BASE_DIGITS, supported_digits(mu, error))
    return [rounded(mu, error), f"{mu / genes.lengths.sum():.{digits - 1}e}" if mu else "0"]


def _phases(result: Result, everything: bool) -> Summary:
    steps, genes = result.steps, result.steps.landscape
    errors = [0, *result.sure.transition_errors] if result.sure else [0] * len(steps.phases)

    def row(n: int) -> list[str]:
        phase = steps.phases[n]
        changes = {"lost": phase.lost, "regained": phase.regained}
        names = ", ".join if everything or len(genes.genes) <= 24 else listed
        change = "; ".join(
            f"{verb} {names(genes.ordered(node))}" for verb, node in changes.items() if node
        )
        sources = _sources(genes, phase.sources, everything)
        return [str(n + 1), *_rate_cells(phase.start, errors[n], genes), change or "-", sources]

    rates = ["from μ", "per base"] if genes.has_lengths else ["from μ"]
    header = ["phase", *rates, "change", "knocked out"]
    rows, left_out = _rows(row, len(steps.phases), None if everything else _MOST_PHASES)
    title, words = f"The error cascade{proviso_of(result)}", [len(header) - 2, len(header) - 1]
    return Summary(title, header, rows, words, remarks_on(result, everything), left_out)


def _sources(genes: Genes, nodes: tuple[Node, ...], everything: bool) -> str:
    """What tied strains have in common is said once."""

    def spelt(node: Node) -> str:
        return "{" + ", ".join(genes.ordered(node)) + "}" if node else "none"

    if len(nodes) == 1:
        return spelt(nodes[0])
    common = frozenset.intersection(*nodes)
    rest = [spelt(node - common) for node in nodes]
    choices = " or ".join(rest) if everything else listed(rest, " or ")
    return f"{spelt(common)} with {choices}" if common else choices


def ranked_genes(genome: IndependentGenes) -> Ints:
    """The genes that are lost at some μ above 0, in that order."""
    thresholds = genome.thresholds
    order = np.argsort(thresholds, kind="stable")
    return order[(thresholds[order] > 0) & np.isfinite(thresholds[order])]


def notable_genes(genome: IndependentGenes, sure: Uncertainty | None) -> Ints:
    """Those of a short ranking. A screen's first losses are genes with no clear effect."""
    ranked = ranked_genes(genome)
    clear = sure.first_lost[ranked, 0] > 0 if sure else genome.fitness[ranked] <= _HARMLESS
    return ranked[clear] if len(ranked) > MOST_GENES and clear.any() else ranked


def _shared_ranks(thresholds: Sequence[float], steps: Cascade) -> Ints:
    """For rising thresholds: genes that are lost in one phase have the rank of the first."""
    phase = np.searchsorted(steps.transitions, thresholds, side="right")
    return np.searchsorted(phase, phase) + 1


def _ranking(genome: IndependentGenes, result: Result, everything: bool) -> Summary:
    ranked, thresholds, sure = ranked_genes(genome), genome.thresholds, result.sure
    ranks = np.zeros(len(thresholds), dtype=int)
    ranks[ranked] = _shared_ranks(thresholds[ranked].tolist(), result.steps)
    shown = ranked if everything else notable_genes(genome, sure)

    def row(n: int) -> list[str]:
        i = shown[n]
        points = sure.first_lost[i].tolist() if sure else [0, 0, 0]
        mu, *per_base = _rate_cells(thresholds[i], error_in(points), genome)
        spread = [range_text(points)] if sure else []
        fitness = rounded(genome.fitness[i], genome.errors.se[i] if genome.errors else 0)
        length = [f"{genome.lengths[i]:.12g}"] if genome.has_lengths else []
        return [str(ranks[i]), genome.genes[i], mu, *spread, *per_base, fitness, *length]

    header = ["rank", "gene", "lost at μ"]
    if sure:
        header.append("95% range")
    header += ["per base", "fitness", "length"] if genome.has_lengths else ["fitness"]
    rows, left_out = _rows(row, len(shown), None if everything else MOST_GENES)
    remarks = remarks_on(result, everything)
    if unclear := len(ranked) - len(shown):
        reason = "a range that starts at 0" if sure else f"a fitness above {_HARMLESS}"
        count = counted(unclear, "gene")
        remarks.insert(1, f"The rows left out include {count} with no clear effect: {reason}.")
        if not left_out:
            rows.append([])
    title = "The order in which the genes are lost"
    return Summary(title, header, rows, [1], remarks, left_out + unclear)


def by_first_loss(sure: Uncertainty) -> Ints:
    """The genes, by the middle of their range and then by its ends."""
    low, middle, high = sure.first_lost.T
    return np.lexsort((low, high, middle))


def never_in(genes: Genes) -> str:
    """The word for a loss that does not come. A strain that was not measured could bring it."""
    return "unknown" if isinstance(genes, PartialLandscape) else "never"


def certainty(result: Result, everything: bool) -> Summary | None:
    """How sure the cascade is. Independent genes have their ranges in the ranking."""
    if (sure := result.sure) is None:
        return None
    genes, order = sure.landscape.genes, by_first_loss(sure)
    never = never_in(sure.landscape)

    def row(n: int) -> list[str]:
        i = order[n]
        points = sure.first_lost[i].tolist()
        shares = percent(sure.lost_from_start[i]), percent(sure.regained[i])
        middle = rounded(points[1], error_in(points), never)
        return [genes[i], middle, range_text(points, never), *shares]

    count = 0 if isinstance(sure.landscape, IndependentGenes) else len(genes)
    rows, left_out = _rows(row, count, None if everything else _MOST_PHASES)
    header = ["gene", "first lost at μ", "95% range", "gone at μ = 0", "comes back"]
    title = f"How sure this is{proviso_of(result)}"
    remarks = _on_the_draws(sure)
    if isinstance(sure.landscape, PartialLandscape) and np.isinf(sure.first_lost).any():
        remarks.insert(0, f"'{never}' means that the gene is not lost among the strains measured.")
    if isinstance(sure.landscape, IndependentGenes) and len(genes) > 1:
        remarks = [_on_the_ends(sure), *remarks]
    return Summary(title, header, rows, [0], remarks, left_out, sure.firm)


def _on_the_ends(sure: Uncertainty) -> str:
    """A gene's own range does not allow for its having been picked as the highest or lowest."""
    luck = (
        "Where genes nearly tie, luck decides which of them end up first and last, so the ranges "
        "of those two are too extreme."
    )
    points = sure.catastrophe.tolist()
    if not 0 < points[1] < np.inf:
        return luck
    return (
        f"{luck} Allowing for that, the last loss, which is the error catastrophe, has a 95% "
        f"range of {range_text(points)}."
    )


def _on_the_draws(sure: Uncertainty) -> list[str]:
    fewer = ""
    if sure.draws < USUAL_DRAWS:
        fewer = f", and not {USUAL_DRAWS:,} since the table is large"
    same = round(sure.same_order * sure.draws)
    recurs = f"{same:,} of them ({percent(sure.same_order)})" if same else "none of them"
    drawn = (
        f"The fitnesses were redrawn within their errors {sure.draws:,} times{fewer}. The same "
        f"order came back in {recurs}."
    )
    if not sure.firm:
        return [drawn, "No statement about the order is firm."]
    return [drawn, "Firm, with 95% confidence in all of these together:"]
