"""Made-up experiments on a known landscape, to count how often `uncertainty` tells the truth."""

import io
import re
import warnings
from collections import Counter
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

import qslib
from qslib.maths.core.bits import per_node_totals

NOISE = 0.03  # the standard deviation of one measurement, where the wild type has fitness 1
LOG_NOISE = 0.3  # the same, for a measurement of log₂ fitness
RELATIVE_NOISE = 0.1  # the same, as a share of the fitness
DIGITS = 9  # rates that agree to this many decimals are tied


def first_losses(landscape):
    """The μ at which each gene is first lost, from the phases of `cascade`."""
    starts = {}
    for phase in qslib.cascade(landscape).phases:
        for gene in phase.lost:
            starts.setdefault(gene, phase.start)
    return np.array([starts.get(gene, np.inf) for gene in landscape.genes])


def catastrophe(landscape):
    """The μ beyond which no gene is kept, from the last phase of `cascade`."""
    last = qslib.cascade(landscape).phases[-1]
    return last.start if last.sources == (frozenset(landscape.genes),) else np.inf


# The truths. Each takes a random generator first.


def screen(random, genes=50, fitness=(0.7, 1)):
    names = [f"orf{n}" for n in range(genes)]
    return qslib.independent_genes(random.uniform(*fitness, genes), genes=names)


def tied_with_lengths(random, genes=20, threshold=4):
    """Genes of unequal length, each with the fitness that gives them all one threshold."""
    lengths = random.integers(300, 3000, genes)
    fitness = np.exp(-threshold * lengths / lengths.sum())
    return qslib.independent_genes(fitness, lengths, [f"orf{n}" for n in range(genes)])


def with_outliers(random, genes=30):
    """The first and the last gene may or may not stand clear of the others, which tie."""
    fitness = [random.uniform(0.6, 1), *[0.6] * (genes - 2), random.uniform(0.2, 0.6)]
    return qslib.independent_genes(fitness, genes=[f"orf{n}" for n in range(genes)])


def returning(random):
    """Gene 2 is lost first, and comes back if the strain that lacks the other two is fit enough."""
    fitness = [1, 0.8, 0.95, 0.4, 0.7, random.uniform(0.3, 0.8), 0.5, 0.2]
    return qslib.Landscape(fitness, [1200, 900, 1500])


def network(random, genes=4, fitness=(0.6, 0.95), epistasis=0.05):
    """Fitnesses multiply, and then each strain's is moved by up to the share `epistasis`."""
    values = per_node_totals(random.uniform(*fitness, genes), np.multiply)
    values[1:] *= random.uniform(1 - epistasis, 1 + epistasis, 2**genes - 1)
    return qslib.Landscape(values)


def by_count(random, fitness=(1, 0.9, 0.7, 0.45, 0.25, 0.12)):
    """As in the paper's example, fitness depends on how many genes are knocked out."""
    counts = per_node_totals(np.ones(len(fitness) - 1)).astype(int)
    return qslib.Landscape(np.array(fitness)[counts])


def pairs(random, genes=6, fitness=(0.6, 0.95), epistasis=0.05):
    """The singles, the pairs and the full knockout of a `network`."""
    whole = network(random, genes, fitness, epistasis)
    strains = [strain for size in (0, 1, 2, genes) for strain in combinations(whole.genes, size)]
    return qslib.PartialLandscape({s: whole.fitness[whole.index(s)] for s in strains})


def one_against_many(random, others=15, fitness=(0.79, 0.81)):
    """One gene, knocked out together with each of many others. The pairs nearly tie."""
    doubles = {("1", str(n + 2)): random.uniform(*fitness) for n in range(others)}
    return qslib.PartialLandscape({(): 1, ("1",): 0.85} | doubles)


# The measurements. Each gives a landscape, and the errors that `uncertainty` is to be told.


def with_known_errors(truth, random):
    """One value for each strain, with a standard error that is known exactly."""
    values = random.normal(truth.fitness, NOISE).clip(0)
    if isinstance(truth, qslib.PartialLandscape):
        by_strain = dict(zip(truth.strains, values, strict=True))
        return qslib.PartialLandscape(by_strain, _lengths(truth), truth.genes), NOISE
    return type(truth)(values, _lengths(truth), truth.genes), NOISE


def from_table(truth, random, replicates, log=False, unevenness=0, proportional=False):
    """A table of replicates, wild type included, which is read as the command reads it.

    The logarithm of each strain's noise has the standard deviation `unevenness`. `proportional`
    noise is a share of the fitness, though the table holds plain values.
    """
    names, values = _rows(truth)
    noise = np.exp(random.normal(0, unevenness, len(names)))
    if log:
        found = random.normal(np.log2(values), LOG_NOISE * noise, (replicates, len(names)))
    else:
        noise *= np.multiply(values, RELATIVE_NOISE) if proportional else NOISE
        found = random.normal(values, noise, (replicates, len(names))).clip(0)
    rows = (f"{name},{w:.6f}" for run in found for name, w in zip(names, run, strict=True))
    table = io.StringIO("\n".join(["genotype,fitness", *rows]))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # noise may lift a knockout past the wild type
        options = {"lengths": _lengths(truth), "log": 2 if log else None, "missing": "skip"}
        return qslib.read_landscape(table, **options), None


def _lengths(truth):
    return truth.lengths.tolist() if truth.has_lengths else None


def _rows(truth):
    if isinstance(truth, qslib.IndependentGenes):
        return ["WT", *truth.genes], [1, *truth.fitness]
    whole = isinstance(truth, qslib.Landscape)
    strains = map(truth.node, range(len(truth.fitness))) if whole else truth.strains
    return ["".join(str(int(g in s)) for g in truth.genes) for s in strains], truth.fitness


# The count.


def verdicts(sure, truth):
    """For each firm sentence, its kind and whether it is true."""
    lost = dict(zip(truth.genes, first_losses(truth).round(DIGITS), strict=True))
    regained = set().union(*(phase.regained for phase in qslib.cascade(truth).phases))
    ordered = [gene for gene in lost if gene not in sure._firmly_gone]

    def at_end(gene, word):
        others = [lost[other] for other in ordered if other != gene and lost[other] < np.inf]
        return all(lost[gene] < mu if word == "first" else lost[gene] > mu for mu in others)

    for sentence in sure.firm:
        if sentence.startswith("Lost from the start:"):  # a long list is cut short
            yield "lost from the start", all(lost[gene] == 0 for gene in sure._firmly_gone)
        elif sentence == "No gene is lost from the start.":
            yield "none lost from the start", min(lost.values()) > 0
        elif sentence == "No gene comes back.":
            yield "none comes back", not regained
        elif found := re.fullmatch(r"Lost and then regained: (.*)\.", sentence):
            yield "regained", regained >= set(found[1].split(", "))
        elif found := re.fullmatch(r"(.*) is first lost together with (.*)\.", sentence):
            yield "together", all(lost[gene] == lost[found[1]] for gene in found[2].split(", "))
        elif found := re.fullmatch(r"(?:Each of )?(.*) is first lost before (.*)\.", sentence):
            earlier, later = ([lost[gene] for gene in side.split(", ")] for side in found.groups())
            yield "before", max(earlier) < min(later)
        elif found := re.fullmatch(r"(.*) is the (first|last) in the order\.", sentence):
            yield "first or last", at_end(*found.groups())
        else:
            raise ValueError(f"No way to check this statement: {sentence}")


@dataclass
class Tally:
    """Each list has an entry for each experiment. The counters are by kind of statement."""

    fitness: list = field(default_factory=list)
    genes_held: list = field(default_factory=list)
    last_gene_held: list = field(default_factory=list)
    catastrophe_held: list = field(default_factory=list)
    has_zero: list = field(default_factory=list)  # whether some strain was measured as 0
    all_firm_true: list = field(default_factory=list)
    said: Counter = field(default_factory=Counter)
    false: Counter = field(default_factory=Counter)

    def shares(self):
        """Of the genes' ranges, the catastrophe's ranges, and the sets of firm statements."""
        return np.mean(self.genes_held), np.mean(self.catastrophe_held), np.mean(self.all_firm_true)

    def held_between(self, least, most):
        """The share for those genes of a screen whose true fitness is in that range."""
        fitness = np.array(self.fitness)
        return np.array(self.genes_held)[(least <= fitness) & (fitness <= most)].mean()


def least_share(experiments):
    """A method that is right 95% of the time seldom falls below this: it is two standard errors."""
    return 0.95 - 2 * np.sqrt(0.95 * 0.05 / experiments)


def tally(make_truth, measure, experiments, draws):
    random, counts = np.random.default_rng(0), Tally()
    for _ in range(experiments):
        truth = make_truth(random)
        sure = qslib.uncertainty(*measure(truth, random), draws=draws, seed=random)
        counts.fitness.append(truth.fitness)
        counts.genes_held.append(holds(sure.first_lost, first_losses(truth)))
        counts.last_gene_held.append(counts.genes_held[-1][sure.first_lost[:, 1].argmax()])
        counts.catastrophe_held.append(holds(sure.catastrophe, catastrophe(truth)))
        counts.has_zero.append(not sure.landscape.fitness.all())
        judged = list(verdicts(sure, truth))
        counts.all_firm_true.append(all(true for _, true in judged))
        counts.said.update(kind for kind, _ in judged)
        counts.false.update(kind for kind, true in judged if not true)
    return counts


def holds(points, truth):
    low, _, high = np.round(points, DIGITS).T
    return (low <= np.round(truth, DIGITS)) & (np.round(truth, DIGITS) <= high)
