"""The panels that plot against μ: the envelope, the fractions and the mean fitness."""

from collections.abc import Callable, Iterator
from xml.etree.ElementTree import Element

import numpy as np

from ..maths.base.validation import Floats
from ..maths.core.landscape import Landscape, require_landscape
from ..maths.core.lattice import effective_fitness
from ..plots.palette import node_colour
from . import words
from .markup import (
    Child,
    Tracks,
    by_phase,
    chart,
    cursor,
    outline,
    panel,
    percent,
    scaled,
    tag,
)
from .nodes import Look, fraction_track, looks
from .sweep import Points, Sweep

_PLAIN = f"--c:{node_colour(0)}"


def _limits(values: Floats, below: float, above: float) -> tuple[float, float]:
    low, high = float(values.min()), float(values.max())
    span = high - low if high - low > 1e-9 * abs(high) else abs(high) or 1.0
    return low - below * span, high + above * span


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


def envelope(sweep: Sweep, tracks: Tracks) -> Element:
    logarithmic = bool(np.isfinite(sweep.log_mean_fitness).all())  # not if the population dies
    top = sweep.log_mean_fitness if logarithmic else sweep.mean_fitness
    limits = _limits(top, 0.22, 0.06)
    network, coloured = sweep.landscape, looks(sweep) if sweep.has_lattice else {}
    if sweep.has_lattice:
        nodes = sorted(range(len(network.fitness)), key=coloured.__contains__)
        hint = "A line for each node. The highest, shaded, is the source."
    elif isinstance(network, Landscape):
        phases = sweep.cascade.phases[: len(sweep.marked) + 1]
        nodes = [network.index(phase.sources[0]) for phase in phases]
        hint = "The highest of all the nodes, with a grey line for each phase's source."
    else:
        nodes, hint = [], "The highest of all the nodes."
    curves = list(_bands(sweep, scaled(top, limits), coloured))
    lines = _node_lines(sweep, nodes, logarithmic) if nodes else ()
    for node, line in zip(nodes, lines, strict=True):
        style = coloured[node].style if node in coloured else None
        curves.append(_line(outline(sweep.place, scaled(line, limits)), style))
    if not coloured:
        curves.append(_line(outline(sweep.place, scaled(top, limits)), _PLAIN))
    if len(sweep.marked):
        hint += " Dotted uprights mark the transitions."
    title: list[Child] = ["Effective fitness, ", "ln κ" if logarithmic else "κ", tag("sub", "eff")]
    label = f"Effective fitness against μ. Transitions marked: {len(sweep.marked)}."
    rider = _rider(tracks, "envelope-height", scaled(top, limits))
    return panel(
        "envelope",
        title,
        chart(sweep, limits, label, curves, cursor(tracks, rider)),
        tag("div.keys", *(look.key() for look in coloured.values())) if coloured else None,
        tag("div.hint", hint),
    )


def fractions(sweep: Sweep, tracks: Tracks) -> Element:
    coloured, points = looks(sweep), sweep.settings.points
    curves, riders, markers, rows = [], [], [], []
    limits = (-0.02, 1.02)
    for node in sorted(range(sweep.fractions.shape[1]), key=coloured.__contains__):
        shape = by_phase(sweep, scaled(sweep.fractions[:, node], limits))
        style = coloured[node].style if node in coloured else None
        curves.append(_line(shape, style))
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
        body = [
            tag("tr", tag("th", look.key(), scope="row"), tracks.text(track, "td"), *beside)
            for look, track, beside in rows
        ]
        legend = _comparison(sweep, body)
    elif "lattice" in sweep.settings.panels and len(sweep.landscape.genes) <= 4:
        legend = tag("div.keys", *(look.key() for look in coloured.values()))  # it has the values
    else:
        entries = (tag("span", look.key(), ": ", tracks.text(track)) for look, track, _ in rows)
        legend = tag("div.keys", *entries)
    label = "The fraction of the population in each node, against μ"
    plot = chart(sweep, limits, label, curves, *markers, cursor(tracks, *riders))
    grey = len(coloured) < sweep.fractions.shape[1]
    hint = tag("div.hint", "The other nodes are grey.") if grey else None
    return panel("fractions", ["Fraction in each node"], plot, legend, hint)


def fitness(sweep: Sweep, tracks: Tracks) -> Element:
    if not 1e-300 < sweep.mean_fitness.max() < 1e300:
        raise ValueError(
            'The mean fitness is too extreme to plot. Use the "envelope" panel, for its logarithm.'
        )
    points = sweep.settings.points.values()
    seen = (series.mean_fitness[series.mu <= sweep.axis.top] for series in points)
    everything = np.concatenate([sweep.mean_fitness, *seen])
    if everything.min() < everything.max() / 2:
        limits = (0.0, 1.05 * float(everything.max()))
    else:
        limits = _limits(everything, 0.08, 0.06)
    heights = scaled(sweep.mean_fitness, limits)
    line = _line(outline(sweep.place, heights), _PLAIN)
    cells = [tracks.text(tracks.add("mean-in-full", words.fitness_texts(sweep, 5)), "td")]
    markers = []
    for n, series in enumerate(points):
        values = series.mean_fitness
        style = f"--c:{node_colour((3, 2, 1, 4)[n])}"
        markers.append(_markers(sweep, series, n, scaled(values, limits), style))
        texts = _beside(sweep, series, values, lambda value: words.fitness(value, 5))
        cells.append(tracks.text(tracks.add(f"points-{n}-mean", texts), "td"))
    rider = cursor(tracks, _rider(tracks, "fitness-height", heights))
    plot = chart(sweep, limits, "Mean fitness against μ", [line], *markers, rider)
    row = tag("tr", tag("th", "mean fitness", scope="row"), *cells)
    hint = "The arrow buttons step from point to point."
    return panel(
        "fitness",
        ["Mean fitness"],
        plot,
        _comparison(sweep, [row]),
        tag("div.hint.scripted", hint) if points else None,
    )


def _markers(sweep: Sweep, series: Points, shape: int, heights: Floats, style: str) -> Element:
    places = zip(sweep.axis.place(series.mu), heights, strict=True)
    marks = (tag("i", style=f"left:{percent(x)};bottom:{percent(y)}") for x, y in places if x <= 1)
    return tag(f"div.points.shape-{shape}", *marks, style=style)


def _beside(
    sweep: Sweep, series: Points, values: Floats, text: Callable[[float], str]
) -> Iterator[str]:
    """A series' value at each stop that it has one for."""
    pairs = zip(series.mu.tolist(), values.tolist(), strict=True)
    known = {sweep.nearest(mu): text(value) for mu, value in pairs if mu <= sweep.axis.top}
    return (known.get(stop, "–") for stop in range(len(sweep.mu)))


def _comparison(sweep: Sweep, rows: list[Element]) -> Element:
    heads = [
        tag("th", tag(f"span.sample.shape-{n}", tag("i")), label, scope="col")
        for n, label in enumerate(sweep.settings.points)
    ]
    head = tag("tr", tag("td"), tag("th", "theory", scope="col"), *heads)
    return tag("table.values", tag("thead", head) if heads else None, tag("tbody", *rows))
