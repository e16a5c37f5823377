"""Made-up tables in the shapes of published screens, which invite a wrong guess."""

import re
from math import log
from pathlib import Path

import pytest
from numpy.testing import assert_allclose
from tables_as_typed import saved

from qslib import cascade, read_landscape


def table(name):
    return (Path(__file__).parent / "tables" / name).read_text(encoding="utf-8")


def losses(found):
    return {gene: phase["start"] for phase in found["phases"] for gene in phase["lost"]}


@pytest.mark.parametrize(
    "name, options, count, expected",
    [
        ("strand.csv", "--genotype ID", 6, {"XY_0005": 0.0603}),
        ("significant.csv", "--log 2 --genotype id", 6, {"Eee5": 0, "Ccc3": 0.2079}),
        ("phage_names.csv", "", 6, {"cI": 0.3034, "R": 8.1141}),
        ("prime.csv", "", 4, {"abcB": 0.2052, "xyzC": 0.4214, "xyzA": 0.8926, "abcB'": 2.7726}),
        ("shared_symbol.csv", "--fitness wA --genotype tag", 12, {"XY0001": -12 * log(0.6)}),
        ("mageck_genes.txt", "--fitness neg|lfc --log 2", 10, {"Fake8": 0.6931}),
        (
            "mageck_guides.txt",
            "--fitness LFC --log 2 --genotype Gene",
            2,
            {"Fake2": 0.4111, "Fake1": 1.5201},
        ),
        ("description.csv", "--log 2", 3, {"x0001": 0.4159, "x0003": 1.0397, "x0002": 2.0794}),
    ],
)
def test_screens_and_their_right_values(answer, name, options, count, expected):
    found = answer(table(name), *options.split())
    assert len(found["genes"]) == count and not found["warnings"]
    assert {gene: losses(found)[gene] for gene in expected} == pytest.approx(expected, abs=5e-5)


@pytest.mark.parametrize(
    "heading", ["growth_medium", "growth condition", "experiment", "sample", "day", "Sample ID"]
)
def test_two_media_are_a_question_with_two_answers(answer, refusal, heading):
    media = table("growth_medium.csv").replace("growth_medium", heading)
    assert re.search(f"--where .?{heading}=glucose.*--ignore .?{heading}", refusal(media))
    glucose = answer(media, "--where", f"{heading}=glucose")
    assert_allclose(glucose["transitions"], [0.210721, 0.984953], atol=5e-7)
    both = answer(media, "--ignore", heading)
    assert both["transitions"][-1] == pytest.approx(2 * log(1.09 / 0.63)) and not both["warnings"]


@pytest.mark.parametrize(
    "heading, levels, warned",
    [
        ("day", "1 7", True),
        ("day", "Mon Tue", True),
        ("experiment", "exp1 exp2", True),
        ("growth phase", "early late", True),
        ("batch", "glucose acetate", True),
        ("batch", "1 2", False),
        ("replicate", "A B", False),
        ("replicate", "I II", False),
        ("plate", "p1 p2", False),
        ("control_count", "40 50", False),
    ],
)
def test_rows_that_may_be_replicates_are_averaged(answer, heading, levels, warned):
    rows = "WT,{0},1 / WT,{1},1 / aΔ,{0},.9 / aΔ,{1},.7".format(*levels.split())
    found = answer(f"strain,{heading},fitness / {rows}")
    assert_allclose(found["transitions"], [-log(0.8)])
    assert bool(found["warnings"]) == warned


def test_a_temperature_of_growth_is_no_growth_rate(refusal):
    rows = "WT,30,1 / WT,37,.8 / aΔ,30,.9 / aΔ,37,.1"
    assert "--where" in refusal(f"strain,growth temperature,growth rate / {rows}")


@pytest.mark.parametrize("name, options", [("strand.csv", []), ("significant.csv", ["--log", 2])])
def test_a_flag_beside_names_is_a_question_with_two_answers(answer, refusal, name, options):
    flag = name.removesuffix(".csv")
    assert re.search(f"--genes {flag} .*--genotype (id|ID) ", refusal(table(name), *options))
    assert answer(table(name), *options, "--genes", flag)["genes"] == [flag]
    assert len(answer(table(name), *options, "--ignore", flag)["genes"]) == 6


def test_a_flag_with_the_name_of_a_gene_gets_a_warning(answer):
    (warning,) = answer(table("strand.csv").replace("strand", "hit"))["warnings"]
    assert "--genotype ID" in warning


def test_named_samples_of_a_network_are_replicates(answer):
    rows = (f"s{n},{n & 1},{n >> 1 & 1},{0.9 ** (n % 4)}" for n in range(8))
    found = answer(" / ".join(["id,recA,lexA,fitness", *rows]))
    assert found["genes"] == ["recA", "lexA"] and not found["warnings"]


def test_a_name_that_may_be_two_names_is_whole_if_the_user_lists_it(answer):
    flies = "gene,fitness / WT,1 / w,.9 / g,.8 / wg,.5"
    double = answer(flies)
    assert double["genes"] == ["w", "g"] and re.search("'wg'.*--genes", double["warnings"][0])
    for genes in "w,g", "w,g,wg":
        found = answer(flies, "--genes", genes)
        assert found["genes"] == genes.split(",") and not found["warnings"]


def test_a_prime_is_part_of_a_name_and_a_quotation_mark_is_not(tmp_path):
    for names in "a|a'|a a'", "['a']|['b']|['a' 'b']":
        rows = map("{},{}".format, names.split("|"), [0.9, 0.8, 0.5])
        network = read_landscape(saved(tmp_path, " / ".join(["strain,w / WT,1", *rows])))
        assert network.genes in [("a", "a'"), ("a", "b")]
        assert network.fitness.tolist() == [1, 0.9, 0.8, 0.5]


@pytest.mark.parametrize("other", ["T", "t+", "t::kan"])
def test_two_spellings_are_not_averaged_in_silence(answer, other):
    (warning,) = answer(f"gene,fitness / t,.9 / {other},.5 / e,.8 / s,.7")["warnings"]
    assert f"'t', '{other}'" in warning


def test_a_name_without_a_delta_is_a_gene_if_the_user_lists_it(answer):
    assert answer("strain,w / aΔ,.9 / bΔ,.8 / c,.7", "--genes", "a,b,c")["genes"] == [*"abc"]


def test_two_loci_with_one_symbol_get_one_warning(answer):
    (warning,) = answer(table("shared_symbol.csv"), "--fitness", "wA")["warnings"]
    assert "--genotype tag" in warning and "--where" not in warning


def test_no_score_is_suggested_as_the_fitness(refusal):
    columns, _, advice = refusal(table("mageck_genes.txt")).partition("Choose")
    assert "'neg|lfc'" in columns and "--fitness" in advice and "neg|" not in advice


@pytest.mark.parametrize("options", [[], ["--fitness", 2]])
def test_a_selection_coefficient_is_to_be_converted(refusal, options):
    assert "1 + s" in refusal(table("selection_percent.csv"), *options)


def test_free_text_names_no_strain_under_any_heading(answer):
    found = answer(table("description.csv").replace("desc", "info"), "--log", 2)
    assert found["genes"] == ["x0001", "x0002", "x0003"]


def test_pairs_without_singles_are_no_misspellings(answer):
    options = "--genotype 2,4 --wild-type-fitness 1 --missing skip".split()
    found = answer(table("pairs_with_singles.tsv"), "--fitness", "Double mutant fitness", *options)
    assert not found["warnings"] and "single knockout is absent" in found["read"]["Missing"]


@pytest.mark.parametrize(
    "rows, options",
    [
        ("gene,w / a,{1} / b,{2}", {}),
        ("gene,w / WT,{0} / a,{1} / b,{2}", {}),
        ("a,b,w / 0,0,{0} / 1,0,{1} / 0,1,{2} / 1,1,{3}", {}),
        ("a,b,w / 1,0,{1} / 0,1,{2}", {"wild_type_fitness": 1, "missing": "skip"}),
    ],
)
def test_a_change_over_many_generations_gives_the_cascade_of_one(tmp_path, rows, options):
    growth = [1, 0.9, 0.8, 0.5]
    one = cascade(read_landscape(saved(tmp_path, rows.format(*growth)), **options))
    changes = saved(tmp_path, rows.format(*(w**6.5 for w in growth)))
    many = cascade(read_landscape(changes, generations=6.5, **options))
    assert_allclose(many.transitions, one.transitions)


@pytest.mark.parametrize("options", [[], ["--log", 2]])
def test_the_account_says_how_many_generations_were_assumed(answer, options):
    assert "--generations" in answer("gene,w / a,.9", *options)["read"]["Fitness"]
    told = answer("gene,w / a,.9", *options, "--generations", 8)["read"]["Fitness"]
    assert "8 generations" in told and "--generations" not in told


@pytest.mark.parametrize("count", ["0", "-3", "0.5", "inf", "nan", "many"])
def test_a_number_of_generations_that_cannot_be(refusal, count):
    assert "1 or more" in refusal("gene,w / a,.9", f"--generations={count}")


def test_a_column_to_ignore_must_exist_and_leave_a_table(refusal):
    assert "no column 'day'" in refusal("gene,w / a,.9", "--ignore", "day")
    assert "--fitness" in refusal("gene,w / a,.9", "--ignore", "gene,w")


@pytest.mark.parametrize("error", ["", ",0.004"])
@pytest.mark.parametrize("harmful", [5, 25])
def test_a_long_ranking_starts_with_genes_that_have_an_effect(run, tmp_path, error, harmful):
    rows = [f"none{n},{0.999 - n / 10000}{error}" for n in range(30)]
    rows += [f"some{n},{0.9 - n / 100}{error}" for n in range(harmful)]
    path = saved(tmp_path, " / ".join(["gene,fitness,se" if error else "gene,fitness", *rows]))
    ranked = re.compile(r"^ +(\d+) +([a-z]+\d+) ", re.M)
    short = ranked.findall(printed := run(path).out)
    assert short[0] == ("31", "some0") and f"{len(rows) - len(short)} more" in printed
    assert len(ranked.findall(run(path, "--all").out)) == len(rows)


def test_a_partial_network_cannot_say_never(run, tmp_path):
    path, page = (
        saved(tmp_path, "a,b,w,se / 0,0,1,.01 / 1,0,.9,.01 / 0,1,.5,.01"),
        tmp_path / "p.html",
    )
    printed = run(path, "--missing", "skip", "--report", page).out
    assert "not lost among the strains measured" in " ".join(printed.split())
    assert "never" not in printed + page.read_text(encoding="utf-8")
    assert "never" in run(path, "--missing", "lethal").out
