"""What collection and marking found, kept under `records` for attention.txt and the export."""

import json
import os
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

FOLDER = "records"
NOT_MARKED = "NOT MARKED: "
CHECK = "CHECK: "
SPARE = "-lms"  # after the LMS's number in a folder's name, where the bare number is taken


@dataclass
class Findings:
    """Sentences for the teacher, by how much they weigh."""

    checks: list[str] = field(default_factory=list)  # the mark waits for the teacher
    doubts: list[str] = field(default_factory=list)  # as checks, but only if a test failed
    notes: list[str] = field(default_factory=list)  # the mark stands

    def add(self, other: "Findings") -> None:
        self.checks += other.checks
        self.doubts += other.doubts
        self.notes += other.notes

    def settle(self, *, lost_points: bool) -> None:
        """Once the tests have run, each doubt is a check or a note."""
        if lost_points:
            self.checks += [f"{doubt} See that this cost no points." for doubt in self.doubts]
        else:
            self.notes += [f"{doubt} It cost no points." for doubt in self.doubts]
        self.doubts = []


@dataclass
class Marking:
    """The last attempt to mark one student's assignment."""

    fingerprint: str  # of the files that were handed in
    finished: bool = False
    failure: str = ""
    typed_id: str = ""  # what picked the mystery organism, if not the folder's name
    days_late: int = 0  # by the deadline as it then stood
    findings: Findings = field(default_factory=Findings)

    @classmethod
    def load(cls, root: Path, student: str, assignment: str) -> "Marking | None":
        saved = _load(root / FOLDER / assignment / "marked" / f"{student}.json")
        return saved and cls(**saved | {"findings": Findings(**saved["findings"])})

    def save(self, root: Path, student: str, assignment: str) -> None:
        _save(root / FOLDER / assignment / "marked" / f"{student}.json", self)


@dataclass
class Sender:
    """A student as the LMS names them, and what has been taken from them."""

    number: str
    name: str
    by_moodle: bool  # whose number for a student is new in each assignment
    late: bool = False
    digests: list[str] = field(default_factory=list)

    def names(self, folder: str) -> bool:
        """Whether the folder is named by this number, for want of a row in the roster."""
        return folder.partition(SPARE)[0] == self.number


@dataclass
class Collection:
    """What `nbgrader zip_collect` has done for one assignment."""

    senders: dict[str, Sender] = field(default_factory=dict)  # by folder under `submitted`
    refusals: list[str] = field(default_factory=list)

    @classmethod
    def load(cls, root: Path, assignment: str) -> "Collection":
        if not (saved := _load(root / FOLDER / assignment / "collected.json")):
            return cls()
        senders = {student: Sender(**sender) for student, sender in saved["senders"].items()}
        return cls(senders, saved["refusals"])

    def save(self, root: Path, assignment: str) -> None:
        _save(root / FOLDER / assignment / "collected.json", self)


def write_whole(path: Path, text: str) -> None:
    """In one step, so that an interruption or a second marker never meets half a file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    draft.write_text(text, encoding="utf-8", errors="backslashreplace")
    draft.replace(path)


def _load(path: Path) -> Any:
    return json.loads(path.read_bytes()) if path.exists() else None


def _save(path: Path, record: Marking | Collection) -> None:
    write_whole(path, json.dumps(asdict(record), indent=1))
