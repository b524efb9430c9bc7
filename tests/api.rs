//! The public API against quadratic counts and enumeration.

use std::cell::Cell;
use std::cmp::Ordering;
use std::collections::HashSet;
use std::hash::{Hash, Hasher};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tauseq::{Error, Neighbor, Options, Unmatched, ranks};

/// Returns settings that try the same cases in every run, and write no files.
fn seeded(seed: u64) -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(seed), failure_persistence: None, ..ProptestConfig::default() }
}

/// Returns every `(i, j)` with `i < j < n`.
fn index_pairs(n: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..n).flat_map(move |i| (i + 1..n).map(move |j| (i, j)))
}

/// Bubbles each element of `b` into place, and returns the swapped elements, or `None` if the contents differ.
fn bubble<T: PartialEq + Copy>(a: &[T], b: &[T]) -> Option<Vec<(T, T)>> {
    let mut rest = a.to_vec();
    let mut swaps = Vec::new();
    for wanted in b {
        let found = rest.iter().position(|element| element == wanted)?;
        swaps.extend(rest[..found].iter().map(|&passed| (passed, *wanted)));
        rest.remove(found);
    }
    rest.is_empty().then_some(swaps)
}

fn naive<T: PartialEq + Copy>(a: &[T], b: &[T]) -> Option<u64> {
    bubble(a, b).map(|swaps| swaps.len() as u64)
}

fn copies(sequence: &[u8], element: u8) -> usize {
    sequence.iter().filter(|&&other| other == element).count()
}

/// Returns the least distance over every way of removing the surplus copies.
fn naive_drop(a: &[u8], b: &[u8]) -> u64 {
    for (x, y) in [(a, b), (b, a)] {
        if let Some(&surplus) = x.iter().find(|&&element| copies(x, element) > copies(y, element)) {
            let without = |position| naive_drop(&[&x[..position], &x[position + 1..]].concat(), y);
            return (0..x.len()).filter(|&position| x[position] == surplus).map(without).min().unwrap();
        }
    }
    naive(a, b).unwrap()
}

/// Draws a sequence of fewer than `length_limit` elements, and a shuffled copy.
fn arrangements(length_limit: usize) -> impl Strategy<Value = (Vec<u16>, Vec<u16>)> {
    let alphabet = prop_oneof![Just(2u16), Just(7), Just(300), Just(u16::MAX)];
    let sequence = alphabet.prop_flat_map(move |alphabet| vec(0..alphabet, 0..length_limit));
    sequence.prop_flat_map(|a| (Just(a.clone()), Just(a).prop_shuffle()))
}

/// Returns the distance after each element has gone through `convert`.
fn as_type<T: tauseq::Primitive>(a: &[u16], b: &[u16], convert: impl Fn(u16) -> T) -> Option<u64> {
    let convert = |sequence: &[u16]| sequence.iter().map(|&element| convert(element)).collect::<Vec<_>>();
    tauseq::distance(&convert(a), &convert(b)).ok()
}

proptest! {
    #![proptest_config(seeded(1))]

    #[test]
    fn every_type_and_algorithm_agrees((a, b) in arrangements(400)) {
        let expected = naive(&a, &b);
        prop_assert_eq!(tauseq::distance_by_hash(&a, &b).ok(), expected);
        prop_assert_eq!(tauseq::distance_by_ord(&a, &b).ok(), expected);
        prop_assert_eq!(as_type(&a, &b, |x| x), expected);
        prop_assert_eq!(as_type(&a, &b, |x| x as i16), expected);
        prop_assert_eq!(as_type(&a, &b, |x| i64::from(x) << 40), expected);
        prop_assert_eq!(as_type(&a, &b, |x| (x as i16) as u64), expected);
        prop_assert_eq!(as_type(&a, &b, |x| i64::MAX.wrapping_add(i64::from(x))), expected);
        prop_assert_eq!(as_type(&a, &b, |x| (i128::from(x) << 100) - 1), expected);
        prop_assert_eq!(as_type(&a, &b, |x| u128::MAX - u128::from(x)), expected);
        prop_assert_eq!(as_type(&a, &b, f32::from), expected);
        prop_assert_eq!(as_type(&a, &b, |x| if x == 0 { f64::NAN } else { 1.0 / f64::from(x) }), expected);
        prop_assert_eq!(as_type(&a, &b, |x| char::from_u32(0x10000 + u32::from(x)).unwrap()), expected);
    }

    #[test]
    fn a_mismatch_names_a_surplus_element(a in vec(0..4u8, 70), b in vec(0..4u8, 6), at in 0..64usize) {
        let b = [&a[..at], &b, &a[at + 6..]].concat();
        match tauseq::distance(&a, &b) {
            Ok(distance) => prop_assert_eq!(Some(distance), naive(&a, &b)),
            Err(error) => {
                let named = a[error.position().unwrap()];
                prop_assert!(copies(&a, named) > copies(&b, named));
            }
        }
    }

    #[test]
    fn nearly_sorted(mut a in vec(0..900i64, 0..1300), moves in vec((0..1300usize, 1..300usize), 0..9)) {
        a.sort_unstable();
        for (start, reach) in moves {
            if let Some(stretch) = a.get_mut(start..=start + reach) {
                stretch.reverse();
            }
        }
        let expected = index_pairs(a.len()).filter(|&(i, j)| a[i] > a[j]).count() as u64;
        prop_assert_eq!(tauseq::inversions(&a), Ok(expected));
    }

    #[test]
    fn dropping_is_the_minimum(a in vec(0..4u8, 0..11), b in vec(0..4u8, 0..11)) {
        let best = Options::new().unmatched(Unmatched::Drop).distance(&a, &b);
        let last = Options::new().unmatched(Unmatched::DropLast).distance(&a, &b);
        prop_assert_eq!(best.clone(), Ok(naive_drop(&a, &b)));
        prop_assert!(best.unwrap() <= last.unwrap());
    }

    #[test]
    fn approximating_is_symmetric_and_bounded(a in vec(0..5u8, 0..90), b in vec(0..5u8, 0..90)) {
        let score = |way, a: &[u8], b: &[u8]| Options::new().unmatched(way).score(a, b).unwrap();
        let approximate = score(Unmatched::DropApprox, &a, &b);
        prop_assert_eq!(approximate, score(Unmatched::DropApprox, &b, &a));
        prop_assert!(approximate.distance <= score(Unmatched::DropLast, &a, &b).distance);
        // On sequences this short, the approximation is the proven minimum.
        let a = &a[..a.len().min(10)];
        let b = &b[..b.len().min(10)];
        let short = score(Unmatched::DropApprox, a, b);
        prop_assert_eq!(short.distance, naive_drop(a, b));
        prop_assert!(short.optimal);
    }

    #[test]
    fn windows_are_those_of_slices(a in vec(0..3u8, 0..60), b in vec(0..3u8, 0..60), width in 1..14usize) {
        let windows = [&a, &b].map(|side| side.windows(width).collect::<Vec<_>>());
        let labels = tauseq::labels_by_hash(&windows).unwrap();
        let options = Options::new().unmatched(Unmatched::DropLast).drop_cost(3);
        prop_assert_eq!(options.ngram(width).align(&a, &b), options.align(&labels[0], &labels[1]));
        prop_assert_eq!(options.ngram(width).paired(&[&a], &[&b]), options.paired(&labels[..1], &labels[1..]));
        prop_assert_eq!(options.ngram(width).max_distance(&a), tauseq::max_distance(&labels[0]));
    }

    #[test]
    fn swaps_replay((mut a, b) in arrangements(60)) {
        let alignment = Options::new().align(&a, &b).unwrap();
        prop_assert_eq!(alignment.crossings().sum::<u64>(), 2 * naive(&a, &b).unwrap());
        let mut swaps = 0u64;
        for i in alignment.swaps().unwrap() {
            a.swap(i, i + 1);
            swaps += 1;
        }
        prop_assert_eq!(swaps, alignment.score().distance);
        prop_assert_eq!(a, b);
    }

    #[test]
    fn weights_multiply((a, b) in arrangements(60)) {
        let weight = |element: u16| f64::from(element % 5) / 4.0;
        let expected: f64 = bubble(&a, &b).unwrap().iter().map(|&(x, y)| weight(x) * weight(y)).sum();
        prop_assert_eq!(tauseq::weighted_distance(&a, &b, weight), Ok(expected));
    }

    #[test]
    fn sortedness(a in vec(prop_oneof![any::<i64>(), -3..3i64, (0..9i64).prop_map(|x| x << 20)], 0..400)) {
        let count = |test: fn(&i64, &i64) -> bool| index_pairs(a.len()).filter(|&(i, j)| test(&a[i], &a[j])).count() as u64;
        prop_assert_eq!(tauseq::inversions(&a), Ok(count(i64::gt)));
        prop_assert_eq!(tauseq::inversions(&tauseq::labels_by_ord(&[&a]).unwrap()[0]), Ok(count(i64::gt)));
        prop_assert_eq!(tauseq::max_distance(&a), Ok(count(i64::ne)));
    }

    #[test]
    fn rank_counts(items in vec((0..6u8, (-9..9).prop_map(|x| f64::from(x) / 3.0)), 0..200)) {
        let (x, y): (Vec<_>, Vec<_>) = items.into_iter().unzip();
        let mut concordant = 0;
        let mut discordant = 0;
        let mut tied_x = 0;
        let mut tied_y = 0;
        let mut tied_both = 0;
        for (i, j) in index_pairs(x.len()) {
            match (x[i] == x[j], y[i] == y[j]) {
                (true, true) => tied_both += 1,
                (true, false) => tied_x += 1,
                (false, true) => tied_y += 1,
                (false, false) if (x[i] < x[j]) == (y[i] < y[j]) => concordant += 1,
                (false, false) => discordant += 1,
            }
        }
        let found = ranks::pair_counts(&x, &y).unwrap();
        prop_assert_eq!(
            [found.concordant, found.discordant, found.tied_x, found.tied_y, found.tied_both],
            [concordant, discordant, tied_x, tied_y, tied_both]
        );
    }

    #[test]
    fn rank_matrices_equal_single_pairs(vectors in vec(vec(0..5u8, 9), 0..20)) {
        let cells = ranks::Options::new().pdist(&vectors).unwrap();
        let single = |(i, j): (usize, usize)| ranks::pair_counts(&vectors[i], &vectors[j]).unwrap().distance(0.5);
        prop_assert!(cells.into_iter().eq(index_pairs(vectors.len()).map(single)));
    }

    #[test]
    fn paired_ranks_equal_a_count_of_all_pairs(rows in vec(vec((0..9u8, -3..3i64), 0..90), 0..5)) {
        let (x, y): (Vec<Vec<_>>, Vec<Vec<_>>) = rows.iter().map(|row| row.iter().copied().unzip()).unzip();
        let options = ranks::Options::new().penalty(1.0).workers(2);
        let differing = |row: &Vec<(u8, i64)>| {
            index_pairs(row.len()).filter(|&(i, j)| row[i].0.cmp(&row[j].0) != row[i].1.cmp(&row[j].1)).count() as f64
        };
        prop_assert!(options.paired_distances(&x, &y).unwrap().into_iter().eq(rows.iter().map(differing)));
        let tests = options.paired_kendalltau(&x, &y).unwrap();
        let intervals = options.paired_confidence_intervals(&x, &y).unwrap();
        let mut single_tests = Vec::new();
        let mut single_intervals = Vec::new();
        for (x, y) in x.iter().zip(&y) {
            single_tests.push(options.kendalltau(x, y).unwrap());
            single_intervals.push(options.confidence_interval(x, y).unwrap());
        }
        // The results are compared as text, in which NaN equals NaN.
        prop_assert_eq!(format!("{tests:?}"), format!("{single_tests:?}"));
        prop_assert_eq!(format!("{intervals:?}"), format!("{single_intervals:?}"));
    }

    #[test]
    fn batches_equal_single_pairs(words in vec(vec(0..2u8, 3..5), 0..70)) {
        let options = Options::new().unmatched(Unmatched::Infinite).workers(2);
        let single = |i: usize, j: usize| naive(&words[i], &words[j]).unwrap_or(u64::MAX);
        let expected: Vec<_> = index_pairs(words.len()).map(|(i, j)| single(i, j)).collect();
        prop_assert_eq!(options.pdist(&words), Ok(expected));
        prop_assert_eq!(options.paired(&words, &words), Ok(vec![0; words.len()]));
        let matrix = options.cdist(&words, &words).unwrap();
        let nearest = options.nearest(&words, &words, 3).unwrap();
        for (i, found) in nearest.iter().enumerate() {
            let mut row: Vec<_> = (0..words.len()).map(|index| Neighbor { distance: single(i, index), index }).collect();
            prop_assert!(row.iter().all(|cell| matrix[i * words.len() + cell.index] == cell.distance));
            row.retain(|cell| cell.distance < u64::MAX);
            row.sort();
            prop_assert_eq!(found, &row[..row.len().min(3)]);
        }
    }
}

proptest! {
    // Each case is a whole search, so there are few cases.
    #![proptest_config(ProptestConfig { cases: 16, ..seeded(1) })]

    #[test]
    fn no_single_move_improves_a_consensus(rows in vec(Just((0..30u8).map(|x| x / 2).collect::<Vec<_>>()).prop_shuffle(), 1..6)) {
        let total = |order: &[u8]| rows.iter().map(|row| naive(order, row).unwrap()).sum::<u64>() as f64;
        let found = tauseq::consensus(&rows, None).unwrap();
        prop_assert!(found.lower_bound <= found.distance);
        prop_assert_eq!(found.distance, total(&found.ordering));
        for (i, j) in index_pairs(30).step_by(7) {
            let mut moved = found.ordering.clone();
            moved[i..=j].rotate_left(1);
            prop_assert!(total(&moved) >= found.distance);
        }
    }
}

#[test]
fn strings_are_bytes_in_a_batch_until_they_are_made_characters() -> Result<(), Error> {
    let strings = ["é!", "!é"];
    let characters = tauseq::chars(strings)?;
    assert_eq!(Options::new().pdist(&strings)?, [2]);
    assert_eq!(Options::new().pdist(&characters)?, [tauseq::distance_str("é!", "!é")?]);
    assert_eq!(tauseq::consensus(&characters, None)?.distance, 1.0);
    // These two strings have the same bytes, and no character in common.
    assert!(Options::new().pdist(&tauseq::chars(["éā".to_owned(), "ĩÁ".to_owned()])?).is_err());
    Ok(())
}

#[test]
fn every_distance_refuses_a_penalty_that_is_not_from_0_to_1() {
    let rows = [[1, 2], [2, 1]];
    for penalty in [-1.0, f64::NAN, 1.5, f64::INFINITY, 0.0, 1.0] {
        let options = ranks::Options::new().penalty(penalty);
        let errors = [
            options.distance(&rows[0], &rows[1]).err(),
            options.pdist(&rows).err(),
            options.cdist(&rows, &rows).err(),
            options.paired_distances(&rows, &rows).err(),
            options.top_k_distance(&rows[0], &rows[1]).err(),
            options.paired_top_k_distances(&rows, &rows).err(),
        ];
        let is_valid = penalty == 0.0 || penalty == 1.0;
        let expected = if is_valid { None } else { Some(Error::Penalty) };
        assert!(errors.iter().all(|error| *error == expected), "{penalty}: {errors:?}");
        assert_eq!(options.correlation(&rows[0], &rows[1]), Ok(-1.0));
    }
}

#[test]
fn one_pair_of_rank_vectors_follows_the_options() -> Result<(), Error> {
    use ranks::{NanPolicy, Variant};

    // Without the second item, three pairs are concordant, two discordant, and one is tied in `x`.
    let x = [1, 9, 2, 2, 3];
    let y = [0.2, f64::NAN, 0.1, 0.4, 0.3];
    let omitting = ranks::Options::new().nan_policy(NanPolicy::Omit);
    let counts = omitting.pair_counts(&x, &y)?;
    assert_eq!((counts.concordant, counts.discordant, counts.tied_x), (3, 2, 1));
    assert_eq!(omitting.correlation(&x, &y)?, 1.0 / 30f64.sqrt());
    assert_eq!(omitting.variant(Variant::A).correlation(&x, &y)?, 1.0 / 6.0);
    assert_eq!(omitting.distance(&x, &y)?, 2.5);
    assert_eq!(omitting.penalty(1.0).normalized(true).distance(&x, &y)?, 0.5);
    assert!(omitting.min_periods(5).correlation(&x, &y)?.is_nan());

    let propagating = omitting.nan_policy(NanPolicy::Propagate);
    assert!(propagating.correlation(&x, &y)?.is_nan());
    assert!(propagating.distance(&x, &y)?.is_nan());
    assert_eq!(propagating.pair_counts(&x, &y), Err(Error::Missing { position: 1 }));
    assert_eq!(ranks::Options::new().correlation(&x, &y), Err(Error::Missing { position: 1 }));
    Ok(())
}

#[test]
fn results_and_options_can_be_keys() -> Result<(), Error> {
    fn distinct<T: Hash + Eq + Clone + std::fmt::Debug + Send + Sync>(values: [T; 3]) -> usize {
        HashSet::from(values).len()
    }
    let options = Options::new();
    let outputs = [b"abc", b"abc", b"cab"];
    assert_eq!(distinct([options, Options::default(), options.ngram(2)]), 2);
    assert_eq!(distinct(outputs.map(|output| options.align(output, b"abc").and_then(|found| found.moves()))), 2);
    assert_eq!(distinct(outputs.map(|output| options.align(output, b"abc"))), 2);
    assert_eq!(distinct(outputs.map(|output| options.nearest(&[output], &[b"abc"], 1))), 2);
    assert_eq!(distinct(outputs.map(|output| tauseq::compare_texts(output, b"abc", 1))), 2);
    assert_eq!(distinct(outputs.map(|output| ranks::pair_counts(output, b"abc"))), 2);
    assert_ne!(ranks::Options::new(), ranks::Options::new().penalty(1.0));

    // Scores that differ only in being proven are equal, so their hashes must be too.
    let score = options.score(b"ab", b"ba")?;
    let mut unproven = score;
    unproven.optimal = false;
    let summed = [score, tauseq::Score::default()].iter().sum();
    assert_eq!(distinct([score, unproven, summed]), 1);
    Ok(())
}

#[test]
fn worked_values() {
    assert_eq!(tauseq::distance(&[3, 1, 4, 2], &[2, 4, 3, 1]), Ok(5));
    assert_eq!(tauseq::distance(&[1, 2, 3, 1, 1, 2, 2], &[3, 2, 1, 2, 1, 2, 1]), Ok(6));
    assert_eq!(tauseq::distance(&[true, false, false], &[false, false, true]), Ok(2));
    assert_eq!(tauseq::distance_str("abcdaabb", "dcbababa"), Ok(9));
    assert_eq!(tauseq::distance_str("", ""), Ok(0));
    let up: Vec<u32> = (0..100_000).collect();
    let down: Vec<u32> = (0..100_000).rev().collect();
    assert_eq!(tauseq::distance(&up, &down), Ok(4_999_950_000));
}

#[test]
fn what_is_missing_or_unseen_does_not_pass_for_agreement() -> Result<(), Error> {
    let a = [1.0, 2.0, f64::NAN];
    let b = [f64::NAN, 3.0, f64::NAN];
    assert_eq!(ranks::from_orderings(&[a, b])?, [[0, 1, 2], [1, 1, 0]]);
    assert_eq!(ranks::Options::new().normalized(true).top_k_distance(&a, &b)?, 1.0);
    assert_eq!(ranks::consensus(&[[f64::NAN, 2.0, 1.0]], None)?.ordering, [2, 1, 0]);
    let windows = Options::new().ngram(3);
    assert!(windows.score(b"ab", b"ba")?.normalized().is_nan());
    assert_eq!(windows.score(b"ab", b"ab")?.normalized(), 0.0);
    Ok(())
}

#[test]
fn errors_carry_their_facts() {
    assert_eq!(tauseq::distance_str("é", "ee"), Err(Error::Lengths { a: 1, b: 2 }));
    assert_eq!(tauseq::inversions(&[1.0, f32::NAN]), Err(Error::Missing { position: 1 }));
    assert_eq!(tauseq::weighted_distance(&[1, -1], &[-1, 1], f64::from), Err(Error::Weight { position: 1 }));
    assert_eq!(Options::new().ngram(0).distance(b"a", b"a"), Err(Error::EmptyWindow));
    let costly = Options::new().unmatched(Unmatched::Drop).drop_cost(1 << 62);
    assert_eq!(costly.distance(b"a", b""), Ok(1 << 62));
    assert_eq!(costly.distance(b"a", b"b"), Err(Error::CostOverflow));
    let error = Options::new().pdist(&[b"ab", b"ba", b"ac"]).unwrap_err();
    assert_eq!(error, Error::Pair { first: 0, second: 2, cause: Box::new(Error::Mismatch { position: 1 }) });
    assert!(error.to_string().starts_with("sequences 0 and 2: the element at position 1"));
    let error = ranks::Options::new().paired_top_k_distances(&[b"ab", b"ab"], &[b"ba", b"bb"]).unwrap_err();
    assert_eq!(error, Error::Pair { first: 1, second: 1, cause: Box::new(Error::Repeated { position: 1 }) });
    assert_eq!(
        ranks::Options::new().confidence_level(95.0).confidence_interval(&[1], &[1]),
        Err(Error::ConfidenceLevel)
    );
    #[cfg(target_pointer_width = "64")]
    assert_eq!(tauseq::distance_by_hash(&[(); 1 << 32], &[(); 1 << 32]), Err(Error::TooLong));
}

/// This element compares and hashes at random, with a seed from a shared counter. It is not `Clone` either.
struct Fickle<'a>(&'a Cell<u64>);

impl Fickle<'_> {
    fn roll(&self) -> u64 {
        let seed = self.0.get();
        self.0.set(seed + 1);
        fastrand::Rng::with_seed(seed).u64(..3)
    }
}

impl Ord for Fickle<'_> {
    fn cmp(&self, _: &Self) -> Ordering {
        self.roll().cmp(&1)
    }
}

impl PartialOrd for Fickle<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Fickle<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Fickle<'_> {}

impl Hash for Fickle<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.roll().hash(state);
    }
}

#[test]
fn inconsistent_elements_cause_no_panic() {
    let state = Cell::new(0);
    for n in (0..40).chain([3000]) {
        let sequence: Vec<_> = (0..n).map(|_| Fickle(&state)).collect();
        for outcome in [tauseq::distance_by_hash(&sequence, &sequence), tauseq::distance_by_ord(&sequence, &sequence)] {
            assert!(matches!(outcome, Ok(_) | Err(Error::Mismatch { .. })));
        }
    }
}

proptest! {
    #![proptest_config(seeded(2019))]

    /// The rule itself is held to a plain implementation by the Python tests.
    #[test]
    fn a_comparison_of_texts_agrees_with_its_mapping(a in vec(0..6u8, 0..60), b in vec(0..6u8, 0..60), ngram in 1..5usize) {
        let found = tauseq::compare_texts(&a, &b, ngram).unwrap();
        let pairs: Vec<_> = found.mapping().enumerate().filter_map(|(i, j)| Some((i, j?))).collect();
        prop_assert!(pairs.iter().all(|&(i, j)| a[i] == b[j]));
        let rank = |step: usize| pairs.iter().filter(|other| other.1 < pairs[step].1).count();
        let crossings = index_pairs(pairs.len()).filter(|&(x, y)| pairs[x].1 >= pairs[y].1).count();
        let breaks = (1..pairs.len()).filter(|&step| rank(step) != rank(step - 1) + 1).count();
        prop_assert_eq!(found.matched, pairs.len());
        prop_assert_eq!(found.distance, crossings as u64);
        prop_assert_eq!(found.breaks(), breaks);
        prop_assert_eq!(tauseq::compare_texts(&a, &a, ngram).unwrap().matched, a.len());
    }
}

#[test]
fn the_ratios_of_texts() {
    let found = tauseq::compare_texts(b"defabc?!", b"abcdef", 3).unwrap();
    assert_eq!(found.break_rate(), 0.2);
    assert_eq!(found.normalized(), 0.6);
    assert_eq!(found.coverage(), [0.75, 1.0]);
    assert_eq!(found.intact(), 0.5);
    assert_eq!(found.intact_words, 3);
    assert!(tauseq::compare_texts(b"abc", b"", 3).unwrap().intact().is_nan());
    let empty = tauseq::compare_texts(b"", b"abc", 3).unwrap();
    assert_eq!(empty.intact(), 0.0);
    assert!(empty.break_rate().is_nan());
    assert!(empty.normalized().is_nan());
    assert!(empty.passages.is_empty());
    assert_eq!(tauseq::compare_texts(b"a", b"a", 0), Err(Error::EmptyWindow));
}

/// No element leaves its block of a thousand, so the distance is a sum over the blocks.
#[test]
fn long_near_copies_and_their_mismatches() {
    let mut random = fastrand::Rng::with_seed(1);
    let cases = [(u64::MAX, 5, 10), (u64::MAX, 60, 999), (500, 60, 999), (3, 9, 99), (500, 900, 9)];
    for (alphabet, reach, moves) in cases {
        let a: Vec<_> = (0..70_000).map(|_| random.u64(..alphabet).wrapping_mul(0x9e37_79b9_7f4a_7c15)).collect();
        let mut b = a.clone();
        for block in b.chunks_mut(1000) {
            for _ in 0..moves {
                let start = random.usize(..1000 - reach);
                block[start..start + reach].rotate_left(1);
            }
        }
        let expected = a.chunks(1000).zip(b.chunks(1000)).map(|(a, b)| naive(a, b).unwrap()).sum();
        assert_eq!(tauseq::distance(&a, &b), Ok(expected));
        assert_eq!(Options::new().score(&a, &b), Options::new().align(&a, &b).map(|found| found.score()));
        for position in [0, 40_000, 69_999] {
            let mut b = b.clone();
            b[position] = 1;
            let expected = Options::new().align(&a, &b).err();
            assert!(expected.is_some());
            assert_eq!(tauseq::distance(&a, &b).err(), expected);
        }
    }
}

#[test]
fn rolling_windows_follow_the_options() -> Result<(), Error> {
    let x: Vec<_> = (0..50_000).map(|item| f64::from(item * 7919 % 1009)).collect();
    let mut y: Vec<_> = (0..50_000).map(f64::from).collect();
    let options = ranks::Options::new().min_periods(300);
    let taus = options.workers(2).rolling_correlation(&x, &y, 300)?;
    let windows_x: Vec<_> = x.windows(300).step_by(97).collect();
    let windows_y: Vec<_> = y.windows(300).step_by(97).collect();
    let expected = options.paired_correlations(&windows_x, &windows_y)?;
    // The first whole window ends at item 299.
    assert!(taus[299..].iter().step_by(97).eq(&expected));

    y[5] = f64::NAN;
    let nan_positions = |policy| -> Result<Vec<_>, Error> {
        let taus = ranks::Options::new().nan_policy(policy).rolling_correlation(&x[..9], &y[..9], 3)?;
        Ok((0..9).filter(|&item| taus[item].is_nan()).collect())
    };
    assert_eq!(nan_positions(ranks::NanPolicy::Fail), Err(Error::Missing { position: 5 }));
    assert_eq!(nan_positions(ranks::NanPolicy::Omit)?, [0]);
    assert_eq!(nan_positions(ranks::NanPolicy::Propagate)?, [0, 5, 6, 7]);
    assert_eq!(options.rolling_correlation(&x, &x, 0), Err(Error::EmptyWindow));
    assert_eq!(options.rolling_correlation(&x[..2], &x[..3], 2), Err(Error::Lengths { a: 2, b: 3 }));
    Ok(())
}

#[test]
fn a_consensus_has_the_places_of_its_items() -> Result<(), Error> {
    assert_eq!(ranks::consensus(&[[1, 1, 2], [1, 1, 2]], None)?.places, [0..=1, 0..=1, 2..=2]);
    assert_eq!(ranks::consensus(&[[1, 1, 2]], None)?, ranks::consensus(&[[1, 2, 3]], None)?);
    assert_eq!(tauseq::consensus(&[b"abc", b"bac"], None)?.places, [0..=1, 0..=1, 2..=2]);
    Ok(())
}

#[cfg(feature = "words")]
mod words {
    use super::*;

    /// This pattern draws markup and scripts of every kind, in pieces that can also cut each other short.
    const TEXT: &str =
        "(<|>|<b>|<td a='|<style>|</style>|!\\[|\\]\\(|\\)|-| |\n|[a-c]|É|½|東|\u{301}|\u{345}|\u{64e}|\\PC){0,40}";

    proptest! {
        #![proptest_config(seeded(2019))]

        /// The rule for words is held to a plain implementation by the Python tests.
        #[test]
        fn strings_compare_as_their_words_do(a in TEXT, b in TEXT, ngram in 1..4usize) {
            let words_a = tauseq::split_words(&a).unwrap();
            let words_b = tauseq::split_words(&b).unwrap();
            let folded = |words: &tauseq::Words| words.iter().map(|word| word.folded.to_owned()).collect::<Vec<_>>();
            let expected = tauseq::compare_texts(&folded(&words_a), &folded(&words_b), ngram).unwrap();
            let found = tauseq::compare_texts_str(&a, &b, ngram).unwrap();
            prop_assert!(found.mapping().eq(expected.mapping()));
            prop_assert_eq!(found.intact_words, expected.intact_words);
            for (passage, in_words) in found.passages.iter().zip(&expected.passages) {
                prop_assert_eq!(passage.a.start, words_a.get(in_words.a.start).unwrap().span.start);
                prop_assert_eq!(passage.b.end, words_b.get(in_words.b.end - 1).unwrap().span.end);
                prop_assert!(!a[passage.a.clone()].is_empty() && !b[passage.b.clone()].is_empty());
            }
        }
    }

    #[test]
    fn positions_slice_the_strings() {
        let output = "«Même la forêt» 🙂 L’ÉTÉ der-\nnier";
        let reference = "<p>l'e\u{301}te\u{301} dernier, même la forêt</p>";
        let found = tauseq::compare_texts_str(output, reference, 3).unwrap();
        let slices = found.passages.iter().map(|passage| (&output[passage.a.clone()], &reference[passage.b.clone()]));
        let expected = [("Même la forêt", "même la forêt"), ("L’ÉTÉ der-\nnier", "l'e\u{301}te\u{301} dernier")];
        assert_eq!(slices.collect::<Vec<_>>(), expected);
    }

    #[test]
    fn texts_without_words() {
        let words = tauseq::split_words("<br> ?!").unwrap();
        assert!(words.is_empty());
        assert_eq!(words.get(0), None);
        assert!(tauseq::compare_texts_str("", "?!", 3).unwrap().intact().is_nan());
        assert_eq!(tauseq::compare_texts_str("a", "a", 0), Err(Error::EmptyWindow));
    }
}
