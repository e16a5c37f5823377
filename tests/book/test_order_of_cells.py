"""A notebook leaves out the drawings' code and runs the checks last. No cell may notice."""

from collections import defaultdict

import matplotlib.pyplot as plt
import pytest

from qslib.booktools.chapters import chapters
from qslib.booktools.parts import Part, Role, parts_of


class Variables(dict):
    """Notes, for each cell, which names it binds, and which cell bound each name that it reads."""

    def __init__(self):
        self.cell, self.bound_by = None, {}
        self.binds, self.reads = defaultdict(set), defaultdict(dict)

    def __setitem__(self, name, value):
        self.bound_by[name] = self.cell
        self.binds[self.cell].add(name)
        super().__setitem__(name, value)

    def __getitem__(self, name):
        if self.bound_by.get(name, self.cell) != self.cell:
            self.reads[self.cell][name] = self.bound_by[name]
        return super().__getitem__(name)


def names_that_go_astray(cells):
    """Each name that a cell would find missing or changed in the notebook, and that cell's code.

    A student may paste every solution into the cell above it, so the solutions count as running.
    """
    variables = Variables()
    with plt.rc_context():
        for variables.cell, cell in enumerate(cells):  # noqa: B020
            exec(cell.source, variables)
            plt.close("all")
    kept = [n for n, cell in enumerate(cells) if cell.role is not Role.DRAWING]
    bound_by, astray = {}, {}
    for n in sorted(kept, key=lambda n: cells[n].role is Role.CHECK):
        for name, source in variables.reads[n].items():
            if bound_by.get(name) != source:
                astray[name] = cells[n].source
        bound_by |= dict.fromkeys(variables.binds[n], n)
    return astray


@pytest.mark.slow
@pytest.mark.parametrize("name", chapters())
def test_each_cell_finds_the_same_variables_in_the_notebook_as_on_the_site(name):
    cells = [part for part in parts_of(chapters()[name]) if part.role is not Role.PROSE]
    assert not names_that_go_astray(cells), (
        "Each of these cells reads a name that a drawing or a check binds, or is a check that "
        "reads a name which a later cell binds again. Move the definition, or use another name."
    )


LESSON, DRAWING, CHECK = Role.LESSON, Role.DRAWING, Role.CHECK


@pytest.mark.parametrize(
    "cells, astray",
    [
        ([(LESSON, "a = 1"), (DRAWING, "b = a"), (CHECK, "c = a"), (CHECK, "c")], set()),
        ([(DRAWING, "a = 1"), (LESSON, "a")], {"a"}),
        ([(CHECK, "a = 1"), (LESSON, "a")], {"a"}),
        ([(LESSON, "a = 1"), (CHECK, "a"), (LESSON, "a = 2")], {"a"}),
        ([(LESSON, "a = 1; f = lambda: a"), (CHECK, "f()"), (LESSON, "a = 2")], {"a"}),
    ],
)
def test_a_name_that_would_go_astray_is_found(cells, astray):
    parts = [Part(role, code, in_solution=False) for role, code in cells]
    assert set(names_that_go_astray(parts)) == astray
