"""The explorer's second slider, which moves a quantity of the user's own beside μ.

A *case* is one value of that slider, with one roll of the dice. Python solves every case
beforehand, and the slider only chooses which of them is on show.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

from ..maths.base import validation as valid

MAX_CASES = 24  # a choice: each adds 5 to 25 kB to a page


@dataclass(frozen=True)
class Scale:
    """What a slider shows. Its cases run through the rolls of one value, and then the next."""

    name: str
    labels: tuple[str, ...]
    rolls: int
    start: int  # among the labels

    def reading(self, case: int) -> str:
        value, roll = divmod(case, self.rolls)
        text = f"{self.name} = {self.labels[value]}"
        return f"{text}, roll {roll + 1} of {self.rolls}" if self.rolls > 1 else text


class Slider:
    """A second slider for `explore`, beside the one for μ.

    Give `explore` a function in place of its `landscape`, `error_rates`, `points`,
    `death_rate` or `time`, and it calls that function with each of the slider's values.

    Args:
        name: What the slider moves, in your own words.
        values: The numbers or words at which it stops, from left to right.
        start: The value at which it starts. The first, if left out.
        rolls: How many times to call the functions for each value, if they draw random
            numbers. With more than one, a "Roll again" button steps through the results.

    Raises:
        ValueError: If there is no name, there are fewer than two values or two that read the
            same, `start` is not among them, or the values times the rolls pass 24.

    Examples:
        >>> def peak(height):
        ...     return qslib.Landscape([height, 1])
        >>> heights = qslib.Slider("height", [2, 5, 10, 20], start=10)
        >>> "height = 10" in qslib.explore(peak, slider=heights).html()
        True
    """

    def __init__(
        self, name: str, values: Iterable[Any], *, start: Any = None, rolls: int = 1
    ) -> None:
        if not isinstance(name, str) or not name.strip():
            raise ValueError(f'The name of the slider is {name!r}. Give words, such as "leak".')
        valid.require_list(values, "The slider's values")
        if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
            raise ValueError(f"The slider's values are {values!r}. Give a list, like [1, 2, 5].")
        rolls = valid.whole_number(rolls, "rolls", 1)
        fix = "Give the slider fewer values, or fewer rolls."
        valid.at_most(valid.count(values) * rolls, MAX_CASES, "cases (values × rolls)", fix)
        self._values = list(values)
        labels = list(map(_label, self._values))
        if len(labels) < 2:
            raise ValueError(f"The slider's values are {labels}. Give it two or more.")
        if len(set(labels)) < len(labels):
            raise ValueError(f"Two of the slider's values {labels} read the same. Leave one out.")
        if start is not None:
            valid.one_of(_label(start), "start", labels)
        first = 0 if start is None else labels.index(_label(start))
        self._scale = Scale(name, tuple(labels), rolls, first)

    def __repr__(self) -> str:
        return f"<qslib slider for {self._scale.name}: pass it to explore as slider=>"


def _label(value: Any) -> str:
    """Six digits hide the rounding in a value such as 0.1 + 0.2."""
    if not isinstance(value, Real):
        return str(value)
    number = float(value)
    return f"{number:,.0f}" if 1000 <= abs(number) < 1e15 and number % 1 == 0 else f"{number:g}"


def cases(slider: Any, arguments: Mapping[str, Any]) -> tuple[Scale | None, list[dict[str, Any]]]:
    """What the slider shows, and the arguments of each case, with its functions called."""
    functions = [name for name, given in arguments.items() if callable(given)]
    if slider is None:
        if functions:
            raise ValueError(
                f"{functions[0]} is a function, but no slider gives it a value. "
                'Add one, such as slider=qslib.Slider("x", [1, 2, 5]).'
            )
        return None, [dict(arguments)]
    if not isinstance(slider, Slider):
        raise ValueError(f'slider is {slider!r}. Give one such as qslib.Slider("x", [1, 2, 5]).')
    if not functions:
        raise ValueError(
            "The slider would move nothing. Give a function of its value "
            f"in place of one of {', '.join(arguments)}."
        )
    return slider._scale, [
        {**arguments, **{name: arguments[name](value) for name in functions}}
        for value in slider._values
        for _ in range(slider._scale.rolls)
    ]
