//! One window of each of two near copies, taken through the pipeline.
//!
//! Both windows have the same length. An element of the first window that finds no partner in the second is *late*,
//! and a place of the second window that gets no partner is *spare*. There are as many of the one as of the other.
//! Their partners lie beyond the windows, so each crosses every matched element that comes after it in its window.
//! Those crossings are counted here, and the late and spare ones are then *carried* to the front of the next windows.
//!
//! Take the windows `axbc` and `abcy`. The `x` is late, and crosses `b` and `c`. The `y` is spare, and crosses nothing.
//! That makes two swaps, and the next windows start with `x` and `y`.

use crate::base::cpu::Kernel;
use crate::base::cpu::lanes::positions_of;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::base::sets::members;
use crate::pipeline::label::numbers::keys::{Domain, Keys};
use crate::pipeline::label::{Algorithm, Labels};
use crate::pipeline::{UNMATCHED, count, matching};

/// A window must have at least this number of elements for each late one. What is carried goes through the pipeline
/// again, so windows stop paying if they carry much.
const FEWEST_ELEMENTS_PER_LATE: usize = 6;

/// A window must have at least this number of labels. With fewer, the pipeline is cheap on the whole rest, and even
/// shuffled sequences would carry little for a long way.
const FEWEST_LABELS_IN_WINDOW: usize = 64;

/// Part of a sequence: first the elements at the `carried` positions, and then `fresh` consecutive ones from `start`
/// on.
pub(super) struct Window<'a, K> {
    pub whole: &'a K,
    pub carried: &'a [u32],
    pub start: usize,
    pub fresh: usize,
}

impl<K> Window<'_, K> {
    /// Returns the position in the whole sequence of the element that the window has at `index`.
    fn position(&self, index: usize) -> usize {
        match self.carried.get(index) {
            Some(&position) => position as usize,
            None => self.start + index - self.carried.len(),
        }
    }

    /// Turns `indices` in the window into positions in the whole sequence, in place.
    fn positions(&self, mut indices: Vec<u32>) -> Vec<u32> {
        for index in &mut indices {
            *index = self.position(*index as usize) as u32;
        }
        indices
    }
}

impl<K: Keys> Keys for Window<'_, K> {
    fn len(&self) -> usize {
        self.carried.len() + self.fresh
    }

    fn domain(&self) -> Domain {
        self.whole.domain()
    }

    fn read(&self, start: usize, keys: &mut [u64], domain: Domain, kernel: Kernel) -> bool {
        let carried_from_start = self.carried.len().saturating_sub(start);
        let (carried_keys, fresh_keys) = keys.split_at_mut(keys.len().min(carried_from_start));
        let read_from = |index, keys: &mut [u64]| self.whole.read(self.position(index), keys, domain, kernel);
        if !fresh_keys.is_empty() && !read_from(start + carried_keys.len(), fresh_keys) {
            return false;
        }
        // The carried elements are scattered, so they are read one by one.
        carried_keys.chunks_mut(1).zip(start..).all(|(key, index)| read_from(index, key))
    }

    fn read_narrow(&self, start: usize, values: &mut [u32], kernel: Kernel) -> bool {
        self.carried.is_empty() && self.whole.read_narrow(self.start + start, values, kernel)
    }
}

/// What [`measure`] has found in two windows.
pub(super) struct Measured {
    /// All the swaps that the matched elements take part in.
    pub swaps: u64,
    /// For each side, the positions in the whole sequence that found no partner.
    pub carried: [Vec<u32>; 2],
}

/// Labels, matches and counts two windows. Returns `None` if no one domain holds their numbers, or if they show that
/// working by windows does not pay.
pub(super) fn measure<K: Keys>(windows: &[Window<K>; 2], job: Job) -> Result<Option<Measured>> {
    let length = windows[0].len();
    let Some(labels) = Labels::of_numbers(windows, Algorithm::Hash, job)? else { return Ok(None) };
    let has_few_labels = labels.alphabet < FEWEST_LABELS_IN_WINDOW;

    let (targets, spare) = match_windows(labels, length, job)?;
    let late = unmatched_indices(&targets)?;
    let carries_too_much = FEWEST_ELEMENTS_PER_LATE * late.len() > length;
    if carries_too_much || has_few_labels {
        return Ok(None);
    }

    let swaps = count_crossings(targets, &late, &spare, job)?;
    let carried = [windows[0].positions(late), windows[1].positions(spare)];
    Ok(Some(Measured { swaps, carried }))
}

/// Matches the `labels` of two windows, each of this `length`. Returns the target of each element of the first window,
/// which is [`UNMATCHED`] if the element is late, and the spare places of the second window.
///
/// Like every stage, this works in the memory of the labels. The targets keep all of that memory as their capacity.
fn match_windows(labels: Labels, length: usize, job: Job) -> Result<(Vec<u32>, Vec<u32>)> {
    let mut buffer = labels.values;
    let (labels_a, labels_b) = buffer.split_at_mut(length);
    matching::earliest(labels_a, labels_b, labels.alphabet, job)?;

    // Matching has put the targets in the place of `labels_a`, and has used `labels_b` up.
    let targets = labels_a;
    let scratch = labels_b;
    let spare = spare_places(targets, scratch)?;
    buffer.truncate(length);
    Ok((buffer, spare))
}

/// Returns the places that are not among the `targets`, in order. `scratch` has one slot for each place.
fn spare_places(targets: &[u32], scratch: &mut [u32]) -> Result<Vec<u32>> {
    /// The mark of a place that has a partner. Any value except [`UNMATCHED`] would do.
    const HAS_PARTNER: u32 = 0;

    scratch.fill(UNMATCHED);
    for &target in targets {
        // The target of a late element is `UNMATCHED`, which is out of range and so marks nothing.
        if let Some(mark) = scratch.get_mut(target as usize) {
            *mark = HAS_PARTNER;
        }
    }
    unmatched_indices(scratch)
}

/// Returns the indices at which `values` has [`UNMATCHED`], in order.
fn unmatched_indices(values: &[u32]) -> Result<Vec<u32>> {
    let set_size = u64::BITS as usize;
    let mut indices = Vec::new();
    for (start, piece) in (0..).step_by(set_size).zip(values.chunks(set_size)) {
        for offset in members(positions_of(piece, UNMATCHED)) {
            memory::push(&mut indices, start + offset as u32)?;
        }
    }
    Ok(indices)
}

/// Returns the crossings that the matched elements have with each other, with the `late` ones and with the `spare`
/// ones.
///
/// The `targets` are completed to a permutation: the late elements go to new places beyond the end, and new elements
/// beyond the end go to the spare places. That permutation has all the crossings as inversions. It also has one
/// inversion for each pair of a late element and a new element, which is no crossing and is taken off.
fn count_crossings(targets: Vec<u32>, late: &[u32], spare: &[u32], job: Job) -> Result<u64> {
    let length = targets.len();
    let mut permutation = targets;
    for (&index, new_place) in late.iter().zip(length as u32..) {
        permutation[index as usize] = new_place;
    }
    // This allocates nothing, since the vector still has the capacity for the labels of both windows.
    permutation.extend(spare);

    let mut scratch = memory::zeroed(length + late.len())?;
    let inversions = count::inversions(&mut permutation, &mut scratch, job)?;
    Ok(inversions - (late.len() as u64).pow(2))
}
