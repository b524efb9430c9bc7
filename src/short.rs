//! The whole pipeline at once for a pair of short words, where setting the stages up would cost the most.

use crate::kernel::Kernel;
use crate::keys::{Domain, Keys};

const LONGEST: usize = 16;

/// The distance, if the sequences are short arrangements of the same integers or characters.
#[inline]
pub(crate) fn distance(a: &impl Keys, b: &impl Keys, kernel: Kernel) -> Option<u64> {
    let n = a.len();
    if n > LONGEST || n != b.len() {
        return None;
    }
    let (mut x, mut y) = ([0; LONGEST], [0; LONGEST]);
    if !(a.read(0, &mut x[..n], Domain::Signed, kernel) && b.read(0, &mut y[..n], Domain::Signed, kernel)) {
        return None;
    }
    kernel.vectorized(
        #[inline(always)]
        || {
            // Each element takes its first free copy, and passes the free elements before that.
            let (mut free, mut swaps) = ((1u32 << n) - 1, 0);
            for &key in &x[..n] {
                let copies = free & (0..LONGEST).fold(0, |copies, j| copies | u32::from(y[j] == key) << j);
                let first = copies & copies.wrapping_neg();
                swaps += (free & first.checked_sub(1)?).count_ones();
                free ^= first;
            }
            Some(swaps.into())
        },
    )
}
