"""Shared by the tests and by the examples in qslib's docstrings."""

import os

# The suite runs one process a core, so more threads in each would only compete.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest  # noqa: E402
from hypothesis import settings  # noqa: E402

import qslib  # noqa: E402

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture
def two():
    return qslib.Landscape([10, 5, 5, 1], lengths=[20, 20], genes=["A", "B"])


@pytest.fixture(autouse=True)
def _doctest_names(doctest_namespace, two):
    doctest_namespace.update(qslib=qslib, two=two)
