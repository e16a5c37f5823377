"""The paper's main result: the error cascade and the equilibrium of long genes.

It needs numpy alone. Three files tell the story::

    landscape.py      a fitness κ for each node                      Section II A
    cascade.py        the upper envelope of the nodes' κ_eff         Section III B 3
    equilibrium.py    the population at one μ, in four steps         Eqs. 13 to 21

The steps of the equilibrium::

    ties.py           the sources, and the share of each             Eqs. 17 and 21
    substitution.py   the nodes downstream, in N·2^N operations      Eq. 20
    descendants.py    the population that each source sustains       Eq. 21

The models of replication::

    model_base.py     what a model must supply; κ_eff                Eqs. 13 and 20
    replication.py    conservative and semiconservative              Eqs. 13, 18, 20 and 37
    repair.py         an error rate for each node                    not in the paper

And the rest::

    bits.py           nodes as binary numbers
    lattice.py        G_ν, Ω̃, κ_eff and Ω_max, by genes' names       Section III A
    genome.py         independent genes, up to a million
    population.py     what the results have in common                Eq. 12
"""
