"""The tables that `nbgrader export` writes: two for the teacher, and one for each LMS."""

import csv
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

from nbgrader.api import Gradebook
from nbgrader.plugins import ExportPlugin

from ..maths.base.tables import spreadsheet_text
from .feedback import withdraw_old_pages
from .folders import UNPLACED, Course
from .marks import ABSENT, MARKED, Entry, Mark, all_entries, alphabetically
from .roster import ROSTER, Person, RosterError, read_roster
from .survey import ATTENTION, Survey

_FINAL = (MARKED, ABSENT)
_STUDENT = ["student_id", "last_name", "first_name"]
_MARKS = ["automatic", "written", "late_penalty", "score", "max_score", "status"]
Row = list[Any]
Grid = dict[Person, dict[str, Mark]]  # in alphabetical order, and then by assignment


class Marks(ExportPlugin):
    def export(self, gradebook: Gradebook) -> None:
        course = Course(self.parent.coursedir, self.config)
        try:
            read_roster(course.root)
        except RosterError as error:
            self.parent.fail("%s", error)
        survey = Survey(course)
        survey.report()
        everything = all_entries(gradebook, survey)
        entries = list(filter(self._is_wanted, everything))
        maxima = {assignment.name: assignment.max_score for assignment in gradebook.assignments}
        grid, names = _grid(entries), sorted({entry.assignment for entry in entries})
        columns = {name: maxima[name] for name in names if name in maxima}
        # An LMS is told of no one whom the roster lacks, such as the teacher of a dry run.
        strangers = {
            entry.person
            for entry in entries
            if survey.roster.people
            and entry.person not in survey.roster.people
            and not survey.person(entry.student, entry.assignment)
        }
        listed = {person: marks for person, marks in grid.items() if person not in strangers}
        path = Path(self.to or "grades.csv")
        for suffix, rows in {
            "": _by_assignment(entries, maxima),
            "-by-student": _by_student(grid, names, {name for _, name in survey.in_doubt}),
            "-canvas": _for_canvas(listed, columns, _canvas_numbers(everything, survey)),
            "-moodle": _for_moodle(listed, columns, survey),
        }.items():
            self._write(path.with_stem(path.stem + suffix), rows)
        if unfinished := sum(entry.mark.status not in _FINAL for entry in entries):
            advice = f"See the status column and {ATTENTION}."
            self.log.warning("Marks that are not final: %d. %s", unfinished, advice)
        if refused := sum(len(each.refusals) for each in survey.collections.values()):
            advice = f"A student shown as '{ABSENT}' may have sent one. See {ATTENTION}."
            self.log.warning("Files that were not collected: %d. %s", refused, advice)
        if left_out := [person.id for person in grid if person not in listed]:
            self.log.warning("Not in %s, so not for the LMS: %s", ROSTER, ", ".join(left_out))
        withdraw_old_pages(course, everything)

    def _is_wanted(self, entry: Entry) -> bool:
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


def _grid(entries: list[Entry]) -> Grid:
    marks: Grid = defaultdict(dict)
    for entry in sorted(entries, key=lambda entry: alphabetically(entry.person)):
        is_second = entry.assignment in marks[entry.person]
        marks[entry.person][entry.assignment] = Mark("in two folders") if is_second else entry.mark
    return marks


def _by_assignment(entries: list[Entry], maxima: dict[str, float]) -> list[Row]:
    rows: list[Row] = [["assignment", *_STUDENT, *_MARKS]]
    for entry in entries:
        person, mark = entry.person, entry.mark
        names = [entry.assignment, entry.student, person.last_name, person.first_name]
        points = [mark.automatic, mark.written, mark.late_penalty, mark.score]
        rows.append([*names, *points, maxima.get(entry.assignment), mark.status])
    return rows


def _by_student(grid: Grid, assignments: list[str], in_doubt: set[str]) -> list[Row]:
    """A score is given only once it is final. Until then its status stands in its place.

    While some work for an assignment has no certain owner, it may be an absent student's.
    """
    rows: list[Row] = [[*_STUDENT, "email", "lms_user_id", *assignments, "total"]]
    for person, marks in grid.items():
        own = {name: marks.get(name, Mark(ABSENT)) for name in assignments}
        scores = [mark.score if mark.status == MARKED else mark.status for mark in own.values()]
        is_final = all(
            mark.status == MARKED or (mark.status == ABSENT and name not in in_doubt)
            for name, mark in own.items()
        )
        total = sum(mark.score or 0.0 for mark in own.values()) if is_final else None
        names = [person.id, person.last_name, person.first_name, person.email, person.lms_user_id]
        rows.append([*names, *scores, total])
    return rows


def _for_canvas(grid: Grid, columns: dict[str, float], numbers: dict[Person, str]) -> list[Row]:
    """Canvas goes by `ID`, or else takes the first student of that name, or else asks."""
    rows: list[Row] = [
        ["Student", "ID", "Section", *columns],
        ["Points Possible", None, None, *columns.values()],
    ]
    namesakes = Counter(person.listed_name for person in grid)
    for person, marks in grid.items():
        name, number = person.listed_name or person.id, numbers.get(person)
        if not number and namesakes[name] > 1:
            name = f"{name} ({person.id})"
        rows.append([name, number, None, *_final_scores(marks, columns)])
    return rows


def _canvas_numbers(entries: list[Entry], survey: Survey) -> dict[Person, str]:
    """From Canvas's own files, or else from the roster, unless the number there is Moodle's."""
    numbers = {entry.person: set(entry.person.lms_user_id.split()) for entry in entries}
    from_canvas = {}
    for entry in entries:
        key = entry.student, entry.assignment
        if (sender := survey.sender(*key)) and sender.by_moodle:
            numbers[entry.person].discard(sender.number)
        elif sender and (not survey.roster.people or survey.roster.sender(sender) == entry.person):
            from_canvas[entry.person] = sender.number
    return {person: own.pop() for person, own in numbers.items() if len(own) == 1} | from_canvas


def _for_moodle(grid: Grid, columns: dict[str, float], survey: Survey) -> list[Row]:
    """Moodle stops at a student whom it cannot find, as by the number in a download's names.

    It gives the marks of a row with a blank email to the student above, so all have one or none.
    """
    people = [
        person for person in grid if survey.roster.people or not survey.sender(person.id, UNPLACED)
    ]
    keys = ["id", "email"] if all(person.email for person in people) else ["id"]
    keys += ["last_name", "first_name"]
    rows: list[Row] = [[*keys, *columns]]
    for person in people:
        rows.append(
            [*(getattr(person, key) for key in keys), *_final_scores(grid[person], columns)]
        )
    return rows


def _final_scores(marks: dict[str, Mark], columns: dict[str, float]) -> Row:
    own = [marks.get(name, Mark(ABSENT)) for name in columns]
    return [mark.score if mark.status == MARKED else None for mark in own]
