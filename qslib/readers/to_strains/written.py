"""A DataFrame that `to_frame` wrote, in which there is nothing to guess."""

import numpy as np

from ...maths.base.exports import BASES_COLUMN, FRAME_MARK, DataFrame, frame_mark
from ...maths.core.genome import IndependentGenes
from ...maths.core.landscape import Landscape
from ..log import Log
from ..options import Options
from ..to_table.frames import refuse_large_frame


def written_landscape(
    frame: DataFrame, options: Options, log: Log
) -> Landscape | IndependentGenes | None:
    """The landscape whose `to_frame` this is, unless it was reshaped or an option is given."""
    if options.any_given():
        return None
    refuse_large_frame(frame)
    found = _written_genome(frame) or _written_network(frame)
    if found:
        log.note("File", "A DataFrame, as to_frame wrote it.")
    return found


def _written_genome(frame: DataFrame) -> IndependentGenes | None:
    if frame.attrs.get(FRAME_MARK) != frame_mark(IndependentGenes, len(frame)):
        return None
    if frame.columns.tolist() not in (["gene", "fitness"], ["gene", "fitness", "length"]):
        return None
    lengths = frame["length"].to_numpy() if "length" in frame else None
    return IndependentGenes(frame["fitness"].to_numpy(), lengths, frame["gene"].tolist())


def _written_network(frame: DataFrame) -> Landscape | None:
    count = len(frame).bit_length() - 1
    if frame.attrs.get(FRAME_MARK) != frame_mark(Landscape, count):
        return None
    genes, others = frame.columns[:count].tolist(), frame.columns[count:].tolist()
    digits = frame.iloc[:, :count].to_numpy()
    if others not in (["fitness"], ["fitness", BASES_COLUMN]) or digits.dtype.kind not in "biu":
        return None

    # The rows may have been sorted, but each node must still have one.
    nodes = digits @ (1 << np.arange(count))
    rows = np.argsort(nodes)
    if digits.min() < 0 or digits.max() > 1 or not np.array_equal(nodes[rows], range(1 << count)):
        return None
    fitness, *bases = frame.iloc[rows, count:].to_numpy().T
    return Landscape(fitness, bases[0][1 << np.arange(count)] if bases else None, genes)
