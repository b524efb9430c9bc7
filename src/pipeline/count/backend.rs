//! What a kernel has to supply.

use super::split::Split;

pub(super) trait Backend: Copy + Sync {
    /// The most values that `leaf` takes: a power of two.
    const LEAF: usize;

    /// Whether its splits leave the high side reversed.
    const MIRRORS: bool = false;

    /// Carries a split on up to position `end`.
    fn split_wide(self, split: &mut Split<u32>, end: usize);

    /// Carries a split through.
    fn split_narrow(self, split: &mut Split<u16>);

    /// Counts the inversions of values that, modulo `LEAF`, are a permutation.
    fn leaf(self, values: &[u16]) -> u64;
}
