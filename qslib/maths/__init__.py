"""The fast solvers. They use numpy and scipy only: no printing, files or plotting.

The one exception is `to_frame`, which imports pandas when it is called. scipy, too, is imported
by the functions that use it, so that the core runs on numpy alone.

Start in `core`. Each folder imports only from those above it in this list, and its
`__init__.py` lists its files::

    base/         checks on input, tolerances, labels, tables and exports
    core/         the landscape, the cascade and the equilibrium    Eqs. 12 to 21, and 37
    distances/    Hamming distributions and localization lengths    Eqs. 9 to 11, 22 to 36
    measured/     standard errors, resampling, partial landscapes
    dynamics/     the systems of equations, time courses, drift     Eqs. 2 to 8, 11 to 14
    finite/       the equilibrium of genes of finite length         Eq. 8, Appendix C

The equations are those of Tannenbaum and Shakhnovich, Phys. Rev. E 70, 021903 (2004), numbered
as in the preprint, arXiv:q-bio/0402044. Eqs. 8 and 37 are corrected, as the book's errata
explain. The code here is arranged for speed and for accuracy. `qslib.paper` is its slow twin,
with one plain function for each equation.

Terms from the paper
--------------------

::

    node ν             a set of knocked-out genes; ∅ is the wild type
    level              the number of genes in a node
    fitness κ_ν        the rate at which a genome of node ν replicates
    μ                  the mean number of errors in one copy of the genome
    α_i, α_ν           the share of the genome in gene i, and in the genes of ν
    fraction z̃_ν       the share of the population in node ν; z in most comments
    κ_eff              κ_ν exp(−(1 − α_ν) μ), the rate of copies that stay in the node
    κ_max              the largest κ_eff, and the mean fitness at equilibrium
    tied nodes Ω_max   those whose κ_eff is κ_max
    sources Ω̃_max      the tied nodes from which mutation reaches no other tied node
    Hamming class      the genomes with given distances l_1, ..., l_N from the masters
    B                  the birth rates, by child (row) and parent (column)

A file that needs a term of its own defines it at the top. A constant whose comment calls it
*a choice* follows from neither the paper nor a bound: another value near it might serve as well.
"""
