"""How large a population each source sustains, for all sources in one substitution.

In the terms of substitution.py, with c for each node's share per arrival, the total is::

    c · Wy        where y = given_births + amplification · (W − I) y

It is linear in the given births, and the transposed system gives every coefficient at once::

    Wᵀv           where v = c (1 + amplification) + amplification · (Wᵀ − I) v

This holds at the sources, whose amplification is 0. Swapping each node with its complement
turns Wᵀ into W, so the same substitution solves it, on reversed arrays.
"""

import numpy as np

from ..base.validation import Floats, Ints
from .bits import strictly_downstream
from .model_base import ALL_NODES
from .replication import UniformErrorRate
from .substitution import substitute_nodes


def descendants_per_birth(model: UniformErrorRate, mu: Floats, sources: Ints) -> Floats:
    """For each μ and source, the sum of the shares that one birth in that source sustains."""
    downstream = strictly_downstream(sources, model.gene_count)
    amplification = np.where(downstream, model.amplification(mu, sources[-1]), 0.0)
    given = model.share_per_arrival(mu, sources[-1], ALL_NODES) * (1 + amplification)
    totals = substitute_nodes(model.knockout_chances(mu), amplification[:, ::-1], given[:, ::-1])
    return totals[:, ::-1][:, sources]
