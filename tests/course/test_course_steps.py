"""The parts of marking that need no kernel: settings, mending, install lines and the roster."""

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output
from nbgrader.converters import Autograde
from submissions import NAMES, answered, cell, insert_below, untouched
from traitlets import import_item
from traitlets.config import Config

from qslib.course import installs, marking, outputs
from qslib.course.cells import defined_in
from qslib.course.handout import Handout, recognise
from qslib.course.lateness import doubtful_time
from qslib.course.mending import mend
from qslib.course.notebooks import assignments, teacher_notebook
from qslib.course.records import Findings, Sender
from qslib.course.roster import Person, Roster, RosterError, read_roster
from qslib.course.settings import configure

ONE = NAMES[0]
ESSAY = "The master is still the fittest. " * 10


@pytest.fixture(scope="module")
def handouts():
    return {
        name: Handout(name, f"{name}.ipynb", untouched(name), teacher_notebook(path))
        for name, path in assignments().items()
    }


def sources(notebook):
    return [each.source for each in notebook.cells]


def stripped(notebook):
    for each in notebook.cells:
        each.metadata = {}
        del each["id"]
    return notebook


@pytest.mark.parametrize("steps", ["sanitize_preprocessors", "autograde_preprocessors"])
def test_the_steps_are_nbgraders_own_but_for_three(tmp_path, steps):
    configure(config := Config(), str(tmp_path / "nbgrader_config.py"))
    pairs = zip(getattr(Autograde(), steps), map(import_item, config.Autograde[steps]), strict=True)
    replaced = {usual.__name__: ours for usual, ours in pairs if usual is not ours}
    assert replaced in (
        {"DeduplicateIds": marking.Mend, "OverwriteCells": marking.RestoreTests},
        {"Execute": marking.Run},
    )


@pytest.mark.parametrize("step", [marking.Mend, marking.RestoreTests, marking.Run])
def test_a_step_overrides_only_the_method_that_nbconvert_documents(step):
    overridden = {name for name, member in vars(step).items() if callable(member)}
    assert overridden == {"preprocess"}


@pytest.mark.parametrize("name", NAMES)
def test_a_tidy_notebook_is_left_as_it_is(handouts, name):
    assert mend(notebook := answered(name), handouts[name]) == Findings()
    assert sources(notebook) == sources(answered(name))


@pytest.mark.parametrize("name", NAMES)
def test_every_assignment_survives_the_loss_of_its_metadata(handouts, name):
    notebook, tidy = stripped(answered(name)), answered(name)
    assert recognise(notebook, handouts.values()) is handouts[name]
    mend(notebook, handouts[name])
    assert [(each.source, each.metadata) for each in notebook.cells] == [
        (each.source, each.metadata) for each in tidy.cells
    ]


@pytest.mark.parametrize("name", NAMES)
def test_a_line_added_to_any_cell_is_kept(handouts, name):
    for prepare in (lambda notebook: notebook), stripped:
        notebook = answered(name)
        added = [f"added_{number} = 1" for number in range(len(notebook.cells))]
        for each, line in zip(notebook.cells, added, strict=True):
            each.source += f"\n{line}"
        mend(prepare(notebook), handouts[name])
        assert set(added) <= set("\n".join(sources(notebook)).splitlines())


@pytest.mark.parametrize("place", [0, -1])
def test_answers_in_one_cell_are_not_overwritten_and_come_before_their_tests(handouts, place):
    notebook, names = untouched(ONE), ["fidelity", "master-share", "cloud"]
    together = new_code_cell("\n".join(cell(answered(ONE), name).source for name in names))
    notebook.cells.insert(place, together)
    mend(notebook, handouts[ONE])
    for name in names:
        assert "NotImplementedError" not in cell(notebook, name).source
        test = notebook.cells.index(cell(notebook, f"test-{name}"))
        assert sources(notebook).index(together.source) < test


def in_the_question(notebook):
    cell(notebook, "question").source += f"\n\n{ESSAY}"


def in_a_code_cell(notebook):
    notebook.cells.append(new_code_cell(f'"""{ESSAY}"""'))


def in_comments(notebook):
    cell(notebook, "cloud").source += f"\n# {ESSAY}"


def at_the_top_with_no_stub(notebook):
    notebook.cells[-1:] = []
    insert_below(notebook, "setup", new_markdown_cell(ESSAY))


@pytest.mark.parametrize(
    "write", [in_the_question, in_a_code_cell, in_comments, at_the_top_with_no_stub]
)
def test_an_essay_out_of_place_is_kept_and_held(handouts, write):
    write(notebook := untouched(ONE))
    (check,) = mend(notebook, handouts[ONE]).checks
    assert "there is writing outside" in check
    assert any(ESSAY.strip() in source for source in sources(notebook))


@pytest.mark.parametrize("new_cell", [new_markdown_cell, new_code_cell])
def test_an_essay_that_took_the_stubs_place_or_changed_its_type_is_the_answer(handouts, new_cell):
    notebook = untouched(ONE)
    notebook.cells[-1] = new_cell(ESSAY, id="essay" if new_cell is new_code_cell else "new")
    mend(notebook, handouts[ONE])
    assert (cell(notebook, "essay").cell_type, cell(notebook, "essay").source) == (
        "markdown",
        ESSAY,
    )


def test_only_unindented_lines_define_a_name():
    source = "import numpy as np\na, b = 1, 2\nc == 3\ndef f(x):\n    inner = 1\ng(key=2)"
    assert defined_in(new_code_cell(source)) == {"numpy", "np", "a", "b", "f"}


@pytest.mark.parametrize(
    "line",
    [
        "%pip install -q x",
        "!pip uninstall -y x",
        "! /opt/env/bin/pip3.12 install x",
        '!"{sys.executable}" -m pip --quiet install x',
        "!sudo apt-get -y install x",
        "!cd x && uv pip install .",
        "%micromamba install x",
        "conda install -c conda-forge x",
        "python -m pip install x",
    ],
)
def test_an_install_line_gives_way_to_a_statement(line):
    source = installs.disarmed(f"if True:\n    {line}\nreached = True")
    exec(source, names := {})
    assert names["reached"] and installs.install_lines(source) == []


@pytest.mark.parametrize(
    "source",
    ["# !pip install x", "print('pip install x')", "!pip list", "uv = add(u, v)", "%time update()"],
)
def test_other_lines_are_left_alone(source):
    assert installs.disarmed(source) == source


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "has no column id"),
        (b"name\nJan Doe\n", "has no column id"),
        (b"id,last_name\n,Doe\n", "Row 2 of roster.csv needs an id"),
        (b"id\n../jdoe\n", "can name a folder"),
        (b"id,last_name\njdoe,Doe, Jr\n", "too many cells"),
        (b"id,lms_user_id\nada,7\nbob,7\n", "repeats the lms_user_id of row 2"),
        (b"id,lms_user_id\nada,7 8\nbob,8\n", "repeats the lms_user_id of row 2"),
        ("id,last_name\nada,Núñez\n".encode("cp1252"), "Save it as CSV UTF-8"),
    ],
)
def test_a_faulty_roster_names_its_mend(tmp_path, content, message):
    (tmp_path / "roster.csv").write_bytes(content)
    with pytest.raises(RosterError, match=message):
        read_roster(tmp_path)


def test_namesakes_are_told_apart_by_number_or_not_at_all():
    first, second = (Person(f"jdoe{n}", "Doe", "Jan", lms_user_id=f"100{n} 440{n}") for n in (1, 2))
    roster = Roster([first, second])
    assert roster.sender(Sender("1002", "doejan", by_moodle=False)) == second
    assert roster.sender(Sender("4401", "Jan Doe", by_moodle=True)) == first
    assert roster.sender(Sender("4403", "Jan Doe", by_moodle=True)) is None
    assert Roster([first]).sender(Sender("1002", "doejan", by_moodle=False)) is None


CLASS = Roster(
    [
        Person("ada", "Lee", "Ada", lms_user_id="58"),
        Person("204511", "Doe", "Jan Marie", lms_user_id="57"),
        Person("al", "Li", "Al", lms_user_id="59"),
        Person("ali", "Li", "Alison"),
        Person("3001", "Roe", "Kim"),
        Person("maria", "García López", "María", lms_user_id="61"),
        Person("janet", "Doerr", "Janet Ann", lms_user_id="62"),
        Person("wei", "Wu", "Wei"),
        Person("ming", "Wu", "Wei Ming"),
        Person("nameless", lms_user_id="60"),
    ]
)


@pytest.mark.parametrize(
    ("name", "number", "by_moodle", "owner"),
    [
        ("Ada May Lee", "58", True, "ada"),
        ("leeadamay", "58", False, "ada"),
        ("doejan", "57", False, "204511"),
        ("Marie Doe", "57", True, "204511"),
        ("Ada Lee", "900", True, "ada"),  # Moodle's numbers are new in each assignment
        ("Ada Lee", "3001", True, "ada"),  # and are never IDs
        ("roekim", "3001", False, "3001"),
        ("lialison", "900", False, "ali"),
        ("lialison", "204511", False, "ali"),  # Jan's ID, but Jan's number is another
        ("whoever", "60", False, "nameless"),
        ("lópezmaríagarcía", "61", False, "maria"),
        ("María García", "61", True, "maria"),
        ("Janet Doerr", "62", True, "janet"),
        ("Wei Ming Wu", "900", True, "ming"),
        ("Wei Wu", "900", True, None),  # which may be short for Wei Ming Wu
        ("Janet Doerr", "57", True, None),
        ("adaleejandoe", "58", False, None),  # a group that is named after its members
        ("Ada May Lee", "57", True, None),
        ("Ada Lee", "57", True, None),
        ("leeada", "57", False, None),
        ("leeada", "900", False, None),
        ("leeada", "60", False, None),
        ("lialison", "59", False, None),  # it starts as Al's name does, but is all of Alison's
        ("lialison", "3001", False, None),
        ("team1", "58", False, None),
        ("Participant", "58", True, None),
    ],
)
def test_work_has_an_owner_only_if_name_and_number_do_not_disagree(name, number, by_moodle, owner):
    person = CLASS.sender(Sender(number, name, by_moodle))
    assert (person and person.id) == owner


def reuse(handouts, code, test):
    """The CHECKs for a student who adds this code, if that test then fails."""
    notebook = answered(NAMES[2])
    insert_below(notebook, "helper", new_code_cell(code))
    mend(notebook, handouts[NAMES[2]])
    cell(notebook, test).outputs = [new_output("error", ename="TypeError", evalue="", traceback=[])]
    return outputs.troubles(notebook, handouts[NAMES[2]], None).checks


@pytest.mark.parametrize(
    "code",
    [
        "course = 'BIO 201'",
        "name, course = 'Ada', 'BIO 201'",
        "for course in ['BIO 201']:\n    print(course)",
        "if True:\n    np = 5",
        "%matplotlib inline\nimport sympy as np",
        "%%time\nwith open(__file__) as np:\n    pass",
        "def enrol():\n    global course\n    course = 'BIO 201'",
        "def lost_shares(node):\n    return 0",  # the test reaches it through other functions
        "sum = 0",
        "del course",
        "from sympy import *",
        "%pylab inline",
        "one_by_one = True",  # an earlier test overwrites the student's
    ],
)
def test_a_name_with_two_meanings_is_a_check_however_it_was_bound(handouts, code):
    (check,) = reuse(handouts, code, "test-find-cascade-transitions")
    assert code.split()[0] in check


@pytest.mark.parametrize(
    "code",
    [
        "import numpy as np\nimport qslib.plots\nfrom qslib import course",
        "def f(course):\n    np = 1",
        "[course for course in 'abc']",
        "id, rates = 'ada', []",  # the tests need neither, though one has an argument `rates`
        "find_cascade = None",  # theirs to define
        "course = (",
    ],
)
def test_a_harmless_name_does_not_hold_a_wrong_answer(handouts, code):
    assert reuse(handouts, code, "test-find-cascade-transitions") == []


def test_an_answer_that_gives_its_functions_name_to_a_value_is_a_check(handouts):
    notebook = answered(NAMES[2])
    cell(notebook, "comebacks").source += "\ncomebacks = comebacks([0, 1, 3])"
    failure = new_output("error", ename="TypeError", evalue="", traceback=[])
    cell(notebook, "test-comebacks").outputs = [failure]
    (check,) = outputs.troubles(notebook, handouts[NAMES[2]], None).checks
    assert "test-comebacks" in check


@pytest.mark.parametrize("name", NAMES)
def test_no_model_answer_is_said_to_reuse_a_name(handouts, name):
    notebook = answered(name)
    for each in notebook.cells:
        if each.id.startswith("test-"):
            each.outputs = [new_output("error", ename="AssertionError", evalue="", traceback=[])]
    assert outputs.troubles(notebook, handouts[name], None) == Findings()


@pytest.mark.parametrize(
    "written",
    [
        "2027-07-01 09:30:00 UTC",
        "2027-07-01 09:30:00.123456 UTC",  # as nbgrader's exchange writes it
        "2027-07-01 09:30",
        "2027-07-01 09:30:00 Europe/London",
        "2027-07-01T09:30:00+01:00",
        "2027-07-01T09:30:00Z",
    ],
)
def test_a_plain_time_raises_no_doubt(written):
    assert doubtful_time(written, "timestamp.txt") == Findings()


@pytest.mark.parametrize(
    "written",
    [
        "2027-07-01 09:30:00 BST",
        "2027-07-01 09:30:00 +0100",
        "2027-07-01 09:30:00 +01:00",
        "2027-07-01 09:30:00 pm",
        "2027-07-01 09:30:00 Europe/Lodnon",
        "2027-07-01 09:30:00 Europe",
        "01/02/2027 9:30",
        "Feb 1 at 9:30am",
    ],
)
def test_a_time_that_nbgrader_may_misread_is_a_check(written):
    (check,) = doubtful_time(written, "timestamp.txt").checks
    assert repr(written) in check
