"""Populations in time."""

# This path was a module in releases 0.1.0 and 0.2.0, and programs and pickles name these by it.
from .systems import Equations, System, system_of
from .time_courses import TimeCourse, rate_matrix, time_course

__all__ = ["Equations", "System", "TimeCourse", "rate_matrix", "system_of", "time_course"]
