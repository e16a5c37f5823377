"""One run of `qslib reproduce` takes every chapter through papermill; these tests read it."""

import csv
import json
import re
import subprocess
import sys
from types import SimpleNamespace

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pytest
from equations import EQUATIONS

from qslib.booktools.chapters import chapters
from qslib.booktools.checks import recorded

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
    cells = nbformat.read(run.out / f"{name}.ipynb", as_version=4).cells
    assert not [o for c in cells for o in c.get("outputs", ()) if o.get("name") == "stderr"]
    prose = "".join(cell.source for cell in cells if cell.cell_type == "markdown")
    assert not re.findall(r":::|\{[\w:]+\}`", prose), "MyST that plain Jupyter would show raw"


def code_cells(run, name):
    cells = nbformat.read(run.out / f"{name}.ipynb", as_version=4).cells
    return [cell for cell in cells if cell.cell_type == "code"]


def in_view(cell):
    return not cell.metadata.get("jupyter", {}).get("source_hidden")


@pytest.mark.parametrize("name", CHAPTERS)
def test_the_code_in_view_neither_draws_nor_checks(run, name):
    for cell in filter(in_view, code_cells(run, name)):
        draws = any("image/png" in output.get("data", {}) for output in cell.outputs)
        checks = list(recorded({"cells": [cell]}))
        assert not draws and not checks, (
            f"This cell of {name}.md draws or checks, and its code is in view. Tag it hide-input, "
            f"and keep the code that teaches in a cell of its own.\n\n{cell.source}"
        )


@pytest.mark.parametrize("name", CHAPTERS)
def test_the_code_in_view_prints_the_same_without_the_hidden_cells(run, name, capsys):
    """A reader runs the inputs, the first hidden cell, which sets up, and the code in view."""
    cells, variables = code_cells(run, name), {}
    set_up = next(cell for cell in cells if not in_view(cell))
    for cell in [cell for cell in cells if in_view(cell) or cell is set_up]:
        advice = (
            f"This cell of {name}.md depends on a hidden cell. Define what it needs in view, or in "
            f"the first hidden cell.\n\n{cell.source}"
        )
        try:
            with plt.rc_context():
                exec(cell.source, variables)
        except Exception as error:
            pytest.fail(f"{error!r}. {advice}")
        printed = "".join(output.text for output in cell.outputs if output.get("name") == "stdout")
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
