"""The files in a download from Canvas or Moodle, and whose each one is."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath

from .folders import is_litter, is_too_large

# Jan Doe_4401_assignsubmission_file_/1-threshold.ipynb, with or without the last _ or the folder.
_MOODLE = re.compile(
    r"(?P<name>[^/]*)_(?P<number>\d+)_assignsubmission_[a-z]+_?/?(?:.*/)?(?P<file>[^/]+)$"
)
# doejan_LATE_1001_55501_1-threshold.ipynb. Typed text and links have no second number.
# Canvas puts the name in lower case and takes out its spaces.
_CANVAS = re.compile(
    r"(?P<name>[^/A-Z ]+?)_(?P<late>LATE_|late_)?(?P<number>\d+)_"
    r"(?:(?P<upload>\d+)_|(?=(?:text|link)\.html$))(?P<file>[^/]+)$"
)
# With anonymous grading, five random letters or digits stand for the student.
ANONYMOUS = re.compile(r"(?:^|/)(?:LATE_)?anon_\w{5}_(?:\d+_|(?:text|link)\.html$)")
DAMAGED_ZIP = (zipfile.BadZipFile, zlib.error, RuntimeError, NotImplementedError, EOFError)


@dataclass(frozen=True)
class Origin:
    number: str
    name: str
    by_moodle: bool
    file_name: str
    late: bool
    upload: int  # Canvas counts up, so a later upload has a higher number


@dataclass(frozen=True)
class Download:
    path: PurePosixPath  # from the folder of downloads, and on through any zips
    origin: Origin | None
    size: int  # in bytes, known before the file is read
    read: Callable[[], bytes]


def downloads(folder: Path, is_known: Callable[[Origin], bool]) -> Iterator[Download]:
    """Every file, with zips opened. One that cannot be opened counts as a file.

    Read each before asking for the next, while its zip is still open.
    """
    files = {}
    for path in sorted(folder.rglob("*"), key=lambda path: (path.lstat().st_mtime, path)):
        name = PurePosixPath(path.relative_to(folder).as_posix())
        if path.is_file() and not is_litter(name):
            files[path] = Download(name, _origin(name), path.stat().st_size, path.read_bytes)
    was_unpacked = any(each.origin and not _is_zip(each) for each in files.values())
    for path, download in files.items():
        if not _is_zip(download):
            yield download
            continue
        # Any name with two numbers in it reads as Canvas's, and this zip may hold a whole class.
        origin = download.origin
        is_one_students = origin and (origin.by_moodle or was_unpacked or is_known(origin))
        yield from _from_the_lms(
            download if is_one_students else replace(download, origin=None), path
        )


def _from_the_lms(outer: Download, path: Path) -> Iterator[Download]:
    """The outermost zip holds a whole class, so it may be of any size."""
    try:
        archive = zipfile.ZipFile(path)
    except DAMAGED_ZIP:
        yield outer
        return
    with archive:
        members = _members(outer, archive)
        if not members:
            yield outer
        for member in members:
            # The zip's own name may only look like a student's, so the member's comes first.
            own = _origin(member.path.relative_to(outer.path))
            yield from _from_a_student(replace(member, origin=own or member.origin))


def _from_a_student(upload: Download) -> list[Download]:
    """A student's zip is opened only if all of it can be read. Otherwise it is kept as it is."""
    if not _is_zip(upload) or is_too_large(upload.size):
        return [upload]
    try:
        archive = zipfile.ZipFile(io.BytesIO(upload.read()))
        unpacked_size = sum(member.file_size for member in archive.infolist())
        if is_too_large(unpacked_size) or archive.testzip():
            return [upload]
    except DAMAGED_ZIP:
        return [upload]
    return _members(upload, archive) or [upload]


def _members(outer: Download, archive: zipfile.ZipFile) -> list[Download]:
    """Each has the zip's owner, or else the one that its own name shows."""
    members = []
    for member in archive.infolist():
        name = PurePosixPath(member.filename.replace("\\", "/").lstrip("/"))
        if not member.is_dir() and not is_litter(name):
            origin = replace(outer.origin, file_name=name.name) if outer.origin else _origin(name)
            read = partial(archive.read, member)
            members.append(Download(outer.path / name, origin, member.file_size, read))
    return members


def _is_zip(download: Download) -> bool:
    return download.path.suffix.lower() == ".zip"


def _origin(path: PurePosixPath) -> Origin | None:
    match = _MOODLE.search(str(path)) or _CANVAS.match(path.name)
    if not match or ANONYMOUS.match(path.name):
        return None
    parts = match.groupdict()
    late, upload = bool(parts.get("late")), int(parts.get("upload") or 0)
    return Origin(parts["number"], parts["name"], match.re is _MOODLE, parts["file"], late, upload)
