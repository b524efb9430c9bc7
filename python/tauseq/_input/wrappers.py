"""Getting at the column inside a wrapper. Left to `__array__`, a library would convert it, and might lose something."""

import importlib
import sys
from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any

import numpy as np

from .. import _core
from .._base.errors import warn
from . import arrow_formats, lazy

_CAPSULES = ("__arrow_c_stream__", "__arrow_c_array__")
_INSTALL = "install PyArrow (pip install pyarrow), and it is read exactly"

# The classes of each module that our adapters read as columns, or as tables, and those that wrap a column.
_COLUMNS = {
    "pandas": ("Series", "Index"),
    "pandas.api.extensions": ("ExtensionArray",),
    "polars": ("Series",),
    "pyarrow": ("Array", "ChunkedArray"),
}
_TABLES = {"pandas": ("DataFrame",), "polars": ("DataFrame",), "pyarrow": ("Table", "RecordBatch")}
_WRAPPERS = {"narwhals": ("Series",), "xarray": ("DataArray", "Variable")}


def _is_among(kind: type, classes: Mapping[str, tuple[str, ...]]) -> bool:
    """`issubclass` for libraries that may be absent. If one is not imported yet, no class can be from it."""
    if kind is list or kind is np.ndarray:  # These are the usual input, and the search takes microseconds.
        return False
    for module, names in classes.items():
        if (library := sys.modules.get(module)) is None:
            continue
        for name in names:
            if (base := getattr(library, name, None)) is not None and issubclass(kind, base):
                return True
    return False


def is_from(value: object, module: str, *classes: str) -> bool:
    return module in sys.modules and _is_among(type(value), {module: classes})


def is_column(value: object) -> bool:
    return _is_among(type(value), _COLUMNS)


def is_table(value: object) -> bool:
    return _is_among(type(value), _TABLES)


def is_arrow_scalar(kind: type) -> bool:
    return _is_among(kind, {"pyarrow": ("Scalar",)})


def is_scalar_array(value: Any) -> bool:
    """Whether it offers an array without dimensions, as the scalars of torch and JAX do."""
    if not hasattr(type(value), "__array__") or is_column(value) or is_table(value) or has_capsule(value):
        return False
    if hasattr(value, "ndim"):
        return bool(value.ndim == 0)
    try:
        return bool(np.asanyarray(value).ndim == 0)
    except Exception:  # Then it has no value to offer, and is an object like any other.
        return False


def is_grouping(value: object) -> bool:
    name = type(value).__name__
    if not name.endswith("GroupBy"):
        return False
    library = type(value).__module__.partition(".")[0]
    # pandas names the windows and the resamplers within groups so too.
    if library == "pandas":
        return name in ("SeriesGroupBy", "DataFrameGroupBy")
    return library == "polars" and name != "LazyGroupBy"


def holds_column(kind: type) -> bool:
    """Whether its values are columns, or wrap one."""
    return _is_among(kind, _COLUMNS | _WRAPPERS) or any(hasattr(kind, method) for method in _CAPSULES)


def unwrapped(value: Any, name: str) -> Any:
    """What a wrapper holds, or else the value itself."""
    if _core.is_native(value) or type(value) is np.ndarray or is_column(value):
        return value
    [value] = lazy.computed([value])
    if is_from(value, "narwhals", "Series", "DataFrame"):
        return unwrapped(value.to_native(), name)
    if is_from(value, "xarray", "DataArray", "Variable"):
        return unwrapped(value.data, name)
    if has_capsule(value) and not (is_column(value) or is_table(value)):
        return _through_arrow(value, name)
    return value


def has_capsule(value: object) -> bool:
    return not isinstance(value, type) and any(hasattr(value, method) for method in _CAPSULES)


def _installed(module: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        return None


def _through_arrow(value: Any, name: str) -> Any:
    """Reads a producer of the Arrow PyCapsule protocol."""
    # The protocol does not tell a table from a column of structs, but a table names its columns.
    has_columns = hasattr(type(value), "columns") or hasattr(getattr(value, "schema", None), "names")
    is_stream = hasattr(value, "__arrow_c_stream__")
    # This offers the protocol alone, so that a reader cannot prefer another way in.
    method = _CAPSULES[0 if is_stream else 1]
    bare = SimpleNamespace(**{method: getattr(value, method)})
    arrow = _installed("pyarrow")
    if arrow is not None and hasattr(arrow.ChunkedArray, "_import_from_c_capsule"):  # From PyArrow 16 on.
        if has_columns or _is_from_pandas(arrow, getattr(value, "schema", value)):
            return arrow.table(value)
        return _without_stored_index(arrow, bare, arrow.chunked_array(bare) if is_stream else arrow.array(bare))
    polars = _installed("polars")
    if polars is not None and hasattr(polars.Series, "__arrow_c_stream__"):  # From Polars 1.3 on.
        series = _through_polars(polars, value, method, name)
        if series.dtype == polars.Categorical:
            warn(f"{name} is an Arrow dictionary, and Polars does not keep the order of its categories: {_INSTALL}")
        # Polars drops the metadata that names a stored index, but pandas gives an unnamed one away.
        fields = series.struct.fields if series.dtype == polars.Struct else []
        index = [field for field in fields if field.startswith("__index_level_")]
        return series.struct.unnest().drop(index) if has_columns or index else series
    return _without_a_reader(value, name)


def _through_polars(polars: Any, producer: Any, method: str, name: str) -> Any:
    refusal = f"{name} holds Arrow data of a type that Polars cannot read: {_INSTALL}"
    exported = getattr(producer, method)()
    # Polars would panic on a decimal of 256 bits, and print that.
    if any(each.startswith(b"d:") and each.split(b",")[2:] == [b"256"] for each in arrow_formats.of(exported)):
        raise TypeError(refusal)
    try:
        return polars.Series(SimpleNamespace(**{method: lambda *_, **__: exported}))
    except (ValueError, polars.exceptions.PolarsError, polars.exceptions.PanicException) as error:
        raise TypeError(refusal) from error


def _is_from_pandas(arrow: Any, schema: Any) -> bool:
    return hasattr(schema, "__arrow_c_schema__") and b"pandas" in (arrow.field(schema).metadata or ())


def _without_stored_index(arrow: Any, producer: Any, column: Any) -> Any:
    """The column; or its table, if that stores a pandas index. Only a table's schema says so, so it is asked again."""
    if not arrow.types.is_struct(column.type):
        return column
    read_again = arrow.RecordBatchReader.from_stream if hasattr(producer, _CAPSULES[0]) else arrow.record_batch
    try:
        schema = read_again(producer).schema
    except Exception:  # It can be read only once.
        return column
    if not any(isinstance(name, str) for name in (schema.pandas_metadata or {}).get("index_columns", [])):
        return column
    return arrow.Table.from_arrays(column.flatten(), schema=schema)


def _without_a_reader(value: Any, name: str) -> Any:
    refusal = f"{name} holds Arrow data, and no library here can read that without loss: {_INSTALL}"
    if not hasattr(value, "__array__"):
        elements = list(value) if hasattr(type(value), "__iter__") else None
        if elements is None or any(hasattr(element, "as_py") or has_capsule(element) for element in elements):
            raise TypeError(refusal)
        return elements
    try:
        array = np.asanyarray(value)
    except (TypeError, ValueError, NotImplementedError) as error:
        raise TypeError(refusal) from error
    # Beside a null, integers become floats, which hold them exactly only so far.
    if (
        array.dtype.kind == "f"
        and np.isnan(array).any()
        and (abs(array) >= 2.0 ** (np.finfo(array.dtype).nmant + 1)).any()
    ):
        raise TypeError(refusal)
    if array.dtype.kind not in "biuf":
        warn(f"{name} holds Arrow data, which may lose time zones, precision or the order of categories: {_INSTALL}")
    return array
