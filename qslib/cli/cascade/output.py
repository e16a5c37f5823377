"""A cascade as text and as JSON."""

import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate

from ...maths.base.tables import printable, text_table, wrapped
from ...maths.core.genome import IndependentGenes
from .remarks import remarks_on
from .result import Result
from .summary import certainty, summarise

_WIDTH = 76
_INDENT = "  "
_MANY_NAMES = 1_000_000
_MAX_NAMES = 50_000_000


def as_text(result: Result, everything: bool) -> Iterator[str]:
    lines = [f"How {printable(result.name)} was read"]
    lines += _indented(result.log.by_topic().items(), words=[0, 1])
    for summary in filter(None, [summarise(result, everything), certainty(result, everything)]):
        lines += ["", summary.title]
        if summary.rows:
            gap = f"... {summary.left_out:,} more; --all prints them ..."
            lines += _indented([summary.header, *(r or gap for r in summary.rows)], summary.words)
            lines.append("")
        for remark in summary.remarks:
            lines += wrapped(remark, _WIDTH)
        lines += _indented([("-", point) for point in summary.points], words=[0, 1])
    return (f"{line}\n" for line in lines)


def _indented(rows: Iterable[Sequence[str] | str], words: list[int]) -> list[str]:
    return [_INDENT + line for line in text_table(rows, words, _WIDTH - len(_INDENT))]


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
        entry = phase._entry(no_end=None, with_sources=sources)
        comma = "" if entry["end"] is None else ","
        yield f"  {dumps(entry)}{comma}\n"
    yield " ]\n}\n"
