"""How nodes are named and coloured in every panel, and the lattice panel."""

from dataclasses import dataclass
from string import ascii_lowercase
from xml.etree.ElementTree import Element

import numpy as np

from ..maths.core.landscape import require_landscape
from ..plots.palette import node_colour, node_dashes
from . import words
from .markup import Tracks, canvas, panel, percent, tag
from .sweep import Sweep

_DASH_PIXELS = 2  # about the width of a curve in view.css
_MOST_COLOURED = 16


@dataclass(frozen=True)
class Look:
    label: str
    style: str
    node: int
    genes: int
    first_source_at: float  # the μ from which a reader knows of it, or −1 if from the outset

    def genome(self) -> Element:
        """A block for each gene: in its colour if it works, or else grey and crossed."""
        blocks = (
            tag("i.broken") if self.node >> gene & 1 else tag("i") for gene in range(self.genes)
        )
        return tag("span.genome", *blocks)

    def key(self) -> Element:
        """A sample of the node's line, its little genome and its name."""
        line = tag("svg", tag("path", d="M0,4H20"), viewBox="0 0 20 8", aria_hidden="true")
        return tag("span.key", line, self.genome(), self.label, style=self.style)


def looks(sweep: Sweep) -> dict[int, Look]:
    """The nodes that get a colour: all of up to three genes, and beyond that the sources."""
    network = require_landscape(sweep.landscape)
    count = len(network.genes)
    if count <= 3:
        chosen = dict.fromkeys(range(1 << count), -1.0)
    else:
        phases, chosen = sweep.cascade.phases[: len(sweep.marked) + 1], {}
        found = [(phase, phase.sources[0]) for phase in phases]
        found += [(phase, node) for phase in phases for node in phase.sources]
        for phase, node in found:
            chosen.setdefault(network.index(node), phase.start or -1.0)
    return {
        n: Look(network.label(network.node(n)), line_style(n, count), n, count, start)
        for n, start in list(chosen.items())[:_MOST_COLOURED]
    }


def line_style(index: int, genes: int) -> str:
    """A node's colour and dashes, as CSS variables."""
    dashes = " ".join(str(_DASH_PIXELS * length) for length in node_dashes(index))
    return f"--c:{node_colour(index, genes)};--dash:{dashes or 'none'}"


def fraction_track(sweep: Sweep, tracks: Tracks, node: int) -> str:
    return tracks.add(f"fraction-{node}", map(words.share, sweep.fractions[:, node].tolist()))


def lattice(sweep: Sweep, tracks: Tracks) -> Element:
    network = require_landscape(sweep.landscape)
    count = len(network.genes)
    nodes = range(1 << count)
    levels = [[n for n in nodes if n.bit_count() == level] for level in range(count + 1)]
    x = {n: (level.index(n) + 0.5) / len(level) for level in levels for n in level}
    y = {n: n.bit_count() / count for n in nodes}
    if count == 1:
        x, y = {0: 0.25, 1: 0.75}, {0: 0.5, 1: 0.5}
    links = "".join(
        f"M{1000 * x[n]:.0f},{1000 * y[n]:.0f} {1000 * x[n | bit]:.0f},{1000 * y[n | bit]:.0f}"
        for n in nodes
        for bit in (1 << i for i in range(count))
        if not n & bit
    )
    names, key = _short_names(sweep)
    marks = []
    for n in (n for level in levels for n in level):
        node, share = network.node(n), fraction_track(sweep, tracks, n)
        filled = np.where(sweep.fractions[:, n] > 0, "filled", "empty").tolist()
        states = ("source" if node in s else f for s, f in zip(sweep.sources, filled, strict=True))
        mark = tag(
            "div.node",
            tag("i"),
            tag("span.name", tag("b", names[n]), " ", tracks.text(share)),
            style=f"left:{percent(x[n])};top:{percent(y[n])};--c:{node_colour(n, count)}",
            title=network.label(node),
            role="listitem",
        )
        marks.append(tracks.state(tracks.size(mark, share), tracks.add(f"node-{n}", states)))
    graph = tag("div.graph", canvas(tag("path.links", d=links)), *marks, role="list")
    graph.set("data-genes", str(count))
    hint = (
        "A node is a set of broken genes; ∅ has none. Area shows the fraction. "
        "Rings mark the sources, which feed the rest."
    )
    return panel("lattice", ["Where the population lives"], graph, tag("div.hint", hint, key))


def _short_names(sweep: Sweep) -> tuple[list[str], str]:
    """Names that fit under the nodes, and a key to them if the genes had to be shortened."""
    network = require_landscape(sweep.landscape)
    genes = network.genes
    full = [network.label(network.node(n)) for n in range(len(network.fitness))]
    if len(genes) <= 3 and max(map(len, genes)) <= (10, 4, 2)[len(genes) - 1]:
        return full, ""
    signs = [gene[0] for gene in genes]
    if len(set(signs)) < len(signs):
        signs = list(ascii_lowercase[: len(genes)])
    names = ["".join(s for i, s in enumerate(signs) if n >> i & 1) or "∅" for n in range(len(full))]
    key = ", ".join(f"{sign} is {gene}" for sign, gene in zip(signs, genes, strict=True))
    return names, "" if signs == list(genes) else f" Here {key}."
