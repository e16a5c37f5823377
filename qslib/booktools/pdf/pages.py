"""One page of the site, made ready for paper and for a document that holds all the others."""

import posixpath
import re
from collections.abc import Collection
from pathlib import Path
from urllib.parse import unquote, urljoin, urlsplit

from bs4 import BeautifulSoup, Tag

# Plotting code, and each equation's function, which has a page of its own in the reference.
_LEFT_OUT = "script, .headerlink, img.qslib-dark, details.hide, details.qslib-in-python"


def markup(html: str) -> Tag:
    return BeautifulSoup(html, "html.parser")


def anchor(page: str, name: str = "") -> str:
    """An id that no other page has. `page` is such as "book/chapters/repair"."""
    return re.sub(r"[^A-Za-z0-9_]", "-", f"{page}--{name}" if name else page)


class PaperPage:
    """`body` is the page less its `solutions`, which go to the back of the book."""

    def __init__(self, site: Path, name: str, all_names: Collection[str], address: str) -> None:
        self.name, self._file = name, site / f"{name}.html"
        whole = markup(self._file.read_text(encoding="utf-8"))
        (self.body,) = whole.select("article.bd-article")
        for element in self.body.select(_LEFT_OUT):
            element.decompose()
        self.title = self.body.select("h1")[0].get_text()
        self._shut_the_checks()
        for fold in self.body.select("details"):
            fold["open"] = ""
        self._rename_anchors()
        self._redirect_links(all_names, address)
        self.solutions = self._take_solutions()

    def _shut_the_checks(self) -> None:
        """Each becomes its one line, on which the ledger's links land."""
        for fold in self.body.select("details.qslib-checks"):
            line = fold.select("summary")[0]
            line.name, line["class"] = "p", "checked"
            for check in fold.select("[id]"):
                line.insert(0, markup(f'<span id="{check["id"]}"></span>'))
            fold.replace_with(line)

    def _rename_anchors(self) -> None:
        for element in self.body.select("[id]"):
            element["id"] = anchor(self.name, str(element["id"]))
        self.body["id"] = anchor(self.name)
        for image in self.body.select("img[src]"):
            image["src"] = urljoin(self._file.as_uri(), str(image["src"]))
            del image["loading"]  # nobody will scroll to it

    def _redirect_links(self, all_names: Collection[str], address: str) -> None:
        """To a place in the PDF, or else to the published site. Never to the builder's disk."""
        here = f"{self.name}.html"
        for link in self.body.select("a[href]"):
            target = urlsplit(str(link["href"]))
            if target.scheme:
                continue
            folder = posixpath.dirname(here)
            path = posixpath.normpath(f"{folder}/{target.path}") if target.path else here
            page = path.removesuffix(".html")
            is_state = "=" in target.fragment  # of the playground
            if page in all_names and not (is_state and address):
                link["href"] = f"#{anchor(page, '' if is_state else unquote(target.fragment))}"
            elif address:
                link["href"] = urljoin(f"{address.rstrip('/')}/{here}", str(link["href"]))
            else:
                link.unwrap()

    def _take_solutions(self) -> list[Tag]:
        solutions = []
        for fold in self.body.select("details.qslib-solution"):
            whole, exercise = fold.parent, fold.find_previous(class_="exercise")
            assert whole and exercise
            pointer = f'<a class="page-of" href="#{whole["id"]}">000</a>'
            exercise.append(markup(f'<p class="to-solution">Solution on page {pointer}</p>'))
            solutions.append(whole.extract())
        return solutions
