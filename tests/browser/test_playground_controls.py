"""The playground on a bare page: mouse, touch, keyboard, links, challenges, themes and print."""

import re
from itertools import pairwise
from types import SimpleNamespace
from urllib.parse import quote

import pytest
from explorer_driver import swipe
from playwright.sync_api import expect

import qslib
from qslib import Landscape, playground
from qslib.explorer.play import PARTS

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("playground")]

TWO = Landscape([10, 7, 4, 1.5], [20, 20], ["A", "B"])  # as on the playground's own page
PHONE = {"width": 375, "height": 800}
MU = "Mutation rate μ"


@pytest.fixture
def page(show):
    return show(playground(TWO, mu=0.4, parts=PARTS), viewport={"width": 1100, "height": 1300})


def slider(page, name):
    return page.get_by_role("slider", name=name, exact=True)


def value_of(page, name):
    return slider(page, name).get_attribute("aria-valuetext")


def slide_to(page, name, wanted):
    """With the arrow keys alone."""
    control = slider(page, name)
    control.focus()
    page.keyboard.press("End")
    for _ in range(int(control.get_attribute("max"))):
        if float(control.get_attribute("aria-valuetext")) <= wanted:
            break
        page.keyboard.press("ArrowLeft")
    assert float(value_of(page, name)) == wanted


def follow(page, link):
    page.goto(f"{page.url.partition('#')[0]}#{link}")


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def tick(page, value):
    """How far down the page a fitness lies."""
    return middle(page.locator(".qp-heights").get_by_text(value, exact=True))[1]


def expect_transitions(page, landscape):
    texts = [f"μ = {mu:#.4g}" for mu in qslib.cascade(landscape).transitions]
    expect(page.locator(".qp-step b")).to_have_text(texts)


def test_the_cascade_follows_a_dragged_line_down_to_lethal_and_back(page):
    x, y = middle(page.locator(".qp-line").nth(3))
    page.mouse.move(x - 120, y)
    page.mouse.down()
    page.mouse.move(x, tick(page, "2"))
    expect_transitions(page, Landscape([10, 7, 4, 2]))  # before the button is let go
    page.mouse.move(x, y + 200)
    page.mouse.up()
    assert value_of(page, "Fitness with A and B broken") == "lethal"
    expect_transitions(page, Landscape([10, 7, 4, 0]))
    assert page.locator(".qp-dish [data-dead]").count() > 0
    slider(page, "Line for A and B broken").hover()
    page.mouse.down()
    page.mouse.move(x, tick(page, "1"))
    page.mouse.up()
    expect(page).to_have_url(re.compile("#fitness=10,7,4,1&lengths=20,20&mu=0.4$"))


def test_the_wild_type_cannot_be_made_lethal(page):
    slider(page, "Line for nothing broken").press("Home")
    assert value_of(page, "Fitness with nothing broken") == "0.5"
    box = page.get_by_role("textbox", name="Fitness with nothing broken")
    box.fill("0")
    box.press("Enter")
    expect(page.locator(".qp-sliders [role=alert]")).to_contain_text("no population could start")
    assert value_of(page, "Fitness with nothing broken") == "0.5"


def test_a_typed_number_is_kept_exactly_and_the_axes_move_to_fit(page):
    box = page.get_by_role("textbox", name="Fitness with nothing broken")
    box.fill("1234")
    box.press("Enter")
    slider(page, "Line for nothing broken").click()
    landscape = Landscape([1234, 7, 4, 1.5])
    expect_transitions(page, landscape)
    assert float(slider(page, MU).get_attribute("max")) > qslib.cascade(landscape).transitions[-1]
    page.get_by_role("button", name="Reset").click()
    expect_transitions(page, TWO)


def test_a_finger_drags_a_line_moves_mu_and_still_scrolls_the_page(show):
    page = show(playground(TWO, parts=set(PARTS) - {"crowd"}), has_touch=True, viewport=PHONE)
    x, y = middle(page.locator(".qp-line").nth(3))
    swipe(page, x - 70, y, 0, tick(page, "1") - y)
    expect(slider(page, "Line for A and B broken")).to_have_attribute("aria-valuenow", "1")
    x, y = middle(slider(page, "Line for B broken"))
    swipe(page, x, y, 0, tick(page, "2") - y)
    expect(slider(page, "Line for B broken")).to_have_attribute("aria-valuenow", "2")
    assert page.evaluate("scrollY") == 0
    plot, end = page.locator(".qp-plot").bounding_box(), slider(page, MU).get_attribute("max")
    swipe(page, plot["x"] + 0.9 * plot["width"], plot["y"] + 15, -0.4 * plot["width"], 0)
    halfway = f"{float(end) / 2:.2f}"
    expect(page.locator(".qp-mu")).to_have_text(halfway)
    swipe(page, plot["x"] + 0.9 * plot["width"], plot["y"] + 40, 2, -140)
    page.wait_for_function("scrollY > 50")
    expect(page.locator(".qp-mu")).to_have_text(halfway)


def test_after_a_click_on_the_plot_the_arrow_keys_move_mu(page):
    plot = page.locator(".qp-plot")
    plot.click(position={"x": plot.bounding_box()["width"] / 2, "y": 5})
    page.keyboard.press("ArrowRight")
    expect(page.locator(".qp-mu")).to_have_text("2.02")


def test_changes_are_spoken(page):
    slider(page, MU).press("End")
    assert value_of(page, MU).startswith("μ = 4.00. Every gene is lost")
    slider(page, "Line for A and B broken").press("Home")
    expect(page.locator(".qp-spoken")).to_have_text(re.compile("^Gene A is lost.* Transitions: 1"))


def test_play_runs_to_the_end_starts_again_and_yields_to_the_hand(show):
    page = show(playground(TWO, mu=3.9, mu_max=4))
    page.get_by_role("button", name="Play").click()
    expect(page.locator(".qp-mu")).to_have_text("4.00")
    page.get_by_role("button", name="Play").click()
    expect(page.locator(".qp-sentence")).to_contain_text("carry a broken gene")
    expect(page.get_by_role("button", name="Pause")).to_be_visible()
    slider(page, MU).fill("2")
    expect(page.get_by_role("button", name="Play")).to_be_visible()
    expect(page.locator(".qp-mu")).to_have_text("2.00")


SEVEN = {
    "Length of gene A": 10,
    "Length of gene C": 40,
    "Fitness with nothing broken": 10,
    "Fitness with A broken": 9.2,
    "Fitness with B broken": 7.6,
    "Fitness with A and B broken": 5.6,
    "Fitness with C broken": 3.7,
    "Fitness with A and C broken": 2.2,
    "Fitness with B and C broken": 1.15,
    "Fitness with A, B and C broken": 0.5,
}


@pytest.mark.parametrize(
    ("goal", "genes", "moves"),
    [
        ("One catastrophe", 2, {"Fitness with A broken": 2, "Fitness with B broken": 2}),
        ("A gene comes back", 2, {"Length of gene A": 5, "Fitness with A broken": 9}),
        ("Seven transitions", 3, SEVEN),
    ],
)
def test_a_challenge_can_be_met_with_the_controls(page, goal, genes, moves):
    verdict = page.locator(".qp-challenge", has_text=goal).locator(".qp-verdict")
    page.get_by_role("button", name=f"{genes} genes").click()
    expect(verdict).to_have_text("Not yet")
    for name, value in moves.items():
        slide_to(page, name, value)
    expect(verdict).to_have_text("✓ Met")
    expect(page.locator(".qp-cheer")).to_contain_text(goal.lower())
    page.get_by_role("button", name="Reset").click()
    expect(verdict).to_have_text("Met earlier")


def test_a_transition_says_when_a_gene_comes_back(page):
    follow(page, "fitness=10,9,5,1&lengths=10,40")
    changes = [re.compile(f"{text} $") for text in ("A lost", "B lost, A back", "A and B lost")]
    expect(page.locator(".qp-step")).to_have_text(changes)


def test_an_example_comes_into_view_and_back_undoes_it(show):
    page = show(playground(TWO, parts=PARTS), viewport={"width": 1100, "height": 500})
    follow(page, "fitness=10,9,5,1&lengths=10,40")
    page.get_by_role("button", name="A lethal pair").evaluate("(e) => e.scrollIntoView()")
    page.get_by_role("button", name="A lethal pair").click()
    expect(page.locator(".qp-stage")).to_be_in_viewport(ratio=0.9)
    assert value_of(page, "Fitness with A and B broken") == "lethal"
    page.go_back()
    expect(slider(page, "Fitness with A broken")).to_have_attribute("aria-valuetext", "9")


def test_no_example_gives_a_challenge_away(page):
    shown = set()
    for button in page.locator(".qp-example").all():
        button.click()
        shown.add(page.inner_text(".qp-numbers"))
    assert len(shown) == 4
    expect(page.locator(".qp-verdict")).to_have_text(["Not yet"] * 3)


def test_the_link_and_the_python_give_the_same_landscape_again(page):
    names = ["a,b&c=d#%", '"<u>é\\']
    follow(page, f"fitness=10,8,4,0&lengths=10,30&mu=2.5&genes={','.join(map(quote, names))}")
    expect(page.locator(".qp-mu")).to_have_text("2.50")
    page.get_by_role("button", name="3 genes").click()
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])

    def copied(what):
        page.get_by_role("button", name=f"Copy {what}").click()
        expect(page.locator(f".qp-{what} .qp-copied")).to_have_text("Copied")
        return page.evaluate("navigator.clipboard.readText()")

    link, code, made = copied("link"), copied("code"), {}
    exec(code, made)
    assert made["landscape"].genes == (*names, "A")
    assert made["landscape"].fitness[:4].tolist() == [10, 8, 4, 0]
    assert link == page.url
    page.reload()
    expect(page.locator(".qp-python")).to_have_text(code)
    expect_transitions(page, made["landscape"])
    assert page.locator("u").count() == 0


BAD_LINKS = {
    "fitness=10,8,4": "The number of fitnesses is 3. Give 2, 4 or 8",
    "fitness=10,1&lengths=1,2": "The number of lengths is 2, but 2 fitnesses need 1",
    "fitness=0,1": "The first fitness, with nothing broken, is “0”",
    "fitness=10,-1": "Fitness number 2 is “-1”",
    "fitness=10,": "Fitness number 2 is “”",
    "fitness=10,0x1": "Fitness number 2 is “0x1”",
    "fitness=10,1e999": "Fitness number 2 is “1e999”",
    "fitness=10,<u>x</u>": "Fitness number 2 is “<u>x</u>”",
    f"fitness=10,{'x' * 5000}": f"is “{'x' * 40}…”",
    "fitness=10,1&lengths=0": "Length number 1 is “0”",
    "fitness=4,3,2,1&lengths=1,1e11": "Make the lengths more alike",
    "fitness=10,1&mu=NaN": "μ is “NaN”",
    "fitness=10,1&mu=1&mu=2": "It gives mu twice",
    "fitness=4,3,2,1&genes=A,A": "empty or repeated",
    "fitness=10,1%": "has a stray % sign",
    "fitnes=10,1": "“fitnes” is unknown",
    "mu=2": "It gives no fitness",
}


def test_a_bad_link_says_why_and_changes_nothing(page):
    alert = page.locator(".qp-bad-link")
    for link, message in BAD_LINKS.items():
        follow(page, link)
        expect(alert).to_contain_text(message)
        expect_transitions(page, TWO)
        assert alert.locator("*").count() == 0
    page.reload()
    expect(alert).to_contain_text("This is the usual example instead.")
    follow(page, "fitness=10%2C1")
    expect(alert).to_be_empty()
    expect_transitions(page, Landscape([10, 1]))


def test_several_stand_on_one_page_with_an_explorer(show):
    page = show(playground(TWO), qslib.explore(TWO, mu=1), playground(TWO, parts=["crowd"]))
    slider(page, MU).last.press("End")
    expect(page.locator(".qp-mu")).to_have_text(["0.00", "4.00"])
    expect(page.locator("[data-text=mu]")).to_have_text("1.00")
    assert "#" not in page.url


def test_it_prints_as_the_reader_left_it_without_its_controls(page):
    slider(page, MU).fill("1")
    page.emulate_media(media="print")
    assert page.locator("input:visible, button:visible").count() == 0
    assert page.inner_text(".qp-sentence").startswith("Gene A is lost")
    assert page.locator(".qp-dish i:visible").count() == 100
    assert page.locator(".qp-label:visible").count() == 4
    assert page.locator(".qp-still").is_hidden()


def test_without_javascript_it_is_a_still_picture_that_fits_a_phone(show):
    page = show(playground(TWO, mu=1, parts=PARTS), java_script_enabled=False, viewport=PHONE)
    expect(page.get_by_role("img", name="A dish at μ = 1, with A lost")).to_be_visible()
    assert page.locator(".qp-whole:visible, .qp-advice:visible").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]


def test_an_explorer_from_a_notebook_does_not_hide_the_still_picture(show):
    bundle = qslib.explore(TWO)._repr_mimebundle_()
    html = (bundle[0] if isinstance(bundle, tuple) else bundle)["text/html"]
    page = show(playground(TWO), SimpleNamespace(html=lambda: html), java_script_enabled=False)
    expect(page.get_by_role("img", name="A dish at μ")).to_be_visible()


def test_a_link_to_a_heading_below_it_is_not_taken_for_a_landscape(show):
    heading = SimpleNamespace(html=lambda: '<h2 id="below">Below</h2>')
    page = show(playground(TWO, parts=PARTS), heading)
    follow(page, "below")
    page.reload()
    expect(page.locator(".qp-bad-link")).to_be_empty()
    follow(page, "nowhere")
    page.reload()
    expect(page.locator(".qp-bad-link")).not_to_be_empty()


def test_stripped_of_its_styles_it_gives_its_picture_and_advice_in_place_of_a_jumble(page):
    assert "trust this notebook" not in page.inner_text("body")
    page.locator("style").evaluate("style => style.remove()")
    words = "A still picture.*\\s+To see the playground, trust .*"
    assert re.fullmatch(words, page.inner_text("body").strip())
    expect(page.get_by_role("img")).to_be_visible()


def test_it_follows_light_and_dark(page):
    colours = "e => [getComputedStyle(e).color, getComputedStyle(e).backgroundColor]"
    for scheme, ink_is_darker in ("light", True), ("dark", False):
        page.emulate_media(color_scheme=scheme)
        found = page.locator(".qslib-playground").evaluate(colours)
        ink, paper = (int(re.findall(r"\d+", colour)[1]) for colour in found)
        assert abs(ink - paper) > 200 and (ink < paper) == ink_is_darker


def test_full_screen_is_large_enough_for_a_projector(show):
    page = show(playground(TWO, parts=PARTS), viewport={"width": 1920, "height": 1080})
    page.get_by_role("button", name="Full screen").click()
    expect(page.get_by_role("button", name="Leave full screen")).to_be_visible()
    assert page.locator(".qp-axis").evaluate("e => parseFloat(getComputedStyle(e).fontSize)") >= 24
    for part in "sentence", "dish", "chart", "numbers":
        expect(page.locator(f".qp-{part}")).to_be_in_viewport(ratio=0.99)


@pytest.mark.parametrize("fitness", [[5] * 8, [9] + [0] * 7, [1e30, 1e-30, 1, 2, 3, 4, 5, 0]])
def test_odd_names_stay_text_and_labels_keep_apart_on_a_phone(show, fitness):
    odd = ["</script><u>x</u>", '$a$ & "b" <!--', "a_very_long_name_" * 4]
    page = show(playground(Landscape(fitness, genes=odd), mu=1, parts=PARTS), viewport=PHONE)
    assert page.locator("u").count() == 0
    assert page.locator(".qp-gene").all_text_contents() == odd
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
    boxes = [label.bounding_box() for label in page.locator(".qp-label").all()]
    tops = sorted(box["y"] for box in boxes)
    assert min(below - above for above, below in pairwise(tops)) >= boxes[0]["height"] >= 24
