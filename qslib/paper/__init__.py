"""The paper as plain code: one function for each of its 50 equations.

`eq_13` is Eq. 13, and `eq_A3` is Eq. A3. Each computes what its equation displays, with
the paper's symbols, sets and loops. Eqs. 8 and 37 are corrected, and their printed forms stand
beside them. This code is for reading and for checking. It shares nothing with the fast solvers.

Read the files in this order, with the paper open:

    notation.py          how nodes, classes and sums are written
    sequences.py         Eqs. 1 to 7
    classes.py           Eqs. 8 to 11
    reduced.py           Eqs. 12 to 14
    graph.py             G, Ω̃, κ_eff and Ω_max
    equilibria.py        Eqs. 15 to 21
    distributions.py     Eqs. 22 to 28
    lengths.py           Eqs. 29 to 36
    solution.py          the cascade, the equilibrium and the lengths that they give
    semiconservative.py  Eq. 37
    appendix_a.py        Eqs. A1 to A8
    appendix_b.py        Eqs. B1 and B2
    appendix_c.py        Eqs. C1 to C3

>>> from qslib import paper
>>> kappa, alpha = paper.by_node([10, 5, 5, 1]), [0.5, 0.5]
>>> kappa_bar, z_tilde = paper.equilibrium(kappa, alpha, mu=2.0)
>>> round(kappa_bar, 4), [round(share, 4) for share in z_tilde.values()]
(1.8394, [0.0, 0.1049, 0.1049, 0.7902])
>>> all(abs(paper.eq_13(nu, z_tilde, kappa_bar, kappa, alpha, 2.0)) < 1e-15 for nu in kappa)
True
"""

from .appendix_a import eq_A1, eq_A2, eq_A3, eq_A4, eq_A5, eq_A6, eq_A7, eq_A8
from .appendix_b import eq_B1, eq_B2
from .appendix_c import eq_C1, eq_C2, eq_C3, iterate
from .classes import T, eq_8, eq_8_as_printed, eq_9, eq_10, eq_11
from .distributions import eq_22, eq_23, eq_24, eq_25, eq_26, eq_27, eq_28
from .equilibria import beta_of, eq_15, eq_16, eq_17, eq_18, eq_19, eq_20, eq_21
from .graph import G, kappa_eff, kappa_max, omega_max, outermost, ties
from .inputs import by_node
from .lengths import R, eq_29, eq_30, eq_31, eq_32, eq_33, eq_34, eq_35, eq_36
from .notation import broken, minus, nodes, up_to
from .reduced import eq_12, eq_13, eq_14
from .semiconservative import eq_37, eq_37_as_printed
from .sequences import D_H, eq_1, eq_2, eq_3, eq_4, eq_5, eq_6, eq_7
from .solution import cascade, equilibrium, from_the_wild_type, localization_length, matrix

# These say what a symbol, the model or a method is. The other equations follow from them.
DEFINITIONS = ("1", "4", "12", "23", "29", "30", "33", "A1", "C3")

__all__ = [
    "DEFINITIONS",
    "D_H",
    "G",
    "R",
    "T",
    "beta_of",
    "broken",
    "by_node",
    "cascade",
    "eq_1",
    "eq_2",
    "eq_3",
    "eq_4",
    "eq_5",
    "eq_6",
    "eq_7",
    "eq_8",
    "eq_8_as_printed",
    "eq_9",
    "eq_10",
    "eq_11",
    "eq_12",
    "eq_13",
    "eq_14",
    "eq_15",
    "eq_16",
    "eq_17",
    "eq_18",
    "eq_19",
    "eq_20",
    "eq_21",
    "eq_22",
    "eq_23",
    "eq_24",
    "eq_25",
    "eq_26",
    "eq_27",
    "eq_28",
    "eq_29",
    "eq_30",
    "eq_31",
    "eq_32",
    "eq_33",
    "eq_34",
    "eq_35",
    "eq_36",
    "eq_37",
    "eq_37_as_printed",
    "eq_A1",
    "eq_A2",
    "eq_A3",
    "eq_A4",
    "eq_A5",
    "eq_A6",
    "eq_A7",
    "eq_A8",
    "eq_B1",
    "eq_B2",
    "eq_C1",
    "eq_C2",
    "eq_C3",
    "equilibrium",
    "from_the_wild_type",
    "iterate",
    "kappa_eff",
    "kappa_max",
    "localization_length",
    "matrix",
    "minus",
    "nodes",
    "omega_max",
    "outermost",
    "ties",
    "up_to",
]
