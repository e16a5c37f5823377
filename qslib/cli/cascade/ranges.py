"""The report's picture of the 95% range of μ in which each gene is first lost.

It is a grid of text and thin drawings, placed by percentages, so that its labels keep their size
on a phone.
"""

import math
from collections.abc import Callable
from html import escape

import numpy as np

from ...maths.base.tables import printable
from ...maths.base.validation import Floats
from ...maths.core.genome import IndependentGenes
from ...maths.measured.resampling import Uncertainty
from ...plots.palette import COLOURS
from .rounding import range_text
from .summary import MOST_GENES, by_first_loss, ends_of, never_in, notable_genes

STYLE = f"""
figure {{ margin: 1rem 0; max-width: 46rem; }}
figcaption {{ font-size: 0.85rem; margin-top: 0.5rem; }}
.ranges {{ align-items: center; column-gap: 1rem; display: grid; font-size: 0.85rem;
  grid-template-columns: fit-content(30%) 1fr; padding-right: 1.2rem; }}
.ranges > span {{ overflow-wrap: anywhere; text-align: right; }}
.ranges svg {{ display: block; height: 1.6rem; overflow: visible; width: 100%; }}
.ranges svg.axis {{ height: 3rem; }}
.ranges text {{ fill: currentcolor; text-anchor: middle; }}
.ranges .tick {{ stroke: var(--faint); }}
.ranges .range {{ stroke: {COLOURS[0]}; stroke-linecap: round; stroke-width: 6; }}
.ranges circle {{ fill: Canvas; stroke: currentcolor; stroke-width: 2; }}
"""
_MOST_TICKS = 5
_WIDE = 100  # an axis is logarithmic if its largest middle value is this many times its least
_OFF_SCALE = 18  # percent of the axis, kept for "0" on a logarithmic one, and for "never"

Place = Callable[[float], float]  # from μ to percent of the axis


def ranges_figure(sure: Uncertainty) -> str:
    genes = sure.landscape
    order, most = by_first_loss(sure), 3 * MOST_GENES
    if isinstance(genes, IndependentGenes) and len(order) > MOST_GENES:  # those of the ranking
        order, most = (ranked if len(ranked := notable_genes(genes, sure)) else order), MOST_GENES
    first, last = ends_of(len(order), most)
    place, ticks, logarithmic = _axis(sure.first_lost[order[[*first, *last]]])
    grid = "".join(f'<line class="tick" x1="{x}" x2="{x}" y2="100%"/>' for x in _at(ticks, place))

    def row(n: int) -> str:
        points = sure.first_lost[order[n]].tolist()
        low, middle, high = _at(points, place)
        spread = range_text(points, never_in(genes))
        return (
            f"<span>{escape(printable(genes.genes[order[n]]))}</span>"
            f'<svg role="img" aria-label="First lost at μ = {spread}">{grid}'
            f'<line class="range" x1="{low}" x2="{high}" y1="50%" y2="50%"/>'
            f'<circle cx="{middle}" cy="50%" r="4"/></svg>'
        )

    left_out = len(order) - len(first) - len(last)
    gap = f"<span>…</span><div>{left_out:,} more</div>" if left_out else ""
    labels = "".join(
        f'<text x="{x}" y="1.2em">{never_in(genes) if math.isinf(mu) else f"{mu:g}"}</text>'
        for mu, x in zip(ticks, _at(ticks, place), strict=True)
    )
    title = "mutation rate μ (logarithmic)" if logarithmic else "mutation rate μ"
    return (
        f'<figure><div class="ranges">{"".join(map(row, first))}{gap}{"".join(map(row, last))}'
        f'<span></span><svg class="axis">{labels}<text x="50%" y="2.8em">{title}</text></svg>'
        "</div><figcaption>The μ at which each gene is first lost. A bar is its 95% range, "
        "and the dot is the median of the draws. Among many genes, some bars will lie apart by "
        "chance, so take the order from the firm statements.</figcaption></figure>"
    )


def _at(rates: list[float], place: Place) -> list[str]:
    return [f"{place(mu):.2f}%" for mu in rates]


def _axis(points: Floats) -> tuple[Place, list[float], bool]:
    """Where each μ goes, the values to label, and whether the scale is logarithmic."""
    inside = (points > 0) & np.isfinite(points)
    rates, middles = points[inside], points[inside[:, 1], 1]
    never = [math.inf] if np.isinf(points).any() else []
    right = 100 - _OFF_SCALE if never else 100
    logarithmic = len(middles) > 0 and middles.max() > _WIDE * middles.min()
    if logarithmic:
        ticks, scale = _decades(rates.min(), rates.max()), math.log10
        left = _OFF_SCALE if (points == 0).any() else 0
    else:
        ticks, scale, left = _round_steps(rates.max(initial=0) or 1), float, 0
    low, high = scale(ticks[0]), scale(ticks[-1])

    def place(mu: float) -> float:
        if mu == 0 or math.isinf(mu):
            return 100 if mu else 0
        return left + (right - left) * (scale(mu) - low) / (high - low)

    zero = [0] if left else []
    return place, [*zero, *ticks, *never], bool(logarithmic)


def _decades(least: float, most: float) -> list[float]:
    low, high = math.floor(math.log10(least)), math.ceil(math.log10(most))
    step = math.ceil((high - low) / (_MOST_TICKS - 1))
    return [10.0**power for power in range(low, high + step, step)]


def _round_steps(most: float) -> list[float]:
    decade = 10.0 ** math.floor(math.log10(most / _MOST_TICKS))
    step = next(size * decade for size in (1, 2, 5, 10) if most <= size * decade * _MOST_TICKS)
    return [n * step for n in range(math.ceil(most / step) + 1)]
