"""The lower bounds of pyproject.toml are true."""

import json
import shutil
import sys

import pytest
from environments import PINS, PROJECT, ROOT, UV, new_python, resolved, run
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

pytestmark = [
    pytest.mark.slow,
    pytest.mark.network,
    pytest.mark.xdist_group("lowest"),
    pytest.mark.skipif(sys.version_info >= (3, 13), reason="The oldest numpy ends at Python 3.12."),
]

REQUIRED = map(Requirement, sum(PROJECT["optional-dependencies"].values(), PROJECT["dependencies"]))
LOWEST = {
    canonicalize_name(wanted.name): Version(bound.version)
    for wanted in REQUIRED
    for bound in wanted.specifier
    if bound.operator == ">="
}


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    """What has no bound stays at its pin, where the old versions allow that."""
    folder = tmp_path_factory.mktemp("lowest")
    bounds, chosen = folder / "bounds.txt", shutil.copy(PINS, folder / "chosen.txt")
    bounds.write_text("".join(f"{n}=={v}\n" for n, v in LOWEST.items()), encoding="utf-8")
    resolved("--python", sys.executable, "-c", bounds, "-o", chosen)
    python = new_python(folder / "env")
    run(*UV, "pip", "install", "--python", python, "-r", chosen, "--editable", ROOT)
    return python


def test_they_are_what_is_installed(python):
    listed = json.loads(run(python, "-m", "pip", "list", "--format=json"))
    installed = {canonicalize_name(each["name"]): Version(each["version"]) for each in listed}
    assert {"numpy", "matplotlib", "nbgrader"} <= LOWEST.keys()
    assert {name: installed[name] for name in LOWEST} == LOWEST


def test_the_quick_tests_pass(python):
    assert " passed" in run(python, "-m", "pytest", "-m", "not slow", "-p", "no:cacheprovider")


def test_two_chapters_run(python, tmp_path):
    run(python, "-m", "qslib", "reproduce", tmp_path, "--only", "infinite-length", "two-genes")
    report = json.loads((tmp_path / "report.json").read_text(encoding="utf-8"))
    assert Version(report["versions"]["matplotlib"]) == LOWEST["matplotlib"]
    assert {"Eq. 10", "Fig. 4"} <= {check["item"] for check in report["checks"]}
