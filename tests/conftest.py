"""A browser, and the built book, for the tests that need them."""

import os
import subprocess
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from explorer_pages import show  # noqa: F401

from qslib.booktools import chromium

ROOT = Path(__file__).parents[1]


def pytest_runtest_setup(item):
    """`make test` needs no browser, so on a machine that has one it must not come to use it."""
    in_make_test = item.get_closest_marker("everyday") or not item.get_closest_marker("slow")
    if in_make_test and {"browser", "site"}.intersection(getattr(item, "fixturenames", ())):
        pytest.fail("This test uses a browser or the site. Mark it `slow`, and not `everyday`.")


@pytest.fixture(scope="module")
def browser():
    """One a module: while Playwright runs, other tests could start no event loop of their own."""
    if chromium.find() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(chromium.NOT_FOUND)
    with chromium.launched() as running:
        yield running


def _built_since_the_last_change():
    stamp = ROOT / "_build" / "built"
    # A folder's time shows that a page was removed. In qslib it changes with a new __pycache__ too.
    sources = [ROOT / name for name in ("book", "_config.yml", "_toc.yml", "pins.txt")]
    sources += (ROOT / "book").rglob("*")
    sources += filter(Path.is_file, (ROOT / "qslib").rglob("*"))
    newest = max(path.stat().st_mtime for path in sources if "__pycache__" not in path.parts)
    return stamp.exists() and stamp.stat().st_mtime > newest


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """The folder that holds the site's index.html. Mark its tests `xdist_group("site")`.

    It is the site of `make book` if that is up to date, and otherwise a new build.
    """
    if _built_since_the_last_change():
        return ROOT / "_build" / "html"
    folder = tmp_path_factory.mktemp("site")
    program = [sys.executable, "-X", "utf8", "-c", "from jupyter_book.cli.main import main; main()"]
    options = ["--all", "--warningiserror", "--keep-going", "--path-output", str(folder)]
    result = subprocess.run(
        [*program, "build", ".", *options],
        cwd=ROOT,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    assert result.returncode == 0, result.stdout[-3000:] + result.stderr[-6000:]
    return folder / "_build" / "html"


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def loopback(site):
    """The site in a subfolder of a server, as GitHub Pages would have it."""
    handler = partial(QuietHandler, directory=site.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{site.name}/"
        server.shutdown()
