"""What follows the explorer's sentence: words on the floor, the roads and the points."""

from collections.abc import Iterator

from ..maths.base.validation import Floats
from ..maths.core.bits import gene_totals
from . import words
from .sweep import Sweep


def texts(sweep: Sweep) -> list[str]:
    """At each stop, whole sentences, each after a space. Most explorers have none."""
    settings, parts = sweep.settings, []
    if settings.death_rate is not None:
        parts.append(_floor(sweep, words.rate_text(settings.death_rate)))
    if settings.road_map is not None:
        parts.append(_roads(sweep))
    if settings.follows_points and sweep.has_lattice:
        parts.append(_points(sweep))
    return ["".join(f" {text}" for text in said) for said in zip(*parts, strict=True)]


def _floor(sweep: Sweep, rate: str) -> Iterator[str]:
    for dies, balanced in zip(sweep.dies_out, sweep.on_the_floor, strict=True):
        if dies:
            yield f"That is below the death rate of {rate}."
        elif balanced:
            yield f"That equals the death rate of {rate}, so the population just holds on."
        else:
            yield f"That is above the death rate of {rate}, so the population grows."


def _roads(sweep: Sweep) -> Iterator[str]:
    roads = sweep.settings.road_map.roads if sweep.settings.road_map else ()
    for stop, sources in enumerate(sweep.sources):
        closed = list(dict.fromkeys(road.name for road in roads if road.state(sources) == "closed"))
        if sweep.died_out(stop):
            yield "No road is in use."
        else:
            yield f"Closed: {words.joined(closed, 'and')}." if closed else "No road is closed."


def _points(sweep: Sweep) -> Iterator[str]:
    """The share in which each gene works, in the first set of points."""
    label, series = next(iter(sweep.settings.points.items()))
    for point, is_here in zip(*sweep.nearest_points(series), strict=True):
        where = "" if is_here else f", at μ = {series.mu[point]:g}"
        yield f"{label}{where}: {_working(sweep, series.fractions[point])}."


def _working(sweep: Sweep, fractions: Floats) -> str:
    shares = gene_totals(fractions[::-1])  # reversed, a node's index marks the genes that work
    parts = [
        f"{words.gene_name(gene)} {'in' if n else 'works in'} {words.percent_text(share)}"
        for n, (gene, share) in enumerate(zip(sweep.landscape.genes, shares.tolist(), strict=True))
    ]
    return words.joined(parts, "and")
