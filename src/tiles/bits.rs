//! Short orderings as one bit for each pair of items: which of the two comes first.
//!
//! The distance between two permutations is then the population count of an exclusive or. Ties take a second
//! *plane* of bits. Columns are stored in panels, word by word across [`PANEL`] of them, so that one row's word
//! meets whole vectors and no sum has to cross lanes.

use std::array;
use std::ops::{BitAnd, BitOr, BitXor, Range};

use super::grid::{Shape, TileSize};
#[cfg(target_arch = "aarch64")]
use crate::base::cpu::{Kernel, neon::Ones, neon::Words};
use crate::base::error::Result;
use crate::base::job::{Job, ranges};
use crate::base::memory;
use crate::base::pairs::pairs;
use crate::base::paths::Path;

const PANEL: usize = 32;
const PANELS_IN_TILE: usize = 8;

pub(crate) const TILE: TileSize = TileSize { height: 32, width: PANELS_IN_TILE * PANEL, alignment: PANEL };

/// Up to this length, bits beat counting on the vector kernels, and are near it on the portable one.
pub(crate) const LONGEST: usize = 1024;

/// So many words of a panel stay in the nearest cache.
const SLICE: usize = 96;

/// [`encode`] writes up to so many words past the end.
const SPARE_WORDS: usize = 2;

pub(crate) struct PairBits<const PLANES: usize> {
    /// The words of each plane of an ordering.
    words: usize,
    rows: Vec<[u64; PLANES]>,
    panels: Vec<[Lanes; PLANES]>,
}

/// One word of each column of a panel. Aligned, since a load across two cache lines costs double.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Lanes([u64; PANEL]);

fn words_for(length: usize) -> usize {
    (pairs(length) as usize).div_ceil(64).max(1)
}

/// The bytes that a job may spend on pair bits: 32 MB, or twice what its labels take if that is more.
pub(crate) fn budget(elements: usize) -> usize {
    (2 * size_of::<u32>() * elements).max(32 << 20)
}

/// The bytes that a plane takes, if bits beat counting. They grow as the square of the length, and encoding one
/// ordering costs several counts.
pub(crate) fn size_if_faster(length: usize, rows: usize, columns: usize) -> Option<usize> {
    let repays = rows.saturating_mul(columns) >= (4 + length / 64) * (rows + columns);
    (length <= LONGEST && repays).then(|| 8 * words_for(length) * (rows + columns.next_multiple_of(PANEL)))
}

/// The bits to count. With one plane, the pairs in opposite order. With two, the pairs in the same order and then those.
#[inline(always)]
fn pick<W, const PLANES: usize>(x: [W; PLANES], y: [W; PLANES]) -> [W; PLANES]
where
    W: Copy + BitAnd<Output = W> + BitOr<Output = W> + BitXor<Output = W>,
{
    array::from_fn(|plane| if PLANES == 1 { x[0] ^ y[0] } else { x[0] & y[plane] | x[1] & y[1 - plane] })
}

impl<const PLANES: usize> PairBits<PLANES> {
    /// `encode_planes` calls [`encode`] for each plane of one ordering.
    pub fn new<T>(
        length: usize,
        rows: &[T],
        columns: &[T],
        job: Job,
        encode_planes: impl Fn(&T, [&mut [u64]; PLANES]) -> Result<()>,
    ) -> Result<Self> {
        job.note(Path::PairBits);
        let words = words_for(length);
        let mut buffer = memory::zeroed(PLANES * (words + SPARE_WORDS))?;
        let mut append = |ordering: &T, encoded: &mut Vec<[u64; PLANES]>| {
            let mut planes = buffer.chunks_mut(words + SPARE_WORDS);
            encode_planes(ordering, array::from_fn(|_| planes.next().unwrap_or_default()))?;
            encoded.extend((0..words).map(|word| array::from_fn(|plane| buffer[plane * (words + SPARE_WORDS) + word])));
            Result::<()>::Ok(())
        };
        let mut encoded_rows = memory::with_capacity(words * rows.len())?;
        for (index, row) in rows.iter().enumerate() {
            job.every(256, index)?;
            append(row, &mut encoded_rows)?;
        }
        let mut panels = memory::filled([Lanes([0; PANEL]); PLANES], words * columns.len().div_ceil(PANEL))?;
        let mut encoded_column = memory::with_capacity(words)?;
        for (index, column) in columns.iter().enumerate() {
            job.every(256, index)?;
            // In a triangle each column is also the next row, which is encoded already.
            let encoded = if rows.get(index + 1).is_some_and(|row| std::ptr::eq(row, column)) {
                &encoded_rows[(index + 1) * words..][..words]
            } else {
                encoded_column.clear();
                append(column, &mut encoded_column)?;
                &encoded_column
            };
            for (lanes, planes) in panels[index / PANEL * words..].iter_mut().zip(encoded) {
                lanes.iter_mut().zip(planes).for_each(|(lanes, &word)| lanes.0[index % PANEL] = word);
            }
        }
        Ok(Self { words, rows: encoded_rows, panels })
    }

    /// Counts the bits that [`pick`] gives for each pair in a [`TILE`], and gives `emit` each row with its
    /// columns and sums. A second plane's count is the high half of a sum, which keeps a panel's sums in registers.
    #[inline(always)]
    pub fn tile(
        &self,
        shape: Shape,
        rows: Range<usize>,
        columns: Range<usize>,
        job: Job,
        mut emit: impl FnMut(usize, Range<usize>, &mut [u64]) -> Result<()>,
    ) -> Result<()> {
        // On the heap, since a whole tile would fill a small thread's stack.
        let mut tile = memory::zeroed::<[[u64; PANEL]; PANELS_IN_TILE]>(rows.len())?;
        job.kernel.vectorized(
            #[inline(always)]
            || {
                // Each slice of a panel stays in the nearest cache while all the rows pass over it.
                for (slot, panel) in (columns.start / PANEL..columns.end.div_ceil(PANEL)).enumerate() {
                    for slice in ranges(0..self.words, SLICE / PLANES) {
                        for (sums, row) in tile.iter_mut().zip(rows.clone()) {
                            let (row, panel) = (&self.rows[row * self.words..], &self.panels[panel * self.words..]);
                            let (row, panel) = (&row[slice.clone()], &panel[slice.clone()]);
                            sums[slot] = match job.kernel {
                                #[cfg(target_arch = "aarch64")]
                                Kernel::Neon(_) => add_slice_by_bytes(row, panel, sums[slot]),
                                _ => add_slice(row, panel, sums[slot]),
                            };
                        }
                    }
                }
                let mut pairs = 0;
                for (sums, row) in tile.iter_mut().zip(rows) {
                    let wanted = shape.first_column_of(row).max(columns.start)..columns.end;
                    if !wanted.is_empty() {
                        pairs += wanted.len();
                        let sums = &mut sums.as_flattened_mut()[wanted.start - columns.start..columns.len()];
                        emit(row, wanted, sums)?;
                    }
                }
                job.advance(pairs);
                Ok(())
            },
        )
    }
}

/// Adds one slice's part of the sums from a row to the columns of a panel.
#[inline(always)]
fn add_slice<const PLANES: usize>(
    row: &[[u64; PLANES]],
    panel: &[[Lanes; PLANES]],
    mut sums: [u64; PANEL],
) -> [u64; PANEL] {
    for (&word, lanes) in row.iter().zip(panel) {
        // Or the compiler vectorises the outer loop instead, with gathers, which is six times as slow.
        std::hint::black_box(());
        for (lane, sum) in sums.iter_mut().enumerate() {
            let picked = pick(word, array::from_fn(|plane| lanes[plane].0[lane]));
            *sum += (0..PLANES).map(|plane| u64::from(picked[plane].count_ones()) << (32 * plane)).sum::<u64>();
        }
    }
    sums
}

/// The same for NEON, which counts bits by the byte.
#[cfg(target_arch = "aarch64")]
#[inline(always)]
fn add_slice_by_bytes<const PLANES: usize>(
    row: &[[u64; PLANES]],
    panel: &[[Lanes; PLANES]],
    mut sums: [u64; PANEL],
) -> [u64; PANEL] {
    // So many vectors of counts stay in registers, for each plane.
    const VECTORS: usize = 8;
    for first in (0..PANEL).step_by(2 * VECTORS) {
        let mut ones: [[Ones; PLANES]; VECTORS] = bytemuck::Zeroable::zeroed();
        for (&word, lanes) in row.iter().zip(panel) {
            let words = word.map(|word| bytemuck::cast::<_, Words>([word; 2]));
            for (vector, ones) in ones.iter_mut().enumerate() {
                let others =
                    array::from_fn(|plane| bytemuck::cast(lanes[plane].0.as_chunks::<2>().0[first / 2 + vector]));
                ones.iter_mut().zip(pick(words, others)).for_each(|(ones, picked)| ones.add(picked));
            }
        }
        for (lane, sum) in sums[first..][..2 * VECTORS].iter_mut().enumerate() {
            *sum += (0..PLANES).map(|plane| ones[lane / 2][plane].totals()[lane % 2] << (32 * plane)).sum::<u64>();
        }
    }
    sums
}

/// Encodes an ordering, given as groups of tied items. Item `v` owns the `v` bits from `pairs(v)` on: the
/// lower-numbered items in earlier groups.
#[inline]
pub(crate) fn encode<'a>(groups: impl Iterator<Item = &'a [u32]>, bits: &mut [u64]) {
    bits.fill(0);
    let mut seen = [0u64; LONGEST / 64];
    for group in groups {
        for item in group.iter().map(|&item| item as usize) {
            let (start, whole) = (pairs(item) as usize, item / 64);
            let bits = &mut bits[start / 64..][..whole + SPARE_WORDS];
            let (shift, mut carry) = (start % 64, 0);
            // The item's bits do not start at a word, so each word of them is split over two. Shifting in two steps
            // keeps a shift of 64 from overflowing.
            let mut put = |word: &mut u64, lower: u64| {
                *word |= lower << shift | carry;
                carry = lower >> 1 >> (63 - shift);
            };
            bits.iter_mut().zip(&seen[..whole]).for_each(|(word, &lower)| put(word, lower));
            put(&mut bits[whole], seen[whole] & ((1 << (item % 64)) - 1));
            put(&mut bits[whole + 1], 0);
        }
        group.iter().for_each(|&item| seen[item as usize / 64] |= 1 << (item % 64));
    }
}
