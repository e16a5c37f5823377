"""With other inputs a chapter passes its checks, or says in words what it assumes."""

import re
import tomllib
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

from qslib.booktools.chapters import chapters, parameter_names, run_chapter
from qslib.booktools.plain_notebooks import plain_notebook, readers_notebook

pytestmark = pytest.mark.slow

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
    """As papermill would, but with no kernel to wait for. Returns the chapter's variables."""
    variables = {}
    for cell in notebook.cells:
        if cell.cell_type == "code":
            exec(cell.source, variables)
            variables |= inputs if "parameters" in cell.metadata.get("tags", ()) else {}
    return variables


@pytest.mark.parametrize("name", CHAPTERS)
def test_papermill_runs_it_with_every_input_changed(tmp_path, name):
    inputs = INPUTS[name]["holds"][0]
    assert set(inputs) == set(parameter_names(CHAPTERS[name])) - {"figure_folder"}
    result = run_chapter(CHAPTERS[name], tmp_path / "out.ipynb", inputs)
    assert result.failure is None
    assert {check.passed for check in result.checks} == {True}


@pytest.mark.parametrize("name, inputs", cases("holds", first=1))
def test_its_checks_hold_for_awkward_inputs(capsys, name, inputs):
    run_here(plain_notebook(CHAPTERS[name]), inputs)
    assert "✓" in capsys.readouterr().out


@pytest.mark.parametrize("name, case", cases("refused"))
def test_it_says_what_it_assumes(name, case):
    with pytest.raises(ValueError, match=f"This chapter assumes that.*{re.escape(case['says'])}"):
        run_here(plain_notebook(CHAPTERS[name]), case["inputs"])


@pytest.mark.parametrize("name", CHAPTERS)
def test_each_assumption_is_tried(name):
    assert len(INPUTS[name]["refused"]) >= CHAPTERS[name].read_text("utf-8").count("assume(")


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_solution_that_is_copied_into_a_cell_runs_without_the_others(name):
    notebook = readers_notebook(CHAPTERS[name], name)
    lesson = run_here(notebook, {})
    folds = [cell.source for cell in notebook.cells if "<summary>Solution<" in cell.source]
    assert len(folds) >= 3
    for fold in folds:
        exec("\n".join(re.findall(r"^```python\n(.*?)^```$", fold, re.M | re.S)), dict(lesson))
