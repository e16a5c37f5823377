"""Time courses keep the digits of tiny shares, end in good time, and say when they cannot."""

from math import comb

import mpmath
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import qslib
from qslib.maths.dynamics import growth


def exactly(matrix, time, start, digits):
    """exp(Bt) x, scaled. mpmath's error is absolute, so it needs more digits than any share has."""
    with mpmath.workdps(digits):
        grown = mpmath.expm(mpmath.matrix(matrix) * time) * mpmath.matrix(start)
        return np.array([float(each / sum(grown)) for each in grown])


def valley(count, floor, lengths=None, top=1.1):
    return qslib.Landscape([1, *[floor] * (2**count - 2), top], lengths)


@pytest.fixture(params=["series", "squaring"])
def route(request, monkeypatch):
    cost = {"series": np.inf, "squaring": 0}[request.param]
    monkeypatch.setattr(growth._Grower, "_cost_of_squaring", lambda *_: cost)


@pytest.mark.parametrize(
    "count, mu, floor, time, share",
    [
        (6, 1e-4, 0, 2000, 1),
        (4, 1e-9, 0.5, 2000, 1),
        (8, 3e-3, 0, 600, 0.7226),
        (5, 1e-5, 0, 600, 0.0355),
    ],
)
def test_a_fitter_node_across_a_valley_is_not_lost(route, count, mu, floor, time, share):
    found = qslib.time_course(valley(count, floor), mu, [time]).fractions[0]
    assert found[-1] == pytest.approx(share, abs=5e-5)

    # The genes are equal, so the nodes of one level can be counted together.
    with mpmath.workdps(150):
        kept, fitness = mpmath.exp(-mpmath.mpf(mu) / count), [1, *[floor] * (count - 1), 1.1]
        levels = mpmath.zeros(count + 1)
        for old, new in zip(*map(np.ndarray.tolist, np.triu_indices(count + 1)), strict=True):
            ways = comb(count - old, new - old) * (1 - kept) ** (new - old)
            levels[new, old] = fitness[old] * ways * kept ** (count - new)
    by_level = np.bincount([n.bit_count() for n in range(2**count)], found)
    assert_allclose(by_level, exactly(levels, time, [1] + [0] * count, 150), rtol=1e-11)


OPTIONS = {
    "reduced": (3, {}),
    "semiconservative": (3, {"replication": "semiconservative"}),
    "repair": (3, {"error_rates": [1, 2, 0.5, 3, 1, 0.1, 1, 4]}),
    "hamming": (2, {"equations": "hamming", "max_distance": 2}),
    "finite": (2, {"equations": "finite"}),
    "sequences": (2, {"equations": "sequences", "alphabet_size": 2}),
}


@pytest.mark.parametrize("kind", OPTIONS)
@settings(max_examples=8)
@given(
    floors=st.lists(st.sampled_from([0, 0.1, 0.5, 0.97]), min_size=6, max_size=6),
    top=st.sampled_from([1.05, 1.3, 2.0]),
    mu=st.sampled_from([1e-30, 1e-12, 1e-5, 0.02, 0.8]),
    time=st.sampled_from([0.003, 7.0, 130.0, 500.0]),
)
def test_every_share_has_the_digits_that_mpmath_gives(kind, floors, top, mu, time):
    count, options = OPTIONS[kind]
    landscape = qslib.Landscape([1, *floors[: 2**count - 2], top], [1, 2, 3][:count])
    matrix = qslib.rate_matrix(landscape, mu, **options).tolist()
    right = exactly(matrix, time, [1] + [0] * (len(matrix) - 1), 330)
    for cost in 0, np.inf:  # by squaring, and by series
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(growth._Grower, "_cost_of_squaring", lambda *_, cost=cost: cost)
            course = qslib.time_course(landscape, mu, [0, time / 3, time], **options)
        assert_allclose(course.states[-1].ravel(), right, rtol=1e-11, atol=1e-290)


def test_many_times_give_what_each_gives_alone(route):
    times = [0, 1e-9, 0.3, 25.6, 25.7, 90, 1000]
    landscape = qslib.Landscape([10, 8, 4, 1], [10, 30])
    alone = [qslib.time_course(landscape, 1.0, [time]).fractions[0] for time in times]
    assert_allclose(qslib.time_course(landscape, 1.0, times).fractions, alone, rtol=1e-11)


def test_slow_rates_keep_their_digits_beside_a_fast_fitness():
    landscape = qslib.Landscape([10, 5, 3, 0], [600, 400])  # at μ = 50 the best score is 1e-8
    matrix = qslib.rate_matrix(landscape, 50).tolist()
    found = qslib.time_course(landscape, 50, [1e9]).fractions[0]
    assert_allclose(found, exactly(matrix, 1e9, [1, 0, 0, 0], 80), rtol=1e-11)


@pytest.mark.parametrize(
    "fitness, mu",
    [([1e300, 1], 1), ([10, 5, 5, 1], 2), ([8, 4, 4, 2, 4, 2, 2, 1], 1), ([1e-200, 1e-201], 1)],
)
def test_at_the_end_of_time_it_is_the_equilibrium(route, fitness, mu):
    landscape = qslib.Landscape(fitness)
    end = qslib.time_course(landscape, mu, [1e299, 1e300]).fractions
    assert_allclose(end, [qslib.equilibrium(landscape, mu).fractions] * 2, rtol=1e-11)


def test_a_large_course_shows_progress_and_stops_at_rest():
    seen = []

    def bar(spans):
        for span in spans:
            seen.append(span)
            yield span

    landscape = qslib.independent_genes(np.linspace(0.3, 0.6, 12)).landscape()
    end = qslib.time_course(landscape, 1.0, [1e12], progress=bar).fractions[0]
    assert_allclose(end, qslib.equilibrium(landscape, 1.0).fractions, rtol=1e-11)
    assert 1 < len(seen) < 10


def test_a_winner_too_rare_for_a_float_is_named_and_not_dropped(route):
    landscape = valley(4, 0)  # at μ = 1e-90 the full knockout is seeded at 1e-362
    assert qslib.time_course(landscape, 1e-90, [1000]).fractions[0, 0] == 1
    with pytest.raises(ValueError, match="could take over by time 10000.*start"):
        qslib.time_course(landscape, 1e-90, [10_000])
    seeded = qslib.time_course(landscape, 1e-90, [10_000], start=[1, *[0] * 14, 1e-200])
    assert seeded.fractions[0, -1] == 1


def test_a_change_that_is_slower_than_rounding_is_not_taken_for_rest():
    neutral = qslib.Landscape([1, 1])  # the master's share is exp(−μt)
    assert qslib.time_course(neutral, 1e-9, [1e9]).fractions[0, 0] == pytest.approx(np.exp(-1))
    with pytest.raises(ValueError, match="still changing.*earlier times"):
        qslib.time_course(neutral, 1e-20, [1e21])


def test_a_loser_too_rare_for_a_float_does_no_harm(route):
    assert qslib.time_course(valley(4, 0, top=0.9), 1e-90, [1e5]).fractions[0, 0] == 1


def test_what_the_start_cannot_reach_stays_empty(route):
    landscape = qslib.Landscape([1e6, 1e5, 2, 1])
    end = qslib.time_course(landscape, 0.2, [1e4], start=[0, 0, 1, 0]).fractions[0]
    source = 2 * np.exp(-0.1) - 1
    assert_allclose(end, [0, 0, source, 1 - source], rtol=1e-12)


def test_start_is_taken_by_node(two):
    by_node, listed = {(): 3, "B": 1}, [3, 0, 1, 0]
    first, second = (qslib.time_course(two, 1, [0, 1], start=each) for each in (by_node, listed))
    assert first.fractions[0].tolist() == [0.75, 0, 0.25, 0]
    assert (first.fractions == second.fractions).all()
    classes = qslib.time_course(two, 1, [0], start=by_node, equations="hamming").states[0]
    assert (classes[0, 0], classes[0, 1]) == (0.75, 0.25)
    run = qslib.wright_fisher(two, 1, size=8, generations=0, seed=1, start=by_node)
    assert run.states[0].tolist() == [6, 0, 2, 0]
    with pytest.raises(ValueError, match="'C'"):
        qslib.time_course(two, 1, [1], start={"C": 1})


def test_a_series_is_taken_by_its_labels(two):
    start = pd.Series({"B": 1, "A": 3})
    assert qslib.time_course(two, 1, [0], start=start).fractions[0].tolist() == [0, 0.75, 0.25, 0]


def test_a_start_too_large_to_add_up_is_scaled_all_the_same(two):
    course = qslib.time_course(two, 1, [0], start=[1e308, 1e308, 0, 0])
    assert course.fractions[0].tolist() == [0.5, 0.5, 0, 0]


def twelve_genes():
    return qslib.independent_genes(np.linspace(0.5, 0.9, 12)).landscape()


@pytest.mark.parametrize(("closeness", "end"), [(0, 1e9), (0, 1e15), (1e-9, 1e15)])
def test_hours_of_work_near_a_transition_are_refused_after_a_short_trial(closeness, end):
    landscape = twelve_genes()
    mu = qslib.cascade(landscape).transitions[0] * (1 - closeness)
    with pytest.raises(ValueError, match="progress="):
        qslib.time_course(landscape, mu, [end])


def test_with_a_progress_bar_that_work_goes_on():
    def interrupted(spans):
        yield from spans[:30]
        raise KeyboardInterrupt

    landscape = twelve_genes()
    mu = qslib.cascade(landscape).transitions[0]
    with pytest.raises(KeyboardInterrupt):
        qslib.time_course(landscape, mu, [1e9], progress=interrupted)


def test_a_large_system_that_settles_or_starts_at_rest_is_not_refused():
    landscape = twelve_genes()
    for mu, start in (0.5, None), (qslib.cascade(landscape).transitions[0], "at rest"):
        state = qslib.equilibrium(landscape, mu)
        course = qslib.time_course(landscape, mu, [1e15], start=start and state)
        assert_allclose(course.fractions[0], state.fractions, rtol=1e-9)


def test_an_equilibrium_is_a_start_whose_genes_are_matched_by_name():
    ab = qslib.Landscape([10, 8, 3, 1], [10, 30], ["A", "B"])
    ba = qslib.Landscape([10, 3, 8, 1], [30, 10], ["B", "A"])
    state, expected = qslib.equilibrium(ab, 0.5), qslib.equilibrium(ba, 0.5).fractions
    assert_allclose(qslib.time_course(ba, 0.5, [0, 5], start=state).fractions, [expected] * 2)
    run = qslib.wright_fisher(ba, 0.5, size=10**9, generations=0, seed=0, start=state)
    assert_allclose(run.fractions[0], expected, atol=1e-9)
    for landscape, options, message in [
        (ab, {"start": qslib.equilibrium(ab, [1, 2])}, "several"),
        (qslib.Landscape([10, 8, 3, 1]), {"start": state}, "same genes"),
        (ab, {"start": state, "equations": "hamming"}, "reduced"),
    ]:
        with pytest.raises(ValueError, match=message):
            qslib.time_course(landscape, 0.5, [1], **options)


@pytest.mark.parametrize("length", [3, 1000])
def test_the_finite_model_at_the_smallest_rates(length):
    peak = qslib.Landscape([10, 5], [length])
    for mu in np.logspace(-310, -300, 11):
        assert_allclose(qslib.finite_equilibrium(peak, mu).fractions, [1, 0], atol=1e-15)
    matrix = qslib.rate_matrix(qslib.Landscape([10, 5], [3]), 1e-306, equations="finite")
    assert_allclose(matrix[:, 0], [10, 1e-305, 0, 0], rtol=1e-12)
