"""The explorer in a running notebook: ipywidgets controls, and the view in an anywidget."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import anywidget
import ipywidgets as widgets
import traitlets

from ..maths.core.landscape import Landscape
from . import page
from .notebook import WIDGET
from .slider import Scale
from .stops import round_step
from .sweep import Sweep, solve

MAX_EDITED_GENES = 3


class View(anywidget.AnyWidget):
    _esm = page.asset("view.js")
    _css = page.styles()
    markup = traitlets.Unicode().tag(sync=True)
    index = traitlets.Int().tag(sync=True)
    choice = traitlets.Int().tag(sync=True)  # of the second slider
    roll = traitlets.Int().tag(sync=True)
    whole = traitlets.Unicode().tag(sync=True)  # the model ID of the widget that holds this one


class LiveExplorer(widgets.VBox):
    """μ and the second slider are linked to the view in the browser. The rest go through qslib."""

    def __init__(self, sweeps: Mapping[str, Sweep]) -> None:
        self._sweeps = sweeps
        self.view = View()
        self.play = widgets.Play(interval=70, show_repeat=False, layout={"flex": "none"})
        self.mu = widgets.SelectionSlider(
            options=[0], description="μ", style={"description_width": "1.5em"}
        )
        self.mu.layout = widgets.Layout(flex="1 1 auto", width="auto")
        self.mu.add_class("qx-live-mu")
        self.chooser = widgets.Dropdown(options=list(sweeps), description="Landscape")
        self._dials = widgets.Box(layout={"flex_flow": "row wrap"})
        self.fitness: list[Any] = []
        self.lengths: list[Any] = []
        self._choose()
        self.back, self.forward = self._stepper("back", -1), self._stepper("forward", 1)
        self._links = [
            widgets.jslink((self.mu, "index"), (self.view, "index")),
            widgets.jslink((self.mu, "index"), (self.play, "value")),
        ]
        self.chooser.observe(self._choose, "value")
        top = [self.chooser] if any(sweeps) else []
        row = widgets.HBox([self.play, self.mu, self.back, self.forward])
        scale = self._sweeps[self.chooser.value].settings.scale
        second = [self._second_row(scale)] if scale else []
        super().__init__([*top, self._dials, row, *second, self.view])
        self.add_class("qx-live")
        self.view.whole = self.model_id

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """Colab shows an anywidget only with the metadata that it gives, and a box drops that."""
        # A box of ipywidgets 7, which Colab has, makes no bundle, so this one is the view's.
        data, metadata = self.view._repr_mimebundle_(**options) or ({}, {})
        return {**data, WIDGET: data[WIDGET] | {"model_id": self.model_id}}, metadata

    def _second_row(self, scale: Scale) -> Any:
        self.slider = widgets.SelectionSlider(
            options=scale.labels,
            index=scale.start,
            description=_as_text(scale.name),
            style={"description_width": "initial"},
            layout={"flex": "1 1 auto", "width": "auto"},
        )
        self.view.choice = scale.start
        self._links.append(widgets.jslink((self.slider, "index"), (self.view, "choice")))
        if scale.rolls == 1:
            return widgets.HBox([self.slider])

        def roll_again(_: object) -> None:
            self.view.roll = (self.view.roll + 1) % scale.rolls

        self.roll = widgets.Button(description=page.ROLL_AGAIN, layout={"width": "auto"})
        self.roll.on_click(roll_again)
        return widgets.HBox([self.slider, self.roll])

    def _stepper(self, name: str, direction: int) -> Any:
        def step(_: object) -> None:
            scale = self._shown.settings.scale
            case = self.slider.index * scale.rolls + self.view.roll if scale else 0
            marks = [0, *self._shown.cases[case].steps[name], self.play.max][::direction]
            ahead = (stop for stop in marks if (stop - self.mu.index) * direction > 0)
            self.mu.index = next(ahead, self.mu.index)

        button = widgets.Button(description=name, tooltip=f"Step {name} over a transition")
        button.layout = widgets.Layout(flex="none", width="auto")
        button.on_click(step)
        button.add_class("qx-stepper")
        return button

    def _choose(self, _: object = None) -> None:
        sweep = self._sweeps[self.chooser.value]
        network = sweep.landscape
        for old in self._dials.children:
            for part in old, old.layout, old.style:
                part.close()
        self.fitness, self.lengths = [], []
        if isinstance(network, Landscape) and _can_be_edited(sweep):
            self.fitness = [
                _dial(f"κ {network.label(network.node(n))}", network.fitness, n, can_be_zero=n > 0)
                for n in range(len(network.fitness))
            ]
            self.lengths = [
                _dial(f"length of {gene}", network.lengths, i, can_be_zero=False)
                for i, gene in enumerate(network.genes)
                if len(network.genes) > 1  # only the ratios of lengths matter
            ]
        self._dials.children = [*self.fitness, *self.lengths]
        letters = max((len(dial.description) for dial in self._dials.children), default=0)
        width = 7 * min(letters, 40) + 8  # pixels
        for dial in self._dials.children:
            dial.style.description_width, dial.layout.width = f"{width}px", f"{width + 180}px"
            dial.observe(self._recompute, "value")
        self._show(sweep)

    def _recompute(self, _: object) -> None:
        first = self._sweeps[self.chooser.value]
        lengths = [dial.value for dial in self.lengths] or None
        edited = Landscape([dial.value for dial in self.fitness], lengths, first.landscape.genes)
        # The points were results for the landscape as it was. The axis may grow but not shrink.
        cases = [(edited, replace(c.settings, mu=self.mu.value, points={})) for c in first.cases]
        self._show(solve(cases, reach=first.axis.top))

    def _show(self, sweep: Sweep) -> None:
        markup = page.serialized(page.frame(page.view(sweep, controls=False)))
        self._shown = sweep
        with self.view.hold_sync(), self.play.hold_sync(), self.mu.hold_sync():
            self.mu.options = list(zip(sweep.labels, sweep.mu.tolist(), strict=True))
            self.play.max = len(sweep.mu) - 1
            self.mu.index = self.play.value = self.view.index = sweep.start
            self.view.markup = markup


def _can_be_edited(sweep: Sweep) -> bool:
    """Not if the second slider moves the landscape itself, or points that an edit would drop."""
    network = sweep.landscape
    return (
        len(network.genes) <= MAX_EDITED_GENES
        and all(case.landscape is network for case in sweep.cases)
        and not sweep.settings.follows_points
    )


def _as_text(name: str) -> str:
    return name.replace("$", r"\$")  # or the front end would see a formula


def _dial(name: str, among: Any, index: int, can_be_zero: bool) -> Any:
    """A slider for one of several numbers, on a scale that suits them all."""
    low, high = float(among.min()), float(among.max())
    common = {
        "value": float(among[index]),
        "description": _as_text(name),
        "readout_format": ".4",
        "continuous_update": False,
    }
    if low > 0 and high > 100 * low:
        ends = {"min": math.floor(math.log10(low)) - 1, "max": math.ceil(math.log10(2 * high))}
        return widgets.FloatLogSlider(step=0.02, **ends, **common)
    step = round_step(high / 100)
    least = 0 if can_be_zero else min(step, float(among[index]))
    return widgets.FloatSlider(min=least, max=2 * high, step=step, **common)
