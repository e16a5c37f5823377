"""From a page and its results to a notebook. Whole chapters are read in test_chapters.py."""

import re
import sys
from types import SimpleNamespace

import nbformat
import pytest
from nbconvert import HTMLExporter
from nbformat.v4 import new_output

import qslib
from qslib.booktools.chapters import run_chapter
from qslib.booktools.citations import written_out
from qslib.booktools.handouts import WHEEL
from qslib.booktools.paper_source import source_of
from qslib.booktools.plain_markdown import Translator
from qslib.booktools.plain_notebooks import Results
from qslib.booktools.readers_notebooks import readers_notebook

PAGE, SITE = "book/chapters/repair", "https://example.org/site/"
HEAD = (
    "---\nkernelspec: {name: python3, display_name: Python 3, language: python}\n---\n\n# Title\n\n"
)
PNG = "iVBORw0KGgo="


def code(source, tags="", caption=""):
    figure = (
        f"mystnb: {{image: {{alt: Dots}}, figure: {{caption: '{caption}'}}}}\n" if caption else ""
    )
    return f"```{{code-cell}} ipython3\n---\ntags: [{tags}]\n{figure}---\n{source}\n```\n\n"


def printed(text):
    return [new_output("stream", text=text)]


@pytest.fixture
def page(tmp_path):
    def write(body):
        (path := tmp_path / "page.md").write_text(HEAD + body, encoding="utf-8")
        return path

    return write


@pytest.fixture
def notebook_of(page):
    def convert(body, outputs=(), numbers=()):
        results = Results([*outputs, []], list(numbers))
        return readers_notebook(page(body + code("pass")), PAGE, results)

    return convert


def test_the_title_comes_first_and_how_to_install_is_folded_under_it(notebook_of):
    title, fold = notebook_of("").cells[0].source.split("\n\n", 1)
    assert re.fullmatch(r"# \d+\. Title", title)
    assert fold.startswith("<details>") and fold.endswith("</details>")
    assert f"%pip install ./{WHEEL}" in fold


def test_numbers_are_written_into_the_prose_and_the_captions_in_order(notebook_of):
    body = "It is {num}`x`.\n\n" + code("draw()", "hide-input", "At {num}`x`.") + "Now {num}`x`.\n"
    cells = notebook_of(body, [[]], ["1", "-2", "3e-4"]).cells
    prose = [cell.source for cell in cells[1:] if cell.cell_type == "markdown"]
    assert [words.split()[-1] for words in prose] == ["1.", "−2.", "3e-4."]


def test_a_drawing_is_a_picture_that_nbconvert_shows_with_no_code(notebook_of):
    drawn = [new_output("display_data", {"image/png": PNG})]
    notebook = notebook_of(code("scribble()", "remove-input", "Dots."), [drawn])
    html, _ = HTMLExporter(template_name="basic").from_notebook_node(notebook)
    assert f"data:image/png;base64,{PNG}" in html and 'alt="Dots"' in html
    assert "scribble" not in nbformat.writes(notebook)


def test_the_checks_come_last_with_their_outputs(notebook_of):
    body = code("check(1)", "hide-input") + code("lesson") + code("check(2)", "hide-input")
    cells = notebook_of(body, [printed("one"), printed("lesson"), printed("two")]).cells
    assert re.findall(r"check\(\d\)", cells[-1].source) == ["check(1)", "check(2)"]
    assert [output.text for output in cells[-1].outputs] == ["one", "two"]
    counts = [cell.execution_count for cell in cells if cell.cell_type == "code"]
    assert counts == [1, 2, 3, 4]


def solved(solution):
    return f":::{{solution-start}} it\n:::\n\n{solution}\n:::{{solution-end}}\n:::\n\n"


def test_a_solution_and_what_it_prints_are_only_in_a_fold(notebook_of):
    cells = notebook_of(solved(code("print(6 * 7)")), [printed("42\n")]).cells
    (fold,) = [cell for cell in cells if "6 * 7" in str(cell) or "42" in str(cell)]
    assert re.fullmatch(r"<details>.*6 \* 7.*42.*</details>", fold.source, flags=re.S)


def test_a_solution_may_not_quote_a_number(notebook_of):
    with pytest.raises(ValueError, match="quotes {num}`peak`.*print"):
        notebook_of(solved("It is {num}`peak`.\n"))


@pytest.mark.parametrize(
    "installed",
    [
        None,  # which makes the import fail
        SimpleNamespace(__version__="0.14.0"),  # the library for a qPCR machine
        SimpleNamespace(__version__="0.2.0", Landscape=qslib.Landscape),
    ],
)
@pytest.mark.parametrize("first_cell", ["import nothing_else_either", "import absent; assume(1)"])
def test_without_our_qslib_the_first_import_says_what_to_do(
    notebook_of, monkeypatch, installed, first_cell
):
    opening, set_up, *_ = notebook_of(code(first_cell, "remove-input"), [[]]).cells
    monkeypatch.setitem(sys.modules, "qslib", installed)
    with pytest.raises(ImportError) as raised:
        exec(set_up.source, {})
    assert re.search("<summary>(.*)</summary>", opening.source)[1] in str(raised.value)


@pytest.mark.slow
def test_a_run_with_other_inputs_quotes_its_own_numbers_and_says_where_it_stopped(page, tmp_path):
    body = code("n = 1", "parameters") + "Twice it is {num}`2 * n`.\n\n"
    body += code("import qslib\nqslib.Landscape([1] * n)") + "Thrice it is {num}`3 * n`.\n"
    run = run_chapter(page(body), tmp_path / "out.ipynb", {"n": 7})
    text = (tmp_path / "out.ipynb").read_text(encoding="utf-8")
    assert "Twice it is 14." in text and "Thrice it is …." in text and "n = 7" in text
    assert "ValueError" in run.failure and run.failure in nbformat.reads(text, 4).cells[1].source
    assert "landscape.py" not in text and "papermill" not in text


def test_a_formula_in_a_box_is_left_whole():
    formula = "$$\na > b\n$$"
    assert formula in Translator(PAGE, "").markdown(f":::{{key-result}} it\n{formula}\n:::\n")


def test_a_formula_that_was_broken_for_a_phone_is_joined():
    broken = "$$\n\\begin{aligned}\na &= b \\\\\n& + c\n\\end{aligned}\n$$"
    assert Translator(PAGE, "").markdown(broken).split() == "$$ a = b + c $$".split()


def test_a_function_is_given_whole_even_in_a_fold():
    myst = ":::{derivation} why\n```{in-python} eq_A6\n```\n:::\n"
    assert f"```python\n{source_of(['eq_A6'])}\n```" in Translator(PAGE, SITE).running_text(myst)


@pytest.mark.parametrize(
    "target, address",
    [
        ("extinction.md", "book/chapters/extinction.html"),
        ("../guides/install.md#print-it", "book/guides/install.html#print-it"),
        ("#gene-comes-back", "book/chapters/error-cascade.html#gene-comes-back"),
        ("#a-heading-here", "book/chapters/repair.html#a-heading-here"),
    ],
)
def test_a_link_leads_to_the_site_if_there_is_one(target, address):
    assert Translator(PAGE, SITE).markdown(f"[this]({target})") == f"[this]({SITE}{address})"
    assert Translator(PAGE, "").markdown(f"[this]({target})") == "this"


def test_a_term_links_to_the_glossary_once_and_only_in_running_text():
    passed_over = "## A chemostat\n\n`chemostat` $chemostat$ [a chemostat](https://example.org) "
    translator = Translator(PAGE, SITE)
    link = f"[Chemostats]({SITE}book/reference/glossary.html#term-chemostat)"
    assert translator.running_text(passed_over + "Chemostats") == passed_over + link
    assert translator.running_text("A chemostat") == "A chemostat"


@pytest.mark.parametrize(
    "cited, words",
    [
        ("{cite:t}`eigen1971`", "Eigen (1971)"),
        ("{cite:t}`summers2006`", "Summers and Litwin (2006)"),
        ("{cite:p}`eigen1971, crotty2001`", "(Eigen, 1971; Crotty et al., 2001)"),
    ],
)
def test_a_citation_is_written_out(cited, words):
    assert re.sub(r"\[(.*?)\]\(https://doi.org/10\.[^()]+\)", r"\1", written_out(cited)) == words


def test_citing_an_unknown_work_says_where_to_add_it():
    with pytest.raises(ValueError, match="'nobody2000'.*references.bib"):
        written_out("{cite:t}`nobody2000`")
