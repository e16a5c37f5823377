"""A caution for a screen in which so many deletions beat the wild type that its scale is in doubt.

Each such gene is lost from the start, and their gains multiply. So 2,000 gains of 4% make a
mean fitness of 10^34.
"""

import math

import numpy as np

from ..maths.core.genome import IndependentGenes
from . import words
from .sweep import Sweep

# Choices.
_FEWEST_GENES = 20  # among fewer, half may well have been picked because they help
_ABOUT_HALF = (0.35, 0.65)  # wide, since rounding puts many values at exactly 1
_LARGEST_LIKELY_GAIN = 10  # for all the helpful deletions together

_LOG_MILLION = math.log(1e6)  # a larger gain is written with a power of ten
_FIX = (
    "Divide each fitness by that of the wild type or of neutral controls, as "
    "--wild-type-fitness and read_landscape's wild_type_fitness do. If the values above 1 are "
    "just noise, set them to 1, which moves no transition."
)


def caution(sweep: Sweep) -> str:
    """What is wrong, its likely cause and the fix. It is empty if nothing is in doubt."""
    screen = sweep.landscape
    if not isinstance(screen, IndependentGenes):
        return ""
    viable = screen.fitness[screen.fitness > 0]
    if len(viable) < _FEWEST_GENES:
        return ""
    gains = viable[viable > 1]
    log_gain = float(np.log(gains).sum())
    if _ABOUT_HALF[0] <= len(gains) / len(viable) <= _ABOUT_HALF[1]:
        cause = "The screen is probably centred on its median, and not on the wild type."
    elif log_gain > math.log(_LARGEST_LIKELY_GAIN):
        cause = "That is probably noise, or else the wild type's fitness is not 1."
    else:
        return ""
    gain = words.from_log(log_gain) if log_gain > _LOG_MILLION else words.number(math.exp(log_gain))
    return (
        f"Caution: the wild type is beaten by {len(gains):,} of the {len(viable):,} viable "
        f"deletions, and their gains multiply the mean fitness by {gain}. {cause} {_FIX}"
    )
