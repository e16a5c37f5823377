"""Feedback pages that name their student, say if they are not final, and go once out of date."""

import re
from html import escape
from pathlib import Path
from typing import Any

from nbconvert.exporters import HTMLExporter
from nbformat import NotebookNode
from nbgrader.api import Gradebook
from nbgrader.converters import NbGraderException
from traitlets.log import get_logger

from .folders import Course, digest, digest_of, file_name
from .marking import HOLD
from .marks import MARKED, Entry, all_entries
from .records import write_whole
from .roster import RosterError, read_roster
from .survey import Survey

FOLDER = "hand-back"
_STAMP = re.compile(r'data-made-from="(\w+)"')
# On a phone, nbgrader's fixed height would push each score out of its bar.
_STYLE = "<style>div.nbgrader_cell .panel-heading { height: auto; overflow: auto; }</style>"
_NOT_FINAL = (
    '<p class="alert alert-danger"><strong>Not final.</strong> '
    "Marking is not finished, so the scores on this page may change.</p>"
)


class NamedPage(HTMLExporter):
    """nbgrader makes one for each run. It also saves a copy of each page to hand back."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.course = Course(options["parent"].coursedir, self.config)
        try:
            read_roster(self.course.root)
        except RosterError as error:
            get_logger().error("%s", error)
            raise NbGraderException(error) from None
        survey = Survey(self.course)
        survey.report()
        with Gradebook(self.course.db_url) as gradebook:
            entries = all_entries(gradebook, survey)
            self.stamped = {
                (entry.student, entry.assignment): (entry, _stamp(self.course, entry))
                for entry in entries
            }
            withdraw_old_pages(self.course, entries)

    def from_notebook_node(  # type: ignore[override]
        self, nb: NotebookNode, resources: Any = None, **options: Any
    ) -> tuple[str, Any]:
        names = resources["nbgrader"]
        entry, stamp = self.stamped[names["student"], names["assignment"]]
        for cell in nb.cells:
            cell.source = cell.source.removesuffix(HOLD)
        page, resources = super().from_notebook_node(nb, resources, **options)
        is_final = entry.mark.status == MARKED
        who = f"{entry.person.listed_name} ({entry.student})".strip()
        heading = (
            f'<div class="container" data-made-from="{stamp}">'
            f'<h3 class="tex2jax_ignore">{escape(who)}</h3>{"" if is_final else _NOT_FINAL}</div>'
        )
        page = page.replace("<body>", f"<body>\n{_STYLE}{heading}", 1)
        name = f"{'' if is_final else 'NOT FINAL '}{who} {names['notebook']}.html"
        write_whole(self.course.root / FOLDER / entry.assignment / file_name(name), page)
        return page, resources


def withdraw_old_pages(course: Course, entries: list[Entry]) -> None:
    """Delete each page of ours whose marks, comments, notebook or student have since changed."""
    current = {_stamp(course, entry) for entry in entries}
    pages = [*(course.root / FOLDER).glob("*/*.html"), *course.feedback.glob("*/*/*.html")]
    old = [path for path in pages if _stamp_on(path) not in {None, *current}]
    for path in old:
        path.unlink()
    for assignment in sorted({path.parent.name for path in old}):
        get_logger().warning(
            "Out-of-date feedback pages were deleted. To make them again, run: "
            "nbgrader generate_feedback %s",
            assignment,
        )


def _stamp(course: Course, entry: Entry) -> str:
    """Sums up all that a page is made from."""
    notebooks = entry.submission.notebooks if entry.submission else []
    grades = [(each.name, each.score, each.max_score) for nb in notebooks for each in nb.grades]
    comments = [(each.name, each.comment) for nb in notebooks for each in nb.comments]
    results = (course.autograded / entry.student / entry.assignment).glob("*.ipynb")
    marked = sorted(grades), sorted(comments), sorted(map(digest_of, results))
    return digest(repr((entry.student, entry.person.listed_name, entry.mark, marked)).encode())


def _stamp_on(page: Path) -> str | None:
    found = _STAMP.search(page.read_text(encoding="utf-8", errors="replace"))
    return found[1] if found else None
