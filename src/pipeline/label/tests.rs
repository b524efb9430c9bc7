//! Every labeller goes through one runner, and each is chosen on one side of its threshold only.

use std::cmp::Ordering;

use super::choose::{
    CACHED, FEWEST_COPIES_TO_HASH_FIRST, MOST_COPIES_TO_DEAL, SHORTEST_HASHED_FIRST, SHORTEST_SAMPLED,
};
use super::hashing::by_hash;
use super::hashing::hashed;
use super::hashing::in_one_table::{self, Gaps};
use super::labels::{Algorithm, Labels};
use super::numbers::direct;
use super::numbers::keys::{Domain, Number};
use super::numbers::source::{Alphabet, Outcome, Source, Stop};
use super::records;
use super::sorting::{by_order, few_distinct, monotone, prefixes, sorted};
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::paths::Path;
use crate::base::trace::takes;

/// Labels some sequences together. `None` if they do not suit it.
type Labeller = fn(&[&[f64]], Job) -> Option<Labels>;

const LABELLERS: [(&str, Algorithm, Labeller); 14] = [
    ("the choice for hashing", Algorithm::Hash, |all, job| Labels::of_numbers(all, Algorithm::Hash, job).unwrap()),
    ("the choice for sorting", Algorithm::Sort, |all, job| Labels::of_numbers(all, Algorithm::Sort, job).unwrap()),
    ("direct", Algorithm::Sort, |all, job| {
        by_keys(all, Domain::Signed, |source, labels| Ok((direct::label(source, labels, job)?, None)))
    }),
    ("hashed keys", Algorithm::Hash, |all, job| {
        by_keys(all, Domain::Float, |source, labels| {
            in_one_table::label(source, labels, Gaps::Allowed, usize::MAX, job)
        })
    }),
    ("by_hash", Algorithm::Hash, |all, job| {
        // It deals into two parts or more, and is only chosen for far more keys than that takes.
        let is_long = all.concat().len() > 20_000;
        is_long.then(|| by_keys(all, Domain::Float, |source, labels| by_hash::label(source, labels, job)))?
    }),
    ("monotone", Algorithm::Sort, |all, job| {
        by_keys(all, Domain::Float, |source, labels| monotone::label(source, labels, job))
    }),
    ("few_distinct", Algorithm::Sort, |all, job| {
        by_keys(all, Domain::Float, |source, labels| few_distinct::label(source, labels, usize::MAX, job))
    }),
    ("by_order", Algorithm::Sort, |all, job| {
        by_keys(all, Domain::Float, |source, labels| by_order::label(source, labels, job))
    }),
    ("hashed values", Algorithm::Hash, |all, job| {
        by_values(all, |keys| hashed::label_values(keys.iter(), keys.len(), job).unwrap())
    }),
    ("sorted", Algorithm::Sort, |all, job| by_values(all, |keys| sorted::label_values(keys.iter(), job).unwrap())),
    ("sorted by less", Algorithm::Sort, |all, job| {
        by_values(all, |keys| sorted::label_by(keys.len(), OnlyLess(keys), job).unwrap())
    }),
    ("prefixes", Algorithm::Sort, |all, job| {
        by_values(all, |keys| {
            // In binary, most of these strings tie in their first eight bytes, and many in all the rounds.
            let strings: Vec<_> = keys.iter().map(|key| format!("{key:064b}").replace('0', "00")).collect();
            prefixes::label(strings.len(), &|position| strings[position].as_bytes(), job).unwrap()
        })
    }),
    ("records by hashing", Algorithm::Hash, |all, job| by_values(all, |keys| as_records(keys, Algorithm::Hash, job))),
    ("records by sorting", Algorithm::Sort, |all, job| by_values(all, |keys| as_records(keys, Algorithm::Sort, job))),
];

struct OnlyLess<'a>(&'a [u64]);

impl sorted::Order for OnlyLess<'_> {
    fn compare(&mut self, x: usize, y: usize) -> Result<Option<Ordering>> {
        Ok((self.0[y] < self.0[x]).then_some(Ordering::Greater))
    }

    fn are_tied(&mut self, x: usize, y: usize) -> Result<bool> {
        Ok(self.0[x] >= self.0[y])
    }
}

fn by_keys(
    sequences: &[&[f64]],
    domain: Domain,
    label: impl FnOnce(&Source<&[f64]>, &mut [u32]) -> Outcome<Alphabet>,
) -> Option<Labels> {
    let mut values = vec![0; sequences.concat().len()];
    match label(&Source { sequences, domain }, &mut values) {
        Ok((alphabet, missing)) => Some(Labels { missing, ..Labels::new(values, alphabet) }),
        Err(Stop::Failed(error)) => panic!("{error}"),
        Err(Stop::Unsuited | Stop::Unfit(_)) => None,
    }
}

/// For the labellers of any values, which know nothing of a missing one.
fn by_values(sequences: &[&[f64]], label: impl FnOnce(&[u64]) -> Labels) -> Option<Labels> {
    let numbers = sequences.concat();
    let keys: Vec<_> = numbers.iter().map(|number| number.key(Domain::Float).0).collect();
    let labels = label(&keys);
    let missing = numbers.iter().position(|number| number.is_nan()).map(|position| labels.values[position]);
    Some(Labels { missing, ..labels })
}

/// Each key is cut into three fields.
fn as_records(keys: &[u64], algorithm: Algorithm, job: Job) -> Labels {
    let [first, others @ ..] = [48, 24, 0].map(|shift| {
        let field: Vec<_> = keys.iter().map(|key| key >> shift & 0xff_ffff).collect();
        Labels::of_primitives(&[&field], algorithm, job).unwrap()
    });
    records::label(first, others.into(), algorithm, job).unwrap()
}

/// Labels must be equal exactly where the numbers are, and by sorting also ordered as they are, with NaN last.
fn check(labels: &Labels, numbers: &[f64], algorithm: Algorithm, name: &str) {
    assert_eq!(labels.values.len(), numbers.len(), "{name}");
    assert!(labels.values.iter().all(|&label| (label as usize) < labels.alphabet), "{name}");
    let plain = |number: f64| if number.is_nan() { f64::NAN.abs() } else { number + 0.0 };
    let mut pairs: Vec<_> = numbers.iter().map(|&number| plain(number)).zip(labels.values.iter().copied()).collect();
    pairs.sort_by(|x, y| x.0.total_cmp(&y.0));
    let mut of_distinct = Vec::new();
    for copies in pairs.chunk_by(|x, y| x.0.to_bits() == y.0.to_bits()) {
        assert!(copies.iter().all(|copy| copy.1 == copies[0].1), "{name}");
        of_distinct.push(copies[0].1);
    }
    if algorithm == Algorithm::Hash {
        of_distinct.sort_unstable();
    }
    assert!(of_distinct.is_sorted_by(|x, y| x < y), "{name}");
    assert_eq!(labels.missing, pairs.last().filter(|last| last.0.is_nan()).map(|last| last.1), "{name}");
}

fn shapes(length: usize) -> Vec<Vec<f64>> {
    let mut random = fastrand::Rng::with_seed(0);
    let mut make =
        |number: fn(usize, &mut fastrand::Rng) -> f64| (0..length).map(|at| number(at, &mut random)).collect();
    const SPECIAL: [f64; 7] = [f64::NAN, -f64::NAN, 0.0, -0.0, f64::INFINITY, f64::NEG_INFINITY, f64::MIN_POSITIVE];
    vec![
        make(|_, _| 0.5),
        make(|_, random| f64::from(random.i32(-3..40))),
        make(|_, random| 1e12 + f64::from(random.u8(..))),
        make(|at, _| (at / 3) as f64 / 7.0),
        make(|at, _| -(at as f64) / 7.0),
        make(|_, random| f64::from(random.u8(..)) / 7.0),
        make(|_, random| f64::from_bits(random.u64(..))),
        make(|_, random| 1.0 + f64::from(random.u16(..)) * f64::EPSILON),
        make(|_, random| if random.bool() { SPECIAL[random.usize(..SPECIAL.len())] } else { random.f64() }),
    ]
}

#[test]
fn every_labeller_tells_equal_from_unequal() {
    for (name, algorithm, label) in LABELLERS {
        let mut suited = 0;
        for numbers in [0, 1, 2, 100, 3000, 21_000].into_iter().flat_map(shapes) {
            let (a, b) = numbers.split_at(numbers.len() / 3);
            for sequences in [&[&numbers[..]][..], &[a, &[], b]] {
                if let Some(labels) = label(sequences, Job::new(2, None)) {
                    check(&labels, &numbers, algorithm, name);
                    suited += usize::from(numbers.len() > 2);
                }
            }
        }
        assert!(suited >= 9, "{name} was hardly tried");
    }
}

/// Whether labelling two sequences, or one, takes the path. The labels are checked too.
fn is_chosen(path: Path, sequences: &[&[f64]], algorithm: Algorithm) -> bool {
    let (labels, is_taken) = takes(path, |job| Labels::of_primitives(sequences, algorithm, job).unwrap());
    check(&labels, &sequences.concat(), algorithm, &format!("{path:?}"));
    is_taken
}

/// Fractions in no order, of which `distinct` are different.
fn fractions(length: usize, distinct: usize) -> Vec<f64> {
    let mut numbers: Vec<_> = (0..length).map(|position| (position % distinct) as f64 + 0.5).collect();
    fastrand::Rng::with_seed(0).shuffle(&mut numbers);
    numbers
}

#[test]
fn whole_numbers_in_a_narrow_range_are_their_own_labels() {
    for algorithm in [Algorithm::Hash, Algorithm::Sort] {
        let widest = direct::widest_range(6) as f64;
        assert!(is_chosen(Path::Direct, &[&[9.0, 0.0, 5.0], &[widest - 1.0, 5.0, 5.0]], algorithm));
        assert!(!is_chosen(Path::Direct, &[&[9.0, 0.0, 5.0], &[widest, 5.0, 5.0]], algorithm));
        assert!(!is_chosen(Path::Direct, &[&[9.0, 0.0, 5.0], &[0.5, 5.0, 5.0]], algorithm));
    }
}

#[test]
fn many_distinct_numbers_are_dealt() {
    let is_dealt = |length, distinct, algorithm| is_chosen(Path::Dealt, &[&fractions(length, distinct)], algorithm);
    assert!(is_dealt(CACHED + 1, CACHED, Algorithm::Hash));
    assert!(!is_dealt(CACHED, CACHED, Algorithm::Hash));
    // The copies are judged by a sample, so this threshold is not sharp.
    assert!(is_dealt(CACHED + 1, CACHED / (MOST_COPIES_TO_DEAL / 2), Algorithm::Hash));
    assert!(!is_dealt(CACHED + 1, CACHED / (MOST_COPIES_TO_DEAL * 2), Algorithm::Hash));
    assert!(is_dealt(by_order::MOST_UNDEALT + 1, by_order::MOST_UNDEALT, Algorithm::Sort));
    assert!(!is_dealt(by_order::MOST_UNDEALT, by_order::MOST_UNDEALT, Algorithm::Sort));
}

#[test]
fn numbers_in_order_are_not_sorted() {
    let mut numbers: Vec<_> = (0..2000).map(|position| f64::from(position / 2) + 0.5).collect();
    for _ in 0..2 {
        assert!(is_chosen(Path::Monotone, &[&numbers], Algorithm::Sort));
        numbers.reverse();
    }
    numbers.swap(1501, 1502);
    assert!(!is_chosen(Path::Monotone, &[&numbers], Algorithm::Sort));
}

#[test]
fn many_copies_are_hashed_before_they_are_sorted() {
    let is_hashed = |length, distinct| is_chosen(Path::FewDistinct, &[&fractions(length, distinct)], Algorithm::Sort);
    assert!(is_hashed(SHORTEST_HASHED_FIRST, 3));
    assert!(!is_hashed(SHORTEST_HASHED_FIRST - 1, 3));
    assert!(is_hashed(SHORTEST_SAMPLED, 400));
    assert!(!is_hashed(SHORTEST_SAMPLED - 1, 400));
    // The copies are judged by a sample, so this threshold is not sharp.
    assert!(is_hashed(100_000, 100_000 / (FEWEST_COPIES_TO_HASH_FIRST * 2)));
    assert!(!is_hashed(100_000, 100_000 / (FEWEST_COPIES_TO_HASH_FIRST / 2)));
}

#[test]
fn hashing_is_given_up_if_the_keys_were_misjudged() {
    let few_at_first = [fractions(300, 3), fractions(3000, 3000)].concat();
    assert!(is_chosen(Path::Hashed, &[&few_at_first], Algorithm::Sort));
    assert!(!is_chosen(Path::FewDistinct, &[&few_at_first], Algorithm::Sort));
    // A sample sees the many pairs among the first half, and takes all the keys for copies.
    let half_distinct = [fractions(CACHED / 2, 2000), fractions(CACHED, CACHED)].concat();
    assert!(is_chosen(Path::Hashed, &[&half_distinct], Algorithm::Hash));
    assert!(is_chosen(Path::Dealt, &[&half_distinct], Algorithm::Hash));
}

#[test]
fn a_dominant_value_does_not_hide_the_distinct_ones() {
    for (value, percent) in [(0.0, 1), (f64::NAN, 5), (f64::NEG_INFINITY, 50), (1000.5, 70), (f64::NAN, 70)] {
        let mut numbers = fractions(CACHED + 1, CACHED);
        numbers.iter_mut().enumerate().filter(|(at, _)| at % 100 < percent).for_each(|(_, number)| *number = value);
        for algorithm in [Algorithm::Hash, Algorithm::Sort] {
            assert!(is_chosen(Path::Dealt, &[&numbers], algorithm), "{percent}% of {value}");
        }
    }
}

#[test]
fn parts_may_be_cut_anywhere() {
    let length = by_order::MOST_UNDEALT + 1;
    let mut all = shapes(length);
    // Nearly all of these are in one digit, and those next to a dominant value must not join its part.
    let next_to = |at: usize, dominant: f64| [dominant, dominant, dominant.next_up(), dominant.next_down()][at % 4];
    all.push((0..length).map(|at| if at % 9 == 0 { 0.0 } else { 1.7e9 + (at * 7919 % length) as f64 / 8.0 }).collect());
    all.extend([0.0, 1.5, f64::MAX].map(|dominant| (0..length).map(|at| next_to(at, dominant)).collect()));
    for numbers in all {
        let job = Job::new(2, None);
        let labels = by_keys(&[&numbers], Domain::Float, |source, labels| by_order::label(source, labels, job));
        check(&labels.unwrap(), &numbers, Algorithm::Sort, "by_order");
    }
}

#[test]
fn more_than_a_few_strings_are_sorted_as_numbers() {
    for (length, is_expected) in [(prefixes::MOST_STRINGS_COMPARED + 1, true), (prefixes::MOST_STRINGS_COMPARED, false)]
    {
        let strings: Vec<_> = (0..length).rev().map(|number| format!("word {number:02}")).collect();
        let string = |position: usize| strings[position].as_bytes();
        let (labels, is_taken) = takes(Path::Prefixes, |job| prefixes::label(length, &string, job).unwrap());
        assert!(labels.values.is_sorted_by(|x, y| x > y));
        assert_eq!(is_taken, is_expected);
    }
}
