//! Measuring the pairs within each group, in tiles that fit the cache and that threads take in turn.

use std::ops::Range;

use super::bits::{PANEL, PairBits};
use super::grid::Shape;
use super::groups::{Group, Groups};
use super::plan::{Batch, Scale};
use super::sinks::Sink;
use crate::base::error::Result;
use crate::base::job::{Job, ranges};
use crate::base::memory;
use crate::pipeline::count;

/// Pair bits may take this many bytes, or twice as many as the labels if that is more.
const BITS_BUDGET: usize = 32 << 20;

/// The rows and columns of a tile of pair bits.
const BIT_ROWS: usize = 32;
const BIT_COLUMNS: usize = 8 * PANEL;

/// The most columns of a tile that is counted.
const COUNTED_COLUMNS: usize = 64;

/// A group, ready to be measured.
struct Block<'a> {
    batch: &'a Batch<'a>,
    groups: &'a Groups,
    group: Group<'a>,
    length: usize,
    /// Only needed, and only set, for normalized results.
    max_distance: u64,
    bits: Option<PairBits>,
}

pub(super) fn measure(batch: &Batch, groups: &Groups, sink: &impl Sink) -> Result<()> {
    let mut budget = BITS_BUDGET.max(8 * batch.labels.len());
    let mut blocks = Vec::new();
    for (index, group) in groups.iter(batch.grid.shape).enumerate() {
        batch.job.tick(index)?;
        let places = |&member: &u32| groups.places(batch, member);
        let (rows, columns) = (group.rows.iter().map(places), group.columns.iter().map(places));
        let length = places(&group.rows[0]).len();
        let bits = match PairBits::size_if_faster(length, rows.len(), columns.len()) {
            Some(size) if size <= budget => {
                budget -= size;
                Some(PairBits::new(length, rows, columns, batch.job)?)
            }
            _ => None,
        };
        let max_distance = if batch.scale == Scale::Normalized { group.max_distance(batch)? } else { 0 };
        memory::push(&mut blocks, Block { batch, groups, group, length, max_distance, bits })?;
    }
    let tiles = blocks.iter().flat_map(|block| block.tiles().map(move |tile| (block, tile)));
    batch.job.each(tiles, |job, (block, (rows, columns))| {
        match &block.bits {
            Some(bits) => block.compare(bits, rows, columns, sink, job)?,
            None => block.count(rows.start, columns, sink, job)?,
        }
        job.check()
    })
}

impl Block<'_> {
    /// In a triangle, the group's k-th row is also its column k − 1, and meets only the columns after that.
    fn first_column_of(&self, row: usize) -> usize {
        if self.batch.grid.shape == Shape::Triangle { row } else { 0 }
    }

    fn tiles(&self) -> impl Iterator<Item = (Range<usize>, Range<usize>)> {
        let (height, width, alignment) = match self.bits {
            Some(_) => (BIT_ROWS, BIT_COLUMNS, PANEL),
            None => (1, ((1 << 20) / (self.length + 1)).clamp(4, COUNTED_COLUMNS), 1),
        };
        ranges(0..self.group.rows.len(), height).flat_map(move |rows| {
            let start = self.first_column_of(rows.start) / alignment * alignment;
            ranges(start..self.group.columns.len(), width).map(move |columns| (rows.clone(), columns))
        })
    }

    /// A tile by pair bits. Each slice of a panel stays in the nearest cache while all the rows pass over it.
    fn compare(
        &self,
        bits: &PairBits,
        rows: Range<usize>,
        columns: Range<usize>,
        sink: &impl Sink,
        job: Job,
    ) -> Result<()> {
        // On the heap, since a whole tile would fill a small thread's stack.
        let mut tile = memory::zeroed::<[[u64; PANEL]; BIT_COLUMNS / PANEL]>(rows.len())?;
        job.kernel.vectorized(
            #[inline(always)]
            || {
                for (slot, panel) in (columns.start / PANEL..columns.end.div_ceil(PANEL)).enumerate() {
                    for slice in bits.slices() {
                        for (distances, row) in tile.iter_mut().zip(rows.clone()) {
                            distances[slot] = bits.add_distances(row, panel, slice.clone(), distances[slot]);
                        }
                    }
                }
                let mut pairs = 0;
                for (distances, row) in tile.iter_mut().zip(rows) {
                    let skipped = self.first_column_of(row).saturating_sub(columns.start).min(columns.len());
                    let distances = &mut distances.as_flattened_mut()[skipped..columns.len()];
                    self.emit(row, columns.start + skipped, distances, sink);
                    pairs += distances.len();
                }
                job.advance(pairs);
            },
        );
        Ok(())
    }

    /// Part of a row by the counting kernel.
    fn count(&self, row: usize, columns: Range<usize>, sink: &impl Sink, job: Job) -> Result<()> {
        let mut buffer = memory::zeroed::<u32>(3 * self.length)?;
        let (positions, rest) = buffer.split_at_mut(self.length);
        let (permutation, scratch) = rest.split_at_mut(self.length);
        let places = self.groups.places(self.batch, self.group.rows[row]);
        job.strides(self.length, |range| {
            range.for_each(|position| positions[places[position] as usize] = position as u32);
            Ok(())
        })?;
        let distances = &mut [0; COUNTED_COLUMNS][..columns.len()];
        for (distance, &column) in distances.iter_mut().zip(&self.group.columns[columns.clone()]) {
            let places = self.groups.places(self.batch, column);
            job.strides(self.length, |range| {
                let targets = permutation[range.clone()].iter_mut().zip(&places[range]);
                targets.for_each(|(target, &place)| *target = positions[place as usize]);
                Ok(())
            })?;
            *distance = count::inversions(permutation, scratch, job)?;
        }
        self.emit(row, columns.start, distances, sink);
        job.advance(columns.len());
        Ok(())
    }

    /// Hands over the distances from one of the group's rows to its columns from `column` on.
    #[inline(always)]
    fn emit(&self, row: usize, column: usize, distances: &mut [u64], sink: &impl Sink) {
        self.batch.scale.convert(distances, self.max_distance);
        sink.put(self.group.rows[row] as usize, &self.group.columns[column..][..distances.len()], distances);
    }
}
