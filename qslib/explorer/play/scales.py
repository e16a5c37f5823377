"""The still picture's axes. scales.js chooses the same ones."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ...maths.base.validation import MIN_SHARE
from .scene import Scene

# Far past any real case, and narrow enough for a slider to have a stop every few percent.
FITNESS_RANGE = (1e-30, 1e30)
LENGTH_RANGE = (1e-6, 1e12)
MU_RANGE = (0, 1e6)
LIMITS = {"fitness": FITNESS_RANGE, "length": LENGTH_RANGE, "mu": MU_RANGE, "share": MIN_SHARE}

_COARSE = (1, 2, 5)
_MU_ENDS = (1, 1.5, 2, 3, 4, 5, 6, 7, 8)
_MU_ROOM = 1.15  # the μ axis runs this far past the last transition, and the given μ
_MU_WITH_NO_TRANSITION = 4
_MOST_MU_GAPS = 6
_MOST_TICKS = 9  # on the fitness axis


@dataclass(frozen=True)
class Axes:
    """Fitness runs from `low` to `high`, and μ from 0 to `end`."""

    low: float
    high: float
    end: float

    def mu_ticks(self) -> list[float]:
        step = _round_up(self.end / _MOST_MU_GAPS)
        return [n * step for n in range(math.floor(self.end / step + 1e-9) + 1)]

    def fitness_ticks(self) -> list[float]:
        ticks = _round_numbers(self.low, self.high, _COARSE)
        if len(ticks) <= _MOST_TICKS:
            return ticks
        powers = _round_numbers(self.low, self.high, [1])
        return powers[:: math.ceil(len(powers) / _MOST_TICKS)]


def axes_for(scene: Scene, mu_max: float | None) -> Axes:
    """Axes that hold every transition, with room to drag a line either way."""
    last_crossing = math.exp(scene.log_at(scene.leaders[-1][0], scene.starts[-1]))
    living = [value for value in scene.fitness if value]
    least = max(min(last_crossing, *living), FITNESS_RANGE[0])
    low = _round_numbers(least / 1.9 / 10, least / 1.9, _COARSE)[-1]
    wanted = _MU_ROOM * scene.starts[-1] or _MU_WITH_NO_TRANSITION
    end = mu_max or _round_up(min(max(wanted, _MU_ROOM * scene.mu), MU_RANGE[1]), _MU_ENDS)
    return Axes(low, _round_up(1.4 * max(living)), end)


def _round_numbers(low: float, high: float, mantissas: Sequence[float]) -> list[float]:
    """The numbers from `low` to `high` that are one of `mantissas` times a power of ten."""
    powers = range(math.floor(math.log10(low)) - 1, math.floor(math.log10(high)) + 2)
    values = (float(f"{mantissa}e{power}") for power in powers for mantissa in mantissas)
    return [value for value in values if low <= value <= high]


def _round_up(value: float, mantissas: Sequence[float] = _COARSE) -> float:
    return _round_numbers(value, 10 * value, mantissas)[0]
