"""A sheet of cells, held as numbers that point into a list of its distinct texts.

A million rows of 0s and 1s have few distinct texts. Each is tidied and parsed once, and
everything that goes row by row is left to numpy.
"""

import re
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, compress, count, islice
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

MAX_BYTES = 200_000_000
MAX_CELLS = 50_000_000
MAX_COLUMNS = 1_000

Mask = NDArray[np.bool_]
Item = TypeVar("Item")
_TIDY = re.compile("[!#-&(-~]*")  # ASCII with no space or quotation mark
_INVISIBLE = re.compile("[\u200b-\u200f\u202a-\u202e\u2060\ufeff\xad\x1a]")


@dataclass(frozen=True)
class Declared:
    """What a file says of itself, beside its cells."""

    wild_type: str | None = None  # its genotype
    genotype: str | None = None  # the column
    genes: tuple[str, ...] = ()
    encoding_guessed: bool = False


@dataclass(frozen=True)
class Grid:
    texts: list[str]  # the first is "", so that code 0 is an empty cell
    codes: NDArray[np.int32]  # rows × columns
    separator: str = ""
    widths: NDArray[np.int64] | None = None  # in a text file, the cells typed in each row
    declared: Declared = Declared()

    def row(self, index: int) -> list[str]:
        return [self.texts[code] for code in self.codes[index]]

    def test(self, codes: NDArray[np.int32], holds: Callable[[str], object]) -> Mask:
        """Whether `holds` is true of each of these cells."""
        texts, codes = distinct(self.texts, codes)
        return np.array([bool(holds(text)) for text in texts], dtype=bool)[codes]


def grid_of(rows: Iterable[Sequence[str]], separator: str = "") -> Grid:
    raw: defaultdict[str, int] = defaultdict(count().__next__)
    code_of, flat, widths, widest = raw.__getitem__, array("i"), array("i"), 1
    code_of("")
    typed = array("q")
    for batch in batches(rows):
        typed.fromlist(list(map(len, batch)))
        if max(map(len, batch)) > widest:
            batch = [row[: width_of(row)] for row in batch]
            widest = max(widest, *map(len, batch))
        widths.fromlist(list(map(len, batch)))
        refuse_many_cells(len(widths), widest)
        flat.fromlist(list(map(code_of, chain.from_iterable(batch))))
    codes = np.zeros((len(widths), widest), dtype=np.int32)
    codes[np.arange(widest) < np.array(widths)[:, None]] = flat
    texts: list[str] = []
    for cells in batches(raw):
        texts += cells if _TIDY.fullmatch("".join(cells)) else map(tidy, cells)
    if texts != list(raw):
        merged: defaultdict[str, int] = defaultdict(count().__next__)
        codes = np.array(list(map(merged.__getitem__, texts)), dtype=np.int32)[codes]
        texts = list(merged)
    return Grid(texts, codes, separator, np.array(typed) if len(separator) == 1 else None)


def distinct(texts: list[str], codes: Any) -> tuple[list[str], Any]:
    """The texts that the codes use, and the codes renumbered for those."""
    present = np.zeros(len(texts), dtype=bool)
    present[codes] = True
    used = np.flatnonzero(present)
    renumbered = np.zeros(len(texts), dtype=np.min_scalar_type(len(used)))
    renumbered[used] = np.arange(len(used))
    return list(map(texts.__getitem__, used.tolist())), renumbered[codes]


def batches(items: Iterable[Item]) -> Iterator[list[Item]]:
    """A few hundred at a time, so that one check can clear them all."""
    stream = iter(items)
    return iter(lambda: list(islice(stream, 256)), [])


def width_of(row: Sequence[str]) -> int:
    """Without the empty cells at its end."""
    return max(compress(count(1), row), default=0)


def tidy(cell: str) -> str:
    """Without stray spaces, invisible marks, or a spreadsheet's guards for text."""
    if not cell.isascii() or "\x1a" in cell:
        cell = _INVISIBLE.sub("", cell)
    cell = " ".join(cell.split())
    if cell.startswith(('="', '"')) and cell.endswith('"') and len(cell) > 1:
        return cell.removeprefix("=")[1:-1].strip()
    return cell[1:].removesuffix("'") if cell.startswith("'") else cell


def set_text(names: Iterable[object]) -> str:
    """A cell that holds a set of names, as Python writes it but in a fixed order."""
    return "{" + ", ".join(sorted(repr(str(name)) for name in names)) + "}"


def refuse_many_cells(rows: int, columns: int) -> None:
    if columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise ValueError(
            f"By row {rows:,} the table passes the limit of {MAX_COLUMNS:,} columns or "
            f"{MAX_CELLS:,} cells. Keep only the genotypes and their fitness, a strain a row."
        )


def refuse_if_large(size: int, what: str) -> None:
    if size > MAX_BYTES:
        raise ValueError(
            f"{what} is larger than the limit of {MAX_BYTES // 10**6} MB. "
            "Keep only the genotypes and their fitness, or average the replicates first."
        )
