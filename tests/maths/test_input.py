"""Bad input names the value and the mend; results are frozen and show as tables."""

import dataclasses
import pickle
import subprocess
import sys

import numpy as np
import pytest

import qslib
from qslib import Landscape

TWO = Landscape([10, 5, 5, 1], [20, 20], ["A", "B"])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Landscape([10, -5, 5, 1]), r"node \{1\} \(index 1\) is -5. Give"),
        (lambda: Landscape([10, 5, np.nan, 1]), r"node \{2\}.* is missing"),
        (lambda: Landscape([10, None]), "is missing"),
        (lambda: Landscape([10, np.inf]), "is inf"),
        (lambda: Landscape([10, "fit"]), "'fit'"),
        (lambda: Landscape([10, 1j]), "complex"),
        (lambda: Landscape(np.ma.array([10, 1], mask=[0, 1])), "is missing"),
        (lambda: Landscape({(): 1, "A": 1, "B": 1}), r"node \{A, B\} is missing"),
        (lambda: Landscape({(): 1, "A": 1, ("A",): 2}), "given twice"),
        (lambda: Landscape([0, 1]), "wild type's fitness is 0"),
        (lambda: Landscape([3, 2, 1]), r"3 values. Give 2\^N"),
        (lambda: Landscape([]), "0 values"),
        (lambda: Landscape(np.ones((2, 2))), "shape"),
        (lambda: Landscape([4, 3, 2, 1], genes=["A", "A"]), "'A' is repeated"),
        (lambda: Landscape([4, 3, 2, 1], genes="AB"), "list of names"),
        (lambda: Landscape([4, 3, 2, 1], genes=["A"]), "1 names for 2 genes"),
        (lambda: Landscape([4, 3, 2, 1], [5, 0]), "length of gene '2' is 0"),
        (lambda: Landscape([4, 3, 2, 1], [5]), "1 values for 2 genes"),
        (lambda: Landscape([2, 1], {"B": 5}, ["A"]), "unknown gene, 'B'"),
        (lambda: qslib.reachable(TWO, {"C"}), "'C'. Choose from 'A', 'B'"),
        (lambda: qslib.equilibrium(TWO, -0.5), "μ is -0.5"),
        (lambda: qslib.equilibrium(TWO, [1, np.nan]), "μ is missing"),
        (lambda: qslib.equilibrium(TWO, [[1]]), "flat list"),
        (lambda: qslib.equilibrium(TWO, 1, replication="semi"), "'semi'. Choose"),
        (lambda: qslib.equilibrium(TWO, 1, error_rates=[1, 0, 1, 1]), r"node \{A\} is 0"),
        (lambda: qslib.equilibrium(TWO, 1, progress=True), "tqdm"),
        (lambda: qslib.finite_equilibrium(TWO, 41), "ε = μ/L = 1.025"),
        (lambda: qslib.finite_equilibrium(TWO, 1, alphabet_size=1), "alphabet_size is 1"),
        (lambda: qslib.finite_equilibrium(Landscape([2, 1]), 1), "needs gene lengths"),
        (lambda: qslib.finite_equilibrium(Landscape([2, 1], [2.5]), 1), "is 2.5"),
        (lambda: qslib.fixed_point_iteration(TWO, 1, start=(0, 21)), "start is"),
        (lambda: qslib.time_course(TWO, 1, [2, 1]), "rising"),
        (lambda: qslib.time_course(TWO, 1, [1], start=[1, 0]), "shape"),
        (lambda: qslib.independent_genes([0.5, -1]), "gene '2' is -1"),
        (lambda: qslib.wright_fisher(TWO, 1, size=0, generations=1, seed=0), "size is 0"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


PAST_THE_LIMITS = """
import resource, numpy as np, pytest, qslib, scipy.special
from qslib import Landscape
twelve, long = Landscape(np.ones(2**12), [1000] * 12), Landscape([2, 1], [10**9])
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 2**26, used + 2**26))
for call in [
    lambda: Landscape(np.broadcast_to(1.0, 2**30)),
    lambda: Landscape(range(1, 2**40 + 1)),
    lambda: Landscape({(): 1}, genes=range(40)),
    lambda: qslib.independent_genes(range(10**9)),
    lambda: qslib.independent_genes([0.5] * 40).landscape(),
    lambda: qslib.equilibrium(twelve, range(10**9)),
    lambda: qslib.equilibrium(twelve, np.ones(10**5)),
    lambda: qslib.equilibrium(Landscape(np.ones(2**13)), 1, error_rates=np.ones(2**13)),
    lambda: qslib.localization_lengths(twelve, np.ones(10**5)),
    lambda: qslib.hamming_distribution(twelve, 1),
    lambda: qslib.finite_equilibrium(twelve, 1),
    lambda: qslib.finite_equilibrium(long, 1, lump=False),
    lambda: qslib.fixed_point_iteration(long, 1),
    lambda: qslib.time_course(long, 1, [1], equations="sequences"),
    lambda: qslib.time_course(long, 1, range(10**9)),
    lambda: qslib.rate_matrix(twelve, 1, equations="hamming", max_distance=2),
    lambda: qslib.wright_fisher(twelve, 1, size=9, generations=10**9, seed=0),
]:
    with pytest.raises(ValueError, match="the limit is"):
        call()
"""


@pytest.mark.skipif(sys.platform != "linux", reason="caps memory the way Linux does")
def test_limits_are_refused_with_only_64_megabytes_to_spare():
    done = subprocess.run([sys.executable, "-c", PAST_THE_LIMITS], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_both_ways_to_give_a_landscape_agree():
    by_name = Landscape({(): 10, ("B",): 4, "A": 8, ("B", "A"): 1}, lengths={"A": 10, "B": 30})
    assert by_name.genes == ("A", "B")
    assert by_name.fitness.tolist() == [10, 8, 4, 1] and by_name.alpha.tolist() == [0.25, 0.75]


def test_the_callers_arrays_are_neither_shared_nor_frozen():
    fitness, rates = np.array([2.0, 1.0]), np.array([0.1])
    state = qslib.equilibrium(Landscape(fitness), rates)
    fitness[0] = rates[0] = 9
    assert (state.landscape.fitness[0], state.mu[0]) == (2, 0.1)
    with pytest.raises(ValueError, match="read-only"):
        state.fractions[0] = 0


def test_results_are_frozen_tables_in_which_names_stay_text():
    odd = Landscape([10, 1], [5], ["<b>"])
    genome = qslib.independent_genes([0.5], genes=["<b>"])
    for result in [
        odd,
        genome,
        qslib.cascade(odd),
        qslib.cascade(genome).phases[1],
        *(qslib.equilibrium(each, mu) for each in (odd, genome) for mu in (1, [1, 2])),
        qslib.finite_equilibrium(odd, 1),
        qslib.hamming_distribution(odd, 1),
        qslib.time_course(odd, 1, [0, 1]),
    ]:
        html = pickle.loads(pickle.dumps(result))._repr_html_()
        assert "&lt;b&gt;" in html and "<b>" not in html
        with pytest.raises(dataclasses.FrozenInstanceError):
            setattr(result, dataclasses.fields(result)[0].name, None)
