"""The playground: a crowd of organisms, and lines to drag, solved in the reader's browser.

Python checks the input, and parts.py lays out the empty parts. JavaScript solves and draws,
with main.js at the top and the mathematics in solver.js. Where no script runs, still.py gives
a still picture instead.
"""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from ...maths.base import validation as valid
from ...maths.core.genome import IndependentGenes
from ...maths.core.landscape import Landscape, require_landscape
from .. import options, page
from .parts import LIMITS, MAX_GENES, PARTS, USUAL_PARTS, fragment
from .still import Scene, Still, still_of

__all__ = ["Playground", "playground"]


class Playground:
    """What `playground` returns. Show it as the last line of a notebook cell."""

    def __init__(
        self, scene: Scene, mu_max: float | None, parts: tuple[str, ...], discover: bool = False
    ) -> None:
        self._scene, self._mu_max, self._parts, self._discover = scene, mu_max, parts, discover

    @cached_property
    def _still(self) -> Still:
        return still_of(self._scene, self._mu_max, self._parts)

    @cached_property
    def _html(self) -> str:
        return fragment(self._scene, self._mu_max, self._parts, self._discover, self._still)

    def html(self, *, whole_page: bool = False) -> str:
        """HTML that holds its own styles, script and solver. Save it as UTF-8.

        Args:
            whole_page: Give a document to open in a browser, not a part to put in one.

        Returns:
            The HTML, as a string.
        """
        return page.HEAD + self._html if whole_page else self._html

    def __repr__(self) -> str:
        return "<qslib playground: show it in a notebook, or save its .html()>"

    def _repr_html_(self) -> str:
        return self._html

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        """The picture comes apart as well, for whatever shows no HTML, such as LaTeX."""
        return {"text/html": self._html, "image/png": self._still.png}


def playground(
    landscape: Landscape | IndependentGenes,
    *,
    mu: float = 0,
    mu_max: float | None = None,
    parts: Iterable[str] | None = None,
    discover: bool = False,
    rival: Landscape | None = None,
) -> Playground:
    """A crowd of 100 organisms and their lines of effective fitness, for a reader to change.

    The reader moves μ, drags a line to change its fitness, or changes a gene's length. The
    browser solves Eq. 13 again at each move, with no kernel and no network. Changes stay in
    the browser: `landscape` is left as it was.

    Args:
        landscape: A `Landscape`, or the result of `independent_genes`, with up to 3 genes.
        mu: Where the μ slider starts.
        mu_max: Where it ends. If left out, it follows the last transition.
        parts: What to show beside the μ slider and its sentence. Any of "crowd", "lines",
            "numbers", "sliders", "examples", "challenges", "link", "code" and "projector".
            The first four, if left out. "link" keeps the state in the page's address, so
            give it to one playground on a page.
        discover: Hide the lines and the transitions until the slider has passed over them, so
            that a reader can guess first. A box, "Show everything", uncovers them. Give
            `mu_max` too, or the end of the axis is a hint.
        rival: A second species at the same μ: a `Landscape` of one gene, whose first fitness
            is the larger. It gets a line and a slider for that fitness, and the sentence says
            which species has the higher mean fitness.

    Returns:
        A `Playground`.

    Raises:
        ValueError: If there are more than 3 genes, or a part is unknown. If `mu` is negative
            or past `mu_max`, or either is past 1e6. If a fitness other than 0 is outside
            1e-30 to 1e30, or a length is outside 1e-6 to 1e12. If `rival` is not a single peak,
            or comes with the part "link" or "code".
        TypeError: If `landscape` or `rival` is not a landscape, or `discover` is not True or False.

    References:
        Section III B of the paper.

    Examples:
        >>> "A or B lost" in qslib.playground(two, mu=2, parts=["crowd"]).html()
        True
    """
    network = _small_landscape(landscape)
    start, end = options.mu_range(mu, mu_max)
    _, most = LIMITS["mu"]
    for name, value in ("mu", start), ("mu_max", end):
        if value and value > most:
            raise ValueError(f"{name} is {value:g}. Give a μ up to {most:g}.")
    if not isinstance(discover, bool | np.bool_):
        raise TypeError(f"discover is {discover!r}. Give True or False.")
    chosen = _chosen(parts)
    peak = None if rival is None else _single_peak(rival, chosen)
    return Playground(Scene(network, start or 0.0, peak), end, chosen, bool(discover))


def _single_peak(rival: object, parts: tuple[str, ...]) -> Landscape:
    example = "Give a single peak, such as rival=qslib.Landscape([12, 1])."
    if not isinstance(rival, Landscape):
        raise TypeError(f"rival is of type {type(rival).__name__}. {example}")
    if len(rival.genes) > 1:
        raise ValueError(f"The rival has {len(rival.genes)} genes. {example}")
    if rival.fitness[0] <= rival.fitness[1]:
        raise ValueError(f"The rival's mutants are no less fit than its wild type. {example}")
    _require_within(rival.fitness[rival.fitness > 0], "fitness")
    for part in "link", "code":
        if part in parts:
            raise ValueError(f"The part {part!r} would leave out the rival. Drop one or the other.")
    return rival


def _small_landscape(given: Any) -> Landscape:
    if not isinstance(given, IndependentGenes):
        require_landscape(given)
    fix = "Use qslib.explore, which takes more."
    valid.at_most(len(given.genes), MAX_GENES, "genes in a playground", fix)
    network: Landscape = given.landscape() if isinstance(given, IndependentGenes) else given
    living = network.fitness[network.fitness > 0]
    _require_within(living, "fitness")
    _require_within(network.lengths, "length")
    return network


def _require_within(values: Iterable[float], what: str) -> None:
    least, most = LIMITS[what]
    for value in values:
        if not least <= value <= most:
            raise ValueError(
                f"A {what} is {value:g}, and a playground takes {least:g} to {most:g}. "
                "Change the unit, or use qslib.explore."
            )


def _chosen(parts: Iterable[str] | None) -> tuple[str, ...]:
    if parts is None:
        return USUAL_PARTS
    names = tuple(parts) if isinstance(parts, Iterable) and not isinstance(parts, str) else (parts,)
    for name in names:
        valid.one_of(name, "A part", PARTS)
    return names
