"""Self-checks that need a mystery organism's true fitnesses."""

from typing import Any

from ..maths.base.validation import Floats
from .checking import same
from .mystery import Experiment, experiment, organism


def practice(number: int) -> tuple[Experiment, Floats]:
    """A known case, on which to try a method before trusting it with a mystery organism.

    Args:
        number: Which one. The same number gives the same organism and data.

    Returns:
        Its `Experiment`, and its eight true fitnesses.
    """
    name = f"practice {number}"
    return experiment(name), organism(name).fitness


def close_to_truth(name: str, estimates: Any, *, within: float, hint: str = "") -> None:
    """Compare estimates with a mystery organism's fitnesses, and keep those out of the message.

    Args:
        name: The student's ID.
        estimates: A fitness for each of the eight nodes.
        within: The largest difference allowed, as a fraction of each true fitness.
        hint: Advice for a wrong answer.

    Raises:
        AssertionError: Unless there are eight numbers, and each is close enough.
    """
    try:
        same("The estimate", estimates, organism(name).fitness, within=within, relative=True)
    except AssertionError:
        problem = f"Not all of the eight estimates are within {100 * within:g}% of the truth."
        raise AssertionError(f"{problem} {hint}".strip()) from None
