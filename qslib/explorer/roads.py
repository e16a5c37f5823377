"""The panel that shows a road map, on which roads close and open as genes go and come back."""

from xml.etree.ElementTree import Element

import numpy as np

from ..maths.base.validation import Floats
from .genes import colour_of, state_track
from .markup import Tracks, canvas, panel, percent, polyline, tag
from .road_map import Road
from .sweep import Sweep


def roads(sweep: Sweep, tracks: Tracks) -> Element:
    road_map = sweep.settings.road_map
    assert road_map is not None  # options.panels has seen to that
    lines, heads, signs = [], [], []
    for n, road in enumerate(road_map.roads):
        state = tracks.add(f"road-{n}", map(road.state, sweep.sources))
        lines.append(tracks.state(tag("path.road", d=polyline(*road.path.T)), state))
        heads.append(tracks.state(_arrowhead(road, road_map.height), state))
        signs.append(tracks.state(_sign(sweep, tracks, road, state), state))
    places = (
        tag("b.place", name, style=_at(point), role="listitem")
        for name, point in road_map.places.items()
    )
    drawing = tag("div.map", canvas(*lines), *heads, *places, *signs, role="list")
    hint = (
        "A gene in colour is kept, and a grey one that is struck out is lost. "
        "A road closes, and is dotted, when all of its genes are lost."
    )
    country = tag("div.country", drawing, style=f"--shape:{1 / road_map.height:.3f}")
    return panel("roads", ["The road map"], country, tag("div.hint", hint))


def _at(point: Floats) -> str:
    return f"--x:{point[0]:.4f};top:{percent(1 - point[1])}"


def _arrowhead(road: Road, height: float) -> Element:
    """On the last stretch, clear of the sign and of the place where the road ends."""
    before, end = road.path[-2:]
    across, up = end - before
    turn = -np.degrees(np.arctan2(up * height, across))
    share = 0.9 if len(road.path) == 2 else 0.5  # with two points, the sign is halfway
    style = f"{_at(before + share * (end - before))};rotate:{turn:.0f}deg"
    return tag("i.arrowhead", style=style)


def _sign(sweep: Sweep, tracks: Tracks, road: Road, state: str) -> Element:
    genes = []
    for gene in road.genes:
        index = sweep.landscape.genes.index(gene)
        chip = tag("span.chip", gene, style=f"--c:{colour_of(sweep, index)}")
        genes.append(tracks.state(chip, state_track(sweep, tracks, index)))
    name = tag("span.road-name", road.name)
    spoken = tracks.text(state, "span.spoken")
    return tag("div.sign", name, *genes, spoken, style=_at(road.sign), role="listitem")
