"""What Jupyter Book would load or do that the book has no need of."""

import os
import re
import sys
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from ..chapters import scan_fonts

_KEEP_NO_STATE = {"sphinx-mathjax-offline", "sphinx_jupyterbook_latex", "sphinx_multitoc_numbering"}
_STILL_PICTURE = re.compile(r'<img class="qslib-still"[^>]*>')
_AFTER_MATHJAX = 600  # Sphinx calls its handlers in this order, and the default is 500


def _drop_thebe(app: Sphinx, _: object) -> None:
    """Jupyter Book always loads Thebe, which we do not use and whose script throws an error."""
    for listeners in app.events.listeners.values():
        for listener in list(listeners):
            if getattr(listener.handler, "__module__", "") == "sphinx_thebe":
                app.disconnect(listener.id)
    app.registry.css_files[:] = [item for item in app.registry.css_files if "thebe" not in item[0]]


def _run_chapters_side_by_side(app: Sphinx) -> None:
    """Jupyter Book has no option for this. Sphinx does it by forking, which suits only Linux."""
    if sys.platform == "linux":
        for name in _KEEP_NO_STATE & app.extensions.keys():
            app.extensions[name].parallel_read_safe = True
        app.parallel = min(len(os.sched_getaffinity(0)), 4)
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def _drop_unused_mathjax(
    app: Sphinx, page: str, _: str, context: dict[str, Any], __: object
) -> None:
    """Sphinx loads MathJax on the front page for the formulas of every page that it leads to."""
    if 'class="math' not in context.get("body", ""):
        scripts = context["script_files"]
        scripts[:] = [script for script in scripts if "mathjax" not in str(script.filename)]


def _drop_what_is_for_notebooks(app: Sphinx, doctree: nodes.document) -> None:
    """The widgets' state, the sliders' still pictures, and the widths, which book.css sets."""
    env: Any = app.env
    env.nb_metadata[env.docname].pop("js_files", None)
    for output in doctree.findall(nodes.raw):
        html, pictures = _STILL_PICTURE.subn("", output.astext())
        if pictures:
            output[:] = [nodes.Text(html)]
    for image in doctree.findall(nodes.image):
        image.attributes.pop("width", None)


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", lambda _: scan_fonts())
    app.connect("doctree-read", _drop_what_is_for_notebooks)
    app.connect("builder-inited", _run_chapters_side_by_side)
    app.connect("config-inited", _drop_thebe)
    app.connect("html-page-context", _drop_unused_mathjax, priority=_AFTER_MATHJAX)
