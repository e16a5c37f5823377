"""A program written for an earlier release gets the results that it got then."""

import json
import shutil

import pytest
from released_files import RELEASES, assert_kept, frozen_text, python

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("released-program")]
THEN = {release: json.loads(frozen_text(release, "program.json")) for release in RELEASES}
TOPICS = [(release, topic) for release in THEN for topic in THEN[release]]


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    def run(release):
        folder = tmp_path_factory.mktemp("program")
        shutil.copy(RELEASES[release] / "program.py.txt", folder / "program.py")
        return python(folder, "-W", "error", "program.py")

    return {release: run(release) for release in RELEASES}


@pytest.mark.parametrize("release", RELEASES)
def test_the_program_runs_without_a_warning(runs, release):
    assert runs[release].stderr == ""


@pytest.mark.parametrize(("release", "topic"), TOPICS)
def test_the_results_are_those_of_the_release(runs, release, topic):
    assert_kept(json.loads(runs[release].stdout)[topic], THEN[release][topic], topic)
