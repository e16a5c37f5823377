"""`qslib cascade`, and the guides that show it."""

import doctest
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from math import log

import pytest
from numpy.testing import assert_allclose
from tables_as_typed import EXAMPLES, ROOT, saved

from qslib import Landscape, cascade
from qslib.cli import main
from qslib.explorer import options
from qslib.maths.base.validation import MAX_GENES
from qslib.maths.core.genome import MAX_INDEPENDENT_GENES
from qslib.maths.measured.partial import MAX_PARTIAL_GENES
from qslib.readers.to_table import grid

GUIDE = (EXAMPLES.parent / "your-own-data.md").read_text(encoding="utf-8")
GUIDES = GUIDE + (EXAMPLES.parent / "how-sure.md").read_text(encoding="utf-8")
PAPER = "A,B,fitness / 0,0,10 / 1,0,5 / 0,1,5 / 1,1,1"


def test_json_of_the_papers_example(run, tmp_path):
    result = json.loads(run(saved(tmp_path, PAPER), "--json", "--lengths", "20,20").out)
    first, second = result["transitions"]
    assert_allclose([first, second], [2 * log(2), 2 * log(5)])
    assert_allclose(result["per_base"], [first / 40, second / 40])
    assert result["genes"] == ["A", "B"]
    assert [(p["start"], p["end"], p["sources"]) for p in result["phases"]] == [
        (0, first, [[]]),
        (first, second, [["A"], ["B"]]),
        (second, None, [["A", "B"]]),
    ]
    assert (
        result["phases"] == cascade(Landscape([10, 5, 5, 1], genes=["A", "B"])).to_dict()["phases"]
    )


def test_text_opens_with_how_the_file_was_read(run, tmp_path):
    account, phases = run(saved(tmp_path, PAPER + " / 1,1,1")).out.split("The error cascade")
    for words in "2: A, B", "column 'fitness'", "1 means knocked out", "Averaged", "equally long":
        assert words in account
    assert re.search(r"1\.38629 +lost A, B +\{A\} or \{B\}", phases)
    assert "per base" not in phases


def test_a_warning_leaves_the_json_whole(run, tmp_path):
    printed = run(saved(tmp_path, PAPER), "--json", "--knockout", "0")
    (warning,) = json.loads(printed.out)["warnings"]
    assert "--knockout 1" in warning and warning in printed.err


def test_a_genome_gets_a_short_ranking(run, tmp_path):
    rows = (f"orf{n},0.9,{1000 + n}" for n in range(500))
    path = saved(tmp_path, "\n".join(["gene,fitness,length", *rows]))
    ranked = re.compile(r"^ +\d+ +orf(\d+) ", re.M)
    longest_first = [str(n) for n in reversed(range(500))]
    assert ranked.findall(run(path).out) == longest_first[:10] + longest_first[-10:]
    assert ranked.findall(run(path, "--all").out) == longest_first
    phases = json.loads(run(path, "--json", "--no-sources").out)["phases"]
    assert phases[1]["lost"] == ["orf499"] and "sources" not in phases[1]


def test_many_ties_fit_a_terminal(run):
    text = run(ROOT / "book" / "chapters" / "data" / "ecoli_core_knockouts.csv").out
    assert max(map(len, text.splitlines())) < 80
    assert "{ppc} with {" in text and "no final error catastrophe" in text


@pytest.mark.parametrize(
    "arguments, words",
    [
        (["nowhere.csv"], "no such file"),
        ([EXAMPLES], "folder"),
        ([EXAMPLES / "lengths.csv"], "--fitness COLUMN"),
        ([EXAMPLES / "names.csv", "--where", "medium"], "--where medium=YPD"),
        ([EXAMPLES / "names.csv", "--report", "nowhere/page.html"], "no folder"),
    ],
)
def test_a_refusal_is_one_line(run, arguments, words):
    printed = run(*arguments, status=2)
    assert not printed.out and words in printed.err and printed.err.count("\n") == 1


def test_names_print_as_text_in_any_locale(tmp_path):
    path = saved(tmp_path, "gene,fitness / é\x1bc,.9 / b,.8")
    plain = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    printed = subprocess.check_output([sys.executable, "-m", "qslib", "cascade", path], env=plain)
    assert "é\\x1bc" in printed.decode() and b"\x1b" not in printed


def test_the_report_stands_alone_and_overwrites_nothing(run, tmp_path):
    path, page = saved(tmp_path, PAPER.replace("A", "<img>&")), tmp_path / "page.html"
    run(path, "--report", page, "--knockout", "0")
    html = page.read_text(encoding="utf-8")
    assert 'type="range"' in html and "Warning: The full knockout" in html
    assert "&lt;img&gt;&amp;" in html and "<img>" not in html
    assert not re.search(r"""(src|href)=["']?(?!["']?(data:|#))|@import""", html)
    assert "already exists" in run(path, "--report", page, status=2).err
    assert page.read_text(encoding="utf-8") == html


def test_a_network_too_large_to_explore_still_gets_its_report(run, tmp_path):
    rows = (f"{n:017b},{0.9 if n else 1}" for n in [0, *(1 << i for i in range(17))])
    path, page = saved(tmp_path, "\n".join(["genotype,w", *rows])), tmp_path / "page.html"
    assert "no explorer" in run(path, "--missing", "lethal", "--report", page).err
    assert "</table>" in page.read_text(encoding="utf-8")


@pytest.fixture
def clone(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / EXAMPLES.relative_to(ROOT))
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("block", re.findall(r"```console\n\$ (.*?)```", GUIDES, re.S))
def test_the_guides_commands(run, clone, block):
    command, _, shown = block.replace("\\\n", "").partition("\n")
    printed = run(*shlex.split(command.removeprefix("qslib cascade")))
    assert doctest.OutputChecker().check_output(shown or "...", printed.out, doctest.ELLIPSIS)
    assert "Warning" not in printed.err


def test_the_guides_python(clone):
    test = doctest.DocTestParser().get_doctest(GUIDES, {}, "guide", None, 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert attempted and not failed


def test_the_guide_gives_every_option_and_the_true_limits(capsys):
    with pytest.raises(SystemExit):
        main(["cascade", "--help"])
    flags = re.compile(r"(?<!-)--[a-z][a-z-]+")
    assert set(flags.findall(capsys.readouterr().out)) == {"--help", *flags.findall(GUIDES)}
    table = GUIDE.partition("## Limits")[2].partition("\n## ")[0]
    limits = [int(text.replace(",", "")) for text in re.findall(r"\d[\d,]*", table)]
    assert limits == [
        *(grid.MAX_BYTES // 10**6, grid.MAX_CELLS, grid.MAX_COLUMNS),
        *(MAX_GENES, MAX_PARTIAL_GENES, MAX_INDEPENDENT_GENES),
        *(options.MAX_GENES, options.MAX_GENOME),
    ]
