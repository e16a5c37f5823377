"""A sheet of cells, held as numbers that point into a list of its distinct texts.

A million rows of 0s and 1s have few distinct texts. Each is tidied and parsed once, and
everything that goes row by row is left to numpy.
"""

import re
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np
from numpy.typing import NDArray

MAX_BYTES = 200_000_000
MAX_CELLS = 50_000_000
MAX_COLUMNS = 1_000

Mask = NDArray[np.bool_]
_INVISIBLE = re.compile("[\u200b-\u200f\u202a-\u202e\u2060\ufeff\xad\x1a]")


@dataclass(frozen=True)
class Grid:
    texts: list[str]  # the first is "", so that code 0 is an empty cell
    codes: NDArray[np.int32]  # rows × columns
    separator: str = ""

    def row(self, index: int) -> list[str]:
        return [self.texts[code] for code in self.codes[index]]

    def test(self, codes: NDArray[np.int32], holds: Callable[[str], object]) -> Mask:
        """Whether `holds` is true of each of these cells."""
        answers = np.zeros(len(self.texts), dtype=bool)
        answers[codes] = True
        present = np.flatnonzero(answers)
        answers[present] = [bool(holds(self.texts[code])) for code in present.tolist()]
        return answers[codes]


def grid_of(rows: Iterable[Sequence[str]], separator: str = "") -> Grid:
    raw: defaultdict[str, int] = defaultdict(count().__next__)
    code_of, flat, widths, widest = raw.__getitem__, array("i"), array("i"), 1
    code_of("")
    for number, row in enumerate(rows, 1):
        if len(row) > widest:
            row = row[: max((i + 1 for i, cell in enumerate(row) if cell), default=0)]
            widest = max(widest, len(row))
        if widest > MAX_COLUMNS or number * widest > MAX_CELLS:
            raise ValueError(
                f"At row {number:,} the table passes the limit of {MAX_COLUMNS:,} columns or "
                f"{MAX_CELLS:,} cells. Keep only the genotypes and their fitness, a strain a row."
            )
        flat.fromlist(list(map(code_of, row)))
        widths.append(len(row))
    codes = np.zeros((len(widths), widest), dtype=np.int32)
    codes[np.arange(widest) < np.array(widths)[:, None]] = flat
    texts = list(map(tidy, raw))
    if texts != list(raw):
        merged: defaultdict[str, int] = defaultdict(count().__next__)
        codes = np.array([merged[text] for text in texts], dtype=np.int32)[codes]
        texts = list(merged)
    return Grid(texts, codes, separator)


def tidy(cell: str) -> str:
    """Without stray spaces, invisible marks, or a spreadsheet's guards for text."""
    if not cell.isascii() or "\x1a" in cell:
        cell = _INVISIBLE.sub("", cell)
    cell = " ".join(cell.split())
    if cell.startswith(('="', '"')) and cell.endswith('"') and len(cell) > 1:
        return cell.removeprefix("=")[1:-1].strip()
    return cell[1:].removesuffix("'") if cell.startswith("'") else cell


def refuse_if_large(size: int, what: str) -> None:
    if size > MAX_BYTES:
        raise ValueError(
            f"{what} is larger than the limit of {MAX_BYTES // 10**6} MB. "
            "Keep only the genotypes and their fitness, or average the replicates first."
        )
