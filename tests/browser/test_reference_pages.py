"""The ledger and the downloads, as the build wrote them."""

import nbformat
import pytest
from bs4 import BeautifulSoup

from qslib.edges.chapters import chapters
from qslib.edges.plain_notebooks import plain_notebook

pytestmark = pytest.mark.xdist_group("site")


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


def test_each_chapter_offers_the_notebook_that_the_tests_run(site):
    for page in (site / "book" / "chapters").glob("*.html"):
        (link,) = soup(page).select(".article-header-buttons a[href$='.ipynb']")
        offered = nbformat.read(page.parent / link["href"], as_version=4)
        assert offered == plain_notebook(chapters()[page.stem])
