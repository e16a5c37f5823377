"""Files for the reader to download: each chapter as a notebook, and qslib itself."""

import json
import shutil
from base64 import b64encode
from pathlib import Path
from typing import Any

import nbformat
from sphinx.application import Sphinx

from ..distributions import write_source, write_wheel
from ..handouts import DOWNLOADS
from ..plain_notebooks import Results
from ..readers_notebooks import readers_notebook
from .pieces import executed_notebook, executed_pages
from .quoted_numbers import numbers_of

_AFTER_THE_THEME = 600  # Sphinx calls its handlers in this order, and the theme's is 501


def _offer_download(app: Sphinx, page: str, _: str, context: dict[str, Any], __: object) -> None:
    """One button, in words, takes the place of the theme's icon and its menu of formats."""
    if page in executed_pages(app):
        buttons = context["header_buttons"]
        buttons[:] = [button for button in buttons if button.get("label") != "download-buttons"]
        address = f"{context['pathto']('_sources', 1)}/{page}.ipynb"
        link = {"url": address, "text": "Download notebook", "icon": "fas fa-download"}
        buttons.append({"type": "link", "label": "download-notebook", **link})


def _write_downloads(app: Sphinx, error: Exception | None) -> None:
    if error is None and app.builder.format == "html":
        for page in executed_pages(app):
            _write_notebook(app, page)
        _wrap_in_scripts(Path(app.outdir))
        _offer_qslib(Path(app.outdir, DOWNLOADS))


def _write_notebook(app: Sphinx, page: str) -> None:
    code = [cell for cell in executed_notebook(app, page).cells if cell.cell_type == "code"]
    results = Results([cell.outputs for cell in code], numbers_of(app, page))
    source = Path(app.env.doc2path(page))
    target = Path(app.outdir, "_sources", f"{page}.ipynb")
    target.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(readers_notebook(source, page, results, app.config.html_baseurl), target)


def _offer_qslib(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)  # an earlier build may have had another version
    write_source(folder)
    write_wheel(folder)


def _wrap_in_scripts(site: Path) -> None:
    """A page opened from disk may neither download nor read a file, but it may load a script.

    So each file gets a twin that hands its bytes to downloads.js.
    """
    for folder in "_downloads", "_sources":
        for path in list((site / folder).rglob("*.*")):
            if path.is_file() and path.suffix != ".js":
                file = {"name": path.name, "base64": b64encode(path.read_bytes()).decode()}
                options = json.dumps({"detail": file})
                script = f'dispatchEvent(new CustomEvent("qslib-file", {options}));'
                path.with_name(f"{path.name}.js").write_text(script, encoding="utf-8")


def setup(app: Sphinx) -> None:
    app.connect("html-page-context", _offer_download, priority=_AFTER_THE_THEME)
    app.connect("build-finished", _write_downloads)
