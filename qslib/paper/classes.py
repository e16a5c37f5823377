"""Eqs. 8 to 11: one unknown for each Hamming class, and the limit of long genes.

z[l] is the fraction of the population in class l. In a copy of gene i, a[i] wrong bases
are restored and b[i] right ones go wrong. The paper calls these l_{i,1} and l_{i,2} in
Eq. 8, and it calls b by the name l′ from Eq. 11 on.
"""

from math import comb, exp, factorial, prod

from .notation import ByClass, ByGene, ByNode, Class, broken, minus, up_to


def T(L_i: int, l_i: int, a: int, b: int, epsilon: float, S: int) -> float:
    """One gene's factor in Eq. 8: the chance to restore a bases and spoil b."""
    ways = comb(L_i - l_i - a + b, b) * comb(a + l_i - b, a)
    right_bases = epsilon**b * (1 - epsilon) ** (L_i - l_i - a)
    back = epsilon / (S - 1)
    wrong_bases = back**a * (1 - back) ** (l_i - b)
    return ways * right_bases * wrong_bases


def eq_8(
    l: Class, z: ByClass, kappa_bar: float, kappa: ByNode, L: Class, epsilon: float, S: int
) -> float:
    """dz_l/dt for genes of the lengths L. Corrected: it has the parent's fitness."""
    genes = range(len(L))
    births = 0.0
    for a in up_to(minus(L, l)):
        for b in up_to(l):
            parent = tuple(a[i] + l[i] - b[i] for i in genes)
            chance = prod(T(L[i], l[i], a[i], b[i], epsilon, S) for i in genes)
            births += chance * kappa[broken(parent)] * z[parent]
    return births - kappa_bar * z[l]


def eq_8_as_printed(
    l: Class, z: ByClass, kappa_bar: float, L: Class, epsilon: float, S: int
) -> float:
    """Eq. 8 as the paper has it, which is wrong: every parent breeds at rate 1."""
    genes = range(len(L))
    births = 0.0
    for a in up_to(minus(L, l)):
        for b in up_to(l):
            parent = tuple(a[i] + l[i] - b[i] for i in genes)
            chance = prod(T(L[i], l[i], a[i], b[i], epsilon, S) for i in genes)
            births += chance * z[parent]
    return births - kappa_bar * z[l]


def eq_9(b: int, alpha_i: float, mu: float) -> float:
    """The limit of C(L_i − l_i + b, b) ε^b for a long gene."""
    return (alpha_i * mu) ** b / factorial(b)


def eq_10(alpha_i: float, mu: float) -> float:
    """The limit of (1 − ε)^(L_i − l_i) for a long gene."""
    return exp(-alpha_i * mu)


def eq_11(l: Class, z: ByClass, kappa_bar: float, kappa: ByNode, alpha: ByGene, mu: float) -> float:
    """dz_l/dt for infinitely long genes, in which no base is restored."""
    genes = range(len(l))
    births = 0.0
    for b in up_to(l):
        parent = minus(l, b)
        errors = prod((alpha[i] * mu) ** b[i] / factorial(b[i]) for i in genes)
        births += kappa[broken(parent)] * errors * z[parent]
    return exp(-mu) * births - kappa_bar * z[l]
