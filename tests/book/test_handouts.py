"""What leaves the book: notebooks that stand alone, the wheel, and the source."""

import re
import shutil
import subprocess
import sys
import tarfile
import zipfile

import pytest
from hatchling.builders.wheel import WheelBuilder

from qslib.booktools.chapters import chapters
from qslib.booktools.distributions import write_source, write_wheel
from qslib.booktools.handouts import WHEEL, opening_cell
from qslib.booktools.plain_notebooks import plain_notebook, readers_notebook
from qslib.cli import main
from qslib.course.notebooks import assignments, student_notebook

CHAPTERS = chapters()


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_download_neither_shows_nor_runs_a_solution(name):
    text = CHAPTERS[name].read_text(encoding="utf-8")
    solutions = "".join(re.findall(r"\{solution-start\}(.*?)\{solution-end\}", text, flags=re.S))
    secrets = re.findall(r"^```\{code-cell\}.*?\n(.*?)\n```$", solutions, flags=re.M | re.S)
    cells = readers_notebook(CHAPTERS[name], name).cells
    folds = [cell for cell in cells if cell.source.startswith("<details><summary>Solution<")]
    assert len(folds) == text.count("{exercise}")
    assert all(
        fold.cell_type == "markdown" and fold.source.endswith("</details>") for fold in folds
    )
    elsewhere = [cell.source for cell in cells if cell not in folds]
    assert secrets and not [code for code in secrets for other in elsewhere if other.endswith(code)]
    assert all(any(code in fold.source for fold in folds) for code in secrets)


def test_where_solutions_do_run_their_first_line_and_output_are_out_of_sight():
    last = [cell for cell in plain_notebook(CHAPTERS["repair"]).cells if "outputs" in cell][-1]
    assert last.source.startswith("# A solution.\n")
    assert last.metadata.jupyter == {"source_hidden": True, "outputs_hidden": True}


def test_a_solution_may_not_quote_a_number_since_it_will_not_run(tmp_path):
    text = CHAPTERS["repair"].read_text(encoding="utf-8")
    path = tmp_path / "chapter.md"
    path.write_text(text.replace(":::{solution-end}", "{num}`peak`\n\n:::{solution-end}"), "utf-8")
    with pytest.raises(ValueError, match="quotes {num}`peak`.*print"):
        readers_notebook(path, "chapter")


def test_each_kind_of_notebook_opens_with_how_to_install():
    students = [student_notebook(path) for path in assignments().values()]
    for notebook in readers_notebook(CHAPTERS["repair"], "repair"), *students:
        first = notebook.cells[0]
        assert first.cell_type == "markdown"  # so that marking installs nothing
        assert re.search(rf"^%pip install \S+/{WHEEL}$", first.source, flags=re.M)
        assert all(word in first.source for word in ("JupyterLab", "Colab", "qPCR"))


def test_with_an_address_it_links_back_and_without_one_it_invents_none():
    assert "http" not in opening_cell("book/chapters/repair", "").source
    words = opening_cell("book/chapters/repair", "https://example.org/book/").source
    assert "(https://example.org/book/book/chapters/repair.html)" in words
    assert f"%pip install https://example.org/book/downloads/{WHEEL}\n" in words


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    return write_wheel(tmp_path_factory.mktemp("wheel"))


@pytest.fixture
def source(tmp_path):
    with tarfile.open(write_source(tmp_path)) as archive:
        archive.extraction_filter = getattr(
            tarfile, "data_filter", None
        )  # Debian's Python has none
        archive.extractall(tmp_path / "source")
    (tree,) = (tmp_path / "source").iterdir()
    return tree


@pytest.mark.slow
def test_the_source_builds_the_very_wheel_that_is_offered(tmp_path, source, wheel):
    (rebuilt,) = WheelBuilder(str(source)).build(directory=str(tmp_path))
    assert wheel.name == WHEEL
    with zipfile.ZipFile(rebuilt) as ours, zipfile.ZipFile(wheel) as offered:
        sums = [{each.filename: each.CRC for each in z.infolist()} for z in (ours, offered)]
    assert sums[0] == sums[1]


@pytest.mark.slow
def test_the_source_can_build_the_book_and_leaves_out_a_teachers_files(tmp_path, source):
    (source / "my-course").mkdir()
    (source / "my-course" / "grades.csv").write_bytes(b"private")
    code = "from qslib.booktools.distributions import *; print(write_source(Path('..', 'again')))"
    made = subprocess.check_output([sys.executable, "-c", code], cwd=source, encoding="utf-8")
    with tarfile.open(made.strip()) as archive:
        names = {name.partition("/")[2] for name in archive.getnames()}
    assert {"Makefile", "pins.txt", "_toc.yml", "book/index.md", ".ci/run"} <= names
    assert not [name for name in names if "grades.csv" in name and "frozen" not in name]


@pytest.mark.slow
def test_an_installed_copy_gives_a_teacher_the_wheel_that_it_came_from(tmp_path, wheel):
    shutil.unpack_archive(wheel, tmp_path, "zip")
    subprocess.run([sys.executable, "-m", "qslib", "course", "out"], cwd=tmp_path, check=True)
    assert (tmp_path / "out" / WHEEL).read_bytes() == wheel.read_bytes()


@pytest.mark.slow
def test_so_does_a_checkout(tmp_path, capsys, wheel):
    assert main(["course", str(tmp_path)]) == 0
    assert (tmp_path / WHEEL).read_bytes() == wheel.read_bytes()
    assert WHEEL in capsys.readouterr().out
