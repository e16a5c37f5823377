"""`make audit`: plant mistakes in the paper's equations, and see that the checks catch them."""

import sys
import tomllib
from collections import Counter
from collections.abc import Collection, Iterable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import matplotlib

from .chapters import chapters
from .formula_mistakes import Slip
from .paper_source import item_of, paper_order
from .trials import Outcome, Outcomes, all_slips, statements_of, try_slips

EQUIVALENT_SLIPS = Path(__file__).with_name("equivalent_slips.toml")
_COLUMNS = ("planted", "caught", "(by a crash)", "equivalent", "survived")


def equivalent_slips() -> set[str]:
    """The mistakes that change no result, each of which is listed under its reason."""
    groups = tomllib.loads(EQUIVALENT_SLIPS.read_text(encoding="utf-8"))["equivalent"]
    if not all(group.get("reason", "").strip() for group in groups):
        raise ValueError(f"A group in {EQUIVALENT_SLIPS.name} has no reason. Give it one.")
    return {slip for group in groups for slip in group["slips"]}


def report(outcomes: Outcomes, equivalent: Collection[str]) -> tuple[list[str], list[str]]:
    """The lines of the table, and the faults. A mistake that no check met has survived."""
    rows: dict[str, Counter[str]] = {}
    survivors: list[Slip] = []
    for name in sorted(all_slips(), key=_row_order):
        row = rows[item_of(name) or name] = Counter()
        for place, slip in enumerate(all_slips()[name]):
            outcome = outcomes.get((name, place), Outcome.SURVIVED)
            row["planted"] += 1
            if outcome == Outcome.SURVIVED:
                survivors.append(slip)
                row["equivalent" if str(slip) in equivalent else "survived"] += 1
            else:
                row["caught"] += 1
                row["(by a crash)"] += outcome == Outcome.CRASHED
    rows["In all"] = sum(rows.values(), Counter())
    table = [_line("", _COLUMNS)]
    table += [_line(label, (row[column] for column in _COLUMNS)) for label, row in rows.items()]
    faults = [
        f"SURVIVED {slip}  ({slip.kind}; {slip.function.__module__}, line {slip.line})"
        for slip in survivors
        if str(slip) not in equivalent
    ]
    outdated = sorted(set(equivalent) - set(map(str, survivors)))
    faults += [f"LISTED AS EQUIVALENT, BUT NO SURVIVOR {slip}" for slip in outdated]
    return table, faults


def _row_order(name: str) -> tuple[bool, tuple[str, int]]:
    item = item_of(name)
    return item is None, paper_order(item or "")


def _line(label: str, cells: Iterable[object]) -> str:
    widths = (len(column) + 2 for column in _COLUMNS)
    return f"{label:<17}" + "".join(f"{c:>{w}}" for c, w in zip(cells, widths, strict=True))


def _try_chapter(chapter: Path) -> Outcomes:
    matplotlib.use("agg")
    try:
        return try_slips(statements_of(chapter))
    except Exception as error:
        error.add_note(f"The audit stopped in {chapter.name}, with no mistake planted.")
        raise


def main() -> int:
    paths = [path for path in chapters().values() if "paper." in path.read_text(encoding="utf-8")]
    outcomes: Outcomes = {}
    with ProcessPoolExecutor() as pool:
        for found in pool.map(_try_chapter, paths):
            for slip, outcome in found.items():
                outcomes[slip] = max(outcome, outcomes.get(slip, outcome))
    table, faults = report(outcomes, equivalent_slips())
    print(*table, sep="\n")
    if faults:
        advice = (
            "Give each survivor's check a more uneven example. If a mistake can change no result, "
            f"list it in {EQUIVALENT_SLIPS.name} with the reason, and keep that list up to date."
        )
        print(*faults, advice, sep="\n", file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    raise SystemExit(main())
