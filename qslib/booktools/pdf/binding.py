"""The whole book as one HTML document: a cover, the contents, the pages, and the solutions."""

import json
from dataclasses import dataclass
from html import escape
from importlib.resources import files
from pathlib import Path
from urllib.parse import urljoin

import yaml

from ... import __version__
from ..handouts import site_address
from ..shipped import TABLE_OF_CONTENTS
from .pages import PaperPage, anchor, markup

_A_PAGE_WITH_FORMULAS = "book/reference/notation.html"
_COVER = """\
<header class="cover">
<img src="{logo}" alt="">
<p class="title">The error cascade</p>
<p>A companion to Tannenbaum and Shakhnovich,<br>
“Solution of the quasispecies model for an arbitrary gene network” (2004)</p>
<p>by the qslib developers</p>
<p class="about">This is a printing of a book that runs, made with qslib {version}. Each slider is
shown as a still picture, at the place where it starts. To move it, or to open the code of a figure
or a check, use the site{where}. The solutions to the exercises are at the back.</p>
</header>"""


@dataclass(frozen=True)
class Entry:
    """A line of the contents, and what it leads to."""

    part: str
    title: str
    anchor: str
    html: str


def bound_book(site: Path) -> str:
    address, parts = site_address(), _parts_by_page()
    pages = [PaperPage(site, name, parts, address) for name in parts]
    entries = [Entry(parts[p.name], p.title, anchor(p.name), str(p.body)) for p in pages]
    entries.append(_solutions(pages))
    cover = _COVER.format(
        logo=(site / "_static" / "logo.svg").as_uri(),
        version=__version__,
        where=f", {escape(address)}" if address else "",
    )
    style = files(__package__).joinpath("print.css").read_text(encoding="utf-8")
    return (
        '<!doctype html><html lang="en" data-theme="light"><meta charset="utf-8">'
        f"<title>The error cascade</title>{_styles_and_mathjax(site)}"
        f"<style>{style}{''.join(map(_running_head, entries))}</style>"
        f'<body class="qslib-bound"><main class="bd-main"><div class="bd-content">{cover}'
        f"{_contents(entries)}{''.join(entry.html for entry in entries)}</div></main>"
    )


def _parts_by_page() -> dict[str, str]:
    """The caption of each page's part, in reading order."""
    contents = yaml.safe_load(TABLE_OF_CONTENTS.read_text(encoding="utf-8"))
    later = {p["file"]: part["caption"] for part in contents["parts"] for p in part["chapters"]}
    return {contents["root"]: "", **later}


def _styles_and_mathjax(site: Path) -> str:
    """As the site loads them. Its other scripts would set the sliders going."""
    page = site / _A_PAGE_WITH_FORMULAS
    wanted = (
        "link[rel=stylesheet], script:-soup-contains('window.MathJax'), "
        "script[src*='mathjax'], script[src*='formulas.js']"
    )
    elements = markup(page.read_text(encoding="utf-8")).select("head")[0].select(wanted)
    for element in elements:
        for name in {"href", "src"} & element.attrs.keys():
            element[name] = urljoin(page.as_uri(), str(element[name]))
    return "".join(map(str, elements))


def _solutions(pages: list[PaperPage]) -> Entry:
    title = "Solutions to the exercises"
    chapters = "".join(
        f"<h2>{escape(page.title)}</h2>{''.join(map(str, page.solutions))}"
        for page in pages
        if page.solutions
    )
    html = f'<article class="bd-article" id="solutions"><h1>{title}</h1>{chapters}</article>'
    return Entry("At the back", title, "solutions", html)


def _contents(entries: list[Entry]) -> str:
    lines, part = [], ""
    for entry in entries:
        if entry.part != part:
            lines.append(f'<p class="part">{escape(part := entry.part)}</p>')
        lines.append(
            f'<p class="line"><a href="#{entry.anchor}">{escape(entry.title)}</a>'
            f'<a class="page-of" href="#{entry.anchor}">000</a></p>'
        )
    return f'<nav class="book-contents"><h1>Contents</h1>{"".join(lines)}</nav>'


def _running_head(entry: Entry) -> str:
    title = json.dumps(entry.title, ensure_ascii=False)
    return (
        f"#{entry.anchor} {{ page: {entry.anchor}; }}"
        f"@page {entry.anchor} {{ @bottom-left {{ content: {title}; }} }}"
    )
