"""The import paths of release 0.1.0, which users' notebooks and courses still name.

An old path gives the very module that the new one does, so that classes and exceptions are
the same under both names. It gives no warning: nbgrader awards no points to a cell that warns.
"""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType

# Folders that are gone. Each imports as an empty package that leads to what it held.
DISSOLVED = ("qslib.edges", "qslib.pictures")

# Where a module went. What lies inside a package went with it.
MOVED = {
    "qslib.cli.cascade_command": "qslib.cli.cascade",
    "qslib.cli.cascade_output": "qslib.cli.cascade.output",
    "qslib.cli.cascade_ranges": "qslib.cli.cascade.ranges",
    "qslib.cli.cascade_remarks": "qslib.cli.cascade.remarks",
    "qslib.cli.cascade_report": "qslib.cli.cascade.report",
    "qslib.cli.cascade_result": "qslib.cli.cascade.result",
    "qslib.cli.cascade_summary": "qslib.cli.cascade.summary",
    "qslib.cli.rounding": "qslib.cli.cascade.rounding",
    "qslib.edges.book_extension": "qslib.booktools.extension",
    "qslib.edges.cascade_command": "qslib.cli.cascade_command",
    "qslib.edges.cascade_output": "qslib.cli.cascade_output",
    "qslib.edges.cascade_report": "qslib.cli.cascade_report",
    "qslib.edges.cascade_summary": "qslib.cli.cascade_summary",
    "qslib.edges.chapters": "qslib.booktools.chapters",
    "qslib.edges.checks": "qslib.booktools.checks",
    "qslib.edges.cli": "qslib.cli",
    "qslib.edges.course": "qslib.course",
    "qslib.edges.course_command": "qslib.cli.course_command",
    "qslib.edges.plain_notebooks": "qslib.booktools.plain_notebooks",
    "qslib.edges.readers": "qslib.readers",
    "qslib.edges.reproduce_command": "qslib.cli.reproduce_command",
    "qslib.edges.shipped": "qslib.booktools.shipped",
    "qslib.maths.shifted": "qslib.maths.noda_step",
    "qslib.pictures.explorer": "qslib.explorer",
    "qslib.pictures.graph": "qslib.plots.graph",
    "qslib.pictures.palette": "qslib.plots.palette",
    "qslib.pictures.plots": "qslib.plots",
    "qslib.readers.request": "qslib.readers.options",
}
_READERS = {
    "to_table": "decoding files gpmap grid headings numerals table workbook",
    "to_strains": "assembly digits layouts lengths names replicates strains values",
}
MOVED |= {
    f"qslib.readers.{module}": f"qslib.readers.{half}.{module}"
    for half, modules in _READERS.items()
    for module in modules.split()
}


def new_path(old_path: str) -> str | None:
    """Where the module is now, or None if no such module has moved."""
    for old, new in MOVED.items():
        if old_path == old or old_path.startswith(f"{old}."):
            path = new + old_path.removeprefix(old)
            return new_path(path) or (path if find_spec(path) else None)
    return None


class _Forwarder(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name in DISSOLVED or new_path(name):
            return ModuleSpec(name, self, is_package=name in DISSOLVED)
        return None

    def exec_module(self, module: ModuleType) -> None:
        name = module.__name__
        if path := new_path(name):
            # The import statement hands back whatever it finds here afterwards.
            sys.modules[name] = import_module(path)
        else:
            vars(module)["__getattr__"] = lambda member: _former_member(name, member)


def _former_member(folder: str, member: str) -> ModuleType:
    if f"{folder}.{member}" not in MOVED:
        raise AttributeError(f"module {folder!r} has no attribute {member!r}")
    return import_module(f"{folder}.{member}")


def install() -> None:
    """Go first, or Python would load a second copy of a moved package's modules."""
    sys.meta_path.insert(0, _Forwarder())
