"""The second slider, the floor, the time and the road map, with no browser."""

import io
import json
import pickle
import re
from base64 import b64decode
from itertools import accumulate

import matplotlib.pyplot as plt
import numpy as np
import pytest
from bs4 import BeautifulSoup
from explorer_experiments import (
    EXPERIMENTS,
    RATES,
    RETURNS,
    ROAD_MAP,
    VIRUS,
    exact,
    experiment,
    itself,
    with_mask_of,
)
from explorer_oracle import records

import qslib
from qslib import Landscape, Slider, explore


def soup(explorer):
    return BeautifulSoup(explorer.html(), "html.parser")


def sentence(landscape, **options):
    return soup(explore(landscape, **options)).select_one(".qx-said").text


def tracks(explorer):
    """The texts at every stop. In the page, 0 repeats the text before it."""
    packed = json.loads(soup(explorer).select_one(".qx-view script").string)["tracks"]
    return {
        name: list(accumulate(texts, lambda last, text: text or last))
        for name, texts in packed.items()
    }


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_it_has_a_still_picture_and_survives_a_pickle(name):
    explorer = experiment(name, discover=True)
    data = pickle.loads(pickle.dumps(explorer))._repr_mimebundle_()[0]
    assert data["text/html"].startswith(explorer.html())
    assert plt.imread(io.BytesIO(b64decode(data["image/png"])))[..., :3].std() > 0.05
    assert not re.search(r"\b(nan|inf)\b|<u>|–", explorer.html())


def test_every_case_has_the_same_axes_and_stops_either_side_of_its_own_transitions():
    explorer = experiment("landscape", panels=["envelope", "fitness"])
    plots = soup(explorer).select(".qx-plot")
    ticks = [str(plot.select(".qx-left, .qx-bottom")) for plot in plots]
    assert ticks == ticks[:2] * 3
    first, *others = records(explorer)
    assert all(case["mu"] == first["mu"] for case in others)
    cases = json.loads(soup(explorer).select_one(".qx-view script").string)["cases"]
    for bases, case in zip([50, 600, 4000], cases, strict=True):
        sides = np.array(first["mu"])[[case["steps"]["back"], case["steps"]["forward"]]].T
        cuts = qslib.cascade(with_mask_of(bases)).transitions
        assert all(sides[:, 0] < cuts) and all(cuts < sides[:, 1])
        assert all(np.ptp(sides, axis=1) < 0.003 * cuts)


def test_with_points_mu_stops_at_them_and_the_curves_stay_smooth():
    explorer = experiment("points", panels=["fractions"], mu_max=5)
    assert [case["mu"] for case in records(explorer)] == [RATES.tolist()] * 2
    piece = soup(explorer).select_one(".qx-line")["d"].split("M")[1]
    x, y = np.array([point.split(",") for point in piece.split()], dtype=float).T
    mu = np.linspace(0, 1.15, 20)
    drawn = 1.02 - 1.04 * np.interp(mu, x * 5 / 1000, y) / 1000
    assert drawn == pytest.approx(qslib.equilibrium(VIRUS, mu).fractions[:, 0], abs=0.01)


@pytest.mark.parametrize(
    ("landscape", "rate", "end"),
    [
        (VIRUS, 4, np.log(10 / 4)),
        (VIRUS, 2, np.log(5 / 2) / 0.4),
        (VIRUS, 1, None),
        (VIRUS, 10, None),
        (VIRUS, 11, None),
        (Landscape([10, 0]), 1e-3, np.log(1e4)),
        (qslib.independent_genes([0.1] * 8), 0.5, np.log(2)),
    ],
)
def test_a_cross_marks_where_the_mean_fitness_falls_through_the_floor(landscape, rate, end):
    view = soup(explore(landscape, death_rate=rate, mu_max=10, panels=["fitness", "envelope"]))
    crosses = [re.findall(r"[\d.]+", cross["style"]) for cross in view.select(".qx-cross")]
    assert [float(left) / 10 for left, _ in crosses] == pytest.approx(
        [end] * 2 if end else [], 1e-3
    )
    for plot, on_scale in zip(view.select(".qx-plot"), [float, np.log], strict=True):
        ticks = [
            (tick.text.replace("−", "-"), tick["style"][7:-1]) for tick in plot.select(".qx-left")
        ]
        scale = np.polyfit(*np.array(ticks, dtype=float).T, 1)
        drawn = float(plot.select_one(".qx-floor")["style"][7:-1])
        assert drawn == pytest.approx(np.polyval(scale, on_scale(rate)), abs=0.05)


@pytest.mark.parametrize(
    ("mu", "rate", "words"),
    [
        (2, 2, "mask is lost; mean fitness 2.25. That is above the death rate of 2, so"),
        (3, 2, "The population dies out; mean fitness 1.51. That is below the death rate of 2."),
        (5, 1, "mask and hook are lost; mean fitness 1.00. That equals the death rate of 1,"),
    ],
)
def test_the_words_follow_the_floor(mu, rate, words):
    assert words in sentence(VIRUS, mu=mu, death_rate=rate)


@pytest.mark.parametrize("rate", [4, 2.247, 1.001, 9.9999, np.pi])
def test_the_digits_of_the_mean_fitness_agree_with_the_words_on_the_floor(rate):
    shown = tracks(explore(VIRUS, death_rate=rate, panels=["fitness"]))
    sides = set()
    for mean, in_full, aside in zip(
        *map(shown.get, ["mean", "mean-in-full", "aside"]), strict=True
    ):
        side, floor = re.search(r"(above|below) the death rate of ([\d.]*\d)", aside).groups()
        sign = 1 if side == "above" else -1
        assert all(np.sign(float(text) - float(floor)) == sign for text in (mean, in_full))
        sides.add(side)
    assert len(sides) == 2


@pytest.mark.parametrize("options", [{}, {"time": 1}, {"mu": np.log(2) / 0.6}])
def test_each_press_of_a_live_arrow_crosses_one_transition(options):
    live, cuts = explore(VIRUS, **options).widget(), qslib.cascade(VIRUS).transitions
    live.mu.index, phases = 0, []
    for button in live.forward, live.forward, live.back, live.back:
        button.click()
        phases.append(np.searchsorted(cuts, live.mu.value))
    assert phases == [1, 2, 1, 0]


def test_a_kept_gene_is_not_shown_as_broken_in_everyone():
    shown = tracks(explore(Landscape([1000, 1]), panels=["genes"]))
    readings = set(zip(shown["gene-0"], shown["lacking-0"], strict=True))
    assert {("kept", ">0.9999"), ("lost", "1.0000")} <= readings
    assert ("kept", "1.0000") not in readings


def test_the_words_keep_to_what_the_panels_show():
    assert "%" in sentence(VIRUS, mu=0.5, panels=["fractions"])
    assert "%" not in sentence(VIRUS, mu=0.5, panels=["envelope"])
    wide = Landscape([10, 9.9, 3, 1])
    for panel, has_axis in ("lattice", False), ("genes", True):
        notes = soup(explore(wide, mu_max=2, panels=[panel])).select_one(".qx-notes").text
        assert "logarithmic" in notes and ("axis" in notes) == has_axis
    assert (
        "theory"
        in soup(experiment("points", panels=["genes", "fitness"])).select(".qx-title")[0].text
    )
    timed = sentence(VIRUS, mu=2, time=2)
    assert timed.index("time 2") < timed.index("long run") < timed.index("mask is lost")


@pytest.mark.parametrize(("wreck", "in_view"), [(1, 4), (1e-9, 3)])
def test_the_envelope_reaches_down_to_each_line_unless_it_is_far_below(wreck, in_view):
    view = soup(explore(Landscape([10, 5, 3, wreck], [6, 4]), mu_max=2, panels=["envelope"]))
    depths = [int(re.match(r"M0,(\d+)", line["d"])[1]) for line in view.select(".qx-line")]
    assert sum(depth < 1000 for depth in depths) == in_view


def test_an_extinction_right_at_a_transition_adds_no_stops():
    rate = float(qslib.equilibrium(VIRUS, qslib.cascade(VIRUS).transitions[0]).mean_fitness)
    assert records(explore(VIRUS, death_rate=rate))[0]["mu"] == records(explore(VIRUS))[0]["mu"]


def test_a_population_that_stops_breeding_meets_its_floor_first():
    model = {"replication": "semiconservative", "death_rate": 1, "mu_max": 3}
    end = 2 * np.log(2 / 1.1)  # where 10 (2 exp(−μ/2) − 1) is 1
    assert "grows" in sentence(Landscape([10, 0]), mu=0.999 * end, **model)
    assert "dies out" in sentence(Landscape([10, 0]), mu=1.001 * end, **model)
    assert "has died out" in sentence(Landscape([10, 0]), mu=2, **model)


def test_a_road_closes_when_all_its_genes_are_lost_and_opens_when_one_comes_back():
    said = [sentence(RETURNS, mu=mu, road_map=ROAD_MAP) for mu in (0.5, 1.1, 1.6, 6)]
    assert [text.split(". ")[-1] for text in said] == [
        "No road is closed.",
        "Closed: high road.",
        "No road is closed.",
        "Closed: high road and low road.",
    ]
    tied = soup(explore(Landscape([10, 5, 5, 1], genes=["A", "B"]), mu=2, road_map=ROAD_MAP))
    assert [road["data-is"] for road in tied.select(".qx-road")] == [
        "partly closed",
        "open",
        "open",
    ]


def test_with_discover_no_words_and_no_order_give_the_cascade_away():
    genes = qslib.independent_genes(np.exp(-np.array([3, 1, 2, 6, 5, 4])))
    view = soup(explore(genes, discover=True))
    assert view.select_one(".qx-said").text.startswith("μ = 0.00: phase 1. No gene")
    assert [name.text for name in view.select(".qx-rows b")] == list("123456")
    assert not re.search(r"\d", view.select_one(".qx-plot")["aria-label"])


def test_live_the_second_slider_is_a_widget_and_an_edit_solves_every_case():
    live = experiment("death_rate", mu=2).widget()
    live.slider.index = 3
    live.back.click()
    live.back.click()
    assert 0 < np.log(10 / 4) - live.mu.value < 0.002
    live.mu.value = 2
    live.fitness[1].value = 8
    said = [each.text for each in BeautifulSoup(live.view.markup, "html.parser").select(".qx-said")]
    assert all(f"mean fitness {8 * np.exp(-0.8):.2f}" in text for text in said)
    assert ["dies out" in text for text in said] == [False, False, False, True, True, True]
    assert live.slider.index == 3 and live.mu.value == 2
    assert not experiment("landscape").widget().fitness


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("", [1, 2]), "Give words"),
        (("x", "abc"), "Give a list"),
        (("x", 3), "Give a list"),
        (("x", {1, 2}), "no order"),
        (("x", [1]), "two or more"),
        (("x", [0.3, 0.1 + 0.2]), "read the same"),
        (("x", range(10**12)), "limit is 24"),
    ],
)
def test_a_bad_slider_is_refused_with_a_fix(arguments, message):
    with pytest.raises(ValueError, match=message):
        Slider(*arguments)


def test_a_slider_starts_at_one_of_its_values():
    with pytest.raises(ValueError, match="start is '3'. Choose from '1'"):
        Slider("x", [1, 2], start=3)
    tenths = Slider("x", np.arange(1, 5) * 0.1, start=0.3)
    view = soup(explore(VIRUS, death_rate=itself, slider=tenths))
    assert "x = 0.3:" in view.select_one(".qx-sentence:not([hidden])").text


TWO_VALUES = Slider("x", [10, 20])


def roads(*road):
    return {"road_map": {"roads": [road]}}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"death_rate": itself}, "no slider gives it a value"),
        ({"slider": TWO_VALUES}, "would move nothing"),
        ({"slider": [1, 2], "time": itself}, "Give one such as qslib.Slider"),
        ({"slider": TWO_VALUES, "points": lambda n: exact(n) if n > 10 else {}}, "same kind"),
        ({"slider": TWO_VALUES, "landscape": lambda n: Landscape([2, 1], genes=[n])}, "same kind"),
        ({"slider": TWO_VALUES, "landscape": dict(a=VIRUS, b=VIRUS), "time": itself}, "for each"),
        ({"death_rate": 0}, "above 0"),
        ({"death_rate": [1, 2]}, "function of a slider"),
        ({"time": np.inf}, "0 or more"),
        ({"time": 1, "panels": ["genes"]}, "Add that panel"),
        ({"time": 1, "error_rates": [1, 1, 1, 1]}, "no error_rates"),
        ({"panels": ["roads"]}, "both, or neither"),
        ({"road_map": []}, 'needs "roads"'),
        ({"road_map": {"roads": []}}, "a list of roads"),
        (roads("a", "mask"), "name, genes and points"),
        (roads("a", ["cloak"], [(0, 0), (1, 1)]), "Choose from 'mask'"),
        (roads("a", [], [(0, 0)]), "two or more points"),
        (roads("a", [], [(0, 0), (1, np.nan)]), "finite numbers"),
    ],
)
def test_bad_input_is_refused_with_a_fix(options, message):
    with pytest.raises(ValueError, match=message):
        explore(**{"landscape": VIRUS, **options})
