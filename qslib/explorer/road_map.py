"""A map of the user's own, on which each gene keeps a stretch of road open."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..maths.base import validation as valid
from ..maths.base.validation import Floats
from ..maths.core.landscape import Node

MAX_ROADS = 40  # a choice, for places too: more names would not fit on a phone
_EXAMPLE = '{"places": {"town": (0, 0)}, "roads": [("high road", ["A"], [(0, 0), (9, 5)])]}'
_SHAPES = (0.3, 1.5)  # the least and greatest height of the map, as a share of its width


@dataclass(frozen=True)
class Road:
    """Any one of its genes keeps it open, and with no genes it is always open."""

    name: str
    genes: tuple[str, ...]
    path: Floats  # a row for each point, within the unit square

    def state(self, sources: Sequence[Node]) -> str:
        closed = [bool(self.genes) and node.issuperset(self.genes) for node in sources]
        return "closed" if all(closed) else "partly closed" if any(closed) else "open"

    @property
    def sign(self) -> Floats:
        """Where its name stands: on the middle point, or halfway between the middle two."""
        count = len(self.path)
        return np.asarray((self.path[count // 2] + self.path[(count - 1) // 2]) / 2)


@dataclass(frozen=True)
class RoadMap:
    places: Mapping[str, Floats]
    roads: tuple[Road, ...]
    height: float  # as a share of the width


def checked(given: Any, genes: Sequence[str]) -> RoadMap:
    """The user's map, scaled to the unit square."""
    if not isinstance(given, Mapping) or not {"roads"} <= set(given) <= {"roads", "places"}:
        raise ValueError(f'road_map needs "roads", and may have "places". Give {_EXAMPLE}.')
    named, listed = given.get("places", {}), given["roads"]
    if not isinstance(named, Mapping) or not isinstance(listed, list | tuple) or not listed:
        raise ValueError(f"road_map needs a dict of places and a list of roads. Give {_EXAMPLE}.")
    valid.at_most(max(len(named), len(listed)), MAX_ROADS, "roads or places", "Simplify the map.")
    places = {str(name): _points([at], f"The place {name!r}", 1)[0] for name, at in named.items()}
    roads = [_road(road, genes) for road in listed]
    points = np.vstack([*places.values(), *(road.path for road in roads)])
    corner, size = points.min(axis=0), np.ptp(points, axis=0)

    def scaled(values: Floats) -> Floats:
        return np.divide(values - corner, size, out=np.full(values.shape, 0.5), where=size > 0)

    return RoadMap(
        {name: scaled(at) for name, at in places.items()},
        tuple(Road(road.name, road.genes, scaled(road.path)) for road in roads),
        float(np.clip(size[1] / size[0] if size[0] else np.inf, *_SHAPES)),
    )


def _road(given: Any, genes: Sequence[str]) -> Road:
    if not isinstance(given, list | tuple) or len(given) != 3:
        raise ValueError(f"A road is {given!r}. Give its name, genes and points, as in {_EXAMPLE}.")
    name, needs, path = given
    is_one = isinstance(needs, str) or not isinstance(needs, Iterable)
    keepers = tuple(map(str, [needs] if is_one else needs))
    for gene in keepers:
        valid.one_of(gene, f"A gene of the road {name!r}", genes)
    return Road(str(name), keepers, _points(path, f"The road {name!r}", 2))


def _points(given: Any, what: str, fewest: int) -> Floats:
    points = valid.numbers(given, f"{what}: its points")
    if points.shape[1:] != (2,) or len(points) < fewest or not np.isfinite(points).all():
        wanted = "one point" if fewest == 1 else "two or more points"
        raise ValueError(f"{what} is at {given!r}. Give {wanted} (x, y), in finite numbers.")
    return points
