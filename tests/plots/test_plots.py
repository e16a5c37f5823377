import csv

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import to_rgb

import qslib
from qslib import plots
from qslib.plots import dark


@pytest.fixture(autouse=True)
def _no_windows():
    plt.switch_backend("agg")
    yield
    plt.close("all")


def test_the_envelope_is_the_logarithm_of_the_mean_fitness():
    lethal, mu = qslib.Landscape([10, 5, 0, 0]), np.linspace(0, 4, 9)
    top = plots.envelope(lethal, mu).lines[0].get_ydata()
    assert top == pytest.approx(np.log(np.maximum(10 * np.exp(-mu), 5 * np.exp(-mu / 2))))


def test_a_jump_is_drawn_as_a_gap():
    back = qslib.Landscape([10, 8, 4, 1], [10, 30])
    mu, share = plots.fractions(back, [1.2, 1.5]).lines[2].get_data()
    (gap,) = np.flatnonzero(np.isnan(share))
    assert mu[gap] == pytest.approx(2 * np.log(2))
    assert share[gap - 1] == 0 and share[gap + 1] > 0.5


def test_gene_names_are_not_read_as_formulas():
    odd = qslib.Landscape([10, 5, 5, 1], genes=[r"$\bad{$", "_b"])
    for ax in plots.fractions(odd, [0, 1]), plots.envelope(odd, [0, 1]), plots.lattice(odd):
        ax.figure.canvas.draw()
        assert any(r"$\bad{$" in text.get_text() for text in ax.findobj(plt.Text))


def test_too_many_curves_are_refused():
    with pytest.raises(ValueError, match="qslib.explore"):
        plots.fractions(qslib.Landscape(np.ones(32)), [0, 1])


def test_a_saved_heading_is_no_spreadsheet_formula(tmp_path):
    plots.save(plots.new_axes("x", "y"), tmp_path, "a", {"=1+1": [0.1], "μ": [2.0]})
    with (tmp_path / "a.csv").open(encoding="utf-8", newline="") as file:
        assert list(csv.reader(file)) == [["'=1+1", "μ"], ["0.1", "2.0"]]


def test_a_dark_twin_keeps_the_palette_and_exchanges_paper_and_ink():
    colours = np.array([to_rgb(colour) for colour in plots.COLOURS[:7]])
    edges = (colours + 1) / 2  # half covered, as at the side of a smoothed line
    light = np.stack([colours, edges, np.ones((7, 3)), np.zeros((7, 3))], axis=1)
    expected = [colours, (colours + dark.PAGE) / 2, [dark.PAGE] * 7, [dark.INK] * 7]
    for row in range(7):
        found = dark.darkened(light[row : row + 1])[0]
        np.testing.assert_allclose(found, np.array(expected)[:, row], atol=1e-12)


# Matplotlib 3.9 uses names that pyparsing has since deprecated.
@pytest.mark.filterwarnings("error", "ignore::DeprecationWarning:(matplotlib|pyparsing)")
@pytest.mark.parametrize("draw", [plots.envelope, plots.fractions])
@pytest.mark.parametrize("genes", ["geneA geneB", "geneA geneB geneC", "ade his trp leu"])
def test_a_legend_of_real_names_fits_and_leaves_room_for_the_curves(draw, genes):
    landscape = qslib.Landscape(np.linspace(10, 1, 2 ** len(genes.split())), genes=genes.split())
    with plt.rc_context():
        plots.use_style()
        ax = draw(landscape, np.linspace(0, 3, 20))
        ax.figure.canvas.draw()
    legend, whole = ax.get_legend().get_window_extent(), ax.figure.bbox
    assert 0 <= legend.x0 and legend.x1 <= whole.x1 and legend.y1 <= whole.y1
    assert ax.bbox.width > 0.7 * whole.width and ax.bbox.height > 1.5 * ax.figure.dpi


def test_the_circles_of_a_graph_are_all_one_size():
    four = qslib.Landscape(np.ones(16))
    ax = plots.lattice(four, circled=[{"1"}, {"1", "3"}, {"1", "2", "3", "4"}])
    ax.figure.canvas.draw()
    circled = [text for text in ax.texts if text.get_text() in ("{1}", "{1,3}", "{1,2,3,4}")]
    widths = [text.get_bbox_patch().get_window_extent().width for text in circled]
    assert widths == pytest.approx([widths[0]] * 3, rel=0.02)


def test_a_table_rounds_its_numbers_and_keeps_its_text_as_text():
    shown = plots.table(["<i>", "x"], [["<b>&", -1 / 3], [7, -1e-9], ["", np.inf]], digits=1)
    assert repr(shown).splitlines() == ["<i>   x", "<b>&  −0.3", "7     0.0", "      ∞"]
    assert "<th>&lt;i&gt;</th>" in shown._repr_html_()
    assert "<td>&lt;b&gt;&amp;</td>" in shown._repr_html_()


def test_a_table_with_a_short_row_is_refused():
    with pytest.raises(ValueError, match="Row 2 has 1 cells under 2 headings"):
        plots.table(["a", "b"], [[1, 2], [3]])


TWO, MORTAL = qslib.Landscape([10, 5, 5, 1]), qslib.Landscape([10, 5, 0, 0])
SEMI = {"replication": "semiconservative"}


def test_a_lattice_is_drawn_on_the_axes_given():
    _, (left, right) = plt.subplots(1, 2)
    assert plots.lattice(qslib.Landscape([2, 1], genes=["ade"]), circled="ade", ax=right) is right
    assert "{ade}" in [text.get_text() for text in right.texts]
    assert not left.texts and len(plt.get_fignums()) == 1


@pytest.mark.parametrize("draw", [plots.envelope, plots.fractions])
def test_independent_genes_are_drawn_with_progress(draw):
    genome, steps = qslib.independent_genes([0.5, 0.2]), []
    found = draw(genome, [4, 0, 2], progress=lambda items: steps.extend(items) or items)
    right = draw(qslib.Landscape([1, 0.5, 0.2, 0.1]), [0, 2, 4])
    assert steps
    for line, other in zip(found.lines, right.lines, strict=True):
        np.testing.assert_array_equal(line.get_xydata(), other.get_xydata())


@pytest.mark.parametrize("draw", [plots.envelope, plots.fractions])
def test_extinction_is_shaded_and_has_no_curves(draw):
    ax = draw(MORTAL, np.linspace(0, 4, 9), **SEMI)
    (shade,) = ax.patches
    assert shade.get_label() == "died out" and shade.get_x() == pytest.approx(4 * np.log(2))
    for mu, values in (line.get_data() for line in ax.lines[:4]):
        assert np.isnan(values[mu > shade.get_x()]).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: plots.envelope(TWO, 1.0), "one value 1, and a curve needs more"),
        (lambda: plots.fractions(TWO, [1, 1]), "one value"),
        (lambda: plots.fractions(TWO, [0, -1]), "μ is -1"),
        (lambda: plots.envelope(MORTAL, [3, 4], **SEMI), "dies out at μ = 2.77259"),
        (lambda: plots.fractions(MORTAL, [3, 4], **SEMI), "dies out"),
        (lambda: plots.envelope(MORTAL, [3000, 4000]), "rounds to 0"),
        (lambda: plots.envelope(TWO, [0, 1], replication="semi"), "Choose from"),
        (lambda: plots.fractions(TWO, [0, 1], progress=True), "tqdm"),
        (lambda: plots.fractions(qslib.independent_genes([0.5] * 40), [0, 1]), "qslib.explore"),
        (lambda: plots.lattice(TWO, within=[{"typo"}]), "'typo'"),
        (lambda: plots.new_axes("x"), "no y label"),
        (lambda: plots.new_axes("x", "y", yscale="lg"), "'lg'"),
    ],
)
def test_an_error_leaves_no_figure(call, message):
    with pytest.raises(ValueError, match=message):
        call()
    assert not plt.get_fignums()


def test_a_partial_landscape_has_the_lines_of_its_strains():
    whole, mu = qslib.Landscape([10, 8, 4, 1], [10, 30], ["A", "B"]), np.linspace(0, 4, 9)
    some = qslib.PartialLandscape({(): 10, ("A", "B"): 1, "B": 4}, [10, 30], ["A", "B"])
    expected = qslib.effective_fitness(whole, mu)[:, [0, 2, 3]]
    assert qslib.effective_fitness(some, mu) == pytest.approx(expected)
    lines = plots.envelope(some, mu).lines[1:4]
    assert [line.get_label() for line in lines] == ["∅", "{B}", "{A, B}"]
    assert np.array([line.get_ydata() for line in lines]).T == pytest.approx(np.log(expected))


@pytest.mark.parametrize("draw", [plots.envelope, plots.fractions])
def test_given_axes_get_the_labels_that_they_lack(two, draw):
    new = draw(two, [0, 4])
    _, (top, bottom) = plt.subplots(2, sharex=True)
    top.set_ylabel("mine")
    for ax in top, bottom:
        draw(two, [0, 4], ax=ax)
    assert (top.get_xlabel(), top.get_ylabel()) == ("", "mine")
    assert bottom.get_xlabel() == new.get_xlabel() == plots.MU_LABEL
    assert bottom.get_ylabel() == new.get_ylabel() != ""


def test_axes_in_a_subfigure_are_saved_with_a_pandas_table(two, tmp_path):
    ax = plt.figure().subfigures(1, 2)[0].subfigures(2)[1].subplots()
    frame = qslib.independent_genes({"=A": 0.5, "B": 0.25}).to_frame().assign(change=[-1.5, 2])
    plots.save(plots.envelope(two, [0, 4], ax=ax), tmp_path, "genes", frame)
    assert (tmp_path / "genes.png").stat().st_size and (tmp_path / "genes.pdf").stat().st_size
    rows = list(csv.reader((tmp_path / "genes.csv").read_text(encoding="utf-8").splitlines()))
    assert rows == [list(frame), ["'=A", "0.5", "-1.5"], ["B", "0.25", "2.0"]]


def test_a_bad_table_replaces_no_file(two, tmp_path):
    with pytest.raises(ValueError, match="equally long"):
        plots.save(plots.envelope(two, [0, 4]), tmp_path, "uneven", {"a": [1], "b": [1, 2]})
    assert not list(tmp_path.iterdir())


def test_a_curve_that_asks_for_no_colour_does_not_get_one_of_the_viruss_genes():
    with plt.rc_context():
        plots.use_style()
        curves = plots.new_axes("x", "y").plot(np.eye(5))
    assert not {curve.get_color() for curve in curves} & set(map(plots.gene_colour, range(3)))
