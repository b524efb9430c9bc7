//! The kernel for any CPU, in safe Rust.
//!
//! Splits go value by value, so the leaves are large. A leaf keeps the values seen so far in a tree of three
//! levels: 16 branches of 16 words of 64 bits. At the upper two levels each child has a counter of the values
//! seen in the children *above* it. The number of greater values before a value is then the sum of two counters
//! and one population count. Recording the value adds one row of a table to each level's counters, which any compiler
//! vectorises.

use super::backend::Backend;
use super::split::Split;

#[derive(Clone, Copy)]
pub(super) struct Portable;

/// For each child of a node, the number of values seen so far in the children above that child.
type Counters = [u16; 16];

/// Row `child` has a 1 for each child below `child`, and a 0 for the others.
static BELOW: [Counters; 16] = {
    let mut rows = [[0; 16]; 16];
    let mut cell = 0;
    while cell < 256 {
        let child = cell / 16;
        let sibling = cell % 16;
        rows[child][sibling] = if sibling < child { 1 } else { 0 };
        cell += 1;
    }
    rows
};

/// Records a value under `child`, and returns how many values were seen in the children above `child`.
#[inline(always)]
fn record(counters: &mut Counters, child: usize) -> u32 {
    let above = counters[child];
    *counters = std::array::from_fn(|sibling| counters[sibling] + BELOW[child][sibling]);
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
        let mut root = [0; 16];
        let mut branches = [[0; 16]; 16];
        let mut words = [0u64; 256];
        let mut inversions = 0;
        for &value in values {
            let word = usize::from(value) / 64 % 256;
            let bit = value % 64;
            let branch = word / 16;
            let in_higher_branches = record(&mut root, branch);
            let in_higher_words = record(&mut branches[branch], word % 16);
            inversions += in_higher_branches + in_higher_words;
            inversions += (words[word] >> bit).count_ones();
            words[word] |= 1 << bit;
        }
        inversions.into()
    }
}
