"""Sliders that move μ through the cascade, in a notebook and on a page with no kernel."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..maths.core.landscape import Landscape, PerNode
from ..maths.core.replication import Replication
from . import asides, notebook, options, page, words
from .caution import caution
from .options import Explorable
from .slider import Slider, cases
from .sweep import Settings, Sweep, solve

if TYPE_CHECKING:
    from .live import LiveExplorer

__all__ = ["Explorer", "Slider", "explore"]

_MOST_RECORDED = 5000  # fitnesses of a landscape that are kept in a notebook's metadata


class Explorer:
    """What `explore` returns. Show it as the last line of a notebook cell."""

    def __init__(self, sweeps: Mapping[str, Sweep]) -> None:
        self._sweeps = sweeps
        self._html = page.fragment(sweeps)

    def html(self, *, whole_page: bool = False) -> str:
        """HTML that holds its own styles, script and numbers. Save it as UTF-8.

        Args:
            whole_page: Give a document to open in a browser, not a part to put in one.

        Returns:
            The HTML, as a string.
        """
        return page.HEAD + self._html if whole_page else self._html

    def widget(self) -> "LiveExplorer":
        """The explorer with ipywidgets controls, to place in a layout of your own.

        Returns:
            A new widget, which is an `ipywidgets.VBox`.
        """
        from .live import LiveExplorer

        return LiveExplorer(self._sweeps)

    def __repr__(self) -> str:
        return "<qslib explorer: show it in a notebook, or save its .html()>"

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        title, first = next(iter(self._sweeps.items()))
        sentence, aside = words.opening_sentence(first), asides.texts(first)
        if aside:
            sentence += aside[first.start]
        if title:
            sentence = f"{title}. {sentence}"
        if doubt := caution(first):
            sentence = f"{sentence} {doubt}"
        is_live = notebook.someone_is_there()
        live, about_live = self.widget()._repr_mimebundle_() if is_live else ({}, {})
        saved = notebook.saved_forms(self._html, first, sentence, sentence)
        records = [_record(case) for sweep in self._sweeps.values() for case in sweep.cases]
        data = {**live, **saved, "text/plain": repr(self)}
        return data, {**about_live, "qslib_explorer": records}

    def _ipython_display_(self) -> None:
        notebook.display_apart(*self._repr_mimebundle_())


def _record(sweep: Sweep) -> dict[str, Any] | None:
    """What was solved, so that a saved notebook's numbers can be checked. It is not shown."""
    landscape, settings = sweep.landscape, sweep.settings
    if len(landscape.fitness) > _MOST_RECORDED:
        return None
    model, roads = dict(settings.model), settings.road_map.roads if settings.road_map else ()
    if isinstance(landscape, Landscape) and "error_rates" in model:
        model["error_rates"] = landscape.per_node(model["error_rates"]).tolist()
    return {
        "independent": not isinstance(landscape, Landscape),
        "fitness": landscape.fitness.tolist(),
        "lengths": landscape.lengths.tolist(),
        "genes": list(landscape.genes),
        "options": model,
        "gene": settings.gene,
        "death_rate": settings.death_rate,
        "time": settings.time,
        "roads": [[road.name, list(road.genes)] for road in roads],
        "discover": settings.discover,
        "mu": sweep.mu.tolist(),
        "points": [
            {name: values.tolist() for name, values in vars(series).items()}
            for series in settings.points.values()
        ],
    }


def explore(
    landscape: Explorable | Mapping[str, Explorable] | Callable[[Any], Explorable],
    *,
    mu: float | None = None,
    mu_max: float | None = None,
    panels: Iterable[str] | None = None,
    replication: Replication = "conservative",
    error_rates: PerNode | Callable[[Any], PerNode] | None = None,
    gene: str | None = None,
    points: Mapping[str, Any] | Callable[[Any], Mapping[str, Any]] | None = None,
    death_rate: float | Callable[[Any], float] | None = None,
    time: float | Callable[[Any], float] | None = None,
    road_map: Mapping[str, Any] | None = None,
    slider: Slider | None = None,
    discover: bool = False,
) -> Explorer:
    """A slider for μ, with linked pictures of the equilibrium.

    Each stop of the slider shows the result of `equilibrium`, a steady state of Eq. 13.

    In a live notebook the controls are ipywidgets, and a landscape of up to three genes
    also gets sliders for its fitnesses and lengths. Anywhere else the μ slider and the
    second `slider` work alone, with no kernel and no network.

    Args:
        landscape: A `Landscape` of up to 16 genes, the result of `independent_genes`,
            or a mapping from titles to several of these, to choose between.
        mu: Where the slider starts.
        mu_max: Where it ends. A little past the last transition, if left out.
        panels: Any of "envelope", "lattice", "fractions", "genes", "hamming", "fitness"
            and "roads", in the order wanted. The first four, if left out. Past five genes,
            "genes" stands in for "lattice" and "fractions".
        replication: As for `equilibrium`.
        error_rates: As for `equilibrium`.
        gene: The gene whose distances the "hamming" panel shows. The first, if left out.
        points: A mapping from labels to results with arrays `.mu`, `.mean_fitness` and
            `.fractions`, to be drawn as markers on the "fitness" and "fractions" panels.
        death_rate: A floor for the "fitness" and "envelope" panels. Where the mean fitness is
            below it, the sentence says that the population dies out.
        time: Makes the "hamming" panel show a population of wild types after this long, as
            `time_course` gives it. Any other panel still shows the equilibrium.
        road_map: For the "roads" panel, a dict with a list of "roads", each as (name, genes,
            points), and optionally a dict of "places", each at a point (x, y). A road closes
            when all of its genes are lost.
        slider: A second `Slider`. Any of `landscape`, `error_rates`, `points`, `death_rate`
            and `time` may then be a function of its value.
        discover: Hide the curves and the marks of transitions until μ has passed over them.
            A box named "Show everything" uncovers them, and so does printing.

    Returns:
        An `Explorer`.

    Raises:
        ValueError: If `mu` is negative or past `mu_max`, a panel or `gene` is unknown, or
            `points` is not such a mapping. If there are more than 16 genes, 25,000
            independent genes or 12 landscapes. If `equilibrium` would refuse an option.
            If `death_rate` is not above 0, `time` is negative, or `road_map` has another form
            or an unknown gene. If there is a function and no `slider`, or the reverse.
        TypeError: If `landscape` is not a landscape.

    References:
        The "fitness" and "fractions" panels are Figures 4 and 5 of the paper, for your
        landscape.

    Examples:
        >>> "Either A or B is lost" in qslib.explore(two, mu=2).html()
        True
    """
    model: dict[str, Any] = {} if replication == "conservative" else {"replication": replication}
    common = Settings(*options.mu_range(mu, mu_max), (), model, gene, {}, discover=bool(discover))
    wanted = options.panel_names(panels)
    movable = {
        "landscape": landscape,
        "error_rates": error_rates,
        "points": points,
        "death_rate": death_rate,
        "time": time,
    }
    scale, each_case = cases(slider, movable)
    checked = [
        options.case(arguments, replace(common, scale=scale, case=n), wanted, road_map)
        for n, arguments in enumerate(each_case)
    ]
    options.require_alike(checked)
    return Explorer({title: solve([case[title] for case in checked]) for title in checked[0]})
