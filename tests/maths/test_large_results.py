"""The routes for many sources and for many Hamming classes, against the plain ones."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import RATES, landscapes

import qslib
from qslib.maths.distances import hamming, large_grids


def test_the_weights_of_12870_equal_sources():
    level = np.bitwise_count(np.arange(2**16))
    state = qslib.equilibrium(qslib.Landscape(np.where(level <= 8, 10, 1)), 1)
    assert state.weights == pytest.approx(np.full(math.comb(16, 8), 1 / 12870), rel=1e-10)
    with pytest.raises(ValueError, match=r"the limit is .* Use \.fractions and \.weights"):
        _ = state.gamma


@pytest.mark.parametrize("replication", ["conservative", "semiconservative"])
@pytest.mark.parametrize("mu", [1e-9, 0.3, 1.5])
def test_unequal_weights_mix_the_sources_into_the_population(replication, mu):
    level = np.bitwise_count(np.arange(2**7))
    fitness = np.where(level == 3, 10, np.random.default_rng(0).uniform(0.1, 2, 2**7))
    state = qslib.equilibrium(qslib.Landscape(fitness), mu, replication=replication)
    assert len(state.weights) == 35 and np.ptp(state.weights) > 1e-3
    assert state.weights @ state.gamma == pytest.approx(state.fractions, rel=1e-10, abs=0)


@given(landscapes(most=3), RATES.filter(lambda mu: mu <= hamming.MAX_MU), st.data())
def test_halving_and_merging_genes_changes_no_class(landscape, mu, data):
    distances = [data.draw(st.integers(1, 14)) for _ in landscape.genes]
    right = qslib.hamming_distribution(landscape, [mu, 1], max_distance=distances).classes
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(hamming, "_LARGE_GRID", 0)
        patch.setattr(large_grids, "_LONGEST_LINE", 6)
        found = qslib.hamming_distribution(landscape, [mu, 1], max_distance=distances).classes
    np.testing.assert_allclose(found, right, rtol=1e-10, atol=1e-290)


def test_a_large_grid_has_the_nodes_of_the_equilibrium():
    landscape, rates, seen = qslib.Landscape([10, 8, 3, 1], [3, 5]), [0.2, 0.3, 600], []
    spread = qslib.hamming_distribution(
        landscape, rates, max_distance=[320, 160], progress=lambda s: seen.extend(s) or s
    )
    nodes = np.add.reduceat(np.add.reduceat(spread.classes, [0, 1], axis=1), [0, 1], axis=2)
    right = qslib.equilibrium(landscape, rates).fractions
    np.testing.assert_allclose(nodes.swapaxes(1, 2).reshape(3, 4), right, rtol=1e-10)
    assert len(seen) == 3
