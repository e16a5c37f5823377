"""With other inputs a chapter passes its checks, or says in words what it assumes."""

import ast
import re
import tomllib
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from qslib.booktools.chapters import chapters, parameter_names, run_chapter
from qslib.booktools.plain_notebooks import plain_notebook

CHAPTERS = chapters()
INPUTS = tomllib.loads(Path(__file__).with_name("other_inputs.toml").read_text(encoding="utf-8"))


def cases(kind, first=0):
    return [
        pytest.param(name, case, id=f"{name}-{number}")
        for name, listed in INPUTS.items()
        for number, case in list(enumerate(listed[kind]))[first:]
    ]


@pytest.fixture(autouse=True)
def _figures_are_put_away():
    with plt.rc_context({"figure.max_open_warning": 0}):
        yield
    plt.close("all")


def run_here(notebook, inputs):
    """As papermill would, but with no kernel to wait for."""
    variables = {}
    for cell in notebook.cells:
        if cell.cell_type == "code":
            exec(cell.source, variables)
            variables |= inputs if "parameters" in cell.metadata.get("tags", ()) else {}


@pytest.mark.slow
@pytest.mark.parametrize("name", CHAPTERS)
def test_papermill_runs_it_with_every_input_changed(tmp_path, name):
    inputs = INPUTS[name]["holds"][0]
    assert set(inputs) == set(parameter_names(CHAPTERS[name])) - {"figure_folder"}
    result = run_chapter(CHAPTERS[name], tmp_path / "out.ipynb", inputs)
    assert result.failure is None
    assert {check.passed for check in result.checks} == {True}


@pytest.mark.slow
def test_the_two_gene_chapter_with_other_fitnesses(tmp_path):
    other = {"fitness": [12, 7, 4, 1.5], "lengths": [8, 12], "figure_folder": str(tmp_path)}
    result = run_chapter(CHAPTERS["two-genes"], tmp_path / "other.ipynb", other)
    assert result.failure is None
    assert {"Fig. 4", "Fig. 5", "Eq. C3"} <= {check.item for check in result.checks}
    mu, theory, _ = np.loadtxt(tmp_path / "figure4.csv", delimiter=",", skiprows=1)[0]
    assert theory == pytest.approx(12 * np.exp(-mu))


@pytest.mark.slow
def test_the_two_gene_chapter_with_four_letters(tmp_path):
    result = run_chapter(CHAPTERS["two-genes"], tmp_path / "out.ipynb", {"alphabet_size": 4})
    assert result.failure is None
    assert {"Fig. 4", "Fig. 5"} <= {check.item for check in result.checks}


@pytest.mark.slow
@pytest.mark.parametrize("name, inputs", cases("holds", first=1))
def test_its_checks_hold_for_awkward_inputs(capsys, name, inputs):
    run_here(plain_notebook(CHAPTERS[name]), inputs)
    assert "✓" in capsys.readouterr().out


@pytest.mark.slow
@pytest.mark.parametrize("name, case", cases("refused"))
def test_it_says_what_it_assumes(name, case):
    with pytest.raises(ValueError, match=f"This chapter assumes that.*{re.escape(case['says'])}"):
        run_here(plain_notebook(CHAPTERS[name]), case["inputs"])


def assumptions(notebook):
    """The words of each `assume` call, with a gap where it quotes a value."""
    code = ast.parse("\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code"))
    calls = [node for node in ast.walk(code) if isinstance(node, ast.Call)]
    for call in calls:
        if ast.unparse(call.func) in ("assume", "qslib.assume"):
            parts = [part for words in [*call.args[1:], *call.keywords] for part in ast.walk(words)]
            yield " … ".join(str(part.value) for part in parts if isinstance(part, ast.Constant))


def untried(notebook, refusals):
    """The assumptions that no refusal singles out.

    `test_it_says_what_it_assumes` shows that a case is refused with the words that it `says`. If
    one assumption alone has those words, then that is the one which the case breaks.
    """
    stated = list(assumptions(notebook))
    fits = [[words for words in stated if case["says"] in words] for case in refusals]
    return [words for words in stated if [words] not in fits]


@pytest.mark.parametrize("name", CHAPTERS)
def test_each_assumption_is_tried(name):
    missed = untried(plain_notebook(CHAPTERS[name]), INPUTS[name]["refused"])
    assert not missed, (
        f"Under [{name}] in other_inputs.toml, add a refused case for each of these assumptions. "
        f"Its `says` must quote words that no other assumption has: {missed}"
    )


@pytest.mark.parametrize(
    "quoted, missed",
    [
        (["two genes", "is small"], []),
        (["two genes", "Give two"], ["the rate is small … Give less."]),  # one is tried twice
        (["two genes", "Give"], ["the rate is small … Give less."]),  # either could have refused
    ],
)
def test_as_many_refusals_as_assumptions_are_not_enough(quoted, missed):
    code = (
        "assume(genes == 2, 'there are two genes', 'Give two.')\n"
        "qslib.assume(mu < 1, 'the rate is small', 'Give less.')"
    )
    notebook = new_notebook(cells=[new_code_cell(code)])
    assert untried(notebook, [{"says": words} for words in quoted]) == missed
