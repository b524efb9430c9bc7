//! Short permutations as one bit for each pair of values: which of the two comes first.
//!
//! The distance between two permutations is then the population count of an exclusive or. Columns are stored in
//! panels, word by word across [`PANEL`] of them, so that one row's word meets whole vectors and no sum has to
//! cross lanes.

use std::iter::repeat_n;
use std::ops::Range;

use crate::base::error::Result;
use crate::base::job::{Job, ranges};
use crate::base::memory;
use crate::base::pairs::pairs;

pub(super) const PANEL: usize = 32;

/// Up to this length, bits beat counting on the vector kernels, and are near it on the portable one.
const LONGEST: usize = 1024;

/// So many words of a panel stay in the nearest cache.
const SLICE: usize = 96;

pub(super) struct PairBits {
    /// The words of each permutation.
    words: usize,
    rows: Vec<u64>,
    panels: Vec<Lanes>,
}

/// One word of each column of a panel. Aligned, since a load across two cache lines costs double.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Lanes([u64; PANEL]);

fn words_for(length: usize) -> usize {
    (pairs(length) as usize).div_ceil(64).max(1)
}

impl PairBits {
    /// The bytes that it takes to encode a group, if that beats counting. The bits grow as the square of the
    /// length, and encoding one permutation costs several counts.
    pub fn size_if_faster(length: usize, rows: usize, columns: usize) -> Option<usize> {
        let repays = rows.saturating_mul(columns) >= (4 + length / 64) * (rows + columns);
        (length <= LONGEST && repays).then(|| 8 * words_for(length) * (rows + columns.next_multiple_of(PANEL)))
    }

    pub fn new<'a>(
        length: usize,
        rows: impl ExactSizeIterator<Item = &'a [u32]> + Clone,
        columns: impl ExactSizeIterator<Item = &'a [u32]>,
        job: Job,
    ) -> Result<Self> {
        let words = words_for(length);
        let mut bits = Self {
            words,
            rows: memory::zeroed(words * rows.len())?,
            panels: memory::collect(repeat_n(Lanes([0; PANEL]), words * columns.len().div_ceil(PANEL)))?,
        };
        let mut encoded = memory::zeroed(words + 2)?;
        for (index, row) in rows.clone().enumerate() {
            job.every(256, index)?;
            encode(row, &mut encoded);
            bits.rows[index * words..][..words].copy_from_slice(&encoded[..words]);
        }
        // In a triangle each column is also the next row, which is encoded already.
        let mut next_rows = rows.skip(1);
        for (index, column) in columns.enumerate() {
            job.every(256, index)?;
            match next_rows.next() {
                Some(row) if std::ptr::eq(row, column) => {
                    encoded[..words].copy_from_slice(&bits.rows[(index + 1) * words..][..words]);
                }
                _ => encode(column, &mut encoded),
            }
            let panel = &mut bits.panels[index / PANEL * words..][..words];
            panel.iter_mut().zip(&encoded).for_each(|(lanes, &word)| lanes.0[index % PANEL] = word);
        }
        Ok(bits)
    }

    /// The slices of the words, to be taken one at a time.
    pub fn slices(&self) -> impl Iterator<Item = Range<usize>> {
        ranges(0..self.words, SLICE)
    }

    /// Adds one slice's part of the distances from a row to the columns of a panel.
    #[inline(always)]
    pub fn add_distances(&self, row: usize, panel: usize, slice: Range<usize>, mut sums: [u64; PANEL]) -> [u64; PANEL] {
        let (row, panel) = (&self.rows[row * self.words..], &self.panels[panel * self.words..]);
        for (word, lanes) in row[slice.clone()].iter().zip(&panel[slice]) {
            // Or the compiler vectorises the outer loop instead, with gathers, which is six times as slow.
            std::hint::black_box(());
            for (sum, lane) in sums.iter_mut().zip(&lanes.0) {
                *sum += u64::from((word ^ lane).count_ones());
            }
        }
        sums
    }
}

/// Value `v` owns the `v` bits from `pairs(v)` on: the smaller values that come before it. `bits` has two words
/// to spare.
fn encode(permutation: &[u32], bits: &mut [u64]) {
    bits.fill(0);
    let mut seen = [0u64; LONGEST / 64];
    for &value in permutation {
        let (start, whole, bit) = (pairs(value as usize) as usize, value as usize / 64, 1u64 << (value % 64));
        let bits = &mut bits[start / 64..][..whole + 2];
        let (shift, mut carry) = (start % 64, 0);
        // The value's bits do not start at a word, so each word of them is split over two. Shifting in two steps
        // keeps a shift of 64 from overflowing.
        let mut put = |word: &mut u64, smaller: u64| {
            *word |= smaller << shift | carry;
            carry = smaller >> 1 >> (63 - shift);
        };
        bits.iter_mut().zip(&seen[..whole]).for_each(|(word, &smaller)| put(word, smaller));
        put(&mut bits[whole], seen[whole] & (bit - 1));
        put(&mut bits[whole + 1], 0);
        seen[whole] |= bit;
    }
}
