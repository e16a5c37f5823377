"""Cells and columns that look like something else, and would become biology if so taken."""

import bz2
import io
import lzma
import pickle
import re
import zipfile
from dataclasses import FrozenInstanceError

import pytest
from numpy.testing import assert_allclose

from qslib.readers.options import Options

SIX_DIGITS = 5e-6
NUMBERED = "strain,fitness / WT,1.0 / a_1,0.9 / a_2,0.8 / b_1,0.6 / b_2,0.7"
VIRUS = (
    " / 0,0,0,1 / 1,0,0,0.8 / 0,1,0,0.7 / 1,1,0,0.5 / 0,0,1,0.9 / 1,0,1,0.6 / 0,1,1,0.55 / "
    "1,1,1,0.2"
)


@pytest.mark.parametrize(
    "table, row",
    [
        ("gene,fitness,sd / abcA,0.95,0.02 / abcB,0.03 / abcC,0.80,0.04 / abcD,0.90,0.02", 3),
        ("abcA,abcB,fitness,sd / 0,0,1.0,0.02 / 1,0,0.9,0.03 / 0,1,0.02 / 1,1,0.3,0.02", 4),
        ("gene\tfitness\tlength / a\t0.95\t900 / b\t1200 / c\t0.8\t1500", 3),
        ("gene,fitness,note / abcA,0.95, / abcB,0,9 / abcC,0.80, / abcD,0.70,", 3),
        ("gene,fitness,note / abcA,0.95,slow / abcB,1,02 / abcC,0.80,", 3),
    ],
)
def test_a_shifted_cell_is_refused_by_its_row(refusal, table, row):
    assert f"Row {row}, column 'fitness'" in refusal(table)


@pytest.mark.parametrize(
    "table",
    [
        "gene,fitness,sd / a,0.9,0.02 / b,0 / c,0.8,0.04",
        "gene,fitness,note / a,0.9,slow / b,0 / c,0.8",
        "gene,fitness,plate / a,0.9,3 / b,0,9 / c,0.8,4",
    ],
)
def test_rows_that_only_look_shifted(answer, table):
    found = answer(table)
    assert [phase["lost"] for phase in found["phases"]] == [[], ["a"], ["c"]]
    assert not found["warnings"]


def test_numbered_names_are_a_question(answer):
    (warning,) = answer(NUMBERED)["warnings"]
    assert "'a_1', 'a_2'" in warning and "--replicates numbered" in warning
    found = answer(NUMBERED, "--replicates", "numbered")
    assert found["genes"] == ["a", "b"] and "uncertainty" in found
    assert_allclose(found["transitions"], [0.325038, 0.861566], rtol=SIX_DIGITS)


@pytest.mark.parametrize("mark", ["_", "-", ".", " ", " rep", "_rep", " #"])
def test_names_that_are_numbered_as_the_wild_type_is_are_replicates(answer, mark):
    table = "gene,fitness / WT_1,0.82 / WT_2,0.78 / a_1,0.75 / a_2,0.70 / b_1,0.50 / b_2,0.55"
    found = answer(table.replace("_", mark))
    assert found["genes"] == ["a", "b"]
    assert_allclose(found["transitions"], [0.196880, 0.842427], rtol=SIX_DIGITS)


@pytest.mark.parametrize("wild", ["WT,1", "WT_1,1 / WT_2,1"])
def test_alleles_keep_their_numbers(answer, wild):
    found = answer(f"gene,fitness / {wild} / cdc28-1,0.9 / cdc28-4,0.8 / act1-101,0.7 / rad52,0.6")
    assert found["genes"] == ["cdc28-1", "cdc28-4", "act1-101", "rad52"]
    assert not found["warnings"]


@pytest.mark.parametrize("genes", ["gag,pol,env", "N,P,L", "nt,p,sd"])
def test_genes_named_like_bookkeeping_columns(answer, genes):
    found = answer(f"{genes},fitness{VIRUS}")
    assert found["genes"] == genes.split(",")
    assert_allclose(found["transitions"], [0.316082, 1.21640, 3.29584], rtol=SIX_DIGITS)


def test_a_gene_that_could_as_well_count_replicates_is_a_question(answer):
    table = f"rep,cap,aap,fitness{VIRUS}"
    (warning,) = answer(table)["warnings"]
    assert "column 'rep'" in warning and "--genes" in warning
    found = answer(table, "--genes", "rep,cap,aap")
    assert_allclose(found["transitions"], [0.316082, 1.21640, 3.29584], rtol=SIX_DIGITS)


def test_a_magellan_file(answer):
    found = answer(
        "2 2 2 / 0 0 0 1.0 / 1 0 0 0.9 / 0 1 0 0.8 / 1 1 0 0.7 / 0 0 1 0.6 / 1 0 1 0.5 / "
        "0 1 1 0.4 / 1 1 1 0.1"
    )
    assert_allclose(found["transitions"], [0.316082, 0.753943, 5.83773], rtol=SIX_DIGITS)


def test_a_fitness_whose_heading_speaks_of_mutants(answer):
    found = answer("abcA,abcB,Relative viability of mutants / 0,0,1 / 1,0,0.9 / 0,1,0.7 / 1,1,0.2")
    assert_allclose(found["transitions"], [0.210721, 3.00815], rtol=SIX_DIGITS)


def test_a_description_is_no_name(answer):
    found = answer(
        "ORF,Gene Description,fitness / Q001,kinase,0.9 / Q002,kinase -- putative,0.8 / "
        'Q003,"kinase, ligase",0.7 / Q004,ligase,0.6'
    )
    assert found["genes"] == ["Q001", "Q002", "Q003", "Q004"]


def test_positions_are_neither_the_fitness_nor_the_genotypes(answer, refusal):
    table = "gene,begin,end,score / abcA,101,400,0.9 / abcB,1001,4000,0.8"
    assert re.search("'score'.*--fitness", refusal(table))
    found = answer(table, "--fitness", "score")
    assert found["genes"] == ["abcA", "abcB"] and "--lengths begin,end" in found["read"]["Lengths"]
    assert answer(table, "--fitness", "score", "--lengths", "begin,end")["lengths"] == [300, 3000]


def test_a_fitter_full_knockout_has_two_causes(answer):
    (warning,) = answer("a,b,fitness / 0,0,1.0 / 1,0,1.1 / 0,1,1.2 / 1,1,1.3")["warnings"]
    assert re.search("may really help.*digits may be the other way round.*--knockout 0", warning)


def zipped(member):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr(member, "gene,fitness\na,0.9\n")
    return file.getvalue()


FORMATS = {
    "Python pickle": pickle.dumps({"a": 0.9}),
    "bzip2": bz2.compress(b"gene,fitness\na,0.9\n"),
    "xz": lzma.compress(b"gene,fitness\na,0.9\n"),
    "zip archive": zipped("table.csv"),
    "OpenDocument": zipped("content.xml"),
    "Word document": zipped("word/document.xml"),
    "Parquet": b"PAR1\x15\x04",
    "HDF5": b"\x89HDF\r\n\x1a\n",
    "SBML": '<?xml version="1.0"?>\n<sbml level="3"></sbml>',
    "GenBank": "LOCUS       MADEUP    5386 bp    DNA\nDEFINITION  None.",
    "GFF": "##gff-version 3\nchr\tme\tgene\t101\t400\t.\t+\t.\tID=a",
    "FASTA": ">a\nATGAAATAA",
}


@pytest.mark.parametrize("name", FORMATS)
def test_a_format_that_is_not_read_is_named(refusal, name):
    assert re.search(f"This is [^.]*{name}", refusal(FORMATS[name]))


def test_the_options_cannot_change_while_a_file_is_read():
    with pytest.raises(FrozenInstanceError):
        Options().missing = "lethal"
