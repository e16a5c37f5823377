"""Independent genes against the general solver."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from strategies import RATES

import qslib

GENES = st.lists(
    st.tuples(st.sampled_from([0, 0.25, 0.5, 0.83, 1, 1.2]), st.integers(1, 3)),
    min_size=1,
    max_size=6,
)


@given(GENES, RATES)
def test_agrees_with_the_general_solver(genes, mu):
    genome = qslib.independent_genes(*zip(*genes, strict=True))
    fast, general = qslib.cascade(genome), qslib.cascade(genome.landscape())
    assert_allclose(fast.transitions, general.transitions, rtol=1e-12)
    for a, b in zip(fast.phases, general.phases, strict=True):
        assert (a.sources, a.lost, a.regained) == (b.sources, b.lost, b.regained)
    rates = [mu, *fast.transitions]
    one, other = qslib.equilibrium(genome, rates), qslib.equilibrium(genome.landscape(), rates)
    assert_allclose(one.mean_fitness, other.mean_fitness, rtol=1e-11, atol=1e-300)
    assert_allclose(one.knocked_out, other.knocked_out, rtol=1e-10)
    lengths = [qslib.localization_lengths(each, rates) for each in (genome, genome.landscape())]
    assert_allclose(*lengths, rtol=1e-10)


def test_a_whole_genome():
    rng = np.random.default_rng(0)
    fitness, lengths = rng.uniform(0.5, 1, 50_000), rng.integers(200, 4000, 50_000)
    genome = qslib.independent_genes(fitness, lengths)
    steps, state = qslib.cascade(genome), qslib.equilibrium(genome, 5000.0)
    assert_allclose(
        steps.transitions, np.sort(np.log(1 / fitness) * lengths.sum() / lengths), rtol=1e-9
    )
    phase = steps.phases[np.searchsorted(steps.transitions, 5000.0)]
    assert phase.sources == ({genome.genes[i] for i in np.flatnonzero(state.knocked_out == 1)},)
    with pytest.raises(ValueError, match="knocked_out"):
        _ = state.fractions
    with pytest.raises(ValueError, match=r"\.landscape\(\)"):
        qslib.cascade(genome, replication="semiconservative")


def test_the_phases_of_a_genome_index_and_slice_like_a_tuple():
    genome = qslib.independent_genes([0.9, 0.5, 0.7, 1.1, 0.0], lengths=[9, 12, 5, 7, 3])
    lazy, plain = qslib.cascade(genome).phases, qslib.cascade(genome.landscape()).phases
    for part in slice(None), slice(1, -1), slice(None, None, -2):
        assert [(p.lost, p.sources) for p in lazy[part]] == [
            (p.lost, p.sources) for p in plain[part]
        ]
    assert lazy[-1].end == plain[-1].end
    with pytest.raises(IndexError):
        lazy[len(plain)]
