//! The kernel for any CPU, in safe Rust.
//!
//! Splits go value by value, so the leaves are large. A leaf keeps the values seen so far in a tree of three
//! levels: 16 branches of 16 words of 64 bits. At the upper two levels each child has a counter of the values
//! seen in the children *above* it. The inversions that a value ends are then two counters and one population
//! count, and recording it adds one row of a table to each level's counters, which any compiler vectorises.

use super::backend::Backend;
use super::split::Split;

#[derive(Clone, Copy)]
pub(super) struct Portable;

type Counters = [u16; 16];

/// Row `child` has a one for each child below it.
static BELOW: [Counters; 16] = {
    let mut rows = [[0; 16]; 16];
    let mut cell = 0;
    while cell < 256 {
        rows[cell / 16][cell % 16] = (cell % 16 < cell / 16) as u16;
        cell += 1;
    }
    rows
};

/// Records a value under `child`, and returns how many were seen above it.
#[inline(always)]
fn record(counters: &mut Counters, child: usize) -> u32 {
    let above = counters[child];
    *counters = std::array::from_fn(|other| counters[other] + BELOW[child][other]);
    above.into()
}

impl Backend for Portable {
    const LEAF: usize = 16 * 16 * 64;

    fn split_wide(self, split: &mut Split<u32>, end: usize) {
        split.by_values(end);
    }

    fn split_narrow(self, split: &mut Split<u16>) {
        split.by_values(split.len());
    }

    fn leaf(self, values: &[u16]) -> u64 {
        let (mut root, mut branches, mut words) = ([0; 16], [[0; 16]; 16], [0u64; 256]);
        let mut inversions = 0;
        for &value in values {
            let (word, bit) = (usize::from(value) / 64 % 256, value % 64);
            inversions += record(&mut root, word / 16) + record(&mut branches[word / 16], word % 16);
            inversions += (words[word] >> bit).count_ones();
            words[word] |= 1 << bit;
        }
        inversions.into()
    }
}
