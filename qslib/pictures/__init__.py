"""Plots and the explorer. May import from `qslib.maths`, never from `qslib.edges`."""
