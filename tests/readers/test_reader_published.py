"""Published tables, as they are. They are other people's, so they lie outside the repository."""

import csv
import json

import numpy as np
import pytest
from numpy.testing import assert_allclose
from tables_as_typed import EXAMPLES, ROOT

from qslib import cascade, read_landscape, uncertainty

SHARED = ROOT.parent / "shared"
DATA = SHARED / "data"
HALL = {"genes": "ade,his,leu,met,trp,ura", "lengths": "1716,663,1095,1335,675,804"}

pytestmark = [
    pytest.mark.skipif(not DATA.is_dir(), reason="The published tables are not in ../shared/data."),
    pytest.mark.filterwarnings("error::UserWarning"),
]


def rows_of(name):
    return list(csv.reader((DATA / name).read_text(encoding="utf-8").splitlines()))


@pytest.mark.parametrize(
    "name, options",
    [
        ("hall_haploid_growth.json", HALL),
        ("hall_diploid_growth.json", HALL),
        ("Franke2011.csv", {"missing": "lethal"}),
    ],
)
def test_cascades_equal_the_reference(name, options):
    expected = json.loads((SHARED / "reference.json").read_bytes())["measured"][name]
    phases = cascade(read_landscape(DATA / name, **options)).phases
    assert_allclose([p.start for p in phases], [p["start"] for p in expected], rtol=1e-9)
    assert [set(p.sources) for p in phases] == [set(map(frozenset, p["sources"])) for p in expected]


@pytest.mark.parametrize(
    "name, fitness, first_gene, column",
    [
        ("Hall2010_graphfla.csv", None, 1, 7),
        ("Hall2010_weinreich.csv", "haploid", 0, 6),
        ("Hall2010_weinreich.csv", "diploid", 0, 8),
    ],
)
def test_tables_of_logarithms(name, fitness, first_gene, column):
    expected = np.full(64, np.nan)
    for row in rows_of(name)[-64:]:
        node = sum(1 << i for i in range(6) if row[first_gene + i] == "0")
        expected[node] = 10 ** float(row[column])
    landscape = read_landscape(DATA / name, fitness=fitness, log=10, knockout=0)
    assert_allclose(landscape.fitness, expected, rtol=1e-14)
    with pytest.raises(ValueError, match="log=10"):
        read_landscape(DATA / name, fitness=fitness)
    with pytest.warns(UserWarning, match="knockout=0"):
        read_landscape(DATA / name, fitness=fitness, log=10)


def test_a_whole_genome():
    name = "baryshnikova2010_deletions_with_lengths.csv"
    values, lengths = {}, {}
    for orf, fitness, *_, length, _ in rows_of(name)[1:]:
        values.setdefault(orf, []).append(float(fitness))
        lengths[orf] = int(length)
    genome = read_landscape(DATA / name)
    assert genome.genes == tuple(values)
    assert_allclose(genome.fitness, [sum(v) / len(v) for v in values.values()], rtol=1e-14)
    assert genome.lengths.tolist() == list(lengths.values())


def test_the_diploids_cascade_is_mostly_noise_as_the_guide_says():
    """The figures for normal errors of sd/√10 were worked out apart from qslib."""
    path = DATA / "hall_diploid_growth.json"
    measured, table = read_landscape(path, **HALL), json.loads(path.read_bytes())["data"]
    errors = np.zeros(64)
    for genotype, deviation in zip(table["genotypes"], table["stdeviations"], strict=True):
        broken = [
            gene for gene, state in zip(measured.genes, genotype, strict=True) if state == "0"
        ]
        errors[measured.index(broken)] = deviation / np.sqrt(table["n_replicates"])
    normal = uncertainty(measured, errors, draws=4000)
    assert normal.same_order == pytest.approx(0.01, abs=0.006)
    assert normal.regained[1] == pytest.approx(0.42, abs=0.03)
    low, _, high = normal.catastrophe
    assert low < 0.68 and high == pytest.approx(1.17, abs=0.02)  # the draws alone start too high

    sure = uncertainty(measured)
    guide = " ".join((EXAMPLES.parent / "how-sure.md").read_text(encoding="utf-8").split())
    low, _, high = sure.catastrophe
    assert f"{sure.same_order * 1000:.0f} of 1,000 draws" in guide
    assert f"comes back in {sure.regained[1]:.0%}" in guide
    assert f"{low:.2f} to {high:.2f}" in guide
    assert sure.firm == ("Each of leu, met is first lost before ade.",)
