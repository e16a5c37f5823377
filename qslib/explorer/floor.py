"""The death rate, which is a floor under the mean fitness: below it, the population dies out."""

import math
from collections.abc import Mapping
from typing import Any

from ..maths.core.equilibrium import equilibrium
from ..maths.core.genome import IndependentGenes
from ..maths.core.landscape import Landscape

_FURTHEST = 1e30  # a μ by which a mean fitness that is going to reach the floor has done so
_STRIDE = 4  # by which the search for a μ past the floor multiplies
_ROUNDING = 1e-12  # of a logarithm: a mean fitness this close to the floor stands on it


def margin(log_mean_fitness: Any, death_rate: float) -> Any:
    """Below 0 just where the population dies out. One that stands on the floor survives."""
    return log_mean_fitness - math.log(death_rate) + _ROUNDING


def extinction(
    landscape: Landscape | IndependentGenes, death_rate: float, model: Mapping[str, Any]
) -> float | None:
    """The μ at which the mean fitness falls through the floor, if it starts above and does."""
    from scipy.optimize import brentq

    def height(mu: float) -> float:
        state: Any = equilibrium(landscape, mu, **model)
        if isinstance(landscape, IndependentGenes):
            return float(margin(state.log_mean_fitness, death_rate))
        return margin(math.log(state.mean_fitness), death_rate) if state.mean_fitness > 0 else -1

    if height(0) <= 2 * _ROUNDING:
        return None
    low, high = 0.0, 1.0
    while height(high) >= 0:
        if high > _FURTHEST:
            return None
        low, high = high, _STRIDE * high
    return float(brentq(height, low, high, xtol=1e-300, rtol=1e-13, maxiter=500))
