"""What an explorer or a playground adds to a page, and how long Chromium takes to redraw it.

A redraw is the processor time of the page's main thread for one move of the slider: script,
style, layout and paint, but not rasterizing. Each stop's best time over the passes counts.
"""

import gzip
import platform
import sys
from functools import partial

import numpy as np
from timing import fastest

import qslib
from qslib.booktools import chromium
from qslib.explorer.play import PARTS

FRAME = 16  # ms
PASSES = 2
MU = "Mutation rate μ"
PANELS = ["envelope", "lattice", "fractions", "genes", "hamming", "fitness"]

# A message that is posted during a frame arrives once that frame is painted.
MOVE = """(slider, stop) => new Promise((done) => requestAnimationFrame(() => {
  const channel = new MessageChannel();
  slider.value = stop;
  slider.dispatchEvent(new Event("input"));
  channel.port1.onmessage = () => done(slider.getAttribute("aria-valuetext"));
  channel.port2.postMessage(0);
}))"""


def redraws(browser, explorer, name=MU):
    """Milliseconds for the move of the named slider to each stop from the one before."""
    page = browser.new_page(viewport={"width": 800, "height": 1400})
    page.set_content(explorer.html(whole_page=True))
    page.wait_for_selector("[data-ready]")
    devtools = page.context.new_cdp_session(page)
    devtools.send("Performance.enable", {"timeDomain": "threadTicks"})

    def spent():
        metrics = devtools.send("Performance.getMetrics")["metrics"]
        return next(1e3 * each["value"] for each in metrics if each["name"] == "TaskDuration")

    slider = page.get_by_role("slider", name=name, exact=True).element_handle()
    step = float(slider.get_attribute("step") or 1)
    count = round(float(slider.get_attribute("max")) / step) + 1
    clock, sentences = [spent()], set()
    for stop in [*range(count)] * PASSES:
        sentences.add(slider.evaluate(MOVE, stop * step))
        clock.append(spent())
    assert len(sentences) == count, "The view did not follow the slider."
    page.close()
    return np.diff(clock).reshape(PASSES, count).min(axis=0)


def every_node_in_turn(count):
    """The most transitions that `count` genes can have: 2^N − 1."""
    last = 2**count - 1
    fitness = np.exp(-np.cumsum([0, *np.arange(0.5, last)]) / last)
    return qslib.Landscape(fitness, 2 ** np.arange(count))


def genes(count):
    rng = np.random.default_rng(count)
    return qslib.independent_genes(rng.uniform(0.5, 0.95, count), rng.integers(500, 2000, count))


CASES = {
    "1 gene": (qslib.Landscape([10, 1]), None),
    "2 genes, the paper's example": (qslib.Landscape([10, 5, 5, 1], genes=["A", "B"]), None),
    "3 genes, 7 transitions": (every_node_in_turn(3), None),
    "4 genes, 15 transitions": (every_node_in_turn(4), None),
    "4 genes, 15 transitions, all six panels": (every_node_in_turn(4), PANELS),
    "12 genes": (genes(12).landscape(), None),
    "5,000 independent genes": (genes(5000), None),
}

CONTEST = {"parts": ["lines", "numbers"], "rival": qslib.Landscape([12, 1]), "discover": True}
# The playground's options, and the slider that moves.
PLAYGROUNDS = {
    "the crowd alone, moving μ": ({"parts": ["crowd"]}, MU),
    "every part, moving μ": ({"parts": PARTS}, MU),
    "every part, moving a fitness": ({"parts": PARTS}, "Fitness with 1 broken"),
    "every part, moving a length": ({"parts": PARTS}, "Length of gene 1"),
    "lines and numbers, moving a rival": (CONTEST, "Rival’s fitness"),
}


def measure_second_slider(browser):
    """The most cases that a second slider can have, with all that `discover` hides."""
    lengths = qslib.Slider("length", range(10, 250, 10))
    explorer = qslib.explore(
        lambda bases: qslib.Landscape([10, 5, 3, 1], [bases, 100]), slider=lengths, discover=True
    )
    added = explorer.html().encode()
    print(
        "\n| second slider, 2 genes, 24 values | size | gzipped | median redraw | slowest redraw |"
    )
    print("| --- | --- | --- | --- | --- |", flush=True)
    for name, slider in ("moving μ", MU), ("moving the second slider", "length"):
        times = redraws(browser, explorer, slider)
        print(
            f"| {name} | {len(added) / 1e3:.0f} kB | {len(gzip.compress(added)) / 1e3:.0f} kB "
            f"| {np.median(times):.1f} ms | {max(times):.1f} ms |",
            flush=True,
        )


def measure_playgrounds(browser):
    print("\n| playground, 3 genes | size | gzipped | median redraw | slowest redraw |")
    print("| --- | --- | --- | --- | --- |", flush=True)
    for name, (options, slider) in PLAYGROUNDS.items():
        playground = qslib.playground(every_node_in_turn(3), mu=1, **options)
        added, times = playground.html().encode(), redraws(browser, playground, slider)
        print(
            f"| {name} | {len(added) / 1e3:.0f} kB | {len(gzip.compress(added)) / 1e3:.0f} kB "
            f"| {np.median(times):.1f} ms | {max(times):.1f} ms |",
            flush=True,
        )


def main():
    if chromium.find() is None:
        sys.exit(chromium.NOT_FOUND)
    with chromium.launched() as browser:
        print(f"{platform.machine()}, Chromium {browser.version}\n")
        print("| explorer | solving | size | gzipped | median redraw | slowest redraw |")
        print("| --- | --- | --- | --- | --- | --- |", flush=True)
        for name, (landscape, panels) in CASES.items():
            solve = partial(qslib.explore, landscape, panels=panels)
            (explorer,), (seconds,) = fastest(solve, seconds=0)
            added = explorer.html().encode()
            times = redraws(browser, explorer)
            print(
                f"| {name} | {seconds * 1e3:,.0f} ms | {len(added) / 1e3:.0f} kB "
                f"| {len(gzip.compress(added)) / 1e3:.0f} kB | {np.median(times):.1f} ms "
                f"| {max(times):.1f} ms, {max(times) / FRAME:.2f} of a frame |",
                flush=True,
            )
        measure_second_slider(browser)
        measure_playgrounds(browser)


if __name__ == "__main__":
    main()
