"""The seeds of `wright_fisher`, and the dead ends of `fixed_point_iteration`."""

import numpy as np
import pytest

import qslib


def counts(landscape, seed):
    run = qslib.wright_fisher(landscape, 1, size=10**6, generations=2, seed=seed)
    return tuple(run.states.ravel())


def test_large_seeds_that_differ_give_runs_that_differ(two):
    assert len({counts(two, 1_797_868_800_000_000_000 + n) for n in range(100)}) == 100


@pytest.mark.parametrize(
    "seed", [7.0, np.uint64(7), [7], np.array([7]), np.random.SeedSequence(7), np.random.PCG64(7)]
)
def test_a_seed_is_what_numpy_takes(two, seed):
    first = np.random.default_rng(7).multinomial(10**6, qslib.rate_matrix(two, 1)[:, 0] / 10)
    assert counts(two, seed)[4:8] == tuple(first)


def test_no_seed_gives_a_new_run_each_time(two):
    assert counts(two, None) != counts(two, None)


@pytest.mark.parametrize("seed", [-1, 1.5, "7", [1, -1]])
def test_a_bad_seed_is_named(two, seed):
    with pytest.raises(ValueError, match="seed is .* whole number"):
        counts(two, seed)


def test_a_lethal_default_start_is_blamed_and_the_advice_works():
    landscape = qslib.Landscape([10, 5, 5, 0], [20, 20])
    with pytest.raises(ValueError, match=r"paper's start .* lethal.*start=\(0, 0\)"):
        qslib.fixed_point_iteration(landscape, 1)
    ended = qslib.fixed_point_iteration(landscape, 1, start=(0, 0))
    assert ended.fractions == pytest.approx(qslib.finite_equilibrium(landscape, 1).fractions, 1e-4)


def test_max_steps_may_be_a_whole_float_and_start_a_mapping(two):
    by_name = qslib.fixed_point_iteration(two, 1, max_steps=1e6, start={"B": 2})
    assert (by_name.classes == qslib.fixed_point_iteration(two, 1, start=(0, 2)).classes).all()
    with pytest.raises(ValueError, match="max_steps is 2.5"):
        qslib.fixed_point_iteration(two, 1, max_steps=2.5)


def test_hours_of_work_are_refused_unless_a_bar_will_show_them():
    long = qslib.Landscape([10, 5, 5, 1], [600, 600])
    with pytest.raises(ValueError, match="hours.*finite_equilibrium.*progress"):
        qslib.fixed_point_iteration(long, 0.1)

    def impatient(steps):
        yield steps[0]
        raise InterruptedError

    with pytest.raises(InterruptedError):
        qslib.fixed_point_iteration(long, 0.1, progress=impatient)


@pytest.mark.parametrize("size", [10**13 - 1, 10**13, 10**15])
@pytest.mark.parametrize("mu", [0, 1e-15])
def test_rounding_invents_no_mutants_in_a_huge_population(size, mu):
    """Two errors at once, or one in a rare single mutant, are far too unlikely to occur."""
    valley = qslib.Landscape([1, 1, 1, 0, 0, 0, 0, 2])
    for seed in range(4):
        options = {"size": size, "generations": 1000, "seed": seed}
        run = qslib.wright_fisher(valley, mu, start=[1, 1, 1, 0, 0, 0, 0, 0], **options)
        assert not run.states[:, -1].any() and (run.states.sum(axis=1) == size).all()


def test_a_huge_population_has_the_mutants_that_it_should():
    """The double mutants of one generation are Poisson, with a mean of 0.25."""
    options = {"size": 10**15, "generations": 4000, "seed": 0}
    run = qslib.wright_fisher(qslib.Landscape([1, 0, 0, 0]), 1e-15**0.5, **options)
    assert run.states[1:, -1].mean() == pytest.approx(0.25, abs=4 * (0.25 / 4000) ** 0.5)


@pytest.mark.parametrize("size", [100, 10**6, 10**12])
def test_a_smaller_population_keeps_the_run_that_numpy_draws(two, size):
    random, matrix = np.random.default_rng(3), qslib.rate_matrix(two, 1.0)
    run = qslib.wright_fisher(two, 1.0, size=size, generations=20, seed=3)
    for before, after in zip(run.states, run.states[1:], strict=False):
        births = matrix.dot(before)
        assert random.multinomial(size, births / births.sum()).tolist() == after.tolist()


@pytest.mark.parametrize("unit", [2.0**1000, 2.0**-1060])
def test_a_run_does_not_depend_on_the_unit_of_fitness(unit):
    plain, scaled = (qslib.Landscape(np.array([8, 4, 2, 1]) * u) for u in (1, unit))
    options = {"size": 10**9, "generations": 5, "seed": 0}
    runs = [qslib.wright_fisher(each, 1, **options).states.tolist() for each in (plain, scaled)]
    assert runs[0] == runs[1]
