"""The plain cascade and equilibrium, in ordinary floats. The chapters check the equations."""

import inspect
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from slow_twin import network
from strategies import landscapes

import qslib
from qslib import paper
from qslib.booktools.shipped import BOOK

EQUATIONS = [*range(1, 38), *(f"A{n}" for n in range(1, 9)), "B1", "B2", "C1", "C2", "C3"]
TWO = paper.by_node([10, 5, 5, 1])


def test_there_is_one_function_for_each_equation_and_for_both_misprints():
    functions = {name for name, _ in inspect.getmembers(paper, inspect.isfunction)}
    wanted = {f"eq_{n}" for n in EQUATIONS} | {"eq_8_as_printed", "eq_37_as_printed"}
    assert len(wanted) == 52
    assert {name for name in functions if name.startswith("eq_")} == wanted
    assert functions <= set(paper.__all__)


@given(landscapes())
def test_nodes_come_in_the_order_of_a_landscape(landscape):
    for index, nu in enumerate(paper.nodes(len(landscape.genes))):
        assert {landscape.genes[i] for i in nu} == landscape.node(index)


@given(landscapes(most=5))
def test_the_plain_cascade_is_the_fast_one(landscape):
    plain, fast = paper.cascade(*network(landscape)), qslib.cascade(landscape).phases
    assert_allclose([start for start, _ in plain], [phase.start for phase in fast], rtol=1e-9)
    for (_, sources), phase in zip(plain, fast, strict=True):
        named = {frozenset(landscape.genes[i] for i in source) for source in sources}
        assert named == set(phase.sources)


@given(landscapes(), st.sampled_from([1e-6, 0.03, 0.4, 1.1, 2.3, 5.0, 40.0]))
def test_the_plain_equilibrium_is_the_fast_one(landscape, mu):
    mean, fractions = paper.equilibrium(*network(landscape), mu)
    state = qslib.equilibrium(landscape, mu)
    assert_allclose(mean, state.mean_fitness, rtol=1e-12)
    assert_allclose(list(fractions.values()), state.fractions, atol=1e-9)


@given(landscapes(), st.sampled_from([0.03, 0.4, 1.1, 2.3, 5.0]))
def test_the_plain_localization_lengths_are_the_fast_ones(landscape, mu):
    genes = range(len(landscape.genes))
    plain = [paper.localization_length(i, *network(landscape), mu) for i in genes]
    assert_allclose(plain, qslib.localization_lengths(landscape, mu), rtol=1e-9)


def test_a_length_needs_a_gene_that_exists():
    with pytest.raises(ValueError, match="no gene 2. Use 0 to 1"):
        paper.localization_length(2, TWO, [0.5, 0.5], 1.0)


@given(landscapes())
def test_it_finds_the_ties_at_its_own_transitions(landscape):
    kappa, alpha = network(landscape)
    for mu, _ in paper.cascade(kappa, alpha)[1:]:
        if mu < 100:  # beyond, a float cannot hold the rates of the lines that cross
            fractions = list(paper.equilibrium(kappa, alpha, mu)[1].values())
            assert_allclose(fractions, qslib.equilibrium(landscape, mu).fractions, atol=1e-9)


def test_the_two_gene_example_by_pencil():
    starts, sources = zip(*paper.cascade(TWO, [0.5, 0.5]), strict=True)
    assert_allclose(starts, [0, 2 * np.log(2), 2 * np.log(5)])
    assert sources == ([set()], [{0}, {1}], [{0, 1}])


def test_the_example_on_its_page_runs(capsys):
    page = (BOOK / "reference" / "paper.md").read_text(encoding="utf-8")
    exec(re.search(r"```python\n(.*?)```", page, flags=re.S)[1], {})
    wild_type = capsys.readouterr().out.splitlines()[0]
    assert float(wild_type.split()[-1]) == pytest.approx(10 * np.exp(-1) - 10)


@pytest.mark.parametrize(
    "arguments, message",
    [
        ((TWO, [20, 20], 1.0), "Divide the lengths by their sum"),
        ((TWO, [1, 0], 1.0), "alpha must be above 0"),
        ((TWO, [0.2, 0.3, 0.5], 1.0), "8 nodes of 3 genes"),
        (([10, 5, 5, 1], [0.5, 0.5], 1.0), "paper.by_node"),
        ((paper.by_node([10, -5, 5, 1]), [0.5, 0.5], 1.0), "0 or more"),
        ((paper.by_node([0, 5, 5, 1]), [0.5, 0.5], 1.0), "wild type"),
        ((TWO, [0.5, 0.5], 0), "at least 1e-6"),
        ((paper.by_node([10, 10, 10, 1]), [0.25, 0.75], 1e-12), "at least 1e-6"),
        ((TWO, [0.5, 0.5], float("nan")), "must be finite"),
        ((paper.by_node([10, 0]), [1], 3000), "qslib.equilibrium.*rounds to 0"),
        ((paper.by_node([10, 0]), [1], 720), "qslib.equilibrium.*too large"),
        ((paper.by_node([10, 5, 5, 0]), [0.5, 0.5], 1430), "qslib.equilibrium.*too large"),
        ((TWO, [1 / 40] * 40, 1.0), "up to 10 genes"),
    ],
)
def test_bad_input_is_refused_with_the_mend(arguments, message):
    with pytest.raises(ValueError, match=message):
        paper.equilibrium(*arguments)


@pytest.mark.parametrize(
    "count, message", [(0, "2\\^N"), (1, "2\\^N"), (6, "2\\^N"), (2**30, "10")]
)
def test_by_node_takes_a_value_for_each_node_of_a_few_genes(count, message):
    with pytest.raises(ValueError, match=message):
        paper.by_node(range(count))


@pytest.mark.parametrize("values", [{(): 1, ("A",): 2}, {1, 2}])
def test_by_node_takes_values_only_in_order(values):
    with pytest.raises(ValueError, match="Give a list"):
        paper.by_node(values)
