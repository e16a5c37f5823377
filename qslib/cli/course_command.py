"""`qslib course`: write an nbgrader course from the assignments that ship with qslib."""

import argparse
from importlib.util import find_spec
from pathlib import Path

from .folders import require_unused

HELP = "write a ready nbgrader course of five assignments"
EXTRA = "course"

_CONFIG = """\
import warnings

# nbgrader sets off this harmless warning of its database library at every new submission.
warnings.filterwarnings("ignore", message="Object of type <.*> not in session")

c = get_config()

c.CourseDirectory.course_id = "quasispecies"

# Seconds that one cell may run before it is stopped.
c.Execute.timeout = 60

# Lets a question hold its marking guide, so that you see the guide as you mark.
c.ClearMarkScheme.enforce_metadata = False

# nbgrader's usual steps, with three of qslib's in place of its own. They mend copied and
# deleted cells, give each student their own organism, and write attention.txt.
c.Autograde.pre_convert_hook = "qslib.course.marking.check_files"
c.Autograde.sanitize_preprocessors = [
    "nbgrader.preprocessors.ClearOutput",
    "qslib.course.marking.Mend",
    "nbgrader.preprocessors.OverwriteKernelspec",
    "qslib.course.marking.RestoreTests",
    "nbgrader.preprocessors.CheckCellMetadata",
]
c.Autograde.autograde_preprocessors = [
    "qslib.course.marking.Run",
    "nbgrader.preprocessors.LimitOutput",
    "nbgrader.preprocessors.SaveAutoGrades",
    "nbgrader.preprocessors.AssignLatePenalties",
    "nbgrader.preprocessors.CheckCellMetadata",
]

# Remove this line to get nbgrader's own columns in grades.csv.
c.ExportApp.plugin_class = "qslib.course.export.Marks"
"""

_NEXT = """\
Wrote {count} assignments to {folder}: {names}.
In that folder:
  1. nbgrader generate_assignment {first}
  2. Hand out release/{first}/{first}.ipynb, with {wheel} to install
  3. Save each answer as submitted/STUDENT/{first}/{first}.ipynb
  4. nbgrader autograde {first}    (this runs the students' code as you)
  5. Read attention.txt, and mark the written answers in Formgrader.
  6. nbgrader export"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="a new or empty folder")


def run(arguments: argparse.Namespace) -> int:
    folder = arguments.folder
    require_unused(folder)
    if find_spec("nbgrader") is None:
        raise ModuleNotFoundError(name="nbgrader")

    import nbformat

    from ..booktools.distributions import write_wheel
    from ..course.notebooks import assignments, teacher_notebook

    notebooks = {name: teacher_notebook(path) for name, path in assignments().items()}
    for name, notebook in notebooks.items():
        (folder / "source" / name).mkdir(parents=True)
        nbformat.write(notebook, folder / "source" / name / f"{name}.ipynb")
    (folder / "submitted").mkdir()
    (folder / "nbgrader_config.py").write_text(_CONFIG, encoding="utf-8")
    wheel = write_wheel(folder).name
    names = list(notebooks)
    listed = ", ".join(names)
    print(_NEXT.format(count=len(names), folder=folder, names=listed, first=names[0], wheel=wheel))
    return 0
