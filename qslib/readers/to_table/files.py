"""From a file to a grid of cells. What kind of file it is shows in its bytes, not its name."""

import csv
import gzip
import io
import re
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import IO, Any

from ...maths.base.labels import is_pandas
from ..log import Log
from ..options import Options
from .decoding import decode
from .formats import annotation_format, is_workbook, refuse_other_bytes, refuse_other_text
from .frames import frame_grid
from .gpmap import gpmap_grid
from .grid import MAX_BYTES, Grid, grid_of, refuse_if_large
from .numerals import WITH_ERROR, is_number
from .workbook import workbook_grid

# In order of preference: "0;1;0,5" splits at commas too, but "0,1,0.5" has no semicolon.
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_JSON = re.compile(r'\s*((#|//|```).*\s+)?(\{\s*["}\']|\[\s*[\[{\]])')
_END = "\0"
_PIECE = 2**20  # read at a time from an open file, whose size is unknown; a choice


class AnnotationFile(ValueError):
    """The file is GFF or FASTA. That is a fault in a table of fitness, but not in lengths."""

    def __init__(self, format: str, text: str, options: Options) -> None:
        super().__init__(
            f"This is a {format} file, which holds no fitness. Give a table of strains, and this "
            f"file with {options.spelt('lengths', 'FILE')}."
        )
        self.format, self.text = format, text


def read_grid(source: Any, options: Options, log: Log) -> Grid:
    """The cells of a path, an open file or a DataFrame."""
    if is_pandas(source, "DataFrame"):
        return frame_grid(source, options, log)
    data = _contents(source) if isinstance(source, Path) else _rest_of(source, options)
    if is_workbook(data):
        return workbook_grid(data, options, log)
    refuse_other_bytes(data)
    if options.sheet is not None:
        raise ValueError(f"This is no workbook. Leave out {options.spelt('sheet', options.sheet)}.")
    text, encoding, guessed = decode(data, options)
    refuse_other_text(text)
    if _JSON.match(text):
        log.note("File", f"JSON, {encoding}.")
        grid = gpmap_grid(text)
    else:
        grid = _text_grid(text, encoding, options, log)
    return replace(grid, declared=replace(grid.declared, encoding_guessed=guessed))


def _text_grid(text: str, encoding: str, options: Options, log: Log) -> Grid:
    for end in "\r\r\n", "\r\n", "\r", "\x85", "\u2028":
        text = text.replace(end, "\n")
    if format := annotation_format(text):
        raise AnnotationFile(format, text, options)
    if declared := re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.I):
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = _separator(text)
    between = _SEPARATORS.get(separator, repr(separator))
    log.note("File", f"Text separated by {between}, {encoding}.")
    return grid_of(_checked_rows(text, separator), separator)


def _contents(path: Path) -> bytes:
    if path.is_dir():
        raise ValueError("This is a folder. Name the table inside it.")
    try:
        refuse_if_large(path.stat().st_size, "The file")
    except FileNotFoundError:
        raise ValueError("There is no such file. Check its name and its folder.") from None
    with path.open("rb") as file:
        return _rest_of(file, Options())


def _rest_of(file: IO[Any], options: Options) -> bytes:
    """What is left in an open file, which stays open. Text comes back as UTF-8."""
    data = bytearray()
    try:
        while piece := file.read(_PIECE):
            if isinstance(piece, str) and options.encoding is not None:
                raise ValueError("This file is open as text. Give the encoding to open() alone.")
            data += piece.encode() if isinstance(piece, str) else piece
            refuse_if_large(len(data), "The file")
        if data.startswith(b"\x1f\x8b"):
            unpacked = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_BYTES + 1)
            refuse_if_large(len(unpacked), "The table")
            return unpacked
    except UnicodeError:
        raise ValueError(
            "This file is not text in the encoding that it was opened with. Open it with 'rb'."
        ) from None
    except (EOFError, gzip.BadGzipFile, zlib.error):
        raise ValueError("The gzip file is damaged or cut short. Fetch it again.") from None
    return bytes(data)


def _rows(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    if separator == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _separator(text: str) -> str:
    """The separator that sets a number apart in the most lines."""
    lines = (line for line in io.StringIO(text[:1_000_000]) if line.strip())
    sample = [line[:10_000] for line in islice(lines, 300)]
    sample = [line for line in sample if not line.startswith("#")] or sample
    scores = {}
    for separator in _SEPARATORS:
        rows = (next(_rows([line], separator)) for line in sample)
        filled = (
            [WITH_ERROR.sub("", cell.strip()) for cell in row if cell.strip()] for row in rows
        )
        scores[separator] = sum(len(row) > 1 and any(map(is_number, row)) for row in filled)
    if not (best := max(scores.values())):
        return max("\t;,", key="".join(sample).count)
    return next(separator for separator, score in scores.items() if score >= 0.6 * best)


def _checked_rows(text: str, separator: str) -> Iterator[list[str]]:
    """The rows, unless a stray quotation mark has joined several into one."""
    # A quotation mark in a comment must not open a cell that swallows the rows below.
    if quotes := '"' in text:
        text = re.sub("\n#.*", _without_stray_quote, "\n" + text)[1:]
    rows = _rows(chain(io.StringIO(text), [_END]), separator)
    number, last = 0, [_END]
    try:
        for number, row in enumerate(rows, 1):
            if row == last:
                return
            if quotes and "\n" in "".join(row) and _holds_rows(row, separator):
                number -= 1
                break
            yield row
    except csv.Error:
        pass
    raise ValueError(
        f'Row {number + 1} has a quotation mark (") that is not closed, or a cell of more than '
        f"{csv.field_size_limit():,} characters. Correct that cell."
    )


def _without_stray_quote(comment: re.Match[str]) -> str:
    return comment[0].replace('"', "") if comment[0].count('"') % 2 else comment[0]


def _holds_rows(row: list[str], separator: str) -> bool:
    inner = (line.split(separator) for cell in row for line in cell.split("\n")[1:])
    return _END in row[-1] or any(
        len(cells) >= max(2, len(row)) and any(map(is_number, cells)) for cells in inner
    )
