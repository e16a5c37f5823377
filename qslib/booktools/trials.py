"""Run a chapter once, and try each of its checks against the mistakes that it should catch."""

import ast
import inspect
import io
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from enum import IntEnum
from functools import cache
from pathlib import Path
from types import FrameType, FunctionType
from typing import Any

from .. import paper
from .checks import CheckFailed
from .formula_mistakes import Slip, slips_in
from .paper_source import item_of
from .plain_notebooks import plain_notebook

# These hold no equation. The tests compare them with the fast solvers.
_NOT_AUDITED = ("qslib.paper.inputs", "qslib.paper.solution")


class Outcome(IntEnum):
    """What a check made of a mistake. Of several checks' outcomes, the greatest counts."""

    SURVIVED = 0
    CRASHED = 1
    WRONG_NUMBER = 2


class CircularCheck(ValueError):
    """A check whose second route may depend on the function that it checks."""


# The outcome of each mistake, by its function's name and its place in that function's list.
Outcomes = dict[tuple[str, int], Outcome]


@cache
def all_slips() -> dict[str, list[Slip]]:
    """The mistakes in each equation's function, and in the functions that those are built on."""
    functions = inspect.getmembers(paper, lambda member: isinstance(member, FunctionType))
    return {
        name: slips_in(function)
        for name, function in functions
        if function.__module__ not in _NOT_AUDITED
    }


def statements_of(chapter: Path) -> list[ast.stmt]:
    """The chapter's code, as far as its last check."""
    cells = [cell.source for cell in plain_notebook(chapter).cells if cell.cell_type == "code"]
    statements = [statement for cell in cells for statement in ast.parse(cell).body]
    while statements and _as_check(statements[-1]) is None:
        statements.pop()
    return statements


def try_slips(statements: Sequence[ast.stmt]) -> Outcomes:
    """Run the statements. Run each `check(...)` among them again for each mistake in its reach.

    A mistake in an equation's function is tried on that equation's own checks. A mistake in a
    supporting function, such as `kappa_eff`, is tried on each check that comes to call it.
    """
    outcomes: Outcomes = {}
    variables: dict[str, Any] = {"__name__": "chapter"}
    used_outside_checks: set[str] = set()
    for statement in statements:
        code = compile(ast.Module([statement], []), "<chapter>", "exec")
        with _paper_calls() as called, redirect_stdout(io.StringIO()):
            exec(code, variables)
        if (check := _as_check(statement)) is None:
            used_outside_checks |= called
            continue
        item = ast.literal_eval(check.args[0])
        if item.startswith("Eq. ") and item not in map(item_of, called):
            raise ValueError(f"A check of {item} never runs its function. Call it in the check.")
        _require_two_routes(item, check, variables, used_outside_checks)
        for name in sorted(called & all_slips().keys()):
            if item_of(name) not in (item, None):
                continue
            for place, slip in enumerate(all_slips()[name]):
                so_far = outcomes.get((name, place), Outcome.SURVIVED)
                if so_far < Outcome.WRONG_NUMBER:
                    with slip.planted():
                        outcomes[name, place] = max(so_far, _outcome(code, variables))
        if _outcome(code, variables) != Outcome.SURVIVED:
            raise ValueError(f"{item} fails if run again with no mistake. Let it change nothing.")
    return outcomes


def _as_check(statement: ast.stmt) -> ast.Call | None:
    match statement:
        case ast.Expr(ast.Call(ast.Name("check")) as call):
            return call
    return None


def _require_two_routes(
    item: str, check: ast.Call, variables: dict[str, Any], used_outside_checks: set[str]
) -> None:
    """A function compared with its own earlier answer catches each mistake, and proves nothing."""
    if item in map(item_of, used_outside_checks):
        raise CircularCheck(
            f"{item}: its function has already run in this chapter, so the second route may "
            "rest on it. Call it inside the check first."
        )
    with _paper_calls() as called:
        eval(compile(ast.Expression(check.args[3]), "<chapter>", "eval"), variables)
    if called:
        raise CircularCheck(
            f"{item}: the second route calls paper.{min(called)}. Reach that value another way."
        )


def _outcome(code: Any, variables: dict[str, Any]) -> Outcome:
    with warnings.catch_warnings(action="ignore"), redirect_stdout(io.StringIO()):
        try:
            exec(code, variables)
        except CheckFailed:
            return Outcome.WRONG_NUMBER
        except Exception:  # a mistake can raise anything, which would stop the build too
            return Outcome.CRASHED
    return Outcome.SURVIVED


@contextmanager
def _paper_calls() -> Iterator[set[str]]:
    """Collect the names of the functions of `qslib.paper` that run."""
    called: set[str] = set()

    def watch(frame: FrameType, event: str, value: Any) -> None:
        if str(frame.f_globals.get("__name__")).startswith("qslib.paper."):
            called.add(frame.f_code.co_qualname.partition(".")[0])

    tracer = sys.gettrace()
    sys.settrace(watch)
    try:
        yield called
    finally:
        sys.settrace(tracer)
