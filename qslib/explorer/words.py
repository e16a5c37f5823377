"""The explorer's sentence, and its numbers as text.

A gene is *broken* in one organism. It is *lost* when selection no longer keeps it.
"""

import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ..maths.core.landscape import Genes, Node
from .sweep import Sweep

_MOST_NAMES = 4
_ROUNDING = 1e-15  # a share this close to 0 or 1 is taken to be that
_RATE_DIGITS = 12  # tell a death rate from any mean fitness that is not said to equal it
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def number(value: float, digits: int = 3) -> str:
    """To `digits` significant figures, in a form that CSS and Python can both read."""
    if math.isinf(value):
        return "∞"
    if value == 0:
        return "0"
    mantissa, power = f"{value:.{digits - 1}e}".split("e")
    if -4 < int(power) < 6:
        return f"{value:.{max(0, digits - 1 - int(power))}f}"
    return f"{mantissa}e{int(power)}"


def share(value: float) -> str:
    """Four decimals, but "0" only for a share that is exactly nothing."""
    return f"{value:.4f}" if value >= 0.001 else number(value, 2 if value >= 1e-4 else 1)


def percent_text(share: float) -> str:
    """A whole percentage. It is 0% or 100% just when the share is, to rounding error."""
    whole = math.floor(100 * share + 0.5)
    if whole == 0 and share > _ROUNDING:
        return "under 1%"
    if whole == 100 and share < 1 - _ROUNDING:
        return "over 99%"
    return f"{whole}%"


def fitness_texts(sweep: Sweep, digits: int) -> list[str]:
    """Mean fitness at each stop, with more digits if it hardly changes."""
    logs = sweep.log_mean_fitness
    change = float(np.ptp(logs)) if np.isfinite(logs).all() else 1.0
    digits += min(8, math.floor(-math.log10(change))) if 1e-12 < change < 1 else 0
    texts = []
    for stop, (value, log) in enumerate(zip(sweep.mean_fitness.tolist(), logs, strict=True)):
        rate = None if sweep.on_the_floor[stop] else sweep.settings.death_rate
        is_float = 1e-300 < value < 1e300
        texts.append(fitness(value, _enough(digits, value, rate)) if is_float else from_log(log))
    return texts


def _enough(digits: int, value: float, death_rate: float | None) -> int:
    """So many digits or more, until they show on which side of the death rate the value lies."""
    if death_rate is None:
        return digits
    shown = float(rate_text(death_rate))
    for count in range(digits, _RATE_DIGITS + 1):
        if np.sign(float(number(value, count)) - shown) == np.sign(value - shown):
            return count
    return _RATE_DIGITS + 1


def rate_text(death_rate: float) -> str:
    return f"{death_rate:.{_RATE_DIGITS}g}"


def fitness(value: float, digits: int) -> str:
    mantissa, _, power = number(value, digits).partition("e")
    return f"{mantissa} × 10{power.translate(_RAISED)}" if power else mantissa


def from_log(log: float) -> str:
    """A number out of a float's range, as a whole genome's fitness can be."""
    if not math.isfinite(log):
        return "0"
    power, rest = divmod(log / math.log(10), 1)
    return f"{10**rest:.2f} × 10{str(int(power)).translate(_RAISED)}"


def gene_name(gene: str) -> str:
    """A number alone would not read as a name."""
    return f"gene {gene}" if gene.isdigit() else gene


def sentence_parts(sweep: Sweep) -> dict[str, list[str]]:
    """The parts of the sentence that change with μ, at each stop."""
    parts = {
        "mu": sweep.labels,
        "phase": phase_texts(sweep),
        "losses": loss_texts(sweep),
        "mean": fitness_texts(sweep, 3),
    }
    if sweep.settings.time is not None:
        pool, commonest = sweep.distances.shape[1] - 1, sweep.distances.argmax(axis=1)
        parts["crest"] = [f"{n} or more" if n == pool else str(n) for n in commonest.tolist()]
    return parts


def sentence_pieces(sweep: Sweep, parts: Iterable[Any]) -> list[Any]:
    """Those parts at one stop, and the words between them."""
    mu, phase, losses, mean, *crest = parts
    settings = sweep.settings
    beside = f", {settings.scale.reading(settings.case)}" if settings.scale else ""
    lead = [": in theory, " if settings.follows_points else ": "]
    if crest:  # what the bars show comes first, and the equilibrium after it
        where = f" in {gene_name(sweep.hamming_gene)}" if len(sweep.landscape.genes) > 1 else ""
        now = f": at time {settings.time:g}, the commonest number of errors{where} is "
        lead = [now, *crest, ". In the long run: "]
    return ["μ = ", mu, beside, *lead, phase, ". ", losses, "; mean fitness ", mean, "."]


def opening_sentence(sweep: Sweep) -> str:
    parts = (texts[sweep.start] for texts in sentence_parts(sweep).values())
    return "".join(sentence_pieces(sweep, parts))


def phase_texts(sweep: Sweep) -> list[str]:
    count = len(sweep.cascade.phases)
    if sweep.settings.discover:  # how many phases there are is for the reader to find
        texts = [f"phase {n + 1:,}" for n in sweep.phase]
    elif count == 1:
        texts = ["the only phase"] * len(sweep.mu)
    else:
        texts = [f"phase {n + 1:,} of {count:,}" for n in sweep.phase]
    for stop in np.flatnonzero(sweep.on_transition):
        after = sweep.phase_after(int(stop))
        texts[stop] = f"the transition from phase {after:,} to {after + 1:,}"
    return texts


def loss_texts(sweep: Sweep) -> list[str]:
    """What is lost at each stop, such as "Either A or B is lost"."""
    texts, text = [], ""
    for stop, sources in enumerate(sweep.sources):
        if not stop or sources is not sweep.sources[stop - 1]:
            text = _fate(sweep, stop)
        if sweep.dies_out[stop] and not sweep.died_out(stop):
            texts.append("The population dies out")
        elif any(sources) or sweep.shows_fitness_alone:
            texts.append(text)
        else:
            texts.append(text + _broken(sweep, stop))
    return texts


def _fate(sweep: Sweep, stop: int) -> str:
    if sweep.died_out(stop):
        return "The population has died out"
    landscape, sources = sweep.landscape, sweep.sources[stop]
    text, phase = _losses(landscape, sources), sweep.cascade.phases[sweep.phase[stop]]
    if sweep.on_transition[stop]:
        return _capital(text)
    # Where the lost genes are too many to name, the last of them still can be.
    if text.startswith("Of the") and sweep.phase[stop] and 0 < len(phase.lost) <= _MOST_NAMES:
        text += f", most recently {_names(landscape, phase.lost)}"
    if back := phase.regained.difference(*sources):
        text += f", and {_subject(landscape, back, 'has', 'have')} come back"
    return _capital(text)


def _capital(text: str) -> str:
    """A gene's own name keeps its case, even at the start of a sentence."""
    return re.sub(r"^gene(?=s? \d)", "Gene", text)


def _broken(sweep: Sweep, stop: int) -> str:
    """To follow "No gene is lost", which by itself would suggest that all is well."""
    intact = float(sweep.intact[stop])
    if intact == 1:
        return ", and no organism carries a broken one"
    # While no gene is lost some organisms are intact, even if a float rounds their share to 0.
    share = percent_text(1 - intact) if intact > 0.001 else "over 99%"
    # μ = 0 stands for the limit from above. A gene that only repairs is often broken even there.
    when = "however rare errors are, " if sweep.mu[stop] == 0 else ""
    return f", but {when}{share} of organisms carry a broken one"


def _losses(landscape: Genes, sources: Sequence[Node]) -> str:
    common = frozenset.intersection(*sources)
    if len(sources) == 1:
        if not common:
            return "No gene is lost"
        if [gene.lower() for gene in landscape.genes] == ["genome"]:
            return "The intact genome is lost"
        if len(common) == len(landscape.genes) > 2:
            return "Every gene is lost"
        if len(common) > _MOST_NAMES:
            return f"Of the {len(landscape.genes):,} genes, {len(common):,} are lost"
        return f"{_subject(landscape, common, 'is', 'are')} lost"
    rests = [landscape.ordered(node - common) for node in sources[: _MOST_NAMES + 1]]
    if len(sources) > _MOST_NAMES or max(map(len, rests)) > _MOST_NAMES:
        sizes = sorted({len(node) for node in sources})
        span = f"{sizes[0]} to {sizes[-1]}" if len(sizes) > 1 else sizes[0]
        return f"There are {len(sources):,} tied sources, each with {span} of the genes broken"
    choices = [names[0] if len(names) == 1 else landscape.label(names) for names in rests]
    either = joined(choices, "or")
    if all(map(str.isdigit, choices)):
        either = f"gene {either}"
    if common:
        return f"{_subject(landscape, common, 'is', 'are')} lost, with either {either}"
    return f"Either {either} is lost"


def _subject(landscape: Genes, genes: Node, one: str, many: str) -> str:
    if len(genes) > _MOST_NAMES:
        return f"{len(genes):,} genes {many}"
    return f"{_names(landscape, genes)} {one if len(genes) == 1 else many}"


def _names(landscape: Genes, genes: Node) -> str:
    names = landscape.ordered(genes)
    noun, text = "gene" if len(names) == 1 else "genes", joined(names, "and")
    return f"{noun} {text}" if all(map(str.isdigit, names)) else text


def joined(names: Sequence[str], word: str) -> str:
    return f"{', '.join(names[:-1])} {word} {names[-1]}" if len(names) > 1 else names[0]


def notes(sweep: Sweep) -> list[str]:
    """What this view leaves out of the cascade."""
    found, genes = [], len(sweep.landscape.genes)
    transitions = sweep.cascade.transitions
    if len(sweep.rows) < genes:
        found.append(f"The rows show the first {len(sweep.rows)} of {genes:,} genes to go.")
        if at_once := len(sweep.cascade.phases[0].lost):
            found.append(f"The {at_once:,} whose loss costs nothing are gone from the outset.")
    if len(sweep.marked) < sweep.in_range:
        found.append(
            f"The first {len(sweep.marked)} of {len(transitions):,} transitions are marked."
        )
    if sweep.in_range < len(transitions):
        last = number(transitions[-1])
        found.append(f"The slider ends before the last transition, which is at μ = {last}.")
    return found
