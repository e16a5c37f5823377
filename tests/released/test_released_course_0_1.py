"""A teacher who upgrades from release 0.1.0 in the middle of marking can finish the job."""

import json
import shutil
from types import SimpleNamespace

import nbformat
import pytest
from nbgrader.api import Gradebook
from released_files import FROZEN, frozen_text, nbgrader, outputs, python, stderr

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("released-course")]
MARKED, WAITING, BORROWER = "student-01", "student-02", "student-03"
THRESHOLD, MYSTERY = "1-threshold", "5-mystery"
OLD_LINE = f"{MARKED}, {MYSTERY}: cell 'fit' was duplicated. It was marked once."
MARKS = json.loads(frozen_text("0.1.0", "final-marks.json"))
SUBMISSIONS = [(student, name) for student in (WAITING, BORROWER) for name in MARKS[student]]


def export(folder):
    (folder / "grades.csv").unlink()
    nbgrader(folder, "export")
    return (folder / "grades.csv").read_bytes()


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    """Export the course as it was left. Then mark the rest, and export again."""
    folder = tmp_path_factory.mktemp("course")
    shutil.unpack_archive(FROZEN / "course.zip", folder)
    left = (folder / "grades.csv").read_bytes()
    halfway = export(folder)
    nbgrader(folder, "autograde", "*")
    return SimpleNamespace(folder=folder, left=left, halfway=halfway, final=export(folder))


@pytest.fixture
def gradebook(course):
    with Gradebook(f"sqlite:///{course.folder / 'gradebook.db'}") as book:
        yield book


def autograded(course, student, name):
    return nbformat.read(course.folder / "autograded" / student / name / f"{name}.ipynb", 4)


def test_the_export_before_more_marking_adds_only_the_work_that_is_waiting(course):
    """The release had no rows for students whose work it had not yet run."""
    rows = course.halfway.decode().splitlines(keepends=True)
    old = [row for row in rows if WAITING not in row and BORROWER not in row]
    assert "".join(old).encode() == course.left
    waiting = [tuple(row.split(",")[1::-1]) for row in rows if "not marked yet" in row]
    assert sorted(waiting) == sorted(SUBMISSIONS)


def test_the_final_export_is_that_of_the_release(course):
    assert course.final == (FROZEN / "final-grades.csv").read_bytes()


@pytest.mark.parametrize(("student", "name"), SUBMISSIONS)
def test_each_task_gets_the_mark_that_the_release_gives(gradebook, student, name):
    grades = gradebook.find_submission_notebook(name, name, student).grades
    assert {grade.name: grade.score for grade in grades} == MARKS[student][name]


@pytest.mark.parametrize(("student", "name"), SUBMISSIONS)
def test_no_cell_warns(course, student, name):
    notebook = autograded(course, student, name)
    assert outputs(notebook) and stderr(notebook) == []


def test_nothing_needs_the_teachers_attention(course):
    assert (course.folder / "attention.txt").read_text(encoding="utf-8") == ""


def test_the_mark_and_comment_given_by_hand_survive(gradebook):
    essay = "essay", MYSTERY, MYSTERY, MARKED
    assert gradebook.find_grade(*essay).manual_score == 2.5
    assert gradebook.find_comment(*essay).comment == "Give your own two rankings."


@pytest.mark.parametrize("student", [WAITING, BORROWER])
def test_the_same_id_gets_the_same_organism(gradebook, student):
    """Each student typed in eight numbers, fitted to the data that the release gave them."""
    assert gradebook.find_grade("test-my-fitness", MYSTERY, MYSTERY, student).score == 3


@pytest.fixture(scope="module")
def latecomers(tmp_path_factory):
    """Untidy work for the old configuration, with a line that the release left for the teacher."""
    folder = tmp_path_factory.mktemp("latecomers")
    shutil.unpack_archive(FROZEN / "course.zip", folder)
    (folder / "attention.txt").write_text(OLD_LINE + "\n", encoding="utf-8")
    path = folder / "submitted" / WAITING / THRESHOLD / f"{THRESHOLD}.ipynb"
    notebook = nbformat.read(path, 4)
    cells = {cell.id: cell for cell in notebook.cells}
    cells["setup"].source += "\nimport math\n%conda install made-up-package\nROOT = math.sqrt"
    notebook.cells.append(nbformat.v4.new_markdown_cell(cells["essay"].source))
    cells["essay"].source = "YOUR ANSWER HERE"
    cells["fidelity"].source = "ROOT(4)\n" + cells["fidelity"].source
    nbformat.write(notebook, path)
    (folder / "submitted" / "loose").mkdir()
    shutil.copy(path, folder / "submitted" / "loose")
    nbgrader(folder, "autograde", THRESHOLD)
    return folder


def test_the_old_configuration_gets_the_mends(latecomers):
    notes = (latecomers / "attention.txt").read_text(encoding="utf-8")
    assert f"{WAITING}, {THRESHOLD}: CHECK: there is writing outside" in notes
    assert f"loose, {THRESHOLD}: NOT MARKED" in notes and OLD_LINE in notes
    rows = export(latecomers).decode().splitlines()
    assert f"{THRESHOLD},{WAITING},,,16.0,0.0,0.0,16.0,20.0,to mark by hand" in rows
    assert f"{THRESHOLD},loose,,,,,,,20.0,marking failed" in rows


def test_the_upgrade_in_the_guide_keeps_the_marks(latecomers, tmp_path):
    before = export(latecomers)
    python(tmp_path, "-m", "qslib", "course", "spare")
    upgraded = shutil.copytree(latecomers, tmp_path / "upgraded")
    shutil.copy(tmp_path / "spare" / "nbgrader_config.py", upgraded)
    nbgrader(upgraded, "autograde", THRESHOLD, "--force")
    assert export(upgraded) == before


def test_a_borrowed_solver_is_still_caught(course):
    """One answer calls `qslib.cascade`, and one imports `organism` by its old path."""
    notebook = autograded(course, BORROWER, MYSTERY)
    errors = [output.evalue for output in outputs(notebook) if output.output_type == "error"]
    assert [error.partition(".")[0] for error in errors] == [
        "source hands the work to qslib's cascade",
        "fit hands the work to qslib's organism",
    ]
