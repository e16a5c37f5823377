"""qslib against answers from a separate high-precision computation."""

import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import qslib

REFERENCE = json.loads(Path(__file__).with_name("reference.json").read_text(encoding="utf-8"))
INFINITE = pytest.mark.parametrize(
    "case", REFERENCE["infinite"].values(), ids=REFERENCE["infinite"]
)


def landscape_of(case):
    return qslib.Landscape(case["fitness"], case["lengths"])


@INFINITE
def test_phases(case):
    phases = qslib.cascade(landscape_of(case)).phases
    assert_allclose([p.start for p in phases], [p["start"] for p in case["phases"]], rtol=1e-12)
    for found, expected in zip(phases, case["phases"], strict=True):
        assert found.sources == tuple(map(frozenset, expected["sources"]))


@INFINITE
def test_equilibria_singly_and_as_an_array(case):
    landscape = landscape_of(case)
    rates = [point["mu"] for point in case["equilibria"]][::-1]
    together = qslib.equilibrium(landscape, rates)
    for row, point in enumerate(case["equilibria"][::-1]):
        alone = qslib.equilibrium(landscape, point["mu"])
        for mean in alone.mean_fitness, together.mean_fitness[row]:
            assert_allclose(mean, point["mean_fitness"], rtol=1e-9)
        for fractions in alone.fractions, together.fractions[row]:
            assert_allclose(fractions, point["fractions"], rtol=1e-9, atol=1e-24)


@INFINITE
def test_localization_lengths(case):
    points = [point for point in case["equilibria"] if "localization_lengths" in point]
    found = qslib.localization_lengths(landscape_of(case), [point["mu"] for point in points])
    assert_allclose(found, np.array([p["localization_lengths"] for p in points], float), rtol=1e-9)


@pytest.mark.parametrize("case", REFERENCE["finite"], ids=lambda c: f"{c['lengths']}-{c['mu']}")
def test_finite(case):
    state = qslib.finite_equilibrium(
        landscape_of(case), case["mu"], alphabet_size=case["alphabet_size"]
    )
    assert_allclose(state.mean_fitness, case["mean_fitness"], rtol=1e-6)
    assert_allclose(state.fractions, case["fractions"], rtol=0, atol=1e-6)


@pytest.mark.parametrize("point", REFERENCE["semiconservative"]["equilibria"])
def test_semiconservative(point):
    landscape = landscape_of(REFERENCE["semiconservative"])
    state = qslib.equilibrium(landscape, point["mu"], replication="semiconservative")
    assert_allclose(state.mean_fitness, point["mean_fitness"], rtol=1e-9)
    assert_allclose(state.fractions, point["fractions"], rtol=1e-9)
