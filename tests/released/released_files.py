"""Where the files of each release are, and how to run them against the qslib under test."""

import math
import os
import re
import runpy
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest

import qslib

FROZEN = Path(__file__).parent / "frozen"
RELEASES = {"0.1.0": FROZEN, "0.2.0": FROZEN / "0.2.0"}
RECIPES = runpy.run_path(str(FROZEN / "pickles" / "recipes.py.txt"))["RECIPES"]

# The places in a result where the key and the type must stay, but the value may change.
MAY_DIFFER = re.compile(
    r"""
    /json/(read/\w[^/]*|remarks)$     # the command's prose
    | /(catastrophe|firm)$            # release 0.2.0's were surer than the data allow
    """,
    re.VERBOSE,
)
# The ends of a gene's range, in JSON or a table. Release 0.2.0's were too close at near ties.
MAY_FALL = re.compile(r"/first_lost/[^/]+/0$|^uncertainty[^/]*/low/\d+$")
MAY_RISE = re.compile(r"/first_lost/[^/]+/2$|^uncertainty[^/]*/high/\d+$")


def frozen_text(release, name):
    return (RELEASES[release] / name).read_text(encoding="utf-8")


def unzipped(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def assert_kept(now, then, where):
    """The same values, except that a dictionary may have gained keys."""
    if MAY_DIFFER.search(where):
        assert type(now) is type(then), where
    elif MAY_FALL.search(where) or MAY_RISE.search(where):
        now, then = (math.inf if end is None else end for end in (now, then))
        wider = now < then if MAY_FALL.search(where) else now > then
        assert wider or now == pytest.approx(then, rel=1e-9, abs=1e-14), where
    elif isinstance(then, dict):
        assert then.keys() <= now.keys(), where
        for key in then:
            assert_kept(now[key], then[key], f"{where}/{key}")
    elif isinstance(then, list):
        assert len(now) == len(then), where
        for index, pair in enumerate(zip(now, then, strict=True)):
            assert_kept(*pair, f"{where}/{index}")
    elif isinstance(then, float):
        assert now == pytest.approx(then, rel=1e-9, abs=1e-14, nan_ok=True), where
    else:
        assert now == then, where


def environment():
    """A new process gets this very qslib, and the `alembic` that nbgrader seeks on the PATH."""
    first = {"PYTHONPATH": Path(qslib.__file__).parents[1], "PATH": sysconfig.get_path("scripts")}
    variables = dict(os.environ)
    for name, folder in first.items():
        variables[name] = os.pathsep.join(filter(None, [str(folder), variables.get(name)]))
    return variables


def python(folder, *arguments):
    """Run a fresh Python, in which no new path has been imported ahead of an old one."""
    done = subprocess.run(
        [sys.executable, *arguments],
        cwd=folder,
        env={**environment(), "MPLBACKEND": "agg", "PYTHONIOENCODING": "utf-8"},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr
    return done


def nbgrader(folder, *arguments):
    python(folder, "-m", "nbgrader", *arguments)


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def stderr(notebook):
    return [output.text for output in outputs(notebook) if output.get("name") == "stderr"]
