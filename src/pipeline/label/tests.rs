//! Every labeller goes through one runner, and each is chosen on one side of its threshold only.

use std::cmp::Ordering;

use super::choose::{
    FEWEST_COPIES_TO_HASH_FIRST, LONGEST_ALWAYS_IN_ONE_TABLE, MOST_COPIES_TO_DEAL, SHORTEST_HASHED_FIRST,
    SHORTEST_SAMPLED,
};
use super::hashing::in_one_table::{self, Gaps};
use super::hashing::{any_hashable, in_parts};
use super::labels::{Algorithm, Labels};
use super::numbers::direct;
use super::numbers::keys::{Domain, Number};
use super::numbers::source::{Alphabet, Outcome, Source, Stop};
use super::records;
use super::sorting::{by_merging, by_radix, few_distinct, monotone, prefixes};
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::paths::Path;
use crate::base::trace::takes;

/// A labeller labels some sequences together, and returns `None` if they do not suit it.
type Labeller = fn(&[&[f64]], Job) -> Option<Labels>;

/// [`in_parts`] needs keys for at least two parts, so it is tried only on more keys than this.
const LONGEST_NOT_TRIED_IN_PARTS: usize = 20_000;

/// Each labeller has a name, and the algorithm whose promises its labels must keep.
const LABELLERS: [(&str, Algorithm, Labeller); 14] = [
    ("the choice for hashing", Algorithm::Hash, |sequences, job| {
        Labels::of_numbers(sequences, Algorithm::Hash, job).unwrap()
    }),
    ("the choice for sorting", Algorithm::Sort, |sequences, job| {
        Labels::of_numbers(sequences, Algorithm::Sort, job).unwrap()
    }),
    ("direct", Algorithm::Sort, |sequences, job| {
        by_keys(sequences, Domain::Signed, |source, labels| {
            direct::label(source, labels, job).map(Alphabet::without_nan)
        })
    }),
    ("in_one_table", Algorithm::Hash, |sequences, job| {
        by_keys(sequences, Domain::Float, |source, labels| {
            in_one_table::label(source, labels, Gaps::Allowed, usize::MAX, job)
        })
    }),
    ("in_parts", Algorithm::Hash, |sequences, job| {
        if sequences.concat().len() <= LONGEST_NOT_TRIED_IN_PARTS {
            return None;
        }
        by_keys(sequences, Domain::Float, |source, labels| in_parts::label(source, labels, job))
    }),
    ("monotone", Algorithm::Sort, |sequences, job| {
        by_keys(sequences, Domain::Float, |source, labels| monotone::label(source, labels, job))
    }),
    ("few_distinct", Algorithm::Sort, |sequences, job| {
        by_keys(sequences, Domain::Float, |source, labels| few_distinct::label(source, labels, usize::MAX, job))
    }),
    ("by_radix", Algorithm::Sort, |sequences, job| {
        by_keys(sequences, Domain::Float, |source, labels| by_radix::label(source, labels, job))
    }),
    ("hashed", Algorithm::Hash, |sequences, job| {
        by_values(sequences, |keys| any_hashable::label_values(keys.iter(), keys.len(), job).unwrap())
    }),
    ("sorted", Algorithm::Sort, |sequences, job| {
        by_values(sequences, |keys| by_merging::label_values(keys.iter(), job).unwrap())
    }),
    ("sorted by less", Algorithm::Sort, |sequences, job| {
        by_values(sequences, |keys| by_merging::label_by(keys.len(), OnlyLess(keys), job).unwrap())
    }),
    ("prefixes", Algorithm::Sort, |sequences, job| by_values(sequences, |keys| label_as_strings(keys, job))),
    ("records by hashing", Algorithm::Hash, |sequences, job| {
        by_values(sequences, |keys| label_as_records(keys, Algorithm::Hash, job))
    }),
    ("records by sorting", Algorithm::Sort, |sequences, job| {
        by_values(sequences, |keys| label_as_records(keys, Algorithm::Sort, job))
    }),
];

/// An order that uses one `<` for each answer, as the order of Python's objects does.
struct OnlyLess<'a>(&'a [u64]);

impl by_merging::Order for OnlyLess<'_> {
    fn compare(&mut self, left: usize, right: usize) -> Result<Option<Ordering>> {
        if self.0[right] < self.0[left] { Ok(Some(Ordering::Greater)) } else { Ok(None) }
    }

    fn are_tied(&mut self, left: usize, right: usize) -> Result<bool> {
        Ok(self.0[left] >= self.0[right])
    }
}

/// Runs `label`, which is a labeller of keys, on `sequences` in `domain`. Returns `None` if it gives up.
fn by_keys(
    sequences: &[&[f64]],
    domain: Domain,
    label: impl FnOnce(&Source<&[f64]>, &mut [u32]) -> Outcome<Alphabet>,
) -> Option<Labels> {
    let mut values = vec![0; sequences.concat().len()];
    match label(&Source { sequences, domain }, &mut values) {
        Ok(alphabet) => Some(Labels { missing: alphabet.nan_label, ..Labels::new(values, alphabet.size) }),
        Err(Stop::Failed(error)) => panic!("{error}"),
        Err(Stop::Unsuited | Stop::Unfit(_)) => None,
    }
}

/// Runs `label`, which is a labeller of any values, on the keys of `sequences`.
///
/// Such a labeller knows nothing of a missing value, so the label of NaN is looked up here.
fn by_values(sequences: &[&[f64]], label: impl FnOnce(&[u64]) -> Labels) -> Option<Labels> {
    let numbers = sequences.concat();
    let keys: Vec<_> = numbers.iter().map(|number| number.key(Domain::Float).0).collect();
    let labels = label(&keys);
    let nan_position = numbers.iter().position(|number| number.is_nan());
    let missing = nan_position.map(|position| labels.values[position]);
    Some(Labels { missing, ..labels })
}

/// Labels `keys` as strings of binary digits. Most of them tie in their first eight bytes, and many in all the rounds.
fn label_as_strings(keys: &[u64], job: Job) -> Labels {
    let strings: Vec<_> = keys.iter().map(|key| format!("{key:064b}").replace('0', "00")).collect();
    prefixes::label(strings.len(), &|position| strings[position].as_bytes(), job).unwrap()
}

/// Labels `keys` as records, by cutting each into three fields of up to 24 bits.
fn label_as_records(keys: &[u64], algorithm: Algorithm, job: Job) -> Labels {
    let [first, others @ ..] = [48, 24, 0].map(|shift| {
        let field: Vec<_> = keys.iter().map(|key| (key >> shift) & 0xff_ffff).collect();
        Labels::of_primitives(&[&field], algorithm, job).unwrap()
    });
    records::label(first, others.into(), algorithm, job).unwrap()
}

/// Returns `number` with one form for all NaNs and one for both zeros. In that form, `total_cmp` puts NaN last.
fn canonical(number: f64) -> f64 {
    if number.is_nan() { f64::NAN.abs() } else { number + 0.0 }
}

/// Checks that `labels` are equal exactly where `numbers` are. By sorting, they must be ordered too, with NaN last.
fn check(labels: &Labels, numbers: &[f64], algorithm: Algorithm, name: &str) {
    assert_eq!(labels.values.len(), numbers.len(), "{name}");
    assert!(labels.values.iter().all(|&label| (label as usize) < labels.alphabet), "{name}");

    let canonical_numbers = numbers.iter().copied().map(canonical);
    let mut labelled: Vec<(f64, u32)> = canonical_numbers.zip(labels.values.iter().copied()).collect();
    labelled.sort_by(|(left, _), (right, _)| left.total_cmp(right));
    let mut distinct_labels = Vec::new();
    let mut nan_label = None;
    for copies in labelled.chunk_by(|(left, _), (right, _)| left.to_bits() == right.to_bits()) {
        let (number, first_label) = copies[0];
        assert!(copies.iter().all(|&(_, label)| label == first_label), "{name}");
        distinct_labels.push(first_label);
        if number.is_nan() {
            nan_label = Some(first_label);
        }
    }
    if algorithm == Algorithm::Hash {
        distinct_labels.sort_unstable();
    }
    assert!(distinct_labels.is_sorted_by(|left, right| left < right), "{name}");
    assert_eq!(labels.missing, nan_label, "{name}");
}

/// Returns several sequences of `length` numbers, such that each labeller suits some of them.
fn shapes(length: usize) -> Vec<Vec<f64>> {
    const SPECIAL_FLOATS: [f64; 7] =
        [f64::NAN, -f64::NAN, 0.0, -0.0, f64::INFINITY, f64::NEG_INFINITY, f64::MIN_POSITIVE];
    let mut random = fastrand::Rng::with_seed(0);
    let mut make = |number_at: fn(usize, &mut fastrand::Rng) -> f64| -> Vec<f64> {
        (0..length).map(|position| number_at(position, &mut random)).collect()
    };
    let all_equal = make(|_, _| 0.5);
    let narrow_around_zero = make(|_, random| f64::from(random.i32(-3..40)));
    let narrow_far_from_zero = make(|_, random| 1e12 + f64::from(random.u8(..)));
    let ascending_with_ties = make(|position, _| (position / 3) as f64 / 7.0);
    let descending = make(|position, _| -(position as f64) / 7.0);
    let few_fractions = make(|_, random| f64::from(random.u8(..)) / 7.0);
    let any_bits = make(|_, random| f64::from_bits(random.u64(..)));
    let neighbouring_floats = make(|_, random| 1.0 + f64::from(random.u16(..)) * f64::EPSILON);
    let half_special = make(|_, random| {
        let is_special = random.bool();
        if is_special { SPECIAL_FLOATS[random.usize(..SPECIAL_FLOATS.len())] } else { random.f64() }
    });
    vec![
        all_equal,
        narrow_around_zero,
        narrow_far_from_zero,
        ascending_with_ties,
        descending,
        few_fractions,
        any_bits,
        neighbouring_floats,
        half_special,
    ]
}

#[test]
fn every_labeller_tells_equal_from_unequal() {
    // A labeller that gave up on nearly everything would pass unchecked. `monotone` suits three shapes at each length.
    const FEWEST_INPUTS_SUITED: usize = 9;
    for (name, algorithm, label) in LABELLERS {
        let mut inputs_suited = 0;
        for numbers in [0, 1, 2, 100, 3000, 21_000].into_iter().flat_map(shapes) {
            let (start, rest) = numbers.split_at(numbers.len() / 3);
            let as_one: &[&[f64]] = &[&numbers];
            let as_three: &[&[f64]] = &[start, &[], rest];
            for sequences in [as_one, as_three] {
                let Some(labels) = label(sequences, Job::new(2, None)) else { continue };
                check(&labels, &numbers, algorithm, name);
                let is_trivial = numbers.len() <= 2;
                if !is_trivial {
                    inputs_suited += 1;
                }
            }
        }
        assert!(inputs_suited >= FEWEST_INPUTS_SUITED, "{name} was hardly tried");
    }
}

/// Returns whether labelling `sequences` takes `path`. The labels are checked too.
fn is_chosen(path: Path, sequences: &[&[f64]], algorithm: Algorithm) -> bool {
    let (labels, is_taken) = takes(path, |job| Labels::of_primitives(sequences, algorithm, job).unwrap());
    check(&labels, &sequences.concat(), algorithm, &format!("{path:?}"));
    is_taken
}

/// Returns `length` fractions in no order, of which `distinct` are different.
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
    let threshold = LONGEST_ALWAYS_IN_ONE_TABLE;
    assert!(is_dealt(threshold + 1, threshold, Algorithm::Hash));
    assert!(!is_dealt(threshold, threshold, Algorithm::Hash));
    // The copies are judged by a sample, so `MOST_COPIES_TO_DEAL` is not sharp.
    assert!(is_dealt(threshold + 1, threshold / (MOST_COPIES_TO_DEAL / 2), Algorithm::Hash));
    assert!(!is_dealt(threshold + 1, threshold / (MOST_COPIES_TO_DEAL * 2), Algorithm::Hash));
    assert!(is_dealt(by_radix::MOST_UNDEALT + 1, by_radix::MOST_UNDEALT, Algorithm::Sort));
    assert!(!is_dealt(by_radix::MOST_UNDEALT, by_radix::MOST_UNDEALT, Algorithm::Sort));
}

#[test]
fn numbers_in_order_are_not_sorted() {
    let mut numbers: Vec<_> = (0..2000).map(|position| f64::from(position / 2) + 0.5).collect();
    assert!(is_chosen(Path::Monotone, &[&numbers], Algorithm::Sort));
    let descending: Vec<_> = numbers.iter().copied().rev().collect();
    assert!(is_chosen(Path::Monotone, &[&descending], Algorithm::Sort));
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
    // The copies are judged by a sample, so `FEWEST_COPIES_TO_HASH_FIRST` is not sharp.
    assert!(is_hashed(100_000, 100_000 / (FEWEST_COPIES_TO_HASH_FIRST * 2)));
    assert!(!is_hashed(100_000, 100_000 / (FEWEST_COPIES_TO_HASH_FIRST / 2)));
}

#[test]
fn hashing_is_given_up_if_the_keys_were_misjudged() {
    let few_at_first = [fractions(300, 3), fractions(3000, 3000)].concat();
    assert!(is_chosen(Path::Hashed, &[&few_at_first], Algorithm::Sort));
    assert!(!is_chosen(Path::FewDistinct, &[&few_at_first], Algorithm::Sort));
    // A sample sees the many equal pairs among the first third, and takes all the keys for copies.
    let length = LONGEST_ALWAYS_IN_ONE_TABLE;
    let mostly_distinct = [fractions(length / 2, 2000), fractions(length, length)].concat();
    assert!(is_chosen(Path::Hashed, &[&mostly_distinct], Algorithm::Hash));
    assert!(is_chosen(Path::Dealt, &[&mostly_distinct], Algorithm::Hash));
}

#[test]
fn a_dominant_value_does_not_hide_the_distinct_ones() {
    for (value, percent) in [(0.0, 1), (f64::NAN, 5), (f64::NEG_INFINITY, 50), (1000.5, 70), (f64::NAN, 70)] {
        let mut numbers = fractions(LONGEST_ALWAYS_IN_ONE_TABLE + 1, LONGEST_ALWAYS_IN_ONE_TABLE);
        for (position, number) in numbers.iter_mut().enumerate() {
            if position % 100 < percent {
                *number = value;
            }
        }
        for algorithm in [Algorithm::Hash, Algorithm::Sort] {
            assert!(is_chosen(Path::Dealt, &[&numbers], algorithm), "{percent}% of {value}");
        }
    }
}

#[test]
fn parts_may_be_cut_anywhere() {
    let length = by_radix::MOST_UNDEALT + 1;
    let mut inputs = shapes(length);
    // The zeros stretch the range, so that nearly all the other numbers are in one digit.
    let timestamp_or_zero = |position: usize| {
        let scrambled = position * 7919 % length;
        if position.is_multiple_of(9) { 0.0 } else { 1.7e9 + scrambled as f64 / 8.0 }
    };
    inputs.push((0..length).map(timestamp_or_zero).collect());
    // The floats next to a dominant value must not join that value's part.
    for dominant in [0.0, 1.5, f64::MAX] {
        let pattern = [dominant, dominant, dominant.next_up(), dominant.next_down()];
        inputs.push(pattern.into_iter().cycle().take(length).collect());
    }
    for numbers in inputs {
        let job = Job::new(2, None);
        let labels = by_keys(&[&numbers], Domain::Float, |source, labels| by_radix::label(source, labels, job));
        check(&labels.unwrap(), &numbers, Algorithm::Sort, "by_radix");
    }
}

#[test]
fn more_than_a_few_strings_are_sorted_as_numbers() {
    let threshold = prefixes::MOST_STRINGS_COMPARED;
    for (length, is_expected) in [(threshold + 1, true), (threshold, false)] {
        let strings: Vec<_> = (0..length).rev().map(|number| format!("word {number:02}")).collect();
        let string_at = |position: usize| strings[position].as_bytes();
        let (labels, is_taken) = takes(Path::Prefixes, |job| prefixes::label(length, &string_at, job).unwrap());
        assert!(labels.values.is_sorted_by(|left, right| left > right));
        assert_eq!(is_taken, is_expected);
    }
}
