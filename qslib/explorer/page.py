"""Panels put together into a view, and views into a fragment of HTML."""

import json
import re
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Any
from xml.etree.ElementTree import Element, tostring

import numpy as np

from ..plots.palette import COLOURS, gene_colour
from . import asides, curves, genes, nodes, roads, words
from .caution import caution
from .markup import Tracks, found_at, percent, tag
from .slider import Scale
from .sweep import MAX_LATTICE_GENES, Sweep

PANELS = {
    "envelope": curves.envelope,
    "lattice": nodes.lattice,
    "fractions": curves.fractions,
    "genes": genes.genes,
    "hamming": genes.hamming,
    "fitness": curves.fitness,
    "roads": roads.roads,
}
HEAD = (
    '<!doctype html><html lang="en"><meta charset="utf-8"><title>The error cascade</title>'
    '<meta name="viewport" content="width=device-width, initial-scale=1">'
    '<meta name="color-scheme" content="light dark">'
)
ROLL_AGAIN, SHOW_EVERYTHING = "Roll again", "Show everything"
ICONS = {
    "play": "M5,2.5 13.5,8 5,13.5Z",
    "pause": "M4,3H7V13H4ZM9,3H12V13H9Z",
    "back": "M10.3,2.6 11.7,4 7.7,8 11.7,12 10.3,13.4 4.9,8Z",
    "forward": "M5.7,2.6 4.3,4 8.3,8 4.3,12 5.7,13.4 11.1,8Z",
}


@cache
def asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def styles() -> str:
    return "\n".join(map(asset, ["view.css", "controls.css", "lattice.css", "roads.css"]))


def serialized(element: Element) -> str:
    return tostring(element, encoding="unicode", method="html")


def frame(*children: Element | None) -> Element:
    """The outermost element. MathJax must leave gene names such as "$x$" alone."""
    root = tag("div", *children, role="group", aria_label="Explorer of the error cascade")
    root.set("class", "qslib-explorer mathjax_ignore tex2jax_ignore")
    colours = {"accent": COLOURS[0], "accent-light": COLOURS[5], "grey": COLOURS[7]}
    colours |= {f"gene-{n + 1}": gene_colour(n) for n in range(MAX_LATTICE_GENES)}
    root.set("style", ";".join(f"--{name}:{colour}" for name, colour in colours.items()))
    return root


def view(sweep: Sweep, *, controls: bool) -> Element:
    """The sentence and panels of each case, with the tracks that move them."""
    cases, scale = sweep.cases, sweep.settings.scale
    tracks = [_tracks(case) for case in cases]
    sentences = [_of_case(_sentence(*pair), pair[0]) for pair in zip(cases, tracks, strict=True)]
    bodies = [_of_case(_body(*pair), pair[0]) for pair in zip(cases, tracks, strict=True)]
    first = tracks[sweep.settings.case]
    data: dict[str, Any] = {"start": sweep.start, "steps": sweep.steps}
    data["tracks"] = first.packed()
    if scale:
        data["cases"] = [
            {"steps": case.steps, "tracks": own.packed(known=first)}
            for case, own in zip(cases, tracks, strict=True)
        ]
        data |= {"case": sweep.settings.case, "rolls": scale.rolls}
    packed = json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace("<", r"\u003c")
    head = tag(
        "div.head",
        _controls(sweep) if controls else None,
        _second_slider(scale) if controls and scale else None,
        tag("div.sentences", *sentences),
    )
    reveal = tag("label.reveal", tag("input", type="checkbox", autocomplete="off"), SHOW_EVERYTHING)
    return tag(
        "div.view",
        head,
        *bodies,
        tag("div.foot", reveal) if sweep.settings.discover else None,
        tag("script", packed, type="application/json"),
    )


def _of_case(element: Element, case: Sweep) -> Element:
    """Mark what belongs to one case. It is hidden unless the second slider starts there."""
    scale = case.settings.scale
    element.set("data-case", str(case.settings.case))
    if scale and case.settings.case != scale.start * scale.rolls:
        element.set("hidden", "")
    return element


def _body(sweep: Sweep, tracks: Tracks) -> Element:
    doubt, left_out = caution(sweep), " ".join(words.notes(sweep))
    scale = "axis" if sweep.shows_mu_axis else "slider"
    notes = [
        found_at(tag("span", left_out, " "), sweep, sweep.mu[-2]) if left_out else None,
        f"The μ {scale} is logarithmic, except close to 0." if sweep.axis.knee else None,
    ]
    return tag(
        "div",
        tag("div.caution", doubt, role="note") if doubt else None,
        _panels(sweep, tracks),
        tag("div.hint.notes", *notes) if left_out or sweep.axis.knee else None,
    )


def fragment(sweeps: Mapping[str, Sweep]) -> str:
    views = [view(sweep, controls=True) for sweep in sweeps.values()]
    for hidden in views[1:]:
        hidden.set("hidden", "")
    buttons = [
        tag("button", title, type="button", aria_pressed=str(not n).lower())
        for n, title in enumerate(sweeps)
    ]
    chooser = tag("div.chooser", *buttons, role="group", aria_label="Landscape")
    # Jupyter strips styles, drawings and scripts from a notebook that is not trusted.
    # Only view.css shows the whole, and hides the advice.
    whole = tag("div.whole", chooser if any(sweeps) else None, *views, style="display:none")
    advice = tag("p.advice", "To see the explorer, trust this notebook or run this cell again.")
    return serialized(
        frame(
            tag("style", compact(styles())),
            whole,
            advice,
            tag("script", compact(asset("view.js")) + "\nstartAll();", type="module"),
        )
    )


def compact(source: str) -> str:
    """A script or a style sheet, less its indents and the comments that have lines of their own."""
    code = re.sub(r"^ *(//[^\n]*|/\*.*?\*/)$", "", source, flags=re.M | re.S)
    return "\n".join(filter(None, map(str.strip, code.splitlines())))


def _tracks(sweep: Sweep) -> Tracks:
    tracks = Tracks(sweep.start)
    tracks.add("place", (f"{place:.4f}" for place in sweep.place))
    return tracks


def _panels(sweep: Sweep, tracks: Tracks) -> Element:
    panels = (PANELS[name](sweep, tracks) for name in sweep.panels)
    return tag("div.panels" if sweep.has_lattice else "div.panels.single", *panels)


def _sentence(sweep: Sweep, tracks: Tracks) -> Element:
    parts, aside = words.sentence_parts(sweep), asides.texts(sweep)
    spans = (tracks.text(tracks.add(*part)) for part in parts.items())
    pieces = words.sentence_pieces(sweep, spans)
    after = tracks.text(tracks.add("aside", aside), "span.aside") if aside else None
    said = tag("span.said", tag("b", *pieces[:3]), *pieces[3:], after)
    # The longest sentence, unseen, holds the space, so the panels stay put as the words change.
    stops = zip(*parts.values(), strict=True)
    longest = max(("".join(words.sentence_pieces(sweep, texts)) for texts in stops), key=len)
    return tag("div.sentence", said, data_longest=f"{longest}{max(aside, key=len, default='')} —")


def _button(name: str, label: str, *icons: str) -> Element:
    shapes = (tag(f"path.{icon}-icon", d=ICONS[icon]) for icon in icons or [name])
    icon = tag("svg", *shapes, viewBox="0 0 16 16", aria_hidden="true")
    return tag(f"button.{name}", icon, type="button", aria_label=label, title=label)


def _range(label: str, last: int, start: int) -> Element:
    return tag(
        "input", type="range", min=0, max=last, value=start, autocomplete="off", aria_label=label
    )


def _notches(sweep: Sweep) -> Element:
    cuts = (np.searchsorted(sweep.mu, sweep.marked) - 0.5) / (len(sweep.mu) - 1)
    notches = (
        found_at(tag("i", style=f"left:{percent(cut)}"), sweep, mu)
        for cut, mu in zip(cuts, sweep.marked, strict=True)
        if 0 < cut < 1
    )
    return _of_case(tag("div.notches", *notches), sweep)


def _controls(sweep: Sweep) -> Element:
    slider = _range("Mutation rate μ", len(sweep.mu) - 1, sweep.start)
    target = "to a point, or over a transition" if sweep.settings.points else "over a transition"
    return tag(
        "div.controls.scripted",
        _button("play", "Play", "play", "pause"),
        tag("b", "μ", aria_hidden="true"),
        tag("div.slider.mu", *map(_notches, sweep.cases), slider),
        _button("back", f"Step back {target}"),
        _button("forward", f"Step forward {target}"),
    )


def _second_slider(scale: Scale) -> Element:
    last = len(scale.labels) - 1
    notches = (tag("i", style=f"left:{percent(n / last)}") for n in range(last + 1))
    slider = _range(scale.name, last, scale.start)
    return tag(
        "div.controls.second.scripted",
        tag("b", scale.name, aria_hidden="true"),
        tag("div.slider", tag("div.notches", *notches), slider),
        tag("button.roll", ROLL_AGAIN, type="button") if scale.rolls > 1 else None,
    )
