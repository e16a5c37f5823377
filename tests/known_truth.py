"""Made-up experiments on a known landscape, to see how often a 95% range holds the truth."""

import io

import numpy as np

import qslib
from qslib.maths.core.bits import per_node_totals

NOISE = 0.03  # the standard deviation of one measurement, where the wild type has fitness 1


def first_losses(landscape):
    """The μ at which each gene is first lost, from the phases of `cascade`."""
    starts = {}
    for phase in qslib.cascade(landscape).phases:
        for gene in phase.lost:
            starts.setdefault(gene, phase.start)
    return np.array([starts.get(gene, np.inf) for gene in landscape.genes])


def screen(random, genes=50):
    return qslib.independent_genes(random.uniform(0.5, 0.98, genes))


def network(random, genes=4, costs=(0.05, 0.4)):
    """Fitnesses multiply, and then each strain has up to 5% of epistasis."""
    fitness = per_node_totals(1 - random.uniform(*costs, genes), np.multiply)
    fitness[1:] *= random.uniform(0.95, 1.05, 2**genes - 1)
    return qslib.Landscape(fitness)


def measured(truth, replicates, random, unevenness=0):
    """The landscape that is read from a table of noisy replicates.

    The logarithm of each strain's noise has the standard deviation `unevenness`.
    """
    count = len(truth.genes)
    if isinstance(truth, qslib.Landscape):
        names, values = [f"{n:0{count}b}"[::-1] for n in range(2**count)], truth.fitness
    else:
        names, values = ["WT", *(f"orf{n}" for n in range(count))], [1, *truth.fitness]
    noise = NOISE * np.exp(random.normal(0, unevenness, len(names)))
    found = random.normal(values, noise, (replicates, len(names))).clip(0)
    rows = (f"{name},{w:.6f}" for run in found for name, w in zip(names, run, strict=True))
    return qslib.read_landscape(io.StringIO("\n".join(["genotype,fitness", *rows])))


def share_held(make_truth, replicates, experiments, unevenness=0, draws=200):
    """The share of all the genes' ranges that hold the true μ."""
    random, held = np.random.default_rng(0), []
    for seed in range(experiments):
        truth = make_truth(random)
        landscape = measured(truth, replicates, random, unevenness)
        low, _, high = qslib.uncertainty(landscape, draws=draws, seed=seed).first_lost.T
        true = first_losses(truth).round(12)
        held.append((low <= true) & (true <= high))
    return np.mean(held)
