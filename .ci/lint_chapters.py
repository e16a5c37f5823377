"""Run ruff on the code cells of every MyST notebook under book/."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import jupytext

ROOT = Path(__file__).resolve().parents[1]

with TemporaryDirectory() as folder:
    for page in sorted((ROOT / "book").rglob("*.md")):
        text = page.read_text(encoding="utf-8")
        if "{code-cell}" in text and text.startswith("---"):
            target = Path(folder, f"{page.parent.name}-{page.stem}.ipynb")
            jupytext.write(jupytext.reads(text, "md:myst"), target)
    command = [sys.executable, "-m", "ruff", "check", "--no-cache", "--config", "pyproject.toml"]
    sys.exit(subprocess.run([*command, folder], cwd=ROOT).returncode)
