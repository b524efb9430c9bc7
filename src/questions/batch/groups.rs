//! Finding the sequences that have the same contents, and matching each against its group's first.

use std::hash::BuildHasher;

use foldhash::quality::RandomState;

use super::inputs::Batch;
use crate::base::buckets::{histogram, positions_by_label};
use crate::base::error::Result;
use crate::base::job::{STRIDE, ranges};
use crate::base::memory;
use crate::pipeline::label::{Algorithm, Labels};
use crate::questions::pair::question::Settings;
use crate::questions::pair::{self, Pair};
use crate::tiles::diagonal::pairs_per_task;
use crate::tiles::grid::Shape;

pub(super) struct Groups {
    /// The sequences by group, and in order within each.
    members: Vec<u32>,
    /// For each sequence, the first of its group.
    firsts: Vec<u32>,
    /// Laid out as the batch's labels: where each element goes in the first sequence of its group.
    places: Vec<u32>,
}

/// Sequences with the same contents.
pub(super) struct Group<'a> {
    /// Indices among the batch's rows, ascending.
    pub rows: &'a [u32],
    /// Indices among all sequences, ascending.
    pub columns: &'a [u32],
}

impl Groups {
    pub fn new(batch: &Batch) -> Result<Self> {
        loop {
            // Matching fails only if two hashes collide, and the next try has another seed.
            match Self::by_hash(batch, &RandomState::default()) {
                Err(error) if error.is_mismatch() => {}
                outcome => return outcome,
            }
        }
    }

    fn by_hash(batch: &Batch, hasher: &RandomState) -> Result<Self> {
        let size = pairs_per_task(batch.average_length()) * 8;
        let mut hashes = memory::zeroed::<u64>(batch.len())?;
        let job = batch.job.sized_for(batch.labels.len());
        job.each(hashes.chunks_mut(size).zip(ranges(0..batch.len(), size)), |job, (hashes, indices)| {
            for (hash, index) in hashes.iter_mut().zip(indices) {
                for labels in batch.sequence(index).chunks(STRIDE) {
                    // A sum, so that order plays no part.
                    *hash = labels.iter().fold(*hash, |sum, label| sum.wrapping_add(hasher.hash_one(label)));
                    if labels.len() == STRIDE {
                        job.check()?;
                    }
                }
            }
            job.check()
        })?;
        let labels = Labels::of_primitives(&[&hashes], Algorithm::Hash, job)?;
        let members = positions_by_label(&labels.values, histogram(&labels.values, labels.alphabet, job)?, job)?.0;
        let mut firsts = memory::zeroed::<u32>(batch.len())?;
        for group in members.chunk_by(|&x, &y| labels.values[x as usize] == labels.values[y as usize]) {
            group.iter().for_each(|&member| firsts[member as usize] = group[0]);
        }

        let mut places = memory::zeroed::<u32>(batch.labels.len())?;
        let mut rest = &mut places[..];
        let tasks = ranges(0..batch.len(), pairs_per_task(batch.average_length())).map(|indices| {
            let length = batch.bounds[indices.end] - batch.bounds[indices.start];
            (indices, rest.split_off_mut(..length).unwrap_or_default())
        });
        job.each(tasks, |job, (indices, mut places)| {
            for index in indices {
                let (sequence, first) = (batch.sequence(index), firsts[index] as usize);
                let places = places.split_off_mut(..sequence.len()).unwrap_or_default();
                if first == index {
                    places.iter_mut().zip(0..).for_each(|(place, position)| *place = position);
                } else {
                    let pair = Pair::of_numbers(sequence, batch.sequence(first), Settings::PLAIN, job)?;
                    places.copy_from_slice(&pair.permutation(job)?);
                }
            }
            job.check()
        })?;
        Ok(Self { members, firsts, places })
    }

    pub fn together(&self, x: usize, y: usize) -> bool {
        self.firsts[x] == self.firsts[y]
    }

    /// A sequence as a permutation: the places of its elements in its group's first sequence.
    pub fn places(&self, batch: &Batch, index: u32) -> &[u32] {
        &self.places[batch.bounds[index as usize]..batch.bounds[index as usize + 1]]
    }

    /// The groups that have a pair to measure.
    pub fn iter(&self, shape: Shape) -> impl Iterator<Item = Group<'_>> {
        let groups = self.members.chunk_by(|&x, &y| self.together(x as usize, y as usize)).map(move |members| {
            let (rows, columns) = match shape {
                Shape::Rectangle(rows) => members.split_at(members.partition_point(|&index| (index as usize) < rows)),
                Shape::Triangle => (&members[..members.len() - 1], &members[1..]),
            };
            Group { rows, columns }
        });
        groups.filter(|group| !group.rows.is_empty() && !group.columns.is_empty())
    }
}

impl Group<'_> {
    pub fn max_distance(&self, batch: &Batch) -> Result<u64> {
        let labels = Labels::of_primitives(&[batch.sequence(self.rows[0] as usize)], Algorithm::Hash, batch.job)?;
        pair::max_distance(&labels, batch.job)
    }
}
