"""The audit must itself be able to fail: on a weak check, a circular one, or an outdated list."""

import ast

import pytest

from qslib import paper
from qslib.booktools import audit
from qslib.booktools.formula_mistakes import slips_in
from qslib.booktools.paper_source import source_of, title_of
from qslib.booktools.trials import CircularCheck, Outcome, all_slips, try_slips

IMPORTS = "from math import exp\nfrom qslib import check, paper\n"


def outcomes_of(code):
    return try_slips(ast.parse(IMPORTS + code).body)


def survivors(code, name):
    outcomes = outcomes_of(code)
    slips = enumerate(all_slips()[name])
    return {str(slip) for n, slip in slips if not outcomes.get((name, n), Outcome.SURVIVED)}


def test_an_uneven_example_catches_every_slip():
    assert not survivors("check('Eq. 10', '', paper.eq_10(0.3, 1.7), exp(-0.51))", "eq_10")


def test_a_rate_of_one_hides_two_slips():
    assert survivors("check('Eq. 10', '', paper.eq_10(0.3, 1), exp(-0.3))", "eq_10") == {
        "eq_10: -alpha_i * mu → -alpha_i / mu",
        "eq_10: -alpha_i * mu → -alpha_i",
    }


def test_another_equations_check_gets_no_credit():
    code = "check('Eq. 9', '', paper.eq_9(1, 0.3, 1.7) * paper.eq_10(0.3, 1.7), 0.51 * exp(-0.51))"
    assert {name for name, _ in outcomes_of(code)} == {"eq_9"}


@pytest.mark.parametrize(
    "code",
    [
        "check('Eq. 10', '', paper.eq_10(0.3, 1.7), paper.eq_10(1.7, 0.3))",
        "known = paper.eq_10(0.3, 1.7)\ncheck('Eq. 10', '', paper.eq_10(0.3, 1.7), known)",
    ],
)
def test_a_function_may_not_be_compared_with_itself(code):
    with pytest.raises(CircularCheck, match="Eq. 10"):
        outcomes_of(code)


def test_an_equations_check_must_run_its_function():
    with pytest.raises(ValueError, match="never runs its function"):
        outcomes_of("check('Eq. 10', '', exp(-0.51), 1 / exp(0.51))")


def test_a_check_that_would_fail_on_any_second_run_earns_nothing():
    code = "rates = iter([1.7])\ncheck('Eq. 10', '', paper.eq_10(0.3, next(rates, 9)), exp(-0.51))"
    with pytest.raises(ValueError, match="run again with no mistake"):
        outcomes_of(code)


def test_each_kind_of_slip_is_planted_and_taken_out_again():
    slips = slips_in(paper.eq_8) + slips_in(paper.eq_13)
    assert {
        "eq_13: -alpha[i] → alpha[i]",
        "eq_13: intact * mutants → intact / mutants",
        "eq_13: 1 - exp(-alpha[i] * mu) → 2 - exp(-alpha[i] * mu)",
        "eq_13: intact * mutants → mutants",
        "eq_13: parent < nu → parent <= nu",
        "eq_13: kappa[parent] → kappa[nu]",
        "eq_13: if parent < nu: → if True:",
        "eq_8: minus(L, l) → minus(l, L)",
    } <= set(map(str, slips))
    (halving,) = [slip for slip in slips_in(paper.eq_9) if str(slip).endswith("→ alpha_i / mu")]
    with halving.planted():
        assert paper.eq_9(1, 6, 2) == 3
    assert paper.eq_9(1, 6, 2) == 12


def test_the_report_names_survivors_and_outdated_excuses():
    outcomes = {
        (name, n): Outcome.WRONG_NUMBER
        for name, slips in all_slips().items()
        for n in range(len(slips))
    }
    assert audit.report(outcomes, set())[1] == []
    del outcomes["eq_10", 0]
    missed, planted = str(all_slips()["eq_10"][0]), len(all_slips()["eq_10"])
    table, (fault,) = audit.report(outcomes, set())
    assert fault.startswith(f"SURVIVED {missed}")
    assert f"Eq. 10 {planted} {planted - 1} 0 0 1".split() in [line.split() for line in table]
    assert audit.report(outcomes, {missed})[1] == []
    (fault,) = audit.report(outcomes, {missed, "eq_1: a → b"})[1]
    assert "NO SURVIVOR eq_1: a → b" in fault


def test_an_equivalent_slip_needs_a_reason(tmp_path, monkeypatch):
    listed = tmp_path / "listed.toml"
    listed.write_text('[[equivalent]]\nslips = ["eq_1: a"]\n', encoding="utf-8")
    monkeypatch.setattr(audit, "EQUIVALENT_SLIPS", listed)
    with pytest.raises(ValueError, match="no reason"):
        audit.equivalent_slips()


def test_the_code_that_the_book_shows_runs_as_the_function_does():
    shown = dict(vars(paper.classes))
    exec(source_of(["eq_9", "eq_10"]), shown)
    assert shown["eq_9"] is not paper.eq_9 and not shown["eq_9"].__annotations__
    assert shown["eq_9"](3, 0.3, 1.7) == paper.eq_9(3, 0.3, 1.7)
    assert title_of(["eq_9", "T", "eq_10"]) == "Eqs. 9 and 10 in Python"
