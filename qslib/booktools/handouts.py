"""What every notebook that leaves the book needs: a kernel, and how to get qslib."""

import yaml
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_notebook

from .. import __version__
from .shipped import PROJECT

WHEEL = f"qslib-{__version__}-py3-none-any.whl"
DOWNLOADS = "downloads"  # the site's folder for the wheel and the source

_WITH_AN_ADDRESS = """\
This notebook comes from [a page of *The error cascade*]({site}/{page}.html).

**Before you start,** install `qslib`. In JupyterLab or Colab, run this in a new cell:

```
%pip install {site}/{downloads}/{wheel}
```
"""
_WITH_NONE = """\
This notebook comes from the book *The error cascade*.

**Before you start,** install `qslib`. Get the file `{wheel}` from the book's page
*Install and reproduce*, or from your teacher. In JupyterLab, put it beside this notebook. In Colab,
upload it in the Files pane. Then run this in a new cell:

```
%pip install ./{wheel}
```
"""
_AFTERWARDS = """
Then delete that cell, restart the kernel and reload the page. JupyterLab needs this once, and Colab
in each new runtime. Do not install `qslib` by its name alone: on PyPI, that name belongs to a
library for a qPCR machine."""
_ABOUT_TRUST = """

Now choose *Run All Cells* from the *Run* menu. Until you do, Jupyter shows each slider as a still
picture, since it runs no scripts in a notebook that came from elsewhere."""
_HOW_TO_RUN = "How to install qslib and run this notebook"

_RELEASE = [int(number) for number in __version__.split(".")[:2]]
# The other qslib, on PyPI, has no Landscape.
REQUIRE_QSLIB = f"""\
try:
    import qslib

    release = [int(number) for number in qslib.__version__.split(".")[:2]]
    is_installed = hasattr(qslib, "Landscape") and release >= {_RELEASE}
except (ImportError, AttributeError):
    is_installed = False
if not is_installed:
    raise ImportError("This notebook needs the book's library, qslib {__version__} or later. "
                      "Under the title, open “{_HOW_TO_RUN}”.")
"""


def site_address() -> str:
    """The site's address as _config.yml gives it, which is "" until it has one."""
    config = yaml.safe_load((PROJECT / "_config.yml").read_text(encoding="utf-8"))
    return config.get("html", {}).get("baseurl") or ""


def _how_to_install(page: str, site: str) -> str:
    """With a link to `page`, such as "book/chapters/repair", if there is a site."""
    words = (_WITH_AN_ADDRESS if site else _WITH_NONE) + _AFTERWARDS
    return words.format(site=site.rstrip("/"), page=page, downloads=DOWNLOADS, wheel=WHEEL)


def opening_cell(page: str, site: str) -> NotebookNode:
    """An assignment's first cell."""
    return new_markdown_cell(_how_to_install(page, site), id="how-to-install")


def folded_opening(page: str, site: str) -> str:
    """The line under a chapter's title."""
    words = _how_to_install(page, site) + _ABOUT_TRUST
    return f"<details><summary>{_HOW_TO_RUN}</summary>\n\n{words}\n\n</details>"


def python_notebook(cells: list[NotebookNode]) -> NotebookNode:
    """A notebook that asks for the kernel that Jupyter installs by default."""
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return new_notebook(cells=cells, metadata={"kernelspec": kernel})
