"""The parts that every panel is made of.

Python draws the whole view at the slider's first stop, so it is a picture even without
JavaScript. Whatever changes with μ is tied to a *track*, a list with one text for each
stop, and view.js only copies from the tracks into the page.
"""

from collections.abc import Iterable, Sequence
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import ArrayLike

from ..maths.base.validation import Floats
from . import stops
from .sweep import Sweep

Child = Element | str | None
_SIDE = 1000  # curves are drawn in a square of this side, which is stretched to fit


def tag(kind: str, *children: Child, **attributes: Any) -> Element:
    """An element: `tag("p.note", "text", aria_hidden="true")`. Text is always escaped."""
    return prefixed_tag("qx", kind, *children, **attributes)


def prefixed_tag(prefix: str, kind: str, *children: Child, **attributes: Any) -> Element:
    """The same, with a prefix that keeps its classes apart from those of the page."""
    name, *classes = kind.split(".")
    element = Element(name)
    if classes:
        element.set("class", " ".join(f"{prefix}-{each}" for each in classes))
    for key, value in attributes.items():
        if value is not None:
            element.set(key.replace("_", "-"), str(value))
    for child in children:
        if isinstance(child, Element):
            element.append(child)
        elif child and len(element):
            element[-1].tail = (element[-1].tail or "") + child
        elif child:
            element.text = (element.text or "") + child
    return element


def styled(element: Element, style: str) -> Element:
    element.set("style", ";".join(filter(None, [element.get("style"), style])))
    return element


def percent(fraction: Any) -> str:
    return f"{round(100 * float(fraction), 2):g}%"


class Tracks:
    """Ties elements to the slider, and gives them their look at the first stop."""

    def __init__(self, start: int) -> None:
        self.start = start
        self.values: dict[str, list[str]] = {}

    def add(self, name: str, values: Iterable[str]) -> str:
        if name not in self.values:
            self.values[name] = list(values)
        return name

    def text(self, name: str, kind: str = "span") -> Element:
        return tag(kind, self.values[name][self.start], data_text=name)

    def size(self, element: Element, name: str) -> Element:
        """The track sets the CSS variable --v."""
        element.set("data-size", name)
        return styled(element, f"--v:{self.values[name][self.start]}")

    def state(self, element: Element, name: str) -> Element:
        """The track sets the attribute data-is."""
        element.attrib.update({"data-state": name, "data-is": self.values[name][self.start]})
        return element

    def packed(self, known: "Tracks | None" = None) -> dict[str, list[str | int]]:
        """Those that `known` lacks, with 0 in place of a text that repeats the one before."""
        return {
            name: [0 if n and text == texts[n - 1] else text for n, text in enumerate(texts)]
            for name, texts in self.values.items()
            if known is None or known.values.get(name) != texts
        }


def panel(name: str, title: Sequence[Child], *children: Child) -> Element:
    return tag(f"div.panel.{name}", tag("div.title", *title), *children)


def canvas(*shapes: Element) -> Element:
    box = f"0 0 {_SIDE} {_SIDE}"
    return tag("svg", *shapes, viewBox=box, preserveAspectRatio="none", aria_hidden="true")


def outline(x: Floats, y: Floats) -> str:
    """SVG path data through points of the unit square, less those that would not show."""
    if len(x) < 2:
        return ""
    across, down = x * _SIDE, (1 - np.clip(np.nan_to_num(y, nan=-9), -9, 9)) * _SIDE
    keep, spans = {0, len(x) - 1}, [(0, len(x) - 1)]
    while spans:
        low, high = spans.pop()
        wide, tall = across[high] - across[low], down[high] - down[low]
        off = np.abs(wide * (down[low:high] - down[low]) - tall * (across[low:high] - across[low]))
        if off.max() > 0.5 * np.hypot(wide, tall):
            keep.add(middle := low + int(off.argmax()))
            spans += [(low, middle), (middle, high)]
    return "M" + " ".join(f"{across[n]:.0f},{down[n]:.0f}" for n in sorted(keep))


def polyline(x: Floats, y: Floats) -> str:
    """SVG path data through every one of these points of the unit square."""
    pairs = zip(x * _SIDE, (1 - y) * _SIDE, strict=True)
    return "M" + " ".join(f"{across:.0f},{down:.0f}" for across, down in pairs)


def by_phase(sweep: Sweep, y: Floats) -> str:
    """An outline that breaks at each marked transition, since a fraction can jump there."""
    phases = np.where(sweep.on_transition, -1, np.minimum(sweep.phase, len(sweep.marked)))
    pieces = (phases == n for n in range(len(sweep.marked) + 1))
    return "".join(outline(sweep.place[piece], y[piece]) for piece in pieces)


def findings(*parts: Element | None) -> Element:
    """A layer over a plot against μ. With `discover`, it shows only as far as μ has been."""
    return tag("div.findings", *parts)


def found_at(element: Element, sweep: Sweep, mu: float) -> Element:
    """With `discover`, the element stays hidden until the slider has passed this μ."""
    if sweep.settings.discover:
        element.set("data-found-at", str(int(np.searchsorted(sweep.mu, mu, side="right"))))
    return element


def cursor(tracks: Tracks, *riders: Element) -> Element:
    return tracks.size(tag("div.cursor", *riders), "place")


def transition_lines(sweep: Sweep) -> Element:
    places = np.unique(np.round(sweep.axis.place(sweep.marked) * _SIDE))
    return tag("path.cuts", d="".join(f"M{x:.0f},0V{_SIDE}" for x in places))


def ticks(side: str, places: ArrayLike, texts: Iterable[str]) -> list[Element]:
    """Labels along the "left" or the "bottom" of a plot."""
    along = "bottom" if side == "left" else "left"
    return [
        tag(f"span.{side}", text.replace("-", "−"), style=f"{along}:{percent(place)}")
        for place, text in zip(np.ravel(places), texts, strict=True)
    ]


def mu_axis(sweep: Sweep) -> list[Element]:
    values = sweep.axis.ticks()
    labels = ticks("bottom", sweep.axis.place(values), (f"{mu:g}" for mu in values))
    return [*labels, tag("span.axis", "mutation rate μ")]


def rules(heights: Iterable[float]) -> Element:
    return tag("path.rules", d="".join(f"M0,{(1 - y) * _SIDE:.0f}H{_SIDE}" for y in heights))


def chart(
    sweep: Sweep,
    limits: tuple[float, float],
    label: str,
    curves: Iterable[Element],
    marks: Iterable[Element | None],
    *overlays: Element | None,
) -> Element:
    """Curves and marks against μ, with the transitions. The overlays are never hidden."""
    values = stops.round_values(*limits, 5)
    heights, texts = scaled(values, limits), [f"{value:.10g}" for value in values]
    return tag(
        "div.plot.drag",
        canvas(rules(heights)),
        findings(canvas(transition_lines(sweep), *curves), *marks),
        *ticks("left", heights, texts),
        *mu_axis(sweep),
        *overlays,
        role="img",
        aria_label=label,
        style=f"--digits:{max(3, *map(len, texts))}",
    )


def scaled(values: Floats, limits: tuple[float, float]) -> Floats:
    return (values - limits[0]) / (limits[1] - limits[0])
