//! The calls that need no settings.

use std::hash::Hash;

use super::options::Options;
use crate::base::cpu::Kernel;
use crate::base::error::Error;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::label::hashing::any_hashable;
use crate::pipeline::label::numbers::keys::Primitive;
use crate::pipeline::label::sorting::by_merging;
use crate::pipeline::label::{Algorithm, Labels, total_length};
use crate::questions::consensus::{Consensus, Draft, weights_or_ones};
use crate::questions::pair::question::Settings;
use crate::questions::pair::values::{Hashable, Ordered};
use crate::questions::pair::{self, Pair};
use crate::questions::sortedness::{self, Prepared};
use crate::questions::texts::{self, TextComparison};

/// The distance between two sequences of numbers, `char`s or `bool`s.
///
/// ```
/// assert_eq!(tauseq::distance(&[0.5, f64::NAN, 0.0], &[-0.0, 0.5, f64::NAN]), Ok(2));
/// ```
///
/// # Errors
///
/// [`Error::Lengths`] or [`Error::Mismatch`] unless both have the same elements, each as many times. The
/// [limits](Error#limits) apply too.
pub fn distance<T: Primitive>(a: &[T], b: &[T]) -> Result<u64, Error> {
    Options::new().distance(a, b)
}

/// The distance between two strings, by `char`. Lengths and positions in an error count `char`s too.
///
/// ```
/// assert_eq!(tauseq::distance_str("a😀", "😀a"), Ok(1));
/// ```
///
/// # Errors
///
/// [`Error::Lengths`] or [`Error::Mismatch`] unless both have the same elements, each as many times. The
/// [limits](Error#limits) apply too.
pub fn distance_str(a: &str, b: &str) -> Result<u64, Error> {
    if a.is_ascii() && b.is_ascii() {
        return distance(a.as_bytes(), b.as_bytes());
    }
    let a = memory::collect(a.chars())?;
    let b = memory::collect(b.chars())?;
    distance(&a, &b)
}

/// The distance between two sequences of hashable elements: the paper's Algorithm 2.
///
/// ```
/// assert_eq!(tauseq::distance_by_hash(&["to", "be", "or"], &["or", "to", "be"]), Ok(2));
/// ```
///
/// # Errors
///
/// [`Error::Lengths`] or [`Error::Mismatch`] unless both have the same elements, each as many times. The
/// [limits](Error#limits) apply too.
pub fn distance_by_hash<T: Hash + Eq>(a: &[T], b: &[T]) -> Result<u64, Error> {
    pair::ask(Hashable([a, b]), Settings::PLAIN, Job::plain())
}

/// The distance between two sequences of ordered elements: the paper's Algorithm 1.
///
/// ```
/// assert_eq!(tauseq::distance_by_ord(&[vec![1], vec![]], &[vec![], vec![1]]), Ok(1));
/// ```
///
/// # Errors
///
/// [`Error::Lengths`] or [`Error::Mismatch`] unless both have the same elements, each as many times. The
/// [limits](Error#limits) apply too.
pub fn distance_by_ord<T: Ord>(a: &[T], b: &[T]) -> Result<u64, Error> {
    pair::ask(Ordered([a, b]), Settings::PLAIN, Job::plain())
}

/// How the order of an output `a` differs from that of its reference `b`. The elements may be words, lines or
/// anything else.
///
/// The elements are matched by passages, and not for the fewest swaps. A passage grows from a window of `ngram`
/// elements that occurs once in `b`. An `ngram` of 3 suits words, and 1 suits lines.
///
/// ```
/// let words = |text: &'static str| text.split(' ').collect::<Vec<_>>();
/// let output = words("and then we all went hme we met on a wet day");
/// let found = tauseq::compare_texts(&output, &words("we met on a wet day and then we all went home"), 3)?;
/// assert_eq!((found.breaks(), found.matched, found.distance), (1, 11, 30));
/// assert_eq!((found.passages[0].a.clone(), found.passages[0].moved), (0..5, true));
/// # Ok::<(), tauseq::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::EmptyWindow`] if `ngram` is 0. The [limits](Error#limits) apply too.
pub fn compare_texts<T: Hash + Eq>(a: &[T], b: &[T], ngram: usize) -> Result<TextComparison, Error> {
    let length = length_of(&[a, b])?;
    let labels = any_hashable::label_values(a.iter().chain(b), length, Job::plain())?;
    texts::compare(labels, a.len(), ngram, Job::plain())
}

/// The greatest distance between two arrangements of `a`: its number of pairs of unequal elements.
///
/// ```
/// assert_eq!(tauseq::max_distance(b"aab"), Ok(2));
/// ```
///
/// # Errors
///
/// Only the [limits](Error#limits) on length and memory.
pub fn max_distance<T: Primitive>(a: &[T]) -> Result<u64, Error> {
    Options::new().max_distance(a)
}

/// The cost of the cheapest edit, when swapping `x` with `y` costs `weight(x) * weight(y)`.
///
/// Weights must be finite and not negative, and equal for equal elements.
///
/// ```
/// let weight = |letter| if letter == b'a' { 0.5 } else { 3.0 };
/// assert_eq!(tauseq::weighted_distance(b"abc", b"bca", weight), Ok(3.0));
/// ```
///
/// # Errors
///
/// [`Error::Weight`] for a weight that is negative or not finite. Otherwise it fails as [`distance`] does.
pub fn weighted_distance<T: Primitive>(a: &[T], b: &[T], weight: impl FnMut(T) -> f64) -> Result<f64, Error> {
    let pair = Pair::of_numbers(a, b, Settings::PLAIN, Job::plain())?;
    let weights = memory::collect(a.iter().copied().map(weight))?;
    let valid_weights = 0.0..f64::INFINITY;
    if let Some(position) = weights.iter().position(|weight| !valid_weights.contains(weight)) {
        return Err(Error::Weight { position });
    }
    pair.weighted_distance(|position| weights[position], Job::plain())
}

/// The distance from `a` to `a` sorted in ascending order.
///
/// The distance to descending order is [`max_distance`] minus this.
///
/// ```
/// assert_eq!(tauseq::inversions(&[2, 3, 1, 2]), Ok(3));
/// ```
///
/// # Errors
///
/// [`Error::Missing`] if there is a NaN. The [limits](Error#limits) apply too.
pub fn inversions<T: Primitive>(a: &[T]) -> Result<u64, Error> {
    let job = Job::plain();
    let label = || Labels::of_primitives(&[a], Algorithm::Sort, job).map(Some);
    let reverse = false;
    let prepared = sortedness::prepare(&a, label, reverse, job)?;
    match prepared.expect("numbers of one type can always be labelled") {
        Prepared::Counted(count) => Ok(count),
        Prepared::Labelled(labels) => sortedness::inversions(labels, reverse, job),
    }
}

/// The ordering with the least total distance to sequences with the same contents: Kemeny's median.
///
/// The search is deterministic. It is exact for up to 20 elements, and accepts at most 10,000. `weights` has one number
/// for each sequence, which must be finite and not negative.
///
/// A `&str` is taken as its bytes. To compare characters, pass the strings through [`chars`] first.
///
/// ```
/// let found = tauseq::consensus(&[b"aabb", b"abab", b"bbaa"], None)?;
/// assert_eq!((&found.ordering[..], found.distance, found.optimal), (&b"abab"[..], 4.0, true));
/// # Ok::<(), tauseq::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::NoInput`] for no sequence, and [`Error::TooManyItems`] for more than 10,000 elements. [`Error::Lengths`] or
/// [`Error::Weight`] if `weights` is not as described. [`Error::Pair`] for a sequence whose contents differ from those
/// of the first. The [limits](Error#limits) apply too.
pub fn consensus<T: Primitive>(sequences: &[impl AsRef<[T]>], weights: Option<&[f64]>) -> Result<Consensus<T>, Error> {
    let job = Job::plain();
    let slices = memory::collect(sequences.iter().map(AsRef::as_ref))?;
    let labels = Labels::of_primitives(&slices, Algorithm::Hash, job)?;
    let lengths = memory::collect(slices.iter().map(|slice| slice.len()))?;
    let weights = weights_or_ones(weights, slices.len())?;
    let draft = Draft::of_sequences(&labels, &lengths, weights, None, job)?;
    draft.finish(|position| slices[0][position], job)
}

/// The characters of each string, for the functions that take many sequences.
///
/// Those functions accept a `&str` too, but they compare its bytes, and a character outside ASCII has several bytes.
///
/// ```
/// let options = tauseq::Options::new();
/// assert_eq!(options.pdist(&tauseq::chars(["é!", "!é"])?)?, [1]);
/// assert_eq!(options.pdist(&["é!", "!é"])?, [2]); // The two bytes of é each pass the other byte.
/// # Ok::<(), tauseq::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::OutOfMemory`] if the characters do not fit.
pub fn chars(strings: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Vec<Vec<char>>, Error> {
    let mut sequences = Vec::new();
    for string in strings {
        let characters = memory::collect(string.as_ref().chars())?;
        memory::push(&mut sequences, characters)?;
    }
    Ok(sequences)
}

/// Replaces hashable elements with integer labels, for the functions that take primitives. Two labels are equal just
/// when their elements are.
///
/// **Label all the sequences in one call.** Each call numbers the elements afresh, so the labels of two calls have
/// nothing to do with each other. Any two sequences of distinct elements would seem to be 0 apart.
///
/// A `&str` is taken as its bytes. To compare characters, pass the strings through [`chars`] first.
///
/// ```
/// use tauseq::{Options, Unmatched};
///
/// let labels = tauseq::labels_by_hash(&[vec!["the", "cat", "sat"], vec!["sat", "the"]])?;
/// assert_eq!(Options::new().unmatched(Unmatched::Drop).distance(&labels[0], &labels[1])?, 1);
/// # Ok::<(), tauseq::Error>(())
/// ```
///
/// # Errors
///
/// Only the [limits](Error#limits) on length and memory.
pub fn labels_by_hash<T: Hash + Eq>(sequences: &[impl AsRef<[T]>]) -> Result<Vec<Vec<u32>>, Error> {
    label_together(sequences, |slices| {
        let length = length_of(slices)?;
        any_hashable::label_values(slices.iter().copied().flatten(), length, Job::plain())
    })
}

/// Does what [`labels_by_hash`] does, but by sorting. So the labels are also ordered as their elements are.
///
/// **Label all the sequences in one call**, or different elements may get the same label.
///
/// A `&str` is taken as its bytes. To compare characters, pass the strings through [`chars`] first.
///
/// ```
/// let labels = tauseq::labels_by_ord(&[["pear", "fig", "apple"]])?;
/// assert_eq!(tauseq::inversions(&labels[0])?, 3);
/// # Ok::<(), tauseq::Error>(())
/// ```
///
/// # Errors
///
/// Only the [limits](Error#limits) on length and memory.
pub fn labels_by_ord<T: Ord>(sequences: &[impl AsRef<[T]>]) -> Result<Vec<Vec<u32>>, Error> {
    label_together(sequences, |slices| {
        // Only the check of the length is needed here.
        length_of(slices)?;
        by_merging::label_values(slices.iter().copied().flatten(), Job::plain())
    })
}

/// The counting kernel in use: `"avx512"`, `"avx2"`, `"neon"` or `"portable"`.
///
/// It is the best that the CPU has, unless the environment variable `TAUSEQ_KERNEL` names a lesser one.
///
/// ```
/// assert!(["avx512", "avx2", "neon", "portable"].contains(&tauseq::kernel()));
/// ```
pub fn kernel() -> &'static str {
    Kernel::best().name()
}

/// Returns the sum of the lengths, or fails if a sequence is too long.
fn length_of<T>(sequences: &[&[T]]) -> Result<usize, Error> {
    total_length(sequences.iter().map(|sequence| sequence.len()))
}

/// Labels the sequences together, and cuts the labels apart again.
fn label_together<T>(
    sequences: &[impl AsRef<[T]>],
    label: impl FnOnce(&[&[T]]) -> Result<Labels, Error>,
) -> Result<Vec<Vec<u32>>, Error> {
    let slices = memory::collect(sequences.iter().map(AsRef::as_ref))?;
    let mut labels = label(&slices)?.values.into_iter();
    let mut pieces = memory::with_capacity(slices.len())?;
    for slice in slices {
        let piece = memory::collect(labels.by_ref().take(slice.len()))?;
        pieces.push(piece);
    }
    Ok(pieces)
}
