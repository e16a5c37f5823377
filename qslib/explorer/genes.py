"""The panels about single genes: a row for each, and one gene's Hamming distribution."""

from collections.abc import Iterator
from itertools import groupby
from xml.etree.ElementTree import Element

import numpy as np

from ..plots.palette import gene_colour, node_colour
from . import words
from .markup import (
    Tracks,
    canvas,
    cursor,
    findings,
    found_at,
    mu_axis,
    outline,
    panel,
    percent,
    rules,
    tag,
    ticks,
    transition_lines,
)
from .sweep import Sweep

_LABELS_OF_DISTANCE = 4  # gaps between them


def colour_of(sweep: Sweep, gene: int) -> str:
    """The colour of a gene that works. Too many genes to tell apart share the wild type's."""
    return gene_colour(gene) if sweep.has_lattice else node_colour(0)


def states(sweep: Sweep, gene: str) -> Iterator[str]:
    state = ""
    for stop, sources in enumerate(sweep.sources):
        if not stop or sources is not sweep.sources[stop - 1]:
            missing = sum(gene in node for node in sources)
            state = "lost" if missing == len(sources) else "partly lost" if missing else "kept"
            state = "died out" if sweep.died_out(stop) else state
        yield state


def state_track(sweep: Sweep, tracks: Tracks, gene: int) -> str:
    return tracks.add(f"gene-{gene}", states(sweep, sweep.landscape.genes[gene]))


def stretches(sweep: Sweep, gene: str) -> Iterator[tuple[str, float, float]]:
    """Each stretch of the μ axis in which a gene is not kept: its state, and its two ends."""
    low, last = 0, len(sweep.mu) - 1
    for state, run in groupby(states(sweep, gene)):
        high = low + len(list(run))
        if state != "kept":
            yield state, sweep.place[low], sweep.place[min(high, last)]
        low = high


def _strip(sweep: Sweep, row: int) -> Element:
    """Grey rises as the gene breaks, and its colour fills the rest. Hatching shows it lost."""
    gene = sweep.rows[row]
    x, broken = sweep.place, sweep.knocked_out[:, row]
    works = tag("path.area", d=outline(np.r_[x[0], x, x[-1]], np.r_[1, broken, 1]))
    hatching = (
        tag("i.stretch", data_while=state, style=f"left:{percent(low)};right:{percent(1 - high)}")
        for state, low, high in stretches(sweep, sweep.landscape.genes[gene])
    )
    return findings(canvas(works, transition_lines(sweep)), *hatching)


def _length_track(sweep: Sweep, tracks: Tracks, row: int) -> str:
    lengths = [] if sweep.lengths is None else sweep.lengths[:, row].tolist()
    return tracks.add(f"length-{sweep.rows[row]}", map(words.number, lengths))


def _broken_shares(sweep: Sweep, row: int) -> Iterator[str]:
    """A gene that a source keeps works in some organisms, so its share must not round to all."""
    fates = states(sweep, sweep.landscape.genes[sweep.rows[row]])
    for text, state in zip(map(words.share, sweep.knocked_out[:, row]), fates, strict=True):
        yield ">0.9999" if text == "1.0000" and state in ("kept", "partly lost") else text


def genes(sweep: Sweep, tracks: Tracks) -> Element:
    rows, measured = [], sweep.lengths is not None
    for row, i in enumerate(sweep.rows.tolist()):
        name = sweep.landscape.genes[i]
        state = state_track(sweep, tracks, i)
        share = tracks.add(f"lacking-{i}", _broken_shares(sweep, row))
        cells = [
            tag("th", tag("b", name), " ", tracks.text(state, "span.badge"), scope="row"),
            tag("td.wide", tag("div.strip.drag", _strip(sweep.fine, row), cursor(tracks))),
            tracks.text(share, "td"),
            tracks.text(_length_track(sweep, tracks, row), "td") if measured else None,
        ]
        rows.append(tracks.state(tag("tr", *cells, style=f"--c:{colour_of(sweep, i)}"), state))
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
    name = "genes" if sweep.has_lattice else "genes.broad"
    title = "Each gene, in theory" if sweep.settings.points else "Each gene"
    return panel(name, [title], table, _hint(sweep, tracks))


def _hint(sweep: Sweep, tracks: Tracks) -> Element:
    parts: list[Element | str] = [
        "Colour is the share in which the gene works, and grey the share in which it is broken. "
        "Hatching marks where it is lost: selection no longer keeps it."
    ]
    if sweep.lengths is not None:
        parts.append(" The localization length is its mean distance from the master sequence.")
    by_stop = zip(*(tracks.values[f"gene-{i}"] for i in sweep.rows), strict=True)
    ties = [mu for mu, states in zip(sweep.mu, by_stop, strict=True) if "partly lost" in states]
    if ties:
        about = tag("span", " A partly lost gene is broken in some sources, and kept in others.")
        parts.append(found_at(about, sweep, np.nextafter(ties[0], -1)))
    return tag("div.hint", *parts)


def distance_ticks(pool: int) -> tuple[list[int], list[str]]:
    """Distances to label, and their labels. The last class pools all greater distances."""
    distances = list(range(0, pool + 1, pool // _LABELS_OF_DISTANCE))
    return distances, [f"{n}+" if n == pool else str(n) for n in distances]


def hamming_title(sweep: Sweep, name: str) -> str:
    title = "Share at each distance"
    if len(sweep.landscape.genes) > 1:
        title += f" in gene {name}"
    time = sweep.settings.time
    return title if time is None else f"{title}, at time {time:g}"


def hamming(sweep: Sweep, tracks: Tracks) -> Element:
    gene, pool = sweep.landscape.genes.index(sweep.hamming_gene), sweep.distances.shape[1] - 1
    names = [
        tracks.add(f"class-{l}", map(words.share, shares.tolist()))
        for l, shares in enumerate(sweep.distances.T)
    ]
    levels, (distances, labels) = np.array([0, 0.01, 0.1, 0.25, 0.5, 1]), distance_ticks(pool)
    title = hamming_title(sweep, sweep.hamming_gene)
    plot = tag(
        "div.plot",
        canvas(rules(np.sqrt(levels))),
        tag("div.bars", *(tracks.size(tag("i"), name) for name in names)),
        *ticks("left", np.sqrt(levels), (f"{level:g}" for level in levels)),
        *ticks("bottom", (np.array(distances) + 0.5) / (pool + 1), labels),
        tag("span.axis", "Hamming distance from the master sequence"),
        role="img",
        aria_label=f"A bar chart. {title}",
        style=f"--digits:4;--c:{colour_of(sweep, gene)}",
    )
    readings = [
        tag("span", "at 0: ", tracks.text(names[0])),
        tag("span", f"at {pool} or more: ", tracks.text(names[-1])),
    ]
    hint = "The gene works only at distance 0. The scale is a square root, so small shares show."
    if sweep.settings.time is None:
        length = _length_track(sweep, tracks, sweep.rows.tolist().index(gene))
        readings.append(tag("span", "mean distance: ", tracks.text(length)))
    else:
        hint = f"At time 0 every organism is a wild type. {hint}"
    return panel("hamming", [title], plot, tag("div.keys", *readings), tag("div.hint", hint))
