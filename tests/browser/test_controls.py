"""The explorer's own HTML, on a bare page: mouse, touch, keyboard, themes and print."""

import re

import numpy as np
import pytest
from explorer_driver import read_all, swipe
from explorer_oracle import assert_right, records
from playwright.sync_api import expect

import qslib
from qslib import Landscape, explore

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("controls")]

TWO = Landscape([10, 5, 5, 1], [20, 20], ["A", "B"])
COLOURS = "e => [getComputedStyle(e).color, getComputedStyle(e).backgroundColor]"
OVERLAPS = """(labels) => labels.flatMap((a, n) => labels.slice(0, n).filter((b) => {
  const [p, q] = [a, b].map((label) => label.getBoundingClientRect());
  return p.left < q.right && q.left < p.right && p.top < q.bottom - 2 && q.top < p.bottom - 2;
}).map((b) => [a.textContent, b.textContent]))"""
PHONE = {"width": 375, "height": 800}


def mu_of(page, n=0):
    return float(page.locator("[data-text=mu]:visible").nth(n).inner_text())


def test_keyboard_and_buttons_cross_a_transition_and_are_spoken(show):
    page = show(explore(TWO, mu=1), explore(TWO, mu=3))
    slider = page.get_by_role("slider", name="Mutation rate μ").first
    page.get_by_role("button", name="Step forward").first.press("Enter")
    expect(slider).to_have_attribute("aria-valuetext", re.compile("^μ = 1.387: phase 2 of 3"))
    slider.press("ArrowLeft")
    expect(slider).to_have_attribute("aria-valuetext", re.compile("^μ = 1.386: phase 1 of 3"))
    slider.press("End")
    page.get_by_role("button", name="Step back").first.click()
    assert (mu_of(page), mu_of(page, 1)) == (3.218, 3)


def test_the_mouse_drags_the_slider_and_the_plots(show):
    page = show(explore(TWO, mu=0, mu_max=4))
    page.get_by_role("slider").click()
    assert mu_of(page) == pytest.approx(2, abs=0.05)
    box = page.locator(".qx-plot").first.bounding_box()
    page.mouse.move(box["x"] + 5, box["y"] + 50)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 4, box["y"] + 50)
    assert mu_of(page) == 1
    cursor = page.locator(".qx-cursor").first.bounding_box()
    assert cursor["x"] == pytest.approx(box["x"] + box["width"] / 4, abs=1.5)


def test_a_finger_moves_mu_sideways_and_scrolls_the_page_upwards(show):
    page = show(explore(TWO, mu=0, mu_max=4), has_touch=True, viewport=PHONE)
    page.get_by_role("slider").tap()
    assert mu_of(page) == pytest.approx(2, abs=0.1)
    box = page.locator(".qx-plot").first.bounding_box()
    swipe(page, box["x"] + box["width"] / 2, box["y"] + 150, -box["width"] / 4, 0)
    expect(page.locator("[data-text=mu]")).to_have_text("1.00")
    swipe(page, box["x"] + box["width"] / 2, box["y"] + 150, 3, -140)
    page.wait_for_function("scrollY > 50")
    assert mu_of(page) == 1
    expect(page.get_by_role("slider")).to_be_in_viewport()


def test_play_runs_to_the_end_pauses_and_starts_again(show):
    page = show(explore(TWO, mu=3.9, mu_max=4))
    page.get_by_role("button", name="Play").click()
    expect(page.locator("[data-text=mu]")).to_have_text("4.00")
    page.get_by_role("button", name="Play").click()
    expect(page.locator("[data-text=phase]")).to_have_text("phase 1 of 3")
    page.get_by_role("button", name="Pause").click()
    paused = mu_of(page)
    page.wait_for_timeout(200)
    assert mu_of(page) == paused


def test_the_chooser_shows_one_landscape_at_a_time(show):
    page = show(explore({"paper": TWO, "peak": Landscape([10, 1])}, mu=2))
    page.get_by_role("button", name="peak").click()
    expect(page.get_by_role("button", pressed=True)).to_have_text("peak")
    expect(page.locator(".qx-said:visible")).to_contain_text("phase 1 of 2")


def test_areas_and_bars_follow_the_shares(show):
    page = show(explore(TWO, mu=0, gene="A"))
    full = page.locator(".qx-node i").first.bounding_box()["width"]
    page.get_by_role("slider").fill("50")
    mu = mu_of(page)
    sizes = "all => all.map((e) => e.getBoundingClientRect().height)"
    areas = (np.array(page.eval_on_selector_all(".qx-node i", sizes)) / full) ** 2
    assert areas == pytest.approx(qslib.equilibrium(TWO, mu).fractions, abs=0.002)
    tallest, *bars = page.eval_on_selector_all(".qx-bars, .qx-bars i", sizes)
    shares = qslib.hamming_distribution(TWO, mu, max_distance={"A": 20}).marginal("A")
    assert (np.array(bars) / tallest) ** 2 == pytest.approx(shares, abs=0.002)


def test_it_is_a_still_picture_in_print_and_without_javascript(show):
    explorer = explore({"paper": TWO, "peak": Landscape([10, 1])}, mu=2)
    printed = show(explorer)
    printed.emulate_media(media="print")
    for page in printed, show(explorer, java_script_enabled=False):
        assert page.get_by_role("slider").count() == 0
        assert "Either A or B is lost" in page.locator(".qx-said:visible").inner_text()
        assert page.locator(".qx-plot:visible").count() == 2
        assert page.locator(".qx-node i:visible").last.bounding_box()["width"] > 40


def test_stripped_of_its_styles_it_gives_advice_in_place_of_a_jumble(show):
    page = show(explore(TWO))
    assert "trust this notebook" not in page.inner_text("body")
    page.locator("style").evaluate("style => style.remove()")
    assert re.fullmatch("To see the explorer, trust .*", page.inner_text("body").strip())


def test_it_follows_light_and_dark(show):
    page = show(explore(TWO, mu=4))
    for scheme, ink_is_darker in ("light", True), ("dark", False):
        page.emulate_media(color_scheme=scheme)
        colours = page.locator(".qslib-explorer").evaluate(COLOURS)
        ink, paper = (int(re.findall(r"\d+", colour)[1]) for colour in colours)
        assert abs(ink - paper) > 200 and (ink < paper) == ink_is_darker
        assert page.locator("[data-is=lost] .qx-badge").first.evaluate(COLOURS) == colours[::-1]


def test_odd_names_stay_text_and_every_size_fits_a_phone(show):
    odd = ["</script><u>x</u>", '$a$ & "b" <!--', "a_very_long_name_" * 4]
    levels = np.bitwise_count(np.arange(64)).astype(float)
    finite = qslib.finite_equilibrium(TWO, [1, 2], alphabet_size=2)
    explorers = [
        explore({"<u>title</u>": Landscape([9, 8, 6, 4, 3, 2, 1.5, 1], genes=odd)}, gene=odd[0]),
        explore(TWO, points=dict.fromkeys(["<u>runs</u>", "b", "c", "d"], finite)),
        explore(Landscape([9, 8, 6, 4, 3, 2, 1.5, 1], genes=["dnaQQ", "mutSS", "recAA"])),
        explore(Landscape([9, 5, 4, 1], genes=["WWWW", "MMMM"])),
        *(explore(Landscape(np.exp(-(levels[: 2**n] ** 2) / 4))) for n in (1, 4, 5, 6)),
    ]
    page = show(*explorers, viewport=PHONE)
    assert page.locator("u").count() == 0
    assert page.locator(".qx-rows b").all_text_contents()[:3] == odd
    labels = ".qx-name b, .qx-left, .qx-bottom, .qx-axis, .qx-hint, .qx-keys, .qx-title"
    assert page.eval_on_selector_all(labels, OVERLAPS) == []
    for view, explorer in zip(read_all(page), explorers, strict=True):
        assert view["overflow"] == 0
        assert_right(view["reading"], *records(explorer))
    assert page.evaluate("document.documentElement.scrollWidth") == 375
