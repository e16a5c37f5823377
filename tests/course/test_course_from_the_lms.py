"""Downloads from Canvas and Moodle, through the real nbgrader, to one row for each student."""

import io
import shutil
import zipfile
from types import SimpleNamespace

import nbformat
import pytest
from classroom import (
    about,
    attention,
    contents,
    download,
    export,
    gradebook,
    nbgrader,
    new_course,
    save,
    table,
    zipped,
)
from submissions import NAMES, answered, cell, untouched, without_pictures

from qslib import course

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("lms")]
ONE, FIVE = NAMES[0], NAMES[-1]
ROSTER = """\
\ufeffid;Last name;First name;email;lms_user_id
jdoe;Doe;Jan;;1001
ada;Núñez;Ada;;
bob;=1+1;@Bob;;1003
absent;Absent;Al;al@example.org;
"""


def worked(assignment=ONE, remark="", **changes):
    """Without an essay, so that only a fault keeps the status from `marked`."""
    notebook = without_pictures(answered(assignment, **changes))
    cell(notebook, "essay").source = "YOUR ANSWER HERE"
    notebook.metadata.remark = remark
    return notebook


def mystery(typed):
    """The estimates are typed in, so they fit one organism only."""
    numbers = (1.01 * course.organism(typed).fitness).tolist()
    return worked(FIVE, student_id=f"student_id = {typed!r}", my_fitness=f"my_fitness = {numbers}")


def names_in(folder):
    return sorted(path.relative_to(folder).as_posix() for path in contents(folder))


def remark(path):
    return nbformat.read(path, 4).metadata.remark


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lms") / "course"
    return new_course(folder, [ONE, FIVE], "c.LateWork.points_per_day = 2\n")


@pytest.fixture
def folder(released, tmp_path):
    return shutil.copytree(released, tmp_path / "course")


@pytest.fixture(scope="module")
def term(released, tmp_path_factory):
    """The first assignment comes from Canvas and the last from Moodle."""
    folder = shutil.copytree(released, tmp_path_factory.mktemp("term") / "course")
    save(folder / "roster.csv", ROSTER)
    canvas = {
        f"doejan_1001_55501_{ONE}.ipynb": untouched(ONE),
        f"doejan_1001_55502_Copy of {ONE}-1.ipynb": worked(),
        f"nunezada_LATE_1002_55503_{ONE} (1).ipynb": worked(),
        "bob_LATE_1003_55504_work.zip": zipped({"work/mine.ipynb": worked()}),
        "stranger_1004_text.html": "<p>Sorry.</p>",
        "notes.txt": "Not a student's.",
        "__MACOSX/._notes.txt": "",
    }
    download(folder, ONE, "submissions.zip", canvas)
    moodle = {
        f"Jan Doe_4401_assignsubmission_file_/Copy of {FIVE}.ipynb": mystery("JDoe "),
        f"Ada Núñez_4402_assignsubmission_file/{FIVE}.ipynb": mystery("jdoe"),
    }
    download(folder, FIVE, "class_2027_01_download.zip", moodle)
    log = nbgrader(folder, "zip_collect", ONE) + nbgrader(folder, "zip_collect", FIVE)
    collected = names_in(folder / "submitted")
    nbgrader(folder, "db", "assignment", "add", ONE, "--duedate=2027-01-31 17:00:00 UTC")
    save(folder / "submitted" / "ada" / ONE / "timestamp.txt", "2027-02-01 18:00:00 UTC")
    nbgrader(folder, "autograde", "*")
    notes, rows = attention(folder), export(folder)
    return SimpleNamespace(folder=folder, log=log, collected=collected, notes=notes, rows=rows)


def outcome(rows, student, assignment):
    return [rows[student, assignment][key] for key in ("late_penalty", "score", "status")]


def test_each_file_goes_to_its_student_under_the_released_name(term):
    assert term.collected == [
        f"1004/{ONE}/text.html",
        f"ada/{ONE}/{ONE}.ipynb",
        f"ada/{FIVE}/{FIVE}.ipynb",
        f"bob/{ONE}/{ONE}.ipynb",
        f"jdoe/{ONE}/{ONE} (2).ipynb",
        f"jdoe/{ONE}/{ONE}.ipynb",
        f"jdoe/{FIVE}/{FIVE}.ipynb",
    ]
    assert outcome(term.rows, "jdoe", ONE) == ["0.0", "16.0", "marked"]


def test_a_file_that_was_not_taken_is_reported(term):
    (line,) = [line for line in term.notes if "NOT COLLECTED" in line]
    assert "submissions.zip/notes.txt" in line and line in term.log


def test_someone_who_is_not_on_the_roster_is_reported(term):
    assert any("CHECK" in line and "'stranger' fits nobody" in line for line in term.notes)
    assert outcome(term.rows, "1004", ONE) == ["", "", "marking failed"]


def test_late_work_pays_by_the_day_or_waits_for_its_time(term):
    assert outcome(term.rows, "ada", ONE) == ["4.0", "12.0", "marked"]
    assert "due at 2027-01-31 17:00:00 UTC" in about(term.notes, "ada")
    assert outcome(term.rows, "bob", ONE) == ["0.0", "16.0", "to mark by hand"]
    assert "CHECK: the LMS says that it was late" in about(term.notes, "bob")


def test_a_misread_time_holds_the_mark(term, tmp_path):
    folder = shutil.copytree(term.folder, tmp_path / "course")
    # In Los Angeles that is an hour late. nbgrader drops the zone, and finds it on time.
    save(folder / "submitted" / "jdoe" / ONE / "timestamp.txt", "2027-01-31 10:00:00 PST")
    nbgrader(folder, "autograde", ONE, "--student", "jdoe", "--force")
    assert outcome(export(folder), "jdoe", ONE) == ["0.0", "16.0", "to mark by hand"]
    assert "was read as 2027-01-31 10:00:00 UTC" in about(attention(folder), "jdoe")


def test_a_penalty_does_not_outlive_its_deadline_or_its_time(term, tmp_path):
    folder = shutil.copytree(term.folder, tmp_path / "course")
    nbgrader(folder, "db", "assignment", "add", ONE, "--duedate=2027-02-01 17:00:00 UTC")
    rows = export(folder)
    assert outcome(rows, "ada", ONE) == ["", "", "not marked yet"]
    assert outcome(rows, "jdoe", ONE) == ["0.0", "16.0", "marked"]
    assert "the deadline has changed" in about(attention(folder), "ada")

    (folder / "submitted" / "ada" / ONE / "timestamp.txt").unlink()
    nbgrader(folder, "autograde", ONE, "--student", "ada", "--force")
    assert outcome(export(folder), "ada", ONE)[:2] == ["0.0", "16.0"]


def test_a_mark_whose_files_have_gone_is_reported_until_it_is_dropped(term, tmp_path):
    folder = shutil.copytree(term.folder, tmp_path / "course")
    shutil.rmtree(folder / "submitted" / "jdoe" / ONE)
    assert outcome(export(folder), "jdoe", ONE) == ["0.0", "16.0", "marked"]
    assert any(line.startswith(f"{ONE}: the files of jdoe have gone") for line in attention(folder))
    shutil.rmtree(folder / "autograded" / "jdoe" / ONE)
    assert outcome(export(folder), "jdoe", ONE) == ["", "", "not submitted"]
    assert not any("have gone" in line for line in attention(folder))


def test_a_friends_organism_is_held_and_its_owner_is_not(term):
    assert outcome(term.rows, "jdoe", FIVE) == ["0.0", "16.0", "marked"]
    assert about(term.notes, "jdoe") == ""
    assert outcome(term.rows, "ada", FIVE) == ["0.0", "16.0", "to mark by hand"]
    assert "the ID 'jdoe', which jdoe used too" in about(term.notes, "ada")


def test_the_second_table_has_one_row_for_each_student(term):
    rows = table(term.folder / "grades-by-student.csv")
    assert [list(row.values()) for row in rows] == [
        ["bob", "'=1+1", "'@Bob", "", "1003", "to mark by hand", "not submitted", ""],
        ["absent", "Absent", "Al", "al@example.org", "", "not submitted", "not submitted", ""],
        ["jdoe", "Doe", "Jan", "", "1001", "16.0", "16.0", "32.0"],
        ["ada", "Núñez", "Ada", "", "", "12.0", "to mark by hand", ""],
        ["1004", "stranger", "", "", "", "marking failed", "not submitted", ""],
    ]
    assert list(rows[0])[-3:] == [ONE, FIVE, "total"]
    assert term.rows["bob", ONE]["last_name"] == "'=1+1"
    assert term.rows["absent", ONE]["status"] == "not submitted"


def test_formgrader_gets_the_names(term):
    with gradebook(term.folder) as book:
        assert book.find_student("ada").last_name == "Núñez"


def test_the_rosters_names_come_before_the_gradebooks(folder):
    save(folder / "roster.csv", "id,last_name\njdoe,Doe\nada,\n")
    with gradebook(folder) as book:
        book.add_student("jdoe", last_name="Misspelt")
        book.add_student("ada", first_name="Ada")
    rows = export(folder)
    assert (rows["jdoe", ONE]["last_name"], rows["ada", ONE]["first_name"]) == ("Doe", "Ada")


def test_without_a_roster_numbers_name_the_folders_and_the_organism_is_the_typed_one(folder):
    files = {
        f"Jan Doe_4401_assignsubmission_file_/{FIVE}.ipynb": mystery("jdoe"),
        f"Ada_4402_assignsubmission_file_{FIVE}.ipynb": mystery("ada"),
        f"Bob_4403_assignsubmission_file_/{FIVE}.ipynb": mystery("ada"),
    }
    download(folder, FIVE, "moodle.zip", files)
    nbgrader(folder, "zip_collect", FIVE)
    nbgrader(folder, "autograde", FIVE)
    rows = export(folder)
    assert outcome(rows, "4401", FIVE) == ["0.0", "16.0", "marked"]
    assert rows["4402", FIVE]["status"] == rows["4403", FIVE]["status"] == "to mark by hand"

    save(folder / "roster.csv", "id,last_name,first_name\njdoe,Doe,Jan\nada,,Ada\nbob,,Bob\n")
    export(folder)
    late_roster = {row["student_id"]: row[FIVE] for row in table(folder / "grades-by-student.csv")}
    assert late_roster == {"jdoe": "16.0", "ada": "16.0", "bob": "to mark by hand"}


def test_collecting_again_adds_files_and_replaces_none(folder):
    download(folder, ONE, "first.zip", {f"doejan_1001_1_{ONE}.ipynb": worked(remark="first")})
    nbgrader(folder, "zip_collect", ONE)
    path = save(folder / "submitted" / "1001" / ONE / f"{ONE}.ipynb", worked(remark="mended"))
    later = {
        f"doejan_1001_2_{ONE}-1.ipynb": worked(remark="second"),
        f"ada_1002_3_{ONE}.ipynb": worked(remark="old"),
        f"ada_1002_4_{ONE}-1.ipynb": worked(remark="new"),
        "ada_1002_5_timestamp.txt": "2000-01-01",
    }
    download(folder, ONE, "second.zip", later)
    nbgrader(folder, "zip_collect", ONE, "--force")
    assert [remark(each) for each in sorted(path.parent.iterdir())] == ["second", "mended"]
    assert remark(folder / "submitted" / "1002" / ONE / f"{ONE}.ipynb") == "new"
    assert not list(folder.glob("submitted/*/*/timestamp.txt"))

    save(folder / "submitted" / "1002" / ONE / f"{ONE}.ipynb", worked(remark="mended"))
    before = contents(folder / "submitted")
    shutil.rmtree(folder / "downloaded" / ONE / "archive")
    nbgrader(folder, "zip_collect", ONE, "--force")
    assert contents(folder / "submitted") == before


def test_a_damaged_zip_stops_no_other_file(folder):
    save(folder / "downloaded" / ONE / "archive" / "cut short.zip", "PK")
    files = {"doejan_1001_1_work.zip": "PK", f"ada_1002_2_{ONE}.ipynb": worked()}
    download(folder, ONE, "whole.zip", files)
    assert "cut short.zip is empty or cannot be opened" in nbgrader(folder, "zip_collect", ONE)
    assert names_in(folder / "submitted") == [f"1001/{ONE}/work.zip", f"1002/{ONE}/{ONE}.ipynb"]
    assert "Files that were not collected: 1." in nbgrader(folder, "export")


def test_one_damaged_file_in_a_zip_costs_no_other_student(folder):
    files = {f"doejan_1001_1_{ONE}.ipynb": "to be spoilt", f"ada_1002_2_{ONE}.ipynb": worked()}
    spoilt = zipped(files).replace(b"to be spoilt", b"to be SPOILT")
    (folder / "downloaded" / ONE / "archive" / "class.zip").write_bytes(spoilt)
    assert f"doejan_1001_1_{ONE}.ipynb is damaged" in nbgrader(folder, "zip_collect", ONE)
    assert names_in(folder / "submitted") == [f"1002/{ONE}/{ONE}.ipynb"]


def test_a_file_past_the_size_limit_is_named_and_not_unpacked(folder, monkeypatch):
    monkeypatch.setattr("qslib.course.folders.MOST_MEGABYTES", 1)
    large = " " * 1_000_001
    with zipfile.ZipFile(small := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mine.ipynb", large)
    files = {
        f"doejan_1001_1_{ONE}.ipynb": worked(),
        "doejan_1001_2_film.mp4": large,
        "ada_1002_3_work.zip": small.getvalue(),
    }
    download(folder, ONE, "class.zip", files)
    save(folder / "submitted" / "bob" / ONE / f"{ONE}.ipynb", nbformat.writes(worked()) + large)
    nbgrader(folder, "zip_collect", ONE)
    collected = [f"1001/{ONE}/{ONE}.ipynb", f"1002/{ONE}/work.zip", f"bob/{ONE}/{ONE}.ipynb"]
    assert names_in(folder / "submitted") == collected
    assert any("NOT COLLECTED" in line and "film.mp4 is over" in line for line in attention(folder))
    assert "with its outputs cleared" in about(attention(folder), "bob")


@pytest.mark.parametrize("command", [["zip_collect", ONE], ["export"]])
def test_a_faulty_roster_is_refused_before_anything_is_written(folder, command):
    save(folder / "roster.csv", "id\njdoe\nJDoe\n")
    download(folder, ONE, "submissions.zip", {f"doejan_1001_1_{ONE}.ipynb": worked()})
    assert "Row 3 of roster.csv repeats the id of row 2" in nbgrader(folder, *command, status=1)
    assert contents(folder / "submitted") == {} and not (folder / "grades.csv").exists()


def test_collection_needs_the_release(folder):
    log = nbgrader(folder, "zip_collect", NAMES[1], status=1)
    assert f"First run: nbgrader generate_assignment {NAMES[1]}" in log
