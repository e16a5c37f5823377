"""The two tables that `nbgrader export` writes, in which unmarked work is not a zero."""

import csv
from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from nbgrader.api import Gradebook, Student, SubmittedAssignment
from nbgrader.plugins import ExportPlugin

from ..maths.base.tables import spreadsheet_text
from .folders import UNPLACED, Course
from .roster import Person, RosterError, read_roster
from .survey import ATTENTION, Stage, Survey

MARKED = "marked"
BY_HAND = "to mark by hand"
WAITING = "not marked yet"
FAILED = "marking failed"
ABSENT = "not submitted"
_FINAL = (MARKED, ABSENT)
_STUDENT = ["student_id", "last_name", "first_name"]
_MARKS = ["automatic", "written", "late_penalty", "score", "max_score", "status"]
Row = list[Any]


@dataclass(frozen=True)
class _Mark:
    status: str
    automatic: float | None = None
    written: float | None = None
    late_penalty: float | None = None
    score: float | None = None


@dataclass(frozen=True)
class _Entry:
    assignment: str
    student: str  # the name of the folder, of which one person may have several
    person: Person
    mark: _Mark


class Marks(ExportPlugin):
    """A table with a row for each student and assignment, and one with a row for each student."""

    def export(self, gradebook: Gradebook) -> None:
        course = Course(self.parent.coursedir)
        try:
            read_roster(course.root)
        except RosterError as error:
            self.parent.fail("%s", error)
        survey = Survey(course)
        survey.check_deadlines(gradebook)
        survey.report()
        entries = [entry for entry in _entries(gradebook, survey) if self._is_wanted(entry)]
        maxima = {assignment.name: assignment.max_score for assignment in gradebook.assignments}
        path = Path(self.to or "grades.csv")
        self._write(path, _by_assignment(entries, maxima))
        self._write(path.with_stem(f"{path.stem}-by-student"), _by_student(entries))
        if unfinished := sum(entry.mark.status not in _FINAL for entry in entries):
            advice = f"See the status column and {ATTENTION}."
            self.log.warning("Marks that are not final: %d. %s", unfinished, advice)
        if refused := sum(len(each.refusals) for each in survey.collections.values()):
            advice = f"A student shown as '{ABSENT}' may have sent one. See {ATTENTION}."
            self.log.warning("Files that were not collected: %d. %s", refused, advice)

    def _is_wanted(self, entry: _Entry) -> bool:
        assignments, students = set(map(str, self.assignment)), set(map(str, self.student))
        return (not assignments or entry.assignment in assignments) and (
            not students or bool(students & {entry.student, entry.person.id})
        )

    def _write(self, path: Path, rows: list[Row]) -> None:
        guarded = [[spreadsheet_text(c) if isinstance(c, str) else c for c in row] for row in rows]
        try:
            with path.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
                csv.writer(file).writerows(guarded)
        except OSError as error:
            advice = "Check its folder, and close it in any spreadsheet."
            self.parent.fail("%s", f"Could not write {path}: {error.strerror}. {advice}")
        self.log.info("Wrote %d rows to %s", len(rows) - 1, path)


def _entries(gradebook: Gradebook, survey: Survey) -> list[_Entry]:
    """Each person has at least one for each released assignment."""
    submissions = {
        (submission.student_id, assignment.name): submission
        for assignment in gradebook.assignments
        for submission in assignment.submissions
    }
    released = [assignment.name for assignment in gradebook.assignments]
    others = sorted({name for _, name in survey.standings} - set(released))
    entries = []
    for person, folders in _people(gradebook, survey).items():
        for name in released + others:
            marks = {each: _mark(survey, each, name, submissions) for each in folders}
            handed_in = {each: mark for each, mark in marks.items() if mark.status != ABSENT}
            if name == UNPLACED and released:  # it shows in the rows of the released assignments
                continue
            if not handed_in and name in released:
                handed_in = {folders[0]: _Mark(ABSENT)}
            entries += [_Entry(name, each, person, mark) for each, mark in handed_in.items()]
    return sorted(entries, key=lambda entry: (released + others).index(entry.assignment))


def _people(gradebook: Gradebook, survey: Survey) -> dict[Person, list[str]]:
    """Everyone in the gradebook, under `submitted` or on the roster, with their folders' names."""
    known = {student.id: student for student in gradebook.students}
    people = defaultdict(list)
    for student in sorted({*known, *(student for student, _ in survey.standings)}):
        people[_named(student, survey, known.get(student))].append(student)
    listed = {person.id for person in people}
    people.update({each: [each.id] for each in survey.roster.people if each.id not in listed})
    return dict(sorted(people.items(), key=lambda item: _alphabetically(item[0])))


def _named(student: str, survey: Survey, saved: Student | None) -> Person:
    """The roster's names come first, then those typed into Formgrader, and then the LMS's."""
    listed, sender = survey.person(student), survey.sender(student)
    if listed and (listed.last_name or listed.first_name):
        return listed
    if saved and (saved.last_name or saved.first_name):
        names = {"last_name": saved.last_name or "", "first_name": saved.first_name or ""}
        return replace(listed or Person(student), **names)
    return listed or Person(student, last_name=sender.name if sender else "")


def _alphabetically(person: Person) -> tuple[str, ...]:
    return person.last_name, person.first_name, person.id


def _mark(
    survey: Survey,
    student: str,
    assignment: str,
    submissions: dict[tuple[str, str], SubmittedAssignment],
) -> _Mark:
    standing = survey.standings.get((student, assignment))
    submission = submissions.get((student, assignment))
    has_unplaced_files = (student, UNPLACED) in survey.standings
    if standing and standing.stage is not Stage.RUN:
        return _Mark(WAITING if standing.stage is Stage.WAITING else FAILED)
    notebooks = submission.notebooks if submission else []
    grades = [grade for notebook in notebooks for grade in notebook.grades]
    by_hand = any(grade.manual_score is not None for grade in grades)
    has_marks = by_hand or any(grade.auto_score is not None for grade in grades)
    # Marks outlive their files, which a teacher may have archived, but not a failed attempt.
    has_result = standing or (survey.course.autograded / student / assignment).exists()
    if not (submission and has_marks and has_result):
        return _Mark(FAILED if standing or has_unplaced_files else ABSENT)
    unchecked = standing is not None and standing.needs_check and not by_hand
    is_open = submission.needs_manual_grade or unchecked or has_unplaced_files
    penalty = submission.late_submission_penalty
    total = max(0.0, submission.score - penalty)
    status = BY_HAND if is_open else MARKED
    return _Mark(status, submission.code_score, submission.written_score, penalty, total)


def _by_assignment(entries: list[_Entry], maxima: dict[str, float]) -> list[Row]:
    rows: list[Row] = [["assignment", *_STUDENT, *_MARKS]]
    for entry in entries:
        person, mark = entry.person, entry.mark
        names = [entry.assignment, entry.student, person.last_name, person.first_name]
        points = [mark.automatic, mark.written, mark.late_penalty, mark.score]
        rows.append([*names, *points, maxima.get(entry.assignment), mark.status])
    return rows


def _by_student(entries: list[_Entry]) -> list[Row]:
    """A score is given only once it is final. Until then its status stands in its place."""
    assignments = sorted({entry.assignment for entry in entries})
    marks: dict[Person, dict[str, _Mark]] = defaultdict(dict)
    for entry in entries:
        is_second = entry.assignment in marks[entry.person]
        marks[entry.person][entry.assignment] = _Mark("in two folders") if is_second else entry.mark
    rows: list[Row] = [[*_STUDENT, "email", "lms_user_id", *assignments, "total"]]
    for person in sorted(marks, key=_alphabetically):
        own = [marks[person].get(name, _Mark(ABSENT)) for name in assignments]
        scores = [mark.score if mark.status == MARKED else mark.status for mark in own]
        is_final = all(mark.status in _FINAL for mark in own)
        total = sum(mark.score or 0.0 for mark in own) if is_final else None
        names = [person.id, person.last_name, person.first_name, person.email, person.lms_user_id]
        rows.append([*names, *scores, total])
    return rows
