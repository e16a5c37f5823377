"""The ledger and the downloads, as the build wrote them."""

import re

import pytest
from bs4 import BeautifulSoup

from qslib import paper
from qslib.booktools.paper_source import source_of

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("site")]


def soup(path):
    return BeautifulSoup(path.read_bytes(), "html.parser")


def test_the_ledger_links_to_every_check_once(site):
    shown = [
        f"../chapters/{page.name}#{check['id']}"
        for page in (site / "book" / "chapters").glob("*.html")
        for check in soup(page).select(".qslib-check.passed")
    ]
    rows = soup(site / "book" / "reference" / "ledger.html").select(".qslib-ledger tbody tr")
    assert len(set(shown)) == len(shown) > 55
    assert sorted(row.a["href"] for row in rows) == sorted(shown)


def test_the_ledger_marks_the_definitions(site):
    rows = soup(site / "book" / "reference" / "ledger.html").select(".qslib-ledger tbody tr")
    marked = {row.a.text for row in rows if "A definition." in row.text}
    assert marked == {f"Eq. {number}" for number in paper.DEFINITIONS} > {"Eq. 12", "Eq. A1"}


def test_one_page_holds_the_function_of_every_equation(site):
    shown = soup(site / "book" / "reference" / "paper.html").article.text
    functions = set(paper.__all__) - {"DEFINITIONS", "by_node"}
    assert sorted(re.findall(r"^def (\w+)", shown, flags=re.M)) == sorted(functions)


def test_a_click_unfolds_an_equations_function(browser, site):
    with browser.new_context(viewport={"width": 375, "height": 800}) as phone:
        page = phone.new_page()
        page.goto((site / "book" / "chapters" / "reduced-equations.html").as_uri())
        fold = page.locator(".qslib-in-python", has_text="Eq. 13 in Python")
        assert not fold.locator("pre").is_visible()
        fold.locator("summary").click()
        assert fold.locator("pre").inner_text().strip() == source_of(["eq_13"])


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_checks_and_tables_can_be_read_and_formulas_fit_a_phone(browser, site, scheme):
    seen = """() => [...document.querySelectorAll(".qslib-check, .qslib-table th")].map((text) => {
      const light = (colour) => colour.match(/[\\d.]+/g).slice(0, 3).reduce((a, b) => a + +b, 0);
      let back = text;
      while (getComputedStyle(back).backgroundColor === "rgba(0, 0, 0, 0)") back = back.parentNode;
      return light(getComputedStyle(text).color) - light(getComputedStyle(back).backgroundColor);
    })"""
    clipped = "(all) => all.filter((e) => e.scrollWidth > e.clientWidth + 2).length"
    with browser.new_context(viewport={"width": 375, "height": 800}, color_scheme=scheme) as phone:
        page = phone.new_page()
        page.goto((site / "book" / "chapters" / "hamming-classes.html").as_uri())
        page.evaluate("MathJax.startup.promise.then(() => document.fonts.ready).then(() => 0)")
        assert min(map(abs, page.evaluate(seen))) > 400
        assert page.locator("div.math").evaluate_all(clipped) == 0
