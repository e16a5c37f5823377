"""`uncertainty`: its time beside a plain loop over `cascade`, and how often it holds the truth.

The run fails if the two give different medians, or if a share is below 95% by more than luck.
Give "speed", "truth", "noise" or "last" to run only that. The guide how-sure.md has the tables.
"""

import sys
from collections import Counter
from functools import partial
from pathlib import Path

import numpy as np
from timing import fastest

import qslib

sys.path.append(str(Path(__file__).parents[1]))
import known_truth  # noqa: E402

DRAWS = 1000
ERROR = 0.01
EXPERIMENTS = 200
DRAWS_IN_EXPERIMENT = 200

screen, network = known_truth.screen, known_truth.network
TRUTHS = {
    "screen of 5 genes, 0.7 to 1": partial(screen, genes=5),
    "screen of 50, 0.7 to 1": partial(screen, genes=50),
    "screen of 500, 0.7 to 1": partial(screen, genes=500),
    "screen of 20, all 0.8": partial(screen, genes=20, fitness=(0.8, 0.8)),
    "screen of 20, 0.79 to 0.81": partial(screen, genes=20, fitness=(0.79, 0.81)),
    "screen of 100, 0.9 to 1.1": partial(screen, genes=100, fitness=(0.9, 1.1)),
    "screen of 20, tied with unequal lengths": known_truth.tied_with_lengths,
    "screen of 30, tied but for two": known_truth.with_outliers,
    "network of 3, where a gene may come back": known_truth.returning,
    "network of 4, 0.6 to 0.95": network,
    "network of 4, strong epistasis": partial(network, epistasis=0.5),
    "network of 6, all 0.85": partial(network, genes=6, fitness=(0.85, 0.85), epistasis=0),
    "network of 6, 0.96 to 1": partial(network, genes=6, fitness=(0.96, 1)),
    "network of 5, fitness by count": known_truth.by_count,
    "singles, pairs and full knockout of 6": known_truth.pairs,
    "one gene paired with each of 15": known_truth.one_against_many,
}
# These two came lowest in 200 experiments, so they get more, to tell a fault from luck.
MORE_EXPERIMENTS = {"screen of 5 genes, 0.7 to 1": 1000, "network of 4, strong epistasis": 1000}
MEASUREMENTS = {
    "Known errors": known_truth.with_known_errors,
    "2 replicates": partial(known_truth.from_table, replicates=2),
    "3 replicates of log₂": partial(known_truth.from_table, replicates=3, log=True),
}
NOISES = {
    "the same for all": {},
    "uneven, at random": {"unevenness": 0.5},
    "10% of the fitness": {"proportional": True},
    "0.3 in log₂": {"log": True},
}


def plain_loop(truth, draws):
    """Each gene's first loss in each draw, from a new landscape each time."""
    random, losses = np.random.default_rng(1), []
    build = qslib.Landscape if isinstance(truth, qslib.Landscape) else qslib.independent_genes
    for _ in range(draws):
        losses.append(known_truth.first_losses(build(random.normal(truth.fitness, ERROR).clip(0))))
    return np.array(losses)


def speed():
    print(f"| {DRAWS:,} draws | qslib | ratio |\n| --- | --- | --- |")
    random = np.random.default_rng(0)
    cases = {
        "6 genes": known_truth.network(random, 6),
        "5,000 independent genes": known_truth.screen(random, 5000),
    }
    for work, truth in cases.items():
        calls = partial(qslib.uncertainty, truth, ERROR), partial(plain_loop, truth, DRAWS)
        (sure, losses), (ours, theirs) = fastest(*calls, seconds=0)
        low, middle, high = sure.first_lost.T
        assert np.mean((low <= losses) & (losses <= high)) > 0.93
        assert np.mean(losses < middle) < 0.53 and np.mean(losses > middle) < 0.53
        print(f"| {work} | {ours:.2f} s | {theirs / ours:.1f} × faster than the loop |", flush=True)


def truth():
    """A cell has the shares for the genes, the catastrophe and the firm statements."""
    print(f"\n| Truth | {' | '.join(MEASUREMENTS)} |\n|{' --- |' * (1 + len(MEASUREMENTS))}")
    tallies = []
    for name, make_truth in TRUTHS.items():
        experiments = MORE_EXPERIMENTS.get(name, EXPERIMENTS)
        row = [tally(make_truth, measure, experiments) for measure in MEASUREMENTS.values()]
        print(f"| {name} | {' | '.join(map(cell, row))} |", flush=True)
        tallies += row

    print("\n| Firm statement | Times made | Times false |\n| --- | --- | --- |")
    said = sum((each.said for each in tallies), Counter())
    false = sum((each.false for each in tallies), Counter())
    for kind, times in said.most_common():
        print(f"| {kind} | {times:,} | {false[kind]:,} |")
    assert min(min(each.shares()) for each in tallies) >= known_truth.least_share(EXPERIMENTS)


def noise():
    """Pooling the errors must not favour the fit genes or the weak ones."""
    print("\n| Noise | Fitness above 0.6 | Below 0.15 | Catastrophe | Firm |\n|" + " --- |" * 5)
    wide = partial(known_truth.screen, genes=200, fitness=(0.02, 1))
    for name, options in NOISES.items():
        counts = tally(wide, partial(known_truth.from_table, replicates=2, **options))
        shares = counts.held_between(0.6, 1), counts.held_between(0, 0.15), *counts.shares()[1:]
        print(f"| {name} | {' | '.join(f'{share:.0%}' for share in shares)} |", flush=True)
        # A known limit: a weak strain whose replicates are all 0 is taken to be lethal.
        no_zero = np.mean(counts.catastrophe_held, where=np.logical_not(counts.has_zero))
        fit, weak, _, firm = shares
        assert min(fit, weak, no_zero, firm) >= known_truth.least_share(EXPERIMENTS)
        if any(counts.has_zero):
            print(f"| — if no strain measured 0 | | | {no_zero:.0%} | |")


def last():
    """A known limit: the range of a gene that was picked for coming last."""
    print()
    for genes in 5, 50, 500:
        counts = tally(partial(screen, genes=genes), known_truth.with_known_errors)
        print(f"The last of {genes} genes: {np.mean(counts.last_gene_held):.0%}", flush=True)


def tally(make_truth, measure, experiments=EXPERIMENTS):
    return known_truth.tally(make_truth, measure, experiments, DRAWS_IN_EXPERIMENT)


def cell(counts):
    return " / ".join(f"{100 * share:.0f}" for share in counts.shares())


if __name__ == "__main__":
    for part in speed, truth, noise, last:
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
