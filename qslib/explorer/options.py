"""Checks on what `explore` is given."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..maths.base import validation as valid
from ..maths.core.genome import IndependentGenes
from ..maths.core.landscape import require_landscape
from . import road_map
from .page import PANELS
from .sweep import MAX_LATTICE_GENES, Points, Settings
from .sweep import Explorable as Explorable

MAX_GENES = 16
MAX_GENOME = 25_000
MAX_LANDSCAPES = 12
MAX_SERIES = 4
MAX_POINTS = 500
MU_RANGE = (1e-100, 1e100)


def landscapes(given: Any) -> dict[str, Explorable]:
    """The landscapes by title. One that came alone has the empty title."""
    titled = given if isinstance(given, Mapping) else {"": given}
    if not titled:
        raise ValueError("The mapping of landscapes is empty. Give at least one, under a title.")
    valid.at_most(len(titled), MAX_LANDSCAPES, "landscapes in one explorer", "Make two explorers.")
    _require_distinct(titled, "title")
    return {str(title): _landscape(landscape) for title, landscape in titled.items()}


def _require_distinct(labelled: Mapping[Any, Any], what: str) -> None:
    if len(set(map(str, labelled))) < len(labelled):
        raise ValueError(f"Two of {list(labelled)} read the same. Give each its own {what}.")


def _landscape(given: Any) -> Explorable:
    if isinstance(given, IndependentGenes):
        fix = "Use qslib.cascade and qslib.equilibrium, which take more."
        valid.at_most(len(given.genes), MAX_GENOME, "independent genes in an explorer", fix)
        return given.landscape() if len(given.genes) <= MAX_LATTICE_GENES else given
    fix = "Use qslib.cascade and qslib.equilibrium, or qslib.independent_genes."
    valid.at_most(len(require_landscape(given).genes), MAX_GENES, "genes in an explorer", fix)
    return given


def mu_range(mu: Any, mu_max: Any) -> tuple[float | None, float | None]:
    start = None if mu is None else valid.one_mutation_rate(mu)
    if start is not None and start > MU_RANGE[1]:
        raise ValueError(f"mu is {start:g}. Give a μ up to {MU_RANGE[1]:g}.")
    if mu_max is None:
        return start, None
    top = valid.numbers(mu_max, "mu_max")
    if top.ndim or not MU_RANGE[0] <= top <= MU_RANGE[1]:
        raise ValueError(f"mu_max is {mu_max!r}. Give one finite number above 0.")
    if start is not None and start > top:
        raise ValueError(f"mu is {start:g}, past mu_max = {top:g}. Lower mu or raise mu_max.")
    return start, float(top)


def case(
    arguments: Mapping[str, Any], common: Settings, wanted: tuple[str, ...] | None, roads: Any
) -> dict[str, tuple[Explorable, Settings]]:
    """By title, each landscape and its settings, for one value of the second slider."""
    titled, model = landscapes(arguments["landscape"]), dict(common.model)
    if arguments["error_rates"] is not None:
        model["error_rates"] = arguments["error_rates"]
    settings = replace(
        common,
        model=model,
        points=points(arguments["points"], titled.values()),
        death_rate=_amount(arguments["death_rate"], "death_rate", can_be_zero=False),
        time=_amount(arguments["time"], "time", can_be_zero=True),
    )
    settings = replace(settings, panels=panels(wanted, settings, has_map=roads is not None))
    found = {}
    for title, each in titled.items():
        if "hamming" in settings.panels:
            check_hamming(each, settings.gene, model)
        checked = None if roads is None else road_map.checked(roads, each.genes)
        found[title] = each, replace(settings, road_map=checked)
    return found


def require_alike(cases: list[dict[str, tuple[Explorable, Settings]]]) -> None:
    """The cases of a second slider share their stops of μ, so they must place them alike."""
    if len(cases) > 1 and any(len(case) > 1 for case in cases):
        raise ValueError(
            "A second slider cannot go with a mapping of landscapes. Make an explorer for each."
        )
    kinds = {
        (title, each.genes, bool(settings.points), settings.time is None)
        for case in cases
        for title, (each, settings) in case.items()
    }
    if len(kinds) > len(cases[0]):
        raise ValueError(
            "The slider's values give different genes, or only some give points or a time. "
            "Make each function return the same kind of thing for every value."
        )


def _amount(given: Any, what: str, can_be_zero: bool) -> float | None:
    if given is None:
        return None
    value = valid.numbers(given, what)
    if value.ndim or not np.isfinite(value) or value < 0 or (value == 0 and not can_be_zero):
        least = "0 or more" if can_be_zero else "above 0"
        raise ValueError(
            f"{what} is {given!r}. Give one finite number, {least}, "
            "or a function of a slider's value."
        )
    return float(value)


def panel_names(given: Iterable[str] | None) -> tuple[str, ...] | None:
    if given is None:
        return None
    names = (given,) if isinstance(given, str) else tuple(given)
    for name in names:
        valid.one_of(name, "A panel", PANELS)
    return names


def panels(names: tuple[str, ...] | None, settings: Settings, has_map: bool) -> tuple[str, ...]:
    is_timed = settings.time is not None
    if names is None:
        usual = ["roads"] if has_map else []
        if not is_timed:  # these show the equilibrium, which would be taken for that time
            usual += ["envelope", "lattice", "fractions", "genes"]
        if settings.gene is not None or is_timed:
            usual.append("hamming")
        if settings.points:
            usual.append("fitness")
        return tuple(usual)
    if settings.points and not {"fitness", "fractions"} & set(names):
        raise ValueError('points are drawn on the "fitness" and "fractions" panels. Add one.')
    if (settings.gene is not None or is_timed) and "hamming" not in names:
        option = "time" if is_timed else "gene"
        raise ValueError(f'{option} chooses what the "hamming" panel shows. Add that panel.')
    if has_map != ("roads" in names):
        raise ValueError('The "roads" panel draws the road_map. Give both, or neither.')
    return names


def check_hamming(landscape: Explorable, gene: str | None, model: Mapping[str, Any]) -> None:
    if model:
        raise ValueError(
            'The "hamming" panel needs conservative replication and no error_rates. '
            "Leave out the panel or that option."
        )
    genes = require_landscape(landscape).genes
    if gene is not None:
        valid.one_of(gene, "gene", genes)


def points(given: Any, shown: Iterable[Explorable]) -> dict[str, Points]:
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        raise ValueError('points needs a label for each result, as in {"L = 40": result}.')
    valid.at_most(len(given), MAX_SERIES, "sets of points", "Make two explorers.")
    _require_distinct(given, "label")
    landscape, *others = shown
    if given and others:
        raise ValueError("points belong to one landscape. Make an explorer for each landscape.")
    return {str(label): _series(label, result, landscape) for label, result in given.items()}


def _series(label: Any, result: Any, landscape: Explorable) -> Points:
    count, place = len(landscape.genes), f"points[{label!r}]"
    if not hasattr(result, "mu"):
        raise ValueError(f"{place} has no .mu. Give a result like that of finite_equilibrium.")
    mu = np.atleast_1d(valid.mutation_rates(result.mu, 1))
    valid.at_most(len(mu), MAX_POINTS, f"values of μ in {place}", "Pass fewer.")
    if len(np.unique(mu)) < len(mu):
        raise ValueError(f"{place}.mu repeats a value. Average the runs at each μ first.")

    def column(name: str, *shape: int) -> valid.Floats:
        if not hasattr(result, name):
            raise ValueError(f"{place} has no .{name}. Give it .mu, .mean_fitness and .fractions.")
        values = valid.numbers(getattr(result, name), f"{place}.{name}")
        if values.shape != (*np.shape(result.mu), *shape):
            wanted = (*np.shape(result.mu), *shape)
            raise ValueError(f"{place}.{name} has shape {values.shape}. Give it shape {wanted}.")
        good = (values >= 0) & ((values <= 1 + 1e-9) | (name != "fractions"))
        fix = "Give finite numbers, 0 or more, and no fraction above 1."
        valid.require(good, values, lambda _: f"A value of {place}.{name}", fix)
        return values.reshape(len(mu), *shape)

    drawn = count <= MAX_LATTICE_GENES
    shares = column("fractions", 1 << count) if drawn else np.empty((len(mu), 0))
    return Points(mu, column("mean_fitness"), shares)
