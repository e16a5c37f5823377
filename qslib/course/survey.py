"""Where each submission stands, from the files as they are now. attention.txt reports it.

nbgrader calls no hook for a folder without a notebook, and keeps old marks when a new attempt
fails. So neither its hooks nor its gradebook can say whose work is still unmarked.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

from nbgrader.api import Gradebook
from nbgrader.utils import parse_utc
from traitlets.log import get_logger

from .changes import RELEASE, Changes
from .folders import MOST_MEGABYTES, TIMESTAMP, UNPLACED, Course, File, fingerprint, is_too_large
from .lateness import A_PLAIN_TIME
from .records import CHECK, NOT_MARKED, Collection, Marking, Sender, write_whole
from .roster import ROSTER, Person, Roster, RosterError, folded, read_roster

ATTENTION = "attention.txt"
_UNFINISHED = "marking did not reach the end. Mark again with --force, and read nbgrader's log."
_WHOSE = f"{CHECK}the owner is in doubt: "
_WAITING = "NOT MARKED YET: "
Key = tuple[str, str]  # a student's folder, and an assignment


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
    def __init__(self, course: Course, under_way: Sequence[Key] = ()) -> None:
        """`under_way` is the work whose files or marks nbgrader has yet to save."""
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
        self.files = {
            (student, assignment): files
            for student in course.students()
            for assignment, files in course.files_of(student).items()
        }
        self.standings = {key: self._standing(*key, files) for key, files in self.files.items()}
        self.standings = {key: Standing(Stage.WAITING) for key in under_way} | self.standings
        self.in_doubt: dict[Key, str] = {}  # why some work has no certain owner
        self.unreleased: list[str] = []  # assignments whose source has changed since the release
        self._check_for_marks_without_files()
        self._check_for_changes(under_way)
        self._check_typed_ids()
        self._check_owners()

    def sender(self, student: str, assignment: str) -> Sender | None:
        """How the LMS named whoever sent this work, or else other work that named the folder."""
        senders = {name: each.senders.get(student) for name, each in self.collections.items()}
        if senders.get(assignment) or self.roster.with_id(student):
            return senders.get(assignment)
        return next(filter(None, senders.values()), None)

    def person(self, student: str, assignment: str) -> Person | None:
        """Whose work it is. Its folder may have been named before the roster was written."""
        sender = self.sender(student, assignment)
        if sender and sender.names(student):
            return self.roster.sender(sender)
        return self.roster.with_id(student) or self.roster.with_number(student)

    def report(self) -> None:
        """Rewrite attention.txt, and log what is new in it."""
        lines = list(self.general)
        for assignment in self.unreleased:
            lines.append(
                f"{assignment}: the notebook in source has changed, but marking uses the release. "
                f"Release it again: nbgrader generate_assignment {assignment} --force"
            )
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
            if key in self.in_doubt:
                lines.append(f"{_label(*key)}{_WHOSE}{self.in_doubt[key]}")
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
        return Standing(
            Stage.RUN, [line for line in kept if not line.startswith((NOT_MARKED, _WHOSE))]
        )

    def _check_for_changes(self, under_way: Sequence[Key]) -> None:
        course = self.course
        with Gradebook(course.db_url) as gradebook:
            # The gradebook keeps the last release, even if nbgrader has since deleted its folder.
            for assignment in sorted(each.name for each in gradebook.assignments):
                changes = Changes(course, gradebook, assignment)
                if changes.points and course.handouts_of(assignment) and changes.source_is_ahead():
                    self.unreleased.append(assignment)
                for (student, name), standing in self.standings.items():
                    is_saved = standing.stage is Stage.RUN and (student, name) not in under_way
                    if name == assignment and is_saved:
                        if cause := changes.since_marking(student, standing.days_late):
                            self.standings[student, name] = _outdated(student, name, cause)

    def _check_typed_ids(self) -> None:
        """The mystery is marked with the ID that was typed, so a friend's must be caught here."""
        for (student, assignment), standing in self.standings.items():
            typed = standing.typed_id
            if not typed or typed in self._ids_of(student, assignment):
                continue
            sharers = [
                other
                for (other, name), theirs in self.standings.items()
                if name == assignment
                and other != student
                and typed in (theirs.typed_id, folded(other))
            ]
            sender = self.sender(student, assignment)
            only_a_number = sender and sender.names(student) and not self.roster.people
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

    def _ids_of(self, student: str, assignment: str) -> set[str]:
        person, sender = self.person(student, assignment), self.sender(student, assignment)
        ids = {folded(student), *(person.ids() if person else [])}
        return ids | {sender.number} if sender else ids

    def _check_owners(self) -> None:
        """By the roster as it is now. No mark given by hand answers one of these questions."""
        if not self.roster.people:
            return
        folders = defaultdict(list)
        for student, assignment in self.standings:
            person, sender = self.person(student, assignment), self.sender(student, assignment)
            if sender and not (person and self._stands(sender, person, (student, assignment))):
                home = self.course.shown(self.course.submitted / student / assignment)
                result = self.course.shown(self.course.autograded / student / assignment)
                self.in_doubt[student, assignment] = (
                    f"{self.roster.doubt(sender)}. Fix the roster. Or move {home} to its student, "
                    f"or to each of a group, and delete any {result}."
                )
                continue
            if person and assignment != UNPLACED:
                folders[person, assignment].append(student)
            elif not person and (self.course.submitted / student).is_dir():
                self.general.append(
                    f"{student}: matches no row of {ROSTER}. Add a row, or rename the folder."
                )
        for (person, assignment), students in folders.items():
            if len(students) > 1:
                both = f"the folders {' and '.join(students)} each match {person.id} in {ROSTER}"
                for student in students:
                    self.in_doubt[student, assignment] = f"{both}. Fix the roster, or keep one."

    def _stands(self, sender: Sender, person: Person, key: Key) -> bool:
        """Whether the sender is that person, or the teacher has moved work from folder to folder.

        Files that are merely different may be the sender's own, with a mistake corrected.
        """
        if self.roster.sender(sender) == person:
            return True
        here = {file.digest for file in self.files.get(key, [])}
        anywhere = {file.digest for files in self.files.values() for file in files}
        senders = self.collections[key[1]].senders.values() if key[1] in self.collections else ()
        came_from_another = any(here.intersection(each.digests) for each in senders)
        went_to_another = not anywhere.isdisjoint(sender.digests)
        has_other_files = bool(here) and here.isdisjoint(sender.digests)
        return has_other_files and (came_from_another or went_to_another)

    def _check_for_marks_without_files(self) -> None:
        """The teacher may have archived the files, or found that they were someone else's."""
        results = self.course.autograded.glob("*/[!.]*/*.ipynb")
        marked = {(path.parts[-3], path.parts[-2]) for path in results} - self.standings.keys()
        for assignment in sorted({name for _, name in marked}):
            gone = sorted(student for student, name in marked if name == assignment)
            self.standings |= {(each, assignment): Standing(Stage.RUN) for each in gone}
            result = self.course.shown(self.course.autograded / "STUDENT" / assignment)
            self.general.append(
                f"{assignment}: the files of {', '.join(gone)} have gone, but their marks "
                f"stand. To drop a mark, delete {result}."
            )
            for student in gone:
                self._check_for_a_move(student, assignment)

    def _check_for_a_move(self, student: str, assignment: str) -> None:
        """Work that now lies in another folder must not count for both students."""
        marking = Marking.load(self.course.root, student, assignment)
        for (other, name), files in self.files.items():
            if marking and name == assignment and fingerprint(files) == marking.fingerprint:
                result = self.course.shown(self.course.autograded / student / assignment)
                self.in_doubt[student, assignment] = (
                    f"its files have gone, and {other} has the same ones. If they were moved, "
                    f"delete {result}. If the work is shared, put a copy back."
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
    whom = "" if cause == RELEASE else f' --student "{student}"'
    again = f"nbgrader autograde {assignment}{whom} --force"
    return Standing(Stage.WAITING, [f"{NOT_MARKED}{cause}. Run: {again}"])


def _label(student: str, assignment: str) -> str:
    return f"{student}, {assignment}: " if assignment else f"{student}: "
