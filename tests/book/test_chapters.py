"""One run of `qslib reproduce` takes every chapter through papermill; these tests read it."""

import csv
import json
import subprocess
import sys
from types import SimpleNamespace

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pytest
from equations import EQUATIONS
from handed_out import assert_fit_to_hand_out

from qslib.booktools.chapters import chapters
from qslib.booktools.checks import recorded
from qslib.booktools.parts import Role, parts_of

CHAPTERS = chapters()
pytestmark = [pytest.mark.slow, pytest.mark.everyday, pytest.mark.xdist_group("reproduce")]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    out = tmp_path_factory.mktemp("reproduce") / "résultats"
    command = [sys.executable, "-m", "qslib", "reproduce", out]
    done = subprocess.run(command, cwd=out.parent, capture_output=True, encoding="utf-8")
    report = json.loads((out / "report.json").read_text(encoding="utf-8"))
    return SimpleNamespace(out=out, done=done, **report)


@pytest.mark.parametrize("name", CHAPTERS)
def test_the_chapter_runs_and_its_checks_hold(run, name):
    assert [failure for failure in run.failures if failure.startswith(f"{name}:")] == []
    checks = [check for check in run.checks if check["chapter"] == name]
    assert checks and all(c["passed"] and c["error"] <= c["tolerance"] for c in checks)
    assert len(list(recorded(notebook_of(run, name)))) == len(checks)


def notebook_of(run, name):
    return nbformat.read(run.out / f"{name}.ipynb", as_version=4)


@pytest.mark.parametrize("name", CHAPTERS)
def test_its_notebook_is_fit_to_hand_out(run, name):
    assert_fit_to_hand_out(run.out / f"{name}.ipynb", CHAPTERS[name])


def in_view_on_the_site(name):
    """The lesson's own code. The inputs and the set-up come first, since it needs those."""
    parts = [part for part in parts_of(CHAPTERS[name]) if part.role is not Role.PROSE]
    return parts[:2], [part for part in parts if not part.tags and not part.in_solution]


def saved_outputs(run, name, part):
    (cell,) = [cell for cell in notebook_of(run, name).cells if cell.source == part.source]
    return cell.outputs


@pytest.mark.parametrize("name", CHAPTERS)
def test_the_code_in_view_does_not_draw(run, name):
    for part in in_view_on_the_site(name)[1]:
        outputs = saved_outputs(run, name, part)
        assert not any("image/png" in output.get("data", {}) for output in outputs), (
            f"This cell of {name}.md draws, and the site shows its code. Tag it hide-input, "
            f"and keep the code that teaches in a cell of its own.\n\n{part.source}"
        )


@pytest.mark.parametrize("name", CHAPTERS)
def test_the_code_in_view_prints_the_same_without_the_hidden_cells(run, name, capsys):
    (inputs, set_up), lesson = in_view_on_the_site(name)
    with plt.rc_context():
        exec(f"{inputs.source}\n{set_up.source}", variables := {})
    for part in lesson:
        advice = (
            f"This cell of {name}.md depends on a hidden cell. Define what it needs in view, or in "
            f"the first hidden cell.\n\n{part.source}"
        )
        try:
            exec(part.source, variables)
        except Exception as error:
            pytest.fail(f"{error!r}. {advice}")
        outputs = saved_outputs(run, name, part)
        printed = "".join(output.text for output in outputs if output.get("name") == "stdout")
        assert capsys.readouterr().out == printed, advice


def test_all_50_equations_and_5_figures_have_a_check(run):
    wanted = {f"Eq. {n}" for n in EQUATIONS} | {f"Fig. {n}" for n in range(1, 6)}
    assert len(wanted) == 55
    assert {c["item"] for c in run.checks if c["item"].startswith(("Eq. ", "Fig. "))} == wanted


def test_reproduce_reports_and_writes_the_figures(run):
    assert run.done.returncode == 0, run.done.stderr
    assert "100%" in run.done.stderr
    assert {"python", "qslib", "numpy"} <= run.versions.keys()
    for n in range(1, 6):
        assert (run.out / f"figure{n}.png").read_bytes().startswith(b"\x89PNG")
        assert (run.out / f"figure{n}.pdf").read_bytes().startswith(b"%PDF")


def test_the_two_figures_tables_agree_with_each_other_and_with_pencil(run):
    def columns(name):
        with (run.out / name).open(encoding="utf-8", newline="") as file:
            header, *rows = csv.reader(file)
        return dict(zip(header, np.array(rows, dtype=float).T, strict=True))

    four, five = columns("figure4.csv"), columns("figure5.csv")
    assert len(mu := four["mu"]) == 200
    best = np.maximum(np.maximum(10 * np.exp(-mu), 5 * np.exp(-mu / 2)), 1)
    assert four["theory"] == pytest.approx(best, rel=1e-12)
    for model in "theory", "finite":
        shares = [five[f"{model}_lacks_{node}"] for node in ("none", "A", "B", "AB")]
        assert np.dot([10, 5, 5, 1], shares) == pytest.approx(four[model], rel=1e-12)
