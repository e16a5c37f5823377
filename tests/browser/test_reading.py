"""The site gets out of a reader's way: folds, formulas, figures, search and downloads."""

import io
import re

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from explorer_driver import Watch
from matplotlib.image import imread
from playwright.sync_api import expect

from qslib.booktools.chapters import chapters
from qslib.booktools.paper_source import source_of

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("site")]

PHONE, DESKTOP = 375, 1280
OPEN_EVERYTHING = """async () => {
  for (const fold of document.querySelectorAll("article details")) fold.open = true;
  for (const _ of [1, 2, 3]) await new Promise(requestAnimationFrame);
}"""
SHORTEN = "(all) => all.forEach((element) => element.replaceChildren('x'))"
SCROLLING = """(all) => all
  .filter((e) => e.scrollWidth > e.clientWidth + 2)
  .map((e) => e.textContent)"""


@pytest.fixture
def visit(browser, site):
    """Opens a page of the book, from the disk unless given a home. It may throw no error."""
    opened = []

    def open_page(name, width=DESKTOP, home=None, **options):
        home = home or f"{site.as_uri()}/"
        context = browser.new_context(viewport={"width": width, "height": 800}, **options)
        page = context.new_page()
        opened.append((context, Watch(page, home)))
        go(page, home + name)
        return page

    yield open_page
    for context, watch in opened:
        context.close()
        assert watch.errors == []


def go(page, address):
    page.goto(address)
    page.wait_for_selector("html[data-typeset]", state="attached")


def chapter(name):
    return f"book/chapters/{name}.html"


def test_a_check_is_one_line_that_opens_to_its_routes_numbers_and_code(visit):
    page = visit(chapter("reduced-equations"))
    fold = page.locator(".qslib-checks", has=page.get_by_text("✓ Eq. 13 checked", exact=True))
    assert fold.bounding_box()["height"] < 40
    fold.locator("summary").click()
    assert re.search(
        r"against Eq. 11 added up.*allowed 1e−12.*paper.eq_13", fold.inner_text(), re.S
    )
    expect(page.get_by_text("✓ Eqs. A3, A4, A5 and A6 checked")).to_be_visible()


def test_neighbouring_cells_share_a_line(visit):
    page = visit(chapter("hamming-classes"))
    line = page.locator(".qslib-checks > summary", has_text="Classes are exact")
    assert line.inner_text() == "✓ Eq. 8, “Classes are exact” checked"


def test_a_link_from_the_ledger_opens_its_check(visit):
    page = visit("book/reference/ledger.html")
    page.get_by_role("link", name="Eq. 35", exact=True).click()
    page.wait_for_selector("html[data-typeset] .qslib-check:target", state="attached")
    expect(page.locator(".qslib-check:target")).to_be_in_viewport(ratio=1)


def test_an_old_link_to_a_check_that_was_reworded_opens_it(visit):
    page = visit(chapter("equilibrium") + "#check-eq-20-0123abcd")
    expect(page.locator(".qslib-check[data-item='Eq. 20']").first).to_be_in_viewport()


@pytest.mark.parametrize("name", chapters())
def test_a_chapter_hides_its_checks_and_needs_no_sideways_scrolling(visit, name):
    page = visit(chapter(name))
    assert "check(" not in page.locator("article").inner_text()
    assert page.locator(".qslib-check").count() > page.locator(".qslib-check:visible").count() == 0
    page.evaluate(OPEN_EVERYTHING)
    assert (
        page.locator("article :is(pre, div.math, div.math mjx-container)").evaluate_all(SCROLLING)
        == []
    )
    broken_up = page.locator(".qslib-formula:has(.qslib-whole)")
    assert page.locator(".qslib-whole:visible").count() == broken_up.count()

    page.set_viewport_size({"width": PHONE, "height": 800})
    page.evaluate(OPEN_EVERYTHING)
    assert (
        page.locator("article :is(pre, div.math, div.math mjx-container)").evaluate_all(SCROLLING)
        == []
    )
    assert page.locator(".qslib-formula div.math:visible").count() == (
        page.locator(".qslib-formula").count()
    )
    # The smallest text of a figure, its legend, has 12 points, and there are 170 dots an inch.
    scales = "(all) => all.map((image) => image.clientWidth / image.naturalWidth)"
    assert min(page.locator("img.qslib-light").evaluate_all(scales)) * 12 / 72 * 170 > 10.5


def test_a_phone_gets_a_long_formula_in_lines_and_a_drawer_that_closes(visit):
    page = visit(chapter("equilibrium"), PHONE)
    expect(page.locator(".qslib-formula").first.locator(".qslib-whole")).to_be_hidden()
    page.locator("button.secondary-toggle:visible").click()
    page.get_by_role("link", name="Ties and the simplex").click()
    expect(page.locator("dialog[open]")).to_have_count(0)
    expect(page.get_by_role("heading", name="Ties and the simplex")).to_be_in_viewport()


def test_the_search_icon_stands_clear_of_the_text(visit):
    page = visit("search.html?q=threshold")
    form = page.locator("main form.bd-search")
    icon, box = form.locator("i").bounding_box(), form.locator("input").bounding_box()
    assert icon["x"] + icon["width"] <= box["x"] + 1


def test_wrapped_code_is_copied_as_it_was_written(visit, loopback):
    permissions = ["clipboard-read", "clipboard-write"]
    page = visit(chapter("localization"), PHONE, home=loopback, permissions=permissions)
    fold = page.locator(".qslib-in-python", has_text="Eq. 34 in Python")
    fold.locator("summary").click()
    fold.locator(".copybtn").click()
    assert page.evaluate("navigator.clipboard.readText()") == source_of(["eq_34", "R"])


@pytest.mark.parametrize("scheme, light", [("light", True), ("dark", False)])
def test_a_figure_follows_the_theme_and_keeps_its_colours(visit, scheme, light):
    page = visit(chapter("hamming-classes"), color_scheme=scheme)
    image = page.locator("#class-steps img:visible")
    image.scroll_into_view_if_needed()
    expect(image).to_have_js_property("complete", True)
    pixels = imread(io.BytesIO(image.screenshot()))[..., :3]
    assert (np.median(pixels) > 0.5) == light
    sky_blue = np.abs(pixels * 255 - [0x56, 0xB4, 0xE9]).max(axis=2) < 2
    assert sky_blue.mean() > 0.01
    page.emulate_media(media="print")
    expect(page.locator("#class-steps img:visible")).to_have_class("qslib-light")


@pytest.mark.parametrize("scripts", [True, False])
def test_a_click_on_a_solutions_title_opens_it_in_place(browser, site, scripts):
    with browser.new_context(java_script_enabled=scripts) as context:
        page = context.new_page()
        watch, address = Watch(page, site.as_uri()), (site / chapter("single-peak")).as_uri()
        page.goto(address)
        answer = page.get_by_text("bases; for twice that, k = 400")
        expect(answer).to_be_hidden()
        page.get_by_text("Solution to Exercise 2.1 (The longest genome)").click()
        expect(answer).to_be_visible()
        assert (page.url, watch.errors) == (address, [])


@pytest.mark.parametrize(
    "query, place",
    [
        ("Eq. 20", "equilibrium.html#eq-20"),
        ("equation 2", "single-peak.html#eq-2"),
        ("eq a3", "reduced-equations.html#eq-a3"),
        ("Figure 4", "two-genes.html#paper-figure-4"),
    ],
)
def test_a_search_for_a_number_leads_to_it(visit, query, place):
    page = visit(f"search.html?q={query}")
    page.locator("ul.search a").first.click()
    page.wait_for_url(f"**/{place}")
    expect(page.locator(":target")).to_be_in_viewport()


@pytest.mark.parametrize("query", ["Eq. 20", "threshold", "cheaper", "effective fitness"])
def test_snippets_are_prose(visit, loopback, query):
    page = visit(f"search.html?q={query}", home=loopback)
    expect(page.locator(".search-summary")).to_contain_text("Search finished")
    page.wait_for_load_state("networkidle")
    snippets = " ".join(page.locator("ul.search .context").all_inner_texts())
    assert len(snippets) > 200
    # The first solution on the single peak says "a far cheaper way".
    assert not re.search(r"\\|Solution to|far cheaper|check\(|import ", snippets)


@pytest.mark.parametrize("scheme", ["file", "http"])
def test_the_notebook_button_and_an_assignment_download(visit, site, loopback, scheme):
    home = loopback if scheme == "http" else f"{site.as_uri()}/"
    page = visit(chapter("two-genes"), home=home)
    with page.expect_download() as started:
        page.get_by_role("link", name="Download notebook").click()
    assert started.value.suggested_filename == "two-genes.ipynb"
    offered = site / "_sources/book/chapters/two-genes.ipynb"
    assert started.value.path().read_bytes() == offered.read_bytes()

    go(page, f"{home}book/guides/teaching.html")
    with page.expect_download() as started:
        page.get_by_role("link", name="1-threshold.ipynb").click()
    (offered,) = site.glob("_downloads/*/1-threshold.ipynb")
    assert started.value.path().read_bytes() == offered.read_bytes()


def test_the_front_page_is_light_and_has_our_logo(browser, loopback):
    with browser.new_context() as context:
        page, responses = context.new_page(), []
        page.on("response", lambda response: responses.append(response))
        page.goto(f"{loopback}book/index.html", wait_until="networkidle")
        sizes = {response.url: int(response.headers["content-length"]) for response in responses}
        assert 100_000 < sum(sizes.values()) < 1_500_000, sizes
        assert "logo.svg" in page.locator("link[rel=icon]").get_attribute("href")
        expect(page.locator("img.logo__image:visible")).to_have_js_property("naturalWidth", 64)


def serious_faults(page):
    page.evaluate(OPEN_EVERYTHING)
    page.evaluate("document.getAnimations().forEach((fading) => fading.finish())")
    return [
        f"{page.url}: {fault['id']}: {place['html']} {place['failureSummary']}"
        for fault in Axe().run(page).response["violations"]
        if fault["impact"] in ("serious", "critical")
        for place in fault["nodes"][:1]
    ]


@pytest.mark.parametrize("width, scheme", [(DESKTOP, "light"), (PHONE, "dark")])
def test_axe_finds_nothing_serious(visit, site, width, scheme):
    page = visit("search.html?q=threshold", width, color_scheme=scheme)
    found = serious_faults(page)
    for path in sorted((site / "book").rglob("*.html")):
        go(page, path.as_uri())
        # Each token of code and of a formula costs axe time, and all pages style them alike.
        if path.stem != "semiconservative":
            page.locator("pre, mjx-container").evaluate_all(SHORTEN)
        found += serious_faults(page)
    assert not found, "\n".join(found)


def test_a_terminals_table_keeps_its_rows_whole_on_a_phone(visit):
    heights = "(all) => all.map((line) => Math.round(line.getBoundingClientRect().height))"
    page = visit("book/guides/how-sure.html", width=PHONE)
    rows = page.locator(".highlight-console .qslib-line", has_text="gene")
    assert len(set(rows.evaluate_all(heights))) == 1
    page.emulate_media(media="print")  # paper cannot scroll, so there they still wrap
    assert len(set(rows.evaluate_all(heights))) > 1
