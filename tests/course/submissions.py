"""Students' notebooks for the tests: the released notebook, with answers filled in."""

import re

from qslib.edges.course.notebooks import assignments, student_notebook, teacher_notebook

NAMES = list(assignments())


def cell(notebook, name):
    return next(each for each in notebook.cells if each.id == name)


def answered(assignment, **changes):
    """The model answers. A change, by cell, is a new solution or an (old, new) pair of texts."""
    notebook = student_notebook(assignments()[assignment])
    for model in teacher_notebook(assignments()[assignment]).cells:
        if model.metadata.get("nbgrader", {}).get("solution"):
            cell(notebook, model.id).source = model.source
    for name, change in changes.items():
        target = cell(notebook, name.replace("_", "-"))
        if isinstance(change, tuple):
            assert change[0] in target.source
            target.source = target.source.replace(*change)
        else:
            head, indent = re.match(r"(?s)(.*?)( *)### BEGIN", target.source).groups()
            target.source = head + "".join(f"{indent}{line}\n" for line in change.splitlines())
    return notebook


def failures(assignment, **changes):
    """Mark in this process, without the pictures. Returns each failed test's message."""
    notebook, names, failed = answered(assignment, **changes), {}, {}
    for model in teacher_notebook(assignments()[assignment]).cells:
        entry = model.metadata.get("nbgrader")
        if model.cell_type == "code" and entry:
            source = cell(notebook, model.id).source if entry.solution else model.source
            try:
                exec(source.replace("plots.use_style()", "").split("\nupper, lower =")[0], names)
            except Exception as error:
                failed[model.id.removeprefix("test-")] = str(error)
    return failed
