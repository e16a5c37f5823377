"""A sentence above some panels, as a PNG. still.py draws the panels."""

import io
import math
import textwrap
import warnings
from collections.abc import Callable, Sequence
from typing import Any

from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

Key = dict[str, Any]  # what a panel drew, by its name in the legend
Panel = Callable[[Axes], Key]

_WIDTH, _ROW_HEIGHT, _LINE_HEIGHT = 6.4, 2.1, 0.2  # inches
_DPI = 120
_LETTERS_A_LINE = 78
_MOST_LINES = 10  # room for a sentence and a caution
_LETTERS_A_SAMPLE = 7  # the room that a legend gives to a piece of line
_LONGEST_NAME = 24  # letters: more would squeeze a panel away
_STYLE = {
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 9,
    "font.size": 9,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "text.parse_math": False,  # a gene may be called "$x$"
}


def png(sentence: str, panels: Sequence[Panel]) -> bytes:
    """The panels stand in two columns. The user's own figures and style are left alone."""
    lines = textwrap.wrap(sentence, _LETTERS_A_LINE, max_lines=_MOST_LINES, break_on_hyphens=False)
    rows = (len(panels) + 1) // 2
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        height = rows * _ROW_HEIGHT + (len(lines) + 1) * _LINE_HEIGHT
        figure = Figure((_WIDTH, height), _DPI, layout="constrained")
        figure.suptitle("\n".join(lines), x=0.01, ha="left", size=10)
        key: Key = {}
        for n, draw in enumerate(panels):
            is_alone = n == len(panels) - 1 and n % 2 == 0
            cells = (n + 1, n + 2) if is_alone else n + 1
            key |= draw(figure.add_subplot(rows, 2, cells))
        if key:
            _add_legend(figure, key)
        file = io.BytesIO()
        figure.savefig(file, format="png")
    return file.getvalue()


def shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"


def _add_legend(figure: Figure, key: Key) -> None:
    """Below the panels. The figure grows to hold it."""
    labels = list(map(shortened, key))
    columns = max(1, _LETTERS_A_LINE // (_LETTERS_A_SAMPLE + max(map(len, labels))))
    figure.set_figheight(figure.get_figheight() + _LINE_HEIGHT * math.ceil(len(key) / columns))
    # Matplotlib passes over a label that starts with "_", which a gene's name may.
    spaced = [f" {label}" for label in labels]
    figure.legend(list(key.values()), spaced, ncols=columns, loc="outside lower center")
