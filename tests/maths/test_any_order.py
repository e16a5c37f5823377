"""However a landscape is ordered and labelled, each value stays with its gene or its strain."""

import json
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import qslib
from qslib import Landscape, PartialLandscape

KINDS = [Landscape, PartialLandscape, qslib.IndependentGenes]
NAMES = ["A", "B", "lacZ", "day", "7"]


class Truth(NamedTuple):
    """Values by name, in an order that means nothing. A strain is a tuple of genes."""

    kind: type
    lengths: dict
    fitness: dict
    se: dict


@st.composite
def truths(draw, kind):
    genes = draw(st.lists(st.sampled_from(NAMES), min_size=2, max_size=4, unique=True))
    strains = [node for size in range(len(genes)) for node in combinations(genes, size + 1)]
    if kind is PartialLandscape:
        strains = draw(st.lists(st.sampled_from(strains), min_size=2, unique=True))
    keys = genes if kind is qslib.IndependentGenes else [(), *strains]
    keys = draw(st.permutations(keys))
    random = np.random.default_rng(draw(st.integers(0, 99)))
    lengths = dict(zip(genes, random.integers(100, 999, len(genes)).tolist(), strict=True))
    fitness = {key: random.uniform(0.2, 0.9) if key else 1.0 for key in keys}
    return Truth(kind, lengths, fitness, {key: random.uniform(0.01, 0.05) for key in keys})


def keys_of(landscape):
    if isinstance(landscape, Landscape):
        return list(map(landscape.node, range(len(landscape.fitness))))
    return landscape.strains if isinstance(landscape, PartialLandscape) else landscape.genes


def assert_holds(landscape, truth):
    expected = {k if isinstance(k, str) else frozenset(k): w for k, w in truth.fitness.items()}
    assert dict(zip(keys_of(landscape), landscape.fitness, strict=True)) == pytest.approx(expected)
    lengths = dict(zip(landscape.genes, landscape.lengths, strict=True))
    assert lengths == pytest.approx(truth.lengths)


def spellings(truth, order):
    """The arguments, written in each way that must be understood. `order` is one of the genes."""
    fitness, lengths = truth.fitness, truth.lengths
    by_name, in_order = {gene: lengths[gene] for gene in order}, [lengths[gene] for gene in order]
    yield fitness, by_name
    yield fitness, in_order, order
    yield pd.Series(fitness), pd.Series(by_name)
    yield pd.Series(fitness), pd.Series(lengths), order
    genes = pd.DataFrame({"gene": list(lengths), "L": list(lengths.values())})
    genes = genes.iloc[[list(lengths).index(gene) for gene in order]]
    yield fitness, genes.L, genes.gene
    if truth.kind is qslib.IndependentGenes:
        yield genes.gene.map(fitness), genes.L, genes.gene
        return
    rows = [{**{gene: int(gene in node) for gene in order}, "w": w} for node, w in fitness.items()]
    yield pd.DataFrame(rows).groupby(order).w.mean(), in_order
    yield pd.DataFrame(rows).set_index(order).w, lengths
    yield {frozenset(node): w for node, w in fitness.items()}, by_name


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=25)
@given(data=st.data())
def test_every_spelling_gives_the_same_landscape_and_every_export_reads_back(kind, data):
    truth = data.draw(truths(kind))
    order = data.draw(st.permutations(list(truth.lengths)))
    built = [kind(*arguments) for arguments in spellings(truth, order)]
    for landscape in built:
        assert_holds(landscape, truth)
        assert_allclose(qslib.cascade(landscape).transitions, qslib.cascade(built[0]).transitions)

    landscape = built[0]
    assert_holds(kind(**json.loads(json.dumps(landscape.to_dict()))), truth)
    options = {"missing": "skip"} if kind is PartialLandscape else {}
    assert_holds(qslib.read_landscape(landscape.to_frame(), **options), truth)


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=10)
@given(data=st.data())
def test_errors_stay_with_their_strains_or_are_refused(kind, data):
    truth = data.draw(truths(kind))
    landscape = kind(truth.fitness, truth.lengths)

    def errors_with(se):
        return qslib.uncertainty(landscape, se=se, draws=100, seed=1).transition_errors

    expected = errors_with(truth.se)
    assert_allclose(errors_with(pd.Series(truth.se).iloc[::-1]), expected)
    try:
        found = errors_with(pd.Series(list(truth.se.values())))
    except ValueError as refusal:
        assert "mapping" in str(refusal)
    else:
        assert_allclose(found, expected)


def test_a_groupby_gives_a_partial_landscape_its_genes_in_the_order_of_the_levels():
    rows = {"000": 1, "010": 0.9, "001": 0.8, "110": 0.5, "101": 0.45, "011": 0.7}
    table = pd.DataFrame([[*map(int, digits), w] for digits, w in rows.items()], columns=[*"ABCw"])
    some = PartialLandscape(table.groupby([*"ABC"]).w.mean(), lengths=[3000, 300, 900])
    assert some.genes == ("A", "B", "C")
    assert_allclose(qslib.cascade(some).transitions, [0.859931], rtol=1e-6)
    assert PartialLandscape(table[table.A == 0].groupby([*"ABC"]).w.mean()).genes == some.genes


def test_a_list_of_errors_is_taken_where_its_order_is_beyond_doubt():
    shuffled = PartialLandscape({(): 1, "A": 0.9, "B": 0.8, "C": 0.7, ("A", "B"): 0.6})
    in_order = PartialLandscape(**shuffled.to_dict())
    se = [0.01, 0.02, 0.03, 0.04, 0.05]
    with pytest.raises(ValueError, match="mapping"):
        qslib.uncertainty(shuffled, se=se)
    for some, values in (in_order, se), (shuffled, 0.1 * shuffled.fitness), (shuffled, [0.1] * 5):
        by_strain = dict(zip(some.strains, values, strict=True))
        found, expected = (qslib.uncertainty(some, se=e, seed=1) for e in (values, by_strain))
        assert_allclose(found.transition_errors, expected.transition_errors)


@pytest.mark.parametrize(
    ("strains", "message"),
    [([[], ["A"]], "3 values for 2"), ([[], ["A"], ["A"]], "twice"), ([[], "AB", "BA"], "Choose")],
)
def test_strains_in_a_list_are_checked(strains, message):
    with pytest.raises(ValueError, match=message):
        PartialLandscape([1, 0.5, 0.4], genes=["A", "B"], strains=strains)
