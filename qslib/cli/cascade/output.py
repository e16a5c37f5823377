"""A cascade as text and as JSON."""

import json
import math
import sys
import textwrap
from collections.abc import Iterator
from itertools import accumulate, zip_longest

from ...maths.base.tables import printable
from ...maths.core.genome import IndependentGenes
from .remarks import remarks_on
from .result import Result
from .summary import Summary, certainty, summarise

_WIDTH = 76
_MANY_NAMES = 1_000_000
_MAX_NAMES = 50_000_000


def as_text(result: Result, everything: bool) -> Iterator[str]:
    def lines() -> Iterator[str]:
        yield f"How {printable(result.name)} was read"
        for topic, text in result.log.by_topic().items():
            yield from _row([topic, text], [10, _WIDTH - 14], [0, 1])
        for summary in filter(None, summaries):
            yield from ("", summary.title, *_table(summary), *[""] * bool(summary.rows))
            for remark in summary.remarks:
                yield from _wrapped(remark, _WIDTH)
            for point in summary.points:
                yield from _row(["-", point], [1, _WIDTH - 5], [0, 1])

    summaries = summarise(result, everything), certainty(result, everything)
    return (f"{line}\n" for line in lines())


def _wrapped(text: str, width: int) -> list[str]:
    if len(text := printable(text)) <= width:
        return [text]
    return textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=False)


def _row(cells: list[str], widths: list[int], words: list[int]) -> Iterator[str]:
    for line in zip_longest(*map(_wrapped, cells, widths), fillvalue=""):
        padded = (f"{cell:{'><'[n in words]}{widths[n]}}" for n, cell in enumerate(line))
        yield f"  {'  '.join(padded)}".rstrip()


def _table(summary: Summary) -> Iterator[str]:
    """The columns of words share the room that the numbers leave."""
    rows = [summary.header, *summary.rows] if summary.rows else []
    widths = [max(map(len, cells)) for cells in zip(*filter(None, rows), strict=True)]
    for _ in range(sum(widths) + 2 * len(widths) - _WIDTH):
        widest = max(summary.words, key=widths.__getitem__)
        widths[widest] = max(1, widths[widest] - 1)
    for row in rows:
        if row:
            yield from _row(row, widths, summary.words)
        else:
            yield f"  ... {summary.left_out:,} more; --all prints them ..."


def as_json(result: Result, sources: bool) -> Iterator[str]:
    """In pieces, since each phase of a genome repeats all the genes lost before it."""
    steps = result.steps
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
    return _json_pieces(result, sources)


def _json_pieces(result: Result, sources: bool) -> Iterator[str]:
    def dumps(value: object) -> str:
        return json.dumps(value, allow_nan=False, separators=(",", ":"))

    steps = result.steps
    genes, total = steps.landscape, steps.landscape.lengths.sum()
    position = {gene: i for i, gene in enumerate(genes.genes)}.__getitem__
    top: dict[str, object] = {
        "genes": genes.genes,
        "lengths": genes.lengths.tolist() if genes.has_lengths else None,
        "transitions": steps.transitions.tolist(),
        "per_base": (steps.transitions / total).tolist() if genes.has_lengths else None,
        "read": result.log.by_topic(),
        "warnings": result.log.warnings,
        "remarks": remarks_on(result, everything=False),
    }
    if result.sure:
        top["uncertainty"] = result.sure.to_dict()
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
