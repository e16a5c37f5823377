"""From the book's MyST to Markdown that plain Jupyter can show."""

import posixpath
import re
from collections.abc import Iterable
from functools import cache

from .boxes import BOXES
from .citations import written_out
from .long_formulas import in_one_line
from .paper_source import source_of, title_of
from .shipped import BOOK

GLOSSARY = "book/reference/glossary"
_GAP = "<p></p>"  # Jupyter leaves none under a fold

_DIRECTIVE = re.compile(r"^(:{3,})\{([\w-]+)\} ?(.*)\n((?::[\w-]+:.*\n)*)((?:.*\n)*?)\1$", re.M)
_IN_PYTHON = re.compile(r"^```\{in-python\} (.+)\n```$", re.M)
_FORMULA = re.compile(r"^\$\$\n(.*?)\n\$\$$", re.M | re.S)
_LINK_IN_THE_BOOK = re.compile(r"\[([^][]+)\]\((?=[\w.#])([\w./-]+\.\w+)?(#[\w=,.&-]+)?\)")
_LABEL = re.compile(r"^(?:\((?=.*\)=$)|:name: |:label: | +name: )([\w-]+)(?:\)=)?$", re.M)
# A link to the glossary would be out of sight here, or inside another link, or in the way.
_NOT_RUNNING_TEXT = re.compile(
    r"(<details>.*?</details>|```.*?```|`.*?`|\$\$.*?\$\$|\$.*?\$|\[[^][]*\]\(.*?\)|\*\*.*?\*\*"
    r"|^[#|][^\n]*)",
    re.M | re.S,
)


class Translator:
    """Turns the prose of one page, piece by piece, and remembers which terms it has linked.

    `page` is such as "book/chapters/repair". Until the site has an address, a link to another
    part of the book becomes its words.
    """

    def __init__(self, page: str, site: str) -> None:
        self._page, self._site = page, site.rstrip("/")
        self._linked: set[str] = set()

    def markdown(self, myst: str) -> str:
        text = _DIRECTIVE.sub(_unwrapped, myst)
        text = re.sub(r"<!--.*?-->", "", text, flags=re.S)
        text = re.sub(r"^\([\w-]+\)=\n?", "", text, flags=re.M)
        text = re.sub(r"^(.+)\n: ", r"**\1.** ", text, flags=re.M)  # a list of definitions
        text = re.sub(r"\{(?:download|func|class)\}`([^`<]+?)(?: <[^`]+>)?`", r"`\1`", text)
        text = _FORMULA.sub(_joined, text)
        text = written_out(_LINK_IN_THE_BOOK.sub(self._link, text))
        text = _IN_PYTHON.sub(_folded_functions, text)  # after the links, which code may look like
        return text.strip().replace("</details>\n\n", f"</details>{_GAP}\n\n")

    def running_text(self, myst: str) -> str:
        """As `markdown`, and the page's first use of each term links to the glossary."""
        pieces = _NOT_RUNNING_TEXT.split(self.markdown(myst))
        if self._site:
            pattern = pattern_for(_glossary())
            pieces[::2] = [pattern.sub(self._term, words) for words in pieces[::2]]
        return "".join(pieces)

    def _link(self, match: re.Match[str]) -> str:
        words, file, anchor = match[1], match[2], match[3] or ""
        if not self._site:
            return words
        if file:
            page = posixpath.join(posixpath.dirname(self._page), file.removesuffix(".md"))
        else:
            page = _pages_by_label().get(anchor[1:], self._page)
        page = posixpath.normpath(page).removesuffix(".html")
        return f"[{words}]({self._site}/{page}.html{anchor})"

    def _term(self, match: re.Match[str]) -> str:
        anchor = _glossary()[" ".join(match[1].lower().split())]
        if anchor in self._linked:
            return match[0]
        self._linked.add(anchor)
        return f"[{match[0]}]({self._site}/{GLOSSARY}.html#{anchor})"


def pattern_for(terms: Iterable[str]) -> re.Pattern[str]:
    """Matches a whole term or its plural. Of “fitness” and “mean fitness”, it takes the longer."""
    longest_first = sorted(terms, key=len, reverse=True)
    choices = "|".join(re.escape(term).replace(r"\ ", r"\s") for term in longest_first)
    return re.compile(rf"(?<![\w-])({choices})(?:e?s)?(?![\w-])", re.I)


@cache
def _glossary() -> dict[str, str]:
    """The anchor of each term's entry. An entry with several heading lines has several terms."""
    listing = (BOOK / "reference" / "glossary.md").read_text(encoding="utf-8")
    entries = [lines.splitlines() for lines in re.findall(r"\n\n((?:\w.*\n)+)  \S", listing)]
    return {
        term.lower(): "term-" + re.sub(r"\W+", "-", terms[0]) for terms in entries for term in terms
    }


@cache
def _pages_by_label() -> dict[str, str]:
    return {
        label: f"book/chapters/{path.stem}"
        for path in (BOOK / "chapters").glob("*.md")
        for label in _LABEL.findall(path.read_text(encoding="utf-8"))
    }


def _unwrapped(directive: re.Match[str]) -> str:
    _, kind, title, _, body = directive.groups()
    if kind.startswith("solution-"):
        return ""
    if kind == "dropdown":
        return fold(title, body)
    if box := BOXES.get(kind):
        return (fold if box.is_folded else _boxed)(box.title(title), body)
    if kind == "exercise":
        return f"### {title}\n\n{body}"
    return _boxed(title or kind.capitalize(), body)


def _joined(formula: re.Match[str]) -> str:
    return f"$$\n{in_one_line(formula[1]) or formula[1]}\n$$"


def _folded_functions(match: re.Match[str]) -> str:
    names = match[1].split()
    return fold(title_of(names), f"```python\n{source_of(names)}\n```")


def fold(title: str, body: str) -> str:
    return f"<details><summary>{title}</summary>\n\n{body.strip()}\n\n</details>"


def _boxed(title: str, body: str) -> str:
    """A quotation is the nearest thing to a box. Markdown's own > would end up inside a formula."""
    return f"<blockquote>\n\n**{title}**\n\n{body.strip()}\n\n</blockquote>"
