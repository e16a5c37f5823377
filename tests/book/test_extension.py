"""The parts of the site's extension that work on plain text."""

import pytest

from qslib.booktools.extension.check_lines import line_for
from qslib.booktools.long_formulas import in_one_line


@pytest.mark.parametrize(
    "items, line",
    [
        (["Eq. 13", "Eq. 13"], "✓ Eq. 13 checked"),
        (["Eq. B1", "Eq. 34", "Eq. 9"], "✓ Eqs. 9, 34 and B1 checked"),
        (["Drift", "Fig. 4", "Fig. 5", "Eq. 2"], "✓ Eq. 2, Figs. 4 and 5, “Drift” checked"),
    ],
)
def test_a_line_names_each_check_once(items, line):
    assert line_for(items) == line


def lines(kind, *rows, tag=""):
    return f"\n\\begin{{{kind}}}\n" + " \\\\\n".join(rows) + f"\n\\end{{{kind}}}{tag}"


@pytest.mark.parametrize(
    "broken, whole",
    [
        (lines("aligned", "a = {}& b", "& - c", tag=r" \tag{3}"), r"a = b - c \tag{3}"),
        (lines("aligned", "a = {}& b", r"& \quad \times c"), "a = b c"),
        (lines("aligned", r"a = {}& \prod b", r"& \times c"), r"a = \prod b \times c"),
        (lines("aligned", "a &= b", r"&\ge c"), r"a = b \ge c"),
        (lines("gathered", "a = b,", "c = d"), r"a = b, \qquad c = d"),
        (
            lines("aligned", "a = {}& b", r"& + \begin{pmatrix} 1 & 0 \end{pmatrix}"),
            r"a = b + \begin{pmatrix} 1 & 0 \end{pmatrix}",
        ),
    ],
)
def test_a_formula_is_joined(broken, whole):
    assert in_one_line(broken).split() == whole.split()


@pytest.mark.parametrize("formula", ["a = b", lines("aligned", "a &= b,", "c &= d")])
def test_one_line_and_separate_rows_are_left_alone(formula):
    assert in_one_line(formula) is None
