"""What the outputs of a notebook that has been run tell a teacher."""

import builtins
import re
from collections import defaultdict

from nbformat import NotebookNode
from nbgrader.utils import has_failed

from .cells import bound_in, defined_in, describe, name_of, overwritten_in, role_of, used_in
from .handout import Handout
from .mystery import TYPED_ID
from .records import Findings

_MOST_LETTERS = 200  # of an error's message, in a line of attention.txt
PASSED = "passed_for_the_student"  # in a test's metadata, once its saved output has been cleared


def shows_a_pass(cell: NotebookNode) -> bool:
    """Whether the cell was run without an error. Colab may save its output but not its count."""
    outputs = cell.get("outputs") or []
    was_run = bool(outputs or cell.get("execution_count"))
    return was_run and not any("ename" in output for output in outputs)


def failed_tests(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if role_of(cell) == "test" and has_failed(cell)]


def typed_id(notebook: NotebookNode) -> str:
    """The ID that last picked the organism in a locked cell, unless it was the folder's name."""
    locked = [cell for cell in notebook.cells if role_of(cell) in ("given", "test")]
    text = "".join(each.get("text", "") for cell in locked for each in cell.get("outputs", []))
    return ["", *re.findall(f"{TYPED_ID}(.+)", text)][-1]


def troubles(notebook: NotebookNode, handout: Handout, timeout: int | None) -> Findings:
    """The reasons, other than a wrong answer, for which a test may have failed."""
    findings = Findings()
    for cell in notebook.cells:
        errors = _errors(cell)
        if absent := errors.get("ModuleNotFoundError"):
            findings.doubts.append(f"{absent}. If you allow it, install it and mark again.")
        if "CellTimeoutError" in errors:
            late = f"was stopped after {timeout} s. Look for an endless loop."
            findings.doubts.append(f"{describe(cell)} {late}")
    out_of_reach: dict[str, str] = {}
    reused: dict[str, str] = {}
    surprises = []
    for test in failed_tests(notebook):
        out_of_reach |= _answers_out_of_reach(test, notebook, handout)
        reused |= _reused_names(test, notebook, handout)
        if not _errors(test):
            findings.checks.append(
                f"{describe(test)} passed, but showed a warning, for which nbgrader gives 0. "
                "Give its points in Formgrader."
            )
        elif test.metadata.get(PASSED):
            surprises.append(test)
    findings.checks += [*out_of_reach.values(), *reused.values()]
    if surprises:
        error = ": ".join(next(iter(_errors(surprises[0]).items())))
        findings.checks.append(
            f"the saved notebook shows a pass for {', '.join(map(name_of, surprises))}, but "
            f"marking stopped at {error[:_MOST_LETTERS]!r}. If that is no fault of their "
            "answer, but of a different Python or computer, give the points in Formgrader."
        )
    return findings


def _errors(cell: NotebookNode) -> dict[str, str]:
    outputs = cell.get("outputs", [])
    return {each.ename: each.evalue for each in outputs if each.output_type == "error"}


def _reused_names(test: NotebookNode, notebook: NotebookNode, handout: Handout) -> dict[str, str]:
    """By name, what the test relies on, and the student and the handout or Python both define."""
    ours, theirs = dict.fromkeys(vars(builtins), ""), []
    needs: dict[str, set[str]] = defaultdict(set)  # of the cells that define each name
    for cell in notebook.cells[: notebook.cells.index(test) + 1]:
        bound, used = bound_in(cell), used_in(cell)
        for name in bound:
            needs[name] |= used
        if role_of(cell) == "answer" or (not role_of(cell) and handout.is_students(cell)):
            theirs += [(cell, name, imported) for name, imported in bound.items()]
        else:
            ours |= bound
    needed = list(used_in(test))
    for name in needed:
        needed += needs[name].difference(needed)
    at_risk = ours.keys() & set(needed) - handout.asked_for
    found = {}
    for cell, name, imported in theirs:
        is_imported_again = imported and imported == ours.get(name)
        if name == "*" or (name in at_risk and not is_imported_again):
            what = "every name of a module" if name == "*" else f"the name {name}"
            found[name] = (
                f"{describe(cell)} takes {what}, and a test that failed may need its other "
                "meaning. Change that in the student's notebook, and mark again."
            )
    return found


def _answers_out_of_reach(
    test: NotebookNode, notebook: NotebookNode, handout: Handout
) -> dict[str, str]:
    """By name, what the test needs from a cell that ran too late, broke off or overwrote it."""
    errors = _errors(test)
    undefined = set(re.findall(r"'(\w+)'", errors.get("NameError", "")))
    needed = undefined | (handout.asked_for & set(re.findall(r"\w+", test.source)))
    found = {}
    answered: set[str] = set()  # the names from the answers so far
    for place, cell in enumerate(notebook.cells):
        if role_of(cell) in ("given", "test") or not handout.is_students(cell):
            continue
        if cell.cell_type != "code":
            continue
        if role_of(cell) == "answer":
            answered |= defined_in(cell)
        if place > notebook.cells.index(test):
            # A later task's answer may well reuse a name.
            where, names = "below the test", undefined if role_of(cell) else needed
        elif _errors(cell):
            where = f"which stopped at {next(iter(_errors(cell)))}"
            names = needed if "NotImplementedError" in errors else undefined
        elif "NotImplementedError" in errors and "raise NotImplementedError" in cell.source:
            where, names = "which was changed but still raises NotImplementedError", needed
        elif not role_of(cell):
            where, names = "which overwrote the answer", needed & answered
        else:
            where, names = "which then gave that name to a value", needed & overwritten_in(cell)
        for name in sorted(names & defined_in(cell)):
            found[name] = (
                f"{describe(test)} failed, but {name} is defined in {describe(cell)}, {where}. "
                "Read it in Formgrader, and give the points that it deserves."
            )
    return found
