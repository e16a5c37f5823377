"""The book's Sphinx extension. Each part has a file here, and some a script in book/_static."""

from typing import Any

from sphinx.application import Sphinx

from . import (
    boxes,
    check_lines,
    citation_style,
    code_lines,
    downloads,
    figures,
    formulas,
    glossary_links,
    launching,
    ledger,
    old_anchors,
    paper_code,
    quoted_numbers,
    solutions,
    trimming,
    weight,
)

_PARTS = (
    boxes,
    check_lines,
    citation_style,
    code_lines,
    downloads,
    figures,
    formulas,
    glossary_links,
    launching,
    ledger,
    old_anchors,
    paper_code,
    quoted_numbers,
    solutions,
    trimming,
    weight,
)


def setup(app: Sphinx) -> dict[str, Any]:
    for part in _PARTS:
        part.setup(app)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
