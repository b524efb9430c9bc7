"""The windows and resamplers of pandas and xarray. Each can be iterated over, and so could pass for one sequence."""

from typing import Any

from .lazy import classes_of

_CONSTRUCT = "make the windows a dimension with .construct(...), and pass that array with its axis"

# The items of these classes are no plain windows. Each is given by library and name, with the end of its message.
_REFUSED_AS_ROWS = {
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
    """Refuses windows that cannot serve as many sequences. The rolling and expanding windows of pandas can."""
    for library_and_class in classes_of(value):  # The most specific class comes first, and decides.
        if library_and_class in _REFUSED_AS_ROWS:
            raise TypeError(f"{name} {_REFUSED_AS_ROWS[library_and_class]}")


def check_one(value: Any, name: str, instead: str) -> None:
    """Refuses any windows as one sequence. If they could serve as many sequences, the message advises `instead`."""
    check_rows(value, name)
    if ("pandas", "BaseWindow") in classes_of(value):
        raise TypeError(f"{name} has many windows, not one sequence: {instead}")
