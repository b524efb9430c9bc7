//! Each path is taken on one side of its threshold and not on the other. On both, it agrees with the paper.

use std::collections::HashMap;
use std::hash::{Hash, Hasher};

use super::alignment::Alignment;
use super::key_block::LONGEST_KEY_BLOCK;
use super::near::{SHORTEST_NEAR_COPIES, SHORTEST_REST_FOR_WINDOWS};
use super::question::Settings;
use super::score::Score;
use super::settled_start::{ELEMENTS_PER_FREE_SWAP, FREE_SEARCH_SWAPS, MOST_SWAPS_PER_FETCH};
use super::values::{Hashable, LONGEST_SEARCHED_FOR_KEYS, Ordered};
use super::without_matching::TWO_LABELS_PIECE;
use super::{ask, ask_numbers};
use crate::base::error::Error;
use crate::base::job::Job;
use crate::base::paths::Path;
use crate::base::trace::takes;
use crate::pipeline::label::Algorithm;
use crate::pipeline::matching::SHORTEST_MATCHED_ON_THREADS;
use crate::pipeline::matching::rules::{Rules, Unmatched};
use crate::pipeline::paper::{Refusal, algorithm_1, algorithm_2};

/// Returns distinct numbers that lie too far apart to be their own labels.
fn ids(length: usize) -> Vec<u64> {
    (1..=length as u64).map(|number| number.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 1).collect()
}

/// Returns `length` numbers that go through the same `distinct` ids again and again.
fn repeating_ids(distinct: usize, length: usize) -> Vec<u64> {
    ids(distinct).into_iter().cycle().take(length).collect()
}

fn shuffled(values: &[u64]) -> Vec<u64> {
    let mut shuffled = values.to_vec();
    fastrand::Rng::with_seed(1).shuffle(&mut shuffled);
    shuffled
}

/// Returns the `values` with each stretch of `width` elements reversed.
fn reversed_in_stretches(values: &[u64], width: usize) -> Vec<u64> {
    values.chunks(width).flat_map(|stretch| stretch.iter().rev().copied()).collect()
}

fn copies(values: &[u64]) -> HashMap<u64, u64> {
    let mut copies = HashMap::new();
    for &value in values {
        *copies.entry(value).or_default() += 1;
    }
    copies
}

fn unequal_pairs(values: &[u64]) -> u64 {
    let ordered_pairs = (values.len() as u64).pow(2);
    let equal_ordered_pairs: u64 = copies(values).into_values().map(|count| count * count).sum();
    (ordered_pairs - equal_ordered_pairs) / 2
}

/// Returns the error for the first element of `a` that finds no copy left in `b`.
fn first_surplus(a: &[u64], b: &[u64]) -> Error {
    let mut free_copies = copies(b);
    for (position, value) in a.iter().enumerate() {
        match free_copies.get_mut(value) {
            Some(count @ 1..) => *count -= 1,
            _ => return Error::Mismatch { position },
        }
    }
    panic!("the contents are the same")
}

/// Checks all three questions against the paper. Returns for each question whether `path` was taken.
fn taken_with(path: Path, a: &[u64], b: &[u64], settings: Settings) -> [bool; 3] {
    let expected = algorithm_2(a, b).unwrap();
    assert_eq!(algorithm_1(a, b).unwrap(), expected);
    let (distance, for_distance) = takes(path, |job| ask_numbers(a, b, settings, job));
    let (score, for_score) = takes(path, |job| ask_numbers(a, b, settings, job));
    let (alignment, for_alignment) = takes(path, |job| ask_numbers(a, b, settings, job));
    let score: Score = score.unwrap();
    let alignment: Alignment = alignment.unwrap();
    assert_eq!(distance, Ok(expected.distance));
    assert_eq!((score.distance, score.max_distance), (expected.distance, unequal_pairs(a)));
    assert_eq!((score.matched, score.dropped, score.optimal), (a.len(), 0, true));
    assert_eq!(alignment.score(), score);
    assert!(alignment.mapping().eq(expected.permutation.into_iter().map(Some)));
    [for_distance, for_score, for_alignment]
}

/// Calls [`taken_with`] for the plain settings, and also checks the errors for inputs that are almost `a` and `b`.
fn taken(path: Path, a: &[u64], b: &[u64]) -> [bool; 3] {
    check_errors(a, b);
    taken_with(path, a, b, Settings::PLAIN)
}

/// Checks the error of each question if `b` loses an element, or has one replaced.
fn check_errors(a: &[u64], b: &[u64]) {
    let foreign_value = 1 << 40;
    let check = |b: &[u64], expected: Error| {
        let job = Job::plain();
        assert_eq!(ask_numbers::<u64, _>(a, b, Settings::PLAIN, job).unwrap_err(), expected);
        assert_eq!(ask_numbers::<Score, _>(a, b, Settings::PLAIN, job).unwrap_err(), expected);
        assert_eq!(ask_numbers::<Alignment, _>(a, b, Settings::PLAIN, job).unwrap_err(), expected);
    };
    assert_eq!(algorithm_2(a, &b[1..]), Err(Refusal::UnequalLengths));
    check(&b[1..], Error::Lengths { a: a.len(), b: a.len() - 1 });
    for position in [0, b.len() / 2, b.len() - 1] {
        let other_copy = *b.iter().find(|&&value| value != b[position]).unwrap();
        for replacement in [other_copy, foreign_value] {
            let mut changed = b.to_vec();
            changed[position] = replacement;
            check(&changed, first_surplus(a, &changed));
        }
    }
}

// These say whether a path is taken for a distance, for a score and for an alignment.
const ALL_QUESTIONS: [bool; 3] = [true; 3];
const NO_QUESTION: [bool; 3] = [false; 3];
const ALL_EXCEPT_ALIGNMENT: [bool; 3] = [true, true, false];

const BY_SORTING: Settings = Settings { algorithm: Algorithm::Sort, ..Settings::PLAIN };
const DROPPING: Settings = Settings { rules: Rules { unmatched: Unmatched::Drop, drop_cost: 7 }, ..Settings::PLAIN };

#[test]
fn bitset() {
    for (length, expected) in [(LONGEST_KEY_BLOCK, ALL_QUESTIONS), (LONGEST_KEY_BLOCK + 1, NO_QUESTION)] {
        let a = repeating_ids(9, length);
        assert_eq!(taken(Path::Bitset, &a, &shuffled(&a)), expected);
        assert_eq!(taken_with(Path::Bitset, &a, &shuffled(&a), DROPPING), expected);
        assert_eq!(taken_with(Path::Bitset, &a, &shuffled(&a), BY_SORTING), NO_QUESTION);
    }
}

#[test]
fn bitset_for_any_elements() {
    let around_the_limits =
        [LONGEST_SEARCHED_FOR_KEYS, LONGEST_SEARCHED_FOR_KEYS + 1, LONGEST_KEY_BLOCK, LONGEST_KEY_BLOCK + 1];
    for length in [0, 1, 10].into_iter().chain(around_the_limits) {
        let a = repeating_ids(7, length);
        let b = shuffled(&a);
        let expected = Ok(algorithm_2(&a, &b).unwrap().distance);
        let hashed = takes(Path::Bitset, |job| ask(Hashable([&a, &b]), Settings::PLAIN, job));
        let ordered = takes(Path::Bitset, |job| ask(Ordered([&a, &b]), Settings::PLAIN, job));
        assert_eq!(hashed, (expected.clone(), length <= LONGEST_KEY_BLOCK));
        assert_eq!(ordered, (expected, length <= LONGEST_SEARCHED_FOR_KEYS));
    }
}

#[test]
fn short_elements_that_only_share_a_hash_are_told_apart() {
    /// All odd numbers have one hash, and all even ones another.
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    struct Colliding(u64);

    impl Hash for Colliding {
        fn hash<H: Hasher>(&self, state: &mut H) {
            (self.0 % 2).hash(state);
        }
    }

    // These are all sequences of four elements below 3, as the digits of a number in base 3.
    let sequences = (0..3u64.pow(4)).map(|number| [1, 3, 9, 27].map(|place| number / place % 3));
    for a in sequences.clone() {
        for b in sequences.clone() {
            let expected = match algorithm_2(&a, &b) {
                Ok(found) => Ok(found.distance),
                Err(_) => Err(first_surplus(&a, &b)),
            };
            let sides = [&a.map(Colliding)[..], &b.map(Colliding)[..]];
            assert_eq!(ask(Hashable(sides), Settings::PLAIN, Job::plain()), expected);
            assert_eq!(ask(Ordered(sides), Settings::PLAIN, Job::plain()), expected);
        }
    }
}

#[test]
fn near_copies() {
    for (length, expected) in [(SHORTEST_NEAR_COPIES, ALL_EXCEPT_ALIGNMENT), (SHORTEST_NEAR_COPIES - 1, NO_QUESTION)] {
        let a = repeating_ids(500, length);
        let mut b = a.clone();
        b[1000..1005].reverse();
        b[3000..3400].reverse();
        assert_eq!(taken(Path::NearCopies, &a, &b), expected);
        assert_eq!(taken(Path::NearCopies, &a, &shuffled(&a)), NO_QUESTION);
        assert_eq!(taken_with(Path::NearCopies, &a, &b, DROPPING), NO_QUESTION);
        assert_eq!(taken_with(Path::NearCopies, &a, &b, BY_SORTING), NO_QUESTION);
    }
}

#[test]
fn near_copies_by_windows() {
    let cases = [(SHORTEST_REST_FOR_WINDOWS, ALL_EXCEPT_ALIGNMENT), (SHORTEST_REST_FOR_WINDOWS - 1, NO_QUESTION)];
    for (length, expected) in cases {
        let a = ids(length);
        assert_eq!(taken(Path::NearWindows, &a, &reversed_in_stretches(&a, 30)), expected);
    }
}

#[test]
fn two_labels() {
    for length in [LONGEST_KEY_BLOCK + 1, TWO_LABELS_PIECE, TWO_LABELS_PIECE + 1, 1000] {
        // If `last` is 2, a third label comes only once, and at the very end.
        for (last, expected) in [(1, ALL_EXCEPT_ALIGNMENT), (2, NO_QUESTION)] {
            let mut a: Vec<u64> = (0..length).map(|position| u64::from(position % 3 == 0)).collect();
            a[length - 1] = last;
            assert_eq!(taken(Path::TwoLabels, &a, &shuffled(&a)), expected);
            assert_eq!(taken_with(Path::TwoLabels, &a, &shuffled(&a), BY_SORTING), expected);
            assert_eq!(taken_with(Path::TwoLabels, &a, &shuffled(&a), DROPPING), expected);
        }
    }
}

#[test]
fn numbered_in_order() {
    let mut a: Vec<u64> = (0..1000).collect();
    assert_eq!(taken(Path::NumberedInOrder, &a, &shuffled(&a)), ALL_EXCEPT_ALIGNMENT);
    assert_eq!(taken_with(Path::NumberedInOrder, &a, &shuffled(&a), DROPPING), ALL_EXCEPT_ALIGNMENT);
    a.swap(700, 701);
    assert_eq!(taken(Path::NumberedInOrder, &a, &shuffled(&a)), NO_QUESTION);
}

#[test]
fn a_settled_start() {
    for length in [200, 2000] {
        let free_swaps = FREE_SEARCH_SWAPS.min(length / ELEMENTS_PER_FREE_SWAP);
        let reach = free_swaps.min(MOST_SWAPS_PER_FETCH) as usize;
        let a: Vec<u64> = (0..length).map(|position| 299 - position % 300).collect();
        for (distance, expected) in [(reach, ALL_EXCEPT_ALIGNMENT), (reach + 1, NO_QUESTION)] {
            let mut b = a.clone();
            b[..=distance].rotate_left(1);
            assert_eq!(taken(Path::SettledStart, &a, &b), expected);
            assert_eq!(taken(Path::Matching, &a, &b), expected.map(|is_settled| !is_settled));
        }
    }
}

#[test]
fn matching_on_threads() {
    for (length, is_expected) in [(SHORTEST_MATCHED_ON_THREADS, true), (SHORTEST_MATCHED_ON_THREADS - 1, false)] {
        let mut a: Vec<u64> = (0..length as u64).map(|position| position % 5).collect();
        // The partner of the first element is far away, so nothing is settled before the matching.
        a[0] = 9;
        let mut b = shuffled(&a);
        let ask_on_threads = |b: &[u64]| {
            takes(Path::MatchingOnThreads, |job| ask_numbers(&a[..], b, Settings::PLAIN, job.with_workers(2)))
        };
        let distance = algorithm_2(&a, &b).unwrap().distance;
        assert_eq!(ask_on_threads(&b), (Ok(distance), is_expected));
        b[0] = (b[0] + 1) % 5;
        assert_eq!(ask_on_threads(&b), (Err(first_surplus(&a, &b)), is_expected));
    }
}
