"""The panels about single genes: a row for each, and one gene's Hamming distribution."""

from collections.abc import Iterator
from itertools import groupby
from xml.etree.ElementTree import Element

import numpy as np

from ..maths.base.validation import Floats
from ..maths.core.landscape import require_landscape
from ..maths.distances.hamming import hamming_distribution
from ..plots.palette import gene_colour, node_colour
from . import words
from .markup import (
    Tracks,
    canvas,
    cursor,
    mu_axis,
    outline,
    panel,
    rules,
    tag,
    ticks,
    transition_lines,
)
from .sweep import Sweep

POOLED_FROM = 20  # the last class of the Hamming panel holds this distance and all greater ones


def _states(sweep: Sweep, gene: str) -> Iterator[str]:
    state = ""
    for stop, sources in enumerate(sweep.sources):
        if not stop or sources is not sweep.sources[stop - 1]:
            missing = sum(gene in node for node in sources)
            state = "lost" if missing == len(sources) else "partly lost" if missing else "kept"
            state = "–" if sweep.died_out(stop) else state
        yield state


def _areas(sweep: Sweep, lacking: Floats, states: list[str]) -> Iterator[Element]:
    """The area under a gene's curve, in one piece for each stretch of μ with the same state."""
    low = 0
    for state, run in groupby(states):
        high = low + len(list(run))
        x, y = sweep.place[low : high + 1], lacking[low : high + 1]
        if len(x) > 1:
            shape = outline(np.r_[x[0], x, x[-1]], np.r_[0, y, 0])
            yield tag("path.area", d=shape, data_while=state)
        low = high


def _length_track(sweep: Sweep, tracks: Tracks, row: int) -> str:
    lengths = [] if sweep.lengths is None else sweep.lengths[:, row].tolist()
    return tracks.add(f"length-{sweep.rows[row]}", map(words.number, lengths))


def genes(sweep: Sweep, tracks: Tracks) -> Element:
    rows, measured = [], sweep.lengths is not None
    cuts = transition_lines(sweep)
    for row, i in enumerate(sweep.rows.tolist()):
        name, lacking = sweep.landscape.genes[i], sweep.knocked_out[:, row]
        state = tracks.add(f"gene-{i}", _states(sweep, name))
        share = tracks.add(f"lacking-{i}", map(words.share, lacking.tolist()))
        areas = _areas(sweep, lacking, tracks.values[state])
        cells = [
            tag("th", tag("b", name), " ", tracks.text(state, "span.badge"), scope="row"),
            tag("td.wide", tag("div.strip.drag", canvas(*areas, cuts), cursor(tracks))),
            tracks.text(share, "td"),
            tracks.text(_length_track(sweep, tracks, row), "td") if measured else None,
        ]
        colour = gene_colour(row) if sweep.has_lattice else node_colour(0)
        rows.append(tracks.state(tag("tr", *cells, style=f"--c:{colour}"), state))
    head = tag(
        "tr",
        tag("th", "gene", scope="col"),
        tag("th", "share with it broken", scope="col", colspan=2),
        tag("th", "localization length", scope="col") if measured else None,
    )
    axis = tag("tr", tag("td.wide", tag("div.scale", *mu_axis(sweep))))
    table = tag(
        "table.rows.measured" if measured else "table.rows",
        tag("thead", head),
        tag("tbody", *rows),
        tag("tfoot", axis, aria_hidden="true"),
        style=f"--rows:{len(rows)}",
    )
    hint = "Solid colour marks where a gene is lost: selection no longer keeps it."
    if any("partly lost" in tracks.values[f"gene-{i}"] for i in sweep.rows):
        hint += " A partly lost gene is broken in some sources, and kept in others."
    if measured:
        hint += " The localization length is its mean distance from the master sequence."
    name = "genes" if sweep.has_lattice else "genes.broad"
    return panel(name, ["Each gene"], table, tag("div.hint", hint))


def distance_label(distance: int) -> str:
    return f"{distance}+" if distance == POOLED_FROM else str(distance)


def hamming(sweep: Sweep, tracks: Tracks) -> Element:
    network = require_landscape(sweep.landscape)
    gene = sweep.settings.gene or network.genes[0]
    row = sweep.rows.tolist().index(network.genes.index(gene))
    size = max(1, 2**18 // len(network.fitness))
    classes = np.vstack(
        [
            hamming_distribution(network, mu, max_distance={gene: POOLED_FROM}).marginal(gene)
            for mu in np.split(sweep.mu, range(size, len(sweep.mu), size))
        ]
    )
    names = [
        tracks.add(f"class-{l}", map(words.share, shares.tolist()))
        for l, shares in enumerate(classes.T)
    ]
    levels, distances = np.array([0, 0.01, 0.1, 0.25, 0.5, 1]), np.arange(0, POOLED_FROM + 1, 5)
    labels = map(distance_label, distances.tolist())
    plot = tag(
        "div.plot",
        canvas(rules(np.sqrt(levels))),
        tag("div.bars", *(tracks.size(tag("i"), name) for name in names)),
        *ticks("left", np.sqrt(levels), (f"{level:g}" for level in levels)),
        *ticks("bottom", (distances + 0.5) / (POOLED_FROM + 1), labels),
        tag("span.axis", "Hamming distance from the master sequence"),
        role="img",
        aria_label=f"The share of the population at each Hamming distance in gene {gene}",
        style=f"--digits:4;--c:{gene_colour(row)}",
    )
    readings = tag(
        "div.keys",
        tag("span", "at 0: ", tracks.text(names[0])),
        tag("span", f"at {POOLED_FROM} or more: ", tracks.text(names[-1])),
        tag("span", "mean distance: ", tracks.text(_length_track(sweep, tracks, row))),
    )
    title = "Share at each distance"
    if len(network.genes) > 1:
        title += f" in gene {gene}"
    hint = "The scale is a square root, so that small shares show."
    return panel("hamming", [title], plot, readings, tag("div.hint", hint))
