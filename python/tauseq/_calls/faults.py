"""Wording the extension's failures for the user."""

from collections.abc import Callable

from .. import _core
from .._base.errors import Limit, MismatchError, Surplus, limit_error, shown, too_many_items
from .._input import Input
from .._input.column import Column
from . import kinds

TO_DROP = 'pass unmatched="drop" to compare only the elements that they share'

# What a message advises for a mismatch. It is a function if the advice takes work to find.
Advice = str | Callable[[], str]

# `shown` prints six elements of a tuple, and a seventh makes it add "...". Fetching more would change nothing.
_MOST_FETCHED_OF_A_WINDOW = 7


def is_declined(failure: _core.Failure) -> bool:
    """Returns whether nothing is known to be wrong, and the input or the options only need the package's help."""
    return bool(failure.args[0] == _core.Fault.NOT_NATIVE)


def without_traceback(failure: _core.Failure) -> _core.Failure:
    """Makes `failure` safe to keep in a variable, where it would form a cycle that keeps the sequences alive."""
    return failure.with_traceback(None)


def explained(failure: _core.Failure, source: Input, rows: int = 0, advice: Advice = TO_DROP) -> Exception:
    """Returns the exception that tells the user of `failure`. The message for a mismatch ends with `advice`.

    In a batch, `failure` names a row and a column, and column 0 is the sequence that has the index `rows` in `source`.
    """
    fault, position, pair = failure.args
    first, second = _sequence_indices(pair, rows)
    match fault:
        case _core.Fault.TOO_LONG:
            _ = source.columns  # If one sequence alone is too long, reading it raises an error that names it.
            message = f"the sequences together have more than {_core.MAX_LENGTH:,} elements to sort or tell apart"
            return limit_error(Limit.LENGTH, message)
        case _core.Fault.TOO_MANY_ITEMS:
            return too_many_items(source.name(0))
        case _core.Fault.MISSING:
            return ValueError(
                f"{source.name(0)} has a missing value at position {position}, which has no place in an order: "
                "leave the missing values out, or fill them in"
            )
        case _core.Fault.REPEATED:
            return ValueError(
                f"{source.name(first)} has {_shown_at(source, first, position)} more than once, so it has no one rank: "
                "ranks.from_orderings and ranks.top_k_distance need the repeats removed, as by dict.fromkeys"
            )
        case _core.Fault.SEARCH_LIMIT:
            message = (
                f"{source.name(first)} and {source.name(second)} leave too many ways to drop their surplus copies "
                'for an exact search: unmatched="drop-approx" always answers, and windows leave fewer ways (try '
                "ngram=3 for words, or 12 for characters)"
            )
            return limit_error(Limit.SEARCH, message, pair)
        case _core.Fault.COST_OVERFLOW:
            message = f"the distance from {source.name(first)} to {source.name(second)} is more than 2**63 - 1"
            return limit_error(Limit.COST, f"with its drop_cost, {message}: lower drop_cost", pair)
    advice_text = advice() if callable(advice) else advice
    error = _mismatch(source, first, second, advice_text)
    error._pair = pair
    return error


def _sequence_indices(pair: tuple[int, int] | None, rows: int) -> tuple[int, int]:
    """Returns the indices of the two sequences that failed. `pair` is a batch's row and column, or else None."""
    if pair is None:
        return 0, 1
    row, column = pair
    return row, rows + column


def _mismatch(source: Input, first: int, second: int, advice: str) -> MismatchError:
    """Returns the error that says how the contents of the sequences at the indices `first` and `second` differ."""
    first_length = source.length(first)
    second_length = source.length(second)
    first_name = source.name(first)
    second_name = source.name(second)
    surplus = _first_surplus(source, first, second) if first_length == second_length else None
    if first_length != second_length:
        unit = "elements" if source.ngram == 1 else "windows"
        facts = f"{first_name} has {first_length} {unit} and {second_name} has {second_length}"
    elif surplus is not None:
        element = _shown_at(source, first, surplus.position)
        times_in_first = count_of_times(surplus.in_first)
        times_in_second = count_of_times(surplus.in_second)
        facts = f"{element} occurs {times_in_first} in {first_name} and {times_in_second} in {second_name}"
    else:
        facts = f"{first_name} or {second_name} changed during the call, or its elements compare inconsistently"
    if first_length > 0 and second_length > 0:
        position = 0 if surplus is None else surplus.position
        advice = _type_advice(source, first, second, position) + advice
    error = MismatchError(f"the contents differ: {facts}; {advice}")
    error._surplus = surplus
    return error


def _shown_at(source: Input, index: int, position: int) -> str:
    """Returns how a message shows the element or the window at `position` in the sequence at `index`."""
    column = source.column(index)
    if source.ngram == 1:
        return shown(column.element(position))
    width = min(source.ngram, _MOST_FETCHED_OF_A_WINDOW)
    window = tuple(column.element(position + offset) for offset in range(width))
    return f"the window {shown(window)}"


def count_of_times(count: int) -> str:
    return "1 time" if count == 1 else f"{count} times"


def _first_surplus(source: Input, first: int, second: int) -> Surplus | None:
    """Finds an element that has more copies in the sequence at `first` than in the sequence at `second`.

    Matching has overwritten the labels, so they are made again. That way only a failure pays for these counts.
    """
    found = source.label().first_surplus(first, second)
    return None if found is None else Surplus(*found)


def _type_advice(source: Input, first: int, second: int, position: int) -> str:
    """Returns the start of the advice if the elements at `position` are of kinds that are never equal, or else "".

    It catches the usual slips, such as "abc" against b"abc", or a time zone on one side only.
    """
    first_kind = _kind_at(source.column(first), position)
    second_kind = _kind_at(source.column(second), position)
    if first_kind is None or second_kind is None or first_kind == second_kind:
        return ""
    both_kinds = {first_kind, second_kind}
    if both_kinds == {"bytes", "numbers"}:  # The elements of a `bytes` object are numbers, so these may be equal.
        return ""
    remedy = "decode the bytes" if "bytes" in both_kinds else "convert one side"
    return (
        f"{source.name(first)} holds {first_kind} where {source.name(second)} holds {second_kind}, and those are "
        f"never equal: {remedy}, or "
    )


def _kind_at(column: Column, position: int) -> str | None:
    if isinstance(column.values, bytes):
        return "bytes"
    return kinds.of(column.element(position), text="str")
