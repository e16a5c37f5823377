"""A chapter that has run, as a notebook that reads from top to bottom in plain Jupyter.

The prose is Markdown, with the numbers of that run. A drawing is an attached picture. A solution
is folded text, since Jupyter shows the first line of a folded cell, and its output once it runs.
The checks move to the end. So no cell may need a name from a drawing, and none but a check may
need one from a check; tests/book/test_order_of_cells.py holds the chapters to that.
"""

import re
from collections.abc import Iterator, Sequence
from copy import deepcopy
from itertools import count, groupby
from pathlib import Path

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from ..plots.style import PIXELS_WIDE
from .handouts import REQUIRE_QSLIB, folded_opening, python_notebook
from .parts import NUMBER, Part, Role, parts_of, with_true_minus
from .plain_markdown import Translator, fold
from .plain_notebooks import Results
from .shipped import chapter_names

_FOLDED = {"jupyter": {"source_hidden": True}, "cellView": "form"}  # for Jupyter, and for Colab
_UNKNOWN = "…"  # a number that a failed run did not reach

_ABOUT_INPUTS = """\
# Change these and run all cells. The plots, tables and checks will follow your values,
# but the text and its drawings will go on telling the story of ours."""
_ABOUT_SET_UP = "# Set-up: imports, definitions, and what the chapter assumes of its inputs."
_ABOUT_CHECKS = """\
## Checks

Each check works out one result in two independent ways, and stops with an error if they disagree.
The checks use the chapter's variables, so give other names to variables of your own."""

Outputs = list[NotebookNode]


def readers_notebook(path: Path, page: str, results: Results, site: str = "") -> NotebookNode:
    """`page` is the chapter's place on the site, such as "book/chapters/repair"."""
    writer = _Writer(page, results, site)
    parts = list(parts_of(path))
    cells: list[NotebookNode] = []
    for in_solution, stretch in groupby(parts, lambda part: part.in_solution):
        if in_solution:
            cells += writer.solution(list(stretch))
        else:
            cells += [cell for part in stretch for cell in writer.lesson(part)]
    cells += writer.checks()

    opening = f"{writer.title}\n\n{folded_opening(page, site)}".strip()
    cells.insert(0, new_markdown_cell(opening))
    _require_qslib(cells)
    _number(cells)
    notebook = python_notebook(cells)
    notebook.metadata.title = writer.title.removeprefix("# ")  # for nbconvert's page
    return notebook


class _Writer:
    """Takes a page's parts in order, and deals out to each its outputs and numbers."""

    def __init__(self, page: str, results: Results, site: str) -> None:
        self.title = ""
        self._translator = Translator(page, site)
        self._outputs, self._numbers = iter(deepcopy(results.outputs)), iter(results.numbers)
        self._other_inputs = results.other_inputs
        self._checks: list[tuple[str, Outputs]] = []
        self._pictures, self._exercises = count(1), count(1)
        places = {f"book/chapters/{name}": n for n, name in enumerate(chapter_names(), start=1)}
        self._chapter = f"{places[page]}." if page in places else ""

    def lesson(self, part: Part) -> Iterator[NotebookNode]:
        if part.role is Role.PROSE:
            yield from self._prose(part.source)
            return
        outputs = next(self._outputs)
        if part.role is Role.CHECK:
            self._checks.append((part.source, outputs))
        elif part.role is Role.INPUTS:
            yield new_code_cell(
                f"{_ABOUT_INPUTS}\n{part.source}", metadata={"tags": ["parameters"]}
            )
            yield from filter(None, [self._other_inputs])
        elif part.role is Role.SET_UP:
            yield _folded(f"{_ABOUT_SET_UP}\n{part.source}", outputs)
        elif part.role is Role.DRAWING:
            yield _attached(outputs, part.alt, self._caption(part))
        else:
            kept = [] if "remove-output" in part.tags else outputs
            yield new_code_cell(part.source, outputs=kept)
            if part.caption:
                yield new_markdown_cell(self._caption(part))

    def solution(self, parts: Sequence[Part]) -> Iterator[NotebookNode]:
        pieces = []
        for part in parts:
            if part.numbers:
                raise ValueError(
                    f"A solution quotes {{num}}`{part.numbers[0]}`. Let its code print that number."
                )
            if part.role is Role.PROSE:
                pieces.append(self._translator.markdown(part.source))
                continue
            pieces.append(f"```python\n{part.source}\n```")
            if printed := _as_text(next(self._outputs)):
                pieces.append(f"This gives:\n\n```text\n{printed}\n```")
        yield new_code_cell("# Your answer")
        yield new_markdown_cell(fold("Solution", "\n\n".join(filter(None, pieces))))

    def checks(self) -> Iterator[NotebookNode]:
        if self._checks:
            code = "\n\n\n".join(source for source, _ in self._checks)
            outputs = [output for _, outputs in self._checks for output in outputs]
            yield new_markdown_cell(_ABOUT_CHECKS)
            yield _folded(f"# The code of the checks.\n{code}", outputs)

    def _prose(self, myst: str) -> Iterator[NotebookNode]:
        """Each heading starts a cell, since that is how Jupyter folds a section."""
        myst = self._with_numbers(myst)
        if not self.title and (title := re.search(r"^# (.*)", myst, flags=re.M)):
            self.title = " ".join(filter(None, ["#", self._chapter, title[1]]))
            myst = myst.replace(title[0], "", 1)
        myst = re.sub(r"(?<=^:::\{exercise\} )", self._exercise, myst, flags=re.M)
        for section in re.split(r"^(?=##+ )", self._translator.running_text(myst), flags=re.M):
            if section.strip():
                yield new_markdown_cell(section.strip())

    def _exercise(self, _: re.Match[str]) -> str:
        return f"Exercise {self._chapter}{next(self._exercises)}: "

    def _caption(self, part: Part) -> str:
        words = self._translator.markdown(self._with_numbers(part.caption))
        return f"**Picture {self._chapter}{next(self._pictures)}.** {words}"

    def _with_numbers(self, myst: str) -> str:
        return NUMBER.sub(lambda _: with_true_minus(next(self._numbers, _UNKNOWN)), myst)


def _folded(code: str, outputs: Outputs) -> NotebookNode:
    return new_code_cell(code, outputs=outputs, metadata=deepcopy(_FOLDED))


def _attached(outputs: Outputs, alt: str, caption: str) -> NotebookNode:
    """nbconvert finds an attachment only in Markdown's own form, which has no width. So box it."""
    pictures = [each.data["image/png"] for each in outputs if "image/png" in each.get("data", ())]
    if not pictures:  # the run stopped before this
        return new_markdown_cell(caption)
    image = f"![{alt}](attachment:drawing.png)"
    text = f'<div style="max-width: {PIXELS_WIDE}px">\n\n{image}\n\n</div>\n\n{caption}'
    return new_markdown_cell(text, attachments={"drawing.png": {"image/png": pictures[0].strip()}})


def _as_text(outputs: Outputs) -> str:
    texts = [each.get("text") or each.get("data", {}).get("text/plain", "") for each in outputs]
    return "".join(texts).rstrip()


def _require_qslib(cells: list[NotebookNode]) -> None:
    """Before the first import, so that a reader who has not installed it is told in words."""
    place, first = next(
        (place, cell)
        for place, cell in enumerate(cells)
        if cell.cell_type == "code" and not cell.metadata.get("tags")  # the inputs have tags
    )
    if not first.source.startswith(_ABOUT_SET_UP):
        cells.insert(place, first := _folded(_ABOUT_SET_UP, []))
    first.source = first.source.replace(_ABOUT_SET_UP, f"{_ABOUT_SET_UP}\n{REQUIRE_QSLIB}")


def _number(cells: list[NotebookNode]) -> None:
    """Give the cells lasting ids, and the counts that Run All would."""
    runs = count(1)
    for place, cell in enumerate(cells):
        cell.id = f"cell-{place}"
        if cell.cell_type == "code":
            cell.execution_count = next(runs)
            for output in cell.outputs:
                if "execution_count" in output:
                    output.execution_count = cell.execution_count
