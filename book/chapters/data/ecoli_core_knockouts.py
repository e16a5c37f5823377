"""Predict the growth of all 4,096 knockouts of twelve E. coli genes, by flux balance.

Run `pip install cobra`, then this script, to write ecoli_core_knockouts.csv beside it.
The table in the book was made with COBRApy 0.32.1, its bundled "textbook" model
(e_coli_core) and that model's own medium: glucose, with oxygen.
"""

import csv
from pathlib import Path

import cobra

LOCI = {
    "pgi": "b4025",
    "zwf": "b1852",
    "gnd": "b2029",
    "pfkA": "b3916",
    "pfkB": "b1723",
    "pykA": "b1854",
    "pykF": "b1676",
    "ppc": "b3956",
    "sdhA": "b0723",
    "nuoA": "b2288",
    "tktA": "b2935",
    "tktB": "b2465",
}


def growth(model: cobra.Model, knocked_out: list[int]) -> float:
    """Growth per hour; 0 if infeasible. Rounding lets equal rates tie exactly."""
    with model:
        for locus, out in zip(LOCI.values(), knocked_out, strict=True):
            if out:
                model.genes.get_by_id(locus).knock_out()
        return abs(round(model.slim_optimize(error_value=0.0), 9))


def main() -> None:
    model = cobra.io.load_model("textbook")
    strains = [[n >> i & 1 for i in range(len(LOCI))] for n in range(2 ** len(LOCI))]
    rows = [[*strain, growth(model, strain)] for strain in strains]
    with Path(__file__).with_suffix(".csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([[*LOCI, "growth"], *rows])


if __name__ == "__main__":
    main()
