"""The files from which others install this very copy of qslib: its wheel, and its source."""

import shutil
import tomllib
from pathlib import Path
from tempfile import TemporaryDirectory

from hatchling.builders.sdist import SdistBuilder
from hatchling.builders.wheel import WheelBuilder

from .shipped import IN_WHEEL, PACKAGE, PROJECT


def write_source(folder: Path) -> Path:
    """Only a checkout has one. It holds what pyproject.toml lists, and no file of the user's."""
    (path,) = SdistBuilder(str(PROJECT)).build(directory=str(folder.resolve()))
    return Path(path)


def write_wheel(folder: Path) -> Path:
    """Built with no network, from a checkout or from an installed copy."""
    with TemporaryDirectory() as scratch:
        tree = Path(scratch, "source")
        _gather_source(tree)
        (path,) = WheelBuilder(str(tree)).build(directory=str(folder.resolve()))
    return Path(path)


def _gather_source(tree: Path) -> None:
    """Lay out, as in a checkout, what a wheel is built from."""
    leftovers = ("__pycache__", ".*")
    _copy(PACKAGE, tree / "qslib", *leftovers, "_book", "_project")
    settings = tomllib.loads((PROJECT / "pyproject.toml").read_text(encoding="utf-8"))
    moved = settings["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]
    for in_checkout, in_wheel in moved.items():
        found = PACKAGE.parent / (in_wheel if IN_WHEEL else in_checkout)
        _copy(found, tree / in_checkout, *leftovers)


def _copy(source: Path, target: Path, *left_out: str) -> None:
    if source.is_dir():
        shutil.copytree(source, target, ignore=shutil.ignore_patterns(*left_out))
    else:
        shutil.copyfile(source, target)
