"""Each person's mark for each assignment, and whether it is final. Unmarked work is not a zero."""

from dataclasses import dataclass, replace

from nbgrader.api import Gradebook, Student, SubmittedAssignment

from .folders import UNPLACED
from .roster import Person
from .survey import Stage, Survey

MARKED = "marked"
BY_HAND = "to mark by hand"
WAITING = "not marked yet"
FAILED = "marking failed"
ABSENT = "not submitted"


@dataclass(frozen=True)
class Mark:
    status: str
    automatic: float | None = None
    written: float | None = None
    late_penalty: float | None = None
    score: float | None = None


@dataclass(frozen=True)
class Entry:
    assignment: str
    student: str  # the name of the folder, of which one person may have several
    person: Person
    mark: Mark
    submission: SubmittedAssignment | None = None


def all_entries(gradebook: Gradebook, survey: Survey) -> list[Entry]:
    """Each person has at least one for each released assignment."""
    submissions = {
        (submission.student_id, assignment.name): submission
        for assignment in gradebook.assignments
        for submission in assignment.submissions
    }
    saved = {student.id: student for student in gradebook.students}
    released = [assignment.name for assignment in gradebook.assignments]
    others = sorted({name for _, name in survey.standings} - set(released))
    entries = []
    # A folder's name for everyone in the gradebook, under `submitted` or on the roster.
    folders: dict[Person, str] = {}
    for student in sorted({*saved, *(student for student, _ in survey.standings)}):
        own = []
        for name in released + others:
            submission = submissions.get((student, name))
            mark = _mark(survey, student, name, submission)
            # A file of no assignment shows in the rows of the released ones.
            if mark.status != ABSENT and not (name == UNPLACED and released):
                person = _named(survey, student, name, saved.get(student))
                own.append(Entry(name, student, person, mark, submission))
        entries += own
        # A folder that was named by number, and whose work has gone elsewhere, is nobody.
        if not own and not survey.sender(student, UNPLACED):
            folders.setdefault(_named(survey, student, UNPLACED, saved.get(student)), student)
        for entry in own:
            folders.setdefault(entry.person, student)
    listed = {person.id for person in folders}
    folders |= {person: person.id for person in survey.roster.people if person.id not in listed}
    present = {(entry.person, entry.assignment) for entry in entries}
    entries += [
        Entry(name, student, person, Mark(ABSENT))
        for person, student in folders.items()
        for name in released
        if (person, name) not in present
    ]
    order = released + others
    return sorted(
        entries, key=lambda each: (order.index(each.assignment), alphabetically(each.person))
    )


def alphabetically(person: Person) -> tuple[str, ...]:
    return person.last_name, person.first_name, person.id


def _named(survey: Survey, student: str, assignment: str, saved: Student | None) -> Person:
    """The roster's names come first, then those typed into Formgrader, and then the LMS's."""
    listed, sender = survey.person(student, assignment), survey.sender(student, assignment)
    if listed and listed.listed_name:
        return listed
    if saved and (saved.last_name or saved.first_name):
        names = {"last_name": saved.last_name or "", "first_name": saved.first_name or ""}
        return replace(listed or Person(student), **names)
    return listed or Person(student, last_name=sender.name if sender else "")


def _mark(
    survey: Survey, student: str, assignment: str, submission: SubmittedAssignment | None
) -> Mark:
    standing = survey.standings.get((student, assignment))
    has_unplaced_files = (student, UNPLACED) in survey.standings
    if standing and standing.stage is not Stage.RUN:
        return Mark(WAITING if standing.stage is Stage.WAITING else FAILED)
    notebooks = submission.notebooks if submission else []
    grades = [grade for notebook in notebooks for grade in notebook.grades]
    by_hand = any(grade.manual_score is not None for grade in grades)
    has_marks = by_hand or any(grade.auto_score is not None for grade in grades)
    if not (submission and has_marks and standing):
        return Mark(FAILED if standing or has_unplaced_files else ABSENT)
    unchecked = standing.needs_check and not by_hand
    in_doubt = (student, assignment) in survey.in_doubt
    is_open = submission.needs_manual_grade or unchecked or in_doubt or has_unplaced_files
    penalty = submission.late_submission_penalty
    total = max(0.0, submission.score - penalty)
    status = BY_HAND if is_open else MARKED
    return Mark(status, submission.code_score, submission.written_score, penalty, total)
