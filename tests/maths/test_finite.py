"""The finite model against all sequences, a dense matrix, and itself without lumping."""

import numpy as np
import pytest
import slow_twin
from hypothesis import assume, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from strategies import landscapes

import qslib
from qslib.maths.finite import noda, noda_step


def by_squaring(matrix, times=50):
    """The leading eigenvector, from products of positive numbers alone."""
    for _ in range(times):
        matrix = matrix @ matrix
        matrix /= matrix.max()
    return matrix.sum(axis=1) / matrix.sum()


@given(landscapes(most=3, longest=2), st.floats(0.01, 0.45), st.integers(2, 4))
def test_agrees_with_eq_7(landscape, epsilon, letters):
    assume(letters ** landscape.lengths.sum() <= 81)
    mu = epsilon * landscape.lengths.sum()
    matrix, node = slow_twin.sequence_matrix(landscape, mu, letters)
    options = {"alphabet_size": letters}
    assert_allclose(
        qslib.rate_matrix(landscape, mu, equations="sequences", **options), matrix, atol=1e-13
    )
    state = qslib.finite_equilibrium(landscape, mu, **options)
    assert_allclose(state.fractions, np.bincount(node, by_squaring(matrix)), atol=1e-10)


@given(landscapes(most=3, longest=5), st.floats(1e-4, 1), st.integers(2, 4))
def test_the_solver_for_many_classes_agrees_with_the_dense_one(landscape, mu, letters):
    mu = min(mu, 0.9)
    dense = qslib.finite_equilibrium(landscape, mu, alphabet_size=letters)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(noda_step, "_MAX_DENSE_ENTRIES", 0)
        iterative = qslib.finite_equilibrium(landscape, mu, alphabet_size=letters)
    assert_allclose(iterative.fractions, dense.fractions, atol=1e-9)


@pytest.mark.parametrize("lengths", [[900, 1000, 1100, 1200], [80, 90, 100], [29, 31]])
def test_the_solvers_agree_just_past_the_switch_between_them(lengths, monkeypatch):
    count = len(lengths)
    fitness = [1, *np.random.default_rng(count).uniform(0.3, 0.9, 2**count - 1)]
    landscape = qslib.Landscape(fitness, lengths)
    rates = qslib.cascade(landscape).transitions[:2]
    options = {"alphabet_size": 2 if count == 2 else 4}
    with monkeypatch.context() as patch:
        patch.delattr(noda_step, "DenseSolver")
        iterative = qslib.finite_equilibrium(landscape, rates, **options)
    monkeypatch.delattr(noda_step, "IterativeSolver")
    monkeypatch.setattr(noda_step, "_COST_PER_NODE", np.inf)
    dense = qslib.finite_equilibrium(landscape, rates, **options)
    assert_allclose(iterative.fractions, dense.fractions, rtol=0, atol=1e-9)


@pytest.mark.parametrize(
    ("fitness", "lengths", "letters"),
    [
        ([10, 5, 5, 1], [35, 35], 4),
        ([10, 8, 4, 1], [5, 90], 4),
        ([10, 1], [200], 2),
        ([10, 5, 0, 0], [30, 25], 20),
    ],
)
def test_lumping_changes_nothing(fitness, lengths, letters):
    landscape = qslib.Landscape(fitness, lengths)
    rates = [0.4, *qslib.cascade(landscape).transitions, 7]
    lumped = qslib.finite_equilibrium(landscape, rates, alphabet_size=letters)
    whole = qslib.finite_equilibrium(landscape, rates, alphabet_size=letters, lump=False)
    assert_allclose(lumped.fractions, whole.fractions, atol=1e-9)


def test_long_genes():
    state = qslib.finite_equilibrium(qslib.Landscape([10, 5, 5, 1], [1000, 1000]), [1, 2])
    assert_allclose(state.mean_fitness, [3.678488472289, 1.838630717255], rtol=1e-12)
    assert state.fractions[1, 1] == state.fractions[1, 2] > 0.1


def test_six_long_independent_genes_are_a_product_of_single_genes():
    costs, lengths, mu = [0.9, 0.8, 0.7, 0.6, 0.5, 0.4], [900, 1100, 1000, 950, 1050, 1000], 2.1
    state = qslib.finite_equilibrium(qslib.independent_genes(costs, lengths).landscape(), mu)
    singles = [
        qslib.finite_equilibrium(qslib.Landscape([1, w], [n]), mu * n / sum(lengths)).fractions[1]
        for w, n in zip(costs, lengths, strict=True)
    ]
    assert_allclose(state.knocked_out, singles, atol=1e-9)


@pytest.mark.parametrize("offset", [-1e-4, -1e-8, -1e-11, 0, 1e-11, 1e-8, 1e-4])
def test_close_to_a_finite_transition(offset):
    peak = qslib.Landscape([10, 1], [60])
    low, high = 2.0, 2.5
    for _ in range(45):
        mu = (low + high) / 2
        localized = qslib.finite_equilibrium(peak, mu).fractions[0] > 1e-12
        low, high = (mu, high) if localized else (low, mu)
    matrix = qslib.rate_matrix(peak, mu + offset, equations="finite")
    found = qslib.finite_equilibrium(peak, mu + offset).fractions[0]
    assert_allclose(found, by_squaring(matrix, 60)[0], atol=1e-11)


def test_a_symmetry_that_is_no_single_swap():
    fitness = np.ones(16)
    fitness[[0, 0b0011, 0b1100, 0b0001, 0b0100]] = 10, 6, 6, 2, 2
    fractions = qslib.finite_equilibrium(qslib.Landscape(fitness, [500] * 4), 2.0).fractions
    assert fractions[0b0011] == fractions[0b1100] > 0.05


def test_back_mutation_breaks_a_tie():
    landscape = qslib.Landscape([10, 7, 7, 1.5, 2, 1.8, 1, 1], [1000] * 3)
    limit = qslib.equilibrium(landscape, 2.0).gamma[0]
    assert_allclose(qslib.finite_equilibrium(landscape, 2.0).fractions, limit, atol=2e-3)


def test_a_tie_that_rounding_would_decide_is_refused():
    # {1,3} and {2,3} differ only through nodes that the population has long left.
    landscape = qslib.Landscape([10, 3, 2, 1, 10, 5, 5, 1], [500] * 3)
    with pytest.raises(qslib.ConvergenceError, match="nearly tied"):
        qslib.finite_equilibrium(landscape, 3.0)


def test_running_out_of_steps_is_an_error(two, monkeypatch):
    monkeypatch.setattr(noda, "MAX_SHIFTS", 1)
    with pytest.raises(qslib.ConvergenceError, match="did not converge"):
        qslib.finite_equilibrium(two, 1.4)
    with pytest.raises(qslib.ConvergenceError, match="max_steps"):
        qslib.fixed_point_iteration(two, 1e-9, max_steps=1000)


@pytest.mark.parametrize("fitness", [[10, 5, 5, 1], [4, 4, 1, 1], [4, 4, 4, 1], [1, 3, 2, 1]])
def test_no_mutation_is_the_limit_from_above(fitness):
    landscape = qslib.Landscape(fitness, [3, 4])
    state = qslib.finite_equilibrium(landscape, [0, 1e-6], alphabet_size=2)
    assert_allclose(*state.fractions, atol=1e-5)
    if fitness == [4, 4, 1, 1]:  # a neutral gene visits its 2^3 sequences equally
        assert_allclose(state.fractions[0], [1 / 8, 7 / 8, 0, 0], atol=1e-9)


def test_appendix_c_stops_early_from_a_lopsided_start(two):
    stopped = qslib.fixed_point_iteration(two, 2.0, alphabet_size=2, start=(0, 5))
    assert 100_000 < stopped.steps < 108_000
    assert_allclose(stopped.fractions[1:3], [0.071, 0.134], atol=6e-4)


def test_a_population_whose_every_child_is_lethal_dies_out():
    state = qslib.finite_equilibrium(qslib.Landscape([10, 0], [1]), 1, alphabet_size=2)
    assert [state.mean_fitness, *state.fractions] == pytest.approx([0, 0, 1])
