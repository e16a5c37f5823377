"""Panels put together into a view, and views into a fragment of HTML."""

import json
import re
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from xml.etree.ElementTree import Element, tostring

import numpy as np

from ..plots.palette import COLOURS
from . import curves, genes, nodes, words
from .caution import caution
from .markup import Tracks, percent, tag
from .sweep import Sweep

PANELS = {
    "envelope": curves.envelope,
    "lattice": nodes.lattice,
    "fractions": curves.fractions,
    "genes": genes.genes,
    "hamming": genes.hamming,
    "fitness": curves.fitness,
}
HEAD = (
    '<!doctype html><html lang="en"><meta charset="utf-8"><title>The error cascade</title>'
    '<meta name="viewport" content="width=device-width, initial-scale=1">'
    '<meta name="color-scheme" content="light dark">'
)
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
    return "\n".join(map(asset, ["view.css", "controls.css", "lattice.css"]))


def serialized(element: Element) -> str:
    return tostring(element, encoding="unicode", method="html")


def frame(*children: Element | None) -> Element:
    """The outermost element. MathJax must leave gene names such as "$x$" alone."""
    root = tag("div", *children, role="group", aria_label="Explorer of the error cascade")
    root.set("class", "qslib-explorer mathjax_ignore tex2jax_ignore")
    root.set("style", f"--accent:{COLOURS[0]};--accent-light:{COLOURS[5]};--grey:{COLOURS[7]}")
    return root


def view(sweep: Sweep, *, controls: bool) -> Element:
    """One landscape's sentence and panels, with the tracks that move them."""
    tracks = _tracks(sweep)
    sentence = _sentence(sweep, tracks)
    panels = _panels(sweep, tracks)
    doubt, notes = caution(sweep), " ".join(words.notes(sweep))
    data = {"start": sweep.start, "landmarks": sweep.landmarks, "tracks": tracks.packed()}
    packed = json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace("<", r"\u003c")
    return tag(
        "div.view",
        tag("div.head", _controls(sweep) if controls else None, sentence),
        tag("div.caution", doubt, role="note") if doubt else None,
        panels,
        tag("div.hint.notes", notes) if notes else None,
        tag("script", packed, type="application/json"),
    )


def picture(sweep: Sweep, caption: str, alt_text: str) -> Element:
    """The view where the slider starts. It has no styles for controls or for a lattice."""
    root = frame(
        tag("style", compact(asset("view.css"))),
        tag("div.head", tag("div.sentence", words.opening_sentence(sweep)), caption),
        _panels(sweep, _tracks(sweep)),
    )
    root.attrib.update({"role": "img", "aria-label": alt_text})
    return root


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
    parts = words.sentence_parts(sweep)
    mu, phase, losses, mean = (tracks.text(tracks.add(*part)) for part in parts.items())
    said = tag(
        "span.said", tag("b", "μ = ", mu), ": ", phase, ". ", losses, "; mean fitness ", mean, "."
    )
    # The longest sentence, unseen, holds the space, so the panels stay put as the words change.
    longest = max(map(f"{words.SENTENCE} —".format, *parts.values()), key=len)
    return tag("div.sentence", said, data_longest=longest)


def _button(name: str, label: str, *icons: str) -> Element:
    shapes = (tag(f"path.{icon}-icon", d=ICONS[icon]) for icon in icons or [name])
    icon = tag("svg", *shapes, viewBox="0 0 16 16", aria_hidden="true")
    return tag(f"button.{name}", icon, type="button", aria_label=label, title=label)


def _controls(sweep: Sweep) -> Element:
    last = len(sweep.mu) - 1
    slider = tag("input", type="range", min=0, max=last, value=sweep.start, autocomplete="off")
    slider.set("aria-label", "Mutation rate μ")
    cuts = (np.searchsorted(sweep.mu, sweep.marked) - 0.5) / last
    notches = tag("div.notches", *(tag("i", style=f"left:{percent(cut)}") for cut in cuts))
    target = "transition or point" if sweep.settings.points else "transition"
    return tag(
        "div.controls.scripted",
        _button("play", "Play", "play", "pause"),
        tag("div.slider", notches, slider),
        _button("back", f"Step back to a {target}"),
        _button("forward", f"Step forward to a {target}"),
    )
