"""A one-page book with this book's settings and an address, built for the first time."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import nbformat
import pytest
import yaml
from bs4 import BeautifulSoup
from jupyter_lab import run_notebook, serving
from playwright.sync_api import expect

from qslib.booktools.handouts import WHEEL

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("publishing")]

ROOT = Path(__file__).parents[2]
PAGE = """---
jupytext:
  text_representation: {extension: .md, format_name: myst}
kernelspec: {name: python3, display_name: Python 3, language: python}
---

# A page

```{code-cell} ipython3
from qslib import plots

plots.use_style()
print("six sevens are", 6 * 7)
```
"""
# Matplotlib calls this program twice for the fonts, and prints a notice after five seconds.
SLOW_FONT_LIST = "#!/bin/sh\nsleep 3\necho --format\n"


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    folder = tmp_path_factory.mktemp("published")
    shutil.copytree(ROOT / "book" / "_static", folder / "book" / "_static")
    (folder / "book" / "page.md").write_text(PAGE, encoding="utf-8")
    (folder / "_toc.yml").write_text("format: jb-book\nroot: book/page\n", encoding="utf-8")
    config = yaml.safe_load((ROOT / "_config.yml").read_text(encoding="utf-8"))
    config["bibtex_bibfiles"] = [str(ROOT / name) for name in config["bibtex_bibfiles"]]
    config["html"]["baseurl"] = "https://example.org/site/"
    config["repository"]["url"] = "https://github.com/OWNER/REPOSITORY"
    for service in "binderhub", "colab", "jupyterhub":
        config["launch_buttons"][f"{service}_url"] = f"https://{service}.example.org"
    (folder / "_config.yml").write_text(yaml.safe_dump(config), encoding="utf-8")

    (programs := folder / ".programs").mkdir()
    (programs / "fc-list").write_text(SLOW_FONT_LIST, encoding="utf-8")
    (programs / "fc-list").chmod(0o755)
    path = f"{programs}{os.pathsep}{os.environ['PATH']}"
    program = [sys.executable, "-X", "utf8", "-c", "from jupyter_book.cli.main import main; main()"]
    built = subprocess.run(
        [*program, "build", ".", "--warningiserror"],
        cwd=folder,
        env={**os.environ, "PATH": path, "MPLCONFIGDIR": str(folder / ".fonts")},
        capture_output=True,
        encoding="utf-8",
    )
    assert built.returncode == 0, built.stdout[-2000:] + built.stderr[-4000:]
    (folder / "stderr.txt").write_text(built.stderr, encoding="utf-8")
    return folder


def test_a_slow_scan_of_the_fonts_does_not_fail_the_build(book):
    assert "building the font cache" in (book / "stderr.txt").read_text(encoding="utf-8")


def git(folder, *arguments):
    return subprocess.check_output(["git", *arguments], cwd=folder, encoding="utf-8").strip()


@pytest.fixture(scope="module")
def branch(book, tmp_path_factory):
    """A clone of the notebooks' branch, after two publishings to a repository on this disk."""
    folder = tmp_path_factory.mktemp("repositories")
    git(folder, "init", "--bare", "origin.git")
    git(folder, "clone", "origin.git", "main")
    for setting in ("user.name", "A test"), ("user.email", "test@example.org"):
        git(folder / "main", "config", *setting)
    git(folder / "main", "commit", "--allow-empty", "--message", "Start")
    for _ in range(2):
        command = [ROOT / ".ci" / "publish_notebooks", book / "_build" / "html"]
        subprocess.run(command, cwd=folder / "main", check=True)
    assert git(folder / "main", "status", "--porcelain") == ""
    git(folder, "clone", "--branch", "notebooks", "origin.git", "notebooks")
    return folder / "notebooks"


@pytest.fixture(scope="module")
def buttons(book):
    page = BeautifulSoup((book / "_build/html/book/page.html").read_bytes(), "html.parser")
    links = [urlsplit(link["href"]) for link in page.select(".dropdown-launch-buttons a")]
    return {link.hostname.partition(".")[0]: link for link in links}


def test_the_branch_grows_and_holds_what_binder_needs(branch):
    assert git(branch, "rev-list", "--count", "HEAD") == "2"
    files = ["book/page.ipynb", "postBuild", WHEEL, "runtime.txt"]
    assert git(branch, "ls-files").splitlines() == files


def test_colab_gets_a_notebook_that_links_back_and_installs_from_the_site(book, branch, buttons):
    repository, path = buttons["colab"].path.split("/blob/notebooks/")
    assert repository == "/github/OWNER/REPOSITORY"
    opening = nbformat.read(branch / path, as_version=4).cells[0].source
    assert "(https://example.org/site/book/page.html)" in opening
    wheel = opening.partition("%pip install https://example.org/site/")[2].split()[0]
    assert (book / "_build" / "html" / wheel).is_file()


def test_jupyterhub_is_sent_to_the_same_notebook(buttons):
    asked = parse_qs(buttons["jupyterhub"].query)
    assert asked["branch"] == ["notebooks"]
    assert asked["urlpath"] == ["lab/tree/REPOSITORY/book/page.ipynb"]


def test_binders_route_opens_a_notebook_that_runs_on_a_local_jupyter(browser, branch, buttons):
    assert buttons["binderhub"].path == "/v2/gh/OWNER/REPOSITORY/notebooks"
    (route,) = parse_qs(buttons["binderhub"].query)["urlpath"]
    with serving(branch) as lab:
        page, _ = run_notebook(browser, lab, route)
        expect(page.locator(".jp-OutputArea-output")).to_have_text("six sevens are 42")
        page.close()
