"""Long arrays of numbers in many shapes, for the tests of the fast paths."""

import numpy as np


def jostled(rng, length, share, reach):
    """Returns an order in which `share` of the elements have moved by about `reach` places."""
    is_moved = rng.random(length) < share
    shifts = np.where(is_moved, rng.normal(0, reach, length), 0)
    return (np.arange(length) + shifts).argsort(kind="stable")


def shuffled_between(rng, order, start, stop):
    """Shuffles a part of `order` in place. `start` and `stop` are shares of its length."""
    rng.shuffle(order[int(start * len(order)) : int(stop * len(order))])
    return order


ORDERS = {
    "equal": lambda rng, n: np.arange(n),
    "a few moved a little": lambda rng, n: jostled(rng, n, 0.01, 5),
    "all moved a little": lambda rng, n: jostled(rng, n, 1, 30),
    "all moved further than a window carries": lambda rng, n: jostled(rng, n, 1, 400),
    "a few moved anywhere": lambda rng, n: jostled(rng, n, 20 / n, n),
    "ever more moved anywhere": lambda rng, n: jostled(rng, n, np.linspace(0, 0.05, n), n / 9),
    "the first moved to the end": lambda rng, n: np.roll(np.arange(n), -1),
    "the last two swapped": lambda rng, n: np.r_[: n - 2, n - 1, n - 2],
    "disorder begins late": lambda rng, n: shuffled_between(rng, jostled(rng, n, 1, 9), 0.8, 1),
    "disorder ends early": lambda rng, n: shuffled_between(rng, np.arange(n), 0, 0.1),
    "disorder in the middle": lambda rng, n: shuffled_between(rng, jostled(rng, n, 0.01, 5), 0.4, 0.41),
}
VALUES = {
    "ids": lambda rng, n: rng.integers(-(2**63), 2**63, n),
    "unsigned ids": lambda rng, n: rng.integers(2**64, size=n, dtype=np.uint64),
    "ids with repeats": lambda rng, n: rng.zipf(1.2, n).astype(np.int64) << 20,
    "floats": lambda rng, n: rng.choice([*rng.normal(size=500), np.nan, -np.inf, 0.0, -0.0], n),
    "whole, then a fraction": lambda rng, n: np.append(rng.integers(10**9, size=n - 1), 0.5),
    "bytes": lambda rng, n: rng.integers(200, size=n, dtype=np.uint8),
    "three floats": lambda rng, n: rng.integers(3, size=n) / 7,
}


def with_specials(values, rng):
    """Returns `values` with about a tenth of them replaced by infinities and by zeros of either sign."""
    is_replaced = rng.random(len(values)) < 0.1
    specials = rng.choice([-np.inf, np.inf, 0.0, -0.0], len(values))
    return np.where(is_replaced, specials, values)


NUMBER_KINDS = {
    "dense": lambda x: x,
    "offset": lambda x: x - 10**15,
    "across 2**31": lambda x: x + 2**31 - 2,
    "multiples of 2**32": lambda x: x << 32,
    "sparse": lambda x: x.astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15),
    "two clusters": lambda x: x + ((x % 2) << 60),
    "whole floats": lambda x: x.astype(float),
    "fractions": lambda x: x / 7,
    "late fraction": lambda x: np.where(x == x.max(), 0.5, x),
}
