"""What each kind of function tells a user who passes many vectors in place of one."""

from typing import NamedTuple


class Advice(NamedTuple):
    """The way out for each form of many vectors, and which forms the function takes."""

    for_rows: str
    for_tables: str
    for_groups: str
    for_windows: str
    takes_many: bool = False  # Whether it has an axis, and takes two groupings.
    takes_lists: bool = True  # Whether lists may be the values of a vector, which then gets only a warning.


WITH_AXIS = Advice(
    "pass axis=1 to compare row with row",
    "give ranks.correlation axis=1 to pair rows, or axis=0 to pair columns; or compare its columns with "
    "ranks.correlation_matrix, or its rows with ranks.pdist",
    "group both by the same keys, or pass axis=1 to compare each group with one vector",
    "pass axis=1 to compare window with window; for tau, ranks.rolling_correlation(x, y, window) on the columns "
    "themselves is far faster",
    takes_many=True,
)
_EACH_PAIR = "call it for each pair of them, as in map(ranks.pair_counts, x, y)"
FOR_COUNTS = Advice(
    _EACH_PAIR,
    "call it for each pair of rows, as in map(ranks.pair_counts, numpy.asarray(x), numpy.asarray(y))",
    "call it for each group; with two groupings, as in "
    "{key: ranks.pair_counts(group, y.get_group(key)) for key, group in x}",
    _EACH_PAIR,
)
FOR_SERIES = Advice(
    "call ranks.rolling_correlation for each pair of rows",
    "call ranks.rolling_correlation for each pair of columns",
    "call it for each group, as in {key: ranks.rolling_correlation(group, y.get_group(key), 30) for key, group in x}",
    "ranks.rolling_correlation makes the windows, so pass the column itself",
    takes_lists=False,
)
