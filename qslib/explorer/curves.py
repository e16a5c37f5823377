"""The panels that plot against μ: the envelope, the fractions and the mean fitness."""

import math
from collections.abc import Callable, Iterable, Iterator
from xml.etree.ElementTree import Element

import numpy as np

from ..maths.base.validation import Floats
from ..maths.core.landscape import Landscape, require_landscape
from ..maths.core.lattice import effective_fitness
from . import words
from .line_labels import line_labels
from .markup import (
    Child,
    Tracks,
    by_phase,
    chart,
    cursor,
    found_at,
    outline,
    panel,
    percent,
    scaled,
    tag,
)
from .nodes import Look, fraction_track, looks
from .sweep import Points, Sweep

# The mean fitness belongs to no one node, so it is drawn in the page's ink.
_PLAIN = "--c:currentcolor"
_CLEARANCE = 0.08  # of a plot's height, under the lowest line: room for its little genome


def _limits(values: Floats, below: float, above: float) -> tuple[float, float]:
    low, high = float(values.min()), float(values.max())
    span = high - low if high - low > 1e-9 * abs(high) else abs(high) or 1.0
    return low - below * span, high + above * span


def _reaching(limits: tuple[float, float], starts: Iterable[float]) -> tuple[float, float]:
    """Lowered to show where each line starts, unless that would halve the room of the rest."""
    low, high = limits
    span = high - low
    return min([low, *(y - _CLEARANCE * span for y in starts if y > low - span)]), high


def _rider(tracks: Tracks, name: str, heights: Floats) -> Element:
    return tracks.size(tag("i.dot"), tracks.add(name, (f"{y:.3f}" for y in heights)))


def _line(shape: str, style: str | None) -> Element:
    return tag("path.line" if style else "path.other", d=shape, style=style)


def _node_lines(sweep: Sweep, nodes: list[int], logarithmic: bool) -> Floats:
    """κ_eff, or its logarithm, with a row for each of `nodes`."""
    network, model = require_landscape(sweep.landscape), sweep.settings.model
    values = np.vstack([effective_fitness(network, mu, **model)[:, nodes] for mu in sweep.batches])
    if logarithmic:
        values = np.log(values, out=np.full(values.shape, np.nan), where=values > 0)
    return values.T


def _bands(sweep: Sweep, heights: Floats, coloured: dict[int, Look]) -> Iterator[Element]:
    """The envelope, in the colour of each phase's first source."""
    for n, phase in enumerate(sweep.cascade.phases[: sweep.in_range + 1] if coloured else ()):
        look = coloured.get(require_landscape(sweep.landscape).index(phase.sources[0]))
        inside = sweep.phase == n
        shape = outline(sweep.place[inside], heights[inside])
        yield tag("path.band", d=shape, style=look.style if look else None)


def _floor(sweep: Sweep, height: Callable[[float], float]) -> tuple[Element | None, Element | None]:
    """The shade below the death rate, and the cross where the mean fitness enters it."""
    rate, end = sweep.settings.death_rate, sweep.extinction
    if rate is None:
        return None, None
    level = percent(height(rate))
    shade = tag("div.floor", tag("span", "death rate"), style=f"height:{level}")
    if end is None or end > sweep.axis.top:
        return shade, None
    cross = tag("b.cross", "✕", style=f"left:{percent(sweep.axis.place(end))};bottom:{level}")
    return shade, found_at(cross, sweep, end)


def _death_rates(sweep: Sweep) -> list[float]:
    return [case.settings.death_rate for case in sweep.cases if case.settings.death_rate]


def _keys(sweep: Sweep, entries: Iterable[tuple[Look, Element]]) -> Element:
    return tag("div.keys", *(found_at(key, sweep, look.first_source_at) for look, key in entries))


def envelope(sweep: Sweep, tracks: Tracks) -> Element:
    fine, every = sweep.fine, [case.fine for case in sweep.cases]
    # There is no logarithm if a population stops breeding.
    logarithmic = all(np.isfinite(case.log_mean_fitness).all() for case in every)
    on_scale = math.log if logarithmic else float

    def top(case: Sweep) -> Floats:
        return case.log_mean_fitness if logarithmic else case.mean_fitness

    floors = list(map(on_scale, _death_rates(sweep)))
    limits = _limits(np.concatenate([*map(top, every), floors]), 0.22, 0.06)
    network, coloured = sweep.landscape, looks(sweep) if sweep.has_lattice else {}
    if sweep.has_lattice:
        named = (case.landscape.fitness[node] for case in every for node in looks(case))
        limits = _reaching(limits, (on_scale(kappa) for kappa in named if kappa > 0))
        nodes = sorted(range(len(network.fitness)), key=coloured.__contains__)
        hint = "A line for each node. The highest, shaded, is the source."
    elif isinstance(network, Landscape):
        phases = sweep.cascade.phases[: len(sweep.marked) + 1]
        nodes = [network.index(phase.sources[0]) for phase in phases]
        hint = "The highest of all the nodes, with a grey line for each phase's source."
    else:
        nodes, hint = [], "The highest of all the nodes."
    curves = list(_bands(fine, scaled(top(fine), limits), coloured))
    lines = scaled(_node_lines(fine, nodes, logarithmic), limits) if nodes else ()
    heights = dict(zip(nodes, lines, strict=True))
    for node, line in heights.items():
        style = coloured[node].style if node in coloured else None
        curves.append(_line(outline(fine.place, line), style))
    if not coloured:
        curves.append(_line(outline(fine.place, scaled(top(fine), limits)), _PLAIN))
    title: list[Child] = ["Effective fitness, ", "ln κ" if logarithmic else "κ", tag("sub", "eff")]
    label = "Effective fitness against μ."
    if not sweep.settings.discover:
        label += f" Transitions marked: {len(sweep.marked)}."
    if len(sweep.marked) or sweep.settings.discover:
        hint += " Dotted uprights mark the transitions."
    rider = cursor(tracks, _rider(tracks, "envelope-height", scaled(top(sweep), limits)))
    shade, cross = _floor(sweep, lambda rate: float(scaled(np.array(on_scale(rate)), limits)))
    ends = [] if sweep.extinction is None else [float(sweep.axis.place(sweep.extinction))]
    crosses = [(x, float(np.interp(x, fine.place, scaled(top(fine), limits)))) for x in ends]
    labels = line_labels(sweep, coloured, heights, avoiding=crosses)
    return panel(
        "envelope",
        title,
        chart(sweep, limits, label, curves, [], shade, *labels, cross, rider),
        _keys(sweep, ((look, look.key()) for look in coloured.values())) if coloured else None,
        tag("div.hint", hint),
    )


def fractions(sweep: Sweep, tracks: Tracks) -> Element:
    coloured, points = looks(sweep), sweep.settings.points
    curves, riders, markers, rows = [], [], [], []
    limits = (-0.02, 1.02)
    heights = dict(enumerate(scaled(sweep.fine.fractions.T, limits)))
    for node in sorted(heights, key=coloured.__contains__):
        style = coloured[node].style if node in coloured else None
        curves.append(_line(by_phase(sweep.fine, heights[node]), style))
    for node, look in coloured.items():
        track = fraction_track(sweep, tracks, node)
        riders.append(tracks.size(tag("i.dot.share", style=look.style), track))
        beside = []
        for n, series in enumerate(points.values()):
            values = series.fractions[:, node]
            markers.append(_markers(sweep, series, n, scaled(values, limits), look.style))
            name = tracks.add(f"points-{n}-{node}", _beside(sweep, series, values, words.share))
            beside.append(tracks.text(name, "td"))
        rows.append((look, track, beside))
    if points:
        body = []
        for look, track, beside in rows:
            row = tag("tr", tag("th", look.key(), scope="row"), tracks.text(track, "td"), *beside)
            body.append(found_at(row, sweep, look.first_source_at))
        legend = _comparison(sweep, tracks, body)
    elif "lattice" in sweep.settings.panels and len(sweep.landscape.genes) <= 4:
        legend = _keys(sweep, ((look, look.key()) for look, *_ in rows))  # it has the values
    else:
        readings = (tag("span", look.key(), ": ", tracks.text(track)) for look, track, _ in rows)
        legend = _keys(sweep, zip(coloured.values(), readings, strict=True))
    label = "The fraction of the population in each node, against μ"
    labels = line_labels(sweep, coloured, heights)
    plot = chart(sweep, limits, label, curves, markers, *labels, cursor(tracks, *riders))
    faint = len(coloured) < sweep.fractions.shape[1]
    hint = tag("div.hint", "The other nodes have faint lines.") if faint else None
    return panel("fractions", ["Fraction in each node"], plot, legend, hint)


def _fitness_limits(sweep: Sweep) -> tuple[float, float]:
    """The same for every case of a second slider."""
    parts = [np.array(_death_rates(sweep))]
    for case in sweep.cases:
        if not 1e-300 < case.fine.mean_fitness.max() < 1e300:
            raise ValueError(
                "The mean fitness is too extreme to plot. "
                'Use the "envelope" panel, for its logarithm.'
            )
        points = case.settings.points.values()
        parts += [case.fine.mean_fitness, *(p.mean_fitness[p.mu <= case.axis.top] for p in points)]
    everything = np.concatenate(parts)
    if everything.min() < everything.max() / 2:
        return 0.0, 1.05 * float(everything.max())
    return _limits(everything, 0.08, 0.06)


def fitness(sweep: Sweep, tracks: Tracks) -> Element:
    points, limits = sweep.settings.points.values(), _fitness_limits(sweep)
    line = _line(outline(sweep.fine.place, scaled(sweep.fine.mean_fitness, limits)), _PLAIN)
    cells = [tracks.text(tracks.add("mean-in-full", words.fitness_texts(sweep, 5)), "td")]
    markers = []
    for n, series in enumerate(points):
        values = series.mean_fitness
        markers.append(_markers(sweep, series, n, scaled(values, limits), _PLAIN))
        texts = _beside(sweep, series, values, lambda value: words.fitness(value, 5))
        cells.append(tracks.text(tracks.add(f"points-{n}-mean", texts), "td"))
    rider = cursor(tracks, _rider(tracks, "fitness-height", scaled(sweep.mean_fitness, limits)))
    shade, cross = _floor(sweep, lambda rate: float(scaled(np.array(rate), limits)))
    plot = chart(sweep, limits, "Mean fitness against μ", [line], markers, shade, cross, rider)
    row = tag("tr", tag("th", "mean fitness", scope="row"), *cells)
    stepping = "The arrow buttons step from point to point."
    dying = "In the shade, deaths outnumber births. A cross marks where the population dies out."
    return panel(
        "fitness",
        ["Mean fitness"],
        plot,
        _comparison(sweep, tracks, [row]),
        tag("div.hint.scripted", stepping) if points else None,
        tag("div.hint", dying) if shade is not None else None,
    )


def _markers(sweep: Sweep, series: Points, shape: int, heights: Floats, style: str) -> Element:
    # A tenth of a percent is less than a pixel.
    places = zip(sweep.axis.place(series.mu).round(3), heights.round(3), strict=True)
    marks = (tag("i", style=f"left:{percent(x)};bottom:{percent(y)}") for x, y in places if x <= 1)
    return tag(f"div.points.shape-{shape}", *marks, style=style)


def _beside(
    sweep: Sweep, series: Points, values: Floats, text: Callable[[float], str]
) -> Iterator[str]:
    """At each stop, the value of the series' nearest point."""
    return map(text, values[sweep.nearest_points(series)[0]].tolist())


def _comparison(sweep: Sweep, tracks: Tracks, rows: list[Element]) -> Element:
    """A column for the theory and one for each series, whose heading gives its point's μ."""
    heads = []
    for n, (label, series) in enumerate(sweep.settings.points.items()):
        nearest, is_here = sweep.nearest_points(series)
        rates = tracks.add(f"points-{n}-mu", (f"{mu:g}" for mu in series.mu[nearest]))
        where = None if all(is_here) else tag("div", "at μ = ", tracks.text(rates))
        heads.append(tag("th", tag(f"span.sample.shape-{n}", tag("i")), label, where, scope="col"))
    head = tag("tr", tag("td"), tag("th", "theory", scope="col"), *heads)
    return tag("table.values", tag("thead", head) if heads else None, tag("tbody", *rows))
