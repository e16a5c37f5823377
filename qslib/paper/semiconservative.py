"""Eq. 37: the paper's conjecture for a parent that is split between two daughters."""

from math import exp, prod

from .notation import ByGene, ByNode, Node


def eq_37(
    nu: Node, z_tilde: ByNode, kappa_bar: float, kappa: ByNode, alpha: ByGene, mu: float
) -> float:
    """dz̃_ν/dt. Corrected: the mutants, too, are multiplied by `daughters`."""
    daughters = 2 * exp(-(1 - sum(alpha[i] for i in nu)) * mu / 2)
    effective = kappa[nu] * (daughters - 1)
    mutants = 0.0
    for parent in z_tilde:
        if parent < nu:
            hit = prod(1 - exp(-alpha[i] * mu / 2) for i in nu - parent)
            mutants += kappa[parent] * z_tilde[parent] * hit
    return (effective - kappa_bar) * z_tilde[nu] + daughters * mutants


def eq_37_as_printed(
    nu: Node, z_tilde: ByNode, kappa_bar: float, kappa: ByNode, alpha: ByGene, mu: float
) -> float:
    """Eq. 37 as the paper has it, which is wrong: the fractions stop adding to 1."""
    effective = kappa[nu] * (2 * exp(-(1 - sum(alpha[i] for i in nu)) * mu / 2) - 1)
    mutants = 0.0
    for parent in z_tilde:
        if parent < nu:
            hit = prod(1 - exp(-alpha[i] * mu / 2) for i in nu - parent)
            mutants += kappa[parent] * z_tilde[parent] * hit
    return (effective - kappa_bar) * z_tilde[nu] + mutants
