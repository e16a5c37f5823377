"""How often the ranges and the firm statements are right, in small seeded experiments.

tests/benchmarks/ranges.py runs more cases, with more experiments.
"""

from functools import partial

import known_truth
import numpy as np
import pytest
from known_truth import from_table, network, screen, with_known_errors

EXPERIMENTS = 30
TIED_SCREEN = partial(screen, genes=20, fitness=(0.8, 0.8))
TWO_REPLICATES = partial(from_table, replicates=2)
CASES = {
    "500 genes": (partial(screen, genes=500), with_known_errors),
    "tied genes": (TIED_SCREEN, with_known_errors),
    "tied genes, two replicates": (TIED_SCREEN, TWO_REPLICATES),
    "nearly neutral genes": (partial(screen, genes=100, fitness=(0.98, 1)), with_known_errors),
    "a tied network": (
        partial(network, genes=6, fitness=(0.85, 0.85), epistasis=0),
        with_known_errors,
    ),
    "fitness by count": (known_truth.by_count, with_known_errors),
    "pairs, as logarithms": (known_truth.pairs, partial(TWO_REPLICATES, log=True)),
}


@pytest.mark.parametrize("case", CASES)
def test_ranges_and_firm_statements_hold_a_known_truth(case):
    counts = known_truth.tally(*CASES[case], EXPERIMENTS, draws=40)
    assert min(counts.shares()) >= known_truth.least_share(EXPERIMENTS)


def test_a_gene_that_many_tied_strains_lack():
    counts = known_truth.tally(known_truth.one_against_many, with_known_errors, EXPERIMENTS, 40)
    assert np.mean(counts.genes_held, axis=0)[0] >= known_truth.least_share(EXPERIMENTS)


@pytest.mark.parametrize("noise", [{"log": True}, {"proportional": True}])
def test_fit_genes_and_weak_ones_have_about_95_percent(noise):
    wide = partial(screen, genes=200, fitness=(0.02, 1))
    counts = known_truth.tally(wide, partial(TWO_REPLICATES, **noise), EXPERIMENTS, draws=40)
    assert 0.93 < counts.held_between(0.6, 1) < 0.99
    assert 0.93 < counts.held_between(0, 0.15) < 0.99
