//! Guessing how many of the numbers are distinct, which decides how they are labelled.

use super::keys::Keys;
use super::source::{Outcome, Source};
use crate::base::job::Job;
use crate::base::pairs::pairs;

/// A key that a sample has more often than this is frequent. It is one distinct key, and says nothing of the others.
const MOST_RARE_COPIES: usize = 3;

/// The most keys that [`early_share_of_new`] looks at.
pub(crate) const MOST_EARLY: usize = 256;

/// Those keys are told apart by this many bits of a hash, which few of them then share.
const HASH_BITS: u32 = 12;

/// The usual multiplier for hashing: 2⁶⁴ over the golden ratio.
const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;

/// An estimate from `sample_size` of the `length` keys. The rarer two of them are equal, the more must be distinct.
pub(crate) fn estimate(source: &Source<impl Keys>, length: usize, sample_size: usize, job: Job) -> Outcome<usize> {
    let sample = source.sample(sample_size, length, job)?;
    let mut frequent_keys = 0;
    let mut rare = 0;
    let mut equal_pairs = 0;
    for copies in sample.chunk_by(|x, y| x == y) {
        if copies.len() > MOST_RARE_COPIES {
            frequent_keys += 1;
        } else {
            rare += copies.len();
            equal_pairs += pairs(copies.len());
        }
    }
    if rare == 0 {
        return Ok(frequent_keys);
    }
    // Each further copy of a rare key is in the sample with this probability, and then makes a pair with it.
    let sampled_share = sample.len() as f64 / length as f64;
    let copies_each = 1.0 + 2.0 * equal_pairs as f64 / (rare as f64 * sampled_share);
    Ok(frequent_keys + (rare as f64 / sampled_share / copies_each) as usize)
}

/// The share of the first `count` keys that come only once among them. If the rest are like them, that share of the
/// rest is new, or less. It takes a fraction of the time of a sample.
pub(crate) fn early_share_of_new(source: &Source<impl Keys>, count: usize, job: Job) -> Outcome<f64> {
    let keys = &mut [0; MOST_EARLY][..count];
    source.reader(0).fill(keys, job)?;
    let mut seen = [0u64; (1 << HASH_BITS) / 64];
    let mut seen_again = seen;
    let mut singles = 0;
    for &key in &*keys {
        let hash = (key ^ key >> 32).wrapping_mul(GOLDEN_RATIO) >> (u64::BITS - HASH_BITS);
        let word = hash as usize / 64;
        let bit = 1 << (hash % 64);
        singles += i32::from(seen[word] & bit == 0) - i32::from(seen[word] & !seen_again[word] & bit != 0);
        seen_again[word] |= seen[word] & bit;
        seen[word] |= bit;
    }
    Ok(f64::from(singles) / count as f64)
}
