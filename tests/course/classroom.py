"""A course in a folder, and the real nbgrader to run in it."""

import csv
import io
import os
import sysconfig
import zipfile
from contextlib import chdir, contextmanager, redirect_stderr, redirect_stdout

import nbformat
import pytest
from jupyter_core.application import NoStart
from nbgrader.api import Gradebook
from nbgrader.apps import NbGraderApp
from sqlalchemy import Engine, event

from qslib.cli import main


@contextmanager
def _environment():
    """nbgrader looks for `alembic` on the PATH, and would wait for the disk after every cell."""

    def hurry(connection, record):
        connection.execute("PRAGMA synchronous = OFF")

    event.listen(Engine, "connect", hurry)
    try:
        with pytest.MonkeyPatch.context() as patch:
            scripts = sysconfig.get_path("scripts")
            patch.setenv("PATH", os.pathsep.join([os.environ["PATH"], scripts]))
            yield
    finally:
        event.remove(Engine, "connect", hurry)


def nbgrader(folder, *arguments, status=0):
    """Returns the command's log. It runs in this process, since nbgrader is slow to import."""
    app, code = NbGraderApp.instance(), 0
    with _environment(), chdir(folder), redirect_stderr(io.StringIO()) as log:
        try:
            app.initialize(list(arguments))
            app.subapp.start()
        except NoStart:  # how a command with subcommands, such as `db`, ends
            pass
        except SystemExit as stop:
            code = stop.code
        finally:
            app.reset()
    assert code == status, log.getvalue()
    return log.getvalue()


def new_course(folder, released, settings=""):
    with redirect_stdout(io.StringIO()):
        assert main(["course", str(folder)]) == 0
    with (folder / "nbgrader_config.py").open("a", encoding="utf-8") as config:
        config.write(settings)
    for name in released:
        nbgrader(folder, "generate_assignment", name)
    return folder


def release(folder, name):
    return folder / "release" / name / f"{name}.ipynb"


def save(path, content):
    """`content` is a notebook, or text."""
    path.parent.mkdir(parents=True, exist_ok=True)
    text = content if isinstance(content, str) else nbformat.writes(content)
    path.write_text(text, encoding="utf-8")
    return path


def hand_in(folder, student, assignment, notebook):
    return save(folder / "submitted" / student / assignment / f"{assignment}.ipynb", notebook)


def zipped(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            is_notebook = isinstance(content, nbformat.NotebookNode)
            archive.writestr(name, nbformat.writes(content) if is_notebook else content)
    return data.getvalue()


def download(folder, assignment, name, files):
    (folder / "downloaded" / assignment / "archive" / name).write_bytes(zipped(files))


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def gradebook(folder):
    return Gradebook(f"sqlite:///{folder / 'gradebook.db'}")


def mark_by_hand(folder, student, assignment, points, task="essay"):
    """What Formgrader does when the teacher types a mark."""
    with gradebook(folder) as book:
        grade = book.find_grade(task, assignment, assignment, student)
        grade.manual_score, grade.needs_manual_grade = points, False
        book.db.commit()


def attention(folder):
    return (folder / "attention.txt").read_text(encoding="utf-8").splitlines()


def about(lines, student):
    """What the lines of attention.txt say of one student, as one text."""
    return "\n".join(line for line in lines if line.startswith((f"{student},", f"{student}:")))


def table(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def export(folder):
    """The rows of a fresh grades.csv, by student and assignment."""
    nbgrader(folder, "export")
    return {(row["student_id"], row["assignment"]): row for row in table(folder / "grades.csv")}
