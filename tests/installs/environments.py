"""New environments, filled from the package index."""

import os
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[2]
PINS = ROOT / "pins.txt"
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
UV = [sys.executable, "-m", "uv", "--no-config", "--system-certs"]


def run(*command, cwd=ROOT, **variables):
    """What it printed. Nothing of the tests' own environment is on its path."""
    own = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST_")}
    own.pop("PYTHONPATH", None)
    done = subprocess.run(
        command, cwd=cwd, env=own | variables, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stdout[-5000:] + done.stderr[-5000:]
    return done.stdout


def new_python(folder):
    run(sys.executable, "-m", "venv", folder)
    return folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def resolved(*options, **variables):
    """The lines `name==version` that qslib needs with all its extras."""
    quiet = ["--quiet", "--no-header", "--no-annotate"]
    asked = ["pip", "compile", "pyproject.toml", "--all-extras", *quiet, *options]
    return run(*UV, *asked, **variables).splitlines()
