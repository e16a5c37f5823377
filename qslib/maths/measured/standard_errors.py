"""How far each measured fitness may lie from the truth.

The *standard error* of the mean of n values is their standard deviation over √n. If it was
itself estimated from those values, it has n − 1 *degrees of freedom*, and the mean strays as
Student's t does. A standard error that is simply given has infinitely many, and the mean strays
as a normal variable does.

Two or three values say little about their own spread. So each strain's variance is averaged
with that of a typical strain, which counts for more when the strains' variances look alike.
This is the empirical Bayes estimate of Smyth (2004). If the scatter clearly grows or falls with
the fitness, the typical strain is one of the same fitness.

Errors are pooled, and values stray, on the scale that was measured. An error in a logarithm is
in proportion to the fitness, and cannot make a strain lethal.
"""

import sys
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..base.validation import Floats, Ints
from ..core.landscape import Errors

# The degrees of freedom that the typical variance may count for. The largest is a choice: it
# lets a strain with many replicates keep a spread of its own, however alike the others are.
_WEIGHTS = np.arange(0.5, 10.5, 0.5)
# Choices: a trend is believed if this many strains show it, with a slope of this many of its own
# standard errors. Chance then makes one in about 2% of tables.
_FEWEST_FOR_TREND = 10
_CLEAR_SLOPE = 2.5
AS_GOOD_AS_NORMAL = 1e9  # degrees of freedom; numpy's t takes no infinity


def estimated_errors(
    se: Floats, counts: Floats | None, exact: NDArray[np.bool_], fitness: Floats | None = None
) -> Errors:
    """Errors for every strain, given those of some.

    `se` is NaN where it is unknown, and at least one is above 0. `counts` are the values behind
    each mean, if they are known. The `exact` strains get no error, and lend none. With the
    `fitness`, a trend in the errors is kept.
    """
    known = ~np.isnan(se) & ~exact
    if counts is None or not (known & (se > 0) & (counts > 1)).any():
        filled = np.where(known, se, np.median(se[known]))
        return Errors(np.where(exact, 0, filled), np.full(len(se), np.inf))
    unit = se[known].max()  # so that no square overflows
    own_freedom = np.where(known, counts - 1, 0)
    own_variance = np.where(known, (se / unit) ** 2 * counts, 0)
    trend = 1.0 if fitness is None else _trend(own_variance, fitness)
    typical, weight = _typical_variance(own_variance / trend, own_freedom)
    variance = (own_freedom * own_variance + weight * typical * trend) / (own_freedom + weight)
    freedom = np.minimum(own_freedom + weight, own_freedom.sum())
    return Errors(np.where(exact, 0, unit * np.sqrt(variance / counts)), freedom)


def _trend(variance: Floats, fitness: Floats) -> Floats | float:
    """The power of the fitness that the variances follow, up to a factor. It is 1 if none does."""
    usable = (variance > 0) & (fitness > 0)
    if usable.sum() < _FEWEST_FOR_TREND:
        return 1.0
    # The weakest twentieth count as alike, or a few strains near 0 would decide the slope.
    level = np.log(np.maximum(fitness, np.quantile(fitness[usable], 0.05)))
    if np.ptp(level[usable]) == 0:
        return 1.0
    level -= level[usable].mean()
    (slope, _), covariance = np.polyfit(level[usable], np.log(variance[usable]), 1, cov=True)
    if abs(slope) < _CLEAR_SLOPE * np.sqrt(covariance[0, 0]):
        return 1.0
    return np.exp(slope * np.minimum(level, level[usable].max()))


def _typical_variance(variance: Floats, freedom: Floats) -> tuple[float, float]:
    """The variance of a typical strain, and the degrees of freedom that it counts for.

    With 2h degrees of freedom, chance alone shifts the logarithm of a variance by ψ(h) − ln h,
    and gives it a variance of ψ′(h). What spread is left over is that of the strains themselves.
    """
    from scipy.special import digamma, polygamma

    usable = (variance > 0) & (freedom > 0)
    half = freedom[usable] / 2
    logs = np.log(variance[usable]) - digamma(half) + np.log(half)
    left_over = logs.var(ddof=1) - polygamma(1, half).mean() if len(logs) > 1 else 0
    weight = float(_WEIGHTS[np.argmin(abs(polygamma(1, _WEIGHTS / 2) - left_over))])
    by_logs = np.exp(logs.mean() + digamma(weight / 2) - np.log(weight / 2))
    pooled = np.average(variance, weights=freedom)  # the steadier of the two, if all are alike
    return float(pooled if weight == _WEIGHTS[-1] else by_logs), weight


def standard_errors_to(tail: float, freedom: Floats) -> Floats:
    """How many standard errors it is to a bound that the truth passes with the chance `tail`."""
    from scipy.special import stdtrit

    distinct, which = np.unique(freedom, return_inverse=True)  # there are few, and each is slow
    return -stdtrit(np.minimum(distinct, AS_GOOD_AS_NORMAL), tail)[which]


def strayed(fitness: Any, errors: Errors, distance: Any) -> Floats:
    """Each fitness, had its measurement been `distance` standard errors higher."""
    with np.errstate(over="ignore"):
        if errors.log_offset is not None:
            log_se = errors.se / np.where(fitness > 0, fitness, 1)
            moved = fitness * np.exp(errors.log_offset + log_se * distance)
        elif (power := errors.generations) != 1:  # undo `per_generation`
            measured = fitness**power
            se = (fitness + errors.se) ** power - measured
            moved = np.maximum(0, measured + se * distance) ** (1 / power)
        else:
            moved = fitness + errors.se * distance
    return np.clip(moved, 0, sys.float_info.max)


def wild_type_errors(errors: Errors) -> Errors:
    """For independent genes, the errors of the one value by which the others were divided."""
    se, freedom = np.array(errors.wild_type)[:, None]
    offset = None if errors.log_offset is None else np.zeros(1)
    return Errors(se, freedom, log_offset=offset, generations=errors.generations)


def relative_to_first(fitness: Floats, errors: Errors | None) -> tuple[Floats, Errors | None]:
    """The other values and their errors, in units of the first, which is the wild type's."""
    with np.errstate(over="ignore"):
        if errors:
            se, freedom, offset = errors.se / fitness[0], errors.freedom, errors.log_offset
            errors = replace(
                errors,
                se=se[1:],
                freedom=freedom[1:],
                wild_type=(float(se[0]), float(freedom[0])),
                log_offset=None if offset is None else offset[1:] - offset[0],
            )
        return fitness[1:] / fitness[0], errors


def in_places(
    fitness: Floats, errors: Errors | None, places: Ints, size: int
) -> tuple[Floats, Errors | None]:
    """The values and their errors, in their places among `size`. The others are 0, exactly."""

    def placed(values: Floats, filler: float = 0) -> Floats:
        array = np.full(size, filler, dtype=float)
        array[places] = values
        return array

    if errors:
        offset = None if errors.log_offset is None else placed(errors.log_offset)
        freedom = placed(errors.freedom, np.inf)
        errors = replace(errors, se=placed(errors.se), freedom=freedom, log_offset=offset)
    return placed(fitness), errors


def per_generation(
    fitness: Floats, errors: Errors | None, generations: float
) -> tuple[Floats, Errors | None]:
    """The root of each value that was measured over that many generations, and its errors.

    Every μ that `uncertainty` gives is then smaller by that factor.
    """
    if generations == 1:
        return fitness, errors

    def error_of_root(value: Any, se: Any, of_logarithm: bool) -> Any:
        root = value ** (1 / generations)
        if of_logarithm:
            return root * (se / np.where(value > 0, value, 1)) / generations
        return (value + se) ** (1 / generations) - root  # a step, as the slope at 0 is infinite

    if errors:
        offset, (wild_se, wild_freedom) = errors.log_offset, errors.wild_type
        errors = Errors(
            error_of_root(fitness, errors.se, offset is not None),
            errors.freedom,
            (float(error_of_root(1.0, wild_se, offset is not None)), wild_freedom),
            None if offset is None else offset / generations,
            errors.generations * generations,
        )
    return fitness ** (1 / generations), errors
