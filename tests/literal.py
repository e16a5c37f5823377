"""Eqs. 7, 13 and 20 word for word, with sets and loops. Slow, and shares no code with qslib."""

import math
from itertools import product

import mpmath
import numpy as np


def nodes_of(count):
    return [frozenset(i for i in range(count) if n >> i & 1) for n in range(2**count)]


def eq7_matrix(fitness, lengths, mu, letters):
    """The rates between all S^L sequences, and each sequence's node."""
    epsilon = mu / sum(lengths)
    genomes = list(product(*(product(range(letters), repeat=n) for n in lengths)))
    node = [sum(2**i for i, gene in enumerate(genome) if any(gene)) for genome in genomes]
    matrix = np.empty((len(genomes), len(genomes)))
    for (row, child), (column, parent) in product(enumerate(genomes), repeat=2):
        rate = fitness[node[column]]
        for new, old in zip(child, parent, strict=True):
            distance = sum(a != b for a, b in zip(new, old, strict=True))
            rate *= (epsilon / (letters - 1)) ** distance * (1 - epsilon) ** (len(new) - distance)
        matrix[row, column] = rate
    return matrix, np.array(node)


def eq13_matrix(fitness, lengths, mu, *, replication="conservative", error_rates=None, maths=math):
    """B, as nested lists. With maths=mpmath, to any precision."""
    number = getattr(maths, "mpf", float)
    alpha = [number(n) / sum(lengths) for n in lengths]
    nodes, strands = nodes_of(len(lengths)), 1 + (replication == "semiconservative")
    matrix = [[number(0)] * len(nodes) for _ in nodes]
    for (row, child), (column, parent) in product(enumerate(nodes), repeat=2):
        if parent <= child:
            rate = number(mu) / strands * (1 if error_rates is None else error_rates[column])
            chance = maths.exp(-sum(a for i, a in enumerate(alpha) if i not in child) * rate)
            for i in child - parent:
                chance *= 1 - maths.exp(-alpha[i] * rate)
            matrix[row][column] = fitness[column] * (
                strands * chance - (strands - 1) * (row == column)
            )
    return matrix


def eq20_beta(fitness, lengths, mu, source):
    nodes, alpha = nodes_of(len(lengths)), [n / sum(lengths) for n in lengths]
    kappa = dict(zip(nodes, fitness, strict=True))

    def intact(node):
        return math.exp(-(1 - sum(alpha[i] for i in node)) * mu)

    kappa_max, start = max(kappa[node] * intact(node) for node in nodes), nodes[source]
    beta = dict.fromkeys(nodes, 0.0) | {start: 1.0}
    for node in sorted((n for n in nodes if start < n), key=len):
        inflow = sum(
            beta[parent]
            * kappa[parent]
            * math.prod(1 - math.exp(-alpha[i] * mu) for i in node - parent)
            for parent in nodes
            if start <= parent < node
        )
        beta[node] = intact(node) / (kappa_max - kappa[node] * intact(node)) * inflow
    return [beta[node] for node in nodes]


def from_the_wild_type(fitness, lengths, mu, **options):
    """κ_max and (κ_max + η − B)^(−1) e_∅, normalized, for a tiny η. μ may be a function."""
    with mpmath.workdps(400):
        mu = (mu() if callable(mu) else mu) or mpmath.mpf(10) ** -40
        matrix = eq13_matrix(fitness, lengths, mu, maths=mpmath, **options)
        top = max(row[n] for n, row in enumerate(matrix))
        eta, z = (top or 1) * mpmath.mpf(10) ** -300, []
        for n, row in enumerate(matrix):
            z.append(((n == 0) + mpmath.fdot(row[:n], z)) / (top + eta - row[n]))
        return float(top), np.array([float(x / sum(z)) for x in z])
