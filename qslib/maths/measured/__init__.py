"""Measured data, which is beyond the paper.

::

    partial.py           a network of which only some strains were measured
    standard_errors.py   the error of each fitness, from few replicates too
    resampling.py        `uncertainty`: the cascade of many redrawn landscapes
    bounds.py            confidence bounds that allow for near ties
    firm.py              the statements that hold together with 95% confidence
"""
