"""A notebook that was run with nobody there keeps a working slider and a picture, and no widget."""

import io
import sys
from base64 import b64decode
from types import SimpleNamespace

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pytest
from nbconvert import HTMLExporter, LatexExporter

import qslib
from qslib.booktools.chapters import run_chapter
from qslib.explorer import notebook as outputs

CHAPTER = """---
kernelspec: {name: python3, display_name: Python 3, language: python}
---

```{code-cell} ipython3
import qslib

qslib.explore(qslib.Landscape([10, 5, 5, 1], genes=["A", "B"]))
```
"""


@pytest.mark.slow
def test_papermill_and_nbconvert_keep_the_slider(tmp_path):
    (tmp_path / "page.md").write_text(CHAPTER, encoding="utf-8")
    assert run_chapter(tmp_path / "page.md", tmp_path / "page.ipynb").failure is None
    notebook = nbformat.read(tmp_path / "page.ipynb", as_version=4)
    assert "widgets" not in notebook.metadata
    (output,) = notebook.cells[-1].outputs
    assert set(output.data) == {"text/html", "image/png", "text/plain"}
    exported, _ = HTMLExporter(template_name="basic").from_notebook_node(notebook)
    assert 'type="range"' in exported and "startAll();" in exported
    assert "Either A or B is lost" in exported and "widget-view" not in exported

    notebook.cells = notebook.cells[-1:]  # Markdown would need pandoc
    latex, resources = LatexExporter().from_notebook_node(notebook)  # the first step to a PDF
    (picture,) = resources["outputs"]
    assert picture.endswith(".png") and picture in latex


ODD = qslib.Landscape([10, 8, 6, 4, 3, 2, 0, 0], [10, 20, 30], ["$x^$", "_b", '基因"<i>' * 9])
VIEWS = {
    "odd names": lambda: qslib.explore({"$^$": ODD}, panels=["lattice", "fitness", "hamming"]),
    "extinction": lambda: qslib.explore(ODD, replication="semiconservative", mu=9),
    "a genome": lambda: qslib.explore(qslib.independent_genes(np.linspace(0.3, 0.95, 40))),
    "points": lambda: qslib.explore(ODD, points={"L": qslib.equilibrium(ODD, [0.5, 1])}),
    "a playground": lambda: qslib.playground(ODD, mu=2),
    "a crowd with no gene broken": lambda: qslib.playground(ODD, parts=["crowd"]),
}


@pytest.mark.filterwarnings("error::UserWarning", "ignore::DeprecationWarning")
@pytest.mark.parametrize("name", VIEWS)
def test_the_picture_is_drawn_and_leaves_the_users_figures_alone(name):
    before = plt.get_fignums(), dict(plt.rcParams)
    bundle = VIEWS[name]()._repr_mimebundle_()
    data = bundle[0] if isinstance(bundle, tuple) else bundle
    pixels = plt.imread(io.BytesIO(b64decode(data["image/png"])))[..., :3]
    assert (np.ptp(pixels, axis=2) > 0.3).mean() > 0.002, "Nothing is drawn in colour."
    assert (plt.get_fignums(), dict(plt.rcParams)) == before
    assert '"<i>' not in data["text/html"].partition('<img class="qslib-still"')[2]


def test_colab_is_told_where_the_widgets_manager_is(monkeypatch, two):
    address = "https://example.org/manager.js"
    colab = SimpleNamespace(
        enable_custom_widget_manager=lambda: None, _widgets=SimpleNamespace(_installed_url=address)
    )
    shown = []
    monkeypatch.setitem(sys.modules, "google.colab.output", colab)
    monkeypatch.setattr(outputs, "someone_is_there", lambda: True)
    monkeypatch.setattr(
        "IPython.display.display", lambda data, metadata, raw: shown.append((data, metadata))
    )
    qslib.explore(two)._ipython_display_()
    (saved, _), (live, metadata) = shown
    assert outputs.WIDGET in live and outputs.WIDGET not in saved
    assert metadata == {outputs.WIDGET: {"colab": {"custom_widget_manager": {"url": address}}}}
