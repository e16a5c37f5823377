"""All that `qslib cascade` has found out about a file, for each form of output to show."""

import os
from dataclasses import dataclass
from pathlib import Path

from ...maths.core.cascade import Cascade, cascade
from ...maths.measured.resampling import Uncertainty, uncertainty
from ...readers.log import Log
from ...readers.options import Options
from ...readers.reading import read
from ...readers.to_strains.assembly import Reading


@dataclass(frozen=True)
class Result:
    name: str  # of the file
    log: Log
    reading: Reading
    steps: Cascade
    sure: Uncertainty | None  # None if the file gives no errors


def result_of(path: Path, options: Options) -> Result:
    log = Log()
    reading = read(path, options, log)
    landscape = reading.landscape
    sure = uncertainty(landscape) if landscape.errors else None
    # In a C locale, the accents of a name reach us as stray bytes.
    name = os.fsencode(path.name).decode(errors="backslashreplace")
    return Result(name, log, reading, cascade(landscape), sure)
