"""In each chapter, the first use of a glossary term in the running text links to its entry."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx_exercise.nodes import solution_node

from ..plain_markdown import GLOSSARY, pattern_for

_CHAPTERS = "book/chapters/"
_BEFORE_SOLUTIONS_ARE_FOLDED = 400  # Sphinx calls its handlers in this order; the default is 500

# A link here would be out of sight, inside another link, or in the way.
_PASSED_OVER = (nodes.reference, nodes.literal, nodes.math, nodes.raw, nodes.entry, solution_node)
_PASSED_OVER_CLASSES = {"qslib-box-title", "qslib-folded", "qslib-goals", "cell", "sd-dropdown"}


@dataclass(frozen=True)
class Entry:
    anchor: str
    gist: str  # the definition's first sentence, which shows when the pointer rests on a link


def _entries(glossary: nodes.document) -> dict[str, Entry]:
    """By spelling. An entry with several heading lines has several spellings."""
    found: dict[str, Entry] = {}
    for listing in glossary.findall(addnodes.glossary):
        for item in listing.findall(nodes.definition_list_item):
            *terms, definition = item.children
            gist = re.split(r"(?<=\.) ", " ".join(definition.astext().split()))[0]
            entry = Entry(terms[0]["ids"][0], gist)
            found |= {term.astext().lower(): entry for term in terms}
    return found


def _ancestors(node: nodes.Node) -> Iterator[nodes.Element]:
    while node.parent is not None:
        node = node.parent
        yield node


def _is_running_text(text: nodes.Text) -> bool:
    around = list(_ancestors(text))
    return any(isinstance(node, nodes.paragraph) for node in around) and not any(
        isinstance(node, _PASSED_OVER) or _PASSED_OVER_CLASSES.intersection(node["classes"])
        for node in around
    )


def _link_terms(app: Sphinx, doctree: nodes.document, page: str) -> None:
    if not page.startswith(_CHAPTERS):
        return
    entries = _entries(app.env.get_doctree(GLOSSARY))
    pattern, address = pattern_for(entries), app.builder.get_relative_uri(page, GLOSSARY)
    linked: set[Entry] = set()
    for text in list(filter(_is_running_text, doctree.findall(nodes.Text))):
        words, pieces, done = text.astext(), list[nodes.Node](), 0
        for match in pattern.finditer(words):
            entry = entries[" ".join(match[1].lower().split())]
            if entry not in linked:
                linked.add(entry)
                pieces += [nodes.Text(words[done : match.start()]), _link(match[0], entry, address)]
                done = match.end()
        if pieces:
            # Text nodes compare as strings, so `replace` could take an earlier twin for this one.
            place = next(n for n, child in enumerate(text.parent.children) if child is text)
            text.parent[place : place + 1] = [*pieces, nodes.Text(words[done:])]


def _link(words: str, entry: Entry, address: str) -> nodes.reference:
    target = f"{address}#{entry.anchor}"
    return nodes.reference(
        "", words, internal=True, refuri=target, reftitle=entry.gist, classes=["qslib-term"]
    )


def setup(app: Sphinx) -> None:
    app.connect("doctree-resolved", _link_terms, priority=_BEFORE_SOLUTIONS_ARE_FOLDED)
