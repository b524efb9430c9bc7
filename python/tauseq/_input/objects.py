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
    """Labels `lists` of canonical values. With the purpose "auto", values that cannot be hashed are sorted instead."""
    if rules.sorts:
        return _by_sorting(lists, rules, hash_error=None)
    hash_error = None
    try:
        return _core.label_objects(lists, None)
    except TypeError as error:  # Any object says with a TypeError that it has no hash.
        if rules.purpose == "hash":
            if is_refusal(error):
                raise TypeError(f'{error}; algorithm="hash" needs hashable elements: {_KEY_ADVICE}') from None
            raise
        if not is_refusal(error):
            hash_error = error
    if hash_error is None:
        labelled = _lists_by_hash(lists)
        if labelled is not None:
            return labelled
    return _by_sorting(lists, rules, hash_error)


def _by_sorting(lists: list[Any], rules: Rules, hash_error: TypeError | None) -> _core.Labelled:
    """Labels `lists` by sorting their values.

    `hash_error` is what a user's own method raised when the values were hashed. If Python then refuses to sort them,
    that error is raised, since it says more than the refusal does.
    """
    sortable = lists if rules.needs_order else _tagged_by_family(lists, rules)
    try:
        return _core.label_objects(sortable, _check_conflict)
    except TypeError as error:
        if not is_refusal(error):
            raise
        if hash_error is not None:
            raise hash_error from hash_error.__cause__  # The `from` keeps the refusal out of the traceback.
        if times.Ticks in _core.Survey(lists).types:
            raise TypeError(times.UNORDERED) from None
        if rules.purpose == "rank":
            error.add_note(f"Cannot rank {rules.name(0)}: give its values one type, or leave out a column of names")
            raise
        needed = "hashable or ordered" if rules.purpose == "auto" else "ordered"
        raise TypeError(f"{error}; the elements must be {needed} here: {_KEY_ADVICE}") from None


def _lists_by_hash(lists: list[Any]) -> _core.Labelled | None:
    """Labels elements that are themselves lists by hashing them as tuples, which is faster than sorting them.

    Two such tuples are equal just if their lists are. Returns None for other elements, or if a tuple has no hash.
    """
    types = set(_core.Survey(lists).types)
    if not types <= {list, type(None)}:
        return None
    tuples = []
    for elements in lists:
        tuples.append([None if element is None else tuple(element) for element in elements])
    try:
        return _core.label_objects(tuples, None)
    except TypeError:
        return None


def _check_conflict(x: object, y: object) -> None:
    """Refuses two elements on which `<` and `==` disagree, such as the sets {1} and {2}, of which neither is less.

    The extension calls this for such a pair. The conflict is harmless if `==` is mere identity for both elements.
    """
    if any(type(element).__eq__ is not object.__eq__ for element in (x, y)):
        raise TypeError(
            f"cannot sort {shown(x)} and {shown(y)}: < and == disagree on whether they are the same, so < is not "
            "a total order; compare them by a key=, such as frozenset for sets, and without algorithm='sort'"
        )


def _tagged_by_family(lists: list[Any], rules: Rules) -> list[Any]:
    """Lets built-in values be sorted that Python would refuse to sort. Any order serves to find equal values.

    The values 1 and "1" become ("real", 1) and ("str", "1"), so that only values of one family are compared.
    """
    families = {rules.canonical.treatment(kind).family for kind in _core.Survey(lists).types}
    families.discard("missing")
    if None in families:  # A value without a family may be equal to any other, so no tag may set it apart.
        return lists
    # Complex numbers have no order, and neither have times on different scales.
    has_own_order = len(families) == 1 and families.isdisjoint(("complex", "time"))
    if has_own_order:
        return lists

    def tagged(value: Any) -> tuple[Any, ...]:
        family = rules.canonical.treatment(type(value)).family
        if isinstance(value, times.Ticks):
            return family, value.scale.name, value.value
        if isinstance(value, complex):
            return family, value.real, value.imag
        return family, value

    tagged_lists = []
    for values in lists:
        tagged_lists.append([None if value is None else tagged(value) for value in values])
    return tagged_lists
