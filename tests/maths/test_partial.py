"""The cascade among the strains that were measured."""

import json
import pickle
from fractions import Fraction
from itertools import combinations
from math import log

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from strategies import landscapes

import qslib
from qslib import PartialLandscape, cascade

PAIRS = {(): 1, ("a",): 0.95, ("b",): 0.9, ("c",): 0.85, ("a", "b"): 0.855, ("a", "c"): 0.8075}


def fittest(fitness, lengths, mu):
    """By brute force: the strain with the highest κ·exp(−μ × the share of bases that it keeps)."""
    total = sum(lengths.values())
    kept = {strain: 1 - Fraction(sum(map(lengths.get, strain)), total) for strain in fitness}
    return frozenset(max(fitness, key=lambda strain: log(fitness[strain]) - mu * kept[strain]))


@given(landscapes(), st.randoms())
def test_the_phases_are_those_of_a_network_whose_other_strains_cannot_win(whole, random):
    nodes = range(len(whole.fitness))
    kept = {0, random.choice(nodes[1:]), *(n for n in nodes if random.random() < 0.5)}
    fitness = {tuple(whole.node(n)): whole.fitness[n] for n in kept}
    dead = [whole.fitness[n] * (n in kept) for n in nodes]
    ours = cascade(PartialLandscape(fitness, whole.lengths, whole.genes)).phases
    theirs = cascade(qslib.Landscape(dead, whole.lengths, whole.genes)).phases
    assert_allclose([p.start for p in ours], [p.start for p in theirs], rtol=1e-12)
    assert [(p.sources, p.lost, p.regained) for p in ours] == [
        (p.sources, p.lost, p.regained) for p in theirs
    ]


def test_the_pairs_of_more_genes_than_a_machine_word_has_bits():
    random = np.random.default_rng(3)
    lengths = {f"g{i}": int(random.integers(300, 3000)) for i in range(80)}
    strains = [*combinations(lengths, 1), *combinations(lengths, 2)]
    fitness = {(): 1} | {s: random.uniform(0.3, 0.97) ** len(s) for s in strains}
    phases = cascade(PartialLandscape(fitness, lengths)).phases
    assert len(phases) > 3
    for phase in phases:
        for mu in phase.start + 1e-7, min(phase.end - 1e-7, 1e6):
            assert phase.sources == (fittest(fitness, lengths, mu),)


def test_a_result_says_that_strains_are_missing():
    some = PartialLandscape(PAIRS)
    assert "measured" in str(cascade(some))
    assert "measured" in str(qslib.uncertainty(some, 0.01, draws=40))
    assert not some.has_full_knockout
    assert PartialLandscape(PAIRS | {("c", "b", "a"): 0.1}).has_full_knockout


@pytest.mark.parametrize(
    "solve",
    [
        lambda some: qslib.equilibrium(some, 1),
        lambda some: qslib.finite_equilibrium(some, 1),
        lambda some: qslib.time_course(some, 1, [1]),
        lambda some: qslib.localization_lengths(some, 1),
        lambda some: qslib.explore(some),
        lambda some: qslib.playground(some),
        lambda some: qslib.plots.fractions(some, [0, 1]),
        lambda some: qslib.effective_fitness(some, 1, replication="semiconservative"),
        lambda some: cascade(some, replication="semiconservative"),
    ],
)
def test_what_needs_every_strain_refuses(solve):
    with pytest.raises((TypeError, ValueError), match="only some were measured"):
        solve(PartialLandscape(PAIRS))


@pytest.mark.parametrize(
    "fitness, message",
    [
        ({("a",): 1, ("b",): 1}, "wild type needs a fitness"),
        ({(): 0, ("b",): 1}, "wild type needs a fitness"),
        ({(): 1, ("a",): -1}, r"strain \{a\}.*not a logarithm"),
        ({(): 1, ("a", "b"): 1, ("b", "a"): 0.5}, "twice"),
        ([1, 0.5], "must name its strains"),
        ({(): 1} | {(f"g{i}",): 1 for i in range(2001)}, "2,000"),
    ],
)
def test_bad_input(fitness, message):
    with pytest.raises(ValueError, match=message):
        PartialLandscape(fitness)


def test_it_leaves_as_json_a_frame_and_a_pickle():
    some = PartialLandscape(PAIRS, {"a": 900, "b": 1200, "c": 1500})
    plain = json.loads(json.dumps(some.to_dict()))
    assert dict(zip(map(tuple, plain["strains"]), plain["fitness"], strict=True)) == PAIRS
    for again in (
        qslib.read_landscape(some.to_frame(), missing="skip"),
        pickle.loads(pickle.dumps(some)),
    ):
        assert again.to_dict() == plain
