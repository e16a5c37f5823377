"""Mistakes in a chapter or a result that a careless check would let through.

`make audit` covers slips in the equations' functions. These lie elsewhere: in what a figure
draws, or in what the fast solvers return.
"""

import ast

import matplotlib.pyplot as plt
import pytest

from qslib.booktools.chapters import chapters
from qslib.booktools.checks import CheckFailed
from qslib.booktools.trials import statements_of

pytestmark = pytest.mark.slow

ITERATION = "qslib.fixed_point_iteration(two, slow, alphabet_size=alphabet_size"

# The mistake: (chapter, right code, wrong code, the check that must fail).
MISTAKES = {
    "no crowding": ("single-peak", "A @ n - k_d * n.sum() * n", "A @ n", "Crowding"),
    "two labels of the graph swapped": (
        "mutation-graph",
        "plots.save(figure1,",
        "figure1.texts[1].set_text('{2}'); figure1.texts[2].set_text('{1}'); plots.save(figure1,",
        "Fig. 1",
    ),
    "a circle left out": ("mutation-graph", "circled=G)", "circled=G[1:])", "Fig. 2"),
    "a rectangle left out": ("mutation-graph", "boxed=outer)", "boxed=outer[1:])", "Fig. 3"),
    "effective fitness on the wrong nodes": (
        "mutation-graph",
        "effective = qslib.effective_fitness(three, mu)",
        "effective = qslib.effective_fitness(three, mu)[::-1]",
        "Effective fitness",
    ),
    "γ doubled and w halved": (
        "equilibrium",
        "*state.gamma.ravel(), *state.weights,",
        "*state.gamma.ravel() * 2, *state.weights / 2,",
        "Eq. 21",
    ),
    "a finite length for a lost gene": (
        "localization",
        "np.isinf(qslib.localization_lengths(network, middles))",
        "np.isinf(qslib.localization_lengths(network, middles / 2))",
        "Infinite lengths",
    ),
    "circles halved": (
        "two-genes",
        "finite.mean_fitness[2::5]",
        "finite.mean_fitness[2::5] / 2",
        "Fig. 4",
    ),
    "markers halved": (
        "two-genes",
        "finite.fractions[some, n]",
        "finite.fractions[some, n] / 2",
        "Fig. 5",
    ),
    "a loose δ": ("two-genes", ITERATION, f"{ITERATION}, delta=1e-3", "Eq. C3"),
    "the wrong start": ("two-genes", ITERATION, f"{ITERATION}, start=(0, 0)", "Eq. C3"),
    "an unstable equilibrium": (
        "real-network",
        "state = qslib.equilibrium(ecoli, mu)",
        "last = np.arange(4096) == ecoli.index(steps.phases[-1].sources[0])\n"
        "state = qslib.time_course(ecoli, mu, [2000], start=last * 1.0)\n"
        "state = type('State', (), {'fractions': state.fractions[0]})",
        "E. coli equilibrium: Its mean fitness",
    ),
    "a tolerant gene with no back mutation": (
        "tolerant-genes",
        "(np.sqrt(1 - d) - np.sqrt(np.divide(d, S - 1))) ** 2",
        "1 - d - np.divide(d, S - 1)",
        "Tolerant gene",
    ),
    "the tolerances on the wrong genes": (
        "tolerant-genes",
        "g(np.array(tolerances))",
        "g(np.array(tolerances[::-1]))",
        "Tolerant network",
    ),
    "extinction where the wild type meets the floor": (
        "extinction",
        "end = dies_at(virus, death_rate)",
        "end = np.log(10 / death_rate)",
        "Extinction",
    ),
    "the cascade of other lengths": (
        "error-cascade",
        "found = qslib.cascade(random)",
        "found = qslib.cascade(qslib.Landscape(random.fitness, random.lengths[::-1]))",
        "Phase theorem",
    ),
    "one source fitter by a part in 100,000": (
        "finite-populations",
        "run(size, 40, 1.6, start=start,",
        "run(size, 40, 1.6, start=start, landscape=qslib.Landscape([10, 5.00005, 5, 1]),",
        "Drift picks a source",
    ),
}


@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_check_catches_the_mistake(tmp_path, mistake):
    chapter, right, wrong, item = MISTAKES[mistake]
    text = chapters()[chapter].read_text(encoding="utf-8")
    assert text.count(right) == 1, "The chapter has moved on. Plant this mistake afresh."
    path = tmp_path / "chapter.md"
    path.write_text(text.replace(right, wrong), encoding="utf-8")
    code = compile(ast.Module(statements_of(path), []), chapter, "exec")
    with plt.rc_context(), pytest.raises(CheckFailed, match=f"FAILED {item}"):
        try:
            exec(code, {})
        finally:
            plt.close("all")
