"""A value lands on the gene that its label names, and validation changes nothing in silence."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import qslib
from qslib import Landscape, independent_genes
from qslib.maths.base import validation as valid

FITNESS, GENES = [10, 8, 3, 1], ["A", "B"]
UNEVEN = Landscape(FITNESS, [300, 3000], GENES)
STRAINS = pd.DataFrame({"A": [0, 1, 0, 1], "B": [0, 0, 1, 1], "w": FITNESS})
BY_NODE = {(): 10, ("B",): 3, ("A",): 8, ("B", "A"): 1}
SCREEN = pd.DataFrame({"gene": list("wxyz"), "w": [0.9, 0.5, 0.8, 0.6], "L": [10, 20, 30, 40]})
SORTED = SCREEN.sort_values("w")


def test_labelled_lengths_give_the_cascade_of_the_dict():
    landscape = Landscape(FITNESS, pd.Series({"B": 3000, "A": 300}), GENES)
    assert qslib.cascade(landscape).transitions == pytest.approx([1.32437, 12.0847], rel=1e-5)


def test_labelled_lengths_name_the_genes():
    assert Landscape(FITNESS, pd.Series({"B": 3000, "A": 300})).genes == ("B", "A")


def test_two_series_in_different_orders_are_paired_by_name():
    genome = independent_genes(pd.Series({"x": 0.9, "y": 0.5}), pd.Series({"y": 20, "x": 10}))
    assert genome.to_dict() == {"genes": ["x", "y"], "lengths": [10, 20], "fitness": [0.9, 0.5]}


@pytest.mark.parametrize("genes", [GENES, None])
@pytest.mark.parametrize("kind", [int, bool, float, "category"])
def test_a_groupby_is_matched_by_its_levels(kind, genes):
    means = STRAINS.astype({"A": kind, "B": kind}).groupby(GENES, observed=True).w.mean()
    assert means.tolist() == [10, 3, 8, 1]
    landscape = Landscape(means, genes=genes)
    assert (landscape.genes, landscape.fitness.tolist()) == (("A", "B"), FITNESS)


@pytest.mark.parametrize(
    "series",
    [
        STRAINS.w,
        STRAINS.groupby(["B", "A"]).w.mean().iloc[::-1],
        pd.Series(BY_NODE),
        pd.Series({frozenset(node): value for node, value in BY_NODE.items()}),
    ],
)
def test_other_series_by_node(series):
    assert Landscape(series, genes=GENES).fitness.tolist() == FITNESS


@pytest.mark.parametrize("index", [[1, 0], [True, False]])
def test_one_gene_is_matched_by_label_too(index):
    assert Landscape(pd.Series([1, 10], pd.Index(index, name="A"))).fitness.tolist() == [10, 1]


def test_numbers_are_labels_if_they_name_genes_or_the_index_has_a_name():
    assert Landscape(FITNESS, pd.Series({7: 30, 5: 10}), [5, 7]).lengths.tolist() == [10, 30]
    by_id = pd.Series([0.9, 0.5], pd.Index([945, 12], name="entrez"))
    assert independent_genes(by_id).genes == ("945", "12")


@pytest.mark.parametrize(
    "table",
    [
        SORTED,
        SCREEN[SCREEN.w < 0.85],
        pd.concat([SCREEN[:2], SCREEN[2:].reset_index(drop=True)]),
        SORTED.set_axis(["b4", "b1", "b3", "b2"]),
    ],
)
def test_the_columns_of_one_table_are_paired_by_position(table):
    expected = {"genes": list(table.gene), "lengths": list(table.L), "fitness": list(table.w)}
    assert independent_genes(table.w, table.L, table.gene).to_dict() == expected
    assert independent_genes(table.w, table.L).thresholds.tolist() == pytest.approx(
        list(-np.log(table.w) * table.L.sum() / table.L)
    )
    assert Landscape(FITNESS, table.L[:2], table.gene[:2]).lengths.tolist() == list(table.L[:2])


def test_a_filtered_column_is_a_list_unless_its_numbers_name_genes():
    assert Landscape(STRAINS.w[2:], SCREEN.L[3:]).to_dict()["fitness"] == [3, 1]
    by_id = pd.Series([0.9, 0.5], [101, 102])
    genome = independent_genes(by_id, {102: 20, 101: 10})
    assert (genome.genes, genome.lengths.tolist()) == (("101", "102"), [10, 20])
    network = Landscape({(): 4, (2,): 3, (1,): 2, (1, 2): 1}, pd.Series([10, 20], [1, 2]))
    assert (network.genes, network.lengths.tolist()) == (("1", "2"), [10, 20])


@pytest.mark.parametrize("genes", [GENES, None])
@pytest.mark.parametrize(
    "index",
    [
        ["WT", "dA", "dB", "dAB"],
        ["", "A", "B", "AB"],
        ["ab", "Ab", "aB", "AB"],
        ["00", "10", "01", "11"],
        [0, 10, 1, 11],
        ["s101", "s102", "s103", "s104"],
        [4, 5, 8, 9],
    ],
)
def test_labels_in_the_order_of_the_nodes_or_of_no_meaning_are_taken_by_position(index, genes):
    assert Landscape(pd.Series(FITNESS, index), genes=genes).fitness.tolist() == FITNESS


@pytest.mark.parametrize(
    ("index", "genes"),
    [
        (["00", "01", "10", "11"], GENES),
        (["00", "01", "10", "11"], None),
        ([0, 1, 10, 11], None),
        (["11", "01", "10", "00"], GENES),
        (["WT", "dB", "dA", "dAB"], GENES),
        (["WT", "Δb", "Δa", "Δa Δb"], GENES),
        (["WT", "dA", "dAB", "dB"], None),
        (["dA", "dAB", "dB", "WT"], None),
        (["WT", "dA", "dB", "dC", "dAB", "dAC", "dBC", "dABC"], None),
        (["parent", "g1", "g1+g11", "g11"], None),
    ],
)
def test_labels_that_name_nodes_in_another_order_are_refused(index, genes):
    with pytest.raises(ValueError, match="order of the nodes"):
        Landscape(pd.Series(np.arange(len(index), 0, -1), index), genes=genes)


def test_whole_numbers_in_padded_tuples_stay_whole():
    assert Landscape(pd.Series({(): 10, (1,): 5, (2,): 4, (1, 2): 1})).genes == ("1", "2")
    assert Landscape(pd.Series({(): 10, (7,): 5})).genes == ("7",)


def test_options_take_a_series():
    rates = STRAINS.assign(r=[1, 5, 1, 2]).groupby(GENES).r.mean()
    found, right = (qslib.equilibrium(UNEVEN, 0.7, error_rates=r) for r in (rates, [1, 5, 1, 2]))
    assert found.fractions.tolist() == right.fractions.tolist()
    spread = qslib.hamming_distribution(UNEVEN, 1, max_distance=pd.Series({"B": 5, "A": 2}))
    assert spread.classes.shape == (3, 6)


def test_the_helper_leaves_all_but_a_labelled_series_alone():
    for values in STRAINS.w, STRAINS, [1, 2], BY_NODE, None:
        assert valid.labelled(values, "start") is values
    assert valid.labelled(pd.Series({"A": 1}), "start") == {"A": 1}


def test_a_default_fills_the_nodes_that_a_mapping_leaves_out():
    assert UNEVEN.per_node({"B": 2}, default=0).tolist() == [0, 0, 2, 0]
    assert UNEVEN.per_node(pd.Series({"A": 2}), default=1).tolist() == [1, 2, 1, 1]


def test_a_lone_string_is_one_gene():
    yeast = Landscape(FITNESS, genes=["his", "ade"])
    assert (yeast.label("ade"), yeast.ordered("ade"), yeast.label("")) == ("{ade}", ["ade"], "∅")
    assert Landscape(FITNESS).label([2, 1]) == "{1, 2}"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Landscape(STRAINS.sort_values("w").w), r"index \[3, 2, 1, 0\], which may not"),
        (lambda: Landscape(FITNESS, pd.Series([5, 6], [2, 1])), "names no genes"),
        (lambda: Landscape(FITNESS, pd.Series([5, 6], [1, 0]), GENES), "names no genes"),
        (lambda: independent_genes(SORTED.w, SCREEN.L), "names no genes"),
        (lambda: independent_genes(SORTED.w, SORTED.L, SCREEN.gene), "names no genes"),
        (lambda: independent_genes(SORTED.w, list(SCREEN.L)), "names no genes"),
        (lambda: Landscape(FITNESS, pd.Series([5, 6], ["gene b", "gene a"]), GENES), "unknown"),
        (lambda: independent_genes(pd.Series([1, 2], ["A", "A"])), "'A' more than once"),
        (lambda: independent_genes(pd.Series([1, 2], ["A", None])), "no label"),
        (lambda: independent_genes(STRAINS.groupby(GENES).w.mean()), "a node"),
        (lambda: Landscape(pd.concat([STRAINS] * 2).set_index(GENES).w), "more than once"),
        (lambda: Landscape(STRAINS.set_index(GENES).w.rename_axis([None, None])), "levels"),
        (lambda: Landscape((STRAINS + 1).set_index(GENES).w), "1 for knocked out"),
        (lambda: Landscape(STRAINS.set_index(GENES).w, genes=["A", "C"]), "'B'. Choose"),
        (lambda: Landscape(STRAINS.set_index(GENES).w.iloc[:3]), r"\{A, B\} is missing"),
        (lambda: UNEVEN.label(["typo"]), "'typo'. Choose from 'A', 'B'"),
        (lambda: UNEVEN.ordered("AB"), "'AB'. Choose"),
        (lambda: independent_genes([0.5]).label("typo"), "'typo'"),
        (lambda: UNEVEN.index({"A": 0, "B": 1}), "not a node"),
        (lambda: Landscape([2, 1], {1: 5, "1": 6}, ["1"]), "gene '1' twice"),
        (lambda: independent_genes({1: 0.5, "1": 0.6}), "gene '1' twice"),
        (lambda: Landscape(FITNESS, genes=["A", np.nan]), "name is missing"),
        (lambda: Landscape(w for w in FITNESS), r"generator. Wrap it in list"),
        (lambda: Landscape(BY_NODE.values()), "Wrap it in list"),
        (lambda: independent_genes(w for w in [0.5]), "Wrap it in list"),
        (lambda: independent_genes(np.array(0.5)), "one value a gene"),
        (lambda: Landscape(FITNESS, {10, 20}), "no order"),
        (lambda: qslib.equilibrium(UNEVEN, map(float, "12")), "Wrap it in list"),
        (lambda: qslib.equilibrium(UNEVEN, True), "True or False"),
        (lambda: qslib.equilibrium(UNEVEN, np.array([1], "timedelta64[h]")), "timedelta"),
        (lambda: qslib.hamming_distribution(UNEVEN, 1, max_distance=True), "is True"),
        (lambda: qslib.equilibrium(UNEVEN, [1, 20], progress=lambda s: s[:1]), "1 of 2 steps"),
        (lambda: qslib.equilibrium(UNEVEN, 1, progress=lambda _: None), "0 of 1 steps"),
    ],
)
def test_what_is_ambiguous_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("value", [2**63 - 1, np.int64(2**63 - 1), 10**400, Fraction(2**63 - 1)])
def test_a_whole_number_keeps_every_digit(value):
    assert valid.whole_number(value, "seed", 0) == int(value)


@pytest.mark.parametrize("value", [True, np.True_, "3", np.nan, np.inf, Fraction(2**60 + 1, 2)])
def test_what_is_no_whole_number(value):
    with pytest.raises(ValueError, match="whole number"):
        valid.whole_number(value, "size", 0)


def test_text_is_not_taken_for_numbers_in_silence():
    with pytest.warns(UserWarning, match="lengths: text was read as numbers"):
        assert Landscape([2, 1], ["1.716"]).lengths.tolist() == [1.716]


GENOME = independent_genes([0.9, 0.5, 0.7])


@pytest.mark.parametrize(
    ("solve", "arguments", "steps"),
    [
        (qslib.equilibrium, (GENOME, [1, 2]), 1),
        (qslib.localization_lengths, (GENOME, [1, 2]), 1),
        (qslib.localization_lengths, (UNEVEN, [1, 2, 20]), 6),
        (qslib.hamming_distribution, (UNEVEN, [1, 2, 20]), 3),
        (qslib.cascade, (GENOME,), 3),
        (qslib.cascade, (UNEVEN,), 3),
    ],
)
def test_progress_is_shown_or_refused(solve, arguments, steps):
    seen = []
    solve(*arguments, progress=lambda items: (seen.append(item) or item for item in items))
    assert len(seen) == steps
    with pytest.raises(ValueError, match="tqdm"):
        solve(*arguments, progress=True)
