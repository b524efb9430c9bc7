//! Short orderings as one bit for each pair of items: which of the two comes first.
//!
//! The distance between two permutations is then the population count of an exclusive or. An ordering with ties takes
//! two *planes* of bits: the second has the same levels in reverse, so a tied pair has its bit in neither plane.
//!
//! The columns are stored in *panels* of [`PANEL_WIDTH`] columns. A panel has the first word of each of its columns,
//! then the second word of each, and so on. So one word of a row meets whole vectors, and no sum has to cross lanes.

use std::array;
use std::ops::{BitAnd, BitOr, BitXor, Range};

use super::grid::{Shape, TileSize};
use crate::base::cpu::Kernel;
#[cfg(target_arch = "aarch64")]
use crate::base::cpu::neon::{Ones, Words};
use crate::base::error::Result;
use crate::base::job::{Job, ranges};
use crate::base::memory;
use crate::base::pairs::pairs;
use crate::base::paths::Path;

/// The columns in a panel. The sums from one row to all of them stay in registers.
const PANEL_WIDTH: usize = 32;

/// The panels in a tile. A wider tile hands longer parts of rows to its caller, and needs more memory for its sums.
const PANELS_IN_TILE: usize = 8;

/// The rows in a tile. All of them pass over a slice of a panel once it is in the cache.
const ROWS_IN_TILE: usize = 32;

/// The size of the tiles that [`PairBits::tile`] takes.
pub(crate) const PAIR_BITS_TILE: TileSize =
    TileSize { height: ROWS_IN_TILE, width: PANELS_IN_TILE * PANEL_WIDTH, alignment: PANEL_WIDTH };

/// The longest ordering that gets pair bits. Up to this length, bits beat counting on the vector kernels, and come near
/// to counting on the portable kernel.
pub(crate) const LONGEST_FOR_PAIR_BITS: usize = 1024;

/// A *slice* of a panel has this number of words for each column, over all planes. A slice stays in the nearest cache.
const WORDS_PER_SLICE: usize = 96;

/// [`encode`] writes up to this number of words past the end of a plane.
const SPARE_WORDS_PER_PLANE: usize = 2;

/// Encoding checks for an interruption once in this number of orderings, each of which has up to half a million bits.
const ORDERINGS_BETWEEN_CHECKS: usize = 256;

/// Even a job with few labels may spend this number of bytes on pair bits, which is 32 MB.
const LEAST_BYTES_FOR_PAIR_BITS: usize = 32 << 20;

/// Encoding a short ordering takes about as long as counting this number of pairs.
const COUNTS_PER_SHORT_ENCODING: usize = 4;

/// The bits grow as the square of the length, so each time that the length grows by this number of items, encoding
/// takes as long as one more count.
const ITEMS_PER_FURTHER_COUNT: usize = 64;

/// The second plane's count is shifted by this number of bits, so that one sum holds the counts of both planes.
const SECOND_COUNT_SHIFT: usize = 32;

/// The sums from one row to the columns of one panel.
type PanelSums = [u64; PANEL_WIDTH];

/// The sums from one row to the columns of one tile.
type TileRowSums = [PanelSums; PANELS_IN_TILE];

/// The rows and the columns of a batch, each encoded as `PLANES` planes of bits.
pub(crate) struct PairBits<const PLANES: usize> {
    /// The number of words in each plane of an ordering.
    words: usize,
    /// The rows, end to end. Each has `words` entries, and an entry has one word of each plane.
    rows: Vec<[u64; PLANES]>,
    /// The panels of columns, end to end. Each has `words` entries, and an entry has one word of each plane.
    panels: Vec<[PanelWord; PLANES]>,
}

/// The same word of each column of a panel. It is aligned, since a load across two cache lines costs double.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct PanelWord([u64; PANEL_WIDTH]);

/// Returns the number of words in one plane of an ordering of this `length`, which is at least 1.
fn words_for(length: usize) -> usize {
    let bits = pairs(length) as usize;
    bits.div_ceil(64).max(1)
}

/// Returns the bytes that a job on this number of `elements` may spend on pair bits. That is twice what its labels
/// take, and at least [`LEAST_BYTES_FOR_PAIR_BITS`].
pub(crate) fn budget(elements: usize) -> usize {
    let bytes_of_labels = size_of::<u32>() * elements;
    (2 * bytes_of_labels).max(LEAST_BYTES_FOR_PAIR_BITS)
}

/// Returns the bytes that one plane of all the `rows` and `columns` takes, or `None` if counting is faster than bits.
///
/// Each ordering must be encoded first, which pays only if it is in enough pairs. At a `length` of 64, ten rows against
/// ten columns are just enough. One row against any number of columns never is.
pub(crate) fn bytes_if_faster(length: usize, rows: usize, columns: usize) -> Option<usize> {
    let counts_per_encoding = COUNTS_PER_SHORT_ENCODING + length / ITEMS_PER_FURTHER_COUNT;
    let encoding_pays = rows.saturating_mul(columns) >= counts_per_encoding * (rows + columns);
    if length > LONGEST_FOR_PAIR_BITS || !encoding_pays {
        return None;
    }
    let stored_orderings = rows + columns.next_multiple_of(PANEL_WIDTH);
    Some(size_of::<u64>() * words_for(length) * stored_orderings)
}

/// Returns the bits to count, from the same word of a `row` and of a `column`.
///
/// With one plane, the result has the pairs that the two put in opposite order. With two planes, its first word has the
/// pairs in the same order, and its second word has the pairs in opposite order. A tied pair is in neither word.
#[inline(always)]
fn bits_to_count<W, const PLANES: usize>(row: [W; PLANES], column: [W; PLANES]) -> [W; PLANES]
where
    W: Copy + BitAnd<Output = W> + BitOr<Output = W> + BitXor<Output = W>,
{
    array::from_fn(|plane| {
        if PLANES == 1 { row[0] ^ column[0] } else { (row[0] & column[plane]) | (row[1] & column[1 - plane]) }
    })
}

/// Encodes one ordering after another, through the same buffer.
struct Encoder<EncodePlanes, const PLANES: usize> {
    /// The number of words in each plane of an ordering.
    words: usize,
    /// The planes of one ordering, end to end, each followed by its spare words.
    buffer: Vec<u64>,
    encode_planes: EncodePlanes,
}

impl<EncodePlanes, const PLANES: usize> Encoder<EncodePlanes, PLANES> {
    fn new(words: usize, encode_planes: EncodePlanes) -> Result<Self> {
        let buffer = memory::zeroed(PLANES * (words + SPARE_WORDS_PER_PLANE))?;
        Ok(Self { words, buffer, encode_planes })
    }

    /// Encodes `ordering`, and appends it to `encoded` with its planes interleaved. `encoded` must have the capacity.
    fn append<T>(&mut self, ordering: &T, encoded: &mut Vec<[u64; PLANES]>) -> Result<()>
    where
        EncodePlanes: Fn(&T, [&mut [u64]; PLANES]) -> Result<()>,
    {
        let plane_size = self.words + SPARE_WORDS_PER_PLANE;
        let mut parts_of_buffer = self.buffer.chunks_mut(plane_size);
        let planes = array::from_fn(|_| parts_of_buffer.next().unwrap_or_default());
        (self.encode_planes)(ordering, planes)?;

        let buffer = &self.buffer[..];
        let word_of_each_plane = |word: usize| array::from_fn(|plane| buffer[plane * plane_size + word]);
        encoded.extend((0..self.words).map(word_of_each_plane));
        Ok(())
    }
}

impl<const PLANES: usize> PairBits<PLANES> {
    /// Encodes the `rows` and the `columns`, which are orderings of this `length`. `encode_planes` must call [`encode`]
    /// for each plane of the ordering that it gets.
    pub fn new<T>(
        length: usize,
        rows: &[T],
        columns: &[T],
        job: Job,
        encode_planes: impl Fn(&T, [&mut [u64]; PLANES]) -> Result<()>,
    ) -> Result<Self> {
        job.note(Path::PairBits);
        let words = words_for(length);
        let mut encoder = Encoder::new(words, encode_planes)?;

        let mut encoded_rows = memory::with_capacity(words * rows.len())?;
        for (index, row) in rows.iter().enumerate() {
            job.every(ORDERINGS_BETWEEN_CHECKS, index)?;
            encoder.append(row, &mut encoded_rows)?;
        }

        let panel_count = columns.len().div_ceil(PANEL_WIDTH);
        let mut panels = memory::filled([PanelWord([0; PANEL_WIDTH]); PLANES], words * panel_count)?;
        let mut encoded_column = memory::with_capacity(words)?;
        for (index, column) in columns.iter().enumerate() {
            job.every(ORDERINGS_BETWEEN_CHECKS, index)?;
            // In a triangle each column is also the next row, which is encoded already.
            let is_next_row = rows.get(index + 1).is_some_and(|row| std::ptr::eq(row, column));
            let encoded = if is_next_row {
                &encoded_rows[(index + 1) * words..][..words]
            } else {
                encoded_column.clear();
                encoder.append(column, &mut encoded_column)?;
                &encoded_column
            };
            let panel_start = index / PANEL_WIDTH * words;
            put_in_panel(encoded, &mut panels[panel_start..], index % PANEL_WIDTH);
        }
        Ok(Self { words, rows: encoded_rows, panels })
    }

    /// Counts the bits that [`bits_to_count`] gives for each pair of a [`PAIR_BITS_TILE`]. Calls `emit` with
    /// each row, the columns that the row meets in this tile, and their sums.
    ///
    /// With two planes, the second count is the high half of a sum. That keeps the sums of a panel in registers.
    #[inline(always)]
    pub fn tile(
        &self,
        shape: Shape,
        rows: Range<usize>,
        columns: Range<usize>,
        job: Job,
        emit: impl FnMut(usize, Range<usize>, &mut [u64]) -> Result<()>,
    ) -> Result<()> {
        // The sums are on the heap, since a whole tile of them would fill a small thread's stack.
        let mut sums = memory::zeroed::<TileRowSums>(rows.len())?;
        job.kernel.vectorized(
            #[inline(always)]
            || {
                self.sum_tile(rows.clone(), columns.clone(), &mut sums, job.kernel);
                let emitted_pairs = emit_rows(shape, rows, columns, &mut sums, emit)?;
                job.advance(emitted_pairs);
                Ok(())
            },
        )
    }

    /// Counts each of the `rows` against every panel that has one of the `columns`, and adds the counts to that row's
    /// entry in `sums`.
    #[inline(always)]
    fn sum_tile(&self, rows: Range<usize>, columns: Range<usize>, sums: &mut [TileRowSums], kernel: Kernel) {
        let panels = columns.start / PANEL_WIDTH..columns.end.div_ceil(PANEL_WIDTH);
        for (panel_in_tile, panel) in panels.enumerate() {
            // Each slice of a panel stays in the nearest cache while all the rows pass over it.
            for slice in ranges(0..self.words, WORDS_PER_SLICE / PLANES) {
                for (row_sums, row) in sums.iter_mut().zip(rows.clone()) {
                    let row_words = &self.rows[row * self.words..];
                    let panel_words = &self.panels[panel * self.words..];
                    let row_slice = &row_words[slice.clone()];
                    let panel_slice = &panel_words[slice.clone()];
                    row_sums[panel_in_tile] = match kernel {
                        #[cfg(target_arch = "aarch64")]
                        Kernel::Neon(_) => add_slice_by_bytes(row_slice, panel_slice, row_sums[panel_in_tile]),
                        _ => add_slice(row_slice, panel_slice, row_sums[panel_in_tile]),
                    };
                }
            }
        }
    }
}

/// Writes an encoded `column` into one `lane` of the panel at the start of `panel`.
#[inline(always)]
fn put_in_panel<const PLANES: usize>(column: &[[u64; PLANES]], panel: &mut [[PanelWord; PLANES]], lane: usize) {
    for (panel_words, column_words) in panel.iter_mut().zip(column) {
        for (panel_word, &word) in panel_words.iter_mut().zip(column_words) {
            panel_word.0[lane] = word;
        }
    }
}

/// Calls `emit` with the wanted part of the `sums` of each row of a tile. Returns the number of pairs in those parts.
#[inline(always)]
fn emit_rows(
    shape: Shape,
    rows: Range<usize>,
    columns: Range<usize>,
    sums: &mut [TileRowSums],
    mut emit: impl FnMut(usize, Range<usize>, &mut [u64]) -> Result<()>,
) -> Result<usize> {
    let mut emitted_pairs = 0;
    for (row_sums, row) in sums.iter_mut().zip(rows) {
        // In a triangle, the pairs left of the diagonal have been summed too, and are passed over here.
        let wanted = shape.first_column_of(row).max(columns.start)..columns.end;
        if !wanted.is_empty() {
            emitted_pairs += wanted.len();
            let wanted_sums = &mut row_sums.as_flattened_mut()[wanted.start - columns.start..columns.len()];
            emit(row, wanted, wanted_sums)?;
        }
    }
    Ok(emitted_pairs)
}

/// Returns `sums` with the counts added from one slice of a `row` to the same slice of each column of a `panel`.
#[inline(always)]
fn add_slice<const PLANES: usize>(
    row: &[[u64; PLANES]],
    panel: &[[PanelWord; PLANES]],
    mut sums: PanelSums,
) -> PanelSums {
    for (&row_words, panel_words) in row.iter().zip(panel) {
        // Without this barrier the compiler vectorises the outer loop instead, with gathers, which is six times as
        // slow.
        std::hint::black_box(());
        for (lane, sum) in sums.iter_mut().enumerate() {
            let column_words = array::from_fn(|plane| panel_words[plane].0[lane]);
            let bits = bits_to_count(row_words, column_words);
            let shifted_count = |plane: usize| u64::from(bits[plane].count_ones()) << (SECOND_COUNT_SHIFT * plane);
            *sum += (0..PLANES).map(shifted_count).sum::<u64>();
        }
    }
    sums
}

/// Does what [`add_slice`] does, for NEON, which counts bits by the byte. A vector has the words of two columns.
#[cfg(target_arch = "aarch64")]
#[inline(always)]
fn add_slice_by_bytes<const PLANES: usize>(
    row: &[[u64; PLANES]],
    panel: &[[PanelWord; PLANES]],
    mut sums: PanelSums,
) -> PanelSums {
    /// This number of vectors of counts stays in registers, for each plane.
    const VECTORS_IN_REGISTERS: usize = 8;
    const COLUMNS_AT_A_TIME: usize = 2 * VECTORS_IN_REGISTERS;

    for first_lane in (0..PANEL_WIDTH).step_by(COLUMNS_AT_A_TIME) {
        let mut counts: [[Ones; PLANES]; VECTORS_IN_REGISTERS] = bytemuck::Zeroable::zeroed();
        for (&row_words, panel_words) in row.iter().zip(panel) {
            let row_vectors = row_words.map(|word| bytemuck::cast::<_, Words>([word; 2]));
            for (vector, counts_of_vector) in counts.iter_mut().enumerate() {
                let index = first_lane / 2 + vector;
                let column_vectors =
                    array::from_fn(|plane| bytemuck::cast(panel_words[plane].0.as_chunks::<2>().0[index]));
                let bits = bits_to_count(row_vectors, column_vectors);
                counts_of_vector.iter_mut().zip(bits).for_each(|(count, bits)| count.add(bits));
            }
        }
        for (lane, sum) in sums[first_lane..][..COLUMNS_AT_A_TIME].iter_mut().enumerate() {
            let shifted_count =
                |plane: usize| counts[lane / 2][plane].totals()[lane % 2] << (SECOND_COUNT_SHIFT * plane);
            *sum += (0..PLANES).map(shifted_count).sum::<u64>();
        }
    }
    sums
}

/// Encodes an ordering into one `plane`. The `levels` come in order, and each lists items that are tied.
///
/// Item `v` owns the `v` bits from `pairs(v)` on, one for each lower-numbered item. A bit is set if that lower item is
/// in an earlier level. In the ordering 1, 2, 0, item 1 owns bit 0, which stays clear since item 0 comes later. Item 2
/// owns bit 1 for item 0 and bit 2 for item 1, and only bit 2 is set.
#[inline]
pub(crate) fn encode<'a>(levels: impl Iterator<Item = &'a [u32]>, plane: &mut [u64]) {
    plane.fill(0);
    let mut earlier_items = [0u64; LONGEST_FOR_PAIR_BITS / 64];
    for level in levels {
        for &item in level {
            encode_item(item as usize, &earlier_items, plane);
        }
        for &item in level {
            earlier_items[item as usize / 64] |= 1 << (item % 64);
        }
    }
}

/// Copies the first `item` bits of the set `earlier_items` to the bits of `plane` that `item` owns.
#[inline(always)]
fn encode_item(item: usize, earlier_items: &[u64; LONGEST_FOR_PAIR_BITS / 64], plane: &mut [u64]) {
    let first_bit = pairs(item) as usize;
    let whole_words = item / 64;
    let destination = &mut plane[first_bit / 64..][..whole_words + SPARE_WORDS_PER_PLANE];

    // The item's bits need not start at a word, so each source word is split over two words of the plane. `carry` has
    // the part for the next word. Shifting in two steps keeps a shift of 64 from overflowing.
    let shift = first_bit % 64;
    let mut carry = 0;
    let mut put = |word: &mut u64, source: u64| {
        *word |= (source << shift) | carry;
        carry = (source >> 1) >> (63 - shift);
    };
    destination.iter_mut().zip(&earlier_items[..whole_words]).for_each(|(word, &source)| put(word, source));
    let below_item = (1 << (item % 64)) - 1;
    put(&mut destination[whole_words], earlier_items[whole_words] & below_item);
    // This writes only the last carry.
    put(&mut destination[whole_words + 1], 0);
}
