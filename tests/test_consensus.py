"""The consensus of sequences and of ranks, against enumeration and an integer program."""

import itertools
import pickle
import threading
from fractions import Fraction

import highspy
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

import tauseq
from polars_if_present import pl
from support import arrangements, in_child, quadratic
from tauseq import ranks

weights = st.one_of(
    st.lists(st.sampled_from(values), min_size=4, max_size=4)
    for values in ([0, 1, 2, 0.1, 0.2, 0.3, 1e-9], [0, 0.5, 1, 2**53, 1e20])
)


def total(weights, distances):
    """Returns the weighted sum of `distances` as a fraction, without rounding."""
    return sum(Fraction(weight) * int(distance) for weight, distance in zip(weights, distances, strict=True))


def check(found, weights, distances_of, orders):
    """Checks that `found` is the best of `orders`. `distances_of` gives an order's distance to each row."""
    least = min(total(weights, distances_of(order)) for order in orders)
    assert found.distances.tolist() == distances_of(found.ordering)
    assert total(weights, found.distances) == least
    assert found.distance == float(least)
    assert found.lower_bound == float(least)
    assert found.optimal is True


@given(arrangements(st.integers(0, 3), count=4, max_size=6), weights)
def test_sequences_against_enumeration(sequences, weights):
    def distances_of(order):
        return [quadratic(order, sequence) for sequence in sequences]

    found = tauseq.consensus(sequences, weights=weights)
    check(found, weights, distances_of, set(itertools.permutations(sequences[0])))


@settings(max_examples=60)
@given(st.lists(st.lists(st.none() | st.integers(0, 4), min_size=5, max_size=5), min_size=4, max_size=4), weights)
@pytest.mark.filterwarnings("ignore:no row ranks")
def test_ranks_against_enumeration(rows, weights):
    def distances_of(order):
        distances = []
        for row in rows:
            ranked = [row[item] for item in order if row[item] is not None]
            distances.append(sum(x > y for x, y in itertools.combinations(ranked, 2)))
        return distances

    check(ranks.consensus(rows, weights=weights), weights, distances_of, itertools.permutations(range(5)))


def test_worked_values():
    found = tauseq.consensus(["aabb", "abab", "bbaa"])
    assert found.ordering == list("abab")
    assert found.distance == 4
    assert tauseq.consensus(["abc", "bca", "cab"], exact=True).distance == 4
    assert tauseq.consensus(["Ab", "Ba", "ba"], key=str.lower).ordering == ["b", "A"]
    assert tauseq.consensus([""]).ordering == ranks.consensus([[]]).ordering == []


def triangle_constraints(n):
    """Returns the constraints that forbid a cycle among any three of `n` items.

    For i < j, the variable `i * n + j` is 1 if item i comes before item j. Each i < j < k needs 0 <= ij + jk - ik <= 1.
    """
    i, j, k = np.array(list(itertools.combinations(range(n), 3))).T
    triangle_count = len(i)
    coefficients = np.tile([1, 1, -1], triangle_count)
    triangles = np.repeat(np.arange(triangle_count), 3).astype(np.int32)
    variables = np.column_stack([i * n + j, j * n + k, i * n + k]).ravel().astype(np.int32)
    matrix = coo_array((coefficients, (triangles, variables)), shape=(triangle_count, n * n))
    return LinearConstraint(matrix.tocsr(), 0, 1)


def least_by_integer_program(rows, weights):
    """Returns the least total distance to `rows`, from SciPy's solver with every triangle at once."""
    # `before[i, j]` is the weight of the rows that rank item i before item j.
    before = np.tensordot(weights, rows[:, :, None] < rows[:, None, :], 1)
    result = milp(
        np.triu(before.T - before).ravel(),
        constraints=triangle_constraints(rows.shape[1]),
        integrality=1,
        bounds=Bounds(0, 1),
        options={"mip_rel_gap": 0},
    )
    return result.fun + np.triu(before).sum()


@pytest.mark.parametrize("kind", ["ones", "fractions", "tenths", "ties"])
@pytest.mark.slow
def test_larger_profiles_against_an_integer_program(rng, kind):
    for _ in range(3):
        rows = rng.random((7, 24))
        unequal_weights = {"fractions": rng.random(7), "tenths": rng.integers(1, 4, 7) / 10}
        weights = unequal_weights.get(kind, np.ones(7))
        if kind == "ties":
            rows = np.where(rows < 0.1, np.nan, rows.round(1))
        least = least_by_integer_program(rows, weights)
        searched = ranks.consensus(rows, weights=weights, exact=False)
        proven = ranks.consensus(rows, weights=weights, exact=True)
        assert proven.optimal
        assert searched.lower_bound <= proven.distance
        assert proven.distance == pytest.approx(least, rel=1e-9)
        assert searched.distance == pytest.approx(least, rel=1e-9)


@pytest.mark.parametrize("heavy", [10**6, 10**10, 10**15])
def test_a_light_vote_breaks_the_ties_of_heavy_ones(rng, heavy):
    # Any heavy weight above the number of pairs has the same best orders, and a moderate one is easy to solve.
    rows = rng.random((5, 26))
    best = ranks.consensus(rows, weights=[1000] * 4 + [1], exact=True)
    weights = [heavy] * 4 + [1]
    found = ranks.consensus(rows, weights=weights, exact=True)
    least = total(weights, best.distances)
    assert best.optimal
    assert Fraction(found.lower_bound) <= least or (found.optimal and found.lower_bound == float(least))
    if found.optimal:
        assert total(weights, found.distances) == least
    else:
        assert heavy > 10**10


@pytest.mark.parametrize("seed", [5, 26, 54, 56])
def test_weights_that_differ_in_the_twelfth_digit(seed):
    rng = np.random.default_rng(seed)
    rows = [rng.permutation(24) for _ in range(4)]
    weights = [1.0, 1 + 1e-12, 1 + 2e-12, 1 - 3e-12]
    best = ranks.consensus(rows, weights=[10_000, 10_001, 10_002, 9_997], exact=True)
    least = total(weights, best.distances)
    assert ranks.consensus(rows, weights=weights, exact=True).lower_bound <= least * (1 + 1e-15)


def test_tiny_weights_do_not_stop_a_proof(rng):
    assert tauseq.consensus(["abc", "cba"], weights=[1, 1e-17]).optimal
    assert ranks.consensus(rng.random((5, 26)), weights=[1, 1, 1, 1, 1e-9], exact=True).optimal


@pytest.mark.parametrize("scale", [1e-3, 1e-300, 1e290, 1 / 3])
def test_the_scale_of_weights_does_not_stop_a_proof(rng, scale):
    whole_weights = np.array([10_000, 10, 1])
    for _ in range(10):
        is_missing = rng.random((3, 40)) < 0.4
        rows = np.where(is_missing, np.nan, rng.random((3, 40)))
        rows = rows[:, ~is_missing.all(axis=0)]
        best = ranks.consensus(rows, weights=whole_weights, exact=True)
        found = ranks.consensus(rows, weights=whole_weights * scale, exact=True)
        assert best.optimal is True
        assert found.optimal is True
        assert found.distances @ whole_weights == best.distance


def test_weights_too_far_apart_for_a_proof():
    found = tauseq.consensus(["abc", "cba"], weights=[1e300, 1e-300])
    assert found.ordering == list("abc")
    assert found.distance == 3e-300
    assert found.lower_bound == 0
    assert found.optimal is False


def test_the_search_meets_the_exact_solver(rng):
    for items, noise in [(35, 1000), (35, 1000), (120, 20), (300, 12)]:
        rows = np.arange(items) + rng.normal(0, noise, (9, items))
        searched = ranks.consensus(rows)
        proven = ranks.consensus(rows, exact=True)
        assert searched.distance == proven.lower_bound
        assert proven.optimal is True


def test_the_exact_solver_improves_on_a_poor_start(rng):
    rows = rng.random((7, 28))
    before = (rows[:, :, None] < rows[:, None, :]).sum(axis=0, dtype=np.int64)
    results = list(tauseq._consensus.exact.solve(highspy, (before - before.T) << 54, 1 << 54, lambda: 1))
    order, most_saved = results[-1]
    cost = np.tril(before[order][:, order]).sum()
    assert cost == np.tril(before).sum() - (most_saved >> 54) == round(least_by_integer_program(rows, np.ones(7)))


def test_repeats_in_any_container(rng):
    rows = rng.permuted(np.tile(np.arange(60) % 17, (8, 1)), axis=1)
    found = tauseq.consensus(rows)
    assert found.distances.tolist() == [quadratic(found.ordering, row) for row in rows.tolist()]
    assert tauseq.consensus(pl.Series(rows.tolist())) == found
    assert tauseq.consensus(map(iter, rows.tolist()), key=lambda x: -x) == found
    assert found.lower_bound <= tauseq.consensus(rows, exact=True).distance == found.distance


def test_names_and_immutability():
    frame = pd.DataFrame({"oak": [3, 2], "elm": [1, None], "ash": [2, 1]})
    found = ranks.consensus(frame)
    found.ordering.clear()
    copy = pickle.loads(pickle.dumps(found))
    assert copy.ordering == ranks.consensus(pl.from_pandas(frame)).ordering == ["elm", "ash", "oak"]
    assert len({found, copy}) == 1
    assert not copy.distances.flags.writeable
    with pytest.raises(AttributeError):
        found.distance = 0


HOUR = 3600


@pytest.fixture
def fake_clock(monkeypatch):
    """Gives the package a clock that gains an hour at each look. The crate's real clock never reaches such a limit."""
    hours = itertools.count(0, HOUR)
    monkeypatch.setattr("tauseq._consensus.request.monotonic", lambda: next(hours))
    return lambda: next(hours)


@pytest.mark.parametrize("time_limit", [0, 20 * HOUR])
def test_a_time_limit_is_used_up_and_kept(rng, fake_clock, time_limit):
    start = fake_clock()
    ranks.consensus(rng.random((25, 150)), exact=True, time_limit=time_limit)
    assert time_limit <= fake_clock() - start <= time_limit + 10 * HOUR


def test_a_time_limit_gives_the_best_so_far(rng, capfd, fake_clock):
    found = ranks.consensus(rng.random((25, 150)), exact=True, time_limit=20 * HOUR)
    assert not found.optimal
    assert sorted(found.ordering) == list(range(150))
    assert 0.8 * found.distance < found.lower_bound < found.distance
    assert capfd.readouterr() == ("", "")


def test_a_time_limit_without_a_proof_gets_a_warning():
    with pytest.warns(UserWarning, match="exact=True"):
        ranks.consensus([[1]], time_limit=1)


@pytest.mark.parametrize(("shape", "time_limit"), [((25, 150), 0), ((25, 150), 0.2), ((200, 5000), 0)])
def test_a_time_limit_gives_true_figures_at_any_size(rng, capfd, shape, time_limit):
    rows = rng.random(shape)
    found = ranks.consensus(rows, exact=True, time_limit=time_limit)
    assert found.optimal is False
    assert sorted(found.ordering) == list(range(shape[1]))
    assert found.distances.tolist() == [tauseq.inversions(row[found.ordering]) for row in rows]
    assert 0 <= found.lower_bound < found.distance < sum(map(tauseq.inversions, rows))
    assert capfd.readouterr() == ("", "")


def test_time_that_buys_no_proof_goes_into_annealing(rng, monkeypatch):
    """The crate's tests show that annealing improves an ordering. Here the time is up after three turns of it."""
    steps = []
    is_time_up = threading.Event()
    real_proof = tauseq._core.ConsensusProof

    class RecordedProof:
        def __init__(self, draft):
            self.proof = real_proof(draft)

        def __getattr__(self, name):
            steps.append(name)
            if steps.count("anneal") == 3:
                is_time_up.set()
            return getattr(self.proof, name)

    monkeypatch.setattr("tauseq._core.ConsensusProof", RecordedProof)
    monkeypatch.setattr("tauseq._consensus.request.monotonic", lambda: HOUR if is_time_up.is_set() else 0)
    found = ranks.consensus(rng.random((25, 150)), exact=True, time_limit=HOUR)
    assert steps.count("anneal") == 3
    assert steps[-1] == "finish"
    assert found.lower_bound < found.distance


@pytest.mark.parametrize("name", [name for name in highspy.HighsModelStatus.__members__ if name != "kOptimal"])
def test_no_status_of_the_solver_passes_for_a_proof(rng, monkeypatch, name):
    rows = rng.random((7, 30))
    least = ranks.consensus(rows, exact=True).distance
    statuses = highspy.HighsModelStatus
    # The package goes on after the status for the iteration limit, so the answers end in another status.
    answers = itertools.chain([getattr(statuses, name)] * 4, itertools.repeat(statuses.kUnknown))
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda _: next(answers))
    with pytest.warns(UserWarning, match="HiGHS failed"):
        found = ranks.consensus(rows, exact=True)
    assert found.optimal is False
    assert found.lower_bound <= least <= found.distance


def test_a_solver_that_fails_or_raises(rng, monkeypatch):
    rows = rng.random((7, 30))
    monkeypatch.setattr(highspy.Highs, "run", lambda _: highspy.HighsStatus.kError)
    with pytest.warns(UserWarning, match="HiGHS failed"):
        assert not ranks.consensus(rows, exact=True).optimal
    monkeypatch.setattr(highspy.Highs, "run", lambda _: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        ranks.consensus(rows, exact=True)
    assert "tauseq-proof" not in [thread.name for thread in threading.enumerate()]


def test_the_users_own_solver_is_left_alone():
    code = """
        import highspy

        for _ in range(2):
            print(tauseq.ranks.consensus(np.random.default_rng(0).random((7, 30)), exact=True).optimal)
            theirs = highspy.Highs()
            theirs.setOptionValue("output_flag", False)
            theirs.setOptionValue("threads", 3)
            theirs.addVar(0, 1)
            print(theirs.run() == highspy.HighsStatus.kOk)
    """
    assert in_child(code) == ["True"] * 4


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        (lambda: tauseq.consensus(["ab", "ba", "ac"]), tauseq.MismatchError, r"sequences\[2\].*ranks.consensus"),
        (lambda: tauseq.consensus(["ab", "a"]), tauseq.MismatchError, "ranks.consensus"),
        (
            lambda: tauseq.consensus([["open", "check", "check"], ["open", "pay"]]),
            tauseq.MismatchError,
            "medoid.*pdist",
        ),
        (lambda: tauseq.consensus([["a", None, None], ["b", None, None]]), tauseq.MismatchError, "from_orderings"),
        (lambda: ranks.consensus([[1], [1, 2]]), tauseq.MismatchError, "ranks.from_orderings"),
        (lambda: tauseq.consensus([]), ValueError, "at least one"),
        (lambda: ranks.consensus(np.empty((0, 3))), ValueError, "at least one"),
        (lambda: tauseq.consensus([range(10_001)]), tauseq.LimitError, "10,000"),
        (lambda: ranks.consensus([range(10_001)]), tauseq.LimitError, "10,000"),
        (lambda: tauseq.consensus(["a"], weights=[1, 2]), ValueError, "one for each of the 1"),
        (lambda: tauseq.consensus(["a"], weights={"a": 1}), TypeError, "in their order"),
        (lambda: ranks.consensus([[1], [1]], weights=[1, -1]), ValueError, r"weight of rows\[1\] is -1"),
        (lambda: ranks.consensus([[1]], weights=[np.nan]), ValueError, "finite"),
        (lambda: tauseq.consensus(["abc", "cba"], weights=[1e308] * 2), ValueError, "scale them down"),
        (lambda: tauseq.consensus(["a"], exact=True, time_limit=-1), ValueError, "time_limit"),
    ],
)
def test_errors(call, kind, words):
    with pytest.raises(kind, match=words):
        call()


def test_ctrl_c_and_a_missing_solver():
    code = """
        signal.signal(signal.SIGINT, signal.default_int_handler)
        import highspy
        runs = []
        run = highspy.Highs.run
        has_stopped = threading.Event()

        def interrupted_run(solver):
            runs.append(threading.current_thread())
            if len(runs) == 3:
                press_ctrl_c()
                has_stopped.wait()
            return run(solver)

        highspy.Highs.run = interrupted_run
        try:
            tauseq.ranks.consensus(np.random.default_rng(0).random((25, 120)), exact=True)
        except KeyboardInterrupt:
            has_stopped.set()
            runs[0].join()
            print("stopped after", len(runs))
        sys.modules["highspy"] = None
        try:
            tauseq.consensus(["ab"], exact=True)
        except ImportError as error:
            print("tauseq[exact]" in str(error))
    """
    assert in_child(code) == ["stopped after 3", "True"]


def test_consensus_of_scores_in_columns(rng):
    scores = pd.DataFrame(rng.integers(9, size=(6, 5)), list("abcdef"), dtype=float)
    scores.iloc[2, 3] = np.nan
    found = ranks.consensus(scores, axis=0, descending=True, weights=[1, 2, 3, 4, 5])
    expected = ranks.consensus(-scores.T, weights=[1, 2, 3, 4, 5])
    assert found.ordering == expected.ordering
    assert found.distances.tolist() == expected.distances.tolist()
    assert ranks.consensus([list("bca"), list("bba")], descending=True).ordering == [1, 0, 2]
    scores.iloc[0] = np.nan
    with pytest.warns(UserWarning, match=r"no column ranks the rows \['a'\]"):
        assert ranks.consensus(scores, axis=0, descending=True).ordering[-1] == "a"
