"""The ledger: tables of all the checks that the chapters made in this build."""

import re

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from ..checks import Check, recorded
from ..paper_source import is_definition, paper_order
from .pieces import executed_notebook, executed_pages

_KINDS = {"equations": r"Eq\. ", "figures": r"Fig\. ", "claims": r"(?!Eq\. |Fig\. )"}


class LedgerPlace(nodes.General, nodes.Element):
    """Stands in for a table until every chapter has run."""


class Ledger(SphinxDirective):
    """A table of this build's checks: of the equations, the figures or the claims."""

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        return [LedgerPlace(pattern=_KINDS[self.arguments[0]])]


def _fill_ledger(app: Sphinx, doctree: nodes.document, page: str) -> None:
    for place in list(doctree.findall(LedgerPlace)):
        found = [
            (check, name)
            for name in executed_pages(app)
            for check in recorded(executed_notebook(app, name))
            if re.match(place["pattern"], check.item)
        ]
        found.sort(key=lambda pair: paper_order(pair[0].item))
        rows = [_row(check, app.builder.get_relative_uri(page, name)) for check, name in found]
        header = _cells("Item", "What was compared", "Error", "Allowed")
        columns = [nodes.colspec(colwidth=1) for _ in header]
        group = nodes.tgroup("", *columns, nodes.thead("", header), nodes.tbody("", *rows), cols=4)
        place.replace_self(
            nodes.table("", group, classes=["qslib-ledger", "colwidths-auto", "table"])
        )


def _row(check: Check, address: str) -> nodes.row:
    link = nodes.reference("", check.item, internal=True, refuri=f"{address}#{check.anchor}")
    error = f"{check.error:.2g}" if check.passed else "failed"
    allowed = f"{check.tolerance:.2g}"
    if check.relative:
        allowed += " (relative)"
    what = f"A definition. {check.what}" if is_definition(check.item) else check.what
    return _cells(link, what, error.replace("-", "−"), allowed.replace("-", "−"))


def _cells(*contents: str | nodes.Node) -> nodes.row:
    parts = [nodes.Text(part) if isinstance(part, str) else part for part in contents]
    return nodes.row("", *(nodes.entry("", nodes.paragraph("", "", part)) for part in parts))


def setup(app: Sphinx) -> None:
    app.add_directive("ledger", Ledger)
    app.connect("doctree-resolved", _fill_ledger)
