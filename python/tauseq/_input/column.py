"""The one form that every container is read into."""

import enum
import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

# Bulk conversions go in pieces of this length, because one long call into C would not see Ctrl-C.
PIECE = 1 << 16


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


def pieces(stop: int, start: int = 0) -> Iterator[slice]:
    return (slice(first, min(first + PIECE, stop)) for first in range(start, stop, PIECE))


class _Record(tuple[Any, ...]):
    """A tuple whose fields a `key` can also get by name."""

    __slots__ = ()
    names: Sequence[str] = ()

    def __getitem__(self, field: Any) -> Any:
        return super().__getitem__(self.names.index(field) if isinstance(field, str) else field)


@dataclass(frozen=True, slots=True)
class Column:
    """A sequence, as values and perhaps codes that pick from them.

    Codes serve categories and nulls alike. So a null never enters a buffer, where it would need a value.
    """

    kind: Kind
    values: Any
    size: int  # The number of values.
    fetch: Callable[[slice], list[Any]]  # Some of the values, as exact Python objects.
    codes: NDArray[Any] | None = None  # Signed; -1 is the missing element.
    places: Callable[[], Iterable[int]] | None = None  # For ordered categories, each value's place in the order.

    @classmethod
    def plain(cls, values: Sequence[Any]) -> Self:
        return cls(Kind.PLAIN, values, len(values), lambda part: list(values[part]))

    @classmethod
    def of_objects(cls, size: int, fetch: Callable[[slice], list[Any]]) -> Self:
        """A column that has no buffer to offer."""
        return cls.plain([value for part in pieces(size) for value in fetch(part)])

    @classmethod
    def of_records(cls, names: Sequence[str], fields: Sequence[list[Any]], size: int) -> Self:
        record = type("Record", (_Record,), {"__slots__": (), "names": names})
        return cls.plain([record(row) for row in zip(*fields, strict=True)] if fields else [record()] * size)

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

    def picked(self, codes: NDArray[Any]) -> Self:
        """The column of this one's elements at `codes`."""
        return replace(self, codes=codes if self.codes is None else np.append(self.codes, -1)[codes])

    def masked(self, is_missing: NDArray[np.bool_]) -> Self:
        """This column with some of its elements missing."""
        return self.picked(np.where(is_missing, -1, np.arange(len(self)))) if is_missing.any() else self

    def with_gaps(self, is_missing: NDArray[np.bool_]) -> Self:
        """This column's elements, spread over the positions that are not missing."""
        codes = np.full(len(is_missing), -1, np.int32 if len(self) < 2**31 else np.int64)
        codes[~is_missing] = np.arange(len(self), dtype=codes.dtype)
        return self.picked(codes)

    def as_ordered(self, places: Callable[[], Iterable[int]] | None = None) -> Self:
        """Marks the values as ordered categories; by default, in the order they have."""
        return replace(self, places=places or (lambda: range(self.size)))

    def by_category_order(self) -> Self:
        """If the categories are ordered, the column of their places in that order."""
        return self if self.places is None else replace(self.plain(list(self.places())), codes=self.codes)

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
        if last - first > 32 * len(positions):  # Too far apart to fetch all between them.
            return [self.element(position) for position in positions.tolist()]
        elements = self.elements(slice(first, last + 1))
        return [elements[position - first] for position in positions.tolist()]
