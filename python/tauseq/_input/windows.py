"""The windows and resamplers of pandas and xarray. Each can be iterated over, and so could pass for one sequence."""

from typing import Any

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


def _classes(value: object) -> list[tuple[str, str]]:
    return [(str(kind.__module__).partition(".")[0], kind.__name__) for kind in type(value).__mro__]


def check_rows(value: Any, name: str) -> None:
    """For a call that takes many sequences. pandas' rolling and expanding windows are such."""
    for kind in _classes(value):
        if kind in _NO_ROWS:
            raise TypeError(f"{name} {_NO_ROWS[kind]}")


def check_one(value: Any, name: str, instead: str) -> None:
    """For a call that takes one sequence. For many windows, the message advises `instead`."""
    check_rows(value, name)
    if ("pandas", "BaseWindow") in _classes(value):
        raise TypeError(f"{name} has many windows, not one sequence: {instead}")
