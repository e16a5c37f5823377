"""The fast equilibrium against the paper's plain equations, and its invariants."""

import mpmath
import numpy as np
import pytest
import slow_twin
from hypothesis import assume, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from strategies import RATES, UNEVEN, landscapes, plain

import qslib
from qslib import paper
from qslib.maths.core import replication


@pytest.fixture(autouse=True, scope="module", params=["few genes", "many genes"])
def route(request):
    """Large lattices take a faster route. Send small ones down it too, to meet the slow twin."""
    with pytest.MonkeyPatch.context() as patch:
        if request.param == "many genes":
            patch.setattr(replication, "_MANY_GENES", 1)
        yield


@st.composite
def models(draw):
    landscape = draw(landscapes())
    size = len(landscape.fitness)
    rates = st.lists(st.sampled_from([0.25, 0.5, 1, 2]), min_size=size, max_size=size)
    choices = [
        st.just({}),
        st.just({"replication": "semiconservative"}),
        st.fixed_dictionaries({"error_rates": rates}),
    ]
    return landscape, draw(st.one_of(choices))


@given(models(), RATES)
def test_is_what_the_wild_type_grows_into(model, mu):
    landscape, options = model
    state = qslib.equilibrium(landscape, mu, **options)
    assume(state.mean_fitness > 1e-200 or mu < 100)  # the slow twin has 400 digits
    mean, fractions = slow_twin.equilibrium(landscape, mu, **options)
    assert_allclose(state.mean_fitness, mean, rtol=1e-11)
    assert_allclose(state.fractions, fractions, rtol=1e-9, atol=1e-15)


@given(landscapes())
def test_exactly_at_each_transition(landscape):
    fitness, lengths = plain(landscape)
    phases = qslib.cascade(landscape).phases
    for before, after in zip(phases, phases[1:], strict=False):
        a, b = (landscape.index(phase.sources[0]) for phase in (before, after))
        extra = sum(n * ((b >> i & 1) - (a >> i & 1)) for i, n in enumerate(lengths))

        def exact(a=a, b=b, extra=extra):
            return mpmath.log(mpmath.mpf(fitness[a]) / fitness[b]) * sum(lengths) / extra

        expected = slow_twin.equilibrium(landscape, exact)[1]
        assert_allclose(qslib.equilibrium(landscape, after.start).fractions, expected, atol=1e-9)


@given(landscapes(most=6, longest=9, values=UNEVEN), st.floats(0.01, 8))
def test_beta_is_eq_20(landscape, mu):
    state = qslib.equilibrium(landscape, mu)
    for source, beta in zip(state.sources, state.beta, strict=True):
        numbered = frozenset(map(landscape.genes.index, source))
        expected = paper.beta_of(numbered, *slow_twin.network(landscape), mu)
        assert_allclose(beta, list(expected.values()), rtol=1e-9)


@given(models(), st.floats(0, 8))
def test_matrix_is_eq_13(model, mu):
    landscape, options = model
    expected = slow_twin.reduced_matrix(landscape, mu, **options)
    assert_allclose(qslib.rate_matrix(landscape, mu, **options), expected, atol=1e-13)


@given(models(), RATES)
def test_invariants(model, mu):
    landscape, options = model
    state = qslib.equilibrium(landscape, mu, **options)
    assert (state.fractions >= 0).all()
    assert_allclose(state.fractions.sum(), 1, rtol=1e-13)
    assert_allclose(
        state.fractions @ landscape.fitness, state.mean_fitness, rtol=1e-10, atol=1e-300
    )
    assert_allclose(state.weights @ state.gamma, state.fractions, atol=1e-12)
    for gene, share in zip(landscape.genes, state.knocked_out, strict=True):
        lacking = [z for n, z in enumerate(state.fractions) if gene in landscape.node(n)]
        assert_allclose(share, sum(lacking), rtol=1e-13)


@given(landscapes(), RATES, st.randoms(), st.sampled_from([1e-150, 0.3, 7e150]))
def test_order_of_genes_and_unit_of_fitness_do_not_matter(landscape, mu, random, unit):
    genes = random.sample(landscape.genes, len(landscape.genes))
    nodes = [landscape.node(n) for n in range(len(landscape.fitness))]
    other = qslib.Landscape(
        dict(zip(nodes, landscape.fitness * unit, strict=True)),
        dict(zip(landscape.genes, landscape.lengths, strict=True)),
        genes,
    )
    one, two = qslib.equilibrium(landscape, mu), qslib.equilibrium(other, mu)
    assert set(one.sources) == set(two.sources)
    assert_allclose(two.fractions[[other.index(n) for n in nodes]], one.fractions, atol=1e-10)
    assert_allclose(two.mean_fitness / unit, one.mean_fitness, rtol=1e-12, atol=1e-150)
    assert_allclose(
        qslib.cascade(other).transitions, qslib.cascade(landscape).transitions, rtol=1e-9
    )


@given(models(), st.lists(RATES, min_size=1, max_size=20))
def test_an_array_of_mu_is_a_stack_of_single_results(model, rates):
    landscape, options = model
    together = qslib.equilibrium(landscape, rates, **options)
    for row, mu in enumerate(rates):
        alone = qslib.equilibrium(landscape, mu, **options)
        assert_allclose(together.fractions[row], alone.fractions, rtol=1e-12, atol=1e-300)
        assert together.sources[row] == alone.sources


@given(models())
def test_phases_are_where_brute_force_puts_them(model):
    landscape, options = model
    for phase in qslib.cascade(landscape, **options).phases:
        width = min(phase.end - phase.start, 9)
        assert width > 0
        for mu in phase.start + 1e-4 * width, phase.start + 0.9999 * width:
            diagonal = np.diag(slow_twin.reduced_matrix(landscape, mu, **options))
            best = {
                landscape.node(n) for n in np.flatnonzero(diagonal >= diagonal.max() * (1 - 1e-13))
            }
            assert set(qslib.fittest_nodes(landscape, mu, **options)) == best
            if diagonal.max() > 0:
                best = {node for node in best if not any(node < other for other in best)}
            assert (
                set(phase.sources)
                == best
                == set(qslib.equilibrium(landscape, mu, **options).sources)
            )


def test_lost_and_regained(two):
    phases = qslib.cascade(qslib.Landscape([10, 8, 4, 1], [10, 30], ["A", "B"])).phases
    assert [(sorted(p.lost), sorted(p.regained)) for p in phases] == [
        ([], []),
        (["A"], []),
        (["B"], ["A"]),
        (["A"], []),
    ]
    assert [p.lost for p in qslib.cascade(two).phases] == [set(), {"A", "B"}, {"A", "B"}]


@pytest.mark.parametrize("count", [7, 11, 16])
def test_many_genes_satisfy_eq_13_in_every_component(count):
    rng = np.random.default_rng(count)
    landscape = qslib.Landscape([2, *rng.random(2**count - 1)], rng.integers(5, 50, count))
    for mu in 0.3, 2.0:
        state = qslib.equilibrium(landscape, mu)
        flow = landscape.fitness * state.fractions
        for i, alpha in enumerate(landscape.alpha):
            halves = flow.reshape(-1, 2, 2**i)
            halves[:, 1] += halves[:, 0] * -np.expm1(-alpha * mu)
            halves[:, 0] *= np.exp(-alpha * mu)
        assert_allclose(flow, state.mean_fitness * state.fractions, rtol=1e-12)


@pytest.mark.parametrize("mu", [0, 1e-200, 1e-6, 0.5])
def test_thousands_of_symmetric_sources_share_equally(mu):
    level = np.bitwise_count(np.arange(2**17))
    fractions = qslib.equilibrium(qslib.Landscape(np.where(level == 15, 9, 1)), mu).fractions
    assert_allclose(fractions[level == 15], fractions[level == 15].mean(), rtol=1e-12)
    assert fractions[level == 15].sum() > 0.5 and not fractions[level < 15].any()


def test_a_progress_bar_sees_every_step(two):
    seen = []

    def bar(items):
        for item in items:
            seen.append(item)
            yield item

    assert qslib.equilibrium(two, [1, 2, 4], progress=bar).fractions.shape == (3, 4)
    qslib.finite_equilibrium(two, [1, 2], progress=bar)
    assert len(seen) == 5


def test_rounding_does_not_seed_a_fitter_node_that_cannot_be_reached():
    network = qslib.Landscape([10, 8.5, 6, 4, 3, 2.2, 1.5, 1], [10, 20, 30])
    for first in range(8):
        end = qslib.time_course(network, 1.2, [2000], start=np.eye(8)[first]).fractions[0]
        assert not end[[n for n in range(8) if n & first != first]].any()
        assert end.sum() == pytest.approx(1)
