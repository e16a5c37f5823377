"""One class from the LMS and back to it, with the real nbgrader: no wrong mark may look final.

The class is marked once. A test that changes anything does so in a copy of the course.
"""

import csv
import re
import shutil

import nbformat
import numpy as np
import pytest
from bs4 import BeautifulSoup
from classroom import (
    about,
    attention,
    contents,
    download,
    export,
    gradebook,
    hand_in,
    mark_by_hand,
    nbgrader,
    new_course,
    save,
    table,
    zipped,
)
from nbformat.v4 import new_code_cell, new_output
from nbgrader.apps import NbGraderAPI
from submissions import NAMES, answered, cell, insert_below, untouched, without_pictures
from traitlets.config import PyFileConfigLoader

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("there-and-back")]
THREE = NAMES[2]
FILE = f"{THREE}.ipynb"
ROSTER = """\
id,last_name,first_name,email,lms_user_id
ada,Lee,Ada,ada@example.org,204511
204511,Doe,Jan,jan@example.org,57
bio,Núñez,<b>Bo</b>,bo@example.org,1002
colab,Roe,Kim,kim@example.org,
local,Poe,Lou,lou@example.org,
late,Zoe,Max,max@example.org,1005
lead,Orr,Pat,pat@example.org,1003
mate,Orr,Sam,sam@example.org,1004
"""


def worked(remark, essay=False, **changes):
    notebook = without_pictures(answered(THREE, **changes))
    if not essay:  # so that only a fault keeps the status from `marked`
        cell(notebook, "essay").source = "YOUR ANSWER HERE"
    notebook.metadata.remark = remark
    return notebook


def with_passes(notebook, *, count):
    """As saved by a student for whom every self-check passed."""
    for each in notebook.cells:
        if each.id.startswith("test-"):
            each.execution_count = count
            each.outputs = [new_output("stream", text="The self-check passed.\n")]
    return notebook


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    folder = tmp_path_factory.mktemp("there-and-back") / "course"
    return new_course(folder, [THREE], "c.LateWork.points_per_day = 2\n")


@pytest.fixture(scope="module")
def marked(released, tmp_path_factory):
    folder = shutil.copytree(released, tmp_path_factory.mktemp("marked") / "course")
    save(folder / "roster.csv", ROSTER)
    names_the_course = worked("bio")
    insert_below(names_the_course, "setup", new_code_cell('course = "BIO 201"'))
    old_numpy = ("int(np.argmax(fitness))", "int(np.where(fitness == max(fitness))[0])")
    from_colab = worked("kim", essay=True, find_cascade=old_numpy)
    own_file = "return int(open('on-my-laptop.txt').read())"
    only_an_essay = without_pictures(untouched(THREE))
    cell(only_an_essay, "essay").source = cell(answered(THREE), "essay").source
    canvas = {
        f"leeada_204511_1_{FILE}": with_passes(worked("ada", essay=True), count=1),
        f"núñezbbob_1002_2_{FILE}": names_the_course,
        f"roekim_1006_3_{FILE}": with_passes(from_colab, count=None),
        f"poelou_1007_4_{FILE}": with_passes(worked("lou", comebacks=own_file), count=1),
        f"zoemax_LATE_1005_5_{FILE}": only_an_essay,
        f"team1_LATE_1003_6_{FILE}": worked("team"),
    }
    download(folder, THREE, "submissions.zip", canvas)
    moodle = {f"Ada May Lee_57_assignsubmission_file/{FILE}": worked("ada may", essay=True)}
    download(folder, THREE, "moodle.zip", moodle)
    nbgrader(folder, "zip_collect", THREE)
    nbgrader(folder, "db", "assignment", "add", THREE, "--duedate=2027-01-31 17:00:00 UTC")
    save(folder / "submitted" / "late" / THREE / "timestamp.txt", "2027-01-31 18:00:00 UTC")
    nbgrader(folder, "autograde", THREE)
    for student in "ada", "57":
        mark_by_hand(folder, student, THREE, 4)
    nbgrader(folder, "generate_feedback", THREE)
    export(folder)
    return folder


@pytest.fixture
def folder(marked, tmp_path):
    return shutil.copytree(marked, tmp_path / "course")


@pytest.fixture
def empty(released, tmp_path):
    return shutil.copytree(released, tmp_path / "course")


def outcome(folder, student):
    """From the last export."""
    (row,) = [row for row in table(folder / "grades.csv") if row["student_id"] == student]
    return row["score"], row["status"]


def now(folder, student):
    export(folder)
    return outcome(folder, student)


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


# It passed for the student.


@pytest.mark.skipif(np.lib.NumpyVersion(np.__version__) < "2.4.0", reason="This numpy allows it.")
def test_code_that_only_an_older_numpy_runs_is_a_check(marked):
    assert outcome(marked, "colab") == ("11.0", "to mark by hand")
    (line,) = about(attention(marked), "colab").splitlines()
    assert "CHECK" in line and "test-find-cascade-sources" in line and "TypeError" in line


def test_any_other_failure_after_a_saved_pass_is_a_check(marked):
    assert outcome(marked, "local") == ("14.0", "to mark by hand")
    assert re.search("CHECK.*test-comebacks.*on-my-laptop", about(attention(marked), "local"))


def test_a_reused_name_is_a_check_and_its_fix_gives_full_marks(folder):
    assert outcome(folder, "bio") == ("0.0", "to mark by hand")
    (line,) = about(attention(folder), "bio").splitlines()
    assert "CHECK" in line and "the name course" in line
    path = folder / "submitted" / "bio" / THREE / FILE
    save(path, path.read_text(encoding="utf-8").replace("course = ", "my_course = "))
    nbgrader(folder, "autograde", THREE, "--student", "bio", "--force")
    assert now(folder, "bio") == ("16.0", "marked")


# Whose work.


def test_a_number_from_canvas_is_not_taken_for_another_students_id(marked):
    assert outcome(marked, "ada") == ("20.0", "marked")
    assert outcome(marked, "204511") == ("", "not submitted")
    assert about(attention(marked), "ada") == ""


def test_a_number_whose_name_disagrees_is_a_check_that_no_mark_by_hand_answers(marked):
    assert outcome(marked, "57") == ("20.0", "to mark by hand")
    assert re.search("CHECK.*'Ada May Lee'.*57 is 204511's", about(attention(marked), "57"))


def test_the_roster_answers_it_without_marking_again(folder):
    roster = ROSTER.replace(",57\n", ",\n") + "may,Lee,Ada May,may@example.org,\n"
    save(folder / "roster.csv", roster)
    assert now(folder, "57") == ("20.0", "marked")
    assert {row["id"]: row[THREE] for row in table(folder / "grades-moodle.csv")}["may"] == "20.0"


def test_a_change_to_the_roster_can_reopen_the_question(folder):
    """So can work that release 0.2.0 gave to the wrong student."""
    save(folder / "roster.csv", ROSTER.replace("ada,Lee,Ada", "ada,Fox,Eve"))
    assert now(folder, "ada") == ("20.0", "to mark by hand")
    shutil.rmtree(folder / "submitted" / "ada")
    assert now(folder, "ada") == ("20.0", "to mark by hand")


def test_correcting_a_notebook_does_not_settle_whose_it_is(folder):
    path = folder / "submitted" / "bio" / THREE / FILE
    save(path, path.read_text(encoding="utf-8").replace("course = ", "my_course = "))
    nbgrader(folder, "autograde", THREE, "--student", "bio", "--force")
    save(folder / "roster.csv", ROSTER.replace("Núñez,<b>Bo</b>", "Fox,Eve"))
    assert now(folder, "bio") == ("16.0", "to mark by hand")


def test_work_that_was_moved_to_another_student_counts_once(folder):
    (folder / "submitted" / "ada").rename(folder / "submitted" / "mate")
    assert now(folder, "ada") == ("20.0", "to mark by hand")
    shutil.rmtree(folder / "autograded" / "ada" / THREE)
    assert now(folder, "ada") == ("", "not submitted")


def test_a_groups_file_goes_to_no_member_until_the_teacher_shares_it_out(folder):
    assert "'team1' fits nobody" in about(attention(folder), "1003")
    totals = {row["student_id"]: row["total"] for row in table(folder / "grades-by-student.csv")}
    assert totals["lead"] == totals["mate"] == ""

    for member in "lead", "mate":
        shutil.copytree(folder / "submitted/1003" / THREE, folder / "submitted" / member / THREE)
    for top in "submitted", "autograded":
        shutil.rmtree(folder / top / "1003" / THREE)
    nbgrader(folder, "zip_collect", THREE, "--force")
    nbgrader(folder, "autograde", THREE)
    assert ("1003", THREE) not in export(folder)
    for member in "lead", "mate":
        assert outcome(folder, member)[0] == "16.0"
        (line,) = about(attention(folder), member).splitlines()
        assert "the LMS says that it was late" in line


def test_one_student_with_two_folders_has_no_final_mark(folder):
    hand_in(folder, "1002", THREE, worked("another"))
    mark_by_hand(folder, "bio", THREE, 0)
    assert now(folder, "bio") == ("0.0", "to mark by hand")
    assert "1002 and bio" in about(attention(folder), "bio")


def test_a_folder_named_by_number_is_never_a_students_own(empty):
    save(empty / "roster.csv", "id,last_name,first_name\n204511,Doe,Jan\nada,Lee,Ada\n")
    files = {
        f"leeada_204511_1_{FILE}": worked("ada"),
        f"Al Li_204511_assignsubmission_file/{FILE}": worked("al"),
    }
    download(empty, THREE, "both.zip", files)
    nbgrader(empty, "zip_collect", THREE)
    folders = sorted(path.name for path in (empty / "submitted").iterdir())
    assert folders == ["204511-lms", "204511-lms-lms"]
    assert all("CHECK" in about(attention(empty), each) for each in folders)


@pytest.mark.parametrize(
    ("archive", "member"),
    [
        ("gradebook_BIO_201_2027_Cascade_2027-02-01.zip", "Cascade_{}_attempt_2027-01-31_a.ipynb"),
        ("bio_201_2027_cascade.zip", "{}/3-cascade.ipynb"),
        ("download.zip", "Lab_3_10{}_attempt_2027-01-31_a.ipynb"),
    ],
)
def test_a_download_from_another_lms_is_not_collected(empty, archive, member):
    download(empty, THREE, archive, {member.format(n): worked(str(n)) for n in (1, 2)})
    nbgrader(empty, "zip_collect", THREE)
    assert contents(empty / "submitted") == {}
    assert sum("NOT COLLECTED" in line for line in attention(empty)) == 2


@pytest.mark.parametrize("evidence", ["roster.csv", f"downloaded/{THREE}/archive/al_7_8_a.txt"])
def test_a_students_own_zip_is_still_taken_from_an_unpacked_download(empty, evidence):
    save(empty / evidence, "id,last_name,first_name\n1001,Doe,Jan\n")
    download(empty, THREE, "doejan_1001_1_work.zip", {"mine.ipynb": worked("jan")})
    nbgrader(empty, "zip_collect", THREE)
    assert (empty / "submitted" / "1001" / THREE / FILE).exists()


def test_an_anonymous_download_is_said_to_be_one(empty):
    files = {
        f"anon_aB3xZ_55501_{FILE}": worked("letters"),
        f"anon_12345_55502_{FILE}": worked("digits"),
        "LATE_anon_bC4yA_55503_work.zip": zipped({FILE: worked("zipped")}),
        "anon_cD5zB_text.html": "Sorry.",
    }
    download(empty, THREE, "submissions.zip", files)
    nbgrader(empty, "zip_collect", THREE)
    assert contents(empty / "submitted") == {}
    assert ["anonymous grading" in line for line in attention(empty)] == [True] * len(files)


# Stale.


def change_source(folder, change):
    path = folder / "source" / THREE / FILE
    change(notebook := nbformat.read(path, 4))
    save(path, notebook)


def cut_points(notebook):
    cell(notebook, "test-design").metadata.nbgrader.points = 1


def cut_the_essays_points(notebook):
    cell(notebook, "essay").metadata.nbgrader.points = 2


def change_a_hidden_test(notebook):
    test = cell(notebook, "test-comebacks")
    test.source = test.source.replace("([7], 0)", "([7], 5)")


def change_a_helper(notebook):
    cell(notebook, "helper").source += "\nlost_shares = None"


@pytest.mark.parametrize(
    "change", [cut_points, cut_the_essays_points, change_a_hidden_test, change_a_helper]
)
def test_an_edit_asks_for_a_release_and_the_release_for_marking(folder, change):
    change_source(folder, change)
    assert f"generate_assignment {THREE} --force" in nbgrader(folder, "export")
    assert outcome(folder, "ada") == ("20.0", "marked")
    nbgrader(folder, "generate_assignment", THREE, "--force")
    assert now(folder, "ada") == ("", "not marked yet")
    assert "generate_assignment" not in "".join(attention(folder))
    assert not list(folder.glob("hand-back/*/*")) and not list(folder.glob("feedback/*/*/*.html"))


def test_marking_with_an_unreleased_test_says_so(folder):
    change_source(folder, change_a_hidden_test)
    log = nbgrader(folder, "autograde", THREE, "--student", "ada", "--force")
    assert f"Release it again: nbgrader generate_assignment {THREE} --force" in log


def test_a_mark_made_again_is_final_and_the_others_wait(folder):
    change_source(folder, cut_points)
    nbgrader(folder, "generate_assignment", THREE, "--force")
    nbgrader(folder, "autograde", THREE, "--student", "ada", "--force")
    assert now(folder, "ada") == ("18.0", "to mark by hand")
    mark_by_hand(folder, "ada", THREE, 4)
    assert now(folder, "ada") == ("18.0", "marked")
    assert outcome(folder, "bio") == ("", "not marked yet")


@pytest.mark.parametrize("gone", ["submitted/ada", "records"])
def test_a_new_release_outdates_archived_work_and_work_with_no_record(folder, gone):
    """Release 0.1.0 kept no records."""
    shutil.rmtree(folder / gone)
    assert now(folder, "ada") == ("20.0", "marked")
    change_source(folder, cut_points)
    nbgrader(folder, "generate_assignment", THREE, "--force")
    assert now(folder, "ada") == ("", "not marked yet")


def test_an_outdated_mark_stays_so_when_a_release_fails(folder):
    """nbgrader deletes the old release before it finds that it cannot make the new one."""
    change_source(folder, cut_points)
    nbgrader(folder, "generate_assignment", THREE, "--force")
    shutil.rmtree(folder / "release" / THREE)
    assert now(folder, "ada") == ("", "not marked yet")


def test_marks_outlive_an_assignment_that_was_archived_whole(folder):
    for top in "submitted", "source", "release":
        shutil.rmtree(folder / top)
    assert now(folder, "ada") == ("20.0", "marked")


def test_formgraders_button_outdates_no_other_students_penalty(folder, monkeypatch):
    """There, the settings of the running program are Jupyter's and not the course's."""
    mark_by_hand(folder, "late", THREE, 3)
    nbgrader(folder, "autograde", THREE, "--student", "late", "--force")
    monkeypatch.chdir(folder)
    config = PyFileConfigLoader("nbgrader_config.py", str(folder)).load_config()
    config.CourseDirectory.root = str(folder)
    result = NbGraderAPI(config=config).autograde(THREE, "ada")
    assert result["success"] and "NOT MARKED" not in result["log"]


def test_a_release_with_the_same_tests_changes_no_mark_and_no_page(folder):
    def reword(notebook):
        notebook.cells[1].source += "\n\nGood luck."
        cell(notebook, "crossing").source = cell(notebook, "crossing").source.replace("np.", "np .")

    change_source(folder, reword)
    before = attention(folder), contents(folder / "hand-back")
    assert now(folder, "ada") == ("20.0", "marked") and attention(folder) == before[0]
    nbgrader(folder, "generate_assignment", THREE, "--force")
    assert now(folder, "ada") == ("20.0", "marked")
    assert (attention(folder), contents(folder / "hand-back")) == before


def test_a_penalty_follows_the_marks_given_by_hand_and_its_setting(folder):
    """With no points for code, nbgrader had nothing from which to take the penalty."""
    mark_by_hand(folder, "late", THREE, 3)
    assert now(folder, "late") == ("", "not marked yet")
    nbgrader(folder, "autograde", THREE, "--student", "late", "--force")
    assert "NOT MARKED" not in about(attention(folder), "late")
    mark_by_hand(folder, "late", THREE, 3)
    assert now(folder, "late") == ("1.0", "marked")
    with (folder / "nbgrader_config.py").open("a", encoding="utf-8") as config:
        config.write("c.LateWork.points_per_day = 1\n")
    assert now(folder, "late") == ("", "not marked yet")
    assert outcome(folder, "ada") == ("20.0", "marked")


# Back to the LMS.


def pages(folder):
    return {path.name: path for path in (folder / "hand-back" / THREE).iterdir()}


def text_of(page):
    return BeautifulSoup(page.read_text(encoding="utf-8"), "html.parser").body.text


ADAS_PAGE = f"Lee, Ada (ada) {THREE}.html"


def test_a_page_names_its_student_and_says_if_it_is_not_final(marked):
    found = pages(marked)
    assert len(found) == 7 and [name for name in found if "NOT FINAL" not in name] == [ADAS_PAGE]
    final = text_of(found[ADAS_PAGE])
    assert "Lee, Ada" in final and "Score: 20.0 / 20.0" in final and "Not final" not in final
    held = text_of(found[f"NOT FINAL Núñez, _b_Bo__b_ (bio) {THREE}.html"])
    assert "Núñez, <b>Bo</b>" in held and "Not final" in held and "attention.txt" not in held
    nbgraders = marked / "feedback" / "ada" / THREE / f"{THREE}.html"
    assert text_of(nbgraders) == final


def test_a_page_follows_a_changed_mark(folder):
    mark_by_hand(folder, "ada", THREE, 2.5)
    mark_by_hand(folder, "local", THREE, 0)
    nbgrader(folder, "generate_feedback", THREE)
    found = pages(folder)
    assert "Score: 18.5 / 20.0" in text_of(found[ADAS_PAGE])
    assert len(found) == 7 and "Not final" not in text_of(found[f"Poe, Lou (local) {THREE}.html"])


def test_no_page_is_made_from_a_faulty_roster(folder):
    before = contents(folder / "hand-back")
    save(folder / "roster.csv", ROSTER + "ada,Fox,Eve,,\n")
    assert "repeats the id" in nbgrader(folder, "generate_feedback", THREE, status=1)
    assert contents(folder / "hand-back") == before


def comment(folder):
    with gradebook(folder) as book:
        book.find_comment("essay", THREE, THREE, "ada").manual_comment = "Well put."
        book.db.commit()


def move_a_point(folder):
    mark_by_hand(folder, "ada", THREE, 3)
    mark_by_hand(folder, "ada", THREE, 3, task="test-crossing")


@pytest.mark.parametrize(
    "change",
    [
        comment,
        move_a_point,
        lambda folder: hand_in(folder, "ada", THREE, worked("a second try")),
        lambda folder: save(folder / "roster.csv", ROSTER.replace("Lee,Ada", "Lee,Ada B")),
    ],
)
def test_the_export_withdraws_a_page_that_is_out_of_date_and_no_other(folder, change):
    save(folder / "hand-back" / THREE / "my notes.html", "<p>Mine.</p>")
    before = pages(folder)
    change(folder)
    assert f"nbgrader generate_feedback {THREE}" in nbgrader(folder, "export")
    assert before.keys() - pages(folder).keys() == {ADAS_PAGE}


def test_canvas_gets_its_columns_its_numbers_and_only_final_marks(marked):
    assert rows_of(marked / "grades-canvas.csv") == [
        ["Student", "ID", "Section", THREE],
        ["Points Possible", "", "", "20.0"],
        ["Doe, Jan", "57", "", ""],
        ["Lee, Ada", "204511", "", "20.0"],
        ["Núñez, <b>Bo</b>", "1002", "", ""],
        ["Orr, Pat", "1003", "", ""],
        ["Orr, Sam", "1004", "", ""],
        ["Poe, Lou", "1007", "", ""],
        ["Roe, Kim", "1006", "", ""],
        ["Zoe, Max", "1005", "", ""],
    ]


def test_moodle_gets_the_rosters_students_and_only_numbers_or_blanks(marked):
    header, *rows = rows_of(marked / "grades-moodle.csv")
    assert header == ["id", "email", "last_name", "first_name", THREE]
    listed = [line.split(",") for line in ROSTER.splitlines()[1:]]
    assert {row[0]: row[1] for row in rows} == {row[0]: row[3] for row in listed}
    assert {row[0]: row[-1] for row in rows if row[-1]} == {"ada": "20.0"}


def test_neither_lms_is_left_to_guess_who_a_row_is(empty):
    """Canvas would take the first Jan Doe, and Moodle the student above the blank email."""
    roster = "id,last_name,first_name,email,lms_user_id\nj1,Doe,Jan,j@example.org,\nj2,Doe,Jan,,\n"
    save(empty / "roster.csv", roster + "kim,Roe,Kim,,4401\nlou,Poe,Lou,,7 8\n")
    download(empty, THREE, "m.zip", {f"Kim Roe_4401_assignsubmission_file/{FILE}": worked("kim")})
    nbgrader(empty, "zip_collect", THREE)
    hand_in(empty, "teacher", THREE, worked("dry run"))
    assert "not for the LMS: teacher" in nbgrader(empty, "export")
    assert [row[:2] for row in rows_of(empty / "grades-canvas.csv")[2:]] == [
        ["Doe, Jan (j1)", ""],
        ["Doe, Jan (j2)", ""],
        ["Poe, Lou", ""],
        ["Roe, Kim", ""],
    ]
    assert "email" not in rows_of(empty / "grades-moodle.csv")[0]


def test_without_a_roster_canvas_gets_its_own_numbers_and_moodle_none_of_its(folder):
    save(folder / "roster.csv", "id\n")
    export(folder)
    by_number = {row[1]: row[-1] for row in rows_of(folder / "grades-canvas.csv")[2:]}
    assert by_number["204511"] == "20.0" and "57" not in by_number
    assert "57" not in [row["id"] for row in table(folder / "grades-moodle.csv")]
