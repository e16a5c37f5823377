"""The notebooks that the site offers: against their pages, and opened in JupyterLab."""

import re
import shutil
from functools import cache

import nbformat
import pytest
from bs4 import BeautifulSoup
from handed_out import SITE_WIDTH, assert_fit_to_hand_out
from jupyter_lab import PATIENCE, open_notebook, serving
from playwright.sync_api import expect

from qslib.booktools.chapters import chapters
from qslib.booktools.parts import Role, parts_of
from qslib.booktools.plain_markdown import Translator

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("site")]
each_chapter = pytest.mark.parametrize("name", chapters())

ADDRESS = "https://example.org/"


@cache
def soup(path):
    return BeautifulSoup(path.read_bytes(), "html.parser")


def offered(site, name):
    page = site / "book" / "chapters" / f"{name}.html"
    (link,) = soup(page).select(".article-header-buttons a[href$='.ipynb']")
    assert link.get_text(strip=True) == "Download notebook"
    return page, page.parent / link["href"]


@each_chapter
def test_it_is_fit_to_hand_out(site, name):
    assert_fit_to_hand_out(offered(site, name)[1], chapters()[name])


@each_chapter
def test_its_prose_has_the_numbers_of_its_page(site, name):
    page, notebook = offered(site, name)
    on_the_page = re.findall(r"\d+", soup(page).select_one("article").get_text(" "))
    for cell in nbformat.read(notebook, as_version=4).cells[1:]:
        if cell.cell_type == "markdown":
            words = re.sub(r"<details>.*</details>|<.*?>|\]\(.*?\)", " ", cell.source, flags=re.S)
            words = re.sub(r"^\d\. |Exercise [\d.]+|!\[.*", " ", words, flags=re.M)
            in_order = iter(on_the_page)
            assert all(number in in_order for number in re.findall(r"\d+", words)), cell.source


@each_chapter
def test_with_an_address_each_link_leads_to_a_place_on_the_site(site, name):
    translator = Translator(f"book/chapters/{name}", ADDRESS)
    prose = [part.source for part in parts_of(chapters()[name]) if part.role is Role.PROSE]
    text = re.sub(r"```.*?```", "", "\n".join(map(translator.running_text, prose)), flags=re.S)
    links = [link for link in re.findall(r"\]\((.*?)\)", text) if "//doi.org/" not in link]
    assert any("glossary.html#" in link for link in links)
    for link in links:
        assert link.startswith("https://")
        if link.startswith(ADDRESS):
            file, _, anchor = link.removeprefix(ADDRESS).partition("#")
            assert soup(site / file).find(id=anchor or True), link


def test_in_jupyterlab_it_has_its_pictures_before_it_runs_and_a_slider_of_ones_own_after(
    browser, site, tmp_path
):
    shutil.copy(offered(site, "single-peak")[1], tmp_path)
    pictures = sum(bool(part.caption) for part in parts_of(chapters()["single-peak"]))
    widths = "(all) => all.map((image) => image.naturalWidth && image.width)"
    with serving(tmp_path) as lab:
        page, _ = open_notebook(browser, lab, "lab/tree/single-peak.ipynb")
        page.set_viewport_size({"width": 1280, "height": 16_000})  # it draws only what is in view
        figures = page.locator(".jp-Notebook img:not(.qslib-still)")
        expect(figures).to_have_count(pictures, timeout=1000 * PATIENCE)
        expect(page.locator("img.qslib-still").first).to_be_visible()
        assert figures.evaluate_all(widths) == [SITE_WIDTH] * pictures

        page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
        own = page.locator(".widget-interact")
        expect(own).to_contain_text("29.8%", timeout=1000 * PATIENCE)  # (10 / e − 1) / 9
        assert figures.evaluate_all(widths) == [SITE_WIDTH] * pictures
        own.locator(".widget-readout").last.fill("2")
        page.keyboard.press("Enter")
        expect(own).to_contain_text("3.9%", timeout=1000 * PATIENCE)  # (10 / e² − 1) / 9
        page.close()
