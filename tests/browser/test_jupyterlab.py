"""The live explorer and the playground, in a real JupyterLab on loopback."""

import json
import re

import pytest
from jupyter_lab import PATIENCE, open_notebook, run_notebook, serving
from playwright.sync_api import expect

import qslib

CELL = 'import qslib\nqslib.explore(qslib.Landscape([10, 5, 5, 1], genes=["A", "B"]), mu=2)'
PLAY = 'import qslib\nqslib.playground(qslib.Landscape([10, 5, 5, 1], genes=["A", "B"]), mu=2)'

EVERY_CONTROL = """import qslib
parts = ["lines", "sliders", "challenges"]
two, peak = qslib.Landscape([10, 5, 5, 1], genes=["A", "B"]), qslib.Landscape([12, 1])
qslib.playground(two, mu_max=4, parts=parts, rival=peak, discover=True)"""
SECOND = """import qslib
explorer = qslib.explore(
    qslib.Landscape([10, 5, 5, 1], genes=["A", "B"]), mu=2, mu_max=4, panels=["fitness"],
    death_rate=lambda rate: rate, slider=qslib.Slider("deaths", [1, 2, 3], rolls=2), discover=True,
)
explorer"""
AS_SAVED = "from IPython.display import HTML\nHTML(explorer.html())"
NOTEBOOKS = {
    "explore": [CELL],
    "play": [PLAY, PLAY],
    "controls": [EVERY_CONTROL, "1 + 1"],
    "second": ["1", SECOND, AS_SAVED, "2"],
}


@pytest.fixture
def lab(tmp_path):
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    for name, sources in NOTEBOOKS.items():
        blank = dict(cell_type="code", metadata={}, outputs=[], execution_count=None)
        cells = [{**blank, "source": source} for source in sources]
        notebook = dict(cells=cells, metadata={"kernelspec": kernel}, nbformat=4, nbformat_minor=4)
        (tmp_path / f"{name}.ipynb").write_text(json.dumps(notebook), encoding="utf-8")
    with serving(tmp_path) as running:
        yield running


@pytest.mark.slow
def test_two_playgrounds_answer_the_keys_each_for_itself(browser, lab):
    page, watch = run_notebook(browser, lab, "lab/tree/play.ipynb")
    playgrounds = page.locator(".qslib-playground[data-ready]")
    expect(playgrounds).to_have_count(2, timeout=1000 * PATIENCE)
    line = playgrounds.first.get_by_role("slider", name="Line for A broken")
    line.click()
    for _ in range(2):
        page.keyboard.press("ArrowUp")  # which JupyterLab would use to change cells
    expect(line).to_have_attribute("aria-valuenow", "5.4")
    expect(page.locator(".qp-sentence b")).to_have_text(["Gene A is lost", "Either A or B is lost"])
    assert watch.outside == []
    page.close()


@pytest.mark.slow
def test_after_a_click_each_control_of_a_playground_keeps_the_keys(browser, lab):
    page, _ = run_notebook(browser, lab, "lab/tree/controls.ipynb")
    view, cells = page.locator(".qslib-playground[data-ready]"), page.locator(".jp-Cell")
    view.wait_for()

    def click_and_press(control, *keys):
        cells.last.locator(".jp-InputPrompt").click()  # as if the reader came from another cell
        control.click()
        for key in keys:
            page.keyboard.press(key)

    for name in "Mutation rate μ", "Rival’s fitness", "Fitness with A broken", "Length of gene B":
        slider = view.get_by_role("slider", name=name, exact=True)
        click_and_press(slider)
        for key, sign in ("ArrowRight", 1), ("ArrowDown", -1), ("ArrowUp", 1), ("ArrowLeft", -1):
            before = float(slider.input_value())
            page.keyboard.press(key)
            assert sign * (float(slider.input_value()) - before) > 0, (name, key)

    click_and_press(view.locator(".qp-plot"), "Home", "ArrowRight")
    expect(view.locator(".qp-mu")).to_have_text("0.02")
    click_and_press(view.get_by_role("button", name="Play"), "Enter")
    expect(view.get_by_role("button", name="Play")).to_be_visible()
    click_and_press(view.get_by_role("checkbox"), "Space")
    expect(view.get_by_role("checkbox")).not_to_be_checked()
    click_and_press(view.locator("summary").first, "Enter")
    expect(view.locator("details[open]")).to_have_count(0)
    # To JupyterLab, X would mean "cut this cell".
    click_and_press(view.get_by_role("button", name="Reset"), "x", "ArrowDown")
    expect(view.get_by_role("button", name="Reset")).to_be_focused()
    expect(cells).to_have_count(2)
    page.close()


@pytest.mark.slow
def test_mu_and_a_fitness_move_the_view_in_place(browser, lab):
    page, watch = run_notebook(browser, lab, "lab/tree/explore.ipynb")
    said = page.locator(".qslib-explorer[data-ready=widget] .qx-said")

    def wait_for(words):
        expect(said).to_have_text(re.compile(words), timeout=1000 * PATIENCE / 4)

    def slider(name):
        return page.get_by_role("slider", name=name, exact=True)

    said.wait_for()
    page.set_default_timeout(1000 * PATIENCE / 4)
    wait_for("μ = 2.00: phase 2 of 3. Either A or B is lost; mean fitness 1.84")

    slider("μ").press("ArrowRight")
    wait_for("μ = 2.02: phase 2 of 3. Either A or B is lost; mean fitness 1.82")

    slider("κ {A}").press("ArrowRight")
    mean = qslib.equilibrium(qslib.Landscape([10, 5.1, 5, 1]), 2.02).mean_fitness
    wait_for(f"μ = 2.02: phase 2 of 3. A is lost; mean fitness {mean:.2f}")

    page.get_by_role("button", name="back", exact=True).click()
    wait_for("μ = 1.346: phase 1 of 3")  # just short of 2 ln(10 / 5.1)

    plot = page.locator(".qx-plot").first
    plot.click(position={"x": plot.bounding_box()["width"] / 4, "y": 50})
    wait_for("μ = 1.00: phase 1 of 3")
    expect(slider("μ")).to_have_attribute("aria-valuetext", "1.00")

    page.get_by_role("button", name="Play or pause").click()
    wait_for("phase [23] of 3")
    assert page.locator(".qslib-explorer").count() == 1
    assert watch.outside == []
    page.close()


@pytest.mark.slow
def test_after_a_click_the_arrow_keys_move_that_slider_and_not_the_cell(browser, lab):
    page, watch = run_notebook(browser, lab, "lab/tree/second.ipynb")
    live, saved = page.locator(".qx-live"), page.locator(".qslib-explorer[data-ready=page]")
    for view in live, saved.last:
        view.locator(".qx-plot:visible").wait_for()
    page.set_default_timeout(1000 * PATIENCE / 4)

    def press(key):
        cell = "jupyterapp.shell.currentWidget.content.activeCellIndex"
        before = page.evaluate(cell)
        page.keyboard.press(key)
        assert page.evaluate(cell) == before

    for view, tracks in (live, ".slider-container"), (saved.last, ".qx-slider input"):
        heading = view.locator(".qx-said:visible b")
        mu, deaths = view.locator(tracks).nth(-2), view.locator(tracks).last
        deaths.click()  # in the middle
        expect(heading).to_have_text("μ = 2.00, deaths = 2, roll 1 of 2")
        press("ArrowUp")
        expect(heading).to_have_text("μ = 2.00, deaths = 3, roll 1 of 2")
        expect(view.locator(".qx-said:visible")).to_contain_text("dies out; mean fitness 1.84")

        view.get_by_role("button", name="Roll again").click()
        press("ArrowDown")
        expect(heading).to_have_text("μ = 2.00, deaths = 3, roll 2 of 2")
        view.get_by_role("checkbox", name="Show everything").click()
        press("ArrowUp")

        plot = view.locator(".qx-plot:visible")
        plot.click(position={"x": plot.bounding_box()["width"] / 8, "y": 50})
        expect(heading).to_contain_text("μ = 0.50,")
        press("ArrowDown")
        expect(heading).to_contain_text("μ = 0.45,")

        view.get_by_role("button", name=re.compile("forward")).click()
        expect(heading).to_contain_text("μ = 1.205,")  # just past ln(10 / 3)
        press("ArrowDown")
        expect(heading).to_contain_text("μ = 1.203,")

        box = mu.bounding_box()
        mu.click(position={"x": 0.9 * box["width"], "y": box["height"] / 2})
        expect(heading).to_contain_text("μ = 3.")
        press("Home")
        press("ArrowRight")
        expect(heading).to_have_text("μ = 0.05, deaths = 3, roll 2 of 2")
    assert watch.outside == []
    page.close()


@pytest.mark.slow
def test_a_saved_notebook_reopens_with_a_working_view_or_a_picture(browser, lab, tmp_path):
    page, _ = run_notebook(browser, lab, "lab/tree/explore.ipynb")
    page.locator(".qslib-explorer[data-ready=widget]").wait_for()
    page.evaluate("jupyterapp.shell.currentWidget.context.save()")
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    page.close()
    saved = (tmp_path / "explore.ipynb").read_text(encoding="utf-8")
    (tmp_path / "own.ipynb").write_text(saved, encoding="utf-8")
    # Jupyter trusts just the notebooks that it has saved itself.
    (tmp_path / "sent.ipynb").write_text(saved.replace("mu=2)", "mu=2.0)"), encoding="utf-8")

    page, _ = open_notebook(browser, lab, "lab/workspaces/own/tree/own.ipynb")
    complaint = page.get_by_text("model not found")
    complaint.wait_for(state="attached")
    expect(complaint).to_be_hidden()
    page.locator(".qslib-explorer[data-ready=page] input").press("End")
    expect(page.locator(".qx-said")).to_contain_text("phase 3 of 3")
    expect(page.locator("img.qslib-still")).to_be_hidden()
    page.close()

    page, _ = open_notebook(browser, lab, "lab/workspaces/sent/tree/sent.ipynb")
    picture = page.get_by_alt_text("Either A or B is lost")
    expect(picture).to_be_visible()
    assert picture.evaluate("(image) => image.naturalWidth") > 500
    assert "model not found" not in page.locator(".jp-Notebook").inner_text()
    page.close()
