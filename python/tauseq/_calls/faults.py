"""Wording the extension's failures for the user."""

from collections.abc import Callable

from .. import _core
from .._base.errors import Limit, MismatchError, Surplus, limit_error, shown, too_many_items
from .._input import Input
from . import kinds

TO_DROP = 'pass unmatched="drop" to compare only the elements that they share'

Advice = str | Callable[[], str]  # For a mismatch. It is a function if it takes work to find.


def is_declined(failure: _core.Failure) -> bool:
    """Whether nothing is known to be wrong, and the input or the options only need the package's help."""
    return bool(failure.args[0] == _core.Fault.NOT_NATIVE)


def without_traceback(failure: _core.Failure) -> _core.Failure:
    """A failure that is kept in a variable would form a cycle with its frame, and keep the sequences alive."""
    return failure.with_traceback(None)


def explained(failure: _core.Failure, source: Input, rows: int = 0, advice: Advice = TO_DROP) -> Exception:
    """The exception for the user."""
    fault, position, pair = failure.args
    first, second = (0, 1) if pair is None else (pair[0], rows + pair[1])
    match fault:
        case _core.Fault.TOO_LONG:
            _ = source.columns  # Names the sequence, if one alone is too long.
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
    error = _mismatch(source, first, second, advice() if callable(advice) else advice)
    error._pair = pair
    return error


def _mismatch(source: Input, first: int, second: int, advice: str) -> MismatchError:
    a, b, a_name, b_name = source.length(first), source.length(second), source.name(first), source.name(second)
    surplus = None
    if a != b:
        facts = f"{a_name} has {a} {'elements' if source.ngram == 1 else 'windows'} and {b_name} has {b}"
    elif surplus := _first_surplus(source, first, second):
        element = _shown_at(source, first, surplus.position)
        facts = f"{element} occurs {times(surplus.in_first)} in {a_name} and {times(surplus.in_second)} in {b_name}"
    else:
        facts = f"{a_name} or {b_name} changed during the call, or its elements compare inconsistently"
    if a and b:
        advice = _type_advice(source, first, second, surplus.position if surplus else 0) + advice
    error = MismatchError(f"the contents differ: {facts}; {advice}")
    error._surplus = surplus
    return error


def _shown_at(source: Input, index: int, position: int) -> str:
    column = source.column(index)
    if source.ngram == 1:
        return shown(column.element(position))
    width = min(source.ngram, 7)  # No more than these would be shown.
    return f"the window {shown(tuple(column.element(position + offset) for offset in range(width)))}"


def times(count: int) -> str:
    return "1 time" if count == 1 else f"{count} times"


def _first_surplus(source: Input, first: int, second: int) -> Surplus | None:
    """Matching works in place, so the labels are made again: only a failure pays for these counts."""
    found = source.label().first_surplus(first, second)
    return None if found is None else Surplus(*found)


def _type_advice(source: Input, first: int, second: int, position: int) -> str:
    """Names the usual slips, such as str against bytes, or a time zone on one side."""

    def holds(index: int) -> str | None:
        column = source.column(index)
        return "bytes" if isinstance(column.values, bytes) else kinds.of(column.element(position), text="str")

    a, b = holds(first), holds(second)
    if a is None or b is None or a == b or {a, b} == {"bytes", "numbers"}:
        return ""
    fix = "decode the bytes" if "bytes" in (a, b) else "convert one side"
    return (
        f"{source.name(first)} holds {a} where {source.name(second)} holds {b}, and those are never equal: {fix}, or "
    )
