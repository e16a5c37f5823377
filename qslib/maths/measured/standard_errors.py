"""How far each measured fitness may lie from the truth.

The *standard error* of the mean of n values is their standard deviation over √n. If it was
itself estimated from those values, it has n − 1 *degrees of freedom*, and the mean strays as
Student's t does. A standard error that is simply given has infinitely many, and the mean strays
as a normal variable does.

Two or three values say little about their own spread. So each strain's variance is averaged
with that of a typical strain, which counts for more when the strains' variances look alike.
This is the empirical Bayes estimate of Smyth (2004).
"""

import numpy as np
from numpy.typing import NDArray

from ..base.validation import Floats
from ..core.landscape import Errors

# The degrees of freedom that the typical variance may count for. The largest is a choice: it
# lets a strain with many replicates keep a spread of its own, however alike the others are.
_WEIGHTS = np.arange(0.5, 10.5, 0.5)


def estimated_errors(se: Floats, counts: Floats | None, exact: NDArray[np.bool_]) -> Errors:
    """Errors for every strain, given those of some.

    `se` is NaN where it is unknown, and at least one is above 0. `counts` are the values behind
    each mean, if they are known. The `exact` strains get no error, and lend none.
    """
    known = ~np.isnan(se) & ~exact
    if counts is None or not (known & (se > 0) & (counts > 1)).any():
        filled = np.where(known, se, np.median(se[known]))
        return Errors(np.where(exact, 0, filled), np.full(len(se), np.inf))
    unit = se[known].max()  # so that no square overflows
    own_freedom = np.where(known, counts - 1, 0)
    own_variance = np.where(known, (se / unit) ** 2 * counts, 0)
    typical, weight = _typical_variance(own_variance, own_freedom)
    variance = (own_freedom * own_variance + weight * typical) / (own_freedom + weight)
    freedom = np.minimum(own_freedom + weight, own_freedom.sum())
    return Errors(np.where(exact, 0, unit * np.sqrt(variance / counts)), freedom)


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
