"""Numbers as people write them."""

import re
import unicodedata
from contextlib import suppress

import numpy as np

from ...maths.base.validation import Floats
from .grid import batches

MISSING = frozenset(
    ["", "-", "--", "–", "—", ".", "?", "m", "na", "n/a", "n.a.", "#n/a", "<na>", "\\n"]
    + ["nan", "nd", "n.d.", "n/d", "null", "none", "missing", "not measured", "not determined"]
)
LETHAL = frozenset(["lethal", "dead", "inviable", "no growth"])
BOUND = re.compile(r"(?:[<>]=?|[≤≥]) ?(.+)")
WITH_ERROR = re.compile(r"(?<=[\d%]) ?(±|\+/-) ?[\d.,]+%?$")
GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}

_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.I | re.A)


def normal(cell: str) -> str:
    """With a plain minus sign, plain digits and no spaces between thousands."""
    if not cell.isascii() and not re.search("[²³¹⁰-⁹]", cell):  # 0.5¹ is not 0.51
        cell = re.sub("[−–]", "-", unicodedata.normalize("NFKC", cell))
    return re.sub(r"(?<=\d)[ '’](?=\d{3}(?!\d))", "", cell)


def number(cell: str, point: str = ".") -> float | None:
    """The value of a cell whose decimal mark is `point`, or None if it has none."""
    if point == "." and _PLAIN.fullmatch(cell):
        return float(cell)
    cell, scale = normal(cell), 1
    if cell.endswith("%"):
        cell, scale = cell[:-1].rstrip(), 100
    whole, mark, rest = cell.partition(point)
    if (other := "," if point == "." else ".") in whole:
        if not GROUPED[other].fullmatch(whole):
            return None
        whole = whole.replace(other, "")
    cell = f"{whole}.{rest}" if mark else whole
    return float(cell) / scale if _PLAIN.fullmatch(cell) else None


def numbers(cells: list[str], point: str) -> Floats:
    """As `number` for each cell, with NaN for None. Runs of plain numbers go straight to float."""
    values: list[float | None] = []
    plain = re.compile(f"[-+0-9eE{point} ]*")
    for batch in batches(cells):
        if plain.fullmatch(joined := " ".join(batch)):
            with suppress(ValueError):
                if len(parts := joined.replace(",", ".").split(" ")) == len(batch):
                    values += list(map(float, parts))
                    continue
        values += (number(cell, point) for cell in batch)
    return np.array(values, dtype=float)


def is_number(cell: str) -> bool:
    return number(cell) is not None or number(cell, ",") is not None


def is_value(cell: str) -> bool:
    """Whether a cell stands for a measurement, even one that cannot be used as it is."""
    return bool(
        is_number(cell)
        or cell.lower() in LETHAL
        or re.fullmatch(r"[<>≤≥~=]* ?-?[\d.,]+ ?(\*+|(±|\+/?-) ?[\d.,]+|\([\d.,]+\))?", cell)
    )
