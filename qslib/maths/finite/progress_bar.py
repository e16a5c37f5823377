"""A progress bar that moves within one μ, for a solver whose number of steps is not known.

Each μ has 100 *ticks* of the bar. After k steps, the share k / (k + typical) of them is
spent, and the rest go when the μ is solved. So the bar slows down, but never runs out.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from ..base.validation import Progress, with_progress

# These are choices.
_TICKS = 100  # for each μ, so that the count for one μ reads as a percentage
_TYPICAL_STEPS = 30  # the bar is half way after this many


def paced(
    rates: Sequence[float], progress: Progress | None, slow: bool
) -> Iterator[tuple[float, Callable[[], None]]]:
    """Each μ, with a function to call after each step. Unless `slow`, the bar just counts μ."""
    if not slow:
        for rate in with_progress(rates, progress):
            yield rate, lambda: None
        return
    bar = iter(with_progress(range(len(rates) * _TICKS), progress))
    next(bar, None)  # a bar counts an item as done when it is asked for the next
    for rate in rates:
        ticks = _Ticks(bar)
        yield rate, ticks.step
        ticks.spend_up_to(_TICKS)


class _Ticks:
    """The part of a bar that belongs to one μ."""

    def __init__(self, bar: Iterator[object]) -> None:
        self.bar, self.steps, self.spent = bar, 0, 0

    def step(self) -> None:
        """Count one step of the solver."""
        self.steps += 1
        self.spend_up_to(_TICKS * self.steps // (self.steps + _TYPICAL_STEPS))

    def spend_up_to(self, total: int) -> None:
        """Move the bar until this many ticks are spent."""
        for _ in islice(self.bar, total - self.spent):
            pass
        self.spent = total
