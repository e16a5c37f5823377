"""The words for the values of μ at which `finite_equilibrium` cannot vouch for the fractions."""

from collections.abc import Sequence

import numpy as np

from ..base.tables import listed
from ..core.landscape import Landscape
from ..core.population import Population
from .noda import Solution

# The relative rise in a fitness that breaks a tie. Rounding moves a fraction by about 1e-15
# divided by the winner's lead, so 1e-9 needs a lead of 1e-6. A source that swaps members with
# other nodes gains only a part of the rise, and this leaves room for a part of one tenth.
_TIE_BREAKER = 1e-5
_MAX_RATES_LISTED = 4  # a choice; more values of μ are given as a count and a range


def explain_undecided(result: Population, solutions: Sequence[Solution]) -> str:
    """Say where and why `result` has no fractions, and what to do. There is one solution a μ."""
    # 1. Group the undecided values of μ by their tied sources, which are () if it is no tie.
    causes: dict[tuple[int, ...], list[float]] = {}
    for rate, solution in zip(np.ravel(result.mu).tolist(), solutions, strict=True):
        if not solution.decided:
            causes.setdefault(solution.tied_sources, []).append(rate)

    # 2. Advise raising the first source of each tie. Each node gets a factor of its own, so
    #    that two raised nodes do not tie in their turn.
    lines: list[str] = []
    factors: dict[int, float] = {}
    for sources, rates in causes.items():
        if sources:
            factor = factors.setdefault(sources[0], 1 + (len(factors) + 1) * _TIE_BREAKER)
            lines.append(f"At {_name_rates(rates)}, {_tie(result.landscape, sources, factor)}")
        else:
            lines.append(f"At {_name_rates(rates)}, the finite model did not converge.")

    # 3. Say what can be had as it is.
    known = "NaN fractions there"
    if any(solution.decided for solution in solutions):
        known += ", the fractions at every other μ"
    if all(solution.mean_is_known for solution in solutions):
        known += ", and the mean fitness throughout"
    else:
        known += ", and the mean fitness where it settled"
    lines.append(
        f'Pass undecided="nan" for a result with {known}; this error holds it as .result. '
        "Or use qslib.equilibrium, for a wild type's descendants in the limit of long genes."
    )
    return "\n".join(lines)


def _tie(landscape: Landscape, sources: tuple[int, ...], factor: float) -> str:
    """Name the tied sources, and advise multiplying the first one's fitness by `factor`."""
    names = [landscape.label(landscape.node(source)) for source in sources]
    if len(names) > 1:
        tied = f"the sources {listed(names[:-1])} and {names[-1]}"
    else:  # its rivals hold too little of the population's ancestry to count as sources
        tied = f"the source {names[0]} and the nodes next to it"
    return (
        f"{tied} are so nearly tied that rounding would choose between them. To break the tie "
        f"in favour of {names[0]}, multiply its fitness by {factor:.12g}, to "
        f"{landscape.fitness[sources[0]] * factor:.12g} (index {sources[0]})."
    )


def _name_rates(rates: list[float]) -> str:
    """The values of μ one by one, or their count and range if there are many."""
    if len(rates) <= _MAX_RATES_LISTED:
        return "μ = " + ", ".join(f"{rate:.12g}" for rate in rates)
    return f"{len(rates):,} values of μ from {min(rates):.12g} to {max(rates):.12g}"
