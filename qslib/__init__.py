"""The quasispecies model for a gene network, after Tannenbaum and Shakhnovich (2004).

>>> two = qslib.Landscape([10, 5, 5, 1], lengths=[20, 20], genes=["A", "B"])
>>> len(qslib.cascade(two).phases)
3
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import _forwarding, _old_pickles
from .maths.core.cascade import Cascade, Phase, cascade
from .maths.core.equilibrium import Equilibrium, GenomeEquilibrium, equilibrium
from .maths.core.genome import IndependentGenes, independent_genes
from .maths.core.landscape import Errors, Landscape
from .maths.core.lattice import effective_fitness, fittest_nodes, outermost_nodes, reachable
from .maths.core.population import Population
from .maths.distances.hamming import HammingDistribution, hamming_distribution
from .maths.distances.localization import localization_lengths
from .maths.dynamics.drift import wright_fisher
from .maths.dynamics.time_courses import TimeCourse, rate_matrix, time_course
from .maths.finite.appendix_c import Iteration, fixed_point_iteration
from .maths.finite.eigenvector import ConvergenceError, finite_equilibrium
from .maths.measured.partial import PartialLandscape
from .maths.measured.resampling import Uncertainty, uncertainty

if TYPE_CHECKING:
    from . import paper, plots
    from .booktools.checks import CheckFailed, assume, check
    from .explorer import Explorer, Slider, explore
    from .explorer.play import Playground, playground
    from .readers import read_landscape

__version__ = "0.3.0"

__all__ = [
    "Cascade",
    "CheckFailed",
    "ConvergenceError",
    "Equilibrium",
    "Errors",
    "Explorer",
    "GenomeEquilibrium",
    "HammingDistribution",
    "IndependentGenes",
    "Iteration",
    "Landscape",
    "PartialLandscape",
    "Phase",
    "Playground",
    "Population",
    "Slider",
    "TimeCourse",
    "Uncertainty",
    "assume",
    "cascade",
    "check",
    "effective_fitness",
    "equilibrium",
    "explore",
    "finite_equilibrium",
    "fittest_nodes",
    "fixed_point_iteration",
    "hamming_distribution",
    "independent_genes",
    "localization_lengths",
    "outermost_nodes",
    "paper",
    "playground",
    "plots",
    "rate_matrix",
    "reachable",
    "read_landscape",
    "time_course",
    "uncertainty",
    "wright_fisher",
]

# Loaded on first use, so that `import qslib` needs neither matplotlib nor Jupyter.
_LAZY = {
    "CheckFailed": ".booktools.checks",
    "Explorer": ".explorer",
    "Playground": ".explorer.play",
    "Slider": ".explorer",
    "assume": ".booktools.checks",
    "check": ".booktools.checks",
    "explore": ".explorer",
    "paper": ".paper",
    "playground": ".explorer.play",
    "plots": ".plots",
    "read_landscape": ".readers",
}

_forwarding.install()
_old_pickles.install()

if not TYPE_CHECKING:  # a type checker that saw this would accept any misspelt name

    def __getattr__(name: str) -> Any:
        if f"qslib.{name}" in _forwarding.DISSOLVED:
            return import_module(f"qslib.{name}")
        if name not in _LAZY:
            raise AttributeError(f"module 'qslib' has no attribute {name!r}")
        module = import_module(_LAZY[name], __name__)
        return getattr(module, name, module)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
