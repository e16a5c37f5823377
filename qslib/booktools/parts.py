"""A chapter's source, cut into its prose and its cells, each with the part that it plays."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from pathlib import Path

import jupytext
from nbformat import NotebookNode

NUMBER = re.compile(r"\{num\}`([^`]+)`")
_EDGE_OF_A_SOLUTION = re.compile(r"(?=^:::\{solution-(?:start|end)\})", re.M)


class Role(Enum):
    PROSE = auto()
    INPUTS = auto()  # what papermill changes
    SET_UP = auto()  # imports, and what the chapter assumes of its inputs
    DRAWING = auto()  # a picture whose code teaches nothing
    LESSON = auto()  # other code: sums, tables, plots and sliders
    CHECK = auto()


@dataclass(frozen=True)
class Part:
    role: Role
    source: str  # MyST Markdown for prose, and otherwise Python
    in_solution: bool
    tags: list[str] = field(default_factory=list)
    caption: str = ""
    alt: str = ""

    @property
    def numbers(self) -> list[str]:
        """The expressions whose values its words quote."""
        return NUMBER.findall(self.source if self.role is Role.PROSE else self.caption)


def with_true_minus(number: str) -> str:
    """A quoted number, as it is printed: −2, and not -2."""
    return re.sub(r"(?<!\w)-(?=\d)", "−", number)


def parts_of(path: Path) -> Iterator[Part]:
    """In the order in which the site shows and runs them."""
    in_solution = False
    for cell in jupytext.reads(path.read_text(encoding="utf-8"), "md:myst").cells:
        if cell.cell_type == "code":
            yield _code(cell, in_solution)
            continue
        for text in _EDGE_OF_A_SOLUTION.split(cell.source):
            if text.startswith(":::{solution-"):
                in_solution = text.startswith(":::{solution-start}")
            yield Part(Role.PROSE, text, in_solution)


def _code(cell: NotebookNode, in_solution: bool) -> Part:
    tags, shown_as = cell.metadata.get("tags", []), cell.metadata.get("mystnb", {})
    caption = shown_as.get("figure", {}).get("caption", "")
    alt = shown_as.get("image", {}).get("alt", "")
    return Part(_role(cell.source, tags, caption), cell.source, in_solution, tags, caption, alt)


def _role(code: str, tags: list[str], caption: str) -> Role:
    if "parameters" in tags:
        return Role.INPUTS
    if re.search(r"^check\(", code, flags=re.M):
        return Role.CHECK
    if "remove-input" in tags and caption:
        return Role.DRAWING
    if "remove-input" in tags and re.search(r"\bassume\(", code):
        return Role.SET_UP
    return Role.LESSON
