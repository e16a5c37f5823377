"""A small class, from `qslib course` to grades.csv, with the real nbgrader."""

import json
import sys
from types import SimpleNamespace

import nbformat
import pytest
from classroom import attention, export, gradebook, hand_in, nbgrader, new_course, release
from nbgrader.apps import NbGraderAPI
from submissions import NAMES, answered, cell, duplicate, without_pictures
from traitlets.config import PyFileConfigLoader

from qslib.course.notebooks import assignments, student_notebook

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("course")]
ONE, TWO, THREE, FOUR, FIVE = NAMES
# Only a cell that never ends gets a short time, so that a busy machine changes no mark.
IMPATIENCE = "c.Execute.timeout_func = lambda cell: 1 if 'while True' in cell.source else 300\n"
QUIET = "c.IgnorePattern.enabled = True\nc.IgnorePattern.pattern = 'harmless'\n"
# `make test` takes this assignment from release to marks, in a course of its own.
EVERYDAY = THREE
OTHERS = [name for name in NAMES if name != EVERYDAY]
each_assignment = pytest.mark.parametrize(
    "name", [pytest.param(EVERYDAY, marks=pytest.mark.everyday), *OTHERS]
)


def careless():
    """Right answers in a mauled notebook, with one endless loop and one mistake."""
    notebook = answered(
        THREE,
        comebacks="return []",
        effective=("(1 - lost_shares(alpha))", "lost_shares(alpha)"),
    )
    cell(notebook, "comebacks").source += "\nwhile True:\n    pass"
    blank = student_notebook(assignments()[THREE])
    duplicate(notebook, "test-crossing")
    duplicate(notebook, "find-cascade")
    for name in "design", "essay":
        duplicate(notebook, name, cell(blank, name).source)
    for name in "helper", "test-design":
        notebook.cells.remove(cell(notebook, name))
    cell(notebook, "crossing").metadata.nbgrader = {}
    cell(notebook, "test-effective").source = "pass"
    return notebook


def mistaken():
    """A dropped κ, a typed-in answer that passes its self-check, and a borrowed solver."""
    notebook = answered(
        TWO,
        flow_matrix=("M * fitness", "M"),
        slope="return [-1.5, 1.5]",
        evolve="qslib.cascade(qslib.Landscape(B.sum(0)))\nfrom scipy.linalg import expm\n"
        "return [(n := expm(B * t) @ start) / n.sum() for t in times]",
    )
    last = "import sys\nprint('harmless', file=sys.stderr)\nimport not_installed"
    notebook.cells.append(nbformat.v4.new_code_cell(last))
    return notebook


def hand_in_the_best_and_the_worst(folder, name):
    hand_in(folder, "model", name, answered(name))
    hand_in(folder, "untouched", name, nbformat.read(release(folder, name), as_version=4))


def mark_the_models_essay(book, name):
    essay = book.find_grade("essay", name, name, "model")
    essay.manual_score, essay.needs_manual_grade = 3, False
    book.db.commit()


@pytest.fixture(scope="module")
def one_assignment(tmp_path_factory):
    folder = new_course(tmp_path_factory.mktemp("one") / "my cöurse", [EVERYDAY])
    hand_in_the_best_and_the_worst(folder, EVERYDAY)
    log = nbgrader(folder, "autograde", EVERYDAY)
    with gradebook(folder) as book:
        mark_the_models_essay(book, EVERYDAY)
    return SimpleNamespace(folder=folder, log=log, notes=attention(folder), rows=export(folder))


@pytest.fixture
def course(request, name):
    """The course in which this assignment's model and untouched notebooks were marked."""
    return request.getfixturevalue("one_assignment" if name == EVERYDAY else "marked")


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    folder = new_course(tmp_path_factory.mktemp("course") / "my cöurse", NAMES, IMPATIENCE + QUIET)
    for name in OTHERS:
        hand_in_the_best_and_the_worst(folder, name)
    hand_in(folder, "careless", THREE, without_pictures(careless()))
    crash = answered(TWO)
    crash.cells.insert(0, nbformat.v4.new_code_cell("import os\nos._exit(1)"))
    hand_in(folder, "=crash", TWO, crash)
    hand_in(folder, "mistaken", TWO, without_pictures(mistaken()))
    hand_in(folder, "damaged", ONE, answered(ONE)).write_bytes(b"<html></html>")
    misnamed = hand_in(folder, "renamed", ONE, answered(ONE))
    misnamed.rename(misnamed.with_stem(f"{ONE} (1)"))
    log = nbgrader(folder, "autograde", "*", status=1)
    with gradebook(folder) as book:
        mark_the_models_essay(book, ONE)
        book.update_or_create_student("model", last_name="Núñez, Jr")
        lost = {}
        for student, name in ("careless", THREE), ("mistaken", TWO):
            grades = book.find_submission_notebook(name, name, student).grades
            lost[student] = {grade.name for grade in grades if grade.auto_score == 0}
    notes, rows = attention(folder), export(folder)
    return SimpleNamespace(folder=folder, log=log, rows=rows, notes=notes, lost=lost)


@pytest.mark.everyday
def test_one_assignment_goes_from_release_to_final_marks(one_assignment):
    model, untouched = (one_assignment.rows[who, EVERYDAY] for who in ("model", "untouched"))
    assert (model["written"], model["score"], model["status"]) == ("3.0", "19.0", "marked")
    assert (untouched["score"], untouched["status"]) == ("0.0", "marked")
    (note,) = one_assignment.notes
    assert note.startswith(f"untouched, {EVERYDAY}: {EVERYDAY}.ipynb holds no work")
    assert note in one_assignment.log and "has changed!" not in one_assignment.log


@each_assignment
def test_the_model_earns_every_automatic_point_and_the_untouched_none(course, name):
    model, untouched = course.rows["model", name], course.rows["untouched", name]
    assert (model["automatic"], model["max_score"]) == ("16.0", "20.0")
    assert (untouched["score"], untouched["status"]) == ("0.0", "marked")


@each_assignment
def test_the_model_runs_cleanly_and_the_marker_sees_the_guide(course, name):
    notebook = nbformat.read(course.folder / "autograded/model" / name / f"{name}.ipynb", 4)
    outputs = [output for each in notebook.cells for output in each.get("outputs", [])]
    assert [o for o in outputs if o.output_type == "error" or o.get("name") == "stderr"] == []
    assert any("image/png" in output.get("data", {}) for output in outputs)
    assert "Marking guide" in cell(notebook, "question").source
    assert not [each.id for each in notebook.cells if "BEGIN " in each.source]
    assert not [each.id for each in notebook.cells if "END " in each.source]


@each_assignment
def test_the_download_is_what_nbgrader_releases(course, name):
    released = nbformat.read(release(course.folder, name), as_version=4)
    assert student_notebook(assignments()[name]) == released


def tasks_of(name, tests):
    """The answers that these tests follow, since a task may be marked in parts."""
    tasks, task = set(), None
    for each in student_notebook(assignments()[name]).cells:
        task = each.id if each.metadata.get("nbgrader", {}).get("solution") else task
        if each.id in tests:
            tasks.add(task)
    return tasks


def points(name, tests):
    notebook = student_notebook(assignments()[name])
    return sum(cell(notebook, test).metadata.nbgrader.points for test in tests)


def test_a_mauled_notebook_loses_only_what_it_got_wrong(marked):
    lost, row = marked.lost["careless"], marked.rows["careless", THREE]
    assert tasks_of(THREE, lost) == {"effective", "comebacks"}
    assert (float(row["automatic"]), row["status"]) == (16 - points(THREE, lost), "to mark by hand")


def test_plausible_mistakes_lose_their_own_points(marked):
    lost = marked.lost["mistaken"]
    assert tasks_of(TWO, lost) == {"flow-matrix", "slope", "evolve"}
    assert float(marked.rows["mistaken", TWO]["automatic"]) == 16 - points(TWO, lost)


def test_the_teacher_is_told_whose_it_was(marked):
    expected = [
        f"=crash, {TWO}: NOT MARKED: Python died",
        f"careless, {THREE}: CHECK: cell 'test-crossing' was duplicated",
        f"careless, {THREE}: CHECK: cell 'find-cascade' was duplicated",
        f"careless, {THREE}: CHECK: cell 'design' was duplicated",
        f"careless, {THREE}: CHECK: cell 'essay' was duplicated",
        f"careless, {THREE}: CHECK: missing cells were put back: helper, test-design.",
        f"careless, {THREE}: CHECK: cell 'test-effective' was edited",
        f"careless, {THREE}: CHECK: cell 'comebacks' was stopped",
        f"damaged, {ONE}: NOT MARKED: {ONE}.ipynb is not a readable notebook",
        f"mistaken, {TWO}: CHECK: No module named 'not_installed'",
        f"model, {FIVE}: CHECK: it was marked with the organism of the ID 'teacher'",
        f"renamed, {ONE}: NOT MARKED: there is no submitted/renamed/{ONE}/{ONE}.ipynb",
        *(f"untouched, {name}: {name}.ipynb holds no work" for name in OTHERS),
    ]
    assert len(marked.notes) == len(expected), marked.notes
    for note, start in zip(marked.notes, expected, strict=True):
        assert note.startswith(start) and note in marked.log


def test_nbgrader_does_not_warn_of_the_hidden_tests(marked):
    assert "has changed!" not in marked.log


def test_a_teacher_can_switch_on_nbgraders_optional_steps(marked):
    notebook = nbformat.read(marked.folder / "autograded/mistaken" / TWO / f"{TWO}.ipynb", 4)
    assert [output.output_type for output in notebook.cells[-1].outputs] == ["error"]


@pytest.mark.skipif(sys.platform == "win32", reason="nbgrader has no exchange on Windows.")
def test_formgrader_has_no_cause_to_warn_of_the_exchange_or_the_settings(tmp_path):
    folder = new_course(tmp_path / "course", [ONE])
    config = PyFileConfigLoader("nbgrader_config.py", str(folder)).load_config()
    config.CourseDirectory.root = str(folder)
    assert json.loads(json.dumps(config)) == config
    assert NbGraderAPI(config=config).exchange_is_functional


def test_the_table_tells_unmarked_work_from_a_zero(marked):
    def entry(student, name):
        return [marked.rows[student, name][key] for key in ("written", "score", "status")]

    assert entry("model", ONE) == ["3.0", "19.0", "marked"]
    assert entry("model", TWO) == ["0.0", "16.0", "to mark by hand"]
    assert entry("careless", ONE) == ["", "", "not submitted"]
    for failed in ("'=crash", TWO), ("damaged", ONE), ("renamed", ONE):
        assert entry(*failed) == ["", "", "marking failed"]
    assert marked.rows["model", ONE]["last_name"] == "Núñez, Jr"
