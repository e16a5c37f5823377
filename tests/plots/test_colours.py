"""A gene's colour means that it works, and grey that it is broken."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import to_hex, to_rgb
from matplotlib.lines import Line2D
from matplotlib.offsetbox import DrawingArea
from matplotlib.patches import Rectangle

import qslib
from qslib import plots
from qslib.plots.graph import positions
from qslib.plots.palette import node_dashes


@pytest.fixture(autouse=True)
def _no_windows():
    plt.switch_backend("agg")
    yield
    plt.close("all")


def is_grey(colour):
    return np.ptp(to_rgb(colour)) == 0


def read_genome(area):
    """From left to right: each block's colour, or "x" if it is grey and has a cross."""
    strokes = [np.mean(line.get_xdata()) for line in area.findobj(Line2D)]
    found = []
    for block in area.findobj(Rectangle):
        crossed = sum(block.get_x() < x < block.get_x() + block.get_width() for x in strokes) == 2
        assert crossed == is_grey(block.get_facecolor())
        found.append("x" if crossed else to_hex(block.get_facecolor()).upper())
    return found


@pytest.mark.parametrize("genes", range(1, 11))
def test_no_line_has_the_colour_of_a_gene_that_is_broken_in_its_node(genes):
    for node in range(2**genes):
        broken = [plots.gene_colour(gene) for gene in range(genes) if node >> gene & 1]
        colour = plots.node_colour(node, genes)
        assert colour not in broken
        assert is_grey(colour) == (len(broken) == genes)


def test_no_working_gene_is_grey():
    assert not any(is_grey(plots.gene_colour(gene)) for gene in range(20))


def test_eight_lines_differ_in_dashes_and_in_colour_and_sixteen_in_one_or_the_other():
    assert len({node_dashes(node) for node in range(8)}) == 8
    assert len({plots.node_colour(node, 3) for node in range(8)}) == 8
    assert len({(plots.node_colour(node, 4), node_dashes(node)) for node in range(16)}) == 16


@pytest.mark.parametrize("draw", [plots.envelope, plots.fractions])
def test_a_legend_shows_each_nodes_genome(two, draw):
    a, b = plots.gene_colour(0), plots.gene_colour(1)
    keys = map(read_genome, draw(two, [0, 4]).get_legend().findobj(DrawingArea))
    assert [key for key in keys if key] == [[a, b], ["x", b], [a, "x"], ["x", "x"]]


def test_a_strain_of_a_partial_landscape_has_the_genome_of_its_own_node():
    some = qslib.PartialLandscape({(): 10, "B": 4}, [10, 30], ["A", "B"])
    last = plots.envelope(some, [0, 4]).get_legend().findobj(DrawingArea)[-1]
    assert read_genome(last) == [plots.gene_colour(0), "x"]


def test_a_label_has_a_genome_and_words_that_are_no_formula():
    ax = plots.new_axes("x", "y")
    label = plots.label_node(ax, (0.5, 0.5), 5, 3, r"$\bad{$")
    ax.figure.canvas.draw()
    assert read_genome(label.findobj(DrawingArea)[0]) == ["x", plots.gene_colour(1), "x"]


def test_a_nodes_line_widens_only_the_limits_that_were_not_set():
    ax = plots.new_axes("x", "y", xlim=(0, 2))
    plots.plot_node(ax, [0, 5], [10, 20], 1, 2, ls=":")
    assert ax.get_xlim() == (0, 2) and ax.get_ylim() == pytest.approx((9.5, 20.5))


def test_a_node_that_the_genes_do_not_have_is_refused():
    with pytest.raises(ValueError, match="no node 4 among 2 genes"):
        plots.node_colour(4, 2)


def test_each_node_of_a_lattice_has_its_genome_under_its_name():
    three = qslib.Landscape(np.ones(8))
    ax = plots.lattice(three, boxed=[{"1"}], circled=[{"2"}])
    ax.figure.canvas.draw()
    names = {text.get_text(): text.get_window_extent() for text in ax.texts}
    for node, genome in zip(positions(3), ax.artists, strict=True):
        expected = ["x" if node >> gene & 1 else plots.gene_colour(gene) for gene in range(3)]
        assert read_genome(genome.offsetbox) == expected
        name = names[three.label(three.node(node)).replace(" ", "")]
        blocks = genome.offsetbox.get_window_extent()
        assert blocks.intervalx.mean() == pytest.approx(name.intervalx.mean(), abs=1)
        assert 0 <= name.y0 - blocks.y1 < 5
