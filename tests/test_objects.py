"""Lists of Python's objects, in any mixture of types, against the plain rule for equality."""

import collections
import datetime as dt
import enum
import itertools
import random
import uuid
import zoneinfo
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from pathlib import PurePosixPath

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import plain_equality
import tauseq
from tauseq._input import layouts
from tauseq._input.canonical import Canonical

PARIS = zoneinfo.ZoneInfo("Europe/Paris")
REPEATED_HOUR = dt.datetime(2023, 10, 29, 2, 30, tzinfo=PARIS)
MIDNIGHT = dt.datetime(2020, 1, 1)
NAN = float("nan")

Pair = collections.namedtuple("Pair", "first second")
Colour = enum.Enum("Colour", "RED GREEN")
Level = enum.IntEnum("Level", "ONE TWO")
Letter = enum.StrEnum("Letter", "a b")


class Caseless(str):
    """An instance equals any string that differs from it only in case."""

    def __eq__(self, other):
        return isinstance(other, str) and self.lower() == other.lower()

    def __hash__(self):
        return hash(self.lower())


class Unordered(tuple):
    """An instance equals the plain tuple that has the same fields in sorted order."""

    def __eq__(self, other):
        if type(other) is Unordered:
            other = tuple(sorted(other))
        return tuple(sorted(self)) == other

    def __hash__(self):
        return hash(tuple(sorted(self)))


class Rounded(float):
    """An instance equals the whole number that it rounds to."""

    def __eq__(self, other):
        if not isinstance(other, int | float):
            return False
        if type(other) is Rounded:
            other = round(other)
        return round(self) == other

    def __hash__(self):
        return hash(round(self))


@dataclass(frozen=True)
class Like:
    """An instance equals the value that it holds, although its type does not tell."""

    value: object

    def __eq__(self, other):
        return self.value == (other.value if isinstance(other, Like) else other)

    def __hash__(self):
        return hash(self.value)


class NoOffset(dt.tzinfo):
    """A datetime in this zone is naive, although it has a `tzinfo`."""

    def utcoffset(self, _):
        return None


class Moment(dt.datetime):
    pass


class Score(np.float64):
    pass


def of_type(kind, *values):
    return [kind(value) for value in values]


MISSING = [None, NAN, pd.NA, pd.NaT, np.ma.masked, np.float32("nan"), np.timedelta64("NaT", "s"), Decimal("nan")]

# Each list has one type. The lists of one family can be ordered together, and hold some of the same elements.
NUMBERS = [
    [0, 1, 2, -1, -2, 7],
    [1, 2**53, 2**53 + 1, -(2**63), 2**63 - 1, 2**61 - 1, 2**61],
    [1, 2**63, 2**64 - 1, 2**64, 2**80, -(2**63) - 1],
    [True, False],
    [0.0, -0.0, 0.1, 0.5, 1.0, -1.0, 2.0**53, 2.0**80, 5e-324, float("inf"), float("-inf")],
    of_type(np.float64, 0.1, -0.0, 1, 2**53),
    of_type(np.float32, 0.1, 0.5, 1, "inf"),
    of_type(np.float16, 0.1, 0.5, 2),
    [np.longdouble(1), np.longdouble(2**53) + 1, np.longdouble("0.1")],
    of_type(np.int64, 1, -1, 2**53 + 1, -(2**63)),
    of_type(np.uint64, 1, 2**63, 2**64 - 1),
    of_type(np.int8, -1, 0, 1),
    of_type(np.uint16, 0, 7, 65535),
    of_type(np.intc, -2, 7),
    of_type(np.bool_, 0, 1),
    of_type(Score, 0.1, 1),
    of_type(Decimal, "0.1", "0.50", 1, -1, 2**53 + 1, "inf", 5e-324),
    of_type(Fraction, "1/2", "1/3", -2, 2**80),
    list(Level),
    of_type(np.array, 1, 2**53 + 1),
]
STRINGS = [["", "a", "A", "b", "a\0", "é", "\ud800", "😀"], of_type(np.str_, "a", "b", "é"), list(Letter)]
BYTES = [[b"", b"a", b"a\0", b"\xff"], of_type(np.bytes_, b"a", b"b")]
NAIVE = [
    [MIDNIGHT, MIDNIGHT.replace(fold=1), MIDNIGHT.replace(microsecond=1), dt.datetime(1969, 12, 31, 23, 59, 59, 5)],
    [MIDNIGHT, dt.datetime.min, dt.datetime.max, dt.datetime(2000, 2, 29), MIDNIGHT.replace(tzinfo=NoOffset())],
    [Moment(2020, 1, 1), Moment(2020, 1, 2)],
    of_type(pd.Timestamp, "2020", "2020-01-01 00:00:00.000001", "2020-01-01 00:00:00.000000001", -1),
    of_type(pd.Timestamp, MIDNIGHT, dt.datetime.max, np.datetime64("12020-01-01", "s"), np.datetime64("-0020", "s")),
    [np.datetime64("2020-01-01", "ns") + step for step in (0, 1, 1000)],
    of_type(np.datetime64, "2020", "2020-01", "2020-01-01", "2020-01-01T00:00:01", "9999-12-31T23:59:59.999999"),
    [np.datetime64(1, "as"), np.datetime64(0, "10s"), np.datetime64(2**55, "s")],
]
ZONED = [
    [REPEATED_HOUR, REPEATED_HOUR.replace(fold=1), REPEATED_HOUR.astimezone(dt.UTC), MIDNIGHT.replace(tzinfo=dt.UTC)],
    [dt.datetime.min.replace(tzinfo=dt.timezone(dt.timedelta(hours=5, microseconds=1))), REPEATED_HOUR],
    [pd.Timestamp(REPEATED_HOUR), pd.Timestamp(REPEATED_HOUR.replace(fold=1)), pd.Timestamp(1, tz="Asia/Tokyo")],
]
DURATIONS = [
    [dt.timedelta(0), dt.timedelta(microseconds=-1), dt.timedelta(1), dt.timedelta(seconds=1)],
    [dt.timedelta(1), dt.timedelta.max, dt.timedelta.min, dt.timedelta(microseconds=-(2**63))],
    of_type(pd.Timedelta, 0, 1, -1000, "1D", np.timedelta64(10**15, "s")),
    [np.timedelta64(1, "D"), np.timedelta64(24, "h"), np.timedelta64(1, "ns"), np.timedelta64(1, "s")],
]
DATES = [[MIDNIGHT.date(), dt.date(2020, 1, 2), dt.date.min, dt.date.max]]
RECORDS = [
    [(1, "a"), (1, "b"), (2, "a"), (1.0, "a"), (True, "b"), (2**53 + 1, "a"), (2.0**53, "a")],
    [Pair(1, "a"), Pair(np.float32(0.1), np.str_("a")), Pair(0.1, "a"), Pair(np.int64(2**53 + 1), "a")],
    [(), (1,), (1, "a"), (1, "a", 0), (2,)],
    list(np.array([(1, "a"), (0.1, "a")], "f4,U1")),
]
NESTED = [[((1, 2), MIDNIGHT), ((1, 2.0), pd.Timestamp(MIDNIGHT)), (Pair(1, 3), MIDNIGHT), ((0, 9), dt.datetime.max)]]
ORDERED = [NUMBERS, STRINGS, BYTES, NAIVE, ZONED, DURATIONS, DATES, RECORDS, NESTED]

OTHERS = [
    MISSING,
    [1 + 0j, 1 + 2j, 0.1j, complex(NAN, 1)],
    of_type(np.complex64, 1, 1 + 2j, 0.1j, complex(1, NAN)),
    [np.timedelta64(1, "M"), np.timedelta64(1, "Y"), np.timedelta64(12, "M"), np.timedelta64(1)],
    [(NAN, 1), (None, 1), (pd.NaT, 1), (float("nan"), 1.0), (0, 1), ((NAN,), 1), ((None,), 1)],
    [(REPEATED_HOUR, 1), (REPEATED_HOUR.replace(fold=1), 1), (REPEATED_HOUR.astimezone(dt.UTC), 1)],
    [(MIDNIGHT, 1), (MIDNIGHT.date(), 1)],
    [(1, np.datetime64("2020-01-01")), (1, "a")],
    of_type(Caseless, "a", "B"),
    of_type(Unordered, (2, 1), (1, 2), (1, 0)),
    of_type(Rounded, 0.9, 1.1, 7.2, -1.2),
    of_type(Like, 1, -1, 0.1, 2**53 + 1, float("inf"), "a", b"a", (1, "a"), MIDNIGHT.date()),
    list(Colour),
    [uuid.UUID(int=1), uuid.UUID(int=2)],
    of_type(PurePosixPath, "a", "a/b"),
    [frozenset(), frozenset([1]), frozenset([1.0])],
    [dt.time(0), dt.time(1)],
    [pd.Period("2020-01", "M"), pd.Period("2020-01-01", "D")],
]
ALL = [*(values for family in ORDERED for values in family), *OTHERS]


@st.composite
def mixtures(draw, types, count):
    """Draws `count` lists, short or long, of one of `types` or a few. The added types are frequent or very rare."""
    generator = random.Random(draw(st.integers(0, 2**32)))
    chosen = [generator.choice(types) for _ in range(generator.randint(1, 4))]
    length = generator.choice([3, 40, 700, 1100, 1100])
    lists = []
    for _ in range(count):
        values = generator.choices(chosen[0], k=length)
        for others in chosen[1:]:
            for _ in range(generator.choice([0, 1, 3, length // 3, length])):
                values[generator.randrange(length)] = generator.choice(others)
        lists.append(values)
    return lists


def family_and_others():
    """Returns a strategy for two lists that favour one family. Most mixtures of all types have nothing in common."""

    def mixtures_around(family):
        # Repeating the family makes its types about as likely as the others.
        repeats = len(OTHERS) // len(family)
        return mixtures(family * repeats + OTHERS, 2)

    return st.sampled_from(ORDERED).flatmap(mixtures_around)


def earliest_copies(a, b):
    """Returns for each label in `a` the position of its earliest unused copy in `b`, or -1 if none is left."""
    unused = collections.defaultdict(collections.deque)
    for position, label in enumerate(b):
        unused[label].append(position)
    matching = []
    for label in a:
        if unused[label]:
            matching.append(unused[label].popleft())
        else:
            matching.append(-1)
    return matching


def check_equality(a, b, **options):
    """Checks that `align` matches the elements that the plain rule calls equal."""
    mapping = tauseq.align(a, b, unmatched="drop-last", **options).mapping
    assert mapping.tolist() == earliest_copies(*plain_equality.labels(list(a), list(b)))


@pytest.mark.filterwarnings("ignore:. holds")
@pytest.mark.slow
@settings(max_examples=500)
@given(st.one_of(family_and_others(), mixtures(ALL, 2), mixtures(NAIVE + DATES + OTHERS[5:8], 2)))
def test_any_mixture_by_hashing(lists):
    a, b = lists
    check_equality(a, b)
    check_equality(tuple(a), b, algorithm="hash", key=lambda element: element)


@pytest.mark.filterwarnings("ignore:. holds")
@pytest.mark.slow
@settings(max_examples=200)
@given(
    st.lists(
        st.sampled_from([NUMBERS[:-2], STRINGS[:2], BYTES, NAIVE, ZONED, DURATIONS, DATES]), min_size=1, max_size=2
    ),
    st.data(),
)
def test_built_in_families_by_sorting(families, data):
    types = [MISSING, *itertools.chain.from_iterable(families)]
    a, b = data.draw(mixtures(types, 2))
    check_equality(a, b, algorithm="sort")


@pytest.mark.filterwarnings("ignore:. holds text")
@pytest.mark.slow
@settings(max_examples=250)
@given(st.sampled_from(ORDERED).flatmap(lambda family: mixtures(family, 2)))
def test_one_family_keeps_its_order(lists):
    a, b = lists
    check_equality(a, b, algorithm="sort")
    [values] = plain_equality.canonical_lists(a)
    places = {value: place for place, value in enumerate(sorted(set(values)))}
    ranks = np.array([places[value] for value in values])
    assert tauseq.inversions(a) == np.triu(ranks[:, None] > ranks).sum()
    counts = tauseq.ranks.pair_counts([None, *a], [0, *ranks], nan_policy="omit")
    assert counts.discordant == counts.tied_x == counts.tied_y == 0


@pytest.mark.filterwarnings("ignore:.* holds")
@settings(max_examples=100)
@given(mixtures(ALL, 4))
def test_batches_and_windows(lists):
    rows = []
    for values in lists:
        for start in range(0, min(len(values), 100), 20):
            rows.append(values[start : start + 20])
    labels = plain_equality.labels(*rows)
    options = {"unmatched": "drop-last", "drop_cost": 1000, "ngram": 2}
    assert tauseq.pdist(rows, **options).tolist() == tauseq.pdist(labels, **options).tolist()


def test_more_types_than_a_survey_lists(algorithm):
    kinds = [type(f"Float{number}", (float,), {}) for number in range(300)]
    a = [kind(NAN if number % 7 == 0 else number % 5) for number, kind in enumerate(kinds)]
    check_equality(a + [0.0] * 3000, [None, 1, 2, 3] * 800, algorithm=algorithm)


@pytest.mark.parametrize("values", [family[0] for family in ORDERED], ids=lambda values: type(values[0]))
def test_a_usual_type_is_not_converted_singly(values, algorithm, monkeypatch):
    """Only the odd elements and their neighbours are converted singly."""
    converted = []
    convert = Canonical.__call__

    def record_and_convert(self, value):
        converted.append(value)
        return convert(self, value)

    monkeypatch.setattr(Canonical, "__call__", record_and_convert)
    a = [*values[:2] * 2000, pd.NA, 2j]
    check_equality(a, a[::-1], algorithm=algorithm)
    assert len(converted) < 10


@pytest.mark.parametrize("values", [NUMBERS[4], NUMBERS[6], NAIVE[0], NAIVE[5], ZONED[0], DURATIONS[0], DATES[0]])
def test_an_interpreter_with_other_layouts(values, algorithm, monkeypatch):
    """With wrong offsets the layouts fail their trial, and the results are still right."""
    monkeypatch.setattr(layouts, "_TRIED_LAYOUTS", {})
    monkeypatch.setattr(layouts, "_HEADER_BYTES", 8)
    monkeypatch.setattr(layouts, "_BYTES_THROUGH_HASH", 16)
    assert layouts.of(dt.datetime) is layouts.of(float) is None
    check_equality([pd.NA, *values * 1000], values[::-1] * 1000, algorithm=algorithm)


def test_the_hashes_of_numbers(rng):
    floats = rng.integers(2**64, size=300, dtype=np.uint64).view(float)
    integers = rng.integers(-(2**63), 2**63, 300)
    for numbers in (
        np.append(floats[~np.isnan(floats)], [5e-324, -1, 0]),
        np.append(integers, [-1, -(2**63)]),
        integers.view(np.uint64),
    ):
        for position, number in enumerate(numbers.tolist()):
            assert tauseq._core.with_hash_among(numbers, [hash(number)]).tolist() == [position]


@pytest.mark.parametrize("pour", [list, pa.array, np.array, lambda words: [word.encode() for word in words]])
@pytest.mark.parametrize("shared", ["", "a long start that all of them share/"])
def test_strings_that_tie_in_their_first_bytes(pour, shared, rng):
    pieces = ["a", "é", "😀", "\0", "sixteen bytes..."]
    words = []
    for size in rng.integers(25, size=3000):
        chosen = rng.choice(5, size, p=[0.1, 0.05, 0.05, 0.1, 0.7])
        words.append(shared + "".join(pieces[index] for index in chosen))
    if pour is np.array:
        # NumPy's strings cannot end in NUL.
        words = [word.rstrip("\0") for word in words]
    else:
        words += ["z" + "\0" * size for size in range(99, 0, -1)]
    places = {word: place for place, word in enumerate(sorted(set(words)))}
    ranks = np.array([places[word] for word in words])
    assert tauseq.inversions(pour(words)) == np.triu(ranks[:, None] > ranks).sum()


def test_records_that_are_ordered_only_as_a_whole():
    rows = [(number, "text" if number % 2 else 0) for number in range(100, 0, -1)]
    assert tauseq.inversions(rows) == 100 * 99 // 2
    with pytest.raises(ValueError, match=r"\(7, None\) holds a missing value"):
        tauseq.inversions([(1, 2)] * 100 + [(7, None)])


def test_this_interpreter_has_the_layouts():
    """Without the layouts all results would still be right, but far slower."""
    kinds = [float, complex, dt.date, dt.datetime, dt.timedelta, *(np.dtype(code).type for code in "?bhilqefdgFDGMm")]
    assert [kind for kind in kinds if layouts.of(kind) is None] == []


def test_real_numbers_with_gaps_beside_an_odd_one():
    a = [complex(1, NAN), *(complex(number) for number in range(3000)), Decimal(7)]
    check_equality(a, a[::-1])
