"""From the options of the public functions to a model of replication."""

from typing import Any, Literal

from .landscape import PerNode, networked
from .repair import Repair
from .replication import Conservative, Semiconservative
from .validation import one_of

Replication = Literal["conservative", "semiconservative"]
_KINDS = {"conservative": Conservative, "semiconservative": Semiconservative}


def model_of(
    landscape: Any, replication: Replication = "conservative", error_rates: PerNode | None = None
) -> Conservative:
    one_of(replication, "replication", _KINDS)
    if error_rates is None:
        return _KINDS[replication](networked(landscape))
    if replication != "conservative":
        raise ValueError("error_rates needs conservative replication. Leave out one of the two.")
    return Repair(networked(landscape), error_rates)
