"""A Sphinx extension: {assignment}`1-threshold` links to that student notebook."""

import os
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from sphinx.addnodes import download_reference
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxRole

from ..maths.base.validation import one_of
from .notebooks import assignments, student_notebook


class Assignment(SphinxRole):
    """Writes the notebook among the build's working files, for Sphinx to copy to the site."""

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        sources = assignments()
        one_of(self.text, "The assignment", sources)
        self.env.note_dependency(str(sources[self.text]))
        target = Path(self.env.doctreedir, "assignments", f"{self.text}.ipynb")
        target.parent.mkdir(parents=True, exist_ok=True)
        nbformat.write(student_notebook(sources[self.text]), target)
        page = Path(self.env.doc2path(self.env.docname))
        address = Path(os.path.relpath(target, page.parent)).as_posix()
        link = download_reference("", "", nodes.Text(target.name), reftarget=address)
        self.set_source_info(link)
        return [link], []


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_role("assignment", Assignment())
    return {"parallel_read_safe": True}
