"""Reading a million rows in each layout, beside a bare loop over `csv.reader` in the same run.

The loop is told the layout and checks nothing. Both sides must agree, or the run fails.
Name layouts to run only those.
"""

import csv
import sys
from collections import defaultdict
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from numpy.testing import assert_allclose
from timing import fastest

import qslib

ROWS = 2**20


def bits(node, count):
    return f"{node:0{count}b}"[::-1]


def node_of(digits):
    return int(digits[::-1], 2)


# For each layout: its headings, its strains, how to write one, and how the loop reads one.
LAYOUTS = {
    "columns": (
        ",".join(f"g{i}" for i in range(20)),
        2**20,
        lambda n: ",".join(bits(n, 20)),
        lambda row: node_of("".join(row[:-1])),
    ),
    "strings": ("genotype", 2**20, lambda n: bits(n, 20), lambda row: node_of(row[0])),
    "names": (
        "strain",
        2**12,
        lambda n: " ".join(f"g{i}Δ" for i in range(12) if n >> i & 1) or "WT",
        lambda row: sum(1 << int(name[1:-1]) for name in row[0].split() if name != "WT"),
    ),
    "deletions": ("gene", 2**14, lambda n: f"orf{n}", lambda row: int(row[0][3:])),
}


def bare_loop(path, strain):
    values = defaultdict(list)
    with path.open(encoding="utf-8", newline="") as file:
        rows = csv.reader(file)
        next(rows)
        for row in rows:
            values[strain(row)].append(float(row[-1]))
    return [sum(values[n]) / len(values[n]) for n in range(len(values))]


def measure(layout, folder):
    headings, strains, spell, strain = LAYOUTS[layout]
    fitness = np.random.default_rng(0).uniform(0.5, 1, ROWS)
    fitness[::strains] = 1
    path = folder / f"{layout}.csv"
    with path.open("w", encoding="utf-8") as file:
        file.write(f"{headings},fitness\n")
        file.writelines(f"{spell(n % strains)},{w:.9f}\n" for n, w in enumerate(fitness))
    calls = partial(qslib.read_landscape, path), partial(bare_loop, path, strain)
    (landscape, means), (ours, theirs) = fastest(*calls, seconds=0)
    assert_allclose(landscape.fitness, means, rtol=1e-12)
    size = f"{strains:,} strains, {path.stat().st_size / 1e6:.0f} MB"
    print(f"| {layout}: {size} | {ours:.1f} s | {ours / theirs:.1f} × the bare loop |", flush=True)


if __name__ == "__main__":
    print(f"| {ROWS:,} rows | qslib | ratio |\n| --- | --- | --- |", flush=True)
    with TemporaryDirectory() as name:
        for chosen in sys.argv[1:] or LAYOUTS:
            measure(chosen, Path(name))
