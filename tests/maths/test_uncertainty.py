"""Redrawing a cascade, against closed forms, a plain loop and experiments with a known truth."""

import json
from math import log, sqrt

import known_truth
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import qslib
from qslib import Landscape, cascade, independent_genes, uncertainty
from qslib.maths.measured import resampling
from qslib.maths.measured.standard_errors import estimated_errors

# B is lost, regained and lost again, and the errors leave that in doubt.
RETURNING = Landscape([1, 0.8, 0.95, 0.4, 0.7, 0.62, 0.66, 0.2], [1200, 900, 1500], list("ABC"))
MANY = 4000
LUCK = 4 * sqrt(0.25 / MANY)  # four standard errors of a share of that many draws


def test_one_gene_has_the_range_of_its_normal_error():
    """It is lost at μ = −ln κ, so the chance of a lower μ is that of a higher κ."""
    for one, se in (Landscape([1, 0.6]), [0, 0.05]), (independent_genes([0.6]), 0.05):
        (points,) = uncertainty(one, se, draws=MANY).first_lost
        below = stats.norm.sf(np.exp(-points), 0.6, 0.05)
        assert_allclose(below[[0, 2]], [0.025, 0.975], atol=4 * sqrt(0.025 / MANY))
        assert below[1] == pytest.approx(0.5, abs=LUCK)


def test_an_error_from_three_replicates_has_students_range():
    sure = uncertainty(independent_genes([0.6]), 0.02, replicates=3, draws=MANY)
    below = stats.t.sf(np.exp(-sure.first_lost[0, [0, 2]]), 2, 0.6, 0.02)
    assert_allclose(below, [0.025, 0.975], atol=4 * sqrt(0.025 / MANY))


def test_two_genes_keep_their_order_as_often_as_their_difference_keeps_its_sign():
    sure = uncertainty(independent_genes([0.7, 0.67]), 0.02, draws=MANY)
    assert sure.same_order == pytest.approx(stats.norm.cdf(0.03 / (0.02 * sqrt(2))), abs=LUCK)


def test_the_shares_of_genes_that_are_gone_at_once_or_never():
    sure = uncertainty(independent_genes([0.99, 0.01]), 0.02, draws=MANY)
    assert_allclose(sure.lost_from_start, [stats.norm.cdf(-0.5), 0], atol=LUCK)
    assert_allclose(sure.never_lost, [0, stats.norm.cdf(-0.5)], atol=LUCK)
    assert (sure.first_lost[0, 0], sure.first_lost[1, 2]) == (0, np.inf)


def test_a_network_beside_a_plain_loop_on_the_same_random_numbers():
    noise = np.random.default_rng(5).standard_normal((200, 8))
    drawn = [
        Landscape(w, RETURNING.lengths, RETURNING.genes) for w in RETURNING.fitness + 0.04 * noise
    ]
    phases = [cascade(each).phases for each in drawn]
    orders = [[phase.sources for phase in each] for each in phases]
    back = [[any(gene in phase.regained for phase in each) for gene in "ABC"] for each in phases]
    losses = np.sort([known_truth.first_losses(each) for each in drawn], axis=0)

    sure = uncertainty(RETURNING, 0.04, draws=200, seed=5)
    assert 0 < sure.same_order < 1 and 0 < sure.regained[1] < 1
    assert sure.same_order == orders.count([p.sources for p in cascade(RETURNING).phases]) / 200
    assert_allclose(sure.regained, np.mean(back, axis=0))
    low, middle, high = sure.first_lost.T
    assert_allclose(middle, losses[100], rtol=1e-12)
    assert (low <= losses[4] + 1e-12).all() and (high >= losses[-5] - 1e-12).all()
    assert sure.catastrophe[1] == pytest.approx(cascade(RETURNING).transitions[-1])


def test_where_no_strains_nearly_tie_a_networks_ranges_are_those_of_the_draws():
    clear = Landscape([1, 0.8, 0.3, 0.2])
    drawn = clear.fitness + 0.005 * np.random.default_rng(5).standard_normal((400, 4))
    losses = np.sort([known_truth.first_losses(Landscape(w)) for w in drawn], axis=0)
    sure = uncertainty(clear, 0.005, draws=400, seed=5)
    assert_allclose(sure.first_lost, losses[[9, 200, -10]].T, rtol=1e-12)


def test_without_errors_every_draw_is_the_cascade(two):
    sure = uncertainty(two, 0, draws=40)
    assert sure.same_order == 1
    assert_allclose(sure.first_lost, 2 * log(2))
    assert_allclose(sure.catastrophe, 2 * log(5))
    assert "A is first lost together with B." in sure.firm


@pytest.mark.parametrize("landscape", [RETURNING, independent_genes([0.9, 0.5], [300, 900])])
def test_the_errors_of_the_transitions_are_their_scatter(landscape):
    noise = np.random.default_rng(0).normal(0, 1e-3, (1000, len(landscape.fitness)))
    drawn = [type(landscape)(w, landscape.lengths, None) for w in landscape.fitness + noise]
    scatter = np.std([cascade(each).transitions for each in drawn], axis=0)
    errors = uncertainty(landscape, 1e-3, draws=40).transition_errors
    assert_allclose(errors, scatter, rtol=4 / sqrt(2 * 1000))


@pytest.mark.parametrize(
    "landscape, se, firm",
    [
        (
            independent_genes({"a": 0.9, "b": 0.89, "c": 0.5, "d": 0.2, "e": 1.2}),
            0.02,
            ("Lost from the start: e.", "Each of a, b is first lost before c.")
            + ("c is first lost before d.",),
        ),
        (
            RETURNING,
            0.001,
            ("No gene is lost from the start.", "A is first lost together with C.")
            + ("B is first lost before A, C.", "Lost and then regained: B."),
        ),
        (independent_genes([0.99, 0.98]), 0.05, ()),
    ],
)
def test_firm_statements(landscape, se, firm):
    assert uncertainty(landscape, se, draws=200).firm == firm


def test_among_many_genes_the_ends_are_named_if_they_are_firm():
    genome = independent_genes([0.9, *[0.6] * 30, 0.59], genes=[f"g{i}" for i in range(32)])
    firm = uncertainty(genome, 0.01, draws=200).firm
    assert [text for text in firm if "in the order" in text] == ["g0 is the first in the order."]


def test_two_replicates_that_agree_by_luck_do_not_make_a_strain_exact():
    se = np.array([0, 0.02, 0.03, 0.025, 0.018])
    errors = estimated_errors(se, np.full(5, 2.0), np.zeros(5, dtype=bool))
    assert 0.015 < errors.se[0] < errors.se[1] < errors.se[2] < 0.03


def test_the_seed_decides_the_draws():
    first, again, other = (uncertainty(RETURNING, 0.04, draws=40, seed=n) for n in (1, 1, 2))
    assert_array_equal(first.first_lost, again.first_lost)
    assert (first.first_lost != other.first_lost).any()


def test_a_generator_serves_as_the_seed_and_moves_on():
    random = np.random.default_rng(1)
    first, second = (uncertainty(RETURNING, 0.04, draws=40, seed=random) for _ in range(2))
    assert first.to_dict() == uncertainty(RETURNING, 0.04, draws=40, seed=1).to_dict()
    assert (first.first_lost != second.first_lost).any()


def test_errors_by_name_are_those_by_position():
    genome = independent_genes({"a": 0.9, "b": 0.5})
    named = uncertainty(genome, {"b": 0.1, "a": 0.01}, draws=40)
    assert_array_equal(named.first_lost, uncertainty(genome, [0.01, 0.1], draws=40).first_lost)


def test_a_large_table_gets_fewer_draws():
    counts = [resampling._draw_count(independent_genes([0.9] * n), None) for n in (20_000, 50_000)]
    assert counts == [1000, 400]


def test_the_result_leaves_as_strict_json_and_as_a_frame():
    sure = uncertainty(independent_genes({"a": 0.9, "b": 0}), [0.01, 0], draws=40)
    plain = json.loads(json.dumps(sure.to_dict(), allow_nan=False))
    assert plain["first_lost"] == {"a": sure.first_lost[0].tolist(), "b": [None] * 3}
    assert sure.to_frame().set_index("gene").never_lost.to_dict() == {"a": 0, "b": 1}


@pytest.mark.parametrize(
    "options, message",
    [
        ({}, "no errors of measurement. Give se"),
        ({"replicates": 3}, "Give se too"),
        ({"se": -0.1}, "0 or more"),
        ({"se": float("nan")}, "finite"),
        ({"se": [0.1, 0.1]}, "one a node"),
        ({"se": 0.1, "draws": 10}, "draws.*40"),
        ({"se": 0.1, "draws": 10**8}, "fewer draws"),
        ({"se": 0.1, "replicates": 2.5}, "replicates"),
        ({"se": 0.1, "seed": -1}, "seed"),
    ],
)
def test_bad_input(two, options, message):
    with pytest.raises(ValueError, match=message):
        qslib.uncertainty(two, **options)


def test_errors_in_proportion_to_the_fitness_are_not_pooled_as_equal():
    genome = independent_genes(np.geomspace(0.05, 1, 60))
    se, counts, exact = 0.1 * genome.fitness, np.full(60, 2.0), np.zeros(60, dtype=bool)
    assert_allclose(estimated_errors(se, counts, exact, genome.fitness).se[3:], se[3:], rtol=0.02)
    shuffled = np.random.default_rng(0).permutation(se)
    with_fitness = estimated_errors(shuffled, counts, exact, genome.fitness)
    assert_array_equal(with_fitness.se, estimated_errors(shuffled, counts, exact).se)
