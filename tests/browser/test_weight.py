"""What a chapter costs to read on a phone, and that paper still gets every picture."""

import gzip
import io
from urllib.parse import urlsplit

import pytest
from pypdf import PdfReader

from qslib.booktools.chapters import chapters

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("site")]

PHONE = {"width": 375, "height": 667}
MOST_BYTES = 800_000
TEXT = {".html", ".css", ".js", ".svg"}  # what a host such as GitHub Pages compresses


def transferred(path):
    content = path.read_bytes()
    return len(gzip.compress(content, 6) if path.suffix in TEXT else content)


@pytest.fixture
def visit(browser, site, loopback):
    """Opens a chapter with an empty cache. Gives the page, and the files that it has asked for."""
    opened = []

    def visit(name, **settings):
        page, files = browser.new_page(viewport=PHONE, **settings), set()
        opened.append(page)
        page.on("request", lambda r: files.add(site.parent / urlsplit(r.url).path.lstrip("/")))
        page.goto(f"{loopback}book/chapters/{name}.html", wait_until="networkidle")
        return page, files

    yield visit
    for page in opened:
        page.close()


def read_to_the_end(page):
    for image in page.locator("article img:visible").all():
        image.scroll_into_view_if_needed()
        page.wait_for_function("(image) => image.naturalWidth", arg=image.element_handle())


def pictures(files):
    return [file.name for file in files if file.parent.name == "_images"]


@pytest.mark.parametrize("name", chapters())
def test_a_whole_chapter_transfers_under_its_budget(visit, name):
    page, files = visit(name)
    read_to_the_end(page)
    sizes = {file.name: transferred(file) for file in files if file.is_file()}
    print(f"{name}: {sum(sizes.values()) / 1e6:.2f} MB")
    assert sum(sizes.values()) < MOST_BYTES, sorted(sizes.items(), key=lambda item: -item[1])[:9]
    assert "fa-solid-900.woff2" not in sizes, "Add the new icon to unicode-range in book.css."


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_just_the_themes_pictures_are_fetched_and_as_the_reader_nears_them(visit, theme):
    page, files = visit("error-cascade", color_scheme=theme)
    count = page.locator("img.qslib-light").count()
    assert 0 < len(pictures(files)) < count
    last = page.locator("article img:visible").last
    height = last.bounding_box()["height"]
    read_to_the_end(page)
    assert last.bounding_box()["height"] == pytest.approx(height, abs=1), "The page jumped."
    assert [name.endswith(f"-{theme}.webp") for name in pictures(files)] == [True] * count


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_a_page_that_was_never_scrolled_prints_every_picture(visit, theme):
    page, _ = visit("two-genes", color_scheme=theme)
    printed = PdfReader(io.BytesIO(page.pdf()))
    images = [each.image.convert("L") for sheet in printed.pages for each in sheet.images]
    figures = [image for image in images if image.width > 800]
    assert len(figures) == page.locator("img.qslib-light").count()
    assert all(figure.getpixel((0, 0)) > 250 for figure in figures)


def test_without_javascript_a_playground_shows_its_picture(visit):
    page, files = visit("the-idea", java_script_enabled=False)
    picture = page.get_by_role("img", name="A dish at μ")
    assert picture.bounding_box()["height"] > 200
    assert picture.get_attribute("src").rpartition("/")[2] in pictures(files)
