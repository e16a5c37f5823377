"""How the explorer and the playground go into a notebook, so that they outlast its kernel.

What is saved is HTML that works alone, and a picture for whatever cannot show that: a notebook
that is not trusted, a PDF, a preview. A widget works only while its kernel runs. So it is a second
output, and the first stands in for it until view.js has drawn it.
"""

import sys
from base64 import b64encode
from html import escape
from typing import Any

from .sweep import Sweep

WIDGET = "application/vnd.jupyter.widget-view+json"
PICTURE_WIDTH = 640  # pixels, as shown

# Jupyter strips styles from a notebook that is not trusted, and that uncovers the picture.
_HIDE_THE_PICTURE = "img.qslib-still { display: none; }"
# Where a widget's kernel has gone, JupyterLab would say "model not found".
_HIDE_A_DEAD_WIDGET = (
    ".jp-OutputArea-child:has([data-stands-in-for]) "
    "+ .jp-OutputArea-child:not(:has(.qslib-explorer)) { display: none; }"
)


def saved_forms(html: str, sweep: Sweep, sentence: str, alt_text: str) -> dict[str, Any]:
    """By MIME type. The picture is of `sweep`, under the `sentence`."""
    from . import still  # it needs matplotlib, which is slow to import

    png = b64encode(still.picture(sweep, sentence)).decode()
    image = (
        f'<img class="qslib-still" width="{PICTURE_WIDTH}" alt="{escape(alt_text)}" '
        f'src="data:image/png;base64,{png}">'
    )
    return {"text/html": f"{html}{image}<style>{_HIDE_THE_PICTURE}</style>", "image/png": png}


def display_apart(data: dict[str, Any], metadata: dict[str, Any]) -> None:
    """Show a bundle. Its widget, if it has one, comes after as an output of its own."""
    from IPython.display import display

    if WIDGET not in data:
        display(data, metadata=metadata, raw=True)
        return
    saved, about_saved = dict(data), dict(metadata)
    widget = {WIDGET: saved.pop(WIDGET), "text/plain": ""}
    about_widget = {WIDGET: about_saved.pop(WIDGET)} if WIDGET in about_saved else {}
    saved["text/html"] = (
        f'<div data-stands-in-for="{widget[WIDGET]["model_id"]}">{saved["text/html"]}'
        f"<style>{_HIDE_A_DEAD_WIDGET}</style></div>"
    )
    display(saved, metadata=about_saved, raw=True)
    display(widget, metadata=about_widget, raw=True)


def someone_is_there() -> bool:
    """Whether a person's front end runs this cell, and not papermill, nbconvert or Sphinx.

    Those say that they can answer no `input()`. They get no widget, since one that they saved
    would need a library from the network to be seen again.
    """
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    kernel = getattr(shell, "kernel", None)
    request = kernel.get_parent() if kernel is not None and hasattr(kernel, "get_parent") else {}
    return bool(request.get("content", {}).get("allow_stdin"))
