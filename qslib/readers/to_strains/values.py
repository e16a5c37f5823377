"""What the cells of a fitness column mean."""

import math
import re

import numpy as np

from ...maths.base.validation import Floats
from ..log import Log
from ..options import Options
from ..to_table.columns import Column
from ..to_table.headings import logarithm_in, words
from ..to_table.numerals import BOUND, LETHAL, MISSING, WITH_ERROR, normal, number, numbers
from ..to_table.workbook import UNCOMPUTED
from ..wording import counted, shown

# Beside the largest value. A solver leaves about 1e-15 in place of 0, and no assay sees 1e-9.
_ROUNDING = 1e-9
_FROM_SOLVER = re.compile(r"\b(growth\w*|rate|flux|biomass|objective)\b")
FROM_SELECTION = "A selection coefficient s is no logarithm: write 1 + s, which is 0.98 for −2%."


def fitness_values(columns: list[Column], options: Options, log: Log) -> list[Floats]:
    """For each column, a growth rate for each row; NaN where it is missing."""
    base = f", as logarithms to base {options.log}" if options.base else ""
    log.note("Fitness", f"From {' and '.join(column.name for column in columns)}{base}.")
    if options.generations:
        span = f"the change over {options.generations:g} generations, and reduced to that of one"
    else:
        span = (
            f"growth per generation (assumed; {options.spelt('generations', 'N')} says otherwise)"
        )
    log.note("Fitness", f"Taken as {span}.")
    values = [_growth_rates(column, options, log) for column in columns]
    if options.log is None:
        doubt = f"The values were not taken as logarithms. {ask_for_base(options)}"
        log.heed(r"\b(log ?(2|10)?|ln|logarithm\w*)\b(?![- ]phase)", doubt)
    return values


def _growth_rates(column: Column, options: Options, log: Log) -> Floats:
    if "±" in (joined := "".join(column.texts)) or "+/-" in joined:
        column = column.renamed(lambda text: WITH_ERROR.sub("", text))
        if options.se is None and options.sd is None:
            use = f"{options.spelt('se', column.key)} or {options.spelt('sd', column.key)}"
            log.note("Fitness", f"What follows ± is left out, unless you give {use}.")
    values = _numbers(column, options, log)
    base = logarithm_in(column.heading)
    if options.base:
        if base and base != options.log:
            log.warn(
                f"The heading of {column.name} names base {base}, but base {options.log} was used."
            )
        with np.errstate(over="ignore"):
            values = options.base**values
    elif base is not None and options.log is None:
        raise ValueError(
            f"The heading of {column.name} says that it holds logarithms. {ask_for_base(options)} "
            f"If they are not logarithms, give {options.spelt('log', 'none')}."
        )
    elif ((values := _without_rounding(values, column, log)) < 0).any():
        column.refuse(
            values < 0,
            f"A fitness cannot be negative, so these may be logarithms. {ask_for_base(options)} "
            f"If the strain simply did not grow, write 0. {FROM_SELECTION}",
        )
    if np.isinf(values).any():
        logs = " Check that these are logarithms." if options.base else ""
        column.refuse(np.isinf(values), f"That makes the fitness infinite. Correct the cell.{logs}")
    blanks = np.unique(column.codes[np.isnan(values)]).tolist()
    if spelt := [code for code in blanks if column.texts[code].lower() in LETHAL]:
        lethal = np.isin(column.codes, spelt)
        values[lethal] = 0
        log.note("Missing", f"{counted(lethal.sum(), 'cell')} said lethal in words: 0.")
    return values


def _without_rounding(values: Floats, column: Column, log: Log) -> Floats:
    """With 0 for a solver's 2e-15 and −2e-15. A tiny fitness that may be meant is kept."""
    size = abs(values)
    largest = size[np.isfinite(size)].max(initial=0)
    if not (tiny := (size > 0) & (size < _ROUNDING * largest)).any():
        return values
    cells = f"{counted(tiny.sum(), 'value')} such as {values[tiny][0]:.3g}"
    if (values[tiny] < 0).any() or _FROM_SOLVER.search(words(column.heading)):
        log.note("Fitness", f"Taken as zero, being mere rounding: {cells}.")
        return np.where(tiny, 0.0, values)
    if size[tiny].max() < _ROUNDING * size[size >= _ROUNDING * largest].min():  # a wide gap
        log.warn(f"{cells} counted as alive. If that is a solver's rounding, write 0.")
    return values


def ask_for_base(options: Options) -> str:
    return "Give the base: {}, {} or {}.".format(*(options.spelt("log", b) for b in (10, 2, "e")))


def _numbers(column: Column, options: Options, log: Log) -> Floats:
    if (point := decimal_mark(column, options)) == "," and not options.decimal:
        log.note("File", "Decimal commas.")
    values = numbers(column.texts, point)
    bounded = []
    for code in np.flatnonzero(np.isnan(values)).tolist():
        text = column.texts[code]
        if text.lower() in MISSING or text.lower() in LETHAL:
            continue
        if re.fullmatch(r"[-+]?inf(inity)?", normal(text), re.I):
            values[code] = float(normal(text))
        elif (bound := BOUND.fullmatch(text)) and (limit := number(bound[1], point)) is not None:
            if options.bounds is None:
                column.refuse(
                    text,
                    f"That is a bound, not a value. Write a number, or give "
                    f"{options.spelt('bounds', 'limit')} to take {limit:g}, or "
                    f"{options.spelt('bounds', 'missing')} to count the cell as missing.",
                )
            values[code] = limit if options.bounds == "limit" else math.nan
            bounded.append(code)
        elif text == UNCOMPUTED:
            column.refuse(text, "Open the workbook in a spreadsheet and save it again.")
        else:
            column.refuse(
                text,
                "That is not a number. Write one number, or leave the cell empty if the value is "
                f"missing. To use another column, give {options.spelt('fitness', 'COLUMN')}.",
            )
    if bounded:
        cells = counted(np.isin(column.codes, bounded).sum(), "cell")
        taken = "at the limit" if options.bounds == "limit" else "as missing"
        log.note("Missing", f"{cells} such as {shown(column.texts[bounded[0]])}, taken {taken}.")
    if "%" in "".join(column.texts):
        bare = [not text.endswith("%") for text in column.texts] & (values > 2)
        if bare.any():
            column.refuse(bare[column.codes], "Other cells have a % sign. Use it in all or none.")
    return values[column.codes]


def decimal_mark(column: Column, options: Options) -> str:
    """Decided once for the column, by the cells that can be read in only one way."""
    if options.decimal:
        return "." if options.decimal == "point" else ","
    commas = "," in (joined := "\n".join(column.texts))
    if not commas and column.separator != ";":
        return "."
    # One cell of each shape is enough: 0,85 stands for 0,97.
    shapes = joined.translate(str.maketrans("23456789", "1" * 8)).split("\n")
    texts = list(dict(zip(shapes[::-1], column.texts[::-1], strict=True)).values())[::-1]
    bare = [BOUND.sub(r"\1", text) for text in texts if "," in text or "." in text]
    readings = [(text, number(text), number(text, ",")) for text in bare]
    by_point = [text for text, point, comma in readings if comma is None and point is not None]
    by_comma = [text for text, point, comma in readings if point is None and comma is not None]
    either = [text for text, point, comma in readings if None not in (point, comma)]
    if by_point and by_comma:
        few, many = sorted([by_point, by_comma], key=len)
        column.refuse(
            column.each(lambda text: text.endswith(few[0])),
            f"Other cells, such as {shown(many[0])}, have another decimal mark. Use only one.",
        )
    mark = "," if by_comma or (not by_point and commas and column.separator == ";") else "."
    # 1,234 is taken as more than a thousand only beside other numbers of that size.
    large = any((number(text, mark) or 0) >= 100 for text in set(texts) - set(either))
    for text in either:
        grouped = mark not in text
        if (grouped and not large) or (not by_point and not by_comma and (grouped or large)):
            column.refuse(
                column.each(lambda cell: BOUND.sub(r"\1", cell), object) == text,
                "Its mark could set off decimals or thousands. Say which is the decimal mark: "
                f"{options.spelt('decimal', 'comma')} or {options.spelt('decimal', 'point')}.",
            )
    return mark
