"""The folders of a course, and which assignment each file under `submitted` belongs to."""

import hashlib
import re
from collections import defaultdict
from dataclasses import dataclass
from fnmatch import fnmatch
from functools import cached_property, lru_cache
from pathlib import Path, PurePath

from nbformat import NotebookNode
from nbgrader.coursedir import CourseDirectory
from traitlets.config import Config

from .cells import name_of, role_of
from .handout import Handout, parse_notebook, recognise

TIMESTAMP = "timestamp.txt"  # nbgrader reads the time of handing in from this file
UNPLACED = ""  # stands for the assignment of a file that shows none
# Left by editors, operating systems and the install. None of it is a student's work.
_LITTER = [
    ".ipynb_checkpoints",
    ".virtual_documents",
    ".git",
    ".gitkeep",
    "._*",
    ".DS_Store",
    "__MACOSX",
    "__pycache__",
    "Thumbs.db",
    "desktop.ini",
    "qslib-*.whl",
]
# An answered notebook takes about 1 MB. A file far beyond that is never read into memory.
MOST_MEGABYTES = 100
# The whole class is surveyed after each student, so a file is read again only once it changes.
_FILES_REMEMBERED = 20_000
_UNFIT_FOR_A_FILE = re.compile(r'^\.+|[/\\:*?"<>|\0-\x1f]')
Version = tuple[Path, int, int]


def is_litter(path: PurePath) -> bool:
    return any(fnmatch(part, pattern) for part in path.parts for pattern in _LITTER)


def file_name(text: str) -> str:
    return _UNFIT_FOR_A_FILE.sub("_", text)


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def digest_of(path: Path) -> str:
    """As `digest`, but for a file of any size."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def is_too_large(size: int) -> bool:
    return size > MOST_MEGABYTES * 10**6


def read_notebook(path: Path) -> NotebookNode | None:
    return None if is_too_large(path.stat().st_size) else parse_notebook(path.read_bytes())


@dataclass(frozen=True)
class File:
    """A file under `submitted`."""

    path: Path
    digest: str
    is_notebook: bool
    handout: Handout | None  # the one of which it is a copy


class Course:
    """A view of the course's folders. Make a new one to see later changes."""

    def __init__(self, directory: CourseDirectory, config: Config) -> None:
        self.db_url, self.config = directory.db_url, config
        self.root = Path(directory.root)
        self.source = self.root / directory.source_directory
        self.release = self.root / directory.release_directory
        self.submitted = self.root / directory.submitted_directory
        self.autograded = self.root / directory.autograded_directory
        self.feedback = self.root / directory.feedback_directory

    @cached_property
    def handouts(self) -> tuple[Handout, ...]:
        """Until an assignment is released, its source stands in for its handout."""
        sources, released = (
            {path.relative_to(folder): path for path in folder.glob("*/*.ipynb")}
            for folder in (self.source, self.release)
        )
        out = {name.parent for name in released}
        names = {*released, *(name for name in sources if name.parent not in out)}
        found = [
            _handout(_version((sources | released)[name]), _version((released | sources)[name]))
            for name in sorted(names)
            if not is_litter(name)
        ]
        return tuple(filter(None, found))

    @cached_property
    def assignments(self) -> list[str]:
        return sorted({handout.assignment for handout in self.handouts})

    def handouts_of(self, assignment: str) -> list[Handout]:
        return [handout for handout in self.handouts if handout.assignment == assignment]

    def is_released(self, assignment: str) -> bool:
        return any((self.release / assignment).glob("*.ipynb"))

    def students(self) -> list[str]:
        """The names in `submitted`. A file that lies there in no folder counts as one."""
        names = (path.name for path in self.submitted.glob("*"))
        return sorted(name for name in names if not is_litter(PurePath(name)))

    def files_of(self, student: str) -> dict[str, list[File]]:
        """By assignment. A notebook in the wrong folder is listed under both."""
        home = self.submitted / student
        files = defaultdict(list)
        for path in sorted([home, *home.rglob("*")]):
            place = path.relative_to(self.submitted)
            if path.is_file() and not is_litter(place):
                file = _file(_version(path), self.handouts)
                for assignment in self._assignments_of(file, place):
                    files[assignment].append(file)
        return dict(files)

    def marked_with(self, student: str, assignment: str) -> dict[tuple[str, str], str]:
        """By notebook and cell, nbgrader's checksum of the text and points that were marked."""
        results = (self.autograded / student / assignment).glob("*.ipynb")
        return {key: value for path in results for key, value in _checksums(_version(path))}

    def shown(self, path: Path) -> str:
        """A path as the teacher would type it in the course's folder."""
        return (path.relative_to(self.root) if path.is_relative_to(self.root) else path).as_posix()

    def _assignments_of(self, file: File, place: Path) -> set[str]:
        by_content = {file.handout.assignment} if file.handout else set()
        by_folder = set(place.parts[1:-1][:1]) & set(self.assignments)
        by_name = {name for name in self.assignments if name.casefold() in str(place).casefold()}
        return by_content | by_folder or by_name or {UNPLACED}


def fingerprint(files: list[File]) -> str:
    """Changes when a file is edited, renamed, added or taken away."""
    return digest(repr(sorted((file.path.name, file.digest) for file in files)).encode())


def _version(path: Path) -> Version:
    status = path.stat()
    return path, status.st_size, status.st_mtime_ns


@lru_cache
def _handout(students: Version, teachers: Version) -> Handout | None:
    path = students[0]
    if (notebook := read_notebook(path)) is None:
        return None
    return Handout(path.parent.name, path.name, notebook, read_notebook(teachers[0]) or notebook)


@lru_cache(maxsize=_FILES_REMEMBERED)
def _checksums(version: Version) -> list[tuple[tuple[str, str], str]]:
    path = version[0]
    cells = filter(role_of, notebook.cells) if (notebook := read_notebook(path)) else ()
    return [((path.stem, name_of(cell)), cell.metadata.nbgrader.get("checksum")) for cell in cells]


@lru_cache(maxsize=_FILES_REMEMBERED)
def _file(version: Version, handouts: tuple[Handout, ...]) -> File:
    path = version[0]
    notebook = read_notebook(path)
    handout = recognise(notebook, handouts) if notebook else None
    return File(path, digest_of(path), notebook is not None, handout)
