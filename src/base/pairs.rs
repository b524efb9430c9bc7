//! Counts pairs of elements.

/// Returns the number of pairs that can be drawn from `n` things.
pub(crate) fn pairs(n: usize) -> u64 {
    n as u64 * (n as u64).saturating_sub(1) / 2
}

/// Returns the number of pairs of unequal elements, given the number of copies of each distinct element.
pub(crate) fn unequal_pairs(histogram: impl Iterator<Item = u32>) -> u64 {
    let mut elements = 0;
    let mut equal_pairs = 0;
    for copies in histogram {
        elements += copies as usize;
        equal_pairs += pairs(copies as usize);
    }
    pairs(elements) - equal_pairs
}
