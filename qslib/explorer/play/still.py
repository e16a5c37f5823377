"""A still picture of a playground, for where its script cannot run, and the words that go with it.

This file chooses what to show, and drawing.py draws it.
"""

from base64 import b64encode
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from ...maths.core.cascade import cascade
from ...maths.core.equilibrium import equilibrium
from ...maths.core.landscape import Landscape
from .. import words

_DISHES = 3
_ROOM = 1.3  # the μ axis runs this far past the last transition, and past a given μ
_MU_WITH_NO_TRANSITION = 4.0


@dataclass
class Scene:
    """One landscape at one μ, and any rival."""

    landscape: Landscape
    mu: float
    rival: Landscape | None = None


@dataclass
class Still:
    png: str  # in base 64
    alt_text: str
    caption: str


def still_of(scene: Scene, mu_max: float | None, parts: Collection[str]) -> Still:
    from . import drawing  # it needs matplotlib, which is slow to import

    cuts = cascade(scene.landscape).transitions
    end = mu_max or _ROOM * max(cuts[-1] if len(cuts) else _MU_WITH_NO_TRANSITION, scene.mu)
    has_lines = "lines" in parts
    rates = _rates_of_dishes(scene, end) if "crowd" in parts or not has_lines else []
    titles = {mu: (f"μ = {mu:.3g}", _losses(scene.landscape, mu)) for mu in rates}
    png = drawing.picture(scene.landscape, titles, end if has_lines else None, scene.rival)

    described = [_dish_in_words(scene.landscape, mu) for mu in rates]
    if has_lines:
        described.append("A graph of each node's effective fitness against μ.")
    if has_lines and scene.rival is not None:
        described.append(f"The rival's line starts at {scene.rival.fitness[0]:g}.")
    transitions = _transitions(cuts.tolist())
    return Still(
        b64encode(png).decode(),
        " ".join([*described, transitions]),
        f"A still picture, in place of the playground. {transitions}",
    )


def _rates_of_dishes(scene: Scene, end: float) -> list[float]:
    """One in each of the first three phases. With fewer phases, the first has the spare dishes."""
    cuts = cascade(scene.landscape).transitions
    edges = np.array([0, *cuts[cuts < end], end])[: _DISHES + 1]
    in_first = _DISHES - (len(edges) - 2)
    edges = np.append(np.linspace(0, edges[1], in_first + 1), edges[2:])
    rates = []
    for start, stop in zip(edges[:-1], edges[1:], strict=True):
        middle = (start + stop) / 2
        rounded = float(f"{middle:.2g}")
        # The μ that the caller chose is worth a dish, and after that a round number.
        rates.append(next((mu for mu in (scene.mu, rounded) if start < mu < stop), middle))
    return rates


def _losses(landscape: Landscape, mu: float) -> str:
    state = equilibrium(landscape, mu)
    filled = [node for node, weight in zip(state.sources, state.weights, strict=True) if weight]
    choices = [" + ".join(landscape.ordered(node)) or "nothing" for node in filled]
    return f"{' or '.join(choices)} lost"


def _dish_in_words(landscape: Landscape, mu: float) -> str:
    broken = equilibrium(landscape, mu).knocked_out.tolist()
    shares = [
        f"{gene} works in {words.percent_text(1 - share)}"
        for gene, share in zip(landscape.genes, broken, strict=True)
    ]
    return f"A dish at μ = {mu:.3g}, with {_losses(landscape, mu)}: {', '.join(shares)}."


def _transitions(cuts: list[float]) -> str:
    if not cuts:
        return "There is no transition."
    subject = "Transitions are" if len(cuts) > 1 else "The transition is"
    return f"{subject} at μ = {words.joined([words.fitness(mu, 4) for mu in cuts], 'and')}."
