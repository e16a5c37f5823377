"""What several parts of the extension need."""

from collections.abc import Iterable
from html import escape
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from sphinx.application import Sphinx


def html(text: str) -> nodes.raw:
    return nodes.raw("", text, format="html")


def folded(classes: str, title: str, contents: Iterable[nodes.Node]) -> list[nodes.Node]:
    """The browser's own fold, which works with a keyboard, and with no JavaScript."""
    opening = f'<details class="{classes}"><summary>{escape(title)}</summary>'
    return [html(opening), *contents, html("</details>")]


def executed_pages(app: Sphinx) -> list[str]:
    """The pages that were executed, in reading order."""
    env: Any = app.env
    return [
        name for name in env.collect_relations() if env.nb_metadata.get(name, {}).get("exec_data")
    ]


def executed_notebook(app: Sphinx, page: str) -> nbformat.NotebookNode:
    """The page's cells, with the outputs of this build."""
    env: Any = app.env
    notebook: nbformat.NotebookNode = nbformat.read(
        Path(env.mystnb_config.output_folder, f"{page}.ipynb"), as_version=4
    )
    return notebook
