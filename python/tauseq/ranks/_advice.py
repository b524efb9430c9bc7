"""What each kind of function tells a user who passes many vectors in place of one."""

from typing import NamedTuple


class Advice(NamedTuple):
    """The remedy for each form in which many vectors may come, and which of the forms a function accepts."""

    for_rows: str
    for_tables: str
    for_groups: str
    for_windows: str
    takes_many: bool = False  # Whether the function has an `axis` parameter and accepts two grouped columns.
    takes_lists: bool = True  # Whether a vector whose values are lists gets only a warning, and not an error.


# The advice of the functions that have an `axis` parameter, such as `correlation`.
WITH_AXIS = Advice(
    for_rows="pass axis=1 to compare row with row",
    for_tables=(
        "give ranks.correlation axis=1 to pair rows, or axis=0 to pair columns; or compare its columns with "
        "ranks.correlation_matrix, or its rows with ranks.pdist"
    ),
    for_groups="group both by the same keys, or pass axis=1 to compare each group with one vector",
    for_windows=(
        "pass axis=1 to compare window with window; for tau, ranks.rolling_correlation(x, y, window) on the columns "
        "themselves is far faster"
    ),
    takes_many=True,
)

_COUNT_EACH_PAIR = "call it for each pair of them, as in map(ranks.pair_counts, x, y)"

# The advice of `pair_counts`.
FOR_COUNTS = Advice(
    for_rows=_COUNT_EACH_PAIR,
    for_tables="call it for each pair of rows, as in map(ranks.pair_counts, numpy.asarray(x), numpy.asarray(y))",
    for_groups=(
        "call it for each group; with two groupings, as in "
        "{key: ranks.pair_counts(group, y.get_group(key)) for key, group in x}"
    ),
    for_windows=_COUNT_EACH_PAIR,
)

# The advice of `rolling_correlation`.
FOR_SERIES = Advice(
    for_rows="call ranks.rolling_correlation for each pair of rows",
    for_tables="call ranks.rolling_correlation for each pair of columns",
    for_groups=(
        "call it for each group, as in {key: ranks.rolling_correlation(group, y.get_group(key), 30) "
        "for key, group in x}"
    ),
    for_windows="ranks.rolling_correlation makes the windows, so pass the column itself",
    takes_lists=False,
)
