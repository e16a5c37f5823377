"""The site as one PDF: pages.py readies each page, binding.py joins them, and Chromium prints.

Sphinx's LaTeX builder would lose the explorers, whose still pictures are HTML.
"""

import io
import re
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Page
from pypdf import PdfReader

from .. import chromium
from .binding import bound_book

NAME = "the-error-cascade.pdf"

_TEXT_WIDTH = 627  # pixels between the margins of print.css, to which formulas.js fits formulas
_PATIENCE = 300_000  # milliseconds, to typeset the whole book on a busy machine
_MOST_PRINTINGS = 4  # two are enough, unless a page number pushes a line over
_FILL_IN_NUMBERS = """(pages) => {
  for (const link of document.querySelectorAll("a.page-of")) {
    link.textContent = pages[link.getAttribute("href").slice(1)];
  }
}"""
# A page holds its link to the PDF inside this comment, since `make book` alone makes no PDF.
_WAITING_LINK = re.compile(r"<!-- once there is a PDF:(.*?)-->", re.S)


def add_pdf(site: Path) -> Path:
    """Print the book into its site, and uncover the links to it."""
    if not (site / "index.html").is_file():
        raise FileNotFoundError(f"{site} holds no site. Run `make book` first.")
    with chromium.launched() as browser, TemporaryDirectory() as folder:
        bound = Path(folder, "book.html")
        bound.write_text(bound_book(site.resolve()), encoding="utf-8")
        page = browser.new_page(viewport={"width": _TEXT_WIDTH, "height": 1000})
        page.set_default_timeout(_PATIENCE)
        page.emulate_media(media="print")
        page.goto(bound.as_uri())
        page.wait_for_selector("html[data-typeset]", state="attached")
        (site / NAME).write_bytes(_printed_with_page_numbers(page))
    for path in (site / "book").rglob("*.html"):
        text, links = _WAITING_LINK.subn(r"\1", path.read_text(encoding="utf-8"))
        if links:
            path.write_text(text, encoding="utf-8")
    return site / NAME


def _printed_with_page_numbers(page: Page) -> bytes:
    """Chromium cannot say on which page a link lands. So print, look, and print again."""
    assumed = None
    for _ in range(_MOST_PRINTINGS):
        pdf = page.pdf(prefer_css_page_size=True, print_background=True, outline=True, tagged=True)
        if (found := _page_numbers(pdf)) == assumed:
            return pdf
        page.evaluate(_FILL_IN_NUMBERS, assumed := found)
    raise RuntimeError("The page numbers move at each printing. Give them more room in print.css.")


def _page_numbers(pdf: bytes) -> dict[str, int]:
    """Of each id that a link leads to."""
    reader = PdfReader(io.BytesIO(pdf))
    return {
        name.removeprefix("/"): 1 + (reader.get_destination_page_number(place) or 0)
        for name, place in reader.named_destinations.items()
    }
