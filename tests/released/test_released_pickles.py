"""A result that an earlier release pickled behaves as one computed today."""

import copy
import dataclasses
import json
import pickle
from collections.abc import Sequence

import numpy as np
import pytest
from released_files import FROZEN, RECIPES, assert_kept, python, unzipped

import qslib


def stored(release):
    files = unzipped(FROZEN / "pickles" / f"{release}.zip")
    return {name.removesuffix(".pickle"): data for name, data in files.items()}


PICKLES = {release: stored(release) for release in RECIPES}
EVERY = [(release, name) for release in PICKLES for name in PICKLES[release]]

# How to call each public method that needs arguments. The others are called with none.
CALLS = {
    "gaps": lambda genome: genome.gaps(np.array(0.8)),
    "index": lambda landscape: landscape.index(landscape.genes[-1]),
    "label": lambda landscape: landscape.label(reversed(landscape.genes)),
    "marginal": lambda spread: spread.marginal(spread.landscape.genes[-1]),
    "node": lambda landscape: landscape.node(1),
    "ordered": lambda landscape: landscape.ordered(reversed(landscape.genes)),
    "per_node": lambda landscape: landscape.per_node({(): 2}, default=1),
}


def load(release, name):
    return pickle.loads(PICKLES[release][name])


def member(result, name):
    value = getattr(result, name)
    if not callable(value):
        return value
    return CALLS[name](result) if name in CALLS else value()


def seen(value):
    """All that a user can get from a value, as dictionaries, lists and scalars."""
    if hasattr(value, "to_frame") or isinstance(value, qslib.Errors):
        names = [name for name in dir(value) if not name.startswith("_")]
        found = {name: member(value, name) for name in names}
        if "to_frame" in found:
            found["to_frame"] = found["to_frame"].to_dict("split")
            found["to_dict"] = json.loads(json.dumps(found["to_dict"], allow_nan=False))
        return seen(found) | {"type": type(value), "text": str(value), "html": value._repr_html_()}
    if isinstance(value, Exception):
        return {"type": type(value), "has a message": bool(str(value)), **seen(vars(value))}
    if dataclasses.is_dataclass(value):
        return {"type": type(value), **seen(vars(value))}
    if isinstance(value, dict):
        return {key: seen(each) for key, each in value.items()}
    if isinstance(value, np.ndarray):
        return value.tolist()
    if isinstance(value, Sequence) and not isinstance(value, str):
        return [seen(each) for each in value]
    return value


def computed_today(release, name, loaded):
    """The same result, except that a pickle keeps the values that have since been corrected."""
    fresh = RECIPES[release][name.removesuffix(".used")]()
    if isinstance(fresh, qslib.Uncertainty):
        corrected = {"catastrophe": loaded.catastrophe, "firm": loaded.firm}
        if not isinstance(fresh.landscape, qslib.IndependentGenes):  # near ties widen the ranges
            low, _, high = loaded.first_lost.T
            corrected["first_lost"] = np.column_stack([low, fresh.first_lost[:, 1], high])
        return dataclasses.replace(fresh, **corrected)
    if name.startswith("measured-logarithms"):
        return qslib.Landscape(loaded.fitness, genes=fresh.genes)._with_errors(loaded.errors)
    return fresh


@pytest.mark.parametrize("release", RECIPES)
def test_each_recipe_has_its_pickle(release):
    assert {name.removesuffix(".used") for name in PICKLES[release]} == RECIPES[release].keys()


@pytest.mark.parametrize(("release", "name"), EVERY)
def test_a_pickle_and_its_copies_give_all_that_a_fresh_result_does(release, name):
    loaded = load(release, name)
    copies = [pickle.loads(pickle.dumps(loaded)), copy.deepcopy(loaded)]
    expected = seen(computed_today(release, name, loaded))
    for each in loaded, *copies:
        assert_kept(seen(each), expected, name)


@pytest.mark.parametrize("release", RECIPES)
def test_a_pickled_phase_equals_a_fresh_one(release):
    for name in "phase-extinct", "phase-genome":
        loaded = load(release, name)
        fresh = dataclasses.replace(RECIPES[release][name](), start=loaded.start)
        assert loaded == fresh and hash(loaded) == hash(fresh)


@pytest.mark.parametrize("release", RECIPES)
def test_pickled_arrays_are_read_only(release):
    state = load(release, "equilibrium-sweep.used")
    arrays = [state.landscape.fitness, state.fractions, *state.beta, *state.weights]
    assert not any(array.flags.writeable for array in arrays)


LANDSCAPES = [
    (release, name)
    for release, name in EVERY
    if name.startswith(("landscape", "genome", "partial", "measured"))
]


@pytest.mark.parametrize(("release", "name"), LANDSCAPES)
def test_a_pickled_landscape_goes_to_the_solvers(release, name):
    def solved(landscape):
        se = None if landscape.errors else 0.01
        results = [qslib.cascade(landscape), qslib.uncertainty(landscape, se, draws=40)]
        if not isinstance(landscape, qslib.PartialLandscape):
            results.append(qslib.equilibrium(landscape, 0.8))
        return seen(results)

    loaded = load(release, name)
    assert_kept(solved(loaded), solved(computed_today(release, name, loaded)), name)


DISPLAYS = unzipped(FROZEN / "pickles" / "displays.zip")


@pytest.mark.parametrize("name", DISPLAYS)
def test_a_pickled_explorer_or_playground_gives_the_page_that_it_holds(name):
    loaded = pickle.loads(DISPLAYS[name])
    assert isinstance(loaded, qslib.Explorer if name.startswith("explore") else qslib.Playground)
    assert 'type="range"' in loaded.html() and loaded.html().encode() in DISPLAYS[name]


@pytest.mark.parametrize("name", DISPLAYS)
def test_a_pickled_explorer_or_playground_shows_in_a_notebook(two, name):
    def picture(display):
        bundle = display._repr_mimebundle_()
        data = bundle[0] if isinstance(bundle, tuple) else bundle
        return data["image/png"]

    loaded = pickle.loads(DISPLAYS[name])
    function = name.partition("-")[0]
    assert picture(loaded) == picture(getattr(qslib, function)(two))


def test_a_pickle_loads_in_a_python_that_has_not_imported_qslib(tmp_path):
    (tmp_path / "saved").write_bytes(PICKLES["0.1.0"]["cascade-tied"])
    code = (
        "import pathlib, pickle; steps = pickle.loads(pathlib.Path('saved').read_bytes());"
        "print(*map(sorted, steps.phases[1].sources))"
    )
    done = python(tmp_path, "-W", "error", "-c", code)
    assert (done.stdout.split(), done.stderr) == (["['B']", "['A']"], "")
