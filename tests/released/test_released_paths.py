"""The import paths of each release lead to today's modules, and only users' files name them."""

import hashlib
import re
import sys
import warnings
from importlib import import_module
from pathlib import Path

import pytest
from released_files import FROZEN, RELEASES, frozen_text, python

from qslib._forwarding import new_path

ROOT = Path(__file__).parents[2]
MODULES = sorted({path for each in RELEASES for path in frozen_text(each, "modules.txt").split()})
MOVED = [path for path in MODULES if new_path(path)]

OLD_PATH = re.compile(
    r"""
    qslib\.(edges|pictures)\b                               # in full
    | (from\ +|["'])\.+(edges|pictures)\b                   # relative
    | from\ +(qslib|\.+)\ +import\ +(\([^)]*|.*)\b(edges|pictures)\b
    """,
    re.VERBOSE,
)


def import_afresh(path, monkeypatch):
    """Go through the forwarder again, even if another test has imported the path."""
    monkeypatch.delitem(sys.modules, path, raising=False)
    with warnings.catch_warnings(record=True, action="always") as caught:
        module = import_module(path)
    assert [str(warning.message) for warning in caught] == []
    return module


@pytest.mark.parametrize("path", [path for path in MODULES if path not in MOVED])
def test_a_path_that_has_not_moved_still_imports(path):
    assert import_module(path).__name__ == path


@pytest.mark.parametrize("path", MOVED)
def test_a_moved_path_gives_the_new_module_itself_with_no_warning(path, monkeypatch):
    new = import_module(new_path(path))
    assert import_afresh(path, monkeypatch) is new
    assert new.__name__ == new.__spec__.name == new_path(path)


@pytest.mark.parametrize("path", MOVED)
def test_a_moved_module_is_an_attribute_of_its_old_package(path):
    module = import_module(path)
    package, _, name = path.rpartition(".")
    assert getattr(import_module(package), name) is module


def test_an_old_path_that_is_imported_first_loads_no_second_copy(tmp_path):
    code = (
        "import qslib.edges.course.mystery as old, qslib.course.mystery as new;"
        "print(old is new, old.__name__)"
    )
    done = python(tmp_path, "-W", "error", "-c", code)
    assert (done.stdout.split(), done.stderr) == (["True", "qslib.course.mystery"], "")


@pytest.mark.parametrize(
    "path",
    [
        "qslib.edge",
        "qslib.edges.check",
        "qslib.edges.courses",
        "qslib.edges.course.markng",
        "qslib.edges.checks.check",
        "qslib.edges.plots",
        "qslib.pictures.plot",
        "qslib.pictures.explorer.pages",
    ],
)
def test_a_misspelt_path_is_not_found(path):
    with pytest.raises(ModuleNotFoundError) as caught:
        import_module(path)
    assert caught.value.name == path


def test_a_misspelt_name_cannot_be_imported_from_an_old_folder():
    with pytest.raises(ImportError, match="cannot import name 'corse'"):
        from qslib.edges import corse  # noqa: F401


def our_files():
    """The files at the top, and all below the folders that hold our own work."""
    folders = ".ci", ".github", "book", "qslib", "tests"
    below = [path for folder in folders for path in (ROOT / folder).rglob("*")]
    for path in [*ROOT.iterdir(), *below]:
        made = {"__pycache__", ".ipynb_checkpoints", ".git"} & set(path.relative_to(ROOT).parts)
        if path.is_file() and not made:
            yield path.relative_to(ROOT).as_posix(), path.read_text("utf-8", errors="replace")


def test_no_file_of_ours_names_an_old_path():
    naming = {name for name, text in our_files() if OLD_PATH.search(text)}
    outside = {name for name in naming if not name.startswith("tests/released/")}
    assert outside == {"qslib/_forwarding.py", "qslib/booktools/extension/old_anchors.py"}


@pytest.mark.parametrize(
    ("text", "old"),
    [
        ("from qslib.edges import course", True),
        ("from qslib import plots, edges", True),
        ("from qslib import (\n    plots,\n    pictures,\n)", True),
        ("from ..pictures.palette import COLOURS", True),
        ('"check": ".edges.checks"', True),
        ("    - qslib.edges.book_extension", True),
        ("from qslib import plots\nedges = graph.edges", False),
    ],
)
def test_the_search_knows_an_old_path_when_it_sees_one(text, old):
    assert bool(OLD_PATH.search(text)) == old


@pytest.mark.parametrize("folder", [*RELEASES.values(), FROZEN / "pickles"], ids=lambda at: at.name)
def test_the_frozen_files_are_untouched(folder):
    """A search and replace across the repository would otherwise bring them up to date."""
    lines = (folder / "SHA256SUMS").read_text(encoding="utf-8").splitlines()
    sums = {name: digest for digest, name in map(str.split, lines)}
    now = {name: hashlib.sha256((folder / name).read_bytes()).hexdigest() for name in sums}
    assert sums and now == sums
