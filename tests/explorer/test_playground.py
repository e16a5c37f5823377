"""The playground in Python: its checks, and the still picture that stands in for it."""

import math
import re

import numpy as np
import pytest
from bs4 import BeautifulSoup

import qslib
from qslib import Landscape, playground
from qslib.explorer.play import PARTS

TWO = Landscape([10, 5, 5, 1], [20, 20], ["A", "B"])
THREE = qslib.independent_genes([0.8, 0.6, 0.45], genes=["A", "B", "C"])


def still(landscape, **options):
    return BeautifulSoup(playground(landscape, **options).html(), "html.parser")


def test_the_alt_text_has_the_numbers_of_the_papers_example():
    described = still(TWO, mu=2).select_one(".qp-still [role=img]")["aria-label"]
    assert "Either A or B is lost" in described and f"{5 / math.e:.2f}" in described
    for transition in 2 * math.log(2), 2 * math.log(5):
        assert f"{transition:.3f}" in described
    broken = 100 * qslib.equilibrium(TWO, 2).knocked_out[0]
    assert f"gene A in {broken:.0f}%" in described
    saved = playground(TWO, mu=2)._repr_mimebundle_()["text/html"]
    assert BeautifulSoup(saved, "html.parser").select_one("img")["alt"] == described


@pytest.mark.parametrize(
    ("parts", "panels"),
    [(["crowd"], ["genes"]), (["lines"], ["envelope"]), (None, ["genes", "envelope"]), ([], [])],
)
def test_the_picture_has_a_panel_for_the_crowd_and_one_for_the_lines(parts, panels):
    drawn = still(TWO, parts=parts).select(".qp-still .qx-panel")
    assert [panel["class"][-1] for panel in drawn] == [f"qx-{name}" for name in panels]


@pytest.mark.parametrize("options", [{}, {"mu": 1e6}, {"mu": 5e-324}, {"mu_max": 1e-100}])
@pytest.mark.parametrize("fitness", [[1, 1, 1, 1], [1e-30, 0, 0, 0], [1e30, 1e-30, 5, 0]])
def test_there_is_a_picture_at_the_ends_of_every_range(fitness, options):
    picture = still(Landscape(fitness, [1, 1e6]), **options).select_one(".qp-still")
    assert picture.select(".qx-line") and not re.search(r"\b(nan|inf)\b", str(picture))


@pytest.mark.parametrize("part", PARTS)
def test_a_part_comes_alone_with_the_slider(part):
    page = still(TWO, parts=part)
    assert [name for name in PARTS if page.select(f".qp-{name}")] == [part]
    assert page.select(".qp-head input[type=range]")


def test_with_every_part_it_is_light_and_has_no_id_to_clash():
    assert len(playground(THREE, parts=PARTS).html().encode()) < 80_000
    assert not still(THREE, parts=PARTS).select("[id], [src], [href]")


@pytest.mark.parametrize(
    ("landscape", "options", "message"),
    [
        (Landscape(np.ones(16)), {}, "4 genes in a playground; the limit is 3. Use qslib.explore"),
        (qslib.independent_genes([0.5] * 40), {}, "40 genes in a playground"),
        (TWO, {"parts": ["crowds"]}, "A part is 'crowds'. Choose from 'crowd'"),
        (TWO, {"parts": 3}, "A part is 3"),
        (TWO, {"mu": -1}, "0 or more"),
        (TWO, {"mu": 3, "mu_max": 2}, "past mu_max"),
        (TWO, {"mu": 1e7}, "Give a μ up to"),
        (Landscape([1, 1e-40]), {}, "A fitness is 1e-40"),
        (Landscape([2, 1], [1e13]), {}, "A length is 1e.13"),
    ],
)
def test_bad_input_is_refused_with_the_fix(landscape, options, message):
    with pytest.raises(ValueError, match=message):
        playground(landscape, **options)


def test_a_list_is_not_a_landscape():
    with pytest.raises(TypeError, match="qslib.Landscape"):
        playground([10, 1])
