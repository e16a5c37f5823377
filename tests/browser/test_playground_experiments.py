"""The playground as an experiment: discovery, a rival, and colours that mean one thing."""

import io
import re

import numpy as np
import pytest
from explorer_driver import swipe
from explorer_oracle import rounds_to
from matplotlib.colors import to_rgb
from PIL import Image
from playwright.sync_api import expect

import qslib
from qslib import Landscape, playground, plots
from qslib.explorer.play import PARTS

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("playground-experiments")]

VIRUS = Landscape([10, 5, 3, 1], [600, 400], ["mask", "hook"])
FRAGILE = Landscape([12, 1])
MU, RIVAL = "Mutation rate μ", "Rival’s fitness"


def slider(page, name):
    return page.get_by_role("slider", name=name, exact=True)


def type_in(page, name, value):
    box = page.get_by_role("textbox", name=f"{name}, as a number")
    box.fill(str(value))
    box.press("Enter")


def drawn_up_to(page):
    """The largest μ at which the plot has any colour, read from its pixels."""
    pixels = np.asarray(Image.open(io.BytesIO(page.locator(".qp-plot").screenshot())), int)
    coloured = np.flatnonzero((np.ptp(pixels[..., :3], axis=2) > 60).any(axis=0))
    end = float(page.locator(".qp-head input").get_attribute("max"))
    return end * coloured.max(initial=0) / pixels.shape[1]


def on_show(page):
    """How many notches the slider has, and the transitions that are listed."""
    steps = page.locator(".qp-step:visible b").all_inner_texts()
    return page.locator(".qp-notches i:visible").count(), steps


@pytest.fixture
def hidden(show):
    """The last line to lead has a colour, so that its pixels can be told from the axes'."""
    three = Landscape([10, 8, 2, 5, 2, 1, 1, 0], [20, 20, 10])
    cuts = [f"μ = {mu:#.4g}" for mu in qslib.cascade(three).transitions]
    assert len(cuts) == 2
    return show(playground(three, mu_max=2, parts=PARTS, discover=True)), cuts


def test_lines_and_transitions_appear_as_the_slider_passes_and_stay(hidden):
    page, cuts = hidden
    assert on_show(page) == (0, []) and drawn_up_to(page) < 0.02
    for mu in "0.8", "0.2":
        slider(page, MU).fill(mu)
        assert on_show(page) == (1, cuts[:1])
        assert drawn_up_to(page) == pytest.approx(0.8, abs=0.02)
        assert page.inner_text(".qp-how-many") == "1 so far"
    page.get_by_role("button", name="Reset").click()
    assert on_show(page) == (0, []) and drawn_up_to(page) < 0.02


def test_one_box_shows_everything_and_hides_it_again(hidden):
    page, cuts = hidden
    box = page.get_by_role("checkbox", name="Show everything")
    box.press("Space")
    assert on_show(page) == (2, cuts) and drawn_up_to(page) > 1.98
    assert page.inner_text(".qp-how-many") == "2"
    box.uncheck()
    assert on_show(page) == (0, []) and drawn_up_to(page) < 0.02


def test_paper_shows_everything(hidden):
    page, cuts = hidden
    page.emulate_media(media="print")
    assert on_show(page)[1] == cuts and drawn_up_to(page) > 1.98
    assert not re.search("so far|Show everything|appear", page.inner_text("body"))


def test_neither_a_screen_reader_nor_a_challenge_gives_the_answer_away(show):
    page = show(playground(Landscape([10, 1, 1, 1]), parts=PARTS, discover=True))
    slider(page, "Line for nothing broken").press("ArrowUp")
    expect(page.locator(".qp-spoken")).to_contain_text("Transitions: none so far.")
    heard = page.locator(".qslib-playground").aria_snapshot()
    assert f"{np.log(10.5):.3f}" not in heard and "Met" not in heard
    slider(page, MU).press("End")
    heard = page.locator(".qslib-playground").aria_snapshot()
    assert f"{np.log(10.5):.3f}" in heard and "Met" in heard


def test_without_discovery_all_is_on_show_and_there_is_no_box(show):
    page = show(playground(VIRUS))
    assert on_show(page)[0] == 2 and page.get_by_role("checkbox").count() == 0
    assert "so far" not in page.inner_text("body")


def means(landscape, rival, mu):
    return [qslib.equilibrium(each, mu).mean_fitness for each in (landscape, rival)]


@pytest.mark.parametrize(
    ("landscape", "mutants"),
    [
        (VIRUS, 1),
        (VIRUS, 0),
        (Landscape([10, 9, 0, 0], [1, 3]), 0.5),
        (Landscape([10, 3]), 1),
        (qslib.independent_genes([0.8, 0.6, 0.45]), 0.1),
    ],
)
def test_the_contest_has_qslibs_numbers(show, landscape, mutants):
    page = show(playground(landscape, mu_max=6, rival=Landscape([12, mutants])))
    grid, outcomes = np.linspace(0, 30, 6001)[1:], set()
    for peak in 1.5, 10, 12, 20, 55, 57:
        type_in(page, RIVAL, peak)
        rival = Landscape([peak, mutants])
        for mu in 0.5, 1.46, 3, 6:
            slider(page, MU).fill(str(mu))
            ours, theirs = means(landscape, rival, mu)
            said = page.inner_text(".qp-sentence")
            numbers = re.findall(r"\d+\.\d+", said)
            if np.isclose(ours, theirs, rtol=1e-11):
                opening, expected = "It is a draw", [ours]
            elif ours > theirs:
                opening, expected = "We win", [ours, theirs]
            else:
                opening, expected = "The rival wins", [theirs, ours]
            outcomes.add(opening)
            assert said.startswith(opening), (peak, mu)
            assert all(rounds_to(*pair) for pair in zip(expected, numbers, strict=True)), said

        ours, theirs = means(landscape, rival, grid)
        won = grid[ours > theirs * (1 + 1e-11)]
        ends = [float(n) for n in re.findall(r"[\d.]+", page.inner_text(".qp-wins"))]
        expected = [end for end in (*won[:1], *won[-1:]) if end < grid[-1]]
        assert ends == pytest.approx(expected, abs=0.006), peak  # the grid's step, and rounding
    assert len(outcomes) > 1


def test_the_rivals_line_read_against_the_axes_is_its_mean_fitness(show):
    page = show(playground(VIRUS, mu_max=5, rival=FRAGILE))
    plot = page.locator(".qp-plot").bounding_box()
    one, ten = (
        page.locator(".qp-heights").get_by_text(text, exact=True).bounding_box()
        for text in ("1", "10")
    )
    x, y = np.transpose(
        page.locator(".qp-line").last.evaluate(
            """(path) => [0, 0.2, 0.4, 0.7, 1]
              .map((share) => path.getPointAtLength(share * path.getTotalLength()))
              .map((point) => point.matrixTransform(path.getScreenCTM()))
              .map(({ x, y }) => [x, y])"""
        )
    )
    exact = qslib.equilibrium(FRAGILE, 5 * (x - plot["x"]) / plot["width"]).mean_fitness
    heights = one["y"] + one["height"] / 2 + np.log10(exact) * (ten["y"] - one["y"])
    assert y == pytest.approx(heights, abs=2)  # a line's width


def test_the_rival_moves_by_finger_keys_and_box_and_stays_a_peak(show):
    phone = {"has_touch": True, "viewport": {"width": 375, "height": 800}}
    page = show(playground(VIRUS, parts=["lines"], rival=FRAGILE), **phone)
    line, dial = slider(page, "Line for the rival"), slider(page, RIVAL)
    dial.press("ArrowRight")
    expect(line).to_have_attribute("aria-valuenow", "12.5")
    box = line.bounding_box()
    swipe(page, box["x"] + 20, box["y"] + 10, 0, -40)
    assert float(dial.get_attribute("aria-valuetext")) > 20
    line.press("Home")
    expect(dial).to_have_attribute("aria-valuetext", "1.05")
    type_in(page, RIVAL, 1)
    expect(page.locator(".qp-rival [role=alert]")).to_contain_text("is no peak")
    expect(line).to_have_attribute("aria-valuenow", "1.05")
    assert page.evaluate("document.documentElement.scrollWidth") == 375


def test_where_we_win_is_told_as_it_is_found(show):
    page = show(playground(VIRUS, mu_max=5, rival=FRAGILE, discover=True))
    start, end = f"{np.log(12 / 5) / 0.6:.3f}", f"{np.log(5) / 0.4:.3f}"
    for mu, words in (1, "nowhere so far"), (2, f"from μ = {start}"), (5, f"{start} to {end}"):
        slider(page, MU).fill(str(mu))
        assert page.inner_text(".qp-wins").endswith(words)


def test_each_line_has_its_nodes_colour_and_genome_as_genes_come_and_go(show):
    page = show(playground(VIRUS))

    def css(colour):
        return "rgb({}, {}, {})".format(*(round(255 * part) for part in to_rgb(colour)))

    beads = """(labels) => labels.map((label) => [...label.querySelectorAll("i b")]
      .filter((bead) => bead.offsetWidth).map((bead) => getComputedStyle(bead).backgroundColor))"""
    strokes = "(lines) => lines.map((line) => getComputedStyle(line).stroke)"
    for genes in 3, 1, 2:
        page.locator(".qp-count").nth(genes - 1).click()
        nodes = range(2**genes)
        colours = page.locator(".qp-line:not([d=''])").evaluate_all(strokes)
        assert colours == [css(plots.node_colour(node, genes)) for node in nodes]
        for node, found in enumerate(page.locator(".qp-label:visible").evaluate_all(beads)):
            has_colour = [colour == css(plots.gene_colour(n)) for n, colour in enumerate(found)]
            assert has_colour == [not node >> gene & 1 for gene in range(genes)]


def test_a_genome_of_one_gene_is_not_called_gene_genome(show):
    one = Landscape([10, 1], genes=["genome"])
    page = show(playground(one, parts=["crowd", "numbers", "sliders"]))
    for mu in "0", "1", "3":
        slider(page, MU).fill(mu)
        for part in page.locator(".qp-head, .qp-tallies, .qp-numbers, .qp-sliders").all():
            assert "gene genome" not in part.aria_snapshot().lower()
