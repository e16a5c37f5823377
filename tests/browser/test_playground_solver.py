"""The playground's JavaScript, held to qslib on seeded landscapes."""

import json

import numpy as np
import pytest
from explorer_oracle import rounds_to

import qslib
from qslib import Landscape, playground
from qslib.explorer.page import asset
from qslib.explorer.play import PARTS

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("playground-solver")]

SOLVE = """async ([source, cases]) => {
  const solver = await import(URL.createObjectURL(new Blob([source], { type: "text/javascript" })));
  return JSON.stringify(cases.map((each) => ({
    phases: solver.phasesOf(each),
    states: each.rates.map((mu) => solver.populationOf(each, mu)),
  })));
}"""
FOLLOW = """(hash) => new Promise((done) => {
  addEventListener("hashchange", () => done(), { once: true });
  location.hash = hash;
})"""
# The node of each organism in the dish, after each of several links.
CROWDS = f"""async (links) => {{
  const crowds = [];
  for (const link of links) {{
    await ({FOLLOW})(link);
    crowds.push([...document.querySelectorAll(".qp-dish i")].map((e) => Number(e.dataset.node)));
  }}
  return JSON.stringify(crowds);
}}"""
# The two ends of each line, and each label of the axes, in pixels of the page.
PLOT = """() => {
  const middle = ({ x, y, width, height }) => [x + width / 2, y + height / 2];
  const ticks = (name) => [...document.querySelectorAll(`.qp-${name} span`)]
    .map((e) => [Number(e.textContent), ...middle(e.getBoundingClientRect())]);
  const ends = (path) => [0, path.getTotalLength()]
    .map((along) => path.getPointAtLength(along).matrixTransform(path.getScreenCTM()))
    .map(({ x, y }) => [x, y]);
  const lines = [...document.querySelectorAll(".qp-line:not([d=''])")].map(ends);
  return [lines, ticks("widths"), ticks("heights")];
}"""

TWO = Landscape([10, 5, 5, 1], [20, 20], ["A", "B"])
RETURNS = Landscape([10, 8, 4, 1], [10, 30], ["A", "B"])
THREE = qslib.independent_genes([0.8, 0.6, 0.45], genes=["A", "B", "C"]).landscape()
SENTENCES = [
    (TWO, 0, "Every gene works in every organism, until you raise the mutation rate μ."),
    (TWO, 1.18, "97% of organisms carry a broken gene, but selection still keeps both genes."),
    (TWO, 1e-4, "Under 1% of organisms carry a broken gene"),
    (TWO, 1.386, "Over 99% of organisms carry a broken gene"),
    (TWO, 2, "Either A or B is lost: it is a tie"),
    (TWO, 4, "Every gene is lost"),
    (THREE, 1, "Gene A is lost: it is broken in every organism, but selection still keeps B "),
    (THREE, 2, "Genes A and B are lost: they are broken in every organism"),
    (RETURNS, 3, "Gene B is lost, but A has come back"),
    (Landscape([9, 1]), 3, "The intact genome is lost: every organism is a mutant."),
    (Landscape([9, 1]), 1, "71% of organisms are mutants, but selection still keeps the intact"),
]


def landscapes(count, seed):
    """In turn: lethal nodes, falling fitness, independent genes, tied genes, extreme sizes."""
    rng = np.random.default_rng(seed)
    for n in range(count):
        genes = rng.choice([1, 2, 3], p=[0.1, 0.3, 0.6])
        size, lengths = 2**genes, rng.choice([10, 10, 20, 30], genes)
        if n % 5 == 0:
            fitness = [rng.choice([4, 8]), *rng.choice([0, 0, 1, 2, 4, 4, 8], size - 1)]
        elif n % 5 == 1:
            fitness, lengths = np.sort(rng.uniform(0.1, 10, size))[::-1], rng.integers(1, 99, genes)
        elif n % 5 == 2:
            spared = rng.choice([0, 0.25, 0.5, 0.5, 1], genes)
            fitness = qslib.independent_genes(spared).landscape().fitness
        elif n % 5 == 3:
            levels = np.array(
                [10, rng.choice([0, 6, 9]), rng.choice([0, 2, 5]), rng.choice([0, 1])]
            )
            fitness = levels[np.bitwise_count(np.arange(size))]
            lengths = rng.choice([10, 10, 10, 20], genes)
        else:
            fitness = [1, *(10 ** rng.uniform(-12, 1, size - 1) * (rng.random(size - 1) > 0.25))]
            lengths = 10 ** rng.uniform(0, 3, genes)
        yield Landscape(fitness, lengths, list("ABC"[:genes]))


def rates_for(landscape):
    """Zero, each transition and both sides of it, and a spread of other values."""
    cuts = qslib.cascade(landscape).transitions
    return [0, 1e-6, 0.3, 2, 9, 60, *cuts, *(0.999 * cuts), *(1.001 * cuts)]


def link(landscape, mu):
    fitness, lengths = (
        ",".join(map(repr, v.tolist())) for v in (landscape.fitness, landscape.lengths)
    )
    return f"fitness={fitness}&lengths={lengths}&mu={mu}"


def test_the_solver_agrees_with_qslib(show):
    every = list(landscapes(800, seed=1))
    cases = [
        {"fitness": e.fitness.tolist(), "lengths": e.lengths.tolist(), "rates": rates_for(e)}
        for e in every
    ]
    page = show(playground(every[0]))
    answers = json.loads(page.evaluate(SOLVE, [asset("play/solver.js"), cases]))
    tied = 0
    for landscape, case, answer in zip(every, cases, answers, strict=True):
        phases = qslib.cascade(landscape).phases
        sources = [sorted(map(landscape.index, phase.sources)) for phase in phases]
        assert [phase["sources"] for phase in answer["phases"]] == sources, case
        starts = [phase["start"] for phase in answer["phases"]]
        assert starts == pytest.approx([phase.start for phase in phases], rel=1e-10), case
        tied += any(len(nodes) > 1 for nodes in sources)
        for mu, found in zip(case["rates"], answer["states"], strict=True):
            state = qslib.equilibrium(landscape, mu)
            assert found["fractions"] == pytest.approx(state.fractions, abs=1e-9), (case, mu)
            mean = np.exp(found["logMeanFitness"])
            assert mean == pytest.approx(state.mean_fitness, rel=1e-9, abs=1e-300), (case, mu)
            pairs = zip(state.sources, state.weights, strict=True)
            assert found["sources"] == [landscape.index(s) for s, w in pairs if w], (case, mu)
    assert tied > 30 and sum(0 in each.fitness for each in every) > 200


@pytest.fixture
def page(show):
    return show(playground(Landscape([2, 1]), parts=PARTS))


def test_the_page_shows_qslibs_numbers(page):
    rng = np.random.default_rng(2)
    for landscape in landscapes(120, seed=2):
        mu = round(rng.uniform(0, 5), 2) * (rng.random() > 0.1)
        where = link(landscape, mu)
        page.evaluate(FOLLOW, where)
        assert rounds_to(qslib.equilibrium(landscape, mu).mean_fitness, page.inner_text(".qp-mean"))
        shown = page.locator(".qp-step b").all_text_contents()
        for cut, text in zip(qslib.cascade(landscape).transitions, shown, strict=True):
            assert rounds_to(cut, text.removeprefix("μ = ")), where


def test_the_sentence(page):
    for landscape, mu, words in SENTENCES:
        page.evaluate(FOLLOW, link(landscape, mu))
        assert page.text_content(".qp-sentence").startswith(words)


def test_the_lines_read_against_the_axes_give_qslibs_effective_fitness(page):
    rng = np.random.default_rng(3)
    for genes in [1, 2, 3] * 5:
        landscape = Landscape([10, *rng.uniform(0.5, 9, 2**genes - 1)], rng.integers(1, 9, genes))
        page.evaluate(FOLLOW, link(landscape, 1))
        lines, widths, heights = map(np.array, page.evaluate(PLOT))
        mu_at = np.polynomial.Polynomial.fit(widths[:, 1], widths[:, 0], 1)
        height_of = np.polynomial.Polynomial.fit(np.log(heights[:, 0]), heights[:, 2], 1)
        assert len(lines) == 2**genes
        for node, (x, y) in enumerate(lines.transpose(0, 2, 1)):
            exact = qslib.effective_fitness(landscape, np.maximum(mu_at(x), 0))[:, node]
            assert y == pytest.approx(height_of(np.log(exact)), abs=2)  # a line's width


def test_the_crowd_has_the_populations_proportions(page):
    rng = np.random.default_rng(1)
    cases = [
        (Landscape([10, *rng.choice([0, 1, 2, 5, 8], 7)], rng.integers(1, 4, 3)), rng.uniform(0, 5))
        for _ in range(300)
    ]
    crowds = crowds_at(page, cases)
    for (landscape, mu), crowd in zip(cases, crowds, strict=True):
        state, counts = qslib.equilibrium(landscape, mu), np.bincount(crowd, minlength=8)
        assert counts.sum() == 100 and not counts[state.fractions == 0].any()
        assert counts == pytest.approx(100 * state.fractions, abs=3)  # chance would give ±10
        broken = [counts[np.arange(8) >> gene & 1 == 1].sum() for gene in range(3)]
        assert broken == pytest.approx(100 * state.knocked_out, abs=0.5)


def test_on_the_front_page_genes_go_grey_and_none_flickers_back(page):
    crowds = crowds_at(page, [(THREE, mu) for mu in np.linspace(0, 3, 301)])
    assert not (crowds[:-1] & ~crowds[1:]).any()
    assert set(crowds[0]) == {0} and set(crowds[-1]) == {7}


def crowds_at(page, cases):
    links = [link(landscape, mu) for landscape, mu in cases]
    return np.array(json.loads(page.evaluate(CROWDS, links)))
