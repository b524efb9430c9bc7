//! Each path is taken on one side of its threshold and not on the other. On both, it agrees with a look at all pairs.

use super::compare_numbers;
use super::comparison::{Comparison, Demands, NanPolicy, Variant};
use super::knight::Knight;
use super::levels::MOST_TABULATED_LEVELS;
use super::ranked::{Marginal, Ranked};
use super::rolling::{FEWEST_WINDOWS_PER_BLOCK, Rolling, WIDEST_NARROW_WINDOW};
use super::short::LONGEST_SHORT_VECTOR;
use super::table::Table;
use super::two_sorts;
use crate::base::error::Error;
use crate::base::job::Job;
use crate::base::paths::Path;
use crate::base::trace::takes;
use crate::pipeline::label::{Algorithm, Labels};
use crate::tiles::bits;
use crate::tiles::grid::Shape;

/// A vector with this many different values, in no order.
fn vector(length: usize, levels: usize, seed: u64) -> Vec<f64> {
    let mut values: Vec<_> = (0..length).map(|item| (item % levels) as f64 / 4.0).collect();
    fastrand::Rng::with_seed(seed).shuffle(&mut values);
    values
}

/// The concordant pairs and the discordant ones.
fn by_all_pairs(x: &[f64], y: &[f64]) -> [u64; 2] {
    let mut counts = [0; 2];
    for later in 0..x.len() {
        for earlier in 0..later {
            let product = (x[later] - x[earlier]) * (y[later] - y[earlier]);
            counts[0] += u64::from(product > 0.0);
            counts[1] += u64::from(product < 0.0);
        }
    }
    counts
}

fn counts(comparison: &Comparison) -> [u64; 2] {
    [comparison.concordant, comparison.discordant]
}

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

/// Compares `count` vectors with each other, and checks the first two.
fn is_taken_for_a_table(path: Path, count: u64, length: usize, levels: usize) -> bool {
    let vectors: Vec<_> = (0..count).map(|seed| vector(length, levels, seed)).collect();
    let (cells, is_taken) = takes(path, |job| {
        let labels = vectors.iter().map(|values| Labels::of_primitives(&[values], Algorithm::Sort, job).unwrap());
        let table = Table::new(labels.collect(), Shape::Triangle, NanPolicy::Fail, job).unwrap();
        table.cells(&|comparison: &Comparison| Ok(counts(comparison))).unwrap()
    });
    assert_eq!(cells[0], by_all_pairs(&vectors[0], &vectors[1]));
    is_taken
}

#[test]
fn short_vectors() {
    for (length, is_expected) in [(LONGEST_SHORT_VECTOR, true), (LONGEST_SHORT_VECTOR + 1, false)] {
        assert_eq!(is_taken_for_a_pair(Path::ShortVectors, &vector(length, 9, 0), &vector(length, 50, 1)), is_expected);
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
    assert!(is_taken_for_a_table(Path::Levels, 3, 500, MOST_TABULATED_LEVELS));
    assert!(!is_taken_for_a_table(Path::Levels, 3, 500, MOST_TABULATED_LEVELS + 1));
}

#[test]
fn pair_bits() {
    for levels in [100, usize::MAX] {
        assert!(is_taken_for_a_table(Path::PairBits, 50, bits::LONGEST, levels));
        assert!(!is_taken_for_a_table(Path::PairBits, 50, bits::LONGEST + 1, levels));
        assert!(!is_taken_for_a_table(Path::PairBits, 3, bits::LONGEST, levels), "too few pairs repay the bits");
    }
}

fn all_figures(comparison: &Comparison) -> impl PartialEq + std::fmt::Debug + use<> {
    let marginal = |marginal: Marginal| (marginal.items, marginal.levels, marginal.tied_pairs, marginal.tied_triples);
    (counts(comparison), marginal(comparison.x), marginal(comparison.y), comparison.omitted)
}

/// For vectors that are too long for a look at all pairs. The tests above hold this method to that.
fn by_knight(x: &[f64], y: &[f64]) -> Comparison {
    let job = Job::plain();
    let [x, y] =
        [x, y].map(|it| Ranked::new(Labels::of_primitives(&[it], Algorithm::Sort, job).unwrap(), job).unwrap());
    Knight::new(x.levels.len(), job).unwrap().compare(&x, &x.order(job).unwrap(), &y, job).unwrap()
}

#[test]
fn long_vectors_are_sorted_twice() {
    let length = two_sorts::SHORTEST_SORTED_TWICE;
    let half_zeros: Vec<_> = vector(length, length, 4).iter().map(|it| (it - length as f64 / 8.0).max(0.0)).collect();
    let shapes = [vector(length, length, 0), vector(length, length - 1, 1), vector(length, length / 2, 2)];
    let shapes = [&shapes[..], &[vector(length, 300, 3), half_zeros]].concat();
    for (x, y) in shapes.iter().flat_map(|x| shapes.iter().map(move |y| (x, y))) {
        let (found, is_taken) = takes(Path::TwoSorts, |job| compare_numbers(&x[..], &y[..], NanPolicy::Fail, job));
        assert_eq!(all_figures(&found.unwrap()), all_figures(&by_knight(x, y)));
        assert!(is_taken);
    }
    let [x, y] = [&shapes[1][1..], &shapes[2][1..]];
    assert!(!takes(Path::TwoSorts, |job| compare_numbers(x, y, NanPolicy::Fail, job)).1);
}

#[test]
fn long_vectors_with_gaps() {
    let length = two_sorts::SHORTEST_SORTED_TWICE + 2;
    let mut x = vector(length, length / 2, 0);
    let mut y = vector(length, length, 1);
    y[7] = f64::NAN;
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
    let y = vector(two_sorts::SHORTEST_SORTED_TWICE, usize::MAX, 0);
    let x: Vec<_> = y.iter().map(|&value| -((4.0 * value) as i128) * ((1 << 70) + 1)).collect();
    let found = compare_numbers(&x[..], &y[..], NanPolicy::Fail, Job::plain()).unwrap();
    assert_eq!(found.correlation(Variant::B), -1.0);
}

#[test]
fn rolling_windows() {
    let demands = Demands { nan_policy: NanPolicy::Omit, least_items: 0 };
    let wide = WIDEST_NARROW_WINDOW;
    for (window, length) in
        [(5, 2 * FEWEST_WINDOWS_PER_BLOCK + 1), (33, 100), (wide, wide + 9000), (wide + 1, wide + 40)]
    {
        let x = vector(length, length, 0);
        let mut y = vector(length, 7, 1);
        y.iter_mut().step_by(11).for_each(|value| *value = f64::NAN);
        let rolling = Rolling { window, variant: Variant::C, demands };
        let (taus, is_narrow) = takes(Path::NarrowWindows, |job| rolling.correlations(&x[..], &y[..], job).unwrap());
        assert_eq!(is_narrow, window <= wide);
        for end in (0..length).rev().step_by(1 + window / 30) {
            let items = (end + 1).saturating_sub(window)..end + 1;
            let expected = by_knight(&x[items.clone()], &y[items]).correlation(Variant::C);
            assert!(taus[end] == expected || (taus[end].is_nan() && expected.is_nan()), "{end} in windows of {window}");
        }
    }
}
