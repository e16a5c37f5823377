"""Distances from the master sequence within long genes.

::

    hamming.py        `hamming_distribution`                Eqs. 9 to 11, 22 to 28
    large_grids.py    its substitution, for many classes
    localization.py   `localization_lengths`                Eqs. 29 to 36
"""
