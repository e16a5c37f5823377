"""Plots against the mutation rate, with a curve for each node."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ..maths.base.tables import DIED_OUT
from ..maths.base.validation import Floats, at_most, mutation_rates
from ..maths.core.cascade import Cascade, cascade
from ..maths.core.equilibrium import equilibrium
from ..maths.core.landscape import Landscape
from ..maths.core.lattice import effective_fitness
from ..maths.measured.partial import AnyLandscape, PartialLandscape
from .genomes import plot_node
from .graph import few_genes
from .palette import node_line
from .style import MU_LABEL, legend, mark_transitions, new_axes

_BESIDE = 1e-7  # a curve ends this part of μ short of a transition: too little to see
_MAX_CURVES = 16  # as many as four genes have


def envelope(
    landscape: AnyLandscape, mu: ArrayLike, *, ax: Axes | None = None, **options: Any
) -> Axes:
    """Draw ln κ_eff of each node against μ, and their upper envelope.

    In the paper's model each is a line, where α_ν is the share of the genome that ν has lost::

        ln κ_eff = ln κ_ν − (1 − α_ν) μ

    Args:
        landscape: A gene network of up to four genes, which may be independent, or a
            `PartialLandscape` of up to 16 strains.
        mu: An array of mutation rates.
        ax: The axes to draw on. New ones, if left out.
        **options: `replication`, `error_rates` or `progress`, as in `equilibrium`.

    Returns:
        The axes. Any range in which the population has died out is shaded.

    Raises:
        ValueError: If there are more than four genes or fewer than two values of μ, if the
            population has died out at every μ, or if `equilibrium` would refuse a μ or an option.
        TypeError: If `landscape` is not a landscape.

    References:
        Section III B 3 of the paper.
    """
    if isinstance(landscape, PartialLandscape):
        at_most(len(landscape.fitness), _MAX_CURVES, "curves", "Use qslib.cascade.")
    else:
        landscape = few_genes(landscape, "genes, with a curve for each node")
    rates, steps = _range_of(mu), cascade(landscape, **options)
    _require_life(steps, rates)
    options.pop("progress", None)  # the cascade has shown it, and the rest is one formula
    effective = effective_fitness(landscape, rates, **options)
    if not (effective > 0).any():
        raise ValueError(f"From μ = {rates[0]:g} on, every κ_eff rounds to 0. Give a smaller μ.")
    logs = np.log(np.where(effective > 0, effective, np.nan))
    top = np.fmax.reduce(logs, axis=1)

    if ax is None:
        ax = new_axes("", "")
        ax.figure.set_figheight(4.8)  # the lines cross at shallow angles
    _label_axes(ax, r"$\ln\kappa_\mathrm{eff}$")
    ax.plot(rates, top, color="0.85", linewidth=8, solid_capstyle="butt", label="largest")
    span = max(np.nanmax(top) - np.nanmin(top), 0.1)
    ax.set_ylim(np.nanmin(top) - 0.25 * span, np.nanmax(top) + 0.06 * span)
    return _by_node(ax, landscape, rates, logs, steps)


def fractions(
    landscape: AnyLandscape, mu: ArrayLike, *, ax: Axes | None = None, **options: Any
) -> Axes:
    """Draw each node's share of the equilibrium against μ.

    The shares are those of `equilibrium`, a steady state of Eq. 13. Each curve has a gap at
    each transition, where it may jump.

    Args:
        landscape: A gene network of up to four genes, which may be independent.
        mu: An array of mutation rates.
        ax: The axes to draw on. New ones, if left out.
        **options: `replication`, `error_rates` or `progress`, as in `equilibrium`.

    Returns:
        The axes. Any range in which the population has died out is shaded, and has no curves.

    Raises:
        ValueError: If there are more than four genes or fewer than two values of μ, if the
            population has died out at every μ, or if `equilibrium` would refuse a μ or an option.
        TypeError: If `landscape` is not a landscape.

    References:
        Figure 5 of the paper.
    """
    landscape = few_genes(landscape, "genes, with a curve for each node")
    progress = options.pop("progress", None)
    rates, steps = _range_of(mu), cascade(landscape, **options)
    _require_life(steps, rates)
    cuts = steps.transitions[(rates[0] < steps.transitions) & (steps.transitions < rates[-1])]
    rates = np.union1d(rates, np.outer(cuts, [1 - _BESIDE, 1, 1 + _BESIDE]))
    state = equilibrium(landscape, rates, progress=progress, **options)
    shares = state.fractions.copy()
    shares[np.isin(rates, cuts)] = np.nan  # a jump is a gap in the curve, not a cliff
    shares[state.extinct] = np.nan

    ax = ax or new_axes("", "")
    _label_axes(ax, r"fraction $\tilde z_\nu$")
    return _by_node(ax, landscape, rates, shares, steps)


def _label_axes(ax: Axes, ylabel: str) -> None:
    """Keep the caller's labels. In a stack that shares μ, leave it to the lowest axes."""
    shows_values_of_mu = ax.xaxis.get_major_ticks()[0].label1.get_visible()
    if shows_values_of_mu and not ax.get_xlabel():
        ax.set_xlabel(MU_LABEL)
    if not ax.get_ylabel():
        ax.set_ylabel(ylabel)


def _range_of(mu: ArrayLike) -> Floats:
    """The values of μ, rising, if there are enough for a curve."""
    rates = np.unique(mutation_rates(mu, 1))
    if len(rates) < 2:
        raise ValueError(
            f"μ has the one value {rates[0]:g}, and a curve needs more. "
            "Give a range, such as np.linspace(0, 4, 200)."
        )
    return rates


def _require_life(steps: Cascade, rates: Floats) -> None:
    last = steps.phases[-1]
    if last.extinct and last.start <= rates[0]:
        raise ValueError(
            f"The population dies out at μ = {last.start:.6g}, so there is nothing to draw from "
            f"μ = {rates[0]:g} on. Start at a smaller μ."
        )


def _by_node(
    ax: Axes, landscape: Landscape | PartialLandscape, mu: Floats, curves: Floats, steps: Cascade
) -> Axes:
    for n, curve in enumerate(curves.T):
        node = landscape.node(n) if isinstance(landscape, Landscape) else landscape.strains[n]
        index = sum(1 << landscape.genes.index(gene) for gene in node)
        line = plot_node(ax, mu, curve, index, len(landscape.genes), label=landscape.label(node))
        line.set_linestyle(node_line(n)["linestyle"])  # a few strains of many could share dashes
    mark_transitions(ax, steps.transitions)
    if (last := steps.phases[-1]).extinct and last.start < mu[-1]:
        ax.axvspan(last.start, mu[-1], color="0.93", zorder=0, label=DIED_OUT)
    ax.set_xlim(mu.min(), mu.max())
    legend(ax, 5 if len(curves.T) <= 4 else 4)
    return ax
