"""Genes of finite length."""

# This path was a module in releases 0.1.0 and 0.2.0, and programs and pickles name these by it.
from .eigenvector import MAX_FINITE_GENES, ConvergenceError, finite_equilibrium

__all__ = ["MAX_FINITE_GENES", "ConvergenceError", "finite_equilibrium"]
