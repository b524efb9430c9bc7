"""The one form that every container is read into."""

import enum
import itertools
import operator
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from .pieces import pieces

# Wanted values are fetched together with all that lie between them, unless they are further apart than this on
# average. Then they are fetched singly. The limit trades a call for each value against objects that nobody wants.
_WIDEST_MEAN_GAP_FETCHED = 32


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
    LISTS = "lists, as `Lists`"
    RECORDS = "tuples, as their `Fields`"
    ENCODED = "objects of one type, as an `Encoded` column of plainer values"
    MASKED = "numbers or times with nulls among them, as `Masked`"


class Lists(NamedTuple):
    """The values of a column of lists."""

    items: "Column"  # The items of all the lists, end to end.
    offsets: NDArray[np.int64]  # List `i` has the items from `offsets[i]` up to `offsets[i + 1]`.


class Fields(NamedTuple):
    """The values of a column of records."""

    names: Sequence[str] | None  # The names of the fields, or None for plain tuples.
    fields: Sequence["Column"]


class Encoded(NamedTuple):
    """Values that stand for objects one to one, as whole cents do for decimals with two places."""

    encoding: Hashable  # The values of two columns can be compared only if their encodings are equal.
    column: "Column"
    is_ordered: bool = True  # Whether the objects have an order, which is then the order of the values.


class Masked(NamedTuple):
    """A buffer with nulls, as its library holds it.

    The extension can compare near copies straight from this form. Everything else first calls `Column.unmasked`.
    """

    whole: "Column"  # The whole buffer. Its values are meaningless where they are missing, so none may be fetched.
    is_missing: NDArray[np.bool_]
    read: Callable[[NDArray[Any]], "Column"]  # Reads an array of the buffer's values that has no nulls.

    def spread(self, part: slice) -> "Column":
        """Returns the elements in `part` as a column that has codes for the missing ones."""
        is_missing = self.is_missing[part]
        present = self.read(self.whole.values[part][~is_missing])
        return present.with_gaps(is_missing)


class _Record(tuple[Any, ...]):
    """A tuple whose fields a `key` can also get by name."""

    __slots__ = ()
    names: Sequence[str] = ()

    def __getitem__(self, field: Any) -> Any:
        index = self.names.index(field) if isinstance(field, str) else field
        return super().__getitem__(index)


@dataclass(frozen=True, slots=True)
class Column:
    """A sequence, as values and perhaps codes that pick from them.

    The values ["x", "y"] with the codes [1, -1, 0, 1] stand for the elements ["y", None, "x", "y"]. Without codes, the
    values are the elements. Codes serve categories and nulls alike, so a buffer needs no value to stand for a null.
    """

    kind: Kind
    values: Any
    size: int  # The number of values. `len` gives the number of elements.
    fetch: Callable[[slice], list[Any]]  # Gives a slice of the values as exact Python objects.
    codes: NDArray[Any] | None = None  # For each element the index of its value, or -1 if the element is missing.
    # If the values are ordered categories, `places` gives each value's place in their order.
    places: Callable[[], Iterable[int]] | None = None
    # If the values are only those of the ordered categories that occur, `all_categories` reads the full set.
    all_categories: Callable[[], "Column"] | None = None

    # Making a column.

    @classmethod
    def plain(cls, values: Sequence[Any]) -> Self:
        return cls(Kind.PLAIN, values, len(values), lambda part: list(values[part]))

    @classmethod
    def of_objects(cls, size: int, fetch: Callable[[slice], list[Any]]) -> Self:
        """Fetches all `size` values at once, for a container that has no buffer to offer."""
        values: list[Any] = []
        for piece in pieces(size):
            values += fetch(piece)
        return cls.plain(values)

    @classmethod
    def of_records(cls, names: Sequence[str] | None, fields: Sequence["Column"], size: int) -> Self:
        @cache
        def record_type() -> type:
            """Makes the class on first use, since that takes long and most columns are never fetched."""
            if names is None:
                return tuple
            return type("Record", (_Record,), {"__slots__": (), "names": names})

        def fetch(part: slice) -> list[Any]:
            record = record_type()
            if not fields:  # Without fields, `zip` would give no records at all.
                count = len(range(size)[part])
                return [record()] * count
            by_field = [field.elements(part) for field in fields]
            return list(map(record, zip(*by_field, strict=True)))

        return cls(Kind.RECORDS, Fields(names, fields), size, fetch)

    @classmethod
    def of_encoded(cls, encoded: Encoded, fetch: Callable[[slice], list[Any]]) -> Self:
        return cls(Kind.ENCODED, encoded, len(encoded.column), fetch)

    @classmethod
    def of_masked(cls, masked: Masked) -> Self:
        def fetch(part: slice) -> list[Any]:
            is_missing = masked.is_missing[part]
            # This shortcut serves a search for the first value that is present, which fetches each null by itself.
            if is_missing.all():
                return [None] * len(is_missing)
            return masked.spread(part).elements()

        return cls(Kind.MASKED, masked, masked.whole.size, fetch)

    @classmethod
    def of_lists(cls, items: "Column", lengths: NDArray[Any]) -> Self:
        offsets = np.zeros(len(lengths) + 1, np.int64)
        np.cumsum(lengths, dtype=np.int64, out=offsets[1:])

        def fetch(part: slice) -> list[Any]:
            bounds = offsets[part.start : part.stop + 1]
            fetched = items.elements(slice(int(bounds[0]), int(bounds[-1])))
            bounds_in_fetched = (bounds - bounds[0]).tolist()
            return [fetched[start:end] for start, end in itertools.pairwise(bounds_in_fetched)]

        return cls(Kind.LISTS, Lists(items, offsets), len(lengths), fetch)

    # Asking about a column.

    def __len__(self) -> int:
        return self.size if self.codes is None else len(self.codes)

    def is_list(self) -> bool:
        """Returns whether the values are a list or a tuple of Python's objects."""
        return self.kind is Kind.PLAIN and type(self.values) in (list, tuple)

    def is_array_of_numbers(self) -> bool:
        """Returns whether the values are a NumPy array of numbers, and are the elements themselves."""
        return self.kind is Kind.PLAIN and self.codes is None and isinstance(self.values, np.ndarray)

    def inner_columns(self) -> Sequence["Column"]:
        """Returns the fields of records, or the items of lists. Other kinds have no inner columns."""
        if self.kind is Kind.RECORDS:
            return list(self.values.fields)
        if self.kind is Kind.LISTS:
            return [self.values.items]
        return []

    # Deriving one column from another.

    def unmasked(self) -> "Column":
        """Returns the same elements, with codes for the missing ones in place of a mask."""
        return self.values.spread(slice(None)) if self.kind is Kind.MASKED else self

    def whole_buffer(self) -> "Column":
        """Returns this column without its mask, if it has one. Where values were missing, they are meaningless."""
        return self.values.whole if self.kind is Kind.MASKED else self

    def picked(self, codes: NDArray[Any]) -> "Column":
        """Returns the elements at the positions `codes`. A code of -1 gives a missing element."""
        column = self.unmasked()
        if column.codes is None:
            return replace(column, codes=codes)
        # A code of -1 picks the last entry, so the appended -1 keeps a missing element missing.
        return replace(column, codes=np.append(column.codes, -1)[codes])

    def masked(self, is_missing: NDArray[np.bool_]) -> "Column":
        """Returns this column with the elements missing where `is_missing` is true."""
        if not is_missing.any():
            return self
        codes = np.where(is_missing, -1, np.arange(len(self)))
        return self.picked(codes)

    def with_gaps(self, is_missing: NDArray[np.bool_]) -> "Column":
        """Returns a longer column, which has this column's elements in order where `is_missing` is false."""
        fits_32_bits = len(self) < 2**31
        codes = np.full(len(is_missing), -1, np.int32 if fits_32_bits else np.int64)
        codes[~is_missing] = np.arange(len(self), dtype=codes.dtype)
        return self.picked(codes)

    def as_ordered(self, places: Callable[[], Iterable[int]] | None = None) -> Self:
        """Marks the values as ordered categories. Without `places`, they are taken to be in their order already."""
        if places is None:
            return replace(self, places=lambda: range(self.size))
        return replace(self, places=places)

    def with_inner_columns(self, inner: Sequence["Column"]) -> "Column":
        """Returns this column with `inner` in place of its `inner_columns`."""
        is_unchanged = all(map(operator.is_, inner, self.inner_columns()))
        if is_unchanged:
            return self
        if self.kind is Kind.RECORDS:
            column = Column.of_records(self.values.names, inner, self.size)
        else:
            column = Column.of_lists(inner[0], np.diff(self.values.offsets))
        return replace(column, codes=self.codes)

    def by_category_order(self) -> "Column":
        """Returns this column with ordered categories replaced by their places, within records and lists too."""
        if self.places is not None:
            places = Column.plain(list(self.places()))
            return replace(places, codes=self.codes)
        inner = [column.by_category_order() for column in self.inner_columns()]
        return self.with_inner_columns(inner)

    def as_objects(self) -> "Column":
        """Returns the same elements, with a list in place of the buffer."""
        return replace(Column.plain(self.used_objects()), codes=self.codes)

    # Fetching Python's objects.

    def used_objects(self) -> list[Any]:
        """Returns the values as a new list. A value that no code picks becomes None, since it may not be comparable."""
        objects = self.value_objects()
        if self.codes is not None:
            is_unused = np.ones(self.size + 1, bool)  # The extra entry at the end takes the code -1.
            is_unused[self.codes] = False
            for index in np.flatnonzero(is_unused[:-1]).tolist():
                objects[index] = None
        return objects

    def value_objects(self, part: slice = slice(None)) -> list[Any]:
        """Returns the values in `part` as a new list."""
        objects: list[Any] = []
        start, stop, _ = part.indices(self.size)
        for piece in pieces(stop, start):
            objects += self.fetch(piece)
        return objects

    def elements(self, part: slice = slice(None)) -> list[Any]:
        """Returns the elements in `part` as a new list. A null is None."""
        if self.codes is None:
            return self.value_objects(part)
        codes = self.codes[part]
        # If every element is missing, `lowest` is 0 and `highest` is -1, and no value is fetched.
        highest = int(codes.max(initial=-1))
        lowest = int(codes.min(initial=max(highest, 0), where=codes >= 0))
        are_far_apart = highest - lowest > _WIDEST_MEAN_GAP_FETCHED * len(codes)
        if are_far_apart:
            return [None if code < 0 else self.fetch(slice(code, code + 1))[0] for code in codes.tolist()]
        values = self.value_objects(slice(lowest, highest + 1))
        # This is a loop over `codes`. One comprehension over its pieces spares a list for each piece.
        return [
            None if code < 0 else values[code - lowest]
            for piece in pieces(len(codes))
            for code in codes[piece].tolist()
        ]

    def element(self, position: int) -> Any:
        """Returns the element at `position`. A null is None."""
        index = position if self.codes is None else int(self.codes[position])
        if index < 0:
            return None
        found = self.fetch(slice(index, index + 1))
        if not found:
            raise RuntimeError("a sequence changed size during the call: pass a copy that nothing else changes")
        return found[0]

    def elements_at(self, positions: NDArray[Any]) -> list[Any]:
        """Returns the elements at `positions`, which must ascend and must not be empty."""
        if self.is_array_of_numbers():
            numbers: list[Any] = self.values[positions].tolist()
            return numbers
        first, last = int(positions[0]), int(positions[-1])
        are_far_apart = last - first > _WIDEST_MEAN_GAP_FETCHED * len(positions)
        if are_far_apart:
            return [self.element(position) for position in positions.tolist()]
        elements = self.elements(slice(first, last + 1))
        return [elements[position - first] for position in positions.tolist()]
