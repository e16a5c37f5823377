"""The sentences under a cascade. Each says so if it rests on what was not measured."""

import numpy as np

from ...maths.base.tables import listed
from ...maths.core.genome import IndependentGenes
from ...maths.measured.partial import PartialLandscape
from ...readers.wording import counted
from .result import Result
from .rounding import range_text, rounded

_MEANING_OF_MU = "μ is the mean number of errors in one copy of these genes together."
_NO_ERRORS = "No errors of measurement are known, so the order may be noise."


def remarks_on(result: Result, everything: bool) -> list[str]:
    """With `everything`, no list of genes is cut short."""
    genes = result.steps.landscape
    if isinstance(genes, IndependentGenes):
        found = _unranked(genes, result, everything)
    else:
        found = [*_beginning(result), *_ending(result), *_unmeasured(result)]
    if result.sure is None:
        found.append(_NO_ERRORS)
    return [_MEANING_OF_MU, *found]


def _unranked(genome: IndependentGenes, result: Result, everything: bool) -> list[str]:
    thresholds, assumed = genome.thresholds, result.reading.assumed_lethal
    assumed = np.zeros(len(thresholds), dtype=bool) if assumed is None else assumed
    gone, never = thresholds == 0, np.isinf(thresholds)
    groups = {
        "Lost from the start, since the deletion is at least as fit as the wild type": gone,
        "Never lost, since the deletion is lethal": never & ~assumed,
        "Never lost if, as assumed for want of a value, the deletion is lethal": assumed,
    }
    join, remarks = ", ".join if everything else listed, []
    for words, members in groups.items():
        if names := [genome.genes[i] for i in np.flatnonzero(members)]:
            remarks.append(f"{words} ({len(names):,} of {len(thresholds):,} genes): {join(names)}.")
        if names and members is gone and result.sure:
            firmly = len(set(result.sure._firmly_gone).intersection(names))
            remarks[-1] += f" That is firm for {firmly:,} of them."
    if skipped := result.reading.skipped_genes:
        remarks.append(
            f"Not measured, and so left out of the order and of μ "
            f"({counted(len(skipped), 'gene')}): {join(skipped)}. A missing gene could take any "
            "place in the order."
        )
    return remarks


def _beginning(result: Result) -> list[str]:
    phases, remarks = result.steps.phases, []
    if phases[0].lost:
        remarks.append(
            "Genes are lost from the start, because a strain without them is at least as fit as "
            "the wild type."
        )
    if any(len(phase.sources) > 1 for phase in phases):
        remarks.append(
            "Strains joined by 'or' are tied, and sustain the population together. A gene is "
            "listed as lost when some of them lack it, and again when all do."
        )
    return remarks


def _ending(result: Result) -> list[str]:
    genes, last, sure = result.steps.landscape, result.steps.phases[-1], result.sure
    assumed = result.reading.assumed_lethal
    if isinstance(genes, PartialLandscape) and not genes.has_full_knockout:
        return ["The full knockout was not measured, so the table cannot say how the cascade ends."]
    if assumed is not None and assumed[-1]:
        return ["The full knockout was assumed lethal. If it is, there is no final catastrophe."]
    if genes.fitness[-1] == 0:
        return ["The full knockout is lethal, so there is no final error catastrophe."]
    if last.start == 0:
        return []
    start = rounded(last.start, sure.transition_errors[-1] if sure else 0)
    within = f" (95% range: {range_text(sure.catastrophe.tolist())})" if sure else ""
    proviso = "Among the measured strains, beyond" if isinstance(genes, PartialLandscape) else ""
    proviso = "On the assumption below, beyond" if assumed is not None else proviso
    return [f"{proviso or 'Beyond'} μ = {start}{within} no gene is kept: the error catastrophe."]


def _unmeasured(result: Result) -> list[str]:
    genes, assumed = result.steps.landscape, result.reading.assumed_lethal
    if isinstance(genes, PartialLandscape):
        return [
            f"This is the cascade among the {len(genes.fitness):,} strains that were measured. A "
            "missing strain could change it: it could take over sooner, or add a phase."
        ]
    if assumed is not None:
        return [
            f"Every phase rests on the assumption that {counted(assumed.sum(), 'genotype')} with "
            "no value cannot grow. One that can may change the cascade."
        ]
    return []


def proviso_of(result: Result) -> str:
    """What a title adds, if the table lacks some strains of a network."""
    genes = result.steps.landscape
    if isinstance(genes, PartialLandscape):
        return ", among the strains measured"
    if result.reading.assumed_lethal is not None and not isinstance(genes, IndependentGenes):
        return ", if the missing strains are lethal, as assumed"
    return ""
