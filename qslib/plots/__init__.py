"""Still pictures, in the style of the book.

`envelope`, `fractions` and `lattice` each return the matplotlib axes that they drew on.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .palette import COLOURS, gene_colour, node_colour
from .tables import table

if TYPE_CHECKING:
    from .curves import envelope, fractions
    from .genomes import label_node, plot_node
    from .graph import lattice
    from .saving import save
    from .style import MU_LABEL, legend, mark_transitions, new_axes, use_style

__all__ = [
    "COLOURS",
    "MU_LABEL",
    "envelope",
    "fractions",
    "gene_colour",
    "label_node",
    "lattice",
    "legend",
    "mark_transitions",
    "new_axes",
    "node_colour",
    "plot_node",
    "save",
    "table",
    "use_style",
]

# Loaded on first use, so that the explorer can share the palette without waiting for matplotlib.
_LAZY = {
    "MU_LABEL": ".style",
    "envelope": ".curves",
    "fractions": ".curves",
    "label_node": ".genomes",
    "lattice": ".graph",
    "legend": ".style",
    "mark_transitions": ".style",
    "new_axes": ".style",
    "plot_node": ".genomes",
    "save": ".saving",
    "use_style": ".style",
}

if not TYPE_CHECKING:  # a type checker that saw this would accept any misspelt name

    def __getattr__(name: str) -> Any:
        if name not in _LAZY:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_LAZY[name], __name__), name)


def __dir__() -> list[str]:
    return __all__
