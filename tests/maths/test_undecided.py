"""A μ that `finite_equilibrium` cannot decide costs nothing else, and the advice works."""

import pickle
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import qslib
from qslib.maths.finite import noda, noda_step

# {1, 3} and {2, 3} tie for the whole phase from μ = 0.061 to 0.194, and no symmetry swaps them.
FITNESS = [1, 0.93, 0.88, 0.88, 0.86, 0.96, 0.96, 0.9]
TIED = qslib.Landscape(FITNESS, [1000] * 3)
RATES = [0, 0.03, 0.065, 0.1, 0.19, 0.25]
IN_THE_PHASE = np.array([False, False, True, True, True, False])


@pytest.fixture(params=["dense", "iterative"])
def _each_solver(request, monkeypatch):
    if request.param == "iterative":
        monkeypatch.setattr(noda_step, "_MAX_DENSE_ENTRIES", 0)


def refusal(landscape, mu, **options):
    with pytest.raises(qslib.ConvergenceError) as caught:
        qslib.finite_equilibrium(landscape, mu, **options)
    return caught.value


def as_advised(landscape, error):
    """The landscape, with every fitness that the message gives copied into it."""
    advice = re.findall(r"by (\S+), to (\S+) \(index (\d+)\)", str(error))
    assert advice
    fitness = landscape.fitness.copy()
    for factor, value, index in advice:
        assert float(value) == pytest.approx(landscape.fitness[int(index)] * float(factor), 1e-11)
        fitness[int(index)] = float(value)
    return qslib.Landscape(fitness, landscape.lengths)


@pytest.mark.usefixtures("_each_solver")
def test_the_error_names_the_sources_and_holds_the_rest_of_the_sweep():
    error = refusal(TIED, RATES)
    assert "At μ = 0.065, 0.1, 0.19, the sources {1, 3} and {2, 3} are" in str(error)
    assert np.isnan(error.result.fractions[IN_THE_PHASE]).all()
    others = qslib.finite_equilibrium(TIED, np.array(RATES)[~IN_THE_PHASE])
    assert_allclose(error.result.fractions[~IN_THE_PHASE], others.fractions, rtol=0, atol=1e-9)


def test_many_rates_are_given_as_a_range_and_genes_by_name():
    named = qslib.Landscape(FITNESS, [1000] * 3, ["a", "b", "c"])
    message = str(refusal(named, np.linspace(0.02, 0.22, 11)))
    assert "At 6 values of μ from 0.08 to 0.18, the sources {a, c} and {b, c} are" in message


@pytest.mark.usefixtures("_each_solver")
def test_the_mean_fitness_is_the_leading_eigenvalue_at_every_rate():
    # Short genes keep the whole of B small, and 200 letters make a return to a master as rare.
    short = qslib.Landscape(FITNESS, [8] * 3)
    options = {"alphabet_size": 200}
    rates = [0.03, 0.1, 0.15]
    result = refusal(short, rates, **options).result
    assert np.isnan(result.fractions[:, 0]).tolist() == [False, True, True]
    for mu, mean in zip(rates, result.mean_fitness, strict=True):
        matrix = qslib.rate_matrix(short, mu, equations="finite", **options)
        # B is similar to a symmetric matrix, by detailed balance, so this loses no digits.
        symmetric = np.sqrt(matrix) * np.sqrt(matrix.T)
        assert mean == pytest.approx(np.linalg.eigvalsh(symmetric)[-1], rel=1e-11)


@pytest.mark.parametrize("mu", [RATES, 0.1])
def test_nan_returns_what_the_error_holds_and_both_survive_pickling(mu):
    error = refusal(TIED, mu)
    copy = pickle.loads(pickle.dumps(error))
    assert (type(copy), str(copy)) == (qslib.ConvergenceError, str(error))
    returned = qslib.finite_equilibrium(TIED, mu, undecided="nan")
    assert np.isfinite(returned.mean_fitness).all()
    for field in "mu", "mean_fitness", "fractions":
        assert_array_equal(getattr(copy.result, field), getattr(returned, field), strict=True)


@pytest.mark.usefixtures("_each_solver")
def test_following_the_advice_lets_the_named_source_win():
    error = refusal(TIED, RATES)
    assert "in favour of {1, 3}" in str(error)
    mended = qslib.finite_equilibrium(as_advised(TIED, error), RATES)
    assert (mended.fractions[IN_THE_PHASE, 0b101] > 0.01).all()
    assert (mended.fractions[IN_THE_PHASE, 0b110] < 1e-9).all()
    limit = qslib.equilibrium(TIED, RATES)
    assert_allclose(limit.mean_fitness, error.result.mean_fitness, rtol=1e-4)


def test_the_advice_for_several_ties_can_be_followed_all_at_once():
    plateau, rates = qslib.Landscape([1, 1, 1, 1, 1, 0, 0.9, 0], [1, 3, 3]), [1e-12, 1e-9]
    error = refusal(plateau, rates)
    assert str(error).count("To break the tie") == 2
    assert np.isfinite(qslib.finite_equilibrium(as_advised(plateau, error), rates).fractions).all()


@pytest.mark.parametrize(
    ("fitness", "lengths", "sources"),
    [
        ([1, 1, 0.97, 0.84, 1, 0.88, 0.99, 0.84], [1000] * 3, "{1} and {3}"),
        ([1, 1, 0.9, 0.9, 0, 0, 0, 0], [1, 1, 1000], "∅ and {1}"),
    ],
)
def test_a_tie_without_mutation(fitness, lengths, sources):
    landscape = qslib.Landscape(3 * np.array(fitness), lengths)
    error = refusal(landscape, [0, 0.1])
    assert f"At μ = 0, the sources {sources} are" in str(error)
    assert np.isnan(error.result.fractions).all(axis=1).tolist() == [True, False]
    assert error.result.mean_fitness[0] == pytest.approx(3, rel=1e-12)
    assert qslib.finite_equilibrium(as_advised(landscape, error), 0).fractions.max() == 1


def test_a_rate_that_does_not_converge_claims_no_mean_fitness(two, monkeypatch):
    monkeypatch.setattr(noda, "MAX_SHIFTS", 1)
    error = refusal(two, [0, 1.4])
    assert "At μ = 1.4, the finite model did not converge" in str(error)
    assert "mean fitness where it settled" in str(error)
    assert_array_equal(error.result.mean_fitness, [10, np.nan])
    assert_array_equal(error.result.fractions, [[1, 0, 0, 0], [np.nan] * 4])


def test_a_rate_whose_fractions_alone_do_not_settle_keeps_its_mean_fitness(two, monkeypatch):
    right = qslib.finite_equilibrium(two, 1.0).mean_fitness
    monkeypatch.setattr(noda, "MAX_SHIFTS", 20)
    monkeypatch.setattr(noda, "_STANDING_STILL", np.nan)  # no comparison with it holds
    error = refusal(two, 1.0)
    assert "did not converge" in str(error)
    assert np.isnan(error.result.fractions).all()
    assert error.result.mean_fitness == pytest.approx(right, rel=1e-11)


def test_no_sweep_of_a_rounded_landscape_is_lost():
    rates, refused = [0, 0.03, 0.1, 0.3], 0
    for seed in range(100):
        fitness = [1, *np.random.default_rng(seed).uniform(0.85, 1, 7).round(2)]
        landscape = qslib.Landscape(fitness, [1000] * 3)
        try:
            result = qslib.finite_equilibrium(landscape, rates)
        except qslib.ConvergenceError as error:
            result, refused = error.result, refused + 1
            qslib.finite_equilibrium(as_advised(landscape, error), rates)
        limit = qslib.equilibrium(landscape, rates)
        assert_allclose(result.mean_fitness, limit.mean_fitness, rtol=1e-3)
    assert refused > 0


def test_an_unknown_choice_is_refused(two):
    with pytest.raises(ValueError, match=r"undecided is 'skip'\. Choose from 'raise', 'nan'"):
        qslib.finite_equilibrium(two, 1, undecided="skip")


def test_the_iteration_of_appendix_c_has_no_result(two):
    with pytest.raises(qslib.ConvergenceError) as caught:
        qslib.fixed_point_iteration(two, 1e-9, max_steps=10)
    assert caught.value.result is None
