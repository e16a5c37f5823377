"""The look of the book's figures: sizes, axes and legends."""

import sys
from collections.abc import Iterable
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from .palette import CYCLE

MU_LABEL = "mutation rate μ"
WIDTH = 5.2  # inches; on a phone 375 pixels wide, a point of text then takes about one pixel
PIXELS_WIDE = 512  # how wide the site shows such a figure
_WIDEST_LEGEND = 0.98  # of the figure, which leaves its margins free
_STYLE: dict[Any, Any] = {
    "axes.prop_cycle": plt.cycler(color=CYCLE),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "figure.constrained_layout.use": True,
    "figure.dpi": 170,
    "figure.figsize": (WIDTH, 3.4),
    "font.size": 13,
    "legend.fontsize": 12,
    "legend.frameon": False,
    "lines.linewidth": 1.8,
    "lines.markersize": 4.5,
    "pdf.fonttype": 42,
    "savefig.facecolor": "white",
}


def use_style() -> None:
    """Give all later matplotlib figures the book's colours, sizes and fonts."""
    plt.switch_backend(plt.get_backend())  # a notebook's backend resets sizes as it loads
    plt.rcParams.update(_STYLE)
    _size_figures_in_notebooks()


def _size_figures_in_notebooks() -> None:
    """A notebook would show every pixel, and the spare ones are there to keep the lines sharp."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    formatter = shell and shell.display_formatter.formatters["image/png"]
    if not formatter or Figure not in formatter:  # figures are not shown as PNG pictures
        return
    as_png = formatter.lookup_by_type(Figure)

    def with_width(figure: Figure) -> Any:
        png = as_png(figure)
        if png is None or isinstance(png, tuple):  # it is empty, or already has a size
            return png
        return png, {"width": round(PIXELS_WIDE * figure.get_figwidth() / WIDTH)}

    formatter.for_type(Figure, with_width)


def new_axes(xlabel: str, *ylabels: str, **settings: Any) -> Any:
    """Start a figure of the book's width, with labelled axes.

    Args:
        xlabel: The label of the x axis.
        *ylabels: The label of the y axis. Several give a stack that shares the x axis.
        **settings: These go to each `Axes.set`, as in `yscale="log"`.

    Returns:
        The axes for one y label. For several, an array of axes from the top down.

    Raises:
        ValueError: If there is no y label.
    """
    if not ylabels:
        raise ValueError("There is no y label. Give one, as in new_axes('μ', 'fraction').")
    size = (WIDTH, 1.6 + 1.8 * len(ylabels))
    figure, axes = plt.subplots(len(ylabels), sharex=True, squeeze=False, figsize=size)
    try:
        for ax, ylabel in zip(axes[:, 0], ylabels, strict=True):
            ax.set(ylabel=ylabel, **settings)
    except Exception:
        plt.close(figure)  # or a notebook would show it, empty, under the error
        raise
    axes[-1, 0].set_xlabel(xlabel)
    return axes[:, 0] if len(ylabels) > 1 else axes[0, 0]


def legend(ax: Axes, columns: int = 4) -> None:
    """Put a legend above the axes, where it hides no data.

    Args:
        ax: The axes. Their labels are shown as typed, and not read as formulas.
        columns: How many entries stand side by side. If they would not fit, fewer do, and the
            figure grows taller by the extra rows.
    """
    figure: Any = ax.figure
    asked_for = size = _place_legend(ax, columns)
    while columns > 1 and size.width > _WIDEST_LEGEND * figure.bbox.width:
        columns -= 1
        size = _place_legend(ax, columns)
    if extra := size.height - asked_for.height:
        whole = figure.figure  # the axes may lie in a subfigure, which has no size of its own
        whole.set_figheight(whole.get_figheight() + extra / whole.dpi)


def _place_legend(ax: Axes, columns: int) -> Bbox:
    """Replace the axes' legend, and return its extent in pixels."""
    box = ax.legend(
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=columns,
        columnspacing=1,
        handletextpad=0.5,
    )
    for text in box.get_texts():
        text.set_parse_math(False)
    return box.get_window_extent()


def mark_transitions(ax: Axes, transitions: Iterable[float]) -> None:
    """Draw a dotted vertical line at each transition.

    Args:
        ax: The axes to draw on.
        transitions: The values of μ, such as `cascade(landscape).transitions`.
    """
    for mu in transitions:
        ax.axvline(mu, color="0.55", linestyle=":", linewidth=1, zorder=0)
