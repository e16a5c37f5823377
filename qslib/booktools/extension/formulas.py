"""Displayed formulas: an address and a search entry for each equation, and a form for wide screens.

A chapter writes a long formula in lines that fit a phone. The page also gets it in one line, and
formulas.js shows that where there is room.
"""

import re

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

from ..long_formulas import in_one_line

_TAG = re.compile(r"\\tag\{(\w+)\}")
_PAPER_FIGURE = re.compile(r"paper-figure-(\d)")


def _displayed(formula: str, *classes: str) -> nodes.math_block:
    """Sphinx would wrap a formula of several lines in `split`, which forbids a `\\tag`."""
    block = nodes.math_block("", rf"\[{formula}\]", number=None, classes=list(classes))
    block["nowrap"] = block["no-wrap"] = True
    return block


def _search_entry(anchor: str, number: str, *words: str) -> addnodes.index:
    """Sphinx's search passes over numbers, other than in the entries of an index."""
    spellings = [f"{word}{gap}{number}" for word in words for gap in (" ", "")]
    return addnodes.index(entries=[("single", text, anchor, "main", None) for text in spellings])


def _prepare(_: Sphinx, doctree: nodes.document) -> None:
    for block in list(doctree.findall(nodes.math_block)):
        formula = block.astext()
        holder = nodes.container(classes=["qslib-formula"])
        holder += _displayed(formula)
        if whole := in_one_line(formula):
            holder += nodes.container("", _displayed(whole), classes=["qslib-whole"])
        if tag := _TAG.search(formula):
            holder["ids"].append(anchor := f"eq-{tag[1].lower()}")
            holder += _search_entry(anchor, tag[1], "Eq.", "Eq", "Equation")
        block.replace_self(holder)
    for figure in doctree.findall(nodes.figure):
        for match in filter(None, map(_PAPER_FIGURE.fullmatch, figure["ids"])):
            figure.insert(0, _search_entry(match[0], match[1], "Fig.", "Fig", "Figure"))


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", _prepare)
