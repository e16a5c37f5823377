"""Where to put each node's little genome on its line, clear of the other lines and labels."""

from collections.abc import Iterable, Iterator, Mapping
from xml.etree.ElementTree import Element

import numpy as np

from ..maths.base.validation import Floats
from .markup import found_at, percent, styled
from .nodes import Look
from .sweep import Sweep

# Sizes as shares of a plot on a phone, which is the smallest.
_BLOCK_WIDTH, _HEIGHT = 0.04, 0.075
_LEAST_ROOM = 0.05  # with less, a label would seem to belong to two lines
_ENOUGH_ROOM = 0.2  # above and below a label; with that much, the place furthest left is taken


def line_labels(
    sweep: Sweep,
    looks: Mapping[int, Look],
    heights: Mapping[int, Floats],
    avoiding: Iterable[tuple[float, float]] = (),
) -> Iterator[Element]:
    """`heights` are in the unit square. A line with no clear stretch has only its key."""
    x, width = sweep.fine.place, _BLOCK_WIDTH * len(sweep.landscape.genes)
    taken = list(avoiding)
    for node, look in looks.items():
        y = heights[node]
        gaps = [np.abs(heights[other] - y) for other in looks if other != node]
        room = np.fmin.reduce([np.full(len(x), _ENOUGH_ROOM), *gaps])
        # A label is as wide as several stops, and had best be clear at all of them.
        merit = np.where(np.abs(x[:, None] - x) < width / 2, room, np.inf).min(axis=1)
        is_free = (np.abs(x - 0.5) < 0.5 - width / 2) & (np.abs(y - 0.5) < 0.5 - _HEIGHT / 2)
        for across, up in taken:
            is_free &= (np.abs(x - across) > 1.5 * width) | (np.abs(y - up) > 1.5 * _HEIGHT)
        is_free &= room > _LEAST_ROOM
        if is_free.any():
            best = int(np.where(is_free, merit, -1).argmax())
            taken.append((x[best], y[best]))
            label = styled(look.genome(), f"left:{percent(x[best])};bottom:{percent(y[best])}")
            yield found_at(label, sweep, sweep.fine.mu[best])
