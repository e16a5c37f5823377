"""The functions of `qslib.paper`, as the book names and shows them."""

import ast
import inspect
import re
from collections.abc import Sequence
from importlib import import_module

from .. import paper
from ..maths.base.validation import one_of


def item_of(name: str) -> str | None:
    """The equation that a function stands for: "Eq. A3" for eq_A3, and None for the others."""
    match = re.fullmatch(r"eq_([A-C]?\d+)", name)
    return f"Eq. {match[1]}" if match else None


def paper_order(item: str) -> tuple[str, int]:
    """A key that sorts "Eq. 2" before "Eq. 10", and both before "Eq. A1"."""
    match = re.fullmatch(r"(?:Eq|Fig)\. ([A-C]?)(\d+)", item)
    return (match[1], int(match[2])) if match else ("", 0)


def is_definition(item: str) -> bool:
    return item.removeprefix("Eq. ") in paper.DEFINITIONS


def in_words(items: Sequence[str]) -> str:
    """Equations, or figures, in a row: "Eq. 9", or "Eqs. 9, 10 and 11"."""
    if len(items) == 1:
        return items[0]
    kind = items[0].partition(". ")[0]
    *first, last = (item.partition(". ")[2] for item in items)
    return f"{kind}s. {', '.join(first)} and {last}"


def title_of(names: Sequence[str]) -> str:
    """What the fold that holds these functions is called."""
    equations = [item for item in map(item_of, names) if item]
    return f"{in_words(equations)} in Python" if equations else "In Python"


def source_of(names: Sequence[str]) -> str:
    """The functions' code. Their annotations are left out, since they would bury the formula."""
    return "\n\n\n".join(map(_without_annotations, names))


def contents_of(module_name: str) -> tuple[list[str], list[str]]:
    """The paragraphs that open one file of `qslib.paper`, and its functions' names in order."""
    module = import_module(f"{paper.__name__}.{module_name}")
    functions = [each for each in vars(module).values() if inspect.isfunction(each)]
    names = [each.__name__ for each in functions if each.__module__ == module.__name__]
    return str(module.__doc__).strip().split("\n\n"), names


def _without_annotations(name: str) -> str:
    one_of(name, "The function of qslib.paper", paper.__all__)
    function = getattr(paper, name)
    lines = inspect.getsource(function).splitlines()
    body = ast.parse("\n".join(lines)).body[0].body  # type: ignore[attr-defined]
    header = f"def {name}({', '.join(inspect.signature(function).parameters)}):"
    for statement in body:
        if isinstance(statement, ast.AnnAssign):
            annotation = f": {ast.unparse(statement.annotation)}"
            lines[statement.lineno - 1] = lines[statement.lineno - 1].replace(annotation, "", 1)
    return "\n".join([header, *lines[body[0].lineno - 1 :]])
