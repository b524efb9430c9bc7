"""The errors for an argument that should be one sequence, but is a single value or many sequences.

In each function, `name` is what the message calls the argument, and `instead` is the advice for many sequences.
"""

from typing import Any

from .._base.errors import shown
from .wrappers import is_from

# The default for `instead`. Only the functions of sequences leave it so, and their messages offer more ways out.
COMPARE_ROWS = "compare its rows with pdist or cdist"


def of_single_value(value: object, name: str) -> TypeError:
    is_missing = value is None or (isinstance(value, float) and value != value)
    advice = "; if it is missing, leave it out or make it an empty list" if is_missing else ""
    return TypeError(
        f"{name} must be a sequence, such as a list, str or 1-D array, not the single value {shown(value)}{advice}"
    )


def of_many_dimensions(array: Any, name: str, instead: str) -> ValueError:
    return ValueError(
        f"{name} is a {array.ndim}-D array of shape {array.shape}, not one sequence: "
        f"pass one row, flatten it with .ravel(), or {instead}"
    )


def of_groups(groups: Any, name: str, instead: str) -> TypeError:
    advice = f"taking each group as a row, {instead}"
    if instead == COMPARE_ROWS:
        # A function of one sequence can also be called for each group.
        advice = f"for a figure of each, call the function on it, as in groups{_call_for_each(groups)}; or, {advice}"
    return TypeError(f"{name} has groups, not one sequence: {advice}")


def _call_for_each(groups: Any) -> str:
    """Returns the code that calls `inversions` for each of the `groups`."""
    if type(groups).__module__.startswith("polars"):
        return '.agg(polars.col("name").implode().map_elements(tauseq.inversions, return_dtype=polars.Int64))'
    if groups.ndim > 1:
        return '["name"].apply(tauseq.inversions)'
    return ".apply(tauseq.inversions)"


def of_table(table: Any, name: str, instead: str) -> TypeError:
    start = f"{name} is a table, not one sequence: pass one column"
    if instead != COMPARE_ROWS:
        return TypeError(f"{start}, or {instead}")
    # In a sequence, each row of a table may be one element.
    records = _call_for_records(table)
    return TypeError(f"{start}; if each row is one element, pass {records}; if each is a sequence, {instead}")


def _call_for_records(table: Any) -> str:
    """Returns the code that makes one column of records from `table`."""
    if is_from(table, "pandas", "DataFrame"):
        return "pandas.MultiIndex.from_frame(table)"
    if is_from(table, "polars", "DataFrame"):
        return "table.to_struct()"
    return "pyarrow.table(table).to_struct_array()"
