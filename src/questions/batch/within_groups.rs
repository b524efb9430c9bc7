//! Measuring the pairs within each group, in tiles that fit the cache and that threads take in turn.
//!
//! Here a row or a column is an index into [`Group::rows`] or [`Group::columns`]. Only the sink gets the batch's own.

use std::ops::Range;

use super::groups::{Group, Groups};
use super::inputs::{Batch, Scale};
use super::sinks::Sink;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::count;
use crate::tiles::bits::{self, PairBits};
use crate::tiles::grid::TileSize;

/// A group, ready to be measured.
struct PreparedGroup<'a> {
    batch: &'a Batch<'a>,
    groups: &'a Groups,
    group: Group<'a>,
    /// The length of each sequence of the group.
    length: usize,
    /// The maximum of the distance if the results are normalized, and otherwise 0.
    max_distance: u64,
    /// The members as pair bits, or `None` if their pairs go to the counting kernel.
    bits: Option<PairBits<1>>,
}

/// Measures every pair whose two sequences are in one group, and puts its cell into the `sink`.
pub(super) fn measure(batch: &Batch, groups: &Groups, sink: &impl Sink) -> Result<()> {
    let mut bytes_left_for_bits = bits::budget(batch.labels.len());
    let mut prepared_groups = Vec::new();
    for (step, group) in groups.iter(batch.grid.shape).enumerate() {
        batch.job.tick(step)?;
        let prepared = PreparedGroup::new(batch, groups, group, &mut bytes_left_for_bits)?;
        memory::push(&mut prepared_groups, prepared)?;
    }

    let tasks = prepared_groups.iter().flat_map(|group| group.tiles().map(move |tile| (group, tile)));
    batch.job.each(tasks, |job, (group, (rows, columns))| {
        match &group.bits {
            Some(bits) => bits.tile(
                batch.grid.shape,
                rows,
                columns,
                job,
                #[inline(always)]
                |row, columns, distances| {
                    group.emit(row, columns.start, distances, sink);
                    Ok(())
                },
            )?,
            // A tile for counting has only one row.
            None => group.count(rows.start, columns, sink, job)?,
        }
        job.check()
    })
}

impl<'a> PreparedGroup<'a> {
    /// Prepares a `group`. It gets pair bits if they are faster and fit `bytes_left_for_bits`, which then goes down.
    fn new(batch: &'a Batch, groups: &'a Groups, group: Group<'a>, bytes_left_for_bits: &mut usize) -> Result<Self> {
        let length = groups.places(batch, group.rows[0]).len();
        let mut bits = None;
        if let Some(bytes) = bits::bytes_if_faster(length, group.rows.len(), group.columns.len())
            && bytes <= *bytes_left_for_bits
        {
            *bytes_left_for_bits -= bytes;
            let encode_member = |&member: &u32, [plane]: [&mut [u64]; 1]| {
                // A permutation has no ties, so each of its items is a level by itself.
                let levels = groups.places(batch, member).chunks(1);
                bits::encode(levels, plane);
                Ok(())
            };
            bits = Some(PairBits::new(length, group.rows, group.columns, batch.job, encode_member)?);
        }
        let max_distance = if batch.scale == Scale::Normalized { group.max_distance(batch)? } else { 0 };
        Ok(Self { batch, groups, group, length, max_distance, bits })
    }

    /// Returns the rows and the columns of each tile.
    fn tiles(&self) -> impl Iterator<Item = (Range<usize>, Range<usize>)> {
        let size = if self.bits.is_some() { bits::PAIR_BITS_TILE } else { TileSize::for_counting(self.length) };
        self.batch.grid.shape.tiles(self.group.rows.len(), self.group.columns.len(), size)
    }

    /// Measures `row` against the `columns` with the counting kernel.
    ///
    /// Each member is known by the places of its elements in the group's first sequence. So a column's places, followed
    /// by the inverse of the row's places, are the permutation from that column to the row.
    fn count(&self, row: usize, columns: Range<usize>, sink: &impl Sink, job: Job) -> Result<()> {
        // One allocation is cut into three buffers.
        let mut buffers = memory::zeroed::<u32>(3 * self.length)?;
        let (position_in_row, other_buffers) = buffers.split_at_mut(self.length);
        let (permutation, scratch) = other_buffers.split_at_mut(self.length);

        let row_places = self.groups.places(self.batch, self.group.rows[row]);
        job.strides(self.length, |stride| {
            for position in stride {
                position_in_row[row_places[position] as usize] = position as u32;
            }
        })?;

        let distances = &mut [0; TileSize::MOST_COUNTED_COLUMNS][..columns.len()];
        for (distance, &member) in distances.iter_mut().zip(&self.group.columns[columns.clone()]) {
            let column_places = self.groups.places(self.batch, member);
            job.strides(self.length, |stride| {
                for (target, &place) in permutation[stride.clone()].iter_mut().zip(&column_places[stride]) {
                    *target = position_in_row[place as usize];
                }
            })?;
            *distance = count::inversions(permutation, scratch, job)?;
        }
        self.emit(row, columns.start, distances, sink);
        job.advance(columns.len());
        Ok(())
    }

    /// Gives the `sink` the `distances` from `row` to the columns from `first_column` on. The `distances` are turned
    /// into cells in place.
    #[inline(always)]
    fn emit(&self, row: usize, first_column: usize, distances: &mut [u64], sink: &impl Sink) {
        self.batch.scale.convert(distances, self.max_distance);
        let cells = distances;
        let row_member = self.group.rows[row] as usize;
        let column_members = &self.group.columns[first_column..][..cells.len()];
        // Sequences that are too short for a window have no labels, and so share a group even if they differ. The
        // normalized distance between two that differ is NaN.
        if self.length == 0 && self.batch.scale == Scale::Normalized {
            for (cell, &column_member) in cells.iter_mut().zip(column_members) {
                if self.batch.windowless.differ(row_member, column_member as usize) {
                    *cell = f64::NAN.to_bits();
                }
            }
        }
        sink.put(row_member, column_members, cells);
    }
}
