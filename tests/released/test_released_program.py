"""A program written for release 0.1.0 gets the results that it got then."""

import json
import shutil

import pytest
from released_files import FROZEN, assert_kept, frozen_text, python

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("released-program")]
THEN = json.loads(frozen_text("0.1.0", "program.json"))
# The command's account of how it read the file is prose. Its keys stay, but its words may change.
PROSE = "command/json/read/"


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("program")
    shutil.copy(FROZEN / "program.py.txt", folder / "program.py")
    return python(folder, "-W", "error", "program.py")


def test_the_program_runs_without_a_warning(run):
    assert run.stderr == ""


@pytest.mark.parametrize("topic", THEN)
def test_the_results_are_those_of_the_release(run, topic):
    assert_kept(json.loads(run.stdout)[topic], THEN[topic], topic, lambda at: at.startswith(PROSE))
