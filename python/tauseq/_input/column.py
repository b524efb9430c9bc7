"""The one form that every container is read into."""

import enum
import itertools
import operator
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

# Bulk conversions go in pieces of this length, because one long call into C would not see Ctrl-C.
PIECE = 1 << 16

# Values that lie this far apart on average are fetched singly, and not with all that is between them.
_FAR_APART = 32


class Kind(enum.Enum):
    """What a column's `values` are. Equal buffers mean equal elements only within one kind."""

    PLAIN = "a str, bytes, list or numeric array, for the extension to look at"
    UTF8 = "strings, as a uint8 array and int64 offsets into it"
    BYTES = "byte strings, in the same form or as an S array"
    UCS4 = "a U array"
    DATETIME = "a datetime64 array"
    DATETIME_UTC = "a datetime64 array of instants that have a time zone, in UTC"
    DURATION = "a timedelta64 array"
    TIME_OF_DAY = "an int64 array of nanoseconds since midnight"
    LISTS = "lists, as a column of all their items and int64 offsets into it"
    RECORDS = "tuples, as their `Fields`"
    ENCODED = "objects of one type, as an `Encoded` column of plainer values"
    MASKED = "numbers or times with nulls among them, as `Masked`"


class Fields(NamedTuple):
    names: Sequence[str] | None
    fields: Sequence["Column"]


class Encoded(NamedTuple):
    """Values that stand for objects one to one, as whole cents do for decimals with two places."""

    encoding: Hashable  # Two columns' values can be compared only if this is equal.
    column: "Column"
    is_ordered: bool = True  # Whether the objects have an order, which is then that of the values.


class Masked(NamedTuple):
    """A buffer as its library holds it, which near copies are read from. All else takes `Column.unmasked`."""

    whole: "Column"  # Its values are meaningless where they are missing, so none may be fetched.
    is_missing: NDArray[np.bool_]
    read: Callable[[NDArray[Any]], "Column"]  # Reads a part of the buffer that has no nulls.

    def spread(self, part: slice) -> "Column":
        is_missing = self.is_missing[part]
        return self.read(self.whole.values[part][~is_missing]).with_gaps(is_missing)


def pieces(stop: int, start: int = 0) -> Iterator[slice]:
    return (slice(first, min(first + PIECE, stop)) for first in range(start, stop, PIECE))


def mapped(function: Callable[[Any], Any], values: Sequence[Any]) -> list[Any]:
    """`map` as a list, with a look for Ctrl-C between the pieces."""
    if len(values) <= PIECE:
        return list(map(function, values))
    results: list[Any] = []
    for part in pieces(len(values)):
        results += map(function, values[part])
    return results


class _Record(tuple[Any, ...]):
    """A tuple whose fields a `key` can also get by name."""

    __slots__ = ()
    names: Sequence[str] = ()

    def __getitem__(self, field: Any) -> Any:
        return super().__getitem__(self.names.index(field) if isinstance(field, str) else field)


@dataclass(frozen=True, slots=True)
class Column:
    """A sequence, as values and perhaps codes that pick from them.

    Codes serve categories and nulls alike. So a null is never fetched from a buffer, where it would need a value.
    """

    kind: Kind
    values: Any
    size: int  # The number of values.
    fetch: Callable[[slice], list[Any]]  # Some of the values, as exact Python objects.
    codes: NDArray[Any] | None = None  # Signed; -1 is the missing element.
    places: Callable[[], Iterable[int]] | None = None  # For ordered categories, each value's place in the order.
    all_categories: Callable[[], "Column"] | None = None  # If the values are only some of the ordered categories.

    @classmethod
    def plain(cls, values: Sequence[Any]) -> Self:
        return cls(Kind.PLAIN, values, len(values), lambda part: list(values[part]))

    @classmethod
    def of_objects(cls, size: int, fetch: Callable[[slice], list[Any]]) -> Self:
        """A column that has no buffer to offer."""
        return cls.plain([value for part in pieces(size) for value in fetch(part)])

    @classmethod
    def of_records(cls, names: Sequence[str] | None, fields: Sequence["Column"], size: int) -> Self:
        @cache
        def record_type() -> type:
            """Making a class takes long, and most columns are never fetched."""
            return tuple if names is None else type("Record", (_Record,), {"__slots__": (), "names": names})

        def fetch(part: slice) -> list[Any]:
            record = record_type()
            if not fields:
                return [record()] * len(range(size)[part])
            return list(map(record, zip(*(field.elements(part) for field in fields), strict=True)))

        return cls(Kind.RECORDS, Fields(names, fields), size, fetch)

    @classmethod
    def of_encoded(cls, encoded: Encoded, fetch: Callable[[slice], list[Any]]) -> Self:
        return cls(Kind.ENCODED, encoded, len(encoded.column), fetch)

    @classmethod
    def of_masked(cls, masked: Masked) -> Self:
        def fetch(part: slice) -> list[Any]:
            # A search for the first value that is present fetches each leading null by itself.
            is_missing = masked.is_missing[part]
            return [None] * len(is_missing) if is_missing.all() else masked.spread(part).elements()

        return cls(Kind.MASKED, masked, masked.whole.size, fetch)

    @classmethod
    def of_lists(cls, items: "Column", lengths: NDArray[Any]) -> Self:
        offsets = np.zeros(len(lengths) + 1, np.int64)
        np.cumsum(lengths, dtype=np.int64, out=offsets[1:])

        def fetch(part: slice) -> list[Any]:
            bounds = offsets[part.start : part.stop + 1]
            elements = items.elements(slice(int(bounds[0]), int(bounds[-1])))
            return [elements[start:end] for start, end in itertools.pairwise((bounds - bounds[0]).tolist())]

        return cls(Kind.LISTS, (items, offsets), len(lengths), fetch)

    def __len__(self) -> int:
        return self.size if self.codes is None else len(self.codes)

    def is_list(self) -> bool:
        """Whether the values are Python's objects."""
        return self.kind is Kind.PLAIN and type(self.values) in (list, tuple)

    def unmasked(self) -> "Column":
        """The same elements, with codes for the missing ones."""
        return self.values.spread(slice(None)) if self.kind is Kind.MASKED else self

    def whole_buffer(self) -> "Column":
        """This column without its mask, if it has one. The values are then meaningless where they are missing."""
        return self.values.whole if self.kind is Kind.MASKED else self

    def picked(self, codes: NDArray[Any]) -> "Column":
        """The column of this one's elements at `codes`."""
        column = self.unmasked()
        return replace(column, codes=codes if column.codes is None else np.append(column.codes, -1)[codes])

    def masked(self, is_missing: NDArray[np.bool_]) -> "Column":
        """This column with some of its elements missing."""
        return self.picked(np.where(is_missing, -1, np.arange(len(self)))) if is_missing.any() else self

    def with_gaps(self, is_missing: NDArray[np.bool_]) -> "Column":
        """This column's elements, spread over the positions that are not missing."""
        codes = np.full(len(is_missing), -1, np.int32 if len(self) < 2**31 else np.int64)
        codes[~is_missing] = np.arange(len(self), dtype=codes.dtype)
        return self.picked(codes)

    def as_ordered(self, places: Callable[[], Iterable[int]] | None = None) -> Self:
        """Marks the values as ordered categories; by default, in the order they have."""
        return replace(self, places=places or (lambda: range(self.size)))

    def inner_columns(self) -> Sequence["Column"]:
        """The fields of records, or the items of lists."""
        if self.kind is Kind.RECORDS:
            return list(self.values.fields)
        return [self.values[0]] if self.kind is Kind.LISTS else []

    def with_inner_columns(self, inner: Sequence["Column"]) -> "Column":
        """This column with others in place of its `inner_columns`."""
        if all(map(operator.is_, inner, self.inner_columns())):
            return self
        if self.kind is Kind.RECORDS:
            return replace(Column.of_records(self.values.names, inner, self.size), codes=self.codes)
        return replace(Column.of_lists(inner[0], np.diff(self.values[1])), codes=self.codes)

    def by_category_order(self) -> "Column":
        """This column with ordered categories replaced by their places in that order, within records and lists too."""
        if self.places is not None:
            return replace(Column.plain(list(self.places())), codes=self.codes)
        return self.with_inner_columns([column.by_category_order() for column in self.inner_columns()])

    def as_objects(self) -> "Column":
        """The same elements, with a list in place of the buffer."""
        return replace(Column.plain(self.used_objects()), codes=self.codes)

    def used_objects(self) -> list[Any]:
        """The values, with None for any that no code picks: those need not even be comparable."""
        objects = self.value_objects()
        if self.codes is not None:
            is_unused = np.ones(self.size + 1, bool)
            is_unused[self.codes] = False
            for index in np.flatnonzero(is_unused[:-1]).tolist():
                objects[index] = None
        return objects

    def value_objects(self, part: slice = slice(None)) -> list[Any]:
        """The values as a new list."""
        objects: list[Any] = []
        start, stop, _ = part.indices(self.size)
        for piece in pieces(stop, start):
            objects += self.fetch(piece)
        return objects

    def elements(self, part: slice = slice(None)) -> list[Any]:
        """The elements as a new list. A null is None."""
        if self.codes is None:
            return self.value_objects(part)
        codes = self.codes[part]
        last = int(codes.max(initial=-1))
        first = int(codes.min(initial=max(last, 0), where=codes >= 0))
        if last - first > _FAR_APART * len(codes):
            return [None if code < 0 else self.fetch(slice(code, code + 1))[0] for code in codes.tolist()]
        values = self.value_objects(slice(first, last + 1))
        return [
            None if code < 0 else values[code - first] for piece in pieces(len(codes)) for code in codes[piece].tolist()
        ]

    def element(self, position: int) -> Any:
        index = position if self.codes is None else int(self.codes[position])
        found = [None] if index < 0 else self.fetch(slice(index, index + 1))
        if not found:
            raise RuntimeError("a sequence changed size during the call: pass a copy that nothing else changes")
        return found[0]

    def elements_at(self, positions: NDArray[Any]) -> list[Any]:
        """The elements at some positions, which ascend."""
        if self.kind is Kind.PLAIN and self.codes is None and isinstance(self.values, np.ndarray):
            numbers: list[Any] = self.values[positions].tolist()
            return numbers
        first, last = int(positions[0]), int(positions[-1])
        if last - first > _FAR_APART * len(positions):
            return [self.element(position) for position in positions.tolist()]
        elements = self.elements(slice(first, last + 1))
        return [elements[position - first] for position in positions.tolist()]
