"""The playground as it starts, for where its script cannot run. The explorer draws it."""

from collections.abc import Collection
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from ...maths.core.landscape import Landscape
from .. import page, words
from ..sweep import Settings, Sweep

# The explorer's panel that shows what each of these parts does.
_PANELS = {"crowd": "genes", "lines": "envelope"}


@dataclass
class Scene:
    """One landscape at one μ."""

    landscape: Landscape
    mu: float

    def sweep(self, mu_max: float | None, parts: Collection[str]) -> Sweep:
        panels = tuple(panel for part, panel in _PANELS.items() if part in parts)
        sweep = Sweep(self.landscape, Settings(self.mu, mu_max, panels, {}, None, {}))
        sweep.lengths = None  # a playground does not speak of localization lengths
        return sweep


def picture(sweep: Sweep) -> Element:
    caption = f"{_transitions(sweep)} This is a still picture, in place of the playground."
    return page.picture(sweep, caption, description(sweep))


def description(sweep: Sweep) -> str:
    """The picture's alt text."""
    shares = zip(sweep.landscape.genes, sweep.knocked_out[sweep.start].tolist(), strict=True)
    broken = [f"gene {gene} in {words.percent_text(share)}" for gene, share in shares]
    return (
        f"{words.opening_sentence(sweep)} Broken among the organisms: {', '.join(broken)}. "
        f"{_transitions(sweep)}"
    )


def _transitions(sweep: Sweep) -> str:
    rates = [words.fitness(mu, 4) for mu in sweep.cascade.transitions.tolist()]
    if not rates:
        return "There is no transition."
    subject = "Transitions are" if len(rates) > 1 else "The transition is"
    return f"{subject} at μ = {words.joined(rates, 'and')}."
