"""Steps for `nbgrader autograde`. Courses name them in nbgrader_config.py, so the names stay.

Left alone, nbgrader stops at a copied cell, erases code in a locked one, and gives 0 to work that
it did not find. These steps mend what they can, and record the rest for attention.txt.
"""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from nbconvert.exporters import NotebookExporter
from nbformat import NotebookNode
from nbgrader import preprocessors
from nbgrader.api import Gradebook
from nbgrader.converters import NbGraderException
from nbgrader.coursedir import CourseDirectory
from traitlets.config import Config, get_config

from . import copies, installs, outputs
from .cells import name_of, role_of
from .folders import TIMESTAMP, Course, fingerprint, read_notebook
from .handout import Handout
from .lateness import days_late, doubtful_time, lateness
from .mending import mend
from .mystery import STUDENT_VARIABLE
from .records import Collection, Marking
from .survey import ATTENTION, Survey, find_obstacle

Result = tuple[NotebookNode, Any]
_MARKER = re.compile(r"^[ #]*(BEGIN|END) (HIDDEN TESTS|MARK SCHEME|SOLUTION)[ #]*(\n|\Z)", re.M)
# Students may see this too, in a page that nbgrader makes without our settings, so it names nobody.
HOLD = f"\n\n---\n\n**To the marker:** see this notebook's CHECK in {ATTENTION} first."


class _Submission:
    """One student's work on one assignment, and the record of its marking."""

    def __init__(self, config: Config, student: str, assignment: str) -> None:
        # nbgrader has changed to the course's folder by the time that it calls a step.
        self.course = Course(CourseDirectory(config=config, root=os.getcwd()), config)
        self.key = student, assignment
        self.folder = self.course.submitted / student / assignment
        self.files = self.course.files_of(student).get(assignment, [])
        self.marking = Marking.load(self.course.root, *self.key) or self.blank_record()

    @classmethod
    def of(cls, config: Config, resources: Any) -> "_Submission":
        return cls(config, resources["nbgrader"]["student"], resources["nbgrader"]["assignment"])

    def blank_record(self) -> Marking:
        return Marking(fingerprint(self.files))

    def handout(self, resources: Any) -> Handout:
        by_name = {each.file_name: each for each in self.course.handouts_of(self.key[1])}
        return by_name[f"{resources['nbgrader']['notebook']}.ipynb"]

    def save(self) -> None:
        self.marking.save(self.course.root, *self.key)

    def report(self) -> Survey:
        self.save()
        survey = Survey(self.course, under_way=[self.key])
        survey.report()
        return survey


class Surveying(NotebookExporter):
    """nbgrader makes one as it starts, so attention.txt is renewed even if it marks nobody."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        Survey(Course(options["parent"].coursedir, self.config)).report()


def check_files(notebooks: list[str], **_: str) -> None:
    """Before each submission: set aside its earlier marking, and report what is in the way."""
    student, assignment = Path(notebooks[0]).parts[-3:-1]
    submission = _Submission(get_config(), student, assignment)
    submission.marking = submission.blank_record()
    submission.save()
    if "Autograde" in get_config():  # in Formgrader these settings are Jupyter's, not the course's
        submission.report()


class Mend(preprocessors.NbGraderPreprocessor):
    """Pick the notebook that holds the student's work, and fit it to the handout."""

    def preprocess(self, nb: NotebookNode, resources: Any) -> Result:
        submission = _Submission.of(self.config, resources)
        course, files = submission.course, submission.files
        if not course.is_released(assignment := submission.key[1]):
            submission.marking.failure = f"first run: nbgrader generate_assignment {assignment}"
            submission.report()
            raise NbGraderException(submission.marking.failure)
        if obstacle := find_obstacle(course, *submission.key, files):
            raise NbGraderException(obstacle)
        handout = submission.handout(resources)
        named = next(file for file in files if file.path == submission.folder / handout.file_name)
        other, findings = copies.choose(course, handout, named, files)
        nb = other or read_notebook(named.path) or nb  # nbgrader has cleared the outputs of `nb`
        findings.add(mend(nb, handout))
        submission.marking.findings.add(findings)
        submission.save()
        return nb, resources


class RestoreTests(preprocessors.OverwriteCells):
    """Put the hidden tests and the marking guide back, without their marker lines."""

    def preprocess(self, nb: NotebookNode, resources: Any) -> Result:
        names = resources["nbgrader"]
        # nbgrader would do this itself, but with a warning for every cell that hides something.
        with Gradebook(names["db_url"]) as gradebook:
            saved = gradebook.find_notebook(names["notebook"], names["assignment"]).source_cells
            locked = {cell.name: cell.source for cell in saved if cell.locked}
        for cell in filter(role_of, nb.cells):
            cell.source = locked.get(name_of(cell), cell.source)
        nb, resources = super().preprocess(nb, resources)
        for cell in filter(role_of, nb.cells):
            cell.source = _MARKER.sub("", cell.source)
        return nb, resources


class Run(preprocessors.Execute):
    """Run a submission without its install lines, and report what a teacher should look at."""

    def preprocess(self, nb: NotebookNode, resources: Any = None, km: Any = None) -> Result:
        submission = _Submission.of(self.config, resources)
        marking, (student, _) = submission.marking, submission.key
        handout = submission.handout(resources)
        commands = _disarm(nb)
        with installs.stand_ins() as (variables, log):
            try:
                with _environment(variables | {STUDENT_VARIABLE: student}):
                    nb, resources = super().preprocess(nb, resources, km)
            except Exception as error:
                marking.failure = (
                    f"Python died, or could not be started or stopped ({type(error).__name__}). "
                    "Take out the code at fault, and mark again."
                )
                submission.report()
                raise
            commands += log.read_text(encoding="utf-8", errors="replace").splitlines()
        if commands := list(dict.fromkeys(filter(installs.worth_reporting, commands))):
            marking.findings.doubts.append(f"install lines were not run: {'; '.join(commands)}.")
        marking.findings.add(outputs.troubles(nb, handout, self.timeout))
        _record_lateness(submission, resources)
        marking.findings.settle(lost_points=bool(outputs.failed_tests(nb)))
        marking.typed_id, marking.finished = outputs.typed_id(nb) or marking.typed_id, True
        survey = submission.report()
        if survey.standings[submission.key].needs_check:
            _hold(nb)
        if person := survey.person(*submission.key):  # for Formgrader's lists
            with Gradebook(resources["nbgrader"]["db_url"]) as gradebook:
                names = {"last_name": person.last_name, "first_name": person.first_name}
                gradebook.update_or_create_student(student, **{k: v for k, v in names.items() if v})
        return nb, resources


def _disarm(notebook: NotebookNode) -> list[str]:
    """Take the install lines out of the code, and return them."""
    commands: list[str] = []
    for cell in notebook.cells:
        if cell.cell_type == "code":
            commands += map(installs.one_line, installs.install_lines(cell.source))
            cell.source = installs.disarmed(cell.source)
    return commands


def _record_lateness(submission: _Submission, resources: Any) -> None:
    student, assignment = submission.key
    course, marking, path = submission.course, submission.marking, submission.folder / TIMESTAMP
    senders = Collection.load(course.root, assignment).senders
    digests = {file.digest for file in submission.files}
    moved_from = (each for each in senders.values() if digests.intersection(each.digests))
    sender = senders.get(student) or next(moved_from, None)
    with Gradebook(resources["nbgrader"]["db_url"]) as gradebook:
        handed_in = gradebook.find_submission(assignment, student)
        if path.exists():
            written = path.read_text(encoding="utf-8").strip()
            marking.findings.add(doubtful_time(written, course.shown(path)))
        else:  # nbgrader would keep the time from a file that has been removed
            handed_in.timestamp = None
            gradebook.db.commit()
        marking.days_late = days_late(handed_in)
        said_late = bool(sender and sender.late)
        marking.findings.add(lateness(handed_in, course.shown(path), said_late=said_late))


def _hold(notebook: NotebookNode) -> None:
    """A written answer that is not as released is one that Formgrader asks a person to mark."""
    for cell in notebook.cells:
        if role_of(cell) == "written" and cell.cell_type == "markdown":
            cell.source += HOLD


@contextmanager
def _environment(variables: dict[str, str]) -> Iterator[None]:
    """The kernel inherits these. Formgrader marks in its own process, so they must not stay."""
    earlier = {name: os.environ[name] for name in variables if name in os.environ}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name in variables:
            del os.environ[name]
        os.environ.update(earlier)
