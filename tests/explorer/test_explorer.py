"""The explorer's numbers, words and markup, with no browser."""

import json
import re
from types import SimpleNamespace

import numpy as np
import pytest
from bs4 import BeautifulSoup
from explorer_oracle import assert_right, records, rounds_to
from hypothesis import given, settings
from hypothesis import strategies as st

import qslib
from qslib import Landscape, explore

TWO = Landscape([10, 5, 5, 1], [20, 20], ["A", "B"])
RETURNS = Landscape([10, 8, 4, 1], [10, 30], ["A", "B"])
SEVEN = Landscape(np.exp(-np.cumsum([0, *np.arange(0.5, 7)]) / 7), [10, 20, 40])
SIX = qslib.independent_genes(np.exp(-np.arange(1, 7) / 6)).landscape()
LEVELS = np.bitwise_count(np.arange(2**12)).astype(float)
SCALES = qslib.independent_genes(np.exp(-np.array([0.025, 0.094, 12.5, 64.6] * 3) / 12))
GENOME = qslib.independent_genes(np.random.default_rng(1).uniform(0.2, 1.1, 1500))


def soup(explorer):
    return BeautifulSoup(explorer.html(), "html.parser")


def reading(explorer):
    tracks = json.loads(soup(explorer).select_one(".qx-view script").string)["tracks"]
    for texts in tracks.values():
        for n in range(1, len(texts)):
            texts[n] = texts[n - 1] if texts[n] == 0 else texts[n]
    return tracks


def sentence(landscape, mu, **options):
    return soup(explore(landscape, mu=mu, panels=[], **options)).select_one(".qx-said").text


CASES = {
    "the paper's": (TWO, {"gene": "B"}),
    "on a transition": (SEVEN, {"mu": 1.5}),
    "no transition": (Landscape([1, 1]), {}),
    "lethal": (Landscape([10, 5, 0, 0]), {"panels": ["fitness", "genes", "lattice"]}),
    "dying out": (Landscape([10, 5, 4, 0]), {"replication": "semiconservative"}),
    "repair": (Landscape([10, 10, 1, 1], [1, 9]), {"error_rates": [0.05, 1, 0.05, 1]}),
    "five genes": (Landscape(np.random.default_rng(2).uniform(0, 1, 32) / 2 ** LEVELS[:32]), {}),
    "ties": (Landscape(np.where(LEVELS[:128] <= 3, 10, 1)), {"gene": "7"}),
    "many scales": (SCALES, {}),
    "genome": (GENOME, {}),
    "overflowing genome": (qslib.independent_genes([9] * 400 + [0.5]), {}),
    "nearly neutral": (Landscape([1, 1 - 1e-7]), {}),
    "cut short": (TWO, {"mu_max": 1.3865}),
    "far out": (Landscape([10, 0]), {"mu_max": 500}),
    "tiny units": (Landscape([1e-200, 5e-201, 4e-201, 1e-201]), {}),
}


@pytest.mark.parametrize("case", CASES)
def test_every_stop_shows_what_qslib_gives(case):
    landscape, options = CASES[case]
    explorer = explore(landscape, **options)
    assert_right(reading(explorer), *records(explorer))
    assert not re.search(r"\b(nan|inf)\b", explorer.html())


@settings(max_examples=15)
@given(
    st.lists(st.sampled_from([0, 0.5, 1, 2, 2.001, 5, 30]), min_size=7, max_size=7),
    st.lists(st.sampled_from([1, 2, 300]), min_size=3, max_size=3),
    st.sampled_from(["conservative", "semiconservative"]),
)
def test_any_three_genes_are_shown_rightly(fitness, lengths, replication):
    explorer = explore(Landscape([5, *fitness], lengths), replication=replication)
    assert_right(reading(explorer), *records(explorer))


def test_the_oracle_notices_one_wrong_digit():
    explorer = explore(TWO)
    shown = reading(explorer)
    shown["fraction-1"][shown["mu"].index("2.00")] = "0.1048"
    with pytest.raises(AssertionError, match="shown as 0.1048"):
        assert_right(shown, *records(explorer))
    assert not rounds_to(1e-30, "0")


@pytest.mark.parametrize(
    ("landscape", "mu", "words"),
    [
        (TWO, 0, "No gene is lost, and no organism carries a broken one; mean fitness 10.0."),
        (TWO, 1.18, "No gene is lost, but 97% of organisms carry a broken one; mean fitness 3.07."),
        (TWO, 2, "μ = 2.00: phase 2 of 3. Either A or B is lost; mean fitness 1.84."),
        (TWO, 4, "μ = 4.00: phase 3 of 3. A and B are lost; mean fitness 1.00."),
        (RETURNS, 3, "B is lost, and A has come back;"),
        (SEVEN, 1, "Gene 1 is lost;"),
        (SEVEN, 1.5, "the transition from phase 2 to 3. Either gene 1 or 2 is lost;"),
        (SEVEN, 7, "Every gene is lost;"),
        (Landscape([9, 1], genes=["recA"]), 3, ". recA is lost;"),
        (Landscape([9, 1], genes=["genome"]), 3, ". The intact genome is lost;"),
        (SIX, 5.5, "Of the 6 genes, 5 are lost, most recently gene 5;"),
        (Landscape([9, 9, 5, 5, 5, 5, 1, 1], genes=[*"ABC"]), 3, "A is lost, with either B or C;"),
        (Landscape(np.where(LEVELS[:1024] <= 5, 9, 1)), 1, "252 tied sources, each with 5 "),
    ],
)
def test_the_sentence(landscape, mu, words):
    assert words in sentence(landscape, mu)


@pytest.mark.parametrize("gap", [1, 1e-3, 1e-7, 1e-10])
def test_the_slider_lands_either_side_of_each_transition_however_close(gap):
    landscape = qslib.independent_genes(np.exp(-np.array([1, 1 + gap, 1 + 2 * gap]) / 3))
    cuts = qslib.cascade(landscape).transitions
    explorer = explore(landscape)
    assert_right(reading(explorer), *records(explorer))
    shown = np.array(reading(explorer)["mu"], dtype=float)
    assert len(cuts) == 3 and shown[0] == 0 and shown[-1] > cuts[-1] and all(np.diff(shown) > 0)
    for cut in cuts:
        near = min(0.002 * cut, gap / 2)
        assert cut - near < shown[shown < cut].max() and shown[shown > cut].min() < cut + near


def test_transitions_on_very_different_scales_stand_apart():
    cuts = soup(explore(SCALES)).select_one(".qx-cuts")["d"]
    places = [0, *map(int, re.findall(r"M(\d+)", cuts))]
    assert len(places) == 5 and np.diff(places).min() > 100  # of 1000


def test_the_curves_that_are_drawn_are_the_fractions():
    explorer = explore(RETURNS, mu_max=8)
    lines = soup(explorer).select(".qx-fractions .qx-line")
    cuts = qslib.cascade(RETURNS).transitions
    assert len(lines) == 4
    for node, line in enumerate(lines):
        pieces = line["d"].split("M")[1:]
        for piece, low, high in zip(pieces, [0, *cuts], [*cuts, 8], strict=True):
            x, y = np.array([point.split(",") for point in piece.split()], dtype=float).T
            mu = np.linspace(low, high, 12)[1:-1]
            drawn = 1.02 - 1.04 * np.interp(mu, x * 8 / 1000, y) / 1000
            exact = qslib.equilibrium(RETURNS, mu).fractions[:, node]
            assert np.abs(drawn - exact).max() < 1 / 176 * 2  # two pixels


def test_a_gene_that_comes_back_is_hatched_only_while_it_is_lost():
    stretches = soup(explore(RETURNS, mu_max=8)).select(".qx-rows tbody tr:first-child .qx-stretch")
    ends = [map(float, re.findall(r"[\d.]+", each["style"])) for each in stretches]
    rates = [mu for left, right in ends for mu in (0.08 * left, 8 - 0.08 * right)]
    assert rates == pytest.approx([*qslib.cascade(RETURNS).transitions, 8], abs=8 / 1000)


def test_a_strip_has_its_genes_colour_in_the_share_in_which_the_gene_works():
    for gene, row in enumerate(soup(explore(RETURNS, mu_max=8)).select(".qx-rows tbody tr")):
        assert qslib.plots.gene_colour(gene) in row["style"]
        corners = row.select_one(".qx-area")["d"][1:].split()
        x, y = np.array([corner.split(",") for corner in corners], dtype=float).T
        coloured = abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2e6  # the shoelace formula
        works = 1 - qslib.equilibrium(RETURNS, np.linspace(0, 8, 4001)).knocked_out[:, gene]
        assert coloured == pytest.approx(works.mean(), abs=0.002)


@pytest.mark.parametrize("count", [1, 2, 3, 4, 5])
def test_no_node_wears_the_colour_of_a_gene_that_is_broken_in_it(count):
    names = [*"ABCDE"[:count]]
    landscape = qslib.independent_genes(np.linspace(0.8, 0.3, count), genes=names)
    view = soup(explore(landscape))
    keys = [(key.text, key) for key in view.select(".qx-key")]
    for label, element in [*keys, *((node["title"], node) for node in view.select(".qx-node"))]:
        for gene, name in enumerate(names):
            assert name not in label or qslib.plots.gene_colour(gene) not in element["style"]
    for label, key in keys:
        crossed = [block.has_attr("class") for block in key.select(".qx-genome i")]
        assert crossed == [name in label for name in names]
    assert keys


def test_each_little_genome_in_a_plot_stands_on_its_own_nodes_curve():
    labels = soup(explore(RETURNS, mu_max=8)).select(".qx-fractions .qx-plot > .qx-genome")
    assert len(labels) >= 3
    for label in labels:
        node = sum(block.has_attr("class") << n for n, block in enumerate(label.select("i")))
        left, bottom = (float(each) / 100 for each in re.findall(r"[\d.]+", label["style"]))
        share = qslib.equilibrium(RETURNS, 8 * left).fractions[node]
        assert 1.04 * bottom - 0.02 == pytest.approx(share, abs=0.005)


@pytest.mark.parametrize(
    ("genes", "last", "key"),
    [
        (["recA", "mutS"], "{recA, mutS}", "the rest."),
        (["repair", "viability"], "rv", "r is repair, v is viability."),
        (["mutS1", "mutS2"], "ab", "a is mutS1, b is mutS2."),
    ],
)
def test_long_names_are_shortened_on_the_lattice_with_a_key(genes, last, key):
    lattice = soup(explore(Landscape(TWO.fitness, genes=genes), panels=["lattice"]))
    assert lattice.select(".qx-node b")[-1].text == last
    assert lattice.select_one(".qx-hint").text.endswith(key)


def test_points_are_drawn_and_read_beside_the_theory():
    finite = qslib.finite_equilibrium(TWO, np.arange(0.1, 5, 0.35), alphabet_size=2)
    runs = SimpleNamespace(mu=[1 / 3, 0.45], mean_fitness=[7, 6], fractions=np.eye(4)[:2])
    explorer = explore(TWO, points={"L = 40": finite, "runs": runs})
    shown = reading(explorer)
    assert_right(shown, *records(explorer))
    assert shown["points-1-mean"][shown["mu"].index("0.333333")] == "7.0000"
    assert len(soup(explorer).select(".qx-fitness .qx-points i")) == len(finite.mu) + 2


def test_a_stop_between_points_shows_the_nearest_and_says_where_it_is():
    finite = qslib.finite_equilibrium(TWO, [1, 3], alphabet_size=2)
    table = soup(explore(TWO, mu=2.5, points={"L": finite})).select_one(".qx-fitness table")
    assert table.select("thead th")[-1].text == "Lat μ = 3"
    assert rounds_to(finite.mean_fitness[1], table.select("td")[-1].text)


def test_at_no_mutation_a_gene_that_only_repairs_is_said_to_be_broken_in_the_limit():
    careful, model = Landscape([10, 1, 10, 1], [1000, 300]), {"error_rates": [0.7, 0.7, 1, 1]}
    share = 1 - qslib.equilibrium(careful, 1e-9, **model).fractions[0]
    assert f"however rare errors are, {share:.0%} of" in sentence(careful, 0, **model)


def test_past_five_genes_there_is_a_row_for_each_in_the_order_of_loss():
    costs = np.array([3, 1, 2, 6, 5, 4])
    view = soup(explore(qslib.independent_genes(np.exp(-costs)).landscape()))
    assert not view.select(".qx-lattice, .qx-fractions")
    assert [name.text for name in view.select(".qx-rows b")] == list("231654")


def test_a_genome_shows_the_first_genes_to_go_and_says_so():
    view = soup(explore(GENOME))
    first = [gene for phase in qslib.cascade(GENOME).phases[1:13] for gene in phase.lost]
    assert [name.text for name in view.select(".qx-rows b")] == first
    assert "first 12 of 1,500 genes" in view.select_one(".qx-notes").text


def screen(genes, seed=3):
    """Relative to the wild type. Most deletions cost a little, and a few cost a lot."""
    return np.exp(-np.random.default_rng(seed).exponential(0.1, genes))


def caution(fitness):
    found = soup(explore(qslib.independent_genes(fitness), panels=[])).select_one(".qx-caution")
    return found.text if found else None


@pytest.mark.parametrize(("genes", "lethal", "decimals"), [(20, 0, 9), (500, 400, 9), (4000, 0, 2)])
def test_a_screen_centred_on_its_median_is_told_the_cause_and_the_fix(genes, lethal, decimals):
    true = np.r_[screen(genes), np.zeros(lethal)]
    wild_type = 1 / np.median(true[:genes])
    centred = np.round(true * wild_type, decimals)
    said = caution(centred)
    assert "median" in said and "wild_type_fitness" in said
    gain = re.search(r"mean fitness by (.*?)\. ", said)[1]
    at_zero = qslib.equilibrium(qslib.independent_genes(centred), 0).mean_fitness
    assert rounds_to(at_zero, gain)
    assert caution(centred / wild_type) is None and caution(true) is None


def test_gains_that_are_not_half_of_a_screen_are_not_blamed_on_its_median():
    for wild_type in 1.02, 1.5, 1e3:  # 18% of the deletions beat 1, then 98%, then all
        said = caution(screen(2000) * wild_type)
        assert "wild_type_fitness" in said and "median" not in said


def test_a_few_helpful_deletions_get_no_caution():
    assert caution([1.2, 1.1, 1.1, 0.9, 0.8, 0.7]) is None
    assert caution([*screen(500), 1.1, 1.2, 1.3]) is None
    assert caution([1] * 50) is None and caution([0] * 50) is None


def test_setting_gains_to_one_ends_the_caution_and_moves_no_transition():
    noisy = screen(500) * 1.07
    capped = np.minimum(noisy, 1)
    assert caution(noisy) and caution(capped) is None
    before, after = (qslib.cascade(qslib.independent_genes(w)).transitions for w in (noisy, capped))
    assert after == pytest.approx(before, rel=1e-12)


def test_the_caution_reaches_a_live_notebook_and_a_still_picture():
    centred = screen(100) / np.median(screen(100))
    explorer = explore(qslib.independent_genes(centred))
    saved = BeautifulSoup(explorer._repr_mimebundle_()[0]["text/html"], "html.parser")
    assert caution(centred) in saved.select_one("img")["alt"]
    assert caution(centred) in BeautifulSoup(explorer.widget().view.markup, "html.parser").text


def test_fifteen_transitions_of_four_genes_with_every_panel_fit_150_kB():
    landscape = Landscape(np.exp(-np.cumsum([0, *np.arange(0.5, 15)]) / 15), [1, 2, 4, 8])
    assert len(qslib.cascade(landscape).transitions) == 15
    panels = ["envelope", "lattice", "fractions", "genes", "hamming", "fitness"]
    assert len(explore(landscape, panels=panels).html().encode()) <= 150_000


def points(**changes):
    return {
        "x": SimpleNamespace(
            **{"mu": [1], "mean_fitness": [1], "fractions": [[0.25] * 4]} | changes
        )
    }


@pytest.mark.parametrize(
    ("landscape", "options", "message"),
    [
        ({}, {}, "empty"),
        (Landscape(np.ones(2**17)), {}, "limit is 16"),
        (qslib.independent_genes(np.ones(25_001)), {}, "limit is 25,000"),
        (TWO, {"mu": -1}, "0 or more"),
        (TWO, {"mu": 3, "mu_max": 2}, "past mu_max"),
        (TWO, {"mu_max": np.nan}, "above 0"),
        (TWO, {"panels": ["latice"]}, "Choose from 'envelope'"),
        (TWO, {"gene": "C"}, "Choose from 'A', 'B'"),
        (TWO, {"gene": "A", "panels": ["genes"]}, "Add that panel"),
        (TWO, {"gene": "A", "replication": "semiconservative"}, "needs conservative"),
        (TWO, {"replication": "semi"}, "Choose from"),
        (TWO, {"points": [1]}, "needs a label"),
        (TWO, {"points": points(), "panels": ["genes"]}, "Add one"),
        (TWO, {"points": points(fractions=[[1, 0]])}, r"shape \(1, 4\)"),
        (TWO, {"points": points(mean_fitness=[np.nan])}, "missing"),
        ({"a": TWO, "b": TWO}, {"points": points()}, "one landscape"),
    ],
)
def test_bad_input_is_refused_with_a_fix(landscape, options, message):
    with pytest.raises(ValueError, match=message):
        explore(landscape, **options)


def test_live_sliders_recompute_through_qslib_and_keep_mu():
    live = explore({"paper": TWO, "genome": GENOME}, mu=2).widget()
    assert "Either A or B is lost" in live.view.markup
    shown = live._repr_mimebundle_()[0]["application/vnd.jupyter.widget-view+json"]
    assert shown["model_id"] == live.model_id != live.view.model_id
    live.fitness[1].value, live.lengths[0].value = 8, 30
    edited = Landscape([10, 8, 5, 1], [30, 20], ["A", "B"])
    said = BeautifulSoup(live.view.markup, "html.parser").select_one(".qx-said").text
    assert live.mu.value == 2 and said == sentence(edited, 2) != sentence(TWO, 2)
    live.back.click()
    assert 0 < qslib.cascade(edited).transitions[0] - live.mu.value < 0.001
    live.chooser.value = "genome"
    assert not live.fitness and "1,500 genes" in live.view.markup


def test_titles_that_read_the_same_are_not_merged(two):
    with pytest.raises(ValueError, match="read the same.*own title"):
        qslib.explore({1: two, "1": two})
