"""`qslib reproduce`: run every chapter, and keep its notebooks, figures and checks."""

import argparse
import json
import platform
import sys
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path
from typing import Any

from .folders import require_unused

HELP = "run the chapters; write the executed notebooks, Figures 1-5 and report.json"
EXTRA = "reproduce"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("out", type=Path, metavar="OUT", help="a new or empty folder")
    parser.add_argument("--only", nargs="+", metavar="CHAPTER", help="run just these chapters")


def run(arguments: argparse.Namespace) -> int:
    from tqdm import tqdm

    from ..booktools.chapters import chapters, parameter_names, run_chapter
    from ..maths.base.validation import one_of

    out, paths = arguments.out, chapters()
    for name in arguments.only or ():
        one_of(name, "The chapter", paths)
    require_unused(out)
    out.mkdir(parents=True, exist_ok=True)
    checks: list[dict[str, Any]] = []
    failures = []
    with tqdm(list(dict.fromkeys(arguments.only or paths)), unit="chapter") as bar:
        for name in bar:
            bar.set_postfix_str(name)
            saves = "figure_folder" in parameter_names(paths[name])
            parameters = {"figure_folder": "."} if saves else {}
            result = run_chapter(paths[name], out / f"{name}.ipynb", parameters)
            checks += [{"chapter": name, **asdict(check)} for check in result.checks]
            if result.failure:
                failures.append(f"{name}: {result.failure}")
    packages = ("qslib", "numpy", "scipy", "matplotlib", "sympy", "papermill")
    versions = {"python": platform.python_version(), **{name: version(name) for name in packages}}
    report = {"versions": versions, "checks": checks, "failures": failures}
    text = json.dumps(report, indent=1, ensure_ascii=False)
    (out / "report.json").write_text(text + "\n", encoding="utf-8")
    for failure in failures:
        print(f"FAILED {failure}", file=sys.stderr)
    passed = sum(check["passed"] for check in checks)
    print(
        f"{passed} of {len(checks)} checks passed. The notebooks, figures and report are in {out}"
    )
    return 1 if failures or passed < len(checks) else 0
