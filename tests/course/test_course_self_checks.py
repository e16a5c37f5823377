"""A self-check warns of what marking would take away, and a large task pays in parts."""

import re
import zipfile
from pathlib import Path

import nbformat
import numpy as np
import pytest
from one_task import attempt, complaint, named_code, without_plots
from student_answers import (
    AVERAGE,
    EULER,
    FIVE,
    FOUR,
    GRID_ALONE,
    GRID_THEN_CROSSINGS,
    LEAST_SQUARES,
    LOWEST_DOSES,
    ONE,
    SOUND,
    TEMPTING,
    THREE,
    TWO,
    with_steps,
)
from submissions import NAMES, answered, cell

from qslib import course

FUNCTIONS = [
    (name, each.id)
    for name in NAMES
    for each in named_code(name)
    if each.metadata.nbgrader.solution and each.source.startswith("def ")
]

# The assignment, the cell, a partly right answer, the parts that it loses, and its points.
PARTLY_RIGHT = [
    (ONE, "generations", ("return shares", "return shares[1:]"), "generations", 2),
    (ONE, "generations", ("range(steps)", "range(steps - 1)"), "generations", 2),
    (ONE, "cloud", ("for m in range(l)", "for m in [l - 1]"), "cloud", 2),
    (ONE, "cloud", ("range(1, count)", "range(1, 2)"), "cloud", 2),
    (TWO, "chance", ("if parent & ~child", "if False"), "chance-possible", 3),
    (TWO, "chance", ("1 - np.exp(-a * mu)", "np.exp(-a * mu)"), "chance", 2),
    (TWO, "chance", ("(1 - lost_share(child, alpha))", "lost_share(child, alpha)"),
     "chance-same chance", 1),
    (TWO, "evolve", (", rtol=1e-9, atol=1e-12", ""), "evolve", 2),
    (TWO, "evolve", with_steps(EULER, 100), "evolve", 2),
    (THREE, "find-cascade", GRID_ALONE, "find-cascade-transitions find-cascade", 2),
    (THREE, "find-cascade", GRID_THEN_CROSSINGS, "find-cascade", 3),
    (THREE, "find-cascade", ("int(np.argmax(fitness))", "0"), "find-cascade", 3),
    (THREE, "find-cascade", ("return transitions", "return [0, *transitions]"),
     "find-cascade-transitions find-cascade", 2),
    (FOUR, "theory", ("2 * k1 * (1 - p)", "k1 * (1 - p)"), "theory theory-middle", 1),
    (FOUR, "theory", ("k0 * p * (1 - p)", "k0 * p * p"), "theory", 2),
    (FOUR, "theory", ("[0, 0, 0, 1]", "[0, 0, 0, 0]"), "theory-phases", 3),
    (FIVE, "fit", LEAST_SQUARES, "fit", 2),
    (FIVE, "fit", AVERAGE, "fit", 2),
]  # fmt: skip

# What each large task's self-checks show first, and what an answer of no merit might hit on.
CONSTANTS = {
    "generations": ["[1, 0.5, 0.4]", "np.ones(steps + 1)"],
    "cloud": ["[0.2976438, 0.3307154]", "np.full(count, 1 / count)"],
    "chance": ["1 / 16", "0.5"],
    "evolve": ["[start] * len(times)", "[[1, 0], [0.25, 0.75], [0.1, 0.9], [0.04, 0.96]]"],
    "find-cascade": ["[], []", "[np.log(10)], [0, 1]", "[], range(len(fitness))"],
    "theory": ["[0, 0, 0, 1]", "[0, 0.2, 0.2, 0.6]", "[0.25] * 4", "[np.nan] * 4"],
    "fit": ["np.ones(8)", str(course.practice(2)[1].tolist())],
}


def ids(table):
    return [f"{row[1]}-{number}" for number, row in enumerate(table)]


@pytest.mark.parametrize(("assignment", "task", "change", "advice"), TEMPTING, ids=ids(TEMPTING))
def test_a_tempting_mistake_is_told_before_it_is_marked(assignment, task, change, advice):
    outcome = attempt(assignment, task, change)
    assert list(outcome.told) == outcome.lost
    assert any(advice in message for message in outcome.told.values()), outcome.told


@pytest.mark.parametrize(("assignment", "task", "change"), SOUND, ids=ids(SOUND))
def test_another_right_method_loses_nothing(assignment, task, change):
    outcome = attempt(assignment, task, change)
    assert outcome.lost == [] and outcome.points > 0, outcome.told


@pytest.mark.parametrize(("assignment", "task"), FUNCTIONS)
def test_rounding_an_answer_springs_no_surprise(assignment, task):
    name = task.replace("-", "_")
    rounding = (
        f"### END SOLUTION\nexact = {name}\n"
        f"def {name}(*given):\n    answer = exact(*given)\n"
        "    if isinstance(answer, tuple):\n"
        "        return [np.round(part, 4) for part in answer]\n"
        "    return np.round(answer, 4)"
    )
    outcome = attempt(assignment, task, ("### END SOLUTION", rounding))
    assert list(outcome.told) == outcome.lost


@pytest.mark.parametrize(
    ("assignment", "task", "change", "lost", "points"), PARTLY_RIGHT, ids=ids(PARTLY_RIGHT)
)
def test_a_partly_right_answer_earns_its_parts(assignment, task, change, lost, points):
    outcome = attempt(assignment, task, change)
    assert list(outcome.told) == outcome.lost == lost.split()
    assert outcome.points == points


@pytest.mark.parametrize(("assignment", "task"), FUNCTIONS)
def test_a_constant_or_empty_answer_earns_nothing(assignment, task):
    for answer in ["None", "0", "1", "[]", *CONSTANTS.get(task, [])]:
        outcome = attempt(assignment, task, f"return {answer}")
        assert outcome.points == 0 and list(outcome.told) == outcome.lost, answer


def test_a_student_is_told_of_a_poor_estimate_whatever_their_id():
    """Each method suits some organisms, so a check on one organism would prove little."""
    marking = next(each for each in named_code(FIVE) if each.id == "test-my-fitness").source
    shown = cell(answered(FIVE), "test-my-fitness").source
    names = {}
    for source in named_code(FIVE)[0].source, cell(answered(FIVE), "one-dose").source:
        exec(without_plots(source), names)
    methods = {"model": ("births", "births"), "squares": LEAST_SQUARES, "lowest": LOWEST_DOSES}
    methods["average"], fits = AVERAGE, {}
    for method, change in methods.items():
        exec(cell(answered(FIVE, fit=change), "fit").source, names)
        fits[method] = names["fit"]

    poor = dict.fromkeys(methods, 0)
    for student in [*(f"s{number:07}" for number in range(20)), "practice 25"]:
        data, truth = course.experiment(student), course.organism(student).fitness
        for method, fit in fits.items():
            estimates = fit(data.mutation, data.growth, data.fractions)
            names.update(student_id=student, data=data, my_fitness=estimates)
            wrong = bool(np.abs(estimates / truth - 1).max() > 0.05)
            assert bool(complaint(shown, names)) == bool(complaint(marking, names)) == wrong
            poor[method] += wrong
    assert poor.pop("model") == 0 and all(0 < count < 20 for count in poor.values())


@pytest.mark.parametrize("name", NAMES)
def test_the_self_checks_of_release_0_1_0_pass_and_leave_todays_helpers_alone(name):
    """Marking runs both, if a student hands that release's notebook in to a new course."""
    archive = Path(__file__).parents[1] / "released/frozen/course.zip"
    with zipfile.ZipFile(archive) as files:
        notebook = nbformat.reads(files.read(f"release/{name}/{name}.ipynb").decode(), 4)
    old = {each.id: each for each in notebook.cells if "nbgrader" in each.metadata}
    today, names = answered(name), {}
    assert old.keys() <= {each.id for each in today.cells}
    for model in named_code(name):
        source = cell(today, model.id).source
        if model.metadata.nbgrader.grade and model.id in old:
            assert complaint(old[model.id].source, names) is None, model.id
        assert complaint(without_plots(source), names) is None, model.id


def test_the_check_of_an_estimate_keeps_the_truth_to_itself():
    truth = course.organism("ada").fitness
    course.close_to_truth(" Ada", list(1.04 * truth), within=0.05)
    for estimates in 1.06 * truth, truth[:7], "eight", np.full(8, np.nan):
        with pytest.raises(AssertionError, match="within 5% of the truth. Pool.$") as caught:
            course.close_to_truth("ada", estimates, within=0.05, hint="Pool.")
        assert re.findall(r"\d+", str(caught.value)) == ["5"]
        assert caught.value.__suppress_context__


def test_an_error_in_an_answer_comes_with_the_hint_and_an_unwritten_one_does_not():
    def third(numbers):
        return numbers[2]

    def unwritten():
        raise NotImplementedError()

    with pytest.raises(IndexError) as caught:
        course.expect(third, [1, 2], gives=0, hint="It may be short.")
    assert str(caught.value).endswith("size 2. This happened in third([1, 2]). It may be short.")
    with pytest.raises(NotImplementedError) as caught:
        course.expect(unwritten, gives=0, hint="It may be short.")
    assert str(caught.value) == ""


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (lambda x: {}[len(x)], "KeyError: 2"),
        (lambda x: x.sum(axis=1), "axis 1 is out of bounds"),
        (lambda x: np.add(x, 0.5, out=x), "Cannot cast ufunc"),
        (lambda x: np.linalg.inv(np.outer(x, x)), "Singular matrix"),
        (lambda x: 1 // (len(x) - 2), "by zero"),
    ],
)
def test_the_hint_is_in_the_message_of_any_kind_of_error(answer, cause):
    """The message is all that IPython 7, which Colab has, shows of an error."""
    with pytest.raises(Exception, match=f"{cause}.* It may be short.$"):
        course.expect(answer, [1, 2], gives=0, hint="It may be short.")
