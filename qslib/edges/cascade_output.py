"""A cascade as text and as JSON."""

import json
import math
import sys
import textwrap
from collections.abc import Iterator
from itertools import accumulate
from typing import Any

from ..maths.envelope import Cascade
from ..maths.genome import IndependentGenes
from .cascade_summary import summarise
from .readers.request import Request

_WIDTH = 79
_MANY_NAMES = 1_000_000
_MAX_NAMES = 50_000_000


def printable(text: str) -> str:
    """With control characters spelt out, so that a file cannot steer the terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def as_text(steps: Cascade, request: Request, name: str, everything: bool) -> Iterator[str]:
    def wrapped(text: str, lead: str = "") -> str:
        indents: dict[str, Any] = {"initial_indent": lead, "subsequent_indent": " " * len(lead)}
        whole: dict[str, Any] = {"break_long_words": False, "break_on_hyphens": False}
        return textwrap.fill(printable(text), _WIDTH, **indents, **whole) + "\n"

    yield f"How {printable(name)} was read\n"
    for topic, text in request.account().items():
        yield wrapped(text, f"  {topic:<12}")
    most = 20 if isinstance(steps.landscape, IndependentGenes) else 60
    summary = summarise(steps, None if everything else most)
    yield f"\n{summary.title}\n"
    rows = [list(map(printable, row)) for row in (summary.header, *summary.rows)]
    widths = [max(map(len, cells)) for cells in zip(*filter(None, rows), strict=True)]
    for row in rows if summary.rows else ():
        cells = (
            cell.rjust(width) if n < summary.numeric else cell.ljust(width)
            for n, (cell, width) in enumerate(zip(row, widths, strict=False))
        )
        gap = f"... {summary.left_out:,} more; --all prints them ..."
        yield f"  {'  '.join(cells) if row else gap}".rstrip() + "\n"
    yield "\n"
    yield from map(wrapped, summary.remarks)


def as_json(steps: Cascade, request: Request, sources: bool) -> Iterator[str]:
    """In pieces, since each phase of a genome repeats all the genes lost before it."""
    if sources and isinstance(steps.landscape, IndependentGenes):
        names = sum(accumulate(len(phase.lost) for phase in steps.phases))
        advice = (
            f"The phases' sources list {names:,} gene names in all. With --no-sources, each "
            "phase gives only the genes that it loses."
        )
        if names > _MAX_NAMES:
            raise ValueError(f"{advice} Add that option: the limit is {_MAX_NAMES:,} names.")
        if names > _MANY_NAMES:
            print(advice, file=sys.stderr)
    return _json_pieces(steps, request, sources)


def _json_pieces(steps: Cascade, request: Request, sources: bool) -> Iterator[str]:
    def dumps(value: object) -> str:
        return json.dumps(value, allow_nan=False, separators=(",", ":"))

    genes, total = steps.landscape, steps.landscape.lengths.sum()
    position = {gene: i for i, gene in enumerate(genes.genes)}.__getitem__
    top = {
        "genes": genes.genes,
        "lengths": genes.lengths.tolist() if genes.has_lengths else None,
        "transitions": steps.transitions.tolist(),
        "per_base": (steps.transitions / total).tolist() if genes.has_lengths else None,
        "read": request.account(),
        "warnings": request.warnings,
    }
    yield "{\n" + "".join(f' "{key}": {dumps(value)},\n' for key, value in top.items())
    yield ' "phases": [\n'
    for phase in steps.phases:
        last = math.isinf(phase.end)
        entry: dict[str, object] = {"start": phase.start, "end": None if last else phase.end}
        if sources:
            entry["sources"] = [genes.ordered(node) for node in phase.sources]
        entry["lost"] = sorted(phase.lost, key=position)
        entry["regained"] = sorted(phase.regained, key=position)
        yield f"  {dumps(entry)}{',' * (not last)}\n"
    yield " ]\n}\n"
