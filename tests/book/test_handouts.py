"""What leaves the book: notebooks that stand alone, the wheel, and the source."""

import re
import shutil
import subprocess
import sys
import tarfile
import zipfile

import pytest
from hatchling.builders.wheel import WheelBuilder

from qslib.booktools.distributions import write_source, write_wheel
from qslib.booktools.handouts import WHEEL, opening_cell
from qslib.cli import main
from qslib.course.notebooks import assignments, student_notebook


def test_an_assignment_opens_with_how_to_install():
    for path in assignments().values():
        first = student_notebook(path).cells[0]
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
