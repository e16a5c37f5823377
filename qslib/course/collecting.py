"""Plugins with which `nbgrader zip_collect` takes the downloads of Canvas and Moodle."""

from collections import defaultdict
from itertools import count
from pathlib import Path

from nbgrader.plugins import ExtractorPlugin, FileNameCollectorPlugin

from .folders import MOST_MEGABYTES, TIMESTAMP, Course, digest, digest_of, file_name, is_too_large
from .handout import parse_notebook, recognise
from .lms import ANONYMOUS, DAMAGED_ZIP, Origin, downloads
from .records import SPARE, Collection, Sender
from .roster import Roster, RosterError, read_roster
from .survey import Survey

Upload = tuple[Origin, bytes]
_ANONYMOUS = (
    "is from an assignment with anonymous grading, so it names no student. Turn that off in "
    "Canvas, and put a new download in place of this one."
)


class SortByStudent(ExtractorPlugin):
    """Lay out the new files as STUDENT/FILE, with each notebook under its released name."""

    def extract(self, archive_path: str, extracted_path: str) -> None:
        course = Course(self.parent.coursedir, self.config)
        assignment = self.parent.coursedir.assignment_id
        if not course.is_released(assignment):
            self.parent.fail("%s", f"First run: nbgrader generate_assignment {assignment}")
        try:
            roster = read_roster(course.root)
        except RosterError as error:
            self.parent.fail("%s", error)
        collection = Collection.load(course.root, assignment)
        archive = Path(archive_path)
        by_sender, collection.refusals = _read_downloads(course, assignment, archive, roster)
        moved = {
            file.digest
            for student in set(course.students()) - collection.senders.keys()
            for file in course.files_of(student).get(assignment, [])
        }
        arriving = []
        for uploads in by_sender:
            student = _student(uploads[0][0], collection, roster)
            home = course.submitted / student / assignment
            is_new = not any(home.glob("*"))
            # nbgrader empties a folder before it fills it, so later files are added here.
            target = Path(extracted_path, student) if is_new else home
            sender = collection.senders[student]
            if is_new:  # deleted files come back, but not those that went to another student
                sender.digests = [each for each in sender.digests if each in moved]
                sender.late = False
            new = _not_yet_taken(uploads, sender, home)
            _write(new, target, course, assignment)
            if new and is_new:
                arriving.append((student, assignment))
            elif new:
                self.log.warning("New files were put beside those in %s", course.shown(home))
        collection.save(course.root, assignment)
        Survey(course, under_way=arriving).report()


class TakeAsSorted(FileNameCollectorPlugin):
    """Take every file that `SortByStudent` laid out."""

    def collect(self, submitted_file: str) -> dict[str, str] | None:
        path, directory = Path(submitted_file), self.parent.coursedir
        home = Course(directory, self.config).submitted / path.parent.name / directory.assignment_id
        if any(home.glob("*")):  # the file is from an earlier run, and --force would empty `home`
            return None
        return {"student_id": path.parent.name, "file_id": path.name}


def _read_downloads(
    course: Course, assignment: str, archive: Path, roster: Roster
) -> tuple[list[list[Upload]], list[str]]:
    """The uploads of each sender, and a line for each file not taken."""
    folder = course.shown(course.submitted / "STUDENT" / assignment)
    by_hand = f"If it is a student's work, save it in {folder}."
    by_sender, refusals = defaultdict(list), []
    for download in downloads(archive, lambda origin: bool(roster.sender(_sender(origin)))):
        path = f"{course.shown(archive)}/{download.path}"
        if is_too_large(download.size):
            refusals.append(f"{path} is over {MOST_MEGABYTES} MB. {by_hand}")
        elif origin := download.origin:
            try:
                upload = origin, download.read()
                by_sender[origin.number, origin.name].append(upload)
            except DAMAGED_ZIP:
                refusals.append(f"{path} is damaged. Download it again.")
        elif ANONYMOUS.search(path):
            refusals.append(f"{path} {_ANONYMOUS}")
        elif download.path.suffix.lower() == ".zip":
            refusals.append(f"{path} is empty or cannot be opened. Download it again.")
        else:
            refusals.append(f"{path} is not named as Canvas or Moodle would name it. {by_hand}")
    return list(by_sender.values()), refusals


def _sender(origin: Origin) -> Sender:
    return Sender(origin.number, origin.name, origin.by_moodle)


def _student(origin: Origin, collection: Collection, roster: Roster) -> str:
    """The sender's folder: the one that they have, or their ID, or else the LMS's number."""
    for student, sender in collection.senders.items():
        if (sender.number, sender.name) == (origin.number, origin.name):
            return student
    person = roster.sender(sender := _sender(origin))
    # Two senders are two people, even if the roster knows only one of that name.
    if person and person.id not in collection.senders:
        student = person.id
    else:
        student = origin.number
        while student in collection.senders or roster.with_id(student):
            student += SPARE
    collection.senders[student] = sender
    return student


def _not_yet_taken(uploads: list[Upload], sender: Sender, home: Path) -> list[Upload]:
    """Latest first. A file that the teacher has since mended or removed does not come back."""
    present = {digest_of(path) for path in home.glob("*") if path.is_file()}
    new = []
    for origin, data in reversed(sorted(uploads, key=lambda upload: upload[0].upload)):
        sender.late |= origin.late
        if digest(data) not in sender.digests:
            sender.digests.append(digest(data))
            if digest(data) not in present:
                new.append((origin, data))
    return new


def _write(uploads: list[Upload], folder: Path, course: Course, assignment: str) -> None:
    """The latest copy of a handout that holds any work gets the handout's name, if that is free."""
    handouts = course.handouts_of(assignment)
    files = []
    for origin, data in uploads:
        notebook = parse_notebook(data)
        handout = recognise(notebook, course.handouts) if notebook else None
        name = file_name(origin.file_name)
        if notebook and handout and handout in handouts:
            files.append((0 if handout.work_in(notebook) else 1, handout.file_name, data))
        elif notebook and handout is None and len(handouts) == 1:
            files.append((2, handouts[0].file_name, data))
        else:
            files.append((3, name, data))
    for _, name, data in sorted(files, key=lambda file: file[0]):
        folder.mkdir(parents=True, exist_ok=True)
        _unused(folder / name).write_bytes(data)


def _unused(path: Path) -> Path:
    """Never the name from which nbgrader would read the time of handing in."""
    if not path.exists() and path.name.lower() != TIMESTAMP:
        return path
    numbered = (path.with_stem(f"{path.stem} ({number})") for number in count(2))
    return next(each for each in numbered if not each.exists())
