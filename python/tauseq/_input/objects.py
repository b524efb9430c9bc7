"""Labelling canonical values through their own `__hash__` and `__eq__`, or `__lt__`. Any elements can go this way."""

from typing import Any

from .. import _core
from .._base.errors import is_refusal, shown
from . import times
from .rules import Rules

_KEY_ADVICE = (
    "convert them with a key=, such as tuple for lists, frozenset for sets, or "
    "lambda element: json.dumps(element, sort_keys=True) for dicts, nested or not"
)


def label(lists: list[Any], rules: Rules) -> _core.Labelled:
    users_error = None
    if not rules.sorts:
        try:
            return _core.label_objects(lists, None)
        except TypeError as error:  # Which is how any object says that it has no hash.
            if is_refusal(error) and rules.purpose == "hash":
                raise TypeError(f'{error}; algorithm="hash" needs hashable elements: {_KEY_ADVICE}') from None
            if rules.purpose == "hash":
                raise
            if not is_refusal(error):
                users_error = error
        if users_error is None and (labelled := _lists_by_hash(lists)) is not None:
            return labelled
    sortable = lists if rules.needs_order else _by_family(lists, rules)
    try:
        return _core.label_objects(sortable, _check_conflict)
    except TypeError as error:
        if not is_refusal(error):
            raise
        if users_error is not None:
            raise users_error from users_error.__cause__
        if times.Ticks in _core.Survey(lists).types:
            raise TypeError(times.UNORDERED) from None
        if rules.purpose == "rank":
            error.add_note(f"Cannot rank {rules.name(0)}: give its values one type, or leave out a column of names")
            raise
        needed = "hashable or ordered" if rules.purpose == "auto" else "ordered"
        raise TypeError(f"{error}; the elements must be {needed} here: {_KEY_ADVICE}") from None


def _lists_by_hash(lists: list[Any]) -> _core.Labelled | None:
    """If all the elements are lists, their tuples are equal just where they are, and hashing those beats sorting."""
    if not set(_core.Survey(lists).types) <= {list, type(None)}:
        return None
    tuples = [[None if items is None else tuple(items) for items in elements] for elements in lists]
    try:
        return _core.label_objects(tuples, None)
    except TypeError:
        return None


def _check_conflict(x: object, y: object) -> None:
    """`<` and `==` disagree on whether these are the same. That is harmless if `==` is mere identity."""
    if any(type(element).__eq__ is not object.__eq__ for element in (x, y)):
        raise TypeError(
            f"cannot sort {shown(x)} and {shown(y)}: < and == disagree on whether they are the same, so < is not "
            "a total order; compare them by a key=, such as frozenset for sets, and without algorithm='sort'"
        )


def _by_family(lists: list[Any], rules: Rules) -> list[Any]:
    """Lets built-in values be sorted that Python would not, such as 1 and "1". Any order serves to find equals."""
    families = {rules.canonical.treatment(kind).family for kind in _core.Survey(lists).types} - {"missing"}
    if None in families or (len(families) == 1 and families.isdisjoint(("complex", "time"))):
        return lists

    def tagged(value: Any) -> tuple[Any, ...]:
        family = rules.canonical.treatment(type(value)).family
        if isinstance(value, times.Ticks):
            return family, value.scale.name, value.value
        return (family, value.real, value.imag) if isinstance(value, complex) else (family, value)

    return [[None if value is None else tagged(value) for value in values] for values in lists]
