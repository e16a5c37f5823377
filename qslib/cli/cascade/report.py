"""A cascade as one HTML page that needs no network, with the explorer."""

from collections.abc import Callable
from functools import partial
from html import escape
from pathlib import Path

from ... import __version__
from ...explorer import explore
from ...maths.base.tables import html_table, printable
from ...maths.core.genome import IndependentGenes
from ...maths.core.landscape import Landscape
from . import ranges
from .result import Result
from .summary import Summary, certainty, summarise

_STYLE = """
:root { color-scheme: light dark; --faint: color-mix(in srgb, currentcolor 16%, transparent); }
body { font: 16px/1.5 system-ui, sans-serif; margin: 0 auto; max-width: 62rem; padding: 1rem; }
h1, p, dd, li { overflow-wrap: anywhere; }
h1 { font-size: 1.5rem; line-height: 1.25; }
h2 { font-size: 1.15rem; margin: 1.6rem 0 0.5rem; }
dl { display: grid; gap: 0.2rem 1rem; grid-template-columns: max-content 1fr; margin: 0; }
dt { font-weight: 600; }
dd { margin: 0; }
.warning { background: #e69f0022; border-left: 4px solid #e69f00; padding: 0.5rem 0.8rem; }
.rows { overflow-x: auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { border-bottom: 1px solid var(--faint); padding: 0.25rem 0.6rem; text-align: left; }
td { vertical-align: top; }
.number { text-align: right; white-space: nowrap; }
.name { white-space: nowrap; }
th.number { white-space: normal; }
summary { cursor: pointer; padding: 0.5rem 0; }
footer { border-top: 1px solid var(--faint); font-size: 0.85rem; margin-top: 2rem; }
@media (max-width: 540px) {
  dl, table { font-size: 0.8rem; }
  th, td { padding: 0.25rem 0.3rem; }
  table { width: 100%; }
  tr:has(.words) { border-bottom: 1px solid var(--faint); display: flex; flex-wrap: wrap; }
  tr:has(.words) > * { border: 0; flex: 1; padding: 0.1rem 0; text-align: left; }
  tr:has(.words) > .words { flex: 0 0 100%; }
}
"""
_MOST_ROWS = 25_000


def write_report(page: Path, result: Result) -> str:
    """Write a new file. Returns a sentence on what it lacks, if anything."""
    explorer, remark = _explorer(result)
    figure = ranges.ranges_figure(result.sure) if result.sure else ""
    account = (
        _tag("dt", topic) + _tag("dd", text) for topic, text in result.log.by_topic().items()
    )
    title = f"The error cascade of {result.name}"
    parts = [
        '<!doctype html><html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'{_tag("title", title)}<link rel="icon" href="data:,">',
        f"<style>{_STYLE}{ranges.STYLE}</style></head>",
        f"<body><main>{_tag('h1', title)}",
        *(_tag("p", f"Warning: {text}", "warning") for text in result.log.warnings),
        f"<h2>How the file was read</h2><dl>{''.join(account)}</dl>",
        _section(partial(summarise, result)),
        _section(partial(certainty, result), figure),
        f"<h2>Explore</h2>{explorer}</main>",
        f"<footer><p>Computed by qslib {__version__}, with the model of Tannenbaum and Shakhnovich "
        "(2004): an infinite population, and long genes that any one error knocks out.</p>",
        "</footer></body></html>\n",
    ]
    with page.open("x", encoding="utf-8") as file:
        file.write("\n".join(parts))
    return remark


def _section(summary_of: Callable[[bool], Summary | None], figure: str = "") -> str:
    """`summary_of` takes whether to give every row."""
    if (short := summary_of(False)) is None:
        return ""
    parts = [_tag("h2", short.title), figure, _table(short) if short.rows else ""]
    if short.left_out and len(short.rows) + short.left_out <= _MOST_ROWS:
        rows = _table(summary_of(True) or short)
        parts.append(f"<details><summary>Show every row</summary>{rows}</details>")
    parts += (_tag("p", text) for text in short.remarks)
    if short.points:
        parts.append(f"<ul>{''.join(_tag('li', point) for point in short.points)}</ul>")
    return "\n".join(parts)


def _explorer(result: Result) -> tuple[str, str]:
    landscape = result.steps.landscape
    try:
        if not isinstance(landscape, Landscape | IndependentGenes):
            raise ValueError("The make-up of the population depends on the missing strains.")
        explorer = explore(landscape).html()
    except ValueError as error:
        remark = f"The page has no explorer. {error}"
        return _tag("p", remark), remark
    provisos = []
    if result.reading.assumed_lethal is not None:
        provisos.append(_tag("p", "The explorer too takes the missing strains as lethal."))
    if result.sure:
        provisos.append(_tag("p", "The explorer takes the mean values as exact."))
    return "".join(provisos) + explorer, ""


def _tag(name: str, text: str, style: str = "") -> str:
    attribute = f" class={style}" if style else ""
    return f"<{name}{attribute}>{escape(printable(text))}</{name}>"


def _table(summary: Summary) -> str:
    words = "name" if len(summary.words) == 1 else "words"
    styles = [words if n in summary.words else "number" for n in range(len(summary.header))]
    rows = (row or f"… {summary.left_out:,} more …" for row in summary.rows)
    table = html_table(summary.header, rows, classes=styles)
    return f'<div class="rows" tabindex="0">{table}</div>'
