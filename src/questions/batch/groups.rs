//! Finding the sequences that have the same contents, and matching each against its group's first.

use std::hash::BuildHasher;

use foldhash::quality::RandomState;

use super::inputs::Batch;
use crate::base::buckets::{histogram, positions_by_label};
use crate::base::error::Result;
use crate::base::job::{Job, STRIDE, ranges};
use crate::base::memory;
use crate::pipeline::label::{Algorithm, Labels};
use crate::questions::pair::question::Settings;
use crate::questions::pair::{self, Pair};
use crate::tiles::diagonal::pairs_per_task;
use crate::tiles::grid::Shape;

/// Hashing a sequence is much cheaper than measuring a pair, so a task hashes this number of sequences for each pair
/// that it would measure.
const SEQUENCES_HASHED_PER_PAIR: usize = 8;

/// All the sequences of a batch, sorted into groups with the same contents.
pub(super) struct Groups {
    /// The indices of the sequences, by group, and ascending within each group.
    members: Vec<u32>,
    /// For each sequence, the index of the first sequence of its group.
    firsts: Vec<u32>,
    /// For each of the batch's labels, where that element goes in the first sequence of its group.
    places: Vec<u32>,
}

/// Sequences with the same contents.
pub(super) struct Group<'a> {
    /// The members that are rows, as ascending indices among all sequences. A row's index there is also its number.
    pub rows: &'a [u32],
    /// The members that are columns, as ascending indices among all sequences.
    pub columns: &'a [u32],
}

impl Groups {
    pub fn new(batch: &Batch) -> Result<Self> {
        loop {
            match Self::by_hash(batch, &RandomState::default()) {
                // Matching fails only if different contents share a hash, and the next try has another seed.
                Err(error) if error.is_mismatch() => continue,
                outcome => return outcome,
            }
        }
    }

    /// Groups the sequences by a hash of their contents. Fails with a mismatch if different contents share a hash.
    fn by_hash(batch: &Batch, hasher: &RandomState) -> Result<Self> {
        let job = batch.job.sized_for(batch.labels.len());
        let hashes = hash_contents(batch, hasher, job)?;
        let (members, firsts) = group_equal_hashes(&hashes, job)?;
        let places = match_with_firsts(batch, &firsts, job)?;
        Ok(Self { members, firsts, places })
    }

    /// Returns whether the sequences at two indices are in the same group.
    pub fn are_together(&self, index: usize, other_index: usize) -> bool {
        self.firsts[index] == self.firsts[other_index]
    }

    /// Returns the sequence at `index` as a permutation: the places of its elements in its group's first sequence.
    pub fn places(&self, batch: &Batch, index: u32) -> &[u32] {
        &self.places[batch.positions_of(index as usize)]
    }

    /// Returns the groups that have a pair to measure.
    pub fn iter(&self, shape: Shape) -> impl Iterator<Item = Group<'_>> {
        let by_group = self.members.chunk_by(|&member, &next| self.are_together(member as usize, next as usize));
        let groups = by_group.map(move |members| Group::new(members, shape));
        groups.filter(|group| !group.rows.is_empty() && !group.columns.is_empty())
    }
}

/// Returns a hash of each sequence that does not depend on the order of its elements.
fn hash_contents(batch: &Batch, hasher: &RandomState, job: Job) -> Result<Vec<u64>> {
    let task_size = pairs_per_task(batch.average_length()) * SEQUENCES_HASHED_PER_PAIR;
    let mut hashes = memory::zeroed::<u64>(batch.len())?;
    let tasks = hashes.chunks_mut(task_size).zip(ranges(0..batch.len(), task_size));
    job.each(tasks, |job, (hashes, indices)| {
        for (hash, index) in hashes.iter_mut().zip(indices) {
            for labels in batch.sequence(index).chunks(STRIDE) {
                // The hashes of the labels are summed, so that their order plays no part.
                *hash = labels.iter().fold(*hash, |sum, label| sum.wrapping_add(hasher.hash_one(label)));
                if labels.len() == STRIDE {
                    job.check()?;
                }
            }
        }
        job.check()
    })?;
    Ok(hashes)
}

/// Returns [`Groups::members`] and [`Groups::firsts`] for the groups of sequences that have equal `hashes`.
fn group_equal_hashes(hashes: &[u64], job: Job) -> Result<(Vec<u32>, Vec<u32>)> {
    let labels = Labels::of_primitives(&[hashes], Algorithm::Hash, job)?;
    let group_of = &labels.values;
    let group_sizes = histogram(group_of, labels.alphabet, job)?;
    let (members, _) = positions_by_label(group_of, group_sizes, job)?;

    let mut firsts = memory::zeroed::<u32>(hashes.len())?;
    for group in members.chunk_by(|&member, &next| group_of[member as usize] == group_of[next as usize]) {
        for &member in group {
            firsts[member as usize] = group[0];
        }
    }
    Ok((members, firsts))
}

/// Matches each sequence against the one that `firsts` names for it, and returns [`Groups::places`].
fn match_with_firsts(batch: &Batch, firsts: &[u32], job: Job) -> Result<Vec<u32>> {
    let mut all_places = memory::zeroed::<u32>(batch.labels.len())?;
    // Each task gets some consecutive sequences, and cuts their places off the front of `unassigned`.
    let mut unassigned = &mut all_places[..];
    let task_size = pairs_per_task(batch.average_length());
    let tasks = ranges(0..batch.len(), task_size).map(|indices| {
        let length = batch.bounds[indices.end] - batch.bounds[indices.start];
        let places_of_task = unassigned.split_off_mut(..length).unwrap_or_default();
        (indices, places_of_task)
    });
    job.each(tasks, |job, (indices, mut places_of_task)| {
        for index in indices {
            let sequence = batch.sequence(index);
            let first = firsts[index] as usize;
            let places = places_of_task.split_off_mut(..sequence.len()).unwrap_or_default();
            if first == index {
                for (place, position) in places.iter_mut().zip(0..) {
                    *place = position;
                }
            } else {
                let pair = Pair::of_numbers(sequence, batch.sequence(first), Settings::PLAIN, job)?;
                places.copy_from_slice(&pair.permutation(job)?);
            }
        }
        job.check()
    })?;
    Ok(all_places)
}

impl<'a> Group<'a> {
    /// Tells the rows from the columns among the `members`, which ascend and are at least one.
    fn new(members: &'a [u32], shape: Shape) -> Self {
        match shape {
            Shape::Rectangle(rows_of_batch) => {
                let row_count = members.partition_point(|&index| (index as usize) < rows_of_batch);
                let (rows, columns) = members.split_at(row_count);
                Self { rows, columns }
            }
            // The last member has no later one to meet, and the first member has no earlier one.
            Shape::Triangle => Self { rows: &members[..members.len() - 1], columns: &members[1..] },
        }
    }

    /// Returns the maximum of the distance, which is the same for every pair of the group.
    pub fn max_distance(&self, batch: &Batch) -> Result<u64> {
        let any_member = batch.sequence(self.rows[0] as usize);
        // The batch's alphabet may be far greater than this sequence's own, so the sequence is labelled anew.
        let labels = Labels::of_primitives(&[any_member], Algorithm::Hash, batch.job)?;
        pair::max_distance(&labels, batch.job)
    }
}
