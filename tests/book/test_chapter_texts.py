"""What can be told from the chapters' text, without running them."""

import re

import pytest
from equations import EQUATIONS

from qslib.booktools.chapters import chapters, parameter_names, run_chapter
from qslib.booktools.plain_notebooks import plain_notebook

CHAPTERS = chapters()


def test_each_equation_is_displayed_once():
    text = "".join(path.read_text(encoding="utf-8") for path in CHAPTERS.values())
    assert sorted(re.findall(r"\\tag\{(\w+)\}", text)) == sorted(map(str, EQUATIONS))


@pytest.mark.parametrize("name", CHAPTERS)
def test_each_equation_is_followed_by_its_function_before_any_other_code(name):
    text = CHAPTERS[name].read_text(encoding="utf-8")
    for tag in re.finditer(r"\\tag\{(\w+)\}", text):
        fence = re.search(r"^```(.*)", text[tag.end() :], flags=re.M)[1]
        assert re.match(rf"\{{in-python\}}.* eq_{tag[1]}(_as_printed)?\b", fence)


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_check_stands_at_the_top_level_of_a_hidden_cell(name):
    cells = plain_notebook(CHAPTERS[name]).cells
    checking = [cell for cell in cells if re.search(r"^check\(", cell.source, flags=re.M)]
    assert checking and all("hide-input" in cell.metadata.tags for cell in checking)
    # The audit and the planted mistakes find a check only at the top level of a cell.
    assert not [cell for cell in cells if re.search(r"^ +check\(", cell.source, flags=re.M)]


@pytest.mark.parametrize("name", CHAPTERS)
def test_the_chapter_has_parameters_and_three_solved_exercises(name):
    text = CHAPTERS[name].read_text(encoding="utf-8")
    solutions = re.findall(r"\{solution-start\}(.*?)\{solution-end\}", text, flags=re.S)
    assert parameter_names(CHAPTERS[name])
    assert len(solutions) == text.count("{exercise}") >= 3
    assert all("{code-cell}" in solution and "dropdown" in solution for solution in solutions)


def test_no_chapter_is_left_out_of_the_contents():
    assert set(CHAPTERS["two-genes"].parent.glob("*.md")) == set(CHAPTERS.values())


def test_a_misspelt_parameter_is_an_error(tmp_path):
    with pytest.raises(ValueError, match="no parameter 'fitnes'.*fitness"):
        run_chapter(CHAPTERS["two-genes"], tmp_path / "out.ipynb", {"fitnes": [9, 4, 4, 1]})
