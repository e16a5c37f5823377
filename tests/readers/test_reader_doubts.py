"""What could be misread is refused or warned of, with its place and its fix."""

import gzip

import pytest
from tables_as_typed import EXAMPLES, saved

from qslib import read_landscape
from qslib.readers.to_table import files, grid

THREE_ROWS = "a,b,fitness / 0,0,1 / 1,0,.9 / 0,1,.8"


@pytest.mark.parametrize(
    "table, message",
    [
        (THREE_ROWS, r"1 of the 4 genotypes.*\{a, b\}.*missing='lethal'"),
        (THREE_ROWS + " / 1,1,NA", "row 5.*missing='lethal'"),
        (THREE_ROWS + " / 1,1,-0.3", "Row 5, column 'fitness'.*log=10"),
        (THREE_ROWS + " / 1,1,< 0.5", "Row 5, column 'fitness'.*bounds='limit'"),
        (THREE_ROWS + " / 1,1,#DIV/0!", "Row 5, column 'fitness'.*not a number"),
        (THREE_ROWS + " / 1,1,inf", "Row 5.*infinite"),
        (THREE_ROWS + " / 1,1,0,5", "Row 5, column 4.*split in two"),
        (THREE_ROWS + " / 1,l,.5", "Row 5, column 'b'.*0 or 1"),
        (THREE_ROWS + " / 1;1;.5", "Row 5.*same separator"),
        (THREE_ROWS + ' / 1,1,".5 / 1,1,.4', "Row 5.*quotation mark"),
        (THREE_ROWS + ' / 1,1,"0,5"', "another decimal mark"),
        ("a,fitness / 0,0 / 1,.2", "fitness 0.*knockout=0.*log=10"),
        ("a,fitness / 0, / 1,.2 / 1,.3", "wild type has no fitness in row 2"),
        ("a,log2 growth / 0,3 / 1,2", "'log2 growth'.*log=2"),
        ("a,growth 30C,growth 37C / 0,1,2 / 1,.5,.4", "'growth 30C', 'growth 37C'.*fitness="),
        ("a,expected fitness,observed / 0,1,1 / 1,.5,.4", "Several columns"),
        ("gene,Δfitness / a,.1 / b,.2", "costs or times"),
        ("strain\tw / WT\t1\t.1 / a\t.5\t.1", "no heading"),
        ("a,doubling time / 0,90 / 1,120", "costs or times"),
        ("gene,fitness effect / a,.1 / b,.2", "costs or times"),
        ("a,medium,w / 0,x,1 / 1,x,.5 / 0,y,.8", "Rows 2 and 4.*where={'medium': 'x'}"),
        ("a,time,OD / 0,0,.1 / 1,0,.1 / 0,5,.8 / 1,5,.4", "column 'time'.*where="),
        ("strain;w / WT;1.234 / a;950", "decimal='comma'"),
        ("strain,w / WT,about 1 / WT,1 / a,.5", "Row 2.*not a number"),
        ("strain,w / BY1,.4 / aΔ,.39 / bΔ,.3", "Row 2.*wild_type='BY1'"),
        ("strain,w / WT,1 / aΔ,.9 / bΔ,.8 / double,.5", "Row 5.*'double'"),
        ("strain,w / WT,1 / aΔ,.5 / aΔ + pA,.9", "Row 4.*Only some"),
        ("strain,w / WT,1 / ,1.1 / aΔ,.5 / ,.4", "Row 3.*is empty"),
        ("strain,w / ++,1 / -+,.9 / +-,.8 / --,.5", "wild_type="),
        ("gene,fitness / a,.9 / b, / c,.5", r"no fitness for b \(row 3\)"),
        ("gene,fitness / a,.9 / a', / c,.5", r"no fitness for a' \(row 3\)"),
        ("gene,fitness / a,95 / b,80", "median.*WT"),
        ("gene,fitness,length / a,.9,900 / b,.8,", "Row 3, column 'length'"),
        ("genotype,w / 00,1 / 01,.9 / 10,.8 / 011,.5", "Row 5.*2 digits"),
        (
            "genotype,a,b,w / 00,0,0,1 / 10,1,0,.9 / 01,0,1,.8 / 01,1,1,.5",
            "rows 4 and 5.*disagrees",
        ),
        (",WT,bΔ / WT,1,.8 / aΔ,.9,.5", "run across"),
        ("genotype,fitness", "No table"),
        ("", "empty"),
        ('{"wildtype": "0",}', "JSON is broken at line 1"),
        ('{"genotypes": ["0", "1"], "phenotypes": [1]}', "2 genotypes.*1 values"),
        (b"PK\x03\x04 and no more", "damaged"),
        (b"\xd0\xcf\x11\xe0", r"old \.xls"),
        (b"%PDF-1.7", "not a table"),
        (gzip.compress(THREE_ROWS.encode())[:20], "cut short"),
        ("strain,w\naΔ,1\n".encode() + b"b\xc4,1", "Line 3.*encoding="),
        (f"genotype,w / {'0' * 25},1 / {'1' * 25},.5", "25 genes.*limit for a network is 24"),
        ("x," * 1001, "1,000 columns"),
    ],
    ids=lambda value: ascii(value)[-30:],
)
def test_refusals(tmp_path, table, message):
    with pytest.raises(ValueError, match=message):
        read_landscape(saved(tmp_path, table))


@pytest.mark.parametrize(
    "table, options, message",
    [
        ("a,w / 0,.5 / 1,1", {}, "full knockout.*knockout=0"),
        ("# 0 = knocked out / a,w / 0,.5 / 1,.4", {}, "Row 1.*knockout=0"),
        ("Table 1: log2 of growth / a,w / 0,2 / 1,1.4", {}, "Row 1.*log=2"),
        ("a present,w / 0,1 / 1,1", {}, "1 may mean intact.*knockout=0"),
        ("a,log2 w / 0,2 / 1,1.4", {"log": 10}, "names base 2"),
        ("a,b,w / 0,0,1 / 1,0,95 / 0,1,.8 / 1,1,.5", {}, "row 3.*decimal point"),
        ("gene,w / a,.9 / b,999 / c,.8", {}, "row 3.*999"),
        ("name,a,b,w / x,0,0,.9 / WT,1,0,1 / y,0,1,.8 / z,1,1,.5", {}, "Row 3.*wild type"),
        ("rep,recA,w / 0,0,1 / 1,0,.9 / 0,1,.8 / 1,1,.5", {}, "column 'rep'.*genes="),
        ("a,w,QC / 0,1,pass / 1,.9,pass / 1,.1,fail", {}, "where={'QC': 'pass'}"),
        ("strain,genotype,w / B,WT,1 / B,aΔ,.9 / W,WT,.5 / W,aΔ,.1", {}, "column 'strain'"),
        ("YPD / a,w / 0,1 / 1,.9 /  / SC / a,w / 0,.5 / 1,.1", {}, "Rows 3 and 8.*title"),
        ("strain,w / WT,1 / control,.1 / aΔ,.5", {}, "'WT', 'control'"),
        ("strain,w / WT,1 / b,.8 / a,.9 / a;b,.5", {"lengths": [1, 2]}, "first appear: 'b', 'a'"),
        ("strain,w / WT,1 / ade,.9 / his,.8 / ade;hsi,.5", {"missing": "lethal"}, "'hsi'"),
        ("gene,w / abcA, / abcB,.9 / abcC,.8", {}, "Row 2.*'abcA'.*NA"),
        ("gene,w / 1-Oct,.9 / ADE2,.8", {}, "dates of genes: '1-Oct'"),
        ("gene,w\ngène,.9\nb,.8".encode("cp1252"), {}, "guessed.*'gène'"),
    ],
    ids=lambda value: ascii(value)[-30:],
)
def test_warnings(tmp_path, table, options, message):
    with pytest.warns(UserWarning, match=message):
        read_landscape(saved(tmp_path, table), **options)


@pytest.mark.parametrize(
    "options, message",
    [
        ({"fitness": "speed"}, "no column 'speed'.*'fitness'"),
        ({"genes": "geneA,geneX"}, "no column 'geneX'"),
        ({"genes": "geneA,genea"}, "repeated"),
        ({"lengths": [900, 1200]}, "number of lengths is 2"),
        ({"lengths": {"geneA": 900}}, "no length for 'geneB', 'geneC'"),
        ({"lengths": "nowhere.csv"}, "not a list of numbers, a column or a file"),
        ({"knockout": 2}, "Choose from '0', '1'"),
        ({"where": {"strain": "s9"}}, "No row has 's9'"),
        ({"encoding": "runes"}, "no encoding 'runes'"),
        ({"sheet": 1}, "no workbook"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ValueError, match=message):
        read_landscape(EXAMPLES / "columns.csv", **options)


def test_named_sites_cannot_be_swapped_by_mistake():
    with pytest.raises(ValueError, match="Keep that order"):
        read_landscape(EXAMPLES / "gpmap.json", genes="geneB,geneA,geneC")


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_size_limit_holds_for_packed_files_too(tmp_path, monkeypatch, pack):
    for module in files, grid:
        monkeypatch.setattr(module, "MAX_BYTES", 10**6)
    with pytest.raises(ValueError, match="limit of 1 MB"):
        read_landscape(saved(tmp_path, pack(b"0,1\n" * 300_000)))
