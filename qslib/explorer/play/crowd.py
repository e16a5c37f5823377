"""The dish of organisms, and the tally of each gene. crowd.js keeps them up to date."""

import math
from collections.abc import Iterator
from xml.etree.ElementTree import Element

import numpy as np

from ...maths.base.validation import Floats
from ..markup import percent
from ..words import percent_text
from .scene import MAX_GENES, Scene, fate, is_broken
from .tags import flag, tag

_RINGS = (4, 7, 11, 14, 18, 21, 25)  # organisms in each, from the middle out
SIZE = sum(_RINGS)
_RING_GAP = 0.0635  # as a share of the dish's width
_SEED = 2004  # any would do: it is fixed so that the dish looks the same each time

# Organism n has the luck (n × stride) mod 100 in each gene. These strides spread the three
# lucks more evenly than random numbers would, so that 100 organisms make a fair sample.
STRIDES = (1, 81, 87)


def nodes_of_crowd(fractions: Floats) -> list[int]:
    """The node of each organism, by the steps that `nodesOfCrowd` in crowd.js explains."""
    nodes = np.zeros(SIZE, dtype=int)
    for gene in range(len(fractions).bit_length() - 1):
        bit = 1 << gene
        works, broken = fractions.reshape(-1, 2, bit).sum(axis=0)
        chance = works[nodes] / (works + broken)[nodes]
        luck = np.arange(SIZE) * STRIDES[gene] % SIZE / SIZE
        claim = np.select([chance == 0, chance == 1], [-1, 2], chance + luck - 1)
        wanted = math.floor(SIZE * works.sum() + 0.5)
        working = np.clip(wanted, (chance == 1).sum(), (chance > 0).sum())
        nodes[np.argsort(-claim, kind="stable")[working:]] += bit
    return nodes.tolist()


def _poses() -> Iterator[str]:
    """Each organism's place and angle: nose to tail in rings, and a little out of line."""
    rng = np.random.default_rng(_SEED)
    for ring, count in enumerate(_RINGS, start=1):
        first = rng.uniform(0, math.tau)
        for n in range(count):
            angle = first + math.tau * n / count
            radius = _RING_GAP * (ring + rng.uniform(-0.05, 0.05))
            left, top = 0.5 + radius * math.cos(angle), 0.5 + radius * math.sin(angle)
            turn = math.degrees(angle) + 90 + rng.uniform(-11, 11)
            yield f"left:{percent(left)};top:{percent(top)};rotate:{turn % 360:.0f}deg"


def _organism(**attributes: object) -> Element:
    return tag("i", *(tag("b") for _ in range(MAX_GENES)), **attributes)


def _tally(scene: Scene, gene: int) -> Element:
    """A row for each of three genes, since the reader may add one."""
    exists = gene < len(scene.genes)
    working = sum(z for node, z in enumerate(scene.fractions) if not is_broken(node, gene))
    its_fate = fate(gene, scene.sources)
    name = tag("b.gene", scene.genes[gene] if exists else "")
    return tag(
        f"div.tally.gene-{gene}",
        tag("span.name", tag("span.bead"), tag("span.noun", "Gene "), name),
        " ",
        tag("span.fate", its_fate),
        tag("span.bar", tag("span", style=f"width:{percent(working)}")),
        tag("span.works", " works in ", tag("span.share", percent_text(working))),
        data_fate=its_fate,
        hidden=flag(not exists),
    )


def crowd(scene: Scene) -> Element:
    poses = np.random.default_rng(_SEED).permutation(list(_poses()))  # or luck would show in rings
    organisms = [
        _organism(style=pose, data_node=node, data_dead=flag(scene.fitness[node] == 0))
        for pose, node in zip(poses, nodes_of_crowd(scene.fractions), strict=True)
    ]
    label = f"A dish of {SIZE} organisms. A working gene is a coloured bead; a broken one is grey."
    dead = tag("span.sample", _organism(data_node=7, data_dead=""))
    key = tag(
        "div.key",
        tag("span", tag("span.sample", _organism(data_node=0)), "organism"),
        tag("span", tag("span.speck"), "broken gene"),
        tag("span.dead-key", dead, "lethal", hidden=flag(all(scene.fitness))),
    )
    return tag(
        "div.crowd",
        tag("div.plate", tag("div.dish", *organisms, role="img", aria_label=label), key),
        tag("div.tallies", *(_tally(scene, gene) for gene in range(MAX_GENES))),
    )
