"""The windows and resamplers of pandas and xarray. Each can be iterated over, and so could pass for one sequence."""

from typing import Any

from .lazy import classes_of

_CONSTRUCT = "make the windows a dimension with .construct(...), and pass that array with its axis"

# By library and class: those whose items are no plain windows, and what to do instead. The first match decides.
_NO_ROWS = {
    ("pandas", "ExponentialMovingWindow"): (
        "is an exponentially weighted window, but swaps are counted without such weights: use .rolling(...)"
    ),
    ("pandas", "Resampler"): (
        'is a resampler: group by the same periods instead, as with .groupby(pandas.Grouper(freq="MS"))'
    ),
    ("xarray", "GroupBy"): "has xarray's groups: take .to_series() of the array, and group that with pandas",
    ("xarray", "Rolling"): f"has xarray's windows: {_CONSTRUCT}",
    ("xarray", "Coarsen"): f"has xarray's blocks: {_CONSTRUCT}",
}


def check_rows(value: Any, name: str) -> None:
    """For a call that takes many sequences. pandas' rolling and expanding windows are such."""
    for kind in classes_of(value):
        if kind in _NO_ROWS:
            raise TypeError(f"{name} {_NO_ROWS[kind]}")


def check_one(value: Any, name: str, instead: str) -> None:
    """For a call that takes one sequence. For many windows, the message advises `instead`."""
    check_rows(value, name)
    if ("pandas", "BaseWindow") in classes_of(value):
        raise TypeError(f"{name} has many windows, not one sequence: {instead}")
