"""A real JupyterLab on loopback, with settings of its own."""

import json
import os
import secrets
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

from explorer_driver import Watch

PATIENCE = 120  # seconds, for a busy machine


def _port(runtime):
    """The server writes it down when it is ready. The file is there a moment before its text."""
    for path in runtime.glob("jpserver-*.json"):
        with suppress(json.JSONDecodeError):
            return json.loads(path.read_bytes())["port"]
    return None


@contextmanager
def serving(folder):
    """Yields its address, and the token to enter it."""
    token = secrets.token_hex()
    folders = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"]
    own = {name: str(folder / name) for name in folders}
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--port=0",
        "--LabApp.expose_app_in_browser=True",
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    log = folder / "log.txt"
    with log.open("wb") as output:
        server = subprocess.Popen(
            [sys.executable, "-m", "jupyterlab", *options],
            cwd=folder,
            env={**os.environ, **own, "JUPYTER_TOKEN": token},
            stdout=output,
            stderr=output,
        )
    try:
        deadline = time.monotonic() + PATIENCE
        while not (port := _port(folder / "JUPYTER_RUNTIME_DIR")):
            assert server.poll() is None and time.monotonic() < deadline, log.read_bytes()
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}/", token
    finally:
        server.terminate()
        server.wait(PATIENCE)


def open_notebook(browser, lab, route):
    """`route` is such as "lab/tree/a.ipynb". Returns once its kernel is ready."""
    home, token = lab
    page = browser.new_page(viewport={"width": 1280, "height": 1200})
    page.set_default_timeout(1000 * PATIENCE)
    watch = Watch(page, home)
    page.goto(f"{home}{route}?token={token}")
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'"
    )
    return page, watch


def run_notebook(browser, lab, route):
    page, watch = open_notebook(browser, lab, route)
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    return page, watch
