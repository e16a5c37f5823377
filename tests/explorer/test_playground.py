"""The playground in Python: its checks, and the still picture that stands in for it."""

import io
import math
import re
from base64 import b64decode

import numpy as np
import pytest
from bs4 import BeautifulSoup
from matplotlib.colors import to_rgb
from PIL import Image

import qslib
from qslib import Landscape, playground
from qslib.explorer.play import PARTS
from qslib.explorer.play.drawing import crowd
from qslib.plots import gene_colour, node_colour

TWO = Landscape([10, 5, 5, 1], [20, 20], ["A", "B"])
THREE = qslib.independent_genes([0.8, 0.6, 0.45], genes=["A", "B", "C"])


def still(landscape, **options):
    return BeautifulSoup(playground(landscape, **options).html(), "html.parser")


def picture(landscape, **options):
    """Its pixels, and its alt text."""
    image = still(landscape, **options).select_one("img")
    png = io.BytesIO(b64decode(image["src"].partition(",")[2]))
    return np.asarray(Image.open(png).convert("RGB"), int), image["alt"]


def has_colour(pixels, colour):
    return np.abs(pixels - 255 * np.array(to_rgb(colour))).max(axis=2) < 25


def test_the_alt_text_has_the_numbers_of_the_papers_example():
    _, described = picture(TWO, mu=2)
    for transition in 2 * math.log(2), 2 * math.log(5):
        assert f"{transition:.3f}" in described
    working = 1 - qslib.equilibrium(TWO, 2).knocked_out[0]
    assert f"A dish at μ = 2, with A or B lost: A works in {working:.0%}" in described


def test_a_notebook_gets_the_picture_apart_too():
    bundle = playground(TWO)._repr_mimebundle_()
    assert bundle["text/html"].count(bundle["image/png"]) == 1


@pytest.mark.parametrize(
    ("landscape", "losses"),
    [
        (THREE, ["nothing", "A", "A + B"]),
        (Landscape([10, 8, 4, 1], [10, 30], ["A", "B"]), ["nothing", "A", "B"]),
        (Landscape([10, 1], genes=["A"]), ["nothing", "nothing", "A"]),
        (Landscape([1, 0]), ["nothing"] * 3),
    ],
)
def test_three_dishes_cross_the_cascade_and_a_lost_gene_has_no_bead(landscape, losses):
    pixels, described = picture(landscape, parts="crowd")
    assert re.findall("with (.*?) lost", described) == losses
    dishes = np.array_split(pixels[: int(0.85 * len(pixels))], 3, axis=1)  # the key is below
    for dish, lost in zip(dishes, losses, strict=True):
        for place, gene in enumerate(landscape.genes):
            assert has_colour(dish, gene_colour(place)).any() == (gene not in lost.split(" + "))


def test_a_still_crowd_has_the_populations_proportions():
    for mu in 0, 0.3, 1, 2, 9:
        counts = np.bincount(crowd(THREE.landscape(), mu), minlength=8)
        shares = qslib.equilibrium(THREE.landscape(), mu).fractions
        assert counts == pytest.approx(100 * shares, abs=1) and not counts[shares == 0].any()


@pytest.mark.parametrize(
    ("parts", "has_dishes", "has_lines"),
    [(["crowd"], True, False), (["lines"], False, True), (None, True, True), ([], True, False)],
)
def test_the_picture_follows_the_parts(parts, has_dishes, has_lines):
    pixels, described = picture(TWO, parts=parts, discover=True)
    assert ("A dish" in described) == has_dishes
    assert has_colour(pixels, node_colour(0, 2)).any() == has_lines


@pytest.mark.parametrize("options", [{}, {"mu": 1e6}, {"mu": 5e-324}, {"mu_max": 1e-100}])
@pytest.mark.parametrize("fitness", [[1, 1, 1, 1], [1e-30, 0, 0, 0], [1e30, 1e-30, 5, 0]])
@pytest.mark.filterwarnings("error::UserWarning")
def test_there_is_a_picture_at_the_ends_of_every_range(fitness, options):
    _, described = picture(Landscape(fitness, [1, 1e6]), **options)
    assert described.count("A dish") == 3 and not re.search(r"\b(nan|inf)\b", described)


@pytest.mark.parametrize("part", PARTS)
def test_a_part_comes_alone_with_the_slider(part):
    page = still(TWO, parts=part)
    assert [name for name in PARTS if page.select(f".qp-{name}")] == [part]
    assert page.select(".qp-head input[type=range]")


def test_with_every_part_it_is_light_and_has_no_id_to_clash():
    html = playground(THREE, parts=PARTS).html()
    (image,) = re.findall("<img [^>]*>", html)
    assert len(html.replace(image, "").encode()) < 80_000 and len(image) < 150_000
    assert not BeautifulSoup(html, "html.parser").select("[id], [src]:not([src^='data:']), [href]")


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
        (TWO, {"rival": TWO}, "The rival has 2 genes. Give a single peak"),
        (TWO, {"rival": Landscape([1, 1])}, "no less fit"),
        (TWO, {"rival": Landscape([1e40, 1])}, "A fitness is 1e.40"),
        (TWO, {"rival": Landscape([2, 1]), "parts": "link"}, "would leave out the rival"),
    ],
)
def test_bad_input_is_refused_with_the_fix(landscape, options, message):
    with pytest.raises(ValueError, match=message):
        playground(landscape, **options)


def test_a_list_is_not_a_landscape():
    with pytest.raises(TypeError, match="qslib.Landscape"):
        playground([10, 1])
    with pytest.raises(TypeError, match="rival=qslib.Landscape"):
        playground(TWO, rival=[12, 1])


def test_discover_is_true_or_false():
    with pytest.raises(TypeError, match="True or False"):
        playground(TWO, discover="no")
