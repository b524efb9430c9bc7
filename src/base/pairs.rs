//! Counting pairs.

/// The number of pairs that can be drawn from `n` things.
pub(crate) fn pairs(n: usize) -> u64 {
    n as u64 * (n as u64).saturating_sub(1) / 2
}

/// The number of pairs of unequal elements, given how many copies each has.
pub(crate) fn unequal_pairs(copies: impl Iterator<Item = u32>) -> u64 {
    let (n, equal) = copies.fold((0, 0), |(n, equal), copies| (n + copies as usize, equal + pairs(copies as usize)));
    pairs(n) - equal
}
