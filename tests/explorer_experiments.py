"""An explorer for each thing that a second slider can move, and one with a road map."""

from types import SimpleNamespace

import numpy as np

import qslib
from qslib import Landscape, Slider

VIRUS = Landscape([10, 5, 3, 1], [600, 400], ["mask", "hook"])
RETURNS = Landscape([10, 8, 4, 1], [10, 30], ["A", "B"])
RATES = np.arange(1, 10) / 2
ROAD_MAP = {
    "places": {"<u>town</u>": (0, 0), "port": (10, 0)},
    "roads": [
        ("high road", "A", [(0, 0), (5, 4), (10, 0)]),
        ("low road", ["A", "B"], [(0, 0), (10, 0)]),
        ("<u>track</u>", [], [(0, 0), (5, -4), (10, 0)]),
    ],
}


def with_mask_of(bases):
    return Landscape(VIRUS.fitness, [bases, 400], VIRUS.genes)


def exact(bases):
    short = Landscape(VIRUS.fitness, [bases * 3 // 5, bases * 2 // 5], VIRUS.genes)
    return {"exact": qslib.finite_equilibrium(short, RATES)}


def flask(size, dice):
    runs = [qslib.wright_fisher(VIRUS, mu, size=size, generations=20, seed=dice) for mu in RATES]
    shares = np.array([run.fractions[-1] for run in runs])
    return {
        "flask": SimpleNamespace(mu=RATES, fractions=shares, mean_fitness=shares @ VIRUS.fitness)
    }


def leaks(leak):
    return [leak, 1, leak, 1]


def itself(value):
    return value


def experiment(name, **more):
    dice = np.random.default_rng(1)
    options = {
        "landscape": {"landscape": with_mask_of, "slider": Slider("bases", [50, 600, 4000])},
        "points": {"points": exact, "slider": Slider("bases", [10, 20], start=20)},
        "rolls": {"points": lambda n: flask(n, dice), "slider": Slider("n", [9, 500], rolls=3)},
        "error_rates": {"error_rates": leaks, "slider": Slider("leak", [0.1, 0.5, 1])},
        "death_rate": {"death_rate": itself, "slider": Slider("deaths", [0.5, 1, 2, 4, 10, 20])},
        "time": {"time": itself, "gene": "hook", "slider": Slider("hours", [0, 1, 30])},
        "road_map": {"landscape": RETURNS, "road_map": ROAD_MAP},
    }[name]
    return qslib.explore(**{"landscape": VIRUS, **options, **more})


EXPERIMENTS = ["landscape", "points", "rolls", "error_rates", "death_rate", "time", "road_map"]
