"""Mark one task of an assignment in this process, as its student and its teacher would see it."""

import ast
from functools import cache
from itertools import takewhile
from typing import NamedTuple

from submissions import answered, cell

from qslib.course.notebooks import assignments, teacher_notebook


class Outcome(NamedTuple):
    told: dict[str, str]  # the message of each self-check that fails
    lost: list[str]  # the tests that fail in marking
    points: int


@cache
def named_code(assignment):
    cells = teacher_notebook(assignments()[assignment]).cells
    return [each for each in cells if each.cell_type == "code" and "nbgrader" in each.metadata]


def without_plots(source):
    return source.replace("plots.use_style()", "").split("\nupper, lower =")[0]


def complaint(source, names):
    """What the student reads at the end of the traceback, or None if the cell runs."""
    try:
        exec(source, names)
    except Exception as error:
        return f"{type(error).__name__}: {error}"
    return None


def attempt(assignment, task, change, **others):
    """Change the model answer as `answered` does, and run the tests that follow that cell."""
    notebook, names = answered(assignment, **{task: change}, **others), {}
    models = named_code(assignment)
    place = [model.id for model in models].index(task) + 1
    for model in models[:place]:
        source = cell(notebook, model.id).source
        code = ast.parse(without_plots(source))
        if model.metadata.nbgrader.grade:  # a later test may use its functions
            code.body = [each for each in code.body if isinstance(each, ast.FunctionDef)]
        exec(compile(code, model.id, "exec"), names)

    told, lost, points = {}, [], 0
    for test in takewhile(lambda model: model.metadata.nbgrader.grade, models[place:]):
        part, shown = test.id.removeprefix("test-"), cell(notebook, test.id).source
        if message := complaint(shown, names):
            told[part] = message
        if message or complaint(test.source.removeprefix(shown), names):
            lost.append(part)
        else:
            points += test.metadata.nbgrader.points
    return Outcome(told, lost, points)
