//! Measuring the pairs within each group, in tiles that fit the cache and that threads take in turn.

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
struct Block<'a> {
    batch: &'a Batch<'a>,
    groups: &'a Groups,
    group: Group<'a>,
    length: usize,
    /// Only needed, and only set, for normalized results.
    max_distance: u64,
    bits: Option<PairBits<1>>,
}

pub(super) fn measure(batch: &Batch, groups: &Groups, sink: &impl Sink) -> Result<()> {
    let mut budget = bits::budget(batch.labels.len());
    let mut blocks = Vec::new();
    for (index, group) in groups.iter(batch.grid.shape).enumerate() {
        batch.job.tick(index)?;
        let length = groups.places(batch, group.rows[0]).len();
        let bits = match bits::size_if_faster(length, group.rows.len(), group.columns.len()) {
            Some(size) if size <= budget => {
                budget -= size;
                Some(PairBits::new(length, group.rows, group.columns, batch.job, |&member, [plane]| {
                    bits::encode(groups.places(batch, member).chunks(1), plane);
                    Ok(())
                })?)
            }
            _ => None,
        };
        let max_distance = if batch.scale == Scale::Normalized { group.max_distance(batch)? } else { 0 };
        memory::push(&mut blocks, Block { batch, groups, group, length, max_distance, bits })?;
    }
    let tiles = blocks.iter().flat_map(|block| block.tiles().map(move |tile| (block, tile)));
    batch.job.each(tiles, |job, (block, (rows, columns))| {
        match &block.bits {
            Some(bits) => bits.tile(
                batch.grid.shape,
                rows,
                columns,
                job,
                #[inline(always)]
                |row, columns, distances| {
                    block.emit(row, columns.start, distances, sink);
                    Ok(())
                },
            )?,
            None => block.count(rows.start, columns, sink, job)?,
        }
        job.check()
    })
}

impl Block<'_> {
    fn tiles(&self) -> impl Iterator<Item = (Range<usize>, Range<usize>)> {
        let size = if self.bits.is_some() { bits::TILE } else { TileSize::for_counting(self.length) };
        self.batch.grid.shape.tiles(self.group.rows.len(), self.group.columns.len(), size)
    }

    /// Part of a row by the counting kernel.
    fn count(&self, row: usize, columns: Range<usize>, sink: &impl Sink, job: Job) -> Result<()> {
        let mut buffer = memory::zeroed::<u32>(3 * self.length)?;
        let (positions, rest) = buffer.split_at_mut(self.length);
        let (permutation, scratch) = rest.split_at_mut(self.length);
        let places = self.groups.places(self.batch, self.group.rows[row]);
        job.strides(self.length, |range| {
            range.for_each(|position| positions[places[position] as usize] = position as u32)
        })?;
        let distances = &mut [0; TileSize::MOST_COUNTED][..columns.len()];
        for (distance, &column) in distances.iter_mut().zip(&self.group.columns[columns.clone()]) {
            let places = self.groups.places(self.batch, column);
            job.strides(self.length, |range| {
                let targets = permutation[range.clone()].iter_mut().zip(&places[range]);
                targets.for_each(|(target, &place)| *target = positions[place as usize]);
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
        let (row, columns) = (self.group.rows[row] as usize, &self.group.columns[column..][..distances.len()]);
        if self.length == 0 && self.batch.scale == Scale::Normalized {
            for (cell, &column) in distances.iter_mut().zip(columns) {
                if self.batch.windowless.differ(row, column as usize) {
                    *cell = f64::NAN.to_bits();
                }
            }
        }
        sink.put(row, columns, distances);
    }
}
