"""Finding the book's chapters, and running one with papermill."""

import logging
import re
import shutil
import subprocess
from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from .checks import Check, recorded
from .handouts import site_address
from .parts import Role, parts_of
from .plain_notebooks import plain_notebook, results_of
from .readers_notebooks import readers_notebook
from .shipped import BOOK, chapter_names

SECONDS_A_CELL = 600


@dataclass(frozen=True)
class Run:
    checks: list[Check]
    failure: str | None  # names the check or cell that stopped the chapter


def chapters() -> dict[str, Path]:
    """The chapters' files by name, in the book's order."""
    return {name: BOOK / "chapters" / f"{name}.md" for name in chapter_names()}


def parameter_names(path: Path) -> list[str]:
    inputs = [part.source for part in parts_of(path) if part.role is Role.INPUTS]
    return [name for code in inputs for name in re.findall(r"^(\w+) = ", code, re.M)]


def scan_fonts() -> None:
    """Let matplotlib fill its font cache here, and not in a chapter.

    A scan that takes over five seconds prints a notice, and a chapter that warns fails the build.
    """
    import_module("matplotlib.font_manager")


class _ThisPython(AsyncKernelManager):
    """Starts the running interpreter, whatever other kernel is installed as "python3"."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.kernel_spec_manager = KernelSpecManager(kernel_dirs=[])

    async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
        # What cells print goes to the notebook. The kernel's own log would bury the progress bar.
        await super().start_kernel(stderr=subprocess.DEVNULL, **options)


def run_chapter(path: Path, output: Path, parameters: Mapping[str, Any] | None = None) -> Run:
    """Run a chapter in an empty folder, and write it to `output` as a notebook to read.

    What the chapter saves in that folder is put beside the notebook. So papermill never sees the
    user's path, which it would fail on if that had accents in a C locale.
    """
    known = parameter_names(path)
    for name in parameters or {}:
        if name not in known:
            raise ValueError(
                f"{path.stem} has no parameter {name!r}. Choose from {', '.join(known)}."
            )
    logging.getLogger("papermill").setLevel(logging.ERROR)
    scan_fonts()
    failure = None
    with TemporaryDirectory() as folder:
        executed = Path(folder, "executed.ipynb")
        try:
            papermill.execute_notebook(
                plain_notebook(path),
                executed,
                parameters=dict(parameters or {}),
                cwd=folder,
                progress_bar=False,
                request_save_on_cell_execute=False,
                execution_timeout=SECONDS_A_CELL,
                kernel_manager_class=_ThisPython,
            )
        except papermill.PapermillExecutionError as error:
            first_line = error.source.partition("\n")[0]
            failure = f"cell “{first_line} …” raised {error.ename}: {error.evalue}"
        except (CellTimeoutError, DeadKernelError) as error:
            failure = f"the kernel stopped: {error}"
        notebook = nbformat.read(executed, as_version=4)
        executed.unlink()
        for saved in Path(folder).iterdir():
            shutil.move(saved, output.parent / saved.name)
    _write(path, notebook, failure, output)
    return Run(list(recorded(notebook)), failure)


def _write(path: Path, executed: NotebookNode, failure: str | None, output: Path) -> None:
    results = results_of(executed)
    for outputs in results.outputs:
        for error in (each for each in outputs if each.output_type == "error"):
            error.traceback = [f"{error.ename}: {error.evalue}"]  # the rest names local folders
    notebook = readers_notebook(path, f"book/chapters/{path.stem}", results, site_address())
    if failure:
        notice = f"**This run stopped before the end of the chapter:**\n\n```text\n{failure}\n```"
        notebook.cells.insert(1, new_markdown_cell(notice, id="failure"))
    nbformat.write(notebook, output)
