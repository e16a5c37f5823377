"""The book on paper: one page from a browser, and the whole as a PDF."""

import io
import re
import shutil

import pytest
from bs4 import BeautifulSoup
from pypdf import PdfReader

from qslib.booktools import chromium
from qslib.booktools.chapters import chapters
from qslib.booktools.pdf import NAME, add_pdf

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("site")]

EQUATIONS = [*range(1, 38), *(f"A{n}" for n in range(1, 9)), "B1", "B2", "C1", "C2", "C3"]
SOURCES = [path.read_text(encoding="utf-8") for path in chapters().values()]


def squeezed(text):
    """A PDF does not say where its spaces are, and joins some letters."""
    joined = {"ﬀ": "ff", "ﬁ": "fi", "ﬂ": "fl", "ﬃ": "ffi", "ﬄ": "ffl"}
    return "".join(text.translate(str.maketrans(joined)).split())


def texts(reader):
    return [squeezed(page.extract_text()) for page in reader.pages]


@pytest.fixture(scope="module")
def printed_site(site, tmp_path_factory):
    """That of `make pdf`, or else a copy that is printed now."""
    if (site / NAME).exists():
        return site
    if chromium.find() is None:
        pytest.skip(chromium.NOT_FOUND)
    copy = shutil.copytree(site, tmp_path_factory.mktemp("printed") / "html")
    return add_pdf(copy).parent


@pytest.fixture(scope="module")
def reader(printed_site):
    return PdfReader(printed_site / NAME)


@pytest.fixture(scope="module")
def pages(reader):
    return texts(reader)


def test_the_front_page_links_to_it(printed_site):
    page = BeautifulSoup((printed_site / "book" / "index.html").read_bytes(), "html.parser")
    assert page.select(f"article a[href='../{NAME}']")


def test_the_contents_give_each_chapters_page_and_the_pages_are_numbered(pages):
    contents = "".join(pages[1:3])
    for number, source in enumerate(SOURCES, start=1):
        title = squeezed(f"{number}. " + re.search(r"^# (.*)", source, flags=re.M)[1])
        first = next(n for n, text in enumerate(pages, start=1) if n > 3 and title in text)
        assert f"{title}{first}" in contents
    assert all(text.startswith(str(number)) for number, text in enumerate(pages[1:], start=2))


def test_it_has_every_equation_derivation_and_slider(pages):
    whole = "".join(pages)
    assert [n for n in EQUATIONS if f"({n})" not in whole] == []
    assert whole.count("Optional:") == "".join(SOURCES).count("{derivation}")
    sliders = sum(len(re.findall(r"qslib\.(explore|playground)\(", text)) for text in SOURCES)
    sentence = r"μ=[\d.]+(?:,[^:]{1,40})?:(?:intheory,|atequilibrium,)?phase"
    assert len(re.findall(f"{sentence}|Astillpicture,inplace", whole)) >= sliders >= len(SOURCES)
    assert "\\frac" not in whole


def test_it_has_every_picture_of_the_site(printed_site, reader):
    html = "".join(page.read_text("utf-8") for page in (printed_site / "book").rglob("*.html"))
    on_the_site = len(re.findall(r'<img [^>]*class="[^"]*(?:qslib-light|qp-picture)', html))
    objects = [page["/Resources"].get("/XObject", {}) for page in reader.pages]
    widths = [each[name].get("/Width", 0) for each in objects for name in each]
    assert sum(width > 500 for width in widths) == on_the_site > len(SOURCES)


def test_each_exercise_gives_the_page_of_its_solution_at_the_back(pages):
    back = next(n for n, text in enumerate(pages) if "SolutiontoExercise1.1" in text)
    assert "Bibliography" in pages[back - 1] and "SolutiontoExercise" not in "".join(pages[:back])
    pointers = re.findall(r"Solutiononpage(\d{3})", "".join(pages[:back]))
    exercises = [
        f"{chapter}.{number}"
        for chapter, source in enumerate(SOURCES, start=1)
        for number in range(1, source.count("{exercise}") + 1)
    ]
    for exercise, page in zip(exercises, pointers, strict=True):
        assert f"SolutiontoExercise{exercise}(" in pages[int(page) - 1]


def test_it_has_bookmarks_and_no_link_to_this_disk(reader):
    links = [link.get_object() for page in reader.pages for link in page.get("/Annots", ())]
    addresses = {link["/A"]["/URI"] for link in links if "/A" in link}
    assert addresses and all(address.startswith("http") for address in addresses)
    titles = [each.title for each in reader.outline if not isinstance(each, list)]
    assert "9. The two-gene example" in titles


def test_one_page_prints_with_its_derivations_and_without_its_solutions(browser, site):
    with browser.new_page() as page:
        page.goto((site / "book/chapters/reduced-equations.html").as_uri())
        page.wait_for_selector("html[data-typeset]", state="attached")
        page.get_by_text("Solution to Exercise 5.2").click()
        printed = "".join(texts(PdfReader(io.BytesIO(page.pdf()))))
        assert page.locator(".qslib-derivation[open]").count() == 0
    assert all(f"(A{n})" in printed for n in range(1, 9))
    assert re.findall(r"SolutiontoExercise(\d\.\d)", printed) == ["5.2"]
    assert "Wereyouright" not in printed


def test_a_dark_page_prints_in_the_light_theme_and_is_dark_again_after(browser, site):
    with browser.new_page(color_scheme="dark") as page:
        page.goto((site / "book/reference/errata.html").as_uri())
        theme = "document.documentElement.dataset.theme"
        page.evaluate(f"addEventListener('beforeprint', () => window.printedIn = {theme})")
        page.pdf()
        assert page.evaluate(f"[printedIn, {theme}]") == ["light", "dark"]
