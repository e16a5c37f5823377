"""The import paths of earlier releases, which users' notebooks, courses and pickles still name.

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
    "qslib.booktools.extension.kernels": "qslib.booktools.extension.trimming",
    "qslib.booktools.slips": "qslib.booktools.formula_mistakes",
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
    "qslib.explorer.play.crowd": "qslib.explorer.play.parts",
    "qslib.explorer.play.lines": "qslib.explorer.play.parts",
    "qslib.explorer.play.scales": "qslib.explorer.play.parts",
    "qslib.explorer.play.scene": "qslib.explorer.play.still",
    "qslib.explorer.play.tags": "qslib.explorer.play.parts",
    "qslib.explorer.play.wording": "qslib.explorer.play.still",
    "qslib.explorer.sheet": "qslib.explorer.still",
    "qslib.maths.envelope": "qslib.maths.core.cascade",
    "qslib.maths.errors": "qslib.maths.measured.standard_errors",
    "qslib.maths.firm": "qslib.maths.measured.firm",
    "qslib.maths.models": "qslib.maths.core.replication",
    "qslib.maths.one_draw": "qslib.maths.measured.resampling",
    "qslib.maths.pacing": "qslib.maths.finite.progress_bar",
    "qslib.maths.per_mu": "qslib.maths.base.results",
    "qslib.maths.record": "qslib.maths.base.results",
    "qslib.maths.redraws": "qslib.maths.measured.resampling",
    "qslib.maths.series": "qslib.maths.base.labels",
    "qslib.maths.shifted": "qslib.maths.finite.noda_step",
    "qslib.maths.steady_state": "qslib.maths.core.equilibrium",
    "qslib.maths.strain_curves": "qslib.maths.core.model_base",
    "qslib.pictures.explorer": "qslib.explorer",
    "qslib.pictures.graph": "qslib.plots.graph",
    "qslib.pictures.palette": "qslib.plots.palette",
    "qslib.pictures.plots": "qslib.plots",
    "qslib.readers.request": "qslib.readers.options",
    "qslib.readers.to_strains.candidates": "qslib.readers.to_strains.guesses",
    "qslib.readers.to_strains.clues": "qslib.readers.to_strains.guesses",
    "qslib.readers.to_strains.direction": "qslib.readers.to_strains.digits",
    "qslib.readers.to_strains.slips": "qslib.readers.to_strains.shifted_cells",
    "qslib.readers.to_strains.written": "qslib.readers.to_strains.own_frames",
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
_MATHS = {
    "base": "exports tables tolerances validation",
    "core": "bits descendants genome landscape lattice model_base population repair replication "
    "substitution ties",
    "distances": "hamming large_grids localization",
    "measured": "partial",
    "dynamics": "drift exponential growth mutation systems",
    "finite": "appendix_c gmres noda noda_step symmetry undecided",
}
MOVED |= {
    f"qslib.maths.{module}": f"qslib.maths.{folder}.{module}"
    for folder, modules in _MATHS.items()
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
            _keep_former_members(module)


def _keep_former_members(folder: ModuleType) -> None:
    """Let `folder.name` lead to a module that has left the folder, with no import statement."""

    def former_member(name: str) -> ModuleType:
        if f"{folder.__name__}.{name}" not in MOVED:
            raise AttributeError(f"module {folder.__name__!r} has no attribute {name!r}")
        return import_module(f"{folder.__name__}.{name}")

    vars(folder)["__getattr__"] = former_member


def install() -> None:
    """Go first, or Python would load a second copy of a moved package's modules."""
    sys.meta_path.insert(0, _Forwarder())
    _keep_former_members(import_module("qslib.maths"))
