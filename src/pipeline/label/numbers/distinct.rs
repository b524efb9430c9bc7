//! Guessing how many of the numbers are distinct, which decides how they are labelled.
//!
//! A *key* is a number in a 64-bit form that compares as the number does.

use super::keys::Keys;
use super::source::{Outcome, Source};
use crate::base::job::Job;
use crate::base::pairs::pairs;

/// A key that a sample has more often than this is *frequent*, and any other is *rare*. A frequent key counts as one
/// distinct key, and says nothing of the others.
const MOST_RARE_COPIES: usize = 3;

/// [`early_share_of_new`] looks at no more keys than this, so that they fit on the stack.
pub(crate) const MOST_EARLY_KEYS: usize = 256;

/// The early keys are told apart by this many bits of a hash, which few of [`MOST_EARLY_KEYS`] keys then share.
const EARLY_HASH_BITS: u32 = 12;

/// The usual multiplier for hashing: 2⁶⁴ over the golden ratio.
const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;

/// Estimates how many of the `length` keys are distinct, from a sample of about `sample_size`.
///
/// The fewer equal pairs the sample has, the more keys must be distinct. For example, if 4,000 of a million keys have
/// 8 equal pairs, each key has about 2 copies, and so about 500,000 keys are distinct.
pub(crate) fn estimate(source: &Source<impl Keys>, length: usize, sample_size: usize, job: Job) -> Outcome<usize> {
    let sample = source.sample(sample_size, length, job)?;
    let mut distinct_frequent = 0;
    let mut rare_in_sample = 0;
    let mut equal_pairs = 0;
    for copies in sample.chunk_by(|left, right| left == right) {
        if copies.len() > MOST_RARE_COPIES {
            distinct_frequent += 1;
        } else {
            rare_in_sample += copies.len();
            equal_pairs += pairs(copies.len());
        }
    }
    if rare_in_sample == 0 {
        return Ok(distinct_frequent);
    }
    // Each further copy of a sampled key is in the sample too with the probability `sampled_share`, and then makes an
    // equal pair. The factor 2 is there because a pair belongs to both its keys.
    let sampled_share = sample.len() as f64 / length as f64;
    let further_copies = 2.0 * equal_pairs as f64 / (rare_in_sample as f64 * sampled_share);
    let rare_in_all = rare_in_sample as f64 / sampled_share;
    let distinct_rare = rare_in_all / (1.0 + further_copies);
    Ok(distinct_frequent + distinct_rare as usize)
}

/// Returns the share of the first `count` keys that come only once among them. For `a b a c`, that is a half.
///
/// If the later keys are like the first, at most that share of them is new. This takes a fraction of the time of
/// [`estimate`].
pub(crate) fn early_share_of_new(source: &Source<impl Keys>, count: usize, job: Job) -> Outcome<f64> {
    const HASHES_PER_WORD: usize = u64::BITS as usize;
    const HASH_SET_WORDS: usize = (1 << EARLY_HASH_BITS) / HASHES_PER_WORD;

    let mut buffer = [0; MOST_EARLY_KEYS];
    let keys = &mut buffer[..count];
    source.reader(0).fill(keys, job)?;
    // These two sets have a bit for each hash.
    let mut seen = [0u64; HASH_SET_WORDS];
    let mut seen_again = [0u64; HASH_SET_WORDS];
    let mut singles = 0;
    for &key in &*keys {
        let folded = key ^ (key >> 32);
        let hash = (folded.wrapping_mul(GOLDEN_RATIO) >> (u64::BITS - EARLY_HASH_BITS)) as usize;
        let word = hash / HASHES_PER_WORD;
        let bit = 1 << (hash % HASHES_PER_WORD);
        let is_first_copy = seen[word] & bit == 0;
        let is_second_copy = seen[word] & !seen_again[word] & bit != 0;
        // Without a branch, a first copy adds a single, and a second copy takes that single back.
        singles += i32::from(is_first_copy) - i32::from(is_second_copy);
        // Without a branch, the hash joins `seen_again` if it is in `seen` already.
        seen_again[word] |= seen[word] & bit;
        seen[word] |= bit;
    }
    Ok(f64::from(singles) / count as f64)
}
