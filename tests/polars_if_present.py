"""Polars as `pl`, or a stand-in where it has no wheel, as on free-threaded Python.

Lists of cases can be built from the stand-in. A test skips if it uses the stand-in, or has it among its parameters.
"""

import os

import pytest


class _Absent:
    def __getattr__(self, name):
        if name.startswith("_"):
            raise AttributeError(name)
        return self()

    def __call__(self, *_arguments, **_options):
        is_within_a_test = "PYTEST_CURRENT_TEST" in os.environ
        if is_within_a_test:
            pytest.skip("needs Polars")
        return self


try:
    import polars as pl
except ModuleNotFoundError:
    pl = _Absent()

HAS_POLARS = not isinstance(pl, _Absent)


def needs_absent_polars(value):
    if type(value) in (list, tuple) and not HAS_POLARS:
        return any(map(needs_absent_polars, value))
    return isinstance(value, _Absent)


def if_polars(*cases):
    """Returns `cases`, or none without Polars, so that a test that loops over its cases still tries the others."""
    return list(cases) if HAS_POLARS else []
