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


def site_address() -> str:
    """The site's address as _config.yml gives it, which is "" until it has one."""
    config = yaml.safe_load((PROJECT / "_config.yml").read_text(encoding="utf-8"))
    return config.get("html", {}).get("baseurl") or ""


def opening_cell(page: str, site: str) -> NotebookNode:
    """How to install, and a link to `page`, such as "book/chapters/repair", if there is a site."""
    words = (_WITH_AN_ADDRESS if site else _WITH_NONE) + _AFTERWARDS
    text = words.format(site=site.rstrip("/"), page=page, downloads=DOWNLOADS, wheel=WHEEL)
    return new_markdown_cell(text, id="how-to-install")


def python_notebook(cells: list[NotebookNode]) -> NotebookNode:
    """A notebook that asks for the kernel that Jupyter installs by default."""
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return new_notebook(cells=cells, metadata={"kernelspec": kernel})
