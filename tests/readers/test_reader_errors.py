"""Errors of measurement: where they are found, and how the command shows what they leave."""

import json
import re
from math import inf, log, sqrt

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from tables_as_typed import saved

from qslib import read_landscape, uncertainty
from qslib.cli.cascade.rounding import percent, range_text, rounded
from qslib.maths.measured import resampling

WITH_SE = "a,b,fitness,se / 0,0,1,0.02 / 1,0,0.9,0.02 / 0,1,0.8,0.02 / 1,1,0.5,0.02"


def screen(headings, cells):
    return f"gene,fitness,{headings} / a,0.9,{cells} / b,0.8,{cells}"


@pytest.mark.parametrize(
    "table, options",
    [
        (screen("se", "0.02"), {}),
        (screen("SEM", "0.02"), {}),
        (screen("Standard error", "0.02"), {}),
        (screen("fitness_se", "0.02"), {}),
        (screen("error", "0.02"), {}),
        (screen("sd,n", "0.04,4"), {}),
        (screen("stdev,replicates", "0.04,4"), {}),
        (screen("sd", "0.04"), {"replicates": 4}),
        (screen("spread", "0.02"), {"se": "spread"}),
        (screen("spread,wells", "0.04,4"), {"sd": "spread", "replicates": "wells"}),
        (screen("se,lag,lag se", "0.02,90,7"), {}),
        ("gene,fitness / a,0.9 ± 0.02 / b,0.8 +/- 0.02", {"se": "fitness"}),
        ("gene;fitness;se / a;0,9;0,02 / b;0,8;0,02", {}),
        ("gene,fitness / a,0.88 / a,0.92 / b,0.78 / b,0.82", {}),
        ("gene,r1,r2 / a,0.88,0.92 / b,0.78,0.82", {"fitness": "r1,r2"}),
        ("gene,fitness,se / a,1.8,0.04 / b,1.6,0.04", {"wild_type_fitness": 2}),
        ("gene,fitness,se / a,0.9,0.02 / b,0.8,NA", {}),
        (f"gene,w,se / a,{log(0.9)},{0.02 / 0.9} / b,{log(0.8)},{0.02 / 0.8}", {"log": "e"}),
    ],
)
def test_each_way_to_give_an_error_of_two_hundredths(tmp_path, table, options):
    genome = read_landscape(saved(tmp_path, table), **options)
    assert_allclose(genome.fitness, [0.9, 0.8])
    assert_allclose(genome.errors.se, [0.02, 0.02])


def test_gpmaps_fields(tmp_path):
    data = {"genotypes": ["0", "1"], "phenotypes": [1, 0.5], "stdeviations": [0.06, 0.06]}
    text = json.dumps({"wildtype": "0", "data": data | {"n_replicates": [9, 9]}})
    assert_allclose(read_landscape(saved(tmp_path, text)).errors.se, [0.02, 0.02])


@pytest.mark.parametrize(
    "table",
    [
        screen("lag,sd,n", "90,7,3"),
        screen("p value", "0.02"),
        screen("sd", "0.04"),
        "gene,fitness / a,0.9 / a,0.8 / b,0.7 / c,0.6 / d,0.5",
        "gene,fitness / a,0.9 / a,0.9 / b,0.7 / b,0.7",
    ],
)
def test_without_usable_errors_one_line_says_that_the_order_may_be_noise(text, answer, table):
    assert text(table).count("the order may be noise") == 1
    assert "uncertainty" not in answer(table)


def test_a_deviation_without_a_count_asks_for_one(text, refusal):
    assert "--replicates N" in text(screen("sd", "0.04"))
    assert "--replicates N" in refusal(screen("sd", "0.04"), "--sd", "sd")


@pytest.mark.parametrize(
    "table, options, message",
    [
        (screen("se", "-0.02"), "--se se", "Row 2, column 'se'"),
        (screen("sd,n", "0.04,2.5"), "--sd sd", "whole number"),
        (screen("se,sd", "0.02,0.04"), "--se se --sd sd", "not both"),
        (screen("se", "0.02"), "--se fitness --fitness fitness", "names the fitness itself"),
        (screen("se", "0.02"), "--se wobble", "'wobble'"),
        (screen("sd", "0.04"), "--replicates 0", "replicates"),
        ("gene,fitness / a,0.9", "--replicates 3", "--sd COLUMN"),
    ],
)
def test_errors_that_were_asked_for_and_cannot_be_used(refusal, table, options, message):
    assert message in refusal(table, *options.split())


def test_a_faulty_column_that_nobody_asked_for_does_not_stop_the_reading(answer):
    found = answer(screen("se", "-0.02"))
    assert len(found["transitions"]) == 2 and "errors were not used" in found["warnings"][0]


def test_the_wild_types_error_moves_all_the_genes_together(tmp_path):
    table = "gene,fitness,se / WT,2,0.2 / a,1.2,1e-9 / b,1.19,1e-9"
    sure = uncertainty(read_landscape(saved(tmp_path, table)), draws=4000)
    below = stats.norm.cdf(1.2 * np.exp(sure.first_lost[0] / 2), 2, 0.2)
    assert_allclose(below[[0, 2]], [0.025, 0.975], atol=4 * sqrt(0.025 / 4000))
    assert sure.same_order > 0.999


def test_logarithms_are_pooled_as_logarithms(tmp_path):
    """Each pair of replicates is one unit of log₂ apart, so all have the same error in μ."""
    table = "gene,r1,r2 / WT,0,0 / a,-1.5,-2.5 / b,-4.5,-5.5 / c,-8.5,-9.5"
    genome = read_landscape(saved(tmp_path, table), fitness="r1,r2", log=2)
    assert_allclose(genome.errors.se / genome.fitness, 0.5 * log(2))
    sure = uncertainty(genome, draws=4000)
    assert not sure.never_lost.any()
    below = stats.t.cdf(sure.first_lost.T / (3 * log(2)), 3, [2, 5, 9], 0.5)
    assert_allclose(below[[0, 2]].T, [[0.025, 0.975]] * 3, atol=4 * sqrt(0.025 / 4000))
    assert_allclose(below[1], 0.5, atol=4 * sqrt(0.25 / 4000))


def test_a_dead_replicate_among_logarithms(tmp_path):
    table = "gene,r1,r2 / a,-1,-1.2 / b,lethal,lethal / c,lethal,-3 / d,-2,-2.1"
    sure = uncertainty(read_landscape(saved(tmp_path, table), fitness="r1,r2", log=2), draws=200)
    assert sure.never_lost.tolist() == [0, 1, 0, 0]
    assert np.ptp(sure.first_lost[2]) > np.ptp(sure.first_lost[3])


@pytest.mark.parametrize("options", [{}, {"log": 2}])
@pytest.mark.parametrize(
    "table",
    [
        "gene,r1,r2 / WT,2.1,1.9 / a,1.5,1.7 / b,0.1,0 / c,0.8,0.9",
        "a,b,r1,r2 / 0,0,2.1,1.9 / 1,0,1.5,1.7 / 0,1,0.1,0 / 1,1,0.8,0.9",
    ],
)
def test_over_seven_generations_each_range_is_a_seventh(tmp_path, table, options):
    whole = read_landscape(saved(tmp_path, table), fitness="r1,r2", **options)
    each = read_landscape(saved(tmp_path, table), fitness="r1,r2", generations=7, **options)
    over_all, over_one = uncertainty(whole, draws=80), uncertainty(each, draws=80)
    assert_allclose(over_one.first_lost * 7, over_all.first_lost)
    assert_allclose(over_one.catastrophe * 7, over_all.catastrophe)


def test_a_dead_strain_stays_dead(answer):
    table = "gene,fitness / a,0.88 / a,0.92 / b,0 / b,0 / c,0.5 / c,0.6"
    assert answer(table)["uncertainty"]["never_lost"]["b"] == 1


def test_text_is_rounded_and_json_is_not(text, answer, tmp_path):
    assert re.search(r" 2 0\.21 lost a .* 3 1\.18 lost b ", text(WITH_SE))
    assert "may be noise" not in text(WITH_SE)
    found = answer(WITH_SE)
    assert_allclose(found["transitions"], [-2 * log(0.9), 2 * log(1.8)], rtol=1e-14)
    assert found["uncertainty"] == uncertainty(read_landscape(saved(tmp_path, WITH_SE))).to_dict()


def test_fewer_draws_are_owned_up_to(text, monkeypatch):
    monkeypatch.setattr(resampling, "_USUAL_VALUES", 4 * 200)
    assert "200 times, and not 1,000 since the table is large" in text(WITH_SE)


def test_tied_genes_share_a_rank(text):
    printed = text("gene,fitness,length / a,0.9,100 / b,0.81,200 / c,0.99,100 / d,0.5,100")
    assert re.findall(r" (\d) ([a-d]) \d", printed) == list(zip("1224", "cabd", strict=True))


@pytest.mark.parametrize(
    "value, error, shown",
    [
        (0.834452, 0, "0.834452"),
        (0.834452, 0.004, "0.834"),
        (0.834452, 0.002, "0.8345"),
        (0.834452, 5, "0.83"),
        (0.7, 0.004, "0.700"),
        (0.0999, 0.05, "0.10"),
        (1234.5, 400, "1200"),
        (0, 0.1, "0"),
        (inf, inf, "never"),
    ],
)
def test_rounding(value, error, shown):
    assert rounded(value, error) == shown


def test_ranges_and_shares_in_words():
    assert [range_text(p) for p in ([0.61234, 0.8, 1.01234], [2.345, 9, inf], [0, 0, 0])] == [
        *("0.61 to 1.01", "2.3 to never", "0")
    ]
    assert list(map(percent, [0, 0.007, 0.37, 0.996, 1])) == [
        *("0%", "under 1%", "37%", "over 99%", "100%")
    ]


def test_the_reports_bars_stand_where_the_ranges_are(run, answer, tmp_path):
    table = WITH_SE.replace("a,b", "<img>,b")
    run(saved(tmp_path, table), "--report", tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert "<img>" not in page and "<span>&lt;img&gt;</span>" in page
    ticks = np.array(re.findall(r'<text x="([\d.]+)%" y="1.2em">([\d.]+)<', page), dtype=float)
    bars = np.array(re.findall(r'"range" x1="([\d.]+)%" x2="([\d.]+)%"', page), dtype=float)
    ranges = np.array(list(answer(table)["uncertainty"]["first_lost"].values()))
    assert_allclose(np.interp(bars, *ticks.T), ranges[:, [0, 2]], atol=1e-3)


def test_what_holds_for_each_column_of_replicates_is_said_once(answer):
    table = "strain;a;b\nWT;1,01;0,99\nΔpgi;0,81;0,79\n"
    assert answer(table, "--fitness", "a,b")["read"]["File"].count("Decimal commas.") == 1


def test_a_screen_prints_the_range_of_its_catastrophe_if_it_has_one(text, answer):
    table = "gene,fitness,se / " + " / ".join(f"orf{n},0.8,0.03" for n in range(20))
    assert f"range of {range_text(answer(table)['uncertainty']['catastrophe'])}" in text(table)
    assert "catastrophe" not in text(table + " / vital,0,0")


def test_among_many_genes_two_errors_above_the_wild_type_is_not_firm(text):
    others = " / ".join(f"orf{n},0.9,0.01" for n in range(100))
    printed = text(f"gene,fitness,se / lucky,1.025,0.01 / fitter,1.1,0.01 / {others}")
    assert "firm for 1 of them" in printed and "Lost from the start: fitter." in printed
