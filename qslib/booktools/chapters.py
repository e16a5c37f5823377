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

from .checks import Check, recorded
from .plain_notebooks import plain_notebook
from .shipped import BOOK, TABLE_OF_CONTENTS

SECONDS_A_CELL = 600


@dataclass(frozen=True)
class Run:
    checks: list[Check]
    failure: str | None  # names the check or cell that stopped the chapter


def chapters() -> dict[str, Path]:
    """The chapters' files by name, in the book's order."""
    names = re.findall(r"file: book/chapters/(\S+)", TABLE_OF_CONTENTS.read_text(encoding="utf-8"))
    return {name: BOOK / "chapters" / f"{name}.md" for name in names}


def parameter_names(path: Path) -> list[str]:
    cells = [c for c in plain_notebook(path).cells if "parameters" in c.metadata.get("tags", ())]
    return [name for cell in cells for name in re.findall(r"^(\w+) = ", cell.source, re.M)]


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
    """Run a chapter in an empty folder, and write the executed notebook to `output`.

    What the chapter saves in that folder is put beside the notebook. So papermill never sees the
    user's path: it would write it into the notebook, and fail on accents in a C locale.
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
            failure = f"cell {error.exec_count} raised {error.ename}: {error.evalue}"
        except (CellTimeoutError, DeadKernelError) as error:
            failure = f"the kernel stopped: {error}"
        shutil.move(executed, output)
        for saved in Path(folder).iterdir():
            shutil.move(saved, output.parent / saved.name)
    return Run(list(recorded(nbformat.read(output, as_version=4))), failure)
