"""The finite model's limits are the stated ones, and a progress bar moves within a long solve."""

import inspect
import re

import numpy as np
import pytest

import qslib
from qslib.maths.finite import eigenvector, noda_step


class Accepted(Exception):
    """The size passed every check."""


def stated_limits():
    """The pairs of a gene length and a number of genes in the docstring's table."""
    text = inspect.getdoc(qslib.finite_equilibrium).replace(",", "")
    rows = (re.search(rf"{name}((?: +\d+)+)", text)[1] for name in ("each gene", "most genes"))
    return list(zip(*(map(int, row.split()) for row in rows), strict=True))


def equal_genes(count, length):
    return qslib.independent_genes(np.linspace(0.5, 0.9, count), [length] * count).landscape()


@pytest.mark.parametrize(("length", "most"), stated_limits())
def test_the_stated_limits_are_the_true_ones(length, most, monkeypatch):
    def stop(shape):
        raise Accepted

    monkeypatch.setattr(eigenvector, "node_grid", stop)
    with pytest.raises(Accepted):
        qslib.finite_equilibrium(equal_genes(most, length), 1)
    mend = "limit is 12" if most == 12 else f"at most {most} of the {most + 1} genes fit"
    with pytest.raises(ValueError, match=mend):
        qslib.finite_equilibrium(equal_genes(most + 1, length), 1)


@pytest.mark.parametrize(
    ("count", "length", "mu", "options", "mend"),
    [
        (13, 1000, 1, {}, "8 genes of 1,000 bases"),
        (3, 1000, 1, {"lump": False}, "Leave lump=True"),
        (9, 1000, 1, {"lump": False}, "at most 8 of the 9 genes fit"),
        (1, 3000, 2990, {"alphabet_size": 2}, "Use a lower μ"),
    ],
)
def test_a_refusal_gives_the_mend_that_applies(count, length, mu, options, mend):
    with pytest.raises(ValueError, match=mend):
        qslib.finite_equilibrium(equal_genes(count, length), mu, **options)


@pytest.mark.parametrize("mu", [1.0, [0, 1.0]])
def test_a_bar_moves_within_one_rate_and_reaches_its_end(mu, monkeypatch):
    solves, seen, totals = [], [], []
    gmres = noda_step.gmres
    monkeypatch.setattr(noda_step, "gmres", lambda *args: solves.append(1) or gmres(*args))

    def bar(items):
        for item in items:
            yield item
            seen.append(len(solves))
        totals.append(len(items))

    qslib.finite_equilibrium(equal_genes(7, 100_000), mu, progress=bar)
    assert totals == [len(seen)] == [100 * np.size(mu)]
    assert set(seen) >= set(range(1, len(solves) + 1))  # it moved during every linear solve
    assert len(solves) > 2
