"""`qslib course`: write an nbgrader course from the assignments that ship with qslib."""

import argparse
from importlib.util import find_spec
from pathlib import Path

from .folders import require_unused

HELP = "write a ready nbgrader course of five assignments"
EXTRA = "course"

_CONFIG = """\
try:
    from qslib.course.settings import configure
except ImportError as error:  # or nbgrader would go on to mark without qslib's safeguards
    raise SystemExit(f"{error}. Activate the environment that holds qslib[course].")

c = get_config()

# Collection from Canvas and Moodle, marking, attention.txt and the tables of marks.
# Your own settings go below it.
configure(c, __file__)

c.CourseDirectory.course_id = "quasispecies"

# Seconds that one cell may run before it is stopped.
c.Execute.timeout = 60

# Points taken off for each day begun after the deadline.
c.LateWork.points_per_day = 0
"""

_NEXT = """\
Wrote {count} assignments to {folder}: {names}.
In that folder:
  1. List your students in roster.csv, if you want their names in the marks.
  2. nbgrader generate_assignment {first}
  3. Hand out release/{first}/{first}.ipynb, with {wheel} to install
  4. Put the zip from Canvas or Moodle in downloaded/{first}/archive, and run
     nbgrader zip_collect {first}
     Or save each answer as submitted/STUDENT/{first}/{first}.ipynb
  5. nbgrader autograde {first}    (this runs the students' code as you)
  6. Read attention.txt, and mark the written answers in Formgrader.
  7. nbgrader export    (upload grades-canvas.csv or grades-moodle.csv)
  8. nbgrader generate_feedback {first}    (the pages are in hand-back/{first})"""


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
    from ..course.roster import HEADINGS, ROSTER

    notebooks = {name: teacher_notebook(path) for name, path in assignments().items()}
    for name, notebook in notebooks.items():
        (folder / "source" / name).mkdir(parents=True)
        nbformat.write(notebook, folder / "source" / name / f"{name}.ipynb")
        (folder / "downloaded" / name / "archive").mkdir(parents=True)
    (folder / "submitted").mkdir()
    (folder / ROSTER).write_text(",".join(HEADINGS) + "\n", encoding="utf-8")
    (folder / "nbgrader_config.py").write_text(_CONFIG, encoding="utf-8")
    wheel = write_wheel(folder).name
    names = list(notebooks)
    listed = ", ".join(names)
    print(_NEXT.format(count=len(names), folder=folder, names=listed, first=names[0], wheel=wheel))
    return 0
