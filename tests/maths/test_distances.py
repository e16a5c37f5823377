"""Hamming distributions, localization lengths and time courses, each against another."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.linalg import expm
from strategies import landscapes

import qslib

MODERATE = st.sampled_from([0, 1e-9, 0.1, 0.7, 1.9, 6.0])


def test_single_peak_matches_the_published_distribution():
    found = qslib.hamming_distribution(qslib.Landscape([10, 1]), 1.0).classes[:4]
    assert_allclose(found, [0.2976438, 0.3307154, 0.2021038, 0.0959483], atol=5e-8)


@given(landscapes(most=3), MODERATE)
def test_hamming_classes_stand_still_and_add_up_to_the_nodes(landscape, mu):
    distances = [4, 1, 3][: len(landscape.genes)]
    classes = qslib.hamming_distribution(landscape, mu, max_distance=distances).classes
    matrix = qslib.rate_matrix(landscape, mu, equations="hamming", max_distance=distances)
    state = qslib.equilibrium(landscape, mu)
    assert_allclose(matrix @ classes.ravel(), state.mean_fitness * classes.ravel(), atol=1e-12)
    nodes = sum((grid > 0) << i for i, grid in enumerate(np.indices(classes.shape)))
    assert_allclose(np.bincount(nodes.ravel(), classes.ravel()), state.fractions, atol=1e-12)


@given(landscapes(most=3), MODERATE)
def test_localization_length_is_the_mean_distance(landscape, mu):
    lengths = qslib.localization_lengths(landscape, mu)
    assert_allclose(qslib.localization_lengths(landscape, mu, by_node=True).sum(axis=1), lengths)
    for gene, length in zip(landscape.genes, lengths, strict=True):
        shares = qslib.hamming_distribution(landscape, mu, max_distance={gene: 120}).marginal(gene)
        if np.isinf(length):
            assert shares[-1] > 0 or mu == 0
        elif shares[-1] < 1e-14:
            assert_allclose(shares @ np.arange(121), length, rtol=1e-9, atol=1e-15)
        else:
            assert shares @ np.arange(121) <= length * (1 + 1e-9)


def test_arrays_of_mu(two):
    rates = [2.0, 0.5, 4.0, 1.0]
    together = qslib.hamming_distribution(two, rates, max_distance={"B": 3})
    for mu, row in zip(rates, together.marginal("B"), strict=True):
        assert_allclose(row, qslib.hamming_distribution(two, mu, max_distance=3).marginal("B"))


@pytest.mark.parametrize(
    ("equations", "lengths"),
    [
        ("reduced", [2, 3]),
        ("hamming", [2, 3]),
        ("finite", [2, 3]),
        ("sequences", [2, 3]),
        ("finite", [24, 25]),
    ],
)
def test_time_course_is_the_normalized_matrix_exponential(equations, lengths):
    landscape, options = (
        qslib.Landscape([10, 8, 4, 1], lengths),
        {"equations": equations, "alphabet_size": 2},
    )
    course = qslib.time_course(landscape, 1.2, [0, 0.7], **options)
    counts = expm(0.7 * qslib.rate_matrix(landscape, 1.2, **options))[:, 0]
    assert_allclose(course.states[1].ravel(), counts / counts.sum(), atol=1e-10)
    assert_allclose(course.mean_fitness, course.fractions @ landscape.fitness)


def test_wright_fisher_is_seeded_and_keeps_its_size(two):
    runs = [
        qslib.wright_fisher(two, 1.0, size=50, generations=40, seed=s).states for s in (1, 1, 2)
    ]
    assert (runs[0] == runs[1]).all() and (runs[0] != runs[2]).any()
    assert (runs[0].sum(axis=1) == 50).all()


def test_a_huge_population_follows_eq_c3(two):
    run = qslib.wright_fisher(two, 1.0, size=10**14, generations=3, seed=0)
    expected = np.linalg.matrix_power(qslib.rate_matrix(two, 1.0), 3)[:, 0]
    assert_allclose(run.fractions[-1], expected / expected.sum(), atol=1e-6)


def test_a_population_can_die_out():
    run = qslib.wright_fisher(qslib.Landscape([1, 0]), 3.0, size=5, generations=60, seed=0)
    assert run.mean_fitness[-1] == 0 and run.states[-1].tolist() == [0, 5]
