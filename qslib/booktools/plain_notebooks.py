"""A chapter as a program: its code in the site's order, and what comes of running it."""

from dataclasses import dataclass
from pathlib import Path

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from .handouts import python_notebook
from .parts import Role, parts_of

_PRINTS_NUMBERS = "prints-numbers"  # the tag of a cell that stands in for prose
_INJECTED = "injected-parameters"  # papermill's tag for the cell that holds other inputs


@dataclass(frozen=True)
class Results:
    outputs: list[list[NotebookNode]]  # of each code cell, in order
    numbers: list[str]  # that the words quote, in order; a run that stopped gives too few
    other_inputs: NotebookNode | None = None  # papermill's cell


def plain_notebook(path: Path) -> NotebookNode:
    """All the code, not yet run. Where the words quote numbers, a cell prints one on each line."""
    cells = []
    for part in parts_of(path):
        if part.role is not Role.PROSE:
            cells.append(new_code_cell(part.source, metadata={"tags": part.tags}))
        if part.numbers:
            code = "\n".join(f'print(f"""{{{number}}}""")' for number in part.numbers)
            cells.append(new_code_cell(code, metadata={"tags": [_PRINTS_NUMBERS]}))
    return python_notebook(cells)


def results_of(executed: NotebookNode) -> Results:
    """From such a notebook, once papermill has run it."""
    outputs, printed, other_inputs = [], "", None
    for cell in executed.cells:
        tags = cell.metadata.get("tags", ())
        if _PRINTS_NUMBERS in tags:
            printed += "".join(each.text for each in cell.outputs if each.get("name") == "stdout")
        elif _INJECTED in tags:
            other_inputs = new_code_cell(cell.source, metadata={"tags": [_INJECTED]})
        elif cell.cell_type == "code":
            outputs.append(cell.outputs)
    return Results(outputs, printed.splitlines(), other_inputs)
