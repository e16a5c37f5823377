"""Populations in time.

::

    mutation.py       the chances of mutation                       Eqs. 2, 6 and 8
    systems.py        the four systems of equations                 Eqs. 7, 8, 11 and 13
    time_courses.py   `rate_matrix` and `time_course`               Eqs. 5, 14 and C1
    growth.py         a time course, by the cheaper of two routes
    exponential.py    those routes to exp(Bt), in positive terms
    drift.py          `wright_fisher`, a finite population          not in the paper
"""

# This path was a module in releases 0.1.0 and 0.2.0, and programs and pickles name these by it.
from .systems import Equations, System, system_of
from .time_courses import TimeCourse, rate_matrix, time_course

__all__ = ["Equations", "System", "TimeCourse", "rate_matrix", "system_of", "time_course"]
