"""From a chapter in MyST Markdown to a notebook that reads well in plain Jupyter."""

import re
from collections.abc import Callable, Iterator
from itertools import groupby
from operator import itemgetter
from pathlib import Path

import jupytext
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from .boxes import BOXES
from .citations import written_out
from .handouts import opening_cell, python_notebook
from .paper_source import source_of, title_of

_NUMBER = re.compile(r"\{num\}`([^`]+)`")
_DIRECTIVE = re.compile(r"^(:{3,})\{([\w-]+)\} ?(.*)\n((?::[\w-]+:.*\n)*)((?:.*\n)*?)\1$", re.M)
_IN_PYTHON = re.compile(r"^```\{in-python\} (.+)\n```$", re.M)
_HIDDEN = {"jupyter": {"source_hidden": True}, "cellView": "form"}  # for Jupyter, and for Colab
_ALL_HIDDEN = {**_HIDDEN, "jupyter": {"source_hidden": True, "outputs_hidden": True}}
_ABOUT_INPUTS = (
    "# Change these and run all cells. Numbers, figures and checks will follow your values,\n"
    "# but the words go on telling the story of ours."
)

Solution = Callable[[list[NotebookNode]], Iterator[NotebookNode]]


def plain_notebook(path: Path) -> NotebookNode:
    """The whole chapter, not yet run. Its solutions will run, with code and output folded."""
    return python_notebook(_cells(path, _solution_that_runs))


def readers_notebook(path: Path, page: str, site: str = "") -> NotebookNode:
    """The chapter to download. It opens with how to install, and its solutions do not run.

    Jupyter shows the first line of a folded cell, and unfolds its output when it runs. So a
    solution stays secret only as text.
    """
    return python_notebook([opening_cell(page, site), *_cells(path, _solution_as_text)])


def _cells(path: Path, solution: Solution) -> list[NotebookNode]:
    cells: list[NotebookNode] = []
    for solving, stretch in groupby(_pieces(path), itemgetter(0)):
        pieces = [piece for _, piece in stretch]
        cells.extend(solution(pieces) if solving else _lesson(pieces))
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"
    return cells


def _pieces(path: Path) -> Iterator[tuple[bool, NotebookNode]]:
    """Code and plain Markdown in order, each with whether it is part of a solution."""
    solving = False
    for cell in jupytext.reads(path.read_text(encoding="utf-8"), "md:myst").cells:
        if cell.cell_type == "markdown":
            for part in re.split(r"(?=^:::\{solution-(?:start|end)\})", cell.source, flags=re.M):
                solving = part.startswith(":::{solution-start}") or (
                    solving and "{solution-end}" not in part
                )
                yield solving, new_markdown_cell(_plain_markdown(part).strip())
            continue
        yield solving, cell
        if caption := cell.metadata.get("mystnb", {}).get("figure", {}).get("caption"):
            yield solving, new_markdown_cell(_plain_markdown(f"*Figure.* {caption}"))


def _lesson(pieces: list[NotebookNode]) -> Iterator[NotebookNode]:
    for piece in pieces:
        if piece.cell_type == "markdown":
            yield from _prose(piece.source)
            continue
        tags = piece.metadata.get("tags", [])
        if "parameters" in tags:  # inputs are there to be changed, so they are never folded
            yield new_code_cell(f"{_ABOUT_INPUTS}\n{piece.source}", metadata={"tags": tags})
            continue
        folded = {"hide-input", "remove-input", "hide-cell"}.intersection(tags)
        yield new_code_cell(piece.source, metadata={"tags": tags, **(_HIDDEN if folded else {})})


def _solution_that_runs(pieces: list[NotebookNode]) -> Iterator[NotebookNode]:
    for piece in pieces:
        if piece.cell_type == "code":
            yield new_code_cell(f"# A solution.\n{piece.source}", metadata=_ALL_HIDDEN)
        elif piece.source:
            yield from _prose(_details("Solution", piece.source))


def _solution_as_text(pieces: list[NotebookNode]) -> Iterator[NotebookNode]:
    parts = [f"```python\n{p.source}\n```" if p.cell_type == "code" else p.source for p in pieces]
    text = "\n\n".join(filter(None, [*parts, "*To run this code, copy it into a cell.*"]))
    if number := _NUMBER.search(text):
        raise ValueError(f"A solution quotes {number[0]}. Let its code print that number.")
    yield new_code_cell("# Your answer")
    yield new_markdown_cell(_details("Solution", text))


def _plain_markdown(text: str) -> str:
    def unwrap(match: re.Match[str]) -> str:
        _, kind, title, _, body = match.groups()
        if kind.startswith("solution-"):
            return ""
        if kind == "dropdown":
            return _details(title, body)
        if box := BOXES.get(kind):
            return (_details if box.is_folded else _quoted)(box.title(title), body)
        heading = f"Exercise: {title}" if kind == "exercise" else title or kind.capitalize()
        return f"**{heading}**\n\n{body}"

    text = _DIRECTIVE.sub(unwrap, written_out(text))
    text = re.sub(r"<!--.*?-->", "", text, flags=re.S)
    text = re.sub(r"^\([\w-]+\)=\n?", "", text, flags=re.M)
    text = re.sub(r"\[([^][]+)\]\((?:#[\w-]+|[\w./-]+\.\w+(?:#[\w=,.&-]+)?)\)", r"\1", text)
    text = re.sub(r"\{(?:download|func|class)\}`([^`<]+?)(?: <[^`]+>)?`", r"`\1`", text)
    return _IN_PYTHON.sub(_folded_functions, text)  # last, since code may look like a link


def _folded_functions(match: re.Match[str]) -> str:
    names = match[1].split()
    return _details(title_of(names), f"```python\n{source_of(names)}\n```")


def _details(title: str, body: str) -> str:
    return f"<details><summary>{title}</summary>\n\n{body}\n\n</details>"


def _quoted(title: str, body: str) -> str:
    """A quotation is the nearest thing to a box that plain Markdown has."""
    return "\n".join(f"> {line}".rstrip() for line in [f"**{title}**", "", *body.splitlines()])


def _prose(text: str) -> Iterator[NotebookNode]:
    """Markdown cells; a paragraph that quotes computed numbers becomes a cell that shows it."""
    if not text.strip():
        return
    for piece in _parted_at_numbers(text):
        if not _NUMBER.search(piece):
            yield new_markdown_cell(piece)
            continue
        parts = [
            f'    f"""{{{part}}}""",' if n % 2 else f"    {part!r},"
            for n, part in enumerate(_NUMBER.split(piece))
        ]
        lines = ["# Text that quotes computed numbers: run this cell to read it."]
        lines += ["from IPython.display import Markdown", 'Markdown("".join([', *parts, "]))"]
        yield new_code_cell("\n".join(lines), metadata=_HIDDEN)


def _parted_at_numbers(text: str) -> Iterator[str]:
    """The stretches that quote numbers, and those between. A fold is never parted."""
    paragraphs: list[str] = []
    for paragraph in text.strip().split("\n\n"):
        if paragraphs and paragraphs[-1].count("<details>") > paragraphs[-1].count("</details>"):
            paragraphs[-1] += f"\n\n{paragraph}"
        else:
            paragraphs.append(paragraph)
    for _, stretch in groupby(paragraphs, lambda words: bool(_NUMBER.search(words))):
        yield "\n\n".join(stretch).strip()
