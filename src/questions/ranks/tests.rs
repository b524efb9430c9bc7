//! Each path is taken on one side of its threshold and not on the other. On both, it agrees with a look at all pairs.

use super::compare_numbers;
use super::comparison::{Comparison, Demands, NanPolicy, Variant};
use super::knight::Knight;
use super::levels::MOST_TABULATED_LEVELS;
use super::ranked::{Marginal, Ranked, ordered_labels};
use super::rolling::{FEWEST_WINDOWS_PER_BLOCK, Rolling, WIDEST_NARROW_WINDOW};
use super::short::LONGEST_SHORT_VECTOR;
use super::table::VectorBatch;
use super::two_sorts::SHORTEST_SORTED_TWICE;
use crate::base::error::Error;
use crate::base::job::Job;
use crate::base::paths::Path;
use crate::base::trace::takes;
use crate::tiles::bits;
use crate::tiles::grid::Shape;

/// Returns a shuffled vector with `levels` different values, or without ties if `levels` is at least `length`.
fn vector(length: usize, levels: usize, seed: u64) -> Vec<f64> {
    let mut values: Vec<_> = (0..length).map(|item| (item % levels) as f64 / 4.0).collect();
    fastrand::Rng::with_seed(seed).shuffle(&mut values);
    values
}

/// Counts the concordant pairs and the discordant pairs.
fn by_all_pairs(x: &[f64], y: &[f64]) -> [u64; 2] {
    let mut concordant = 0;
    let mut discordant = 0;
    for later in 0..x.len() {
        for earlier in 0..later {
            let product = (x[later] - x[earlier]) * (y[later] - y[earlier]);
            if product > 0.0 {
                concordant += 1;
            } else if product < 0.0 {
                discordant += 1;
            }
        }
    }
    [concordant, discordant]
}

fn counts(comparison: &Comparison) -> [u64; 2] {
    [comparison.concordant, comparison.discordant]
}

/// Returns whether comparing `x` and `y` takes `path`. It checks the result, also with a NaN and with unequal lengths.
fn is_taken_for_a_pair(path: Path, x: &[f64], y: &[f64]) -> bool {
    let compare = |y: &[f64], nan_policy| {
        takes(path, |job| compare_numbers(x, y, nan_policy, job).map(|comparison| counts(&comparison)))
    };
    let mut incomplete = y.to_vec();
    incomplete[3] = f64::NAN;
    assert_eq!(compare(&incomplete, NanPolicy::Fail).0, Err(Error::Missing { position: 3 }));
    assert_eq!(compare(&incomplete, NanPolicy::Omit).0, Ok(by_all_pairs(x, &incomplete)));
    assert_eq!(compare(&y[1..], NanPolicy::Fail).0, Err(Error::Lengths { a: x.len(), b: x.len() - 1 }));
    let (found, is_taken) = compare(y, NanPolicy::Fail);
    assert_eq!(found, Ok(by_all_pairs(x, y)));
    is_taken
}

/// Returns whether comparing `count` vectors with each other takes `path`. It checks the result for the first two.
fn is_taken_for_a_batch(path: Path, count: u64, length: usize, levels: usize) -> bool {
    let vectors: Vec<_> = (0..count).map(|seed| vector(length, levels, seed)).collect();
    let (cells, is_taken) = takes(path, |job| {
        let labels = vectors.iter().map(|values| ordered_labels(&values[..], job).unwrap());
        let batch = VectorBatch::new(labels.collect(), Shape::Triangle, NanPolicy::Fail, job).unwrap();
        batch.cells(&|comparison: &Comparison| Ok(counts(comparison))).unwrap()
    });
    assert_eq!(cells[0], by_all_pairs(&vectors[0], &vectors[1]));
    is_taken
}

#[test]
fn short_vectors() {
    for (length, is_expected) in [(LONGEST_SHORT_VECTOR, true), (LONGEST_SHORT_VECTOR + 1, false)] {
        let x = vector(length, 9, 0);
        let y = vector(length, 50, 1);
        assert_eq!(is_taken_for_a_pair(Path::ShortVectors, &x, &y), is_expected);
    }
}

#[test]
fn vectors_without_ties() {
    for (levels, is_expected) in [([500, 500], true), ([499, 500], false), ([500, 499], false)] {
        let x = vector(500, levels[0], 0);
        let y = vector(500, levels[1], 1);
        assert_eq!(is_taken_for_a_pair(Path::Untied, &x, &y), is_expected);
        assert_eq!(is_taken_for_a_pair(Path::Knight, &x, &y), !is_expected);
    }
}

#[test]
fn few_levels() {
    let is_taken =
        |length, levels| is_taken_for_a_pair(Path::Levels, &vector(length, levels, 0), &vector(length, 10, 1));
    assert!(is_taken(500, MOST_TABULATED_LEVELS));
    assert!(!is_taken(500, MOST_TABULATED_LEVELS + 1));
    assert!(is_taken(100, 10));
    assert!(!is_taken(99, 10), "the table has more cells than there are items");
    assert!(is_taken_for_a_batch(Path::Levels, 3, 500, MOST_TABULATED_LEVELS));
    assert!(!is_taken_for_a_batch(Path::Levels, 3, 500, MOST_TABULATED_LEVELS + 1));
}

#[test]
fn pair_bits() {
    for levels in [100, usize::MAX] {
        assert!(is_taken_for_a_batch(Path::PairBits, 50, bits::LONGEST_FOR_PAIR_BITS, levels));
        assert!(!is_taken_for_a_batch(Path::PairBits, 50, bits::LONGEST_FOR_PAIR_BITS + 1, levels));
        assert!(
            !is_taken_for_a_batch(Path::PairBits, 3, bits::LONGEST_FOR_PAIR_BITS, levels),
            "too few pairs repay the bits"
        );
    }
}

fn all_figures(comparison: &Comparison) -> impl PartialEq + std::fmt::Debug + use<> {
    let marginal = |marginal: Marginal| (marginal.items, marginal.levels, marginal.tied_pairs, marginal.tied_triples);
    (counts(comparison), marginal(comparison.x), marginal(comparison.y), comparison.omitted)
}

/// Compares vectors that are too long for [`by_all_pairs`]. The tests of shorter vectors check Knight's method itself.
fn by_knight(x: &[f64], y: &[f64]) -> Comparison {
    let job = Job::plain();
    let ranked = |values: &[f64]| Ranked::new(ordered_labels(values, job).unwrap(), job).unwrap();
    let x = ranked(x);
    let y = ranked(y);
    let x_order = x.order(job).unwrap();
    let mut knight = Knight::new(x.levels.len(), job).unwrap();
    knight.compare(&x, &x_order, &y, job).unwrap()
}

#[test]
fn long_vectors_are_sorted_twice() {
    let length = SHORTEST_SORTED_TWICE;
    let untied = vector(length, length, 0);
    let one_tie = vector(length, length - 1, 1);
    let tied_in_twos = vector(length, length / 2, 2);
    let heavily_tied = vector(length, 300, 3);
    let median = length as f64 / 8.0;
    let half_zeros: Vec<_> = vector(length, length, 4).iter().map(|value| (value - median).max(0.0)).collect();
    let shapes = [&untied, &one_tie, &tied_in_twos, &heavily_tied, &half_zeros];
    let compare = |x: &[f64], y: &[f64]| takes(Path::TwoSorts, |job| compare_numbers(x, y, NanPolicy::Fail, job));
    for x in shapes {
        for y in shapes {
            let (found, is_taken) = compare(x, y);
            assert_eq!(all_figures(&found.unwrap()), all_figures(&by_knight(x, y)));
            assert!(is_taken);
        }
    }
    let (_, is_taken) = compare(&one_tie[1..], &tied_in_twos[1..]);
    assert!(!is_taken, "the vectors are one item too short");
}

#[test]
fn long_vectors_with_gaps() {
    let length = SHORTEST_SORTED_TWICE + 2;
    let mut x = vector(length, length / 2, 0);
    let mut y = vector(length, length, 1);
    y[7] = f64::NAN;
    // The second NaN leaves just enough complete items for the path, and the third leaves too few.
    for (position, is_expected) in [(900, true), (800, false)] {
        x[position] = f64::NAN;
        let compare = |nan_policy| takes(Path::TwoSorts, |job| compare_numbers(&x[..], &y[..], nan_policy, job));
        assert_eq!(compare(NanPolicy::Fail).0.err(), Some(Error::Missing { position }));
        let (found, is_taken) = compare(NanPolicy::Omit);
        assert_eq!(all_figures(&found.unwrap()), all_figures(&by_knight(&x, &y)));
        assert_eq!(is_taken, is_expected);
    }
}

#[test]
fn long_vectors_of_integers_without_keys() {
    let y = vector(SHORTEST_SORTED_TWICE, usize::MAX, 0);
    // The multiples of this fit neither an integer of 64 bits nor a float.
    let step: i128 = (1 << 70) + 1;
    let x: Vec<_> = y.iter().map(|&value| -((4.0 * value) as i128) * step).collect();
    let found = compare_numbers(&x[..], &y[..], NanPolicy::Fail, Job::plain()).unwrap();
    assert_eq!(found.correlation(Variant::B), -1.0);
}

#[test]
fn rolling_windows() {
    let demands = Demands { nan_policy: NanPolicy::Omit, least_items: 0 };
    let widest = WIDEST_NARROW_WINDOW;
    for (window, length) in
        [(5, 2 * FEWEST_WINDOWS_PER_BLOCK + 1), (33, 100), (widest, widest + 9000), (widest + 1, widest + 40)]
    {
        let x = vector(length, length, 0);
        let mut y = vector(length, 7, 1);
        y.iter_mut().step_by(11).for_each(|value| *value = f64::NAN);
        let rolling = Rolling { window, variant: Variant::C, demands };
        let (taus, is_narrow) = takes(Path::NarrowWindows, |job| rolling.correlations(&x[..], &y[..], job).unwrap());
        assert_eq!(is_narrow, window <= widest);
        for end in (0..length).rev().step_by(1 + window / 30) {
            let items = (end + 1).saturating_sub(window)..end + 1;
            let expected = by_knight(&x[items.clone()], &y[items]).correlation(Variant::C);
            let are_both_nan = taus[end].is_nan() && expected.is_nan();
            assert!(taus[end] == expected || are_both_nan, "{end} in windows of {window}");
        }
    }
}
