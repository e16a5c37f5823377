"""A three-gene organism for each student, and noisy mutagen experiments on it."""

import hashlib
import os
import unicodedata
from typing import NamedTuple

import numpy as np

from ..maths.base.validation import Floats
from ..maths.core.equilibrium import equilibrium
from ..maths.core.landscape import Landscape
from ..maths.dynamics.time_courses import rate_matrix

STUDENT_VARIABLE = "QSLIB_STUDENT"  # set while a submission is being marked
TYPED_ID = "Marked with the organism of the ID "  # marking looks for this in the output
GROWTH_NOISE = 0.02
GENOMES_READ = 10_000_000


class Experiment(NamedTuple):
    """What a student is given. All but `alpha` have one row for each dose.

    Attributes:
        alpha (array): Each gene's share of the genome.
        mu (array): The doses, as mutation rates from 0.1 to 4.
        growth (array): The mean fitness, measured with about 2% of noise.
        fractions (array): The share of each node among ten million genomes read.
        mutation (array): The chances of mutation, by dose, child and parent.
    """

    alpha: Floats
    mu: Floats
    growth: Floats
    fractions: Floats
    mutation: Floats


def whose(name: str) -> str:
    """The name that picks the organism. Marking reports one that is not the student's own.

    Args:
        name: The student's ID. Case and outer spaces are ignored.

    Returns:
        That name, in lower case.

    Raises:
        ValueError: If the name is empty.
    """
    typed, marked = _tidy(name), os.environ.get(STUDENT_VARIABLE)
    if marked is not None and typed != _tidy(marked):
        print(TYPED_ID + typed)
    return typed


def organism(name: str) -> Landscape:
    """The truth. Its genes are lost one by one, and the other four nodes are never sources.

    Args:
        name: The student's ID. Case and outer spaces are ignored.

    Returns:
        A `Landscape` of three genes. The same name gives the same one.

    Raises:
        ValueError: If the name is empty.
    """
    random = _random("organism", name)
    lengths = 30 * random.randint(20, 51, 3)
    order = random.permutation(3)
    thresholds = np.empty(3)
    thresholds[order] = np.array([0.9, 1.9, 2.9]) + random.uniform(0, 0.6, 3)
    working = 1 - (np.arange(8)[:, None] >> np.arange(3) & 1)
    penalties = random.uniform(0.1, 0.5, 8)
    penalties[[0, *np.cumsum(1 << order)]] = 0
    logs = working @ (thresholds * lengths / lengths.sum()) - penalties
    return Landscape(random.uniform(0.5, 2) * np.exp(logs), lengths)


def experiment(name: str) -> Experiment:
    """Grow the organism to equilibrium at 40 doses, time its growth, and sequence it.

    Args:
        name: The student's ID. Case and outer spaces are ignored.

    Returns:
        An `Experiment`. The same name gives the same one.

    Raises:
        ValueError: If the name is empty.

    References:
        The equilibrium is that of Eq. 13 of the paper.
    """
    truth, random = organism(name), _random("experiment", name)
    mu = np.arange(1, 41) / 10
    state = equilibrium(truth, mu)
    growth = state.mean_fitness * np.exp(random.normal(0, GROWTH_NOISE, len(mu)))
    counts = np.array([random.multinomial(GENOMES_READ, row) for row in state.fractions])
    flat = Landscape(np.ones(8), truth.lengths)
    mutation = np.array([rate_matrix(flat, rate) for rate in mu])
    return Experiment(truth.alpha, mu, growth, counts / GENOMES_READ, mutation)


def _tidy(name: str) -> str:
    tidy = unicodedata.normalize("NFC", str(name).strip().casefold())
    if not tidy:
        raise ValueError("The name is empty. Type the student ID that your teacher uses for you.")
    return tidy


def _random(purpose: str, name: str) -> np.random.RandomState:
    """RandomState's streams are frozen, so student and teacher may differ in numpy version."""
    digest = hashlib.sha256(f"{purpose} {_tidy(name)}".encode()).digest()
    return np.random.RandomState(list(digest))
