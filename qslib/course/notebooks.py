"""From an assignment's one MyST source to the teacher's notebook and the student's.

A source marks a cell with one of four keys, whose value names the cell: `given` (locked),
`answer` (code to write), `test` and `written`. The last two also have `points`.
"""

import hashlib
import re
from pathlib import Path

import jupytext
from nbformat import NotebookNode, from_dict

from ..booktools.handouts import opening_cell, python_notebook, site_address
from ..booktools.shipped import BOOK

_ROLES = {
    "given": {"grade": False, "solution": False, "locked": True},
    "answer": {"grade": False, "solution": True, "locked": False},
    "test": {"grade": True, "solution": False, "locked": True},
    "written": {"grade": True, "solution": True, "locked": False},
}
_SOLUTION = re.compile(r"^( *)### BEGIN SOLUTION\n(?s:.*?)### END SOLUTION$", re.M)
_SECRET = re.compile(r"\n.*BEGIN (HIDDEN TESTS|MARK SCHEME)(?s:.*?)END \1.*")


def assignments() -> dict[str, Path]:
    """The source of each assignment, by name, in teaching order."""
    return {path.stem: path for path in sorted((BOOK / "assignments").glob("*.md"))}


def teacher_notebook(path: Path) -> NotebookNode:
    """With solutions, hidden tests and marking guide: what nbgrader calls the source."""
    cells = jupytext.reads(path.read_text(encoding="utf-8"), "md:myst").cells
    for number, cell in enumerate(cells):
        marks, cell.metadata, cell.id = cell.metadata, NotebookNode(), f"cell-{number}"
        for role in _ROLES.keys() & marks.keys():
            cell.id = marks[role]
            entry = {**_ROLES[role], "grade_id": cell.id, "schema_version": 3, "task": False}
            if entry["grade"]:
                entry["points"] = marks["points"]
            cell.metadata.nbgrader = from_dict(entry)
    return python_notebook([opening_cell("book/guides/teaching", site_address()), *cells])


def student_notebook(path: Path) -> NotebookNode:
    """What `nbgrader generate_assignment` releases, made without nbgrader for the site."""
    notebook = teacher_notebook(path)
    for cell in notebook.cells:
        if not (entry := cell.metadata.get("nbgrader")):
            continue
        cell.metadata.deletable = False
        if entry.locked:
            cell.metadata.editable = False
            cell.source = _SECRET.sub("", cell.source)
        elif cell.cell_type == "markdown":
            cell.source = "YOUR ANSWER HERE"
        else:
            stub = r"\1# YOUR CODE HERE\n\1raise NotImplementedError()"
            cell.source = _SOLUTION.sub(stub, cell.source)
        # nbgrader tells an unanswered cell from an answered one by this sum.
        parts = [cell.source, cell.cell_type, entry.grade, entry.solution, entry.locked, cell.id]
        text = "".join(map(str, parts + [float(entry.points)] if entry.grade else parts))
        entry.checksum = hashlib.md5(text.encode(), usedforsecurity=False).hexdigest()
        entry.cell_type = cell.cell_type
    return notebook
