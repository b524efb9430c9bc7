"""Python's own objects against the recipe, and awkward containers against the same data in a plain form.

Each side is made anew from numbers, so no object is on both sides, and those numbers give the right answer.
"""

import array
import datetime
import enum
import itertools
import uuid
import zoneinfo
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from pathlib import PurePosixPath
from typing import Any, NamedTuple

import numpy as np
import pandas
import polars
import pyarrow
from numpy.typing import NDArray

import tauseq

from . import peers
from .paper import Row
from .timing import Inputs, measure_all, race

Numbers = NDArray[np.int64]
Make = Callable[[Numbers], Any]

LENGTH = 50_000
_RNG = np.random.default_rng(12)
_PARIS = zoneinfo.ZoneInfo("Europe/Paris")
_START = datetime.datetime(2024, 4, 1)


class _Hit(NamedTuple):
    page: int
    word: str


@dataclass(frozen=True, order=True)
class _Event:
    case: int
    activity: str


@dataclass(order=True)
class _Task:
    """A task may change, and so has no hash."""

    case: int
    activity: str


_State = enum.Enum("_State", "NEW OPEN ASSIGNED BLOCKED REVIEWED MERGED RELEASED CLOSED")
_STATES = list(_State)


def _elementwise(make: Callable[[int], Any]) -> Make:
    return lambda numbers: list(map(make, numbers.tolist()))


def _instants(numbers: Numbers) -> NDArray[Any]:
    return np.datetime64(_START, "us") + numbers * 1_000_003


def _ids(numbers: Numbers) -> Numbers:
    return numbers * 0x1E3779B97F4A7C15


def _uuid(number: int) -> uuid.UUID:
    return uuid.UUID(int=number * 0x9E3779B97F4A7C15F39CC0605CEDC835 % 2**128)


_words = _elementwise("word {}".format)
_floats = _elementwise(lambda number: number / 7)
_datetimes = _elementwise(lambda number: _START + datetime.timedelta(seconds=number, microseconds=number))
_tuples = _elementwise(lambda number: (number // 100, f"w{number % 100}"))
_uuid_strings = _elementwise(lambda number: str(_uuid(number)))

OBJECTS: dict[str, Make] = {
    "NumPy's float64": lambda numbers: list(numbers / 7),
    "NumPy's float32": lambda numbers: list(numbers.astype(np.float32) / 8),
    "NumPy's int64": list,
    "NumPy's uint8": lambda numbers: list(numbers.astype(np.uint8)),
    "NumPy's bools": lambda numbers: list(numbers % 2 == 0),
    "NumPy's complex numbers": lambda numbers: list(numbers // 100 + 1j * (numbers % 100)),
    "NumPy's strings": lambda numbers: list(np.array(_words(numbers))),
    "NumPy's datetime64": lambda numbers: list(_instants(numbers)),
    "Datetimes": _datetimes,
    "Datetimes with a zone": lambda numbers: [time.replace(tzinfo=_PARIS) for time in _datetimes(numbers)],
    "Dates": _elementwise(lambda number: datetime.date.fromordinal(600_000 + number)),
    "Durations": _elementwise(lambda number: datetime.timedelta(milliseconds=number)),
    "pandas' Timestamps": lambda numbers: list(pandas.Series(_instants(numbers))),
    "Namedtuples of a number and a word": lambda numbers: list(map(_Hit._make, _tuples(numbers))),
    "Tuples of a float and a bool": _elementwise(lambda number: (number // 2 / 7, number % 2 == 0)),
    "Nested tuples": _elementwise(lambda number: ((number // 100, number % 10), f"w{number % 100}")),
    "Frozen dataclasses": lambda numbers: [_Event(*fields) for fields in _tuples(numbers)],
    "Dataclasses that can only be sorted": lambda numbers: [_Task(*fields) for fields in _tuples(numbers)],
    "Lists of two numbers": _elementwise(lambda number: [number // 7, number % 7]),
    "`Decimal`": _elementwise(lambda number: Decimal(number) / 100),
    "`UUID`": _elementwise(_uuid),
    "`Path`": _elementwise(lambda number: PurePosixPath(f"data/{number // 100}/{number % 100}.txt")),
}


def _sides(length: int) -> tuple[Numbers, Numbers]:
    return _RNG.permutation(length), _RNG.permutation(length)


def _as_array(values: list[Any]) -> NDArray[Any]:
    if isinstance(values[0], tuple | list):
        # `np.array` would make a second dimension of the fields.
        return np.fromiter(values, object, len(values))
    return np.array(values)


def _recipe(a: list[Any], b: list[Any]) -> int:
    assert peers.numpy_scipy
    return int(peers.numpy_scipy(_as_array(a), _as_array(b)))


def _recipe_for_inversions(a: list[Any]) -> int:
    assert peers.sort_and_count
    return int(peers.sort_and_count(_as_array(a)))


def objects(length: int = LENGTH) -> Iterator[Row]:
    """Only the first pass counts, on five new pairs in turn, since many objects keep their hash once they have it."""
    for work, make in OBJECTS.items():
        pairs = [tuple(map(make, _sides(length))) for _ in range(5)]
        times = race(pairs, rounds=0, tauseq=tauseq.distance, peer=peers.numpy_scipy and _recipe)
        yield {"work": work, "against": "The recipe", "length": length, **times}

    lists = [(_uuid_strings(_RNG.permutation(length)),) for _ in range(5)]
    times = race(lists, rounds=0, tauseq=tauseq.inversions, peer=peers.sort_and_count and _recipe_for_inversions)
    yield {"work": "`inversions` of distinct strings", "against": "The recipe", "length": length, **times}

    # Members of an enum have no order, so the recipe cannot run.
    sides = [side % len(_STATES) for side in _sides(length)]
    pair = tuple([_STATES[number] for number in side] for side in sides)
    ours, peer = measure_all([pair], [tauseq.distance, lambda a, b: len(dict.fromkeys(a)) + len(dict.fromkeys(b))])
    assert ours.results == [tauseq.distance(*sides)]
    yield {
        "work": "Enums",
        "against": "`dict.fromkeys`",
        "length": length,
        "tauseq": ours.seconds,
        "peer": peer.seconds,
    }


class _Case(NamedTuple):
    """A case makes an awkward container, and the same data in a plain form, which the page calls `against`."""

    awkward: Make
    plain: Make
    against: str
    call: Callable[..., Any] = tauseq.distance
    # If the plain form takes another call, that call answers another question, and the two results are not compared.
    plain_call: Callable[..., Any] | None = None


def _with_one(odd: object, make: Make) -> _Case:
    """Returns a case in which `odd` replaces the element that stands for 0, wherever that element is."""

    def awkward(numbers: Numbers) -> list[Any]:
        values: list[Any] = make(numbers)
        values[int(numbers.argmin())] = odd
        return values

    return _Case(awkward, make, "Without it")


def _fields(numbers: Numbers) -> dict[str, Any]:
    return {"page": numbers // 100, "word": np.char.add("w", (numbers % 100).astype("U2"))}


def _one_by_one(a: list[Any], b: list[Any]) -> list[int]:
    return list(map(tauseq.distance, a, b))


def _struct(whole: Callable[[dict[str, Any]], Any], column: Callable[[Any], Any]) -> _Case:
    return _Case(
        lambda numbers: whole(_fields(numbers)),
        lambda numbers: list(map(column, _fields(numbers).values())),
        "Its columns one by one",
        plain_call=_one_by_one,
    )


def _sentences(numbers: Numbers) -> list[list[str]]:
    whole_length = len(numbers) // 20 * 20
    words = _words(numbers[:whole_length] % 30)
    return [words[start : start + 20] for start in range(0, len(words), 20)]


def _many_categories(numbers: Numbers) -> Any:
    codes = numbers[numbers < 2000]
    categories = _words(np.arange(200_000))
    return pandas.Series(pandas.Categorical.from_codes(codes, categories))


def _dictionary(numbers: Numbers) -> Any:
    return pyarrow.array(_words(numbers % 1000)).dictionary_encode()


def _in_chunks(column: Any) -> Any:
    return pyarrow.chunked_array([column[start : start + 100] for start in range(0, len(column), 100)])


def _nullable(numbers: Numbers, missing: int) -> Any:
    """Returns the sorted `numbers` with NA at the position `missing`, or without NA if `missing` is negative."""
    is_missing = np.arange(len(numbers)) == missing
    return pandas.Series(pandas.arrays.IntegerArray(np.sort(numbers), is_missing))


def _uuid_bytes(numbers: Numbers) -> list[bytes]:
    return [_uuid(number).bytes for number in numbers.tolist()]


_paired = partial(tauseq.paired, unmatched="drop-last")

CONTAINERS: dict[str, _Case] = {
    "Ints, and one of NumPy's": _with_one(np.int64(0), np.ndarray.tolist),
    "Ints, and one string": _with_one("n/a", np.ndarray.tolist),
    "Ints, and one dataclass": _with_one(_Event(0, ""), np.ndarray.tolist),
    "64-bit ids, and one `None`": _with_one(None, lambda numbers: _ids(numbers).tolist()),
    "Floats, and one `Decimal`": _with_one(Decimal("0.1"), _floats),
    "Equal lists of ints, and one string": _Case(
        lambda numbers: [*range(len(numbers)), "n/a"], lambda numbers: [*range(len(numbers))], "Without it"
    ),
    "Words, and one NaN": _with_one(float("nan"), _words),
    "Datetimes, and one NaT": _with_one(pandas.NaT, _datetimes),
    "Tuples, one of which has a `None`": _with_one((0, None), _tuples),
    "A Polars struct": _struct(lambda fields: polars.DataFrame(fields).to_struct(), polars.Series),
    "An Arrow struct": _struct(lambda fields: pyarrow.table(fields).to_struct_array(), pyarrow.array),
    "A structured array": _struct(lambda fields: np.rec.fromarrays(list(fields.values())), np.asarray),
    "Arrow's decimals": _Case(
        lambda numbers: pyarrow.array(OBJECTS["`Decimal`"](numbers), pyarrow.decimal128(20, 2)), pyarrow.array, "Ints"
    ),
    "Arrow's UUIDs": _Case(
        lambda numbers: pyarrow.array(_uuid_bytes(numbers), pyarrow.uuid()),
        lambda numbers: pyarrow.array(_uuid_bytes(numbers)),
        "Bytes",
    ),
    "pandas' periods": _Case(
        lambda numbers: pandas.Series(pandas.PeriodIndex.from_ordinals(numbers, freq="D")), pandas.Series, "Ints"
    ),
    "`paired` on a list column of strings from Parquet": _Case(
        lambda numbers: pyarrow.array(_sentences(numbers)).to_pandas(), _sentences, "Lists", _paired
    ),
    "`paired` on a 2-D array of strings": _Case(
        lambda numbers: np.array(_sentences(numbers)), _sentences, "Lists", _paired
    ),
    "2,000 rows with 200,000 categories": _Case(
        _many_categories, lambda numbers: _many_categories(numbers).astype("str"), "Strings"
    ),
    "A dictionary column in chunks of 100": _Case(
        lambda numbers: _in_chunks(_dictionary(numbers)), _dictionary, "One chunk"
    ),
    "Equal `Int64` columns with one NA": _Case(
        partial(_nullable, missing=7), partial(_nullable, missing=-1), "Without it"
    ),
    "Polars' Categorical": _Case(
        lambda numbers: polars.Series(_words(numbers % 1000), dtype=polars.Categorical),
        lambda numbers: polars.Series(_words(numbers % 1000), dtype=polars.Enum(_words(np.arange(1000)))),
        "Its Enum",
    ),
    "`inversions` of UUID strings": _Case(
        _uuid_strings, _uuid_strings, "Their `distance`", lambda a, _: tauseq.inversions(a), tauseq.distance
    ),
}


def _beside_its_plain_form(case: _Case, length: int) -> Row:
    sides = _sides(length)
    awkward = partial(case.call, *map(case.awkward, sides))
    plain = partial(case.plain_call or case.call, *map(case.plain, sides))
    ours, peer = measure_all([()], [awkward, plain], 7)
    if case.plain_call is None:
        assert np.array_equal(ours.results, peer.results)
    elif case.call is tauseq.distance:
        assert ours.results == [tauseq.distance(*sides)]
    return {"against": case.against, "length": length, "tauseq": ours.seconds, "peer": peer.seconds}


def containers(length: int = LENGTH) -> Iterator[Row]:
    for work, case in CONTAINERS.items():
        yield {"work": work, **_beside_its_plain_form(case, length)}


class _Individual(list[int]):
    """Genetic algorithms keep their individuals in such subclasses."""


class _Genes(array.array):  # type: ignore[type-arg]
    pass


SHORT: dict[str, Make] = {
    "A subclass of `list`": lambda numbers: _Individual(numbers.tolist()),
    "A subclass of `array.array`": lambda numbers: _Genes("i", numbers.tolist()),
    "pandas' Series": pandas.Series,
    "Polars' Series": polars.Series,
}


def _beside_lists(work: str, call: Callable[..., Any], awkward: Inputs, plain: Inputs) -> Row:
    def all_of(inputs: Inputs) -> Callable[[], Any]:
        return lambda: np.array(list(itertools.starmap(call, inputs)))

    times = race([()], rounds=15, tauseq=all_of(awkward), peer=all_of(plain))
    seconds_a_call = {name: seconds / len(plain) for name, seconds in times.items()}
    return {"work": work, "against": "Lists", **seconds_a_call}


def short_calls() -> Iterator[Row]:
    """Times calls on permutations of 100 items, where the cost of reading a container shows the most."""
    pairs = [_sides(100) for _ in range(500)]
    lists = [(a.tolist(), b.tolist()) for a, b in pairs]
    for work, make in SHORT.items():
        yield _beside_lists(work, tauseq.distance, [(make(a), make(b)) for a, b in pairs], lists)
    ranges = [(range(100), b) for _, b in lists]
    yield _beside_lists("A `range` and a list", tauseq.distance, ranges, [(list(a), b) for a, b in ranges])
    subclasses = itertools.islice(SHORT.items(), 2)
    for work, make in subclasses:
        population = tuple([make(side) for side in sides] for sides in zip(*pairs, strict=True))
        as_lists = tuple(map(list, zip(*lists, strict=True)))
        yield _beside_lists(f"{work}, 500 pairs in `paired`", tauseq.paired, [population], [as_lists])
