"""The statements about a cascade that its errors of measurement leave in little doubt.

Twenty genes make 190 pairs. If each were tested at 95%, some would pass by luck even if all the
genes were alike. So the *firm* statements are tested together: the aim is that in 95% of
experiments none of them is false. A statement that names some of the N genes may fail in at most
2.5%/N of the draws, and one that names none in 2.5%. A statement about the start or the order
must also follow from the bounds of bounds.py.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..base.tables import listed
from ..base.validation import Floats
from .bounds import TAIL, GenomeBounds, Mask, NetworkBounds

_MOST_GENES_IN_PAIRS = 24  # a choice: past this, the pairs are too many to read


class Evidence:
    """The draws and the bounds. `first_lost` and `regained` have a row for each draw."""

    def __init__(
        self,
        genes: Sequence[str],
        first_lost: Floats,
        regained: Mask,
        bounds: GenomeBounds | NetworkBounds,
    ) -> None:
        self.genes = np.array(genes, dtype=object)
        self.first_lost, self.regained, self.bounds = first_lost, regained, bounds
        self.tail = TAIL / len(genes)
        self.low, self.high = bounds.first_lost(self.tail)
        self.gone = self._in_draws(first_lost == 0) & (self.high == 0)

    def statements(self) -> Iterator[str]:
        """The firm statements, as sentences."""
        if self.gone.any():
            yield f"Lost from the start: {listed(self.genes[self.gone])}."
        elif (self.first_lost == 0).any(axis=1).mean() <= TAIL and self._all_start_above_zero():
            yield "No gene is lost from the start."

        # A gene that is gone at once, or that stays for ever, has no place in an order.
        ranked = np.flatnonzero(~self.gone & ~self._in_draws(np.isinf(self.first_lost)))
        if len(ranked) > _MOST_GENES_IN_PAIRS:
            yield from self._ends(ranked)
        elif len(ranked) > 1:
            middles = np.median(self.first_lost[:, ranked], axis=0)
            yield from self._pairs(ranked[np.argsort(middles, kind="stable")])

        if isinstance(self.bounds, NetworkBounds):  # an independent gene cannot come back
            if (back := self._in_draws(self.regained)).any():
                yield f"Lost and then regained: {listed(self.genes[back])}."
            elif self.regained.any(axis=1).mean() <= TAIL:
                yield "No gene comes back."

    def _in_draws(self, holds: Any) -> Mask:
        return np.mean(~holds, axis=0) <= self.tail

    def _all_start_above_zero(self) -> bool:
        low, _ = self.bounds.first_lost(TAIL)
        return bool((low > 0).all())

    def _before(self, earlier: Any, later: Any, comparisons: int) -> Mask:
        """By the bounds. Those of a network already hold for all its genes at once."""
        if isinstance(self.bounds, GenomeBounds):
            return self.bounds.before(earlier, later, comparisons)
        return self.high[earlier] < self.low[later]

    def _pairs(self, ranked: NDArray[np.intp]) -> Iterator[str]:
        """Which genes go together, and which before which, unless a third lies between them."""
        genes, first_lost = self.genes[ranked].tolist(), self.first_lost[:, ranked]
        before = self._before(ranked[:, None], ranked, len(genes) * (len(genes) - 1))
        together = np.zeros_like(before)
        for i, own in enumerate(first_lost.T[:, :, None]):
            before[i] &= self._in_draws(own < first_lost)
            together[i] = self._in_draws((own == first_lost) & np.isfinite(own))
        for i, gene in enumerate(genes):
            if partners := [genes[j] for j in np.flatnonzero(together[i]) if j > i]:
                if not together[i, :i].any():
                    yield f"{gene} is first lost together with {listed(partners)}."
        leaders = defaultdict(list)  # by the genes that come directly after them
        for gene, followers in zip(genes, before & ~(before @ before), strict=True):
            if followers.any():
                leaders[tuple(compress(genes, followers))].append(gene)
        for later, earlier in leaders.items():
            subject = earlier[0] if len(earlier) == 1 else f"Each of {', '.join(earlier)}"
            yield f"{subject} is first lost before {', '.join(later)}."

    def _ends(self, ranked: NDArray[np.intp]) -> Iterator[str]:
        """Among many genes, whether the first and the last of those in the order are firm."""
        comparisons = 2 * len(ranked)  # any gene could be wrongly put at either end
        first, last = ranked[self.high[ranked].argmin()], ranked[self.low[ranked].argmax()]
        ends = [
            ("first", first, (first, ranked[ranked != first])),
            ("last", last, (ranked[ranked != last], last)),
        ]
        for word, gene, (earlier, later) in ends:
            if self._before(earlier, later, comparisons).all():
                holds = [(draw[earlier] < draw[later]).all() for draw in self.first_lost]
                if self._in_draws(np.array(holds)):
                    yield f"{self.genes[gene]} is the {word} in the order."
