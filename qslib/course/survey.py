"""Where each submission stands, from the files as they are now. attention.txt reports it.

nbgrader calls no hook for a folder without a notebook, and keeps old marks when a new attempt
fails. So neither its hooks nor its gradebook can say whose work is still unmarked.
"""

from dataclasses import dataclass, field
from enum import Enum, auto

from nbgrader.api import Gradebook
from nbgrader.utils import parse_utc
from traitlets.log import get_logger

from .folders import MOST_MEGABYTES, TIMESTAMP, UNPLACED, Course, File, fingerprint, is_too_large
from .lateness import A_PLAIN_TIME, days_late
from .records import CHECK, NOT_MARKED, Collection, Marking, Sender, write_whole
from .roster import ROSTER, Person, Roster, RosterError, folded, read_roster

ATTENTION = "attention.txt"
_UNFINISHED = "marking did not reach the end. Mark again with --force, and read nbgrader's log."
_WAITING = "NOT MARKED YET: "


class Stage(Enum):
    WAITING = auto()
    FAILED = auto()
    RUN = auto()


@dataclass
class Standing:
    """Of one student's work on one assignment."""

    stage: Stage
    lines: list[str] = field(default_factory=list)
    typed_id: str = ""
    days_late: int | None = None  # when it was marked, if that is on record

    @property
    def needs_check(self) -> bool:
        return any(line.startswith(CHECK) for line in self.lines)


class Survey:
    def __init__(self, course: Course) -> None:
        self.course = course
        self.general: list[str] = []  # lines about no one student
        try:
            self.roster = read_roster(course.root)
        except RosterError as error:
            self.roster = Roster([])
            self.general.append(str(error))
        path = course.root / ATTENTION
        text = path.read_text(encoding="utf-8", errors="replace") if path.exists() else ""
        self.earlier_lines = text.splitlines()
        self.collections = {name: Collection.load(course.root, name) for name in course.assignments}
        self.standings = {
            (student, assignment): self._standing(student, assignment, files)
            for student in course.students()
            for assignment, files in course.files_of(student).items()
        }
        self._check_typed_ids()
        self._check_against_roster()
        self._check_for_marks_without_files()

    def sender(self, student: str) -> Sender | None:
        """How the LMS named the owner of a folder, if it was collected from one."""
        senders = (each.senders.get(student) for each in self.collections.values())
        return next(filter(None, senders), None)

    def person(self, student: str) -> Person | None:
        """Whose folder it is. It may have been named before the roster was written."""
        sender = self.sender(student)
        if sender and sender.number == student:
            return self.roster.sender(sender)
        return self.roster.with_id(student)

    def check_deadlines(self, gradebook: Gradebook) -> None:
        """nbgrader works out a penalty as it marks, and not again when a deadline moves."""
        for assignment in gradebook.assignments:
            for submission in assignment.submissions:
                key = submission.student_id, assignment.name
                standing = self.standings.get(key)
                if standing and standing.days_late not in (None, days_late(submission)):
                    self.standings[key] = _outdated(*key, "the deadline has changed")

    def report(self) -> None:
        """Rewrite attention.txt, and log what is new in it."""
        lines = list(self.general)
        for assignment, collection in self.collections.items():
            lines += [f"{assignment}: NOT COLLECTED: {each}" for each in collection.refusals]
            waiting = [
                student
                for (student, name), standing in self.standings.items()
                if name == assignment and standing.stage is Stage.WAITING and not standing.lines
            ]
            if waiting:
                mend = f"Run: nbgrader autograde {assignment}"
                lines.append(f"{assignment}: {_WAITING}{', '.join(waiting)}. {mend}")
        for key, standing in sorted(self.standings.items()):
            lines += [_label(*key) + line for line in standing.lines]
        lines = list(dict.fromkeys(" ".join(line.splitlines()) for line in lines))
        for line in lines:
            in_passing = _UNFINISHED in line or _WAITING in line  # true of all work under way
            if line not in self.earlier_lines and not in_passing:
                get_logger().warning("%s", line)
        write_whole(self.course.root / ATTENTION, "".join(f"{line}\n" for line in lines))

    def _standing(self, student: str, assignment: str, files: list[File]) -> Standing:
        course = self.course
        marking = Marking.load(course.root, student, assignment) if assignment else None
        is_current = marking is not None and marking.fingerprint == fingerprint(files)
        has_result = any((course.autograded / student / assignment).glob("*.ipynb"))
        obstacle = find_obstacle(course, student, assignment, files)
        if marking and is_current and marking.finished and has_result and not obstacle:
            checks = [CHECK + check for check in marking.findings.checks]
            lines = checks + marking.findings.notes
            return Standing(Stage.RUN, lines, marking.typed_id, marking.days_late)
        if obstacle:
            return Standing(Stage.FAILED, [NOT_MARKED + obstacle])
        if not course.is_released(assignment) and not has_result:
            mend = f"first run: nbgrader generate_assignment {assignment}"
            return Standing(Stage.WAITING, [NOT_MARKED + mend])
        if marking and is_current:
            return Standing(Stage.FAILED, [NOT_MARKED + (marking.failure or _UNFINISHED)])
        if not has_result:
            return Standing(Stage.WAITING)
        if marking:
            return _outdated(student, assignment, "the files have changed")
        # Release 0.1.0 marked it. That kept no record but its lines in attention.txt.
        label = _label(student, assignment)
        kept = [line.removeprefix(label) for line in self.earlier_lines if line.startswith(label)]
        return Standing(Stage.RUN, [line for line in kept if not line.startswith(NOT_MARKED)])

    def _check_typed_ids(self) -> None:
        """The mystery is marked with the ID that was typed, so a friend's must be caught here."""
        for (student, assignment), standing in self.standings.items():
            typed = standing.typed_id
            if not typed or typed in self._ids_of(student):
                continue
            sharers = [
                other
                for (other, name), theirs in self.standings.items()
                if name == assignment
                and other != student
                and typed in (theirs.typed_id, folded(other))
            ]
            sender = self.sender(student)
            only_a_number = sender and sender.number == student and not self.roster.people
            if sharers:
                problem = f"which {', '.join(sharers)} used too. Compare their notebooks"
            elif only_a_number:  # there is no ID to compare with, and nobody else has the organism
                continue
            else:
                problem = "which is not known to be theirs. See whose it is"
            standing.lines.append(
                f"{CHECK}it was marked with the organism of the ID {typed!r}, {problem}, "
                "and take off the points of borrowed work."
            )

    def _ids_of(self, student: str) -> set[str]:
        person, sender = self.person(student), self.sender(student)
        ids = {folded(student), *(person.ids() if person else [])}
        return ids | {sender.number} if sender else ids

    def _check_against_roster(self) -> None:
        if not self.roster.people:
            return
        owners: dict[tuple[Person, str], str] = {}
        for student, assignment in self.standings:
            if not (self.course.submitted / student).is_dir():
                continue
            if not (person := self.person(student)):
                sender = self.sender(student)
                name = f" ({sender.name})" if sender else ""
                self.general.append(
                    f"{student}{name}: matches no single row of {ROSTER}. Add a row, or add "
                    f"{student} to the lms_user_id of theirs."
                )
            elif (first := owners.setdefault((person, assignment), student)) != student:
                self.general.append(
                    f"{_label(student, assignment)}this folder and {first} both match {person.id} "
                    f"in {ROSTER}. Fix the roster, or choose the mark that counts."
                )

    def _check_for_marks_without_files(self) -> None:
        """The teacher may have archived the files, or found that they were someone else's."""
        for assignment in self.course.assignments:
            results = self.course.autograded.glob(f"*/{assignment}")
            marked = sorted(path.parent.name for path in results)
            if gone := [each for each in marked if (each, assignment) not in self.standings]:
                result = self.course.shown(self.course.autograded / "STUDENT" / assignment)
                self.general.append(
                    f"{assignment}: the files of {', '.join(gone)} have gone, but their marks "
                    f"stand. To drop a mark, delete {result}."
                )


def find_obstacle(course: Course, student: str, assignment: str, files: list[File]) -> str:
    """Why these files cannot be marked as they lie, and the mend. Empty if they can."""
    paths = ", ".join(course.shown(file.path) for file in files)
    if assignment == UNPLACED:
        pattern = course.shown(course.submitted / "STUDENT" / "ASSIGNMENT")
        return f"no assignment was found for {paths}. Move each into {pattern}, or out of the way."
    by_path = {file.path: file for file in files}
    if not (course.submitted / student).is_dir():
        folder = course.submitted / "STUDENT" / assignment
    else:
        folder = course.submitted / student / assignment
    for handout in course.handouts_of(assignment):
        path = folder / handout.file_name
        file, wanted = by_path.get(path), course.shown(path)
        if file is None and any(each.handout is handout for each in files):
            return f"there is no {wanted}, only {paths}. Move or rename the notebook, and mark it."
        if file is None:
            return f"there is no {wanted}, only {paths}. Ask for the notebook."
        if is_too_large(path.stat().st_size):
            return f"{path.name} is over {MOST_MEGABYTES} MB. Ask for it with its outputs cleared."
        if not file.is_notebook:
            return f"{path.name} is not a readable notebook. Ask for another."
        if file.handout and file.handout is not handout:
            return f"{path.name} is a copy of {file.handout.file_name}. Ask for the right one."
    if folder / TIMESTAMP in by_path:
        try:
            parse_utc((folder / TIMESTAMP).read_text(encoding="utf-8").strip())
        except (ValueError, OverflowError):
            return f"{TIMESTAMP} holds no time. Write one such as {A_PLAIN_TIME}."
    return ""


def _outdated(student: str, assignment: str, cause: str) -> Standing:
    again = f'nbgrader autograde {assignment} --student "{student}" --force'
    return Standing(Stage.WAITING, [f"{NOT_MARKED}{cause}. Run: {again}"])


def _label(student: str, assignment: str) -> str:
    return f"{student}, {assignment}: " if assignment else f"{student}: "
