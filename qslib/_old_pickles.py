"""Bring the pickles of earlier releases up to date as they load.

A pickle holds the name of an object's class and the object's attributes. _forwarding.py keeps
the names working. This file supplies the attributes that a class has gained since.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from .maths.core.cascade import Phase, _first_named, _GenomePhases
from .maths.core.genome import independent_genes

State = dict[str, Any]


def _upgrade_phase(state: State) -> State:
    """In release 0.1.0, a phase knew its landscape only through the function `_sources`."""
    if "_sources" not in state:
        return state
    sources = state.pop("_sources")
    genome_phases = getattr(sources.func, "__self__", None)
    if genome_phases is not None:
        landscape, count, extinct = genome_phases.genome, 1, False
    else:
        landscape, nodes = sources.args
        count, extinct = len(nodes), bool(landscape.fitness[nodes[0]] == 0)
        sources = partial(_first_named, landscape, nodes)
    if extinct:  # that release counted the genes of the lethal nodes as lost
        state |= {"lost": frozenset(), "regained": frozenset()}
    return state | {
        "extinct": extinct,
        "_landscape": landscape,
        "_source_count": count,
        "_first_sources": sources,
    }


def _upgrade_genome_phases(state: State) -> State:
    """Release 0.1.0 kept only the names of the genes, which is all that a phase asks of them."""
    if "genome" not in state:
        genes = state.pop("genes")
        state["genome"] = independent_genes(np.ones(len(genes)), genes=genes)
    return state


def _set_attributes(self: object, state: State) -> None:
    """What pickle does for a class that has no `__setstate__`."""
    vars(self).update(state)


def _upgrade_on_loading(kind: Any, upgrade: Callable[[State], State]) -> None:
    restore = getattr(kind, "__setstate__", _set_attributes)

    def __setstate__(self: object, state: State) -> None:
        restore(self, upgrade(state))

    kind.__setstate__ = __setstate__


def install() -> None:
    """Attach the upgrades from here, so that the mathematics need not know of old releases."""
    _upgrade_on_loading(Phase, _upgrade_phase)
    _upgrade_on_loading(_GenomePhases, _upgrade_genome_phases)
