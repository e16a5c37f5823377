"""The explorer's second slider and its discovery, on a bare page."""

import io
import re

import matplotlib.pyplot as plt
import numpy as np
import pytest
from explorer_driver import read_all
from explorer_experiments import EXPERIMENTS, VIRUS, exact, experiment, flask, leaks
from explorer_oracle import assert_right, records
from playwright.sync_api import expect

from qslib import explore

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("controls")]

PHONE = {"width": 375, "height": 800}


def as_recorded(points):
    (series,) = points.values()
    return [{key: getattr(series, key).tolist() for key in ("mu", "mean_fitness", "fractions")}]


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_every_case_shows_qslibs_numbers_for_the_value_that_it_names(show, name):
    """What a record says was solved is replaced by what the value on the page calls for."""
    explorer, dice = experiment(name, discover=True), np.random.default_rng(1)
    called_for = {
        "landscape": lambda bases: {"lengths": [bases, 400]},
        "points": lambda bases: {"points": as_recorded(exact(int(bases)))},
        "rolls": lambda size: {"points": as_recorded(flask(size, dice))},
        "error_rates": lambda leak: {"options": {"error_rates": leaks(leak)}},
        "death_rate": lambda rate: {"death_rate": rate},
        "time": lambda time: {"time": time},
    }
    page = show(explorer, viewport=PHONE)
    for case, record in zip(read_all(page), records(explorer), strict=True):
        if name in called_for:
            value = re.search(r", \w+ = ([\d,.]*\d)", case["heading"])[1]
            record |= called_for[name](float(value.replace(",", "")))
        assert_right(case["reading"], record)
        assert case["overflow"] == 0
    assert page.locator("u").count() == 0


def test_moving_one_slider_leaves_the_other_where_it_is(show):
    page = show(experiment("landscape", mu=0), has_touch=True, viewport=PHONE)
    mu, bases = page.get_by_role("slider", name="μ"), page.get_by_role("slider", name="bases")
    heading = page.locator(".qx-said:visible b")
    bases.tap()
    page.get_by_role("button", name="Step forward").tap()
    expect(heading).to_have_text("μ = 1.156, bases = 600")  # just past ln 2 / 0.6
    top = page.locator(".qx-panels:visible").bounding_box()["y"]
    bases.press("ArrowRight")
    expect(heading).to_have_text("μ = 1.156, bases = 4,000")
    expect(bases).to_have_attribute("aria-valuetext", re.compile("4,000: phase 2 .* mask is lost"))
    assert page.locator(".qx-panels:visible").bounding_box()["y"] == top
    mu.press("Home")
    expect(heading).to_have_text("μ = 0.00, bases = 4,000")


def test_the_button_rolls_other_flasks_of_the_same_size(show):
    page = show(experiment("rolls", mu=0.5, panels=["fractions"]))
    page.get_by_role("slider", name="n", exact=True).press("End")
    tables = []
    for roll in 1, 2, 3, 1:
        expect(page.locator(".qx-said:visible b")).to_have_text(
            f"μ = 0.50, n = 500, roll {roll} of 3"
        )
        tables.append(page.locator("table:visible").inner_text())
        page.get_by_role("button", name="Roll again").click()
    assert len(set(tables)) == 3 and tables[0] == tables[-1]


def coloured_as_far_as(page):
    """The share of the first plot's width in which any pixel has a colour."""
    pixels = plt.imread(io.BytesIO(page.locator(".qx-plot").first.screenshot()))[..., :3]
    return np.flatnonzero((np.ptp(pixels, axis=2) > 0.15).any(axis=0)).max() / pixels.shape[1]


def test_curves_and_marks_appear_as_mu_passes_and_one_control_shows_them_all(show):
    options = {"mu": 0.5, "mu_max": 4.5, "panels": ["envelope"]}
    page, plain = show(explore(VIRUS, discover=True, **options)), show(explore(VIRUS, **options))
    notches = page.locator(".qx-notches i:visible")
    assert coloured_as_far_as(page) == pytest.approx(0.5 / 4.5, abs=0.015) and not notches.count()
    plot = page.locator(".qx-plot")
    plot.click(position={"x": plot.bounding_box()["width"] / 2, "y": 50})
    page.get_by_role("slider").press("Home")
    assert coloured_as_far_as(page) == pytest.approx(0.5, abs=0.015) and notches.count() == 1
    page.get_by_role("checkbox", name="Show everything").press("Space")
    assert coloured_as_far_as(page) > 0.98 and notches.count() == 2
    page.get_by_role("checkbox", name="Show everything").press("Space")
    assert coloured_as_far_as(page) == pytest.approx(0.5, abs=0.015)
    assert coloured_as_far_as(plain) > 0.98 and plain.get_by_role("checkbox").count() == 0


def test_print_and_a_page_without_javascript_show_everything_of_one_case(show):
    explorer = experiment("death_rate", discover=True, mu_max=4.5, panels=["envelope"])
    printed = show(explorer)
    printed.emulate_media(media="print")
    for page in printed, show(explorer, java_script_enabled=False):
        assert coloured_as_far_as(page) > 0.98
        assert page.locator(".qx-plot:visible").count() == 1
        assert "deaths = 0.5" in page.locator(".qx-said:visible").inner_text()
        assert page.locator("input:visible, button:visible").count() == 0


def test_on_a_phone_the_names_at_the_edges_of_a_map_stay_inside_the_panel(show):
    roads = [("a rather long road", ["mask"], [(x, 0), (x, 5)]) for x in (0, 10)]
    page = show(explore(VIRUS, mu=2, road_map={"roads": roads}, panels=["roads"]), viewport=PHONE)
    panel = page.locator(".qx-roads").bounding_box()
    left, right = (sign.bounding_box() for sign in page.locator(".qx-sign").all())
    assert panel["x"] < left["x"] < left["x"] + left["width"] < right["x"]
    assert right["x"] + right["width"] < panel["x"] + panel["width"]
