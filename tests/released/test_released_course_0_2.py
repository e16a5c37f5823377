"""A teacher who upgrades from release 0.2.0 in the middle of marking can finish the job."""

import json
import re
import shutil
from types import SimpleNamespace

import nbformat
import pytest
from nbgrader.api import Gradebook
from released_files import RELEASES, frozen_text, nbgrader, outputs, stderr, unzipped

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("released-course-0.2.0")]
FOLDER = RELEASES["0.2.0"]
THRESHOLD, MYSTERY = "1-threshold", "5-mystery"
TABLES = ["grades.csv", "grades-by-student.csv"]
AS_LEFT = unzipped(FOLDER / "course.zip")
MARKS = json.loads(frozen_text("0.2.0", "final-marks.json"))
WAITING = [(student, name) for student in MARKS for name in MARKS[student]]


def export(folder):
    """The tables and attention.txt, written afresh."""
    names = [*TABLES, "attention.txt"]
    for name in names:
        (folder / name).unlink()
    nbgrader(folder, "export")
    return {name: (folder / name).read_bytes() for name in names}


def concerns(attention):
    """Whom each line is about, and its heading in capitals if it has one. The rest is prose."""
    return re.findall(r"^([^:\n]+): ([A-Z ]+:)?", attention.decode(), re.M)


def below(top, files):
    return {name: data for name, data in files.items() if name.startswith(f"{top}/")}


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    """Export the course as it was left. Then collect again, mark the rest, and export again."""
    folder = tmp_path_factory.mktemp("course")
    shutil.unpack_archive(FOLDER / "course.zip", folder)
    halfway = export(folder)
    nbgrader(folder, "zip_collect", THRESHOLD, "--force")
    nbgrader(folder, "autograde", "*")
    final = export(folder)
    paths = [path for path in folder.rglob("*") if path.is_file()]
    files = {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}
    return SimpleNamespace(folder=folder, halfway=halfway, final=final, files=files)


@pytest.fixture
def gradebook(course):
    with Gradebook(f"sqlite:///{course.folder / 'gradebook.db'}") as book:
        yield book


@pytest.mark.parametrize("name", TABLES)
def test_each_table_is_that_of_the_release_before_and_after_more_marking(course, name):
    assert course.halfway[name] == AS_LEFT[name]
    assert course.final[name] == (FOLDER / f"final-{name}").read_bytes()


def test_what_the_release_recorded_is_still_reported(course):
    final = concerns((FOLDER / "final-attention.txt").read_bytes())
    assert {(THRESHOLD, "NOT COLLECTED:"), (f"student-03, {THRESHOLD}", "CHECK:")} < set(final)
    assert concerns(course.halfway["attention.txt"]) == concerns(AS_LEFT["attention.txt"])
    assert concerns(course.final["attention.txt"]) == final


def test_no_file_is_collected_twice_and_no_work_is_marked_twice(course):
    assert below("submitted", course.files) == below("submitted", AS_LEFT)
    assert below("autograded", course.files).items() > below("autograded", AS_LEFT).items()


@pytest.mark.parametrize(("student", "name"), WAITING)
def test_each_task_gets_the_mark_that_the_release_gives(gradebook, student, name):
    grades = gradebook.find_submission_notebook(name, name, student).grades
    assert {grade.name: grade.score for grade in grades} == MARKS[student][name]


@pytest.mark.parametrize(("student", "name"), WAITING)
def test_no_cell_warns(course, student, name):
    notebook = nbformat.read(course.folder / "autograded" / student / name / f"{name}.ipynb", 4)
    assert outputs(notebook) and stderr(notebook) == []


def test_the_comment_given_by_hand_survives(gradebook):
    comment = gradebook.find_comment("essay", MYSTERY, MYSTERY, "student-01")
    assert comment.comment == "Give your own two rankings."
