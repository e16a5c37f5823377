"""Whether 1 or 0 means knocked out."""

import numpy as np

from ...maths.base.validation import Ints
from ..log import Log
from ..options import Options
from ..to_table.columns import Column
from ..to_table.grid import Mask
from .names import given_wild_type, is_wild_type

_ZERO_IS_OUT = r"(?<![\d.])0\b(?!\.\d)((?!wt|wild)[^\d,;]){0,30}(knock|delet|absent|mutant)"


def knockout_digit(
    index: Ints, full: int, others: list[Column], blank: Mask, options: Options, log: Log
) -> tuple[int, str | None]:
    """The bits to flip so that 1 means knocked out, and the option that says otherwise.

    `others` are the columns that might call a row the wild type.
    """
    digit, reason = options.knockout, ""
    for column in others:
        if len(column.texts) >= 100_000 or column.numeric:
            continue
        given = given_wild_type(column, options)
        marked = column.each(given.__contains__ if given else is_wild_type) & ~blank
        nodes = np.unique(index[marked] & full).tolist()
        if nodes == [full] and digit is None:
            digit, reason = "0", f", since {column.name} calls the row of 1s the wild type"
        elif len(nodes) == 1 and nodes != [full * (digit == "0")]:
            log.warn(
                f"{column.place(int(np.argmax(marked)))}, names the wild type, but by its digits "
                "that strain lacks a gene. The digits were followed."
            )
    if digit is None:
        other = options.spelt("knockout", 0)
        digit, reason = "1", f" (assumed; {other} says otherwise)"
        log.heed(_ZERO_IS_OUT, f"If 0 means knocked out, give {other}: 1 was assumed.")
    log.note("Layout", f"{digit} means knocked out{reason}.")
    return full * (digit == "0"), options.spelt("knockout", 1 - int(digit))
