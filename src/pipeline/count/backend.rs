//! The operations that a kernel has to supply for counting.

use super::split::Split;

pub(super) trait Backend: Copy + Sync {
    /// The most values that `leaf` takes. It must be a power of two.
    const LEAF: usize;

    /// Whether the kernel's splits leave the high side reversed.
    const MIRRORS: bool = false;

    /// Continues `split` up to position `end`. A wide split goes a stride at a time, so that it can be interrupted.
    fn split_wide(self, split: &mut Split<u32>, end: usize);

    /// Does all of `split` in one call.
    fn split_narrow(self, split: &mut Split<u16>);

    /// Counts the inversions of `values`, whose remainders modulo `LEAF` are a permutation of `0..values.len()`.
    fn leaf(self, values: &[u16]) -> u64;
}
