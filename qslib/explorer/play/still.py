"""The playground as it starts, drawn by matplotlib for where HTML cannot go."""

from collections.abc import Collection
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from ...plots.palette import gene_colour, node_line
from .. import sheet
from .crowd import SIZE, nodes_of_crowd
from .scales import axes_for
from .scene import Scene, is_broken

_ACROSS = 10  # organisms in a row
_BROKEN = "0.8"  # the grey of a broken gene


def picture(scene: Scene, mu_max: float | None, parts: Collection[str], sentence: str) -> bytes:
    panels = {"crowd": partial(_crowd, scene), "lines": partial(_lines, scene, mu_max)}
    return sheet.png(sentence, [panel for name, panel in panels.items() if name in parts])


def _crowd(scene: Scene, ax: Axes) -> sheet.Key:
    nodes, count = sorted(nodes_of_crowd(scene.fractions)), len(scene.genes)
    row, column = np.divmod(np.arange(SIZE), _ACROSS)
    for gene in range(count):
        colours = [_BROKEN if is_broken(node, gene) else gene_colour(gene) for node in nodes]
        ax.barh(-row, 0.8 / count, 0.6, left=column + 0.8 * gene / count, color=colours)
    ax.set_title(f"{SIZE} organisms, each a strip of genes")
    ax.set_axis_off()
    working = {f"{name} works": Patch(color=gene_colour(n)) for n, name in enumerate(scene.genes)}
    return {**working, "broken": Patch(color=_BROKEN)}


def _lines(scene: Scene, mu_max: float | None, ax: Axes) -> sheet.Key:
    axes, nodes = axes_for(scene, mu_max), range(len(scene.fitness))
    ends, ticks = [0, axes.end], list(axes.fitness_ticks())
    lines = [
        ax.plot(ends, [scene.log_at(node, mu) for mu in ends], **node_line(node))[0]
        for node in nodes
    ]
    ax.axvline(scene.mu, color="0.2", linewidth=1)
    ax.set_yticks(np.log(ticks), [f"{tick:g}" for tick in ticks])
    ax.set(title="Effective fitness: the highest line wins", xlabel="mutation rate μ")
    ax.set(xlim=ends, ylim=np.log([axes.low, axes.high]))
    network = scene.landscape
    return {network.label(network.node(node)): lines[node] for node in nodes}
