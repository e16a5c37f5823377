"""Landscapes and results as text, dicts and frames; extinction; and read-only arrays."""

import copy
import html
import io
import json
import math
import pickle
import re
import sys

import numpy as np
import pytest

import qslib
from qslib import Landscape
from qslib.booktools.shipped import BOOK

SEMI = {"replication": "semiconservative"}
NAME = "<b>\x1b[2J\n"
TWO = Landscape([10, 5, 5, 1], [20, 20], ["A", "B"])
UNEVEN = Landscape([10, 8, 3, 1], [3, 5], [NAME, "B"])
GENOME = qslib.independent_genes({NAME: 0.5, "B": 0.9, "C": 0})
MORTAL = Landscape([10, 5, 0, 0], genes=["A", "B"])  # {A} lasts until μ/4 = ln 2
DEATH = 4 * math.log(2)

RECORDS = {
    "landscape": lambda: UNEVEN,
    "genome": lambda: GENOME,
    "cascade": lambda: qslib.cascade(UNEVEN),
    "cascade of a genome": lambda: qslib.cascade(GENOME),
    "phase": lambda: qslib.cascade(UNEVEN).phases[-1],
    "equilibrium": lambda: qslib.equilibrium(UNEVEN, 1),
    "sweep": lambda: qslib.equilibrium(UNEVEN, [1, 2]),
    "genome equilibrium": lambda: qslib.equilibrium(GENOME, 1),
    "genome sweep": lambda: qslib.equilibrium(GENOME, [1, 2]),
    "finite": lambda: qslib.finite_equilibrium(UNEVEN, 1),
    "iteration": lambda: qslib.fixed_point_iteration(UNEVEN, 1),
    "time course": lambda: qslib.time_course(UNEVEN, 1, [0, 1]),
    "drift": lambda: qslib.wright_fisher(UNEVEN, 1, size=9, generations=2, seed=0),
    "hamming": lambda: qslib.hamming_distribution(UNEVEN, 1, max_distance=2),
    "hamming sweep": lambda: qslib.hamming_distribution(UNEVEN, [1, 2], max_distance=2),
}


@pytest.fixture(params=RECORDS)
def record(request):
    return RECORDS[request.param]()


def test_a_terminal_gets_the_words_of_the_notebook_and_no_control_character(record):
    words = html.unescape(re.sub("<[^>]*>", " ", record._repr_html_())).split()
    assert repr(record).split() == str(record).split() == words
    assert r"<b>\x1b[2J\n" in repr(record) and "\x1b" not in repr(record)


def test_a_dict_survives_strict_json(record):
    values = record.to_dict()
    assert json.loads(json.dumps(values, allow_nan=False)) == values
    assert json.dumps(NAME) in json.dumps(values)


def test_a_frame_is_the_callers_to_change(record):
    before, frame = record.to_dict(), record.to_frame()
    assert "<b>" in frame.to_csv()
    for place, kind in enumerate(frame.dtypes):
        if kind == np.float64:
            frame.iloc[0, place] = -1
    assert record.to_dict() == before


def test_without_pandas_only_frames_are_refused(record, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    assert Landscape([2, 1], [5]).to_dict() and record.to_dict()
    with pytest.raises(ImportError, match="pip install pandas"):
        record.to_frame()


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_a_copy_is_read_only(record, clone):
    twin = clone(record)
    owners = [twin, getattr(twin, "landscape", None), getattr(twin, "_landscape", None)]
    values = [value for owner in owners for value in getattr(owner, "__dict__", {}).values()]
    arrays = [value for value in values if isinstance(value, np.ndarray)]
    assert arrays and not any(array.flags.writeable for array in arrays)
    assert twin.to_dict() == record.to_dict()


@pytest.mark.parametrize("name", ["weights", "beta", "gamma"])
def test_what_is_computed_once_is_read_only(name):
    one, many = qslib.equilibrium(TWO, 2), qslib.equilibrium(TWO, [1, 2])
    arrays = [getattr(one, name), *getattr(many, name)]
    for array in *arrays, getattr(copy.deepcopy(one), name), *getattr(copy.deepcopy(many), name):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 9


def test_a_cascade_in_a_terminal():
    assert str(qslib.cascade(TWO)).splitlines() == [
        "The error cascade",
        "phase   from μ  sources     lost  regained",
        "    1        0  ∅",
        "    2  1.38629  {A} or {B}  A, B",
        "    3  3.21888  {A, B}      A, B",
    ]


def test_a_result_can_be_printed_where_there_is_no_greek(monkeypatch):
    monkeypatch.setattr(sys, "stdout", pipe := io.TextIOWrapper(io.BytesIO(), "cp1252"))
    print(qslib.cascade(TWO), flush=True)
    assert rb"from \u03bc" in pipe.buffer.getvalue()


def test_the_values_of_a_cascade():
    steps = qslib.cascade(TWO)
    assert steps.to_dict()["phases"][2] == {
        "start": pytest.approx(2 * math.log(5)),
        "end": None,
        "sources": [["A", "B"]],
        "lost": ["A", "B"],
        "regained": [],
        "extinct": False,
    }
    assert steps.to_frame().end.tolist() == pytest.approx([math.log(4), math.log(25), math.inf])


def test_frames_put_each_number_beside_its_genes():
    sweep = qslib.equilibrium(UNEVEN, [0.2, 0.3])
    assert sweep.to_frame()["B broken"].tolist() == sweep.knocked_out[:, 1].tolist()
    by_node = sweep.to_frame(by_node=True).set_index(["mu", NAME, "B"])
    assert by_node.fraction[0.3, 1, 0] == sweep.fractions[1, 1]
    assert by_node.fitness[0.3, 0, 1] == 3
    spread = qslib.hamming_distribution(UNEVEN, [0.2, 0.3], max_distance=[2, 3])
    by_class = spread.to_frame().set_index(["mu", NAME, "B"]).fraction
    assert by_class[0.3, 1, 3] == spread.classes[1, 1, 3]
    course = qslib.time_course(UNEVEN, 1, [0, 2])
    assert course.to_frame().time.tolist() == course.to_dict()["times"] == [0, 2]
    assert qslib.equilibrium(GENOME, 2).to_frame().set_index("gene").knocked_out["B"] == 1
    assert qslib.equilibrium(GENOME, [0, 2]).to_frame()["B broken"].tolist() == [0, 1]


def test_a_landscape_is_built_again_from_its_dict():
    assert Landscape(**UNEVEN.to_dict()).lengths.tolist() == [3, 5]
    assert not qslib.independent_genes(**GENOME.to_dict()).has_lengths


@pytest.mark.parametrize(
    ("gene", "solve"),
    [
        ("fitness", lambda landscape, _: landscape),
        ("mu", qslib.equilibrium),
        ("fraction", qslib.hamming_distribution),
    ],
)
def test_a_gene_cannot_overwrite_a_column(gene, solve):
    with pytest.raises(ValueError, match=f"gene '{gene}' has the name of another column"):
        solve(Landscape([2, 1], genes=[gene]), 1).to_frame()


def test_a_whole_genome_names_each_gene_once():
    steps = qslib.cascade(qslib.independent_genes(np.linspace(0.1, 0.9, 5000)))
    phases = steps.to_dict()["phases"]
    assert [phase["lost"] for phase in phases[1:]] == [[str(n)] for n in range(5000, 0, -1)]
    for n in 0, 1, -1:
        assert phases[n] | {"sources": None} == steps.phases[n].to_dict() | {"sources": None}
    assert "sources" not in {*phases[-1], *steps.to_frame(), *repr(steps).split()}


def test_a_table_names_only_the_sources_that_it_shows(monkeypatch):
    monkeypatch.setattr(qslib.maths.core.lattice, "MAX_NAMED_NODES", 12)
    landscape = Landscape(np.bitwise_count(np.arange(64)) <= 3)
    steps = qslib.cascade(landscape)
    assert "and 8 more" in steps._repr_html_()
    assert "  {1, 2, 3} or {1, 2, 4} or {1, 3, 4} or {2, 3, 4} or ...  " in repr(steps)


def test_e_coli_dies_out():
    ecoli = qslib.read_landscape(BOOK / "chapters/data/ecoli_core_knockouts.csv", knockout=1)
    steps = qslib.cascade(ecoli, **SEMI)
    *living, last = steps.phases
    assert last.extinct and not any(phase.extinct for phase in living)
    assert not last.lost and not last.regained and len(last.sources) == 3160
    # The leanest living strain keeps 4 of the 12 genes.
    assert f"the population dies out at μ = {6 * math.log(2):.6g}" in repr(steps)
    assert repr(steps).endswith("none: died out") and "has died out" in repr(last)
    assert last.to_dict()["sources"] == []
    assert steps.to_frame().extinct.tolist() == [False] * len(living) + [True]


def test_an_equilibrium_past_extinction():
    state = qslib.equilibrium(MORTAL, 1.01 * DEATH, **SEMI)
    assert state.extinct is True and state.fractions[2:].sum() == pytest.approx(1)
    assert repr(state).startswith("The population has died out") and "{" not in repr(state)
    values = state.to_dict()
    assert values["fractions"] == [None] * 4 and values["sources"] == values["weights"] == []
    assert state.to_frame().extinct.all() and state.to_frame().fraction.isna().all()


def test_a_sweep_through_extinction():
    sweep = qslib.equilibrium(MORTAL, [4, 0.99 * DEATH, 3], **SEMI)
    assert sweep.extinct.tolist() == [True, False, True]
    caption, _, *rows = repr(sweep).splitlines()
    assert caption == "The population has died out by μ = 3"
    assert ["died out" in row for row in rows] == [True, False, True]
    assert sweep.to_dict()["sources"] == [[], [["A"]], []]
    assert sweep.to_frame()["A broken"].isna().tolist() == [True, False, True]


def test_a_mean_fitness_that_underflows_is_no_extinction():
    state = qslib.equilibrium(MORTAL, 3000)
    assert state.mean_fitness == 0 and state.extinct is False


def test_a_finite_population_dies_out():
    run = qslib.wright_fisher(Landscape([1, 0]), 50, size=5, generations=2, seed=0)
    assert run.extinct.tolist() == [False, True, True] and "died out by time = 1" in repr(run)
