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
from ..plain_notebooks import readers_notebook
from .pieces import executed_pages


def _offer_download(app: Sphinx, page: str, _: str, context: dict[str, Any], __: object) -> None:
    """The theme shows its .ipynb button only once launch buttons are set up."""
    if page in executed_pages(app):
        context["ipynb_source"] = f"{page}.ipynb"


def _write_downloads(app: Sphinx, error: Exception | None) -> None:
    """Put plain notebooks behind those buttons, in place of MyST ones."""
    if error is None and app.builder.format == "html":
        for name in executed_pages(app):
            target = Path(app.outdir, "_sources", f"{name}.ipynb")
            target.parent.mkdir(parents=True, exist_ok=True)
            source = Path(app.env.doc2path(name))
            nbformat.write(readers_notebook(source, name, app.config.html_baseurl), target)
        _wrap_in_scripts(Path(app.outdir))
        _offer_qslib(Path(app.outdir, DOWNLOADS))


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
    app.connect("html-page-context", _offer_download)
    app.connect("build-finished", _write_downloads)
