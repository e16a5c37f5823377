"""The equilibrium of genes of finite length.

::

    appendix_c.py     the paper's iteration                         Eq. C3
    eigenvector.py    `finite_equilibrium`                          Eqs. 8 and C2
    noda.py           Noda's iteration, at one μ
    symmetry.py       the classes that it can merge
    noda_step.py      the linear system of each step
    gmres.py          the solver for a large one
    undecided.py      the message for a μ at which rounding would choose the source
    progress_bar.py   a bar that moves within one μ
"""

# This path was a module in releases 0.1.0 and 0.2.0, and programs and pickles name these by it.
from .eigenvector import MAX_FINITE_GENES, ConvergenceError, finite_equilibrium

__all__ = ["MAX_FINITE_GENES", "ConvergenceError", "finite_equilibrium"]
