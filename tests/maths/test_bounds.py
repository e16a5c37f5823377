"""The confidence bounds, against closed forms and against the cascade itself."""

import io

import known_truth
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from qslib import Landscape, PartialLandscape, independent_genes, read_landscape, uncertainty

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("genes", [1, 20, 500])
def test_tied_genes_share_the_lower_tail_of_the_catastrophe(genes):
    sure = uncertainty(independent_genes([0.8] * genes), 0.03, draws=40)
    fitness = 0.8 + 0.03 * stats.norm.isf([0.025 / genes, 0.5, 0.975])
    assert_allclose(sure.catastrophe, -genes * np.log(fitness), rtol=1e-7)


def test_a_gene_that_is_clearly_last_has_no_rivals():
    sure = uncertainty(independent_genes([0.9] * 99 + [0.3]), 0.01, draws=40)
    assert_allclose(sure.catastrophe, -100 * np.log(stats.norm.isf([0.025, 0.5, 0.975], 0.3, 0.01)))


def test_a_catastrophe_from_three_replicates_has_students_range():
    sure = uncertainty(Landscape([1, 0.6]), [0, 0.02], replicates=3, draws=40)
    assert_allclose(sure.catastrophe, -np.log(stats.t.isf([0.025, 0.5, 0.975], 2, 0.6, 0.02)))


def test_the_errors_of_the_last_two_sources_add_in_quadrature():
    sure = uncertainty(Landscape([1, 0.5]), [3e-5, 2e-5], draws=40)
    assert_allclose(
        sure.catastrophe - np.log(2), stats.norm.ppf([0.025, 0.5, 0.975], 0, 5e-5), 1e-3, 1e-12
    )


def rough_landscapes(random, count):
    """Landscapes of each kind, with lethal strains, fitter knockouts and extreme units."""
    for _ in range(count):
        genes = int(random.integers(1, 5))
        fitness = random.uniform(0, 1.2, 2**genes) * (random.random(2**genes) > 0.2)
        fitness[0], lengths = 1, random.integers(1, 4, genes)
        whole = Landscape(fitness * random.choice([1e-200, 1, 1e200]), lengths)
        some = [0, *(1 + np.flatnonzero(random.random(2**genes - 1) > 0.3)), 1]
        strains = {whole.node(n): fitness[n] for n in some}
        yield whole
        yield PartialLandscape(strains, lengths, whole.genes)
        yield independent_genes(fitness[1 : genes + 1], lengths)


def test_as_the_errors_vanish_each_range_closes_on_the_cascade():
    for landscape in rough_landscapes(np.random.default_rng(0), 20):
        for share in 0, 1e-9:
            sure = uncertainty(landscape, share * landscape.fitness, draws=40)
            expected = [*known_truth.first_losses(landscape), known_truth.catastrophe(landscape)]
            for points in np.vstack([sure.first_lost, sure.catastrophe]).T:
                assert_allclose(points, expected, atol=1e-6)


def test_however_large_the_errors_a_range_is_in_order_and_holds_the_measured_catastrophe():
    random = np.random.default_rng(1)
    for landscape in rough_landscapes(random, 20):
        se = random.choice([0.02, 0.3, 5]) * landscape.fitness.max()
        sure = uncertainty(landscape, se, replicates=2, draws=40)
        low, middle, high = np.vstack([sure.first_lost, sure.catastrophe]).T
        assert ((low >= 0) & (low <= middle) & (middle <= high)).all()
        assert sure.catastrophe[1] == pytest.approx(known_truth.catastrophe(landscape))


def test_the_wild_types_error_hides_no_order_among_genes_of_one_length():
    table = (
        "gene,fitness,se,length\nWT,1,0.05,\na,0.6,0.001,100\nb,0.58,0.001,100\nc,0.32,0.001,200"
    )
    sure = uncertainty(read_landscape(io.StringIO(table)), draws=200)
    assert [text for text in sure.firm if "before" in text] == ["a is first lost before b."]
