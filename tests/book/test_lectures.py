"""The answers of the lecture plan give the results that follow from their playground links."""

import html
import re
from urllib.parse import parse_qsl

import numpy as np
import pytest
from playwright.sync_api import expect
from scipy.optimize import brentq

import qslib
from qslib.booktools.shipped import BOOK
from qslib.explorer.play import PARTS

PAGE = (BOOK / "guides/lectures.md").read_text(encoding="utf-8")
ANSWERS = dict(re.findall(r"^### (.*)\n((?s:.*?))(?=^##)", PAGE, flags=re.M))


def links(text):
    """What follows the # in each link to the playground."""
    return list(map(html.unescape, re.findall(r'href="\.\./playground\.html#(.*?)"', text)))


def case(link):
    """Its landscape and μ."""
    keys = {key: text.split(",") for key, text in parse_qsl(link)}
    fitness, lengths, (mu,) = (list(map(float, keys[key])) for key in ("fitness", "lengths", "mu"))
    return qslib.Landscape(fitness, lengths, keys.get("genes", ["A", "B"])), mu


def like_the_parent(landscape, mu):
    return qslib.effective_fitness(landscape, mu) / landscape.fitness


def prices(landscape):
    return np.log(landscape.fitness[0] / landscape.fitness[1:3]) / landscape.alpha


def first_lost(landscape):
    return qslib.cascade(landscape).phases[1].sources


# Each working checks what its answer claims, and returns the results as the answer prints them.


def fastest_breeder(state):
    virus, mu = state
    like, score = like_the_parent(virus, mu), qslib.effective_fitness(virus, mu)
    settled = qslib.equilibrium(virus, mu)
    assert settled.fractions[0] == 0, "The answer says that no intact virus is left."
    assert list(settled.sources) == [{"mask"}], "The answer says that mask is lost."
    return {
        "μ": f"{mu:g}",
        "the intact virus's fitness": f"{virus.fitness[0]:g}",
        "its share of children like itself": f"{like[0]:.0%}",
        "its effective fitness": f"{score[0]:.2f}",
        "the fitness without mask": f"{virus.fitness[1]:g}",
        "the share of like children without mask": f"{like[1]:.0%}",
        "the effective fitness without mask": f"{score[1]:.2f}",
    }


def gain(state):
    virus, mu = state
    like, cost = like_the_parent(virus, mu), virus.fitness[0] / virus.fitness[1]
    assert like[1] / like[0] < cost, "The answer says that losing mask does not yet pay."
    assert list(first_lost(virus)) == [{"mask"}], "The answer says that mask goes first."
    return {
        "μ": f"{mu:g}",
        "mask's share of the genome": f"{virus.alpha[0]:.0%}",
        "the share of like children with mask": f"{like[0]:.0%}",
        "the share of like children without mask": f"{like[1]:.0%}",
        "the gain": f"{like[1] / like[0]:.2f}",
        "the cost": f"{cost:g}",
        "the μ at which they balance": f"{qslib.cascade(virus).transitions[0]:.2f}",
    }


def first_to_go(one, other):
    usual, changed = one[0], other[0]
    assert list(first_lost(usual)) == [{"mask"}], "The answer says that mask goes first."
    assert list(first_lost(changed)) == [{"hook"}], "The answer says that hook then goes first."
    assert list(usual.fitness) == list(changed.fitness), "The answer keeps the fitnesses."
    results = {
        "the intact virus's fitness": f"{usual.fitness[0]:g}",
        "the fitness without mask": f"{usual.fitness[1]:g}",
        "the fitness without hook": f"{usual.fitness[2]:g}",
        "the usual virus's second transition": f"{qslib.cascade(usual).transitions[1]:.2f}",
    }
    for which, virus in ("usual", usual), ("changed", changed):
        assert min(prices(virus)) == pytest.approx(qslib.cascade(virus).transitions[0])
        for gene, length, price in zip(virus.genes, virus.lengths, prices(virus), strict=True):
            results[f"the length of {gene} in the {which} virus"] = f"{length:g}"
            results[f"the price of {gene} in the {which} virus"] = f"{price:.2f}"
    return results


def finite_length(state):
    (two, mu), letters = state, 2
    theory = qslib.equilibrium(two, mu).mean_fitness
    exact = qslib.finite_equilibrium(two, mu, alphabet_size=letters).mean_fitness
    first, bases = qslib.cascade(two).transitions[0], int(two.lengths[0])
    assert qslib.equilibrium(two, first).fractions[0] == pytest.approx(0)
    intact = qslib.finite_equilibrium(two, first, alphabet_size=letters).fractions[0]
    longer = qslib.Landscape(two.fitness, 2 * two.lengths)
    closer = qslib.finite_equilibrium(longer, mu, alphabet_size=letters).mean_fitness
    return {
        "μ": f"{mu:g}",
        "the theory's mean fitness": f"{theory:.3f}",
        "the length of a gene": f"{bases}",
        "the exact mean fitness": f"{exact:.3f}",
        "the gap between them": f"{1 - exact / theory:.1%}",
        "twice that length": f"{2 * bases}",
        "the gap at twice the length": f"{1 - closer / theory:.1%}",
        "the number of a gene's spellings": f"{letters**bases:,}",
        "the first transition": f"{first:.2f}",
        "the share that is still intact there": f"{intact:.1%}",
    }


def extinction(low, high):
    chapter = (BOOK / "chapters/extinction.md").read_text(encoding="utf-8")
    deaths = float(re.search(r"^death_rate = (\S+)", chapter, flags=re.M)[1])
    alive, dying = qslib.equilibrium(*low), qslib.equilibrium(*high)
    assert alive.mean_fitness > deaths > dying.mean_fitness, "One must live, and the other die."
    assert list(alive.sources) == list(dying.sources) == [{"mask"}], "Both must have lost mask."
    virus = low[0]
    end = brentq(lambda mu: qslib.equilibrium(virus, mu).mean_fitness - deaths, low[1], high[1])
    return {
        "the chapter's death rate": f"{deaths:g}",
        "the lower μ": f"{low[1]:g}",
        "the mean fitness at the lower μ": f"{alive.mean_fitness:.2f}",
        "the higher μ": f"{high[1]:g}",
        "the mean fitness at the higher μ": f"{dying.mean_fitness:.2f}",
        "the μ of extinction": f"{end:.2f}",
        "the last transition": f"{qslib.cascade(virus).transitions[-1]:.2f}",
    }


WORKINGS = {
    "Why can the fastest breeder lose?": fastest_breeder,
    "What does a genome gain by losing a gene?": gain,
    "Which gene will go first?": first_to_go,
    "Is 20 bases close to infinity?": finite_length,
    "What would you measure to test this?": extinction,
}


def test_each_question_of_the_plan_has_its_answer():
    assert re.findall(r"\[([^]]+)\]\(#", PAGE) == list(ANSWERS) == list(WORKINGS)


def not_given(results, answer):
    """The results that the answer lacks. It may give them in any order, among other numbers."""
    numbers = re.findall(r"\d+(?:[.,]\d+)*%?", re.sub(r"<.*?>", "", answer))
    missing = []
    for what, number in results.items():
        if number in numbers:
            numbers.remove(number)  # two results that are equal must both be given
        else:
            missing.append(f"{what} is {number}")
    return missing


@pytest.mark.parametrize("question", WORKINGS)
def test_the_numbers_are_those_of_the_links(question):
    answer, working = ANSWERS[question], WORKINGS[question]
    missing = not_given(working(*map(case, links(answer))), answer)
    assert not missing, (
        f"By the links under “{question}” in lectures.md, {', and '.join(missing)}. The answer "
        f"does not say so. Correct it, or take that result out of {working.__name__}() here."
    )


@pytest.mark.parametrize(
    "answer, missing",
    [
        ("As Chapter 8 and Eq. 13 show, 14% are intact, and so it scores 1.35.", []),
        ("It scores 1.53, and 14% are intact.", ["the score is 1.35"]),
        ("It scores 11.35, and 14 are intact.", ["the score is 1.35", "the share is 14%"]),
        ('See <a href="#mu=1.35">this</a>: 14% are intact.', ["the score is 1.35"]),
    ],
)
def test_an_answer_may_be_reworded_but_not_miscalculated(answer, missing):
    assert not_given({"the score": "1.35", "the share": "14%"}, answer) == missing


@pytest.mark.slow
def test_each_link_opens_its_case_in_a_browser(show):
    page = show(qslib.playground(qslib.Landscape([9, 1]), mu=0.4, parts=PARTS))
    address, opened = page.url, links(PAGE)
    assert len(opened) >= len(ANSWERS)
    for link in opened:
        landscape, mu = case(link)
        page.goto("about:blank")
        page.goto(f"{address}#{link}")
        settled = qslib.equilibrium(landscape, mu)
        transitions = [f"μ = {each:#.4g}" for each in qslib.cascade(landscape).transitions]
        expect(page.locator(".qp-mu")).to_have_text(f"{mu:.2f}")
        expect(page.locator(".qp-mean")).to_have_text(f"{settled.mean_fitness:#.4g}")
        expect(page.locator(".qp-step b")).to_have_text(transitions)
        for gene, length in zip(landscape.genes, landscape.lengths, strict=True):
            expect(page.get_by_label(f"Length of gene {gene}, as a")).to_have_value(f"{length:g}")
        intact = page.locator(".qp-dish [data-node='0']").count()
        assert intact == pytest.approx(100 * settled.fractions[0], abs=0.99)
