"""The whole way, from the built site to notebooks that ran in a new environment."""

import re
from urllib.parse import urljoin
from urllib.request import urlretrieve

import nbformat
import pytest
from bs4 import BeautifulSoup
from environments import PINS, new_python, run

from qslib.booktools.chapters import chapters
from qslib.booktools.checks import recorded
from qslib.booktools.handouts import python_notebook
from qslib.explorer.notebook import WIDGET

pytestmark = [pytest.mark.slow, pytest.mark.network, pytest.mark.xdist_group("site")]

PINNED = {"PIP_CONSTRAINT": PINS.as_uri()}  # so that a new release elsewhere cannot fail the test


def download(address, page, ending, folder):
    """Follow the first link on a page to such a file."""
    page = urljoin(address, page)
    html, _ = urlretrieve(page, folder / "page.html")
    link = BeautifulSoup(html.read_bytes(), "html.parser").select_one(f"a[href$='{ending}']")
    return urlretrieve(urljoin(page, link["href"]), folder / link["href"].split("/")[-1])[0]


def run_all(python, path):
    """With the new environment's own kernel."""
    command = [python.with_name("jupyter-execute"), "--inplace", path.name]
    run(*command, cwd=path.parent, JUPYTER_DATA_DIR=str(path.parent / "jupyter"), **PINNED)
    return nbformat.read(path, as_version=4)


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    return tmp_path_factory.mktemp("desk")


@pytest.fixture(scope="module")
def python(loopback, desk):
    """It has a Jupyter kernel, and has then followed the first cell of a chapter."""
    python = new_python(desk / "env")
    run(python, "-m", "pip", "install", "ipykernel", "nbclient", **PINNED)
    download(loopback, "book/guides/install.html", ".whl", desk)
    chapter = download(loopback, "book/chapters/the-idea.html", ".ipynb", desk)
    (line,) = re.findall(r"^%pip .*", nbformat.read(chapter, 4).cells[0].source, flags=re.M)
    nbformat.write(python_notebook([nbformat.v4.new_code_cell(line)]), desk / "install.ipynb")
    run_all(python, desk / "install.ipynb")
    return python


def test_that_brings_qslib_and_no_jupyter_book(python, desk):
    installed = set(re.findall(r"^[\w-]+", run(python, "-m", "pip", "freeze"), flags=re.M))
    assert "qslib" in installed and not installed & {"jupyter-book", "Sphinx", "papermill"}
    assert run(python, "-c", "import qslib; print(qslib.__file__)", cwd=desk).startswith(str(desk))


def copy_out_the_solutions(path):
    """Add a cell for each. It gets the lesson's variables, and none from another solution."""
    notebook = nbformat.read(path, as_version=4)
    folds = [cell.source for cell in notebook.cells if "<summary>Solution<" in cell.source]
    assert len(folds) >= 3
    for fold in folds:
        code = "\n".join(re.findall(r"^```python\n(.*?)^```$", fold, re.M | re.S))
        assert code, f"This solution has no code to copy:\n{fold}"
        notebook.cells.append(nbformat.v4.new_code_cell(f"exec({code!r}, dict(globals()))"))
    nbformat.write(notebook, path)


def shown(cell):
    """What it printed, its tables as text, and its pictures."""
    outputs = cell.get("outputs", ())
    bundles = [each.get("data", {}) for each in outputs]
    lasting = [data for data in bundles if WIDGET not in data]
    printed = "".join(each.get("text", "") for each in outputs)
    return printed, [(data.get("text/plain"), data.get("image/png")) for data in lasting if data]


@pytest.mark.parametrize("name", chapters())
def test_a_downloaded_chapter_runs(python, loopback, desk, name):
    """It shows again what was saved in it. Each of its solutions runs, without the others."""
    path = download(loopback, f"book/chapters/{name}.html", ".ipynb", desk)
    saved = nbformat.read(path, as_version=4).cells
    copy_out_the_solutions(path)
    notebook = run_all(python, path)
    for before, after in zip(saved, notebook.cells, strict=False):
        assert shown(after) == shown(before), before.source
    assert {check.passed for check in recorded(notebook)} == {True}
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert [output for output in outputs if output.get("name") == "stderr"] == []


def test_a_students_notebook_runs_as_far_as_its_first_gap(python, loopback, desk):
    path = download(loopback, "book/guides/teaching.html", "1-threshold.ipynb", desk)
    with pytest.raises(AssertionError, match="NotImplementedError"):
        run_all(python, path)


def test_a_teacher_gets_a_course_and_the_same_wheel_to_hand_out(python, desk):
    (wheel,) = desk.glob("*.whl")
    run(python, "-m", "pip", "install", f"{wheel.name}[course]", cwd=desk, **PINNED)
    run(python, "-m", "qslib", "course", "course", cwd=desk)
    assert (desk / "course" / wheel.name).read_bytes() == wheel.read_bytes()


def test_a_researcher_reproduces_with_no_jupyter_book(python, desk):
    (wheel,) = desk.glob("*.whl")
    run(python, "-m", "pip", "install", f"{wheel.name}[reproduce]", cwd=desk, **PINNED)
    run(python, "-m", "qslib", "reproduce", "out", "--only", "mutation-graph", cwd=desk)
    assert (desk / "out" / "figure1.pdf").is_file()
    assert "jupyter-book" not in run(python, "-m", "pip", "freeze")
