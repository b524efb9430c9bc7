//! Short permutations as one bit for each pair of values: which of the two comes first.
//!
//! The distance between two permutations is then the population count of an exclusive or. Columns are stored in
//! panels, word by word across [`PANEL`] of them, so that one row's word meets whole vectors and no sum has to
//! cross lanes.

use crate::count::pairs;
use crate::error::Result;
use crate::job::Job;
use crate::memory;

pub(super) const PANEL: usize = 32;

/// Up to this length, bits beat counting on every kernel.
const LONGEST: usize = 512;

pub(super) struct PairBits {
    /// The words of each permutation.
    words: usize,
    rows: Vec<u64>,
    panels: Vec<[u64; PANEL]>,
}

fn words_for(length: usize) -> usize {
    (pairs(length) as usize).div_ceil(64).max(1)
}

impl PairBits {
    /// The bytes that it takes to encode a group, if that beats counting. The bits grow as the square of the
    /// length, and encoding one permutation costs a few counts.
    pub fn size_if_faster(length: usize, rows: usize, columns: usize) -> Option<usize> {
        let repays = rows.saturating_mul(columns) >= 4 * (rows + columns);
        (length <= LONGEST && repays).then(|| 8 * words_for(length) * (rows + columns.next_multiple_of(PANEL)))
    }

    pub fn new<'a>(
        length: usize,
        rows: impl ExactSizeIterator<Item = &'a [u32]>,
        columns: impl ExactSizeIterator<Item = &'a [u32]>,
        job: Job,
    ) -> Result<Self> {
        let words = words_for(length);
        let mut bits = Self {
            words,
            rows: memory::zeroed(words * rows.len())?,
            panels: memory::zeroed(words * columns.len().div_ceil(PANEL))?,
        };
        let mut encoded = memory::zeroed(words + 2)?;
        for (index, row) in rows.enumerate() {
            job.every(1024, index)?;
            encode(row, &mut encoded);
            bits.rows[index * words..][..words].copy_from_slice(&encoded[..words]);
        }
        for (index, column) in columns.enumerate() {
            job.every(1024, index)?;
            encode(column, &mut encoded);
            let panel = &mut bits.panels[index / PANEL * words..][..words];
            panel.iter_mut().zip(&encoded).for_each(|(lanes, &word)| lanes[index % PANEL] = word);
        }
        Ok(bits)
    }

    /// The distances from one row to the columns of one panel.
    #[inline(always)]
    pub fn distances(&self, row: usize, panel: usize) -> [u64; PANEL] {
        let mut sums = [0; PANEL];
        let (row, panel) = (&self.rows[row * self.words..], &self.panels[panel * self.words..]);
        for (word, lanes) in row[..self.words].iter().zip(panel) {
            // Or the compiler vectorises the outer loop instead, with gathers, which is six times as slow.
            std::hint::black_box(());
            for lane in 0..PANEL {
                sums[lane] += u64::from((word ^ lanes[lane]).count_ones());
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
        for word in 0..=whole {
            let smaller = if word == whole { seen[word] & (bit - 1) } else { seen[word] };
            let shifted = u128::from(smaller) << (start % 64);
            bits[word] |= shifted as u64;
            bits[word + 1] |= (shifted >> 64) as u64;
        }
        seen[whole] |= bit;
    }
}
