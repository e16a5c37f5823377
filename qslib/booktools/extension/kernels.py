"""What the kernels that run the chapters need to find when they start."""

import os

from sphinx.application import Sphinx

from ...explorer.notebook import FOR_THE_SITE
from ..chapters import scan_fonts


def _prepare(_: Sphinx) -> None:
    os.environ[FOR_THE_SITE] = "1"
    scan_fonts()


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", _prepare)
