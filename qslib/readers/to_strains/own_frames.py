"""A DataFrame that `to_frame` wrote, in which there is nothing to guess."""

from itertools import compress

import numpy as np

from ...maths.base.exports import BASES_COLUMN, FRAME_MARK, LENGTHS_MARK, DataFrame, frame_mark
from ...maths.core.genome import IndependentGenes
from ...maths.core.landscape import Landscape
from ...maths.measured.partial import AnyLandscape, PartialLandscape
from ..log import Log
from ..options import Options
from ..to_table.grid import refuse_many_cells
from .assembly import ask_about_missing


def landscape_behind(frame: DataFrame, options: Options, log: Log) -> AnyLandscape | None:
    """Whose `to_frame` this is, unless it was reshaped or an option asks for something else."""
    refuse_many_cells(*frame.shape)
    if options.given() - {"missing"} or "fitness" not in frame or frame.isna().any(axis=None):
        return None
    found = _genome(frame) or _network(frame, options)
    if found:
        log.note("File", "A DataFrame, as to_frame wrote it.")
    return found


def _genome(frame: DataFrame) -> IndependentGenes | None:
    if frame.attrs.get(FRAME_MARK) != frame_mark(IndependentGenes, len(frame)):
        return None
    if frame.columns.tolist() not in (["gene", "fitness"], ["gene", "fitness", "length"]):
        return None
    lengths = frame["length"].to_numpy() if "length" in frame else None
    return IndependentGenes(frame["fitness"].to_numpy(), lengths, frame["gene"].tolist())


def _network(frame: DataFrame, options: Options) -> Landscape | PartialLandscape | None:
    genes = [name for name in frame.columns if name not in ("fitness", BASES_COLUMN)]
    marks = [frame_mark(kind, len(genes)) for kind in (Landscape, PartialLandscape)]
    if frame.attrs.get(FRAME_MARK) not in marks:
        return None
    digits, fitness = frame[genes].to_numpy(), frame["fitness"].to_numpy()
    if digits.dtype.kind not in "biu" or digits.min(initial=0) < 0 or digits.max(initial=0) > 1:
        return None
    bases = frame[BASES_COLUMN].to_numpy() if BASES_COLUMN in frame else None

    if len(frame) == 1 << len(genes):  # the rows may have been sorted, but each node needs one
        singles = 1 << np.arange(len(genes))
        rows = np.argsort(nodes := digits @ singles)
        if not np.array_equal(nodes[rows], range(len(frame))):
            return None
        return Landscape(fitness[rows], None if bases is None else bases[rows[singles]], genes)

    strains = dict(zip((tuple(compress(genes, row)) for row in digits), fitness, strict=True))
    if len(strains) < len(frame) or options.missing == "lethal":
        return None
    if options.missing is None:
        raise ValueError(f"Only some genotypes have a row. {ask_about_missing(options)}")
    lengths = None
    if bases is not None:  # the lengths that came with the frame count only if it still agrees
        lengths = [(frame.attrs.get(LENGTHS_MARK) or {}).get(gene, np.nan) for gene in genes]
        if not np.allclose(digits @ lengths, bases, rtol=1e-12, atol=0):
            return None
    return PartialLandscape(strains, lengths, genes)
