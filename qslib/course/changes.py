"""What has changed since a mark was made, other than the student's files.

nbgrader keeps a mark as it was worked out, whatever happens later to the tests, their points or
the deadline. The marked notebook and the gradebook show what it was made from, in a course of
any release.
"""

from logging import Logger

from nbgrader.api import Gradebook, SourceCell, SubmittedAssignment
from nbgrader.preprocessors import AssignLatePenalties
from nbgrader.utils import is_locked

from .cells import name_of, role_of
from .folders import Course
from .lateness import days_late

RELEASE = "the release has changed"
_SILENT = Logger("silent", level="CRITICAL")  # nbgrader's own penalties log every call


class Changes:
    """Of one assignment."""

    def __init__(self, course: Course, gradebook: Gradebook, assignment: str) -> None:
        self.course, self.assignment = course, assignment
        saved = next((each for each in gradebook.assignments if each.name == assignment), None)
        notebooks = saved.notebooks if saved else []
        self.released: dict[tuple[str, str], SourceCell] = {
            (notebook.name, cell.name): cell
            for notebook in notebooks
            for cell in notebook.source_cells
        }
        self.points = {
            (notebook.name, cell.name): cell.max_score
            for notebook in notebooks
            for cell in notebook.grade_cells
        }
        timed = gradebook.db.query(SubmittedAssignment).filter(
            SubmittedAssignment.timestamp.isnot(None),
            SubmittedAssignment.assignment_id == (saved and saved.id),
        )
        self.timed = {submission.student_id: submission for submission in timed}

    def source_is_ahead(self) -> bool:
        """Whether the teacher's notebook has tests or points that marking does not yet use."""
        points = {}
        for handout in self.course.handouts_of(self.assignment):
            for cell in filter(role_of, handout.teachers.cells):
                key = handout.file_name.removesuffix(".ipynb"), name_of(cell)
                if role_of(cell) in ("test", "written"):
                    points[key] = float(cell.metadata.nbgrader.get("points", 0))
                # nbgrader rewrites the answers, and its generated tests, before it saves them.
                is_saved_whole = is_locked(cell) and "AUTOTEST" not in cell.source
                saved = self.released.get(key)
                if is_saved_whole and not (saved and saved.source == cell.source):
                    return True
        return points != self.points

    def since_marking(self, student: str, days_late_then: int | None) -> str:
        """Why this student's mark must be made again. Empty if it need not."""
        for key, checksum in self.course.marked_with(student, self.assignment).items():
            if key in self.released and checksum not in (None, self.released[key].checksum):
                return RELEASE
        if not (submission := self.timed.get(student)):
            return ""
        if days_late_then not in (None, days_late(submission)):
            return "the deadline has changed"
        if not self._has_todays_penalty(submission):
            return "the late penalty has changed, with the deadline, its setting or a mark by hand"
        return ""

    def _has_todays_penalty(self, submission: SubmittedAssignment) -> bool:
        """nbgrader limits it to the points that the student has, which marks by hand can raise."""
        step = AssignLatePenalties(config=self.course.config, log=_SILENT)
        rule = step.plugin_class(parent=step, log=_SILENT).late_submission_penalty
        seconds = submission.total_seconds_late
        for notebook in submission.notebooks:
            due = rule(submission.student_id, notebook.score, seconds) if seconds else None
            if min(max(due or 0, 0), notebook.score) != (notebook.late_submission_penalty or 0):
                return False
        return True
