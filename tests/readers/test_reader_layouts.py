"""Each layout, in the notations that people use."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from tables_as_typed import EXAMPLES, THREE, TWO, saved

from qslib import Landscape, read_landscape

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.mark.parametrize("name", ["columns.csv", "strings.csv", "names.csv", "gpmap.json"])
def test_the_examples_hold_one_network(name):
    landscape = read_landscape(EXAMPLES / name, genes="geneA,geneB,geneC")
    assert landscape.genes == ("geneA", "geneB", "geneC")
    assert_allclose(landscape.fitness / landscape.fitness[0], THREE)
    assert not landscape.has_lengths


@pytest.mark.parametrize(
    "labels, genes, options",
    [
        ("WT|pdr5Δ|snq2Δ|pdr5Δ snq2Δ", "pdr5 snq2", {}),
        ("wild type|pdr5∆|snq2∆|SNQ2∆PDR5∆", "pdr5 snq2", {}),
        ("wt|ade|his|ade;his", "ade his", {}),
        ('|ade|his|"ade, his"', "ade his", {}),
        ("WT|a|b|a and b", "a b", {}),
        ("WT|a|b|a-b", "a b", {}),
        ("WT|A|B|AB", "A B", {}),
        ("WT|pdr5|snq2|pdr5snq2", "pdr5 snq2", {}),
        ("WT|1|2|1;2", "1 2", {}),
        ("WT|ΔpfkA|ΔpfkB|ΔpfkAB", "pfkA pfkB", {}),
        ("WT|pgi::kan|Δzwf::FRT|pgi::kan Δzwf::FRT", "pgi zwf", {}),
        ("WT|Rb KO|p53 KO|Rb KO p53 KO", "Rb p53", {}),
        ("+/+|Rb-/-|p53-/-|Rb-/- p53-/-", "Rb p53", {}),
        ("ade+ his+|ade- his+|ade+ his-|ade- his-", "ade his", {}),
        ("BY4741|aΔ|bΔ|aΔ bΔ", "a b", {"wild_type": "by4741"}),
        ("MATa hoΔ|MATa hoΔ aΔ|MATa hoΔ bΔ|MATa hoΔ aΔ bΔ", "a b", {"wild_type": "MATa hoΔ"}),
        ("ADE HIS|ade HIS|ADE his|ade his", "ade his", {"wild_type": "ADE HIS"}),
        ("AB|aB|Ab|ab", "1 2", {"wild_type": "AB"}),
        ("00|10|01|11", "1 2", {}),
        ("0|10|1|11", "1 2", {}),
        ("WT|01|10|00", "1 2", {"knockout": 0}),
        ("0.0|10.0|1.0|11.0", "1 2", {}),
        ("0|100|10|110", "1 2 3", {"missing": "lethal"}),
        ("'00|'10|'01|'11", "1 2", {}),
        ("0-0|1-0|0-1|1-1", "1 2", {}),
        ("11|01|10|00", "x y", {"knockout": 0, "genes": ["x", "y"]}),
    ],
)
def test_ways_to_write_a_genotype(tmp_path, labels, genes, options):
    rows = (f"{label},{w}" for label, w in zip(labels.split("|"), TWO, strict=True))
    landscape = read_landscape(saved(tmp_path, "\n".join(["genotype,fitness", *rows])), **options)
    assert isinstance(landscape, Landscape)
    assert landscape.genes == tuple(genes.split())
    assert landscape.fitness[:4].tolist() == TWO and not landscape.fitness[4:].any()


@pytest.mark.parametrize("signs", ["0 1", "0.0 1.0", "FALSE TRUE", "N Y", "+ -", "WT Δ"])
@pytest.mark.parametrize("genes", ["a,b", "cI,cro", "STD1,VAR1", "w,cv"])
def test_gene_columns_whatever_their_names(tmp_path, signs, genes):
    sign = signs.split()
    rows = (f"{n},{sign[n & 1]},{sign[n >> 1]},{n.bit_count()},{TWO[n]},0.1" for n in range(4))
    landscape = read_landscape(saved(tmp_path, "\n".join([f",{genes},hits,growth,sd", *rows])))
    assert landscape.genes == tuple(genes.split(","))
    assert landscape.fitness.tolist() == TWO


@pytest.mark.parametrize(
    "table, options",
    [
        ("gene 1,gene 2,fitness / ,,1 / a,,.9 / b,,.8 / a,b,.5", {}),
        ("Query,Array,fitness / WT,WT,1 / a,WT,.9 / WT,b,.8 / a,b,.5", {}),
        ("x,y,fitness / WT,WT,1 / a,WT,.9 / WT,b,.8 / b,a,.5", {"genotype": "x,y"}),
        ("strain,genotype,fitness / y1,WT,1 / y2,aΔ,.9 / y3,bΔ,.8 / y4,aΔ bΔ,.5", {}),
        ("name,a,b,fitness / WT,1,1,1 / p,0,1,.9 / q,1,0,.8 / r,0,0,.5", {}),
        ("a b fitness / s1 0 0 1 / s2 1 0 .9 / s3 0 1 .8 / s4 1 1 .5", {}),
        ("WT,1 / a,.9 / b,.8 / a;b,.5", {}),
        ("strain,w / WT,1.1 / WT,.9 / WT,NA / a,.9 / b,.8 / a;b,.4 / b;a,.6", {}),
        ("strain,r1,r2 / WT,1.1,.9 / a,.9, / b,.7,.9 / a;b,.5,.5", {"fitness": "r1,r2"}),
        ("strain,w / WT,1 ± 0.1 / a,0.9±0.1 / b,0.8 +/- 0.1 / a;b,0.5", {}),
        ("strain,w / WT,100% / a,90% / b,80% / a;b,50%", {}),
        ("strain,w / WT,1 / a,.9 / b,.8 / a;b,< 0.5", {"bounds": "limit"}),
        (
            "strain,medium,w / WT,x,1 / a,x,.9 / b,x,.8 / a;b,x,.5 / a,y,0",
            {"where": {"medium": "X"}},
        ),
        ("strain,w / WT,1 / a,.9 / b,.8 / a;b,.5 / c,.1 / a;c,.1", {"genes": "a,b"}),
        ("a,b,c,w / 0,0,0,1 / 1,0,0,.9 / 0,1,0,.8 / 1,1,0,.5 / 0,0,1,.1", {"genes": "a,b"}),
        (
            "a,b,c,w / 1,1,1,1 / 0,1,1,.9 / 1,0,1,.8 / 0,0,1,.5 / 1,1,0,.1",
            {"genes": "a,b", "knockout": 0},
        ),
    ],
)
def test_other_shapes_of_table(tmp_path, table, options):
    landscape = read_landscape(saved(tmp_path, table), **options)
    assert landscape.genes == ("a", "b")
    assert_allclose(landscape.fitness, TWO)


@pytest.mark.parametrize("log, base", [(10, 10), (2, 2), ("e", np.e)])
def test_logarithms_are_undone_before_replicates_are_averaged(tmp_path, log, base):
    path = saved(tmp_path, "a,fitness / 0,0 / 1,-1 / 1,-2")
    assert_allclose(read_landscape(path, log=log).fitness, [1, (1 / base + 1 / base**2) / 2])


@pytest.mark.parametrize("last, options", [("", {"missing": "lethal"}), (" / 11,lethal", {})])
def test_lethal_strains(tmp_path, last, options):
    path = saved(tmp_path, "genotype,fitness / 00,1 / 10,.9 / 01,.8" + last)
    assert read_landscape(path, **options).fitness.tolist() == [1, 0.9, 0.8, 0]


def test_single_deletions_are_independent_and_relative_to_the_wild_type(tmp_path):
    table = 'gene,rate,length / WT,.4, / a,.3,900 / b,.1,"1,200" / b,.3,1200 / mean,.2, / SD,.1,'
    genome = read_landscape(saved(tmp_path, table))
    assert not isinstance(genome, Landscape)
    assert genome.genes == ("a", "b")
    assert_allclose(genome.fitness, [0.75, 0.5])
    assert genome.lengths.tolist() == [900, 1200]


@pytest.mark.parametrize("heading, cells", [("verified", "0 1"), ("sites", "10 11")])
def test_digits_beside_a_screen_are_not_genotypes(tmp_path, heading, cells):
    table = "gene,{},fitness,length / a,{},.9,900 / b,{},.5,1200".format(heading, *cells.split())
    assert read_landscape(saved(tmp_path, table)).genes == ("a", "b")


def test_a_genome_keeps_names_that_look_like_doubles(tmp_path):
    genes = [f"orf{n}" for n in range(30)] + ["insA", "insB", "insAB", "ARG5,6", "YAL016C-B"]
    table = "\n".join(["gene,fitness", *(f'"{gene}",0.9' for gene in genes)])
    assert read_landscape(saved(tmp_path, table)).genes == tuple(genes)


@pytest.mark.parametrize(
    "lengths",
    [
        [900, 1200, 1500],
        "900, 1200, 1500",
        "geneC=1500,geneA=900,geneB=1200",
        {"GENEB": 1200, "geneA": 900, "geneC": 1500},
        b"900\n1200\n1500\n",
        b"gene;length (kb)\ngeneC;1,5\ngeneA;0,9\ngeneB;1,2\nother;3\n",
        b"gene,protein length\ngeneA,300\ngeneB,400\ngeneC,500\n",
        b"geneB,geneA,geneC\n1200,900,1500\n",
    ],
)
def test_ways_to_give_lengths(tmp_path, lengths):
    given = saved(tmp_path, lengths) if isinstance(lengths, bytes) else lengths
    landscape = read_landscape(EXAMPLES / "names.csv", lengths=given)
    assert_allclose(landscape.lengths, [900, 1200, 1500])


@settings(max_examples=30)
@given(
    count=st.integers(2, 5),
    layout=st.sampled_from(["columns", "strings", "no zeros", "names", "json"]),
    marks=st.sampled_from([",.", ";,", "\t.", "\t,"]),
    seed=st.integers(0, 1000),
)
def test_any_network_comes_back_exactly(tmp_path_factory, count, layout, marks, seed):
    rng, (between, point) = np.random.default_rng(seed), marks
    fitness = rng.random(2**count) * (rng.random(2**count) > 0.2)
    fitness[0] = 1
    genes, nodes = [f"g{i}" for i in range(count)], rng.permutation(2**count)
    digits = [f"{n:0{count}b}"[::-1] for n in nodes]
    spell = {
        "columns": between.join,
        "no zeros": lambda d: str(int(d)),
        "names": lambda d: " ".join(f"g{i}Δ" for i in range(count) if d[i] == "1") or "WT",
    }.get(layout, str)
    values = fitness[nodes].tolist()
    rows = [(between.join(genes) if layout == "columns" else "genotype", "fitness")]
    rows += [(spell(d), repr(w).replace(".", point)) for d, w in zip(digits, values, strict=True)]
    text = "\n".join(map(between.join, rows))
    if layout == "json":
        text = json.dumps({"wildtype": "0" * count, "genotypes": digits, "phenotypes": values})
    landscape = read_landscape(saved(tmp_path_factory.getbasetemp(), text), genes=genes)
    assert landscape.fitness.tolist() == fitness.tolist()
