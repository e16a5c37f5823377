"""What the self-checks and hidden tests are made of. A failure is an AssertionError."""

import io
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import redirect_stderr
from types import FrameType
from typing import Any, NamedTuple

import numpy as np

from ..maths.base.validation import Floats
from ..maths.core.landscape import Landscape

_SOLVERS = ("qslib.maths.", "qslib.paper.", "qslib.course.mystery")
# These hold and check a landscape, and solve nothing.
_HARMLESS = {
    f"qslib.maths.{name}"
    for name in (
        "base.exports",
        "base.labels",
        "base.results",
        "base.tables",
        "base.validation",
        "core.landscape",
    )
}


class Case(NamedTuple):
    """What `unseen` gives: a random landscape, its arrays, and a mutation rate.

    Attributes:
        landscape (Landscape): The gene network.
        fitness (array): Its κ for each node.
        alpha (array): Its α for each gene.
        mu: A mutation rate from 0.3 to 2.5.
    """

    landscape: Landscape
    fitness: Floats
    alpha: Floats
    mu: float


def unseen(*genes: int, seed: int = 0) -> Iterator[Case]:
    """Make random cases for a hidden test. The wild type need not be fittest.

    Args:
        *genes: The number of genes in each case.
        seed: The same seed gives the same cases.

    Yields:
        A `Case` for each number of genes.
    """
    random = np.random.RandomState(seed)
    for count in genes:
        working = count - np.bitwise_count(np.arange(2**count))
        fitness = np.exp(2 * working / count + random.uniform(-0.5, 0.5, 2**count))
        landscape = Landscape(fitness, random.randint(3, 9, count) + random.rand(count))
        yield Case(landscape, landscape.fitness, landscape.alpha, random.uniform(0.3, 2.5))


def require(condition: Any, message: str) -> None:
    """Fail with the message unless the condition holds.

    Args:
        condition: What should be true.
        message: What to tell the student if it is not.

    Raises:
        AssertionError: If the condition is false.
    """
    if not condition:
        raise AssertionError(message)


def call(function: Callable[..., Any], *arguments: Any, allow_qslib: bool = False) -> Any:
    """Run a student's function, and fail if it reaches one of qslib's solvers by any name.

    Lists and arrays go in as fresh arrays, which the function is free to change.
    Warnings are muted, since nbgrader gives no points to a cell that shows one.

    Args:
        function: The student's function. An error that it raises is passed on.
        *arguments: What to call it with.
        allow_qslib: Let it use qslib's solvers.

    Returns:
        Its answer. An iterator is turned into a list.

    Raises:
        AssertionError: If it used a solver, or returned None.
    """
    borrowed = []

    def watch(frame: FrameType, event: str, value: Any) -> None:
        module = str(frame.f_globals.get("__name__"))
        if module.startswith(_SOLVERS) and module not in _HARMLESS:
            borrowed.append(frame.f_code.co_name)

    fresh = [np.array(each) if isinstance(each, list | np.ndarray) else each for each in arguments]
    tracer = sys.gettrace()
    with warnings.catch_warnings(action="ignore"), redirect_stderr(io.StringIO()):
        sys.settrace(tracer if allow_qslib else watch)
        try:
            answer = function(*fresh)
            answer = list(answer) if isinstance(answer, Iterator) else answer
        finally:
            sys.settrace(tracer)
    if borrowed:
        raise AssertionError(
            f"{_name(function)} hands the work to qslib's {borrowed[0]}. Write it yourself: "
            "numpy and scipy are allowed, and so is comparing with qslib in another cell."
        )
    require(answer is not None, f"{_name(function)} returned nothing. End it with `return ...`.")
    return answer


def expect(function: Callable[..., Any], *arguments: Any, gives: Any, **options: Any) -> None:
    """`call` a student's function, and compare its answer with the right one.

    If the function trips over an index, a shape or the like, the hint joins the error's message.

    Args:
        function: The student's function.
        *arguments: What to call it with.
        gives: The right answer.
        **options: These go to `same`.

    Raises:
        AssertionError: If `call` or `same` fails.

    Examples:
        >>> expect(abs, -2, gives=3, hint="Count again.")
        Traceback (most recent call last):
        AssertionError: abs(-2) is 2, but should be 3. Count again.
    """
    what = f"{_name(function)}({', '.join(map(_shown, arguments))})"
    try:
        answer = call(function, *arguments)
    except (ArithmeticError, LookupError, TypeError, ValueError) as error:
        # An answer that is too narrow often ends in an error, and needs the hint just as much.
        # It goes in the message, since Colab's IPython does not show an error's notes.
        advice = f"This happened in {what}. {options.get('hint', '')}".strip()
        message = f"{str(error).rstrip('. ')}. {advice}"
        if type(error).__str__ is not BaseException.__str__:  # it words its own, as KeyError does
            raise AssertionError(f"{type(error).__name__}: {message}") from error
        error.args = (message,)
        raise
    same(what, answer, gives, **options)


def same(
    what: str,
    answer: Any,
    right: Any,
    *,
    within: float = 1e-6,
    relative: bool = False,
    hint: str = "",
    slips: Mapping[str, Any] | None = None,
) -> None:
    """Compare numbers, in whatever kind of container they come.

    Args:
        what: What to call the answer in a message.
        answer: The student's number, list or array.
        right: The right one.
        within: The largest difference allowed.
        relative: Read `within` as a fraction of each right value.
        hint: Advice for a wrong answer.
        slips: Better advice for known mistakes: each message, with the answer it fits.

    Raises:
        AssertionError: If the answer is not real numbers, has the wrong shape, or is not
            close enough. Axes of length 1 are ignored.
    """
    got, right = _numbers(what, answer), np.asarray(right, dtype=float)

    def matches(mine: Floats, other: Any) -> bool:
        mine, other = np.squeeze(mine), np.squeeze(other)
        allowed = within * np.abs(other) if relative else within
        return mine.shape == other.shape and bool((np.abs(mine - other) <= allowed).all())

    if matches(got, right):
        return
    hint = next((text for text, slip in (slips or {}).items() if matches(got, slip)), hint)
    if matches(got.T, right):
        hint = "Its rows and columns are swapped."
    if got.squeeze().shape != right.squeeze().shape:
        problem = f"has shape {got.shape}, but should have shape {right.shape}"
    elif right.size <= 8:
        problem = f"is {_shown(got)}, but should be {_shown(right)}"
    else:
        gaps = np.abs(got.reshape(right.shape) - right)
        worst = [int(n) for n in np.unravel_index(gaps.argmax(), right.shape)]
        mine, other = got.flat[gaps.argmax()], right.flat[gaps.argmax()]
        problem = f"has {_shown(mine)} at {worst}, where it should have {_shown(other)}"
    raise AssertionError(f"{what} {problem}. {hint}".strip())


def _numbers(what: str, answer: Any) -> Floats:
    try:
        array = np.asarray(answer.toarray() if hasattr(answer, "toarray") else answer)
        if answer is not None and array.dtype.kind not in "US":
            values = array.astype(complex)  # eigensolvers return real numbers as complex ones
            if not (np.abs(values.imag) > 1e-9).any():
                return values.real
    except (TypeError, ValueError):
        pass
    raise AssertionError(f"{what} is {answer!r:.80}. Give a real number, or a list or array.")


def _shown(value: Any) -> str:
    array = np.asarray(value)
    if array.size > 8 or array.dtype.kind not in "iuf":
        return "..."
    return f"[{', '.join(map(_shown, array))}]" if array.ndim else f"{array:.8g}"


def _name(function: Callable[..., Any]) -> str:
    return getattr(function, "__name__", "Your function")
