//! A stable sort that carries a value along with each number.
//!
//! Labels would do for the same job, but the values would then be looked up in no order, which waits for memory.
//!
//! A *key* is a number in a 64-bit form that compares as the number does.

use bytemuck::Zeroable;

use super::cuts::{self, BUCKETS_FOR_PART, PASSES_FOR_PART};
use super::radix::{self, Ties};
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::label::numbers::dealt::Part;
use crate::pipeline::label::numbers::keys::Keys;
use crate::pipeline::label::numbers::source::{Outcome, Source};

pub(crate) struct Sorted<T> {
    /// The carried values, in the order of their numbers.
    pub carried: Vec<T>,
    /// For each carried value, whether its number equals the number of the value before.
    pub is_tied: Vec<bool>,
}

/// Sorts `carried` by the keys of `source`, which has a key for each value. It deals the keys, and sorts each part.
pub(crate) fn sort<T: Zeroable + Copy + Default + Send + Sync>(
    source: &Source<impl Keys>,
    mut carried: Vec<T>,
    job: Job,
) -> Outcome<Sorted<T>> {
    let length = carried.len();
    let (dealt, cuts) = cuts::deal(source, length, job)?;
    dealt.arrange(&mut carried, job)?;

    let mut sorted = Sorted { carried: memory::zeroed(length)?, is_tied: memory::zeroed(length)? };
    let mut unassigned = SortedStretch { carried: &mut sorted.carried, is_tied: &mut sorted.is_tied };
    let mut outputs = memory::collect(dealt.parts().map(|part| unassigned.split_off(part.len())))?;
    dealt.each_part(&mut outputs, job, |part, output, scratch, job| match cuts.only_key(part.number) {
        Some(_) => copy_part(part, &carried, output, job),
        None => sort_part(part, &carried, output, scratch, job),
    })?;
    Ok(sorted)
}

/// A stretch of a [`Sorted`] that is still to be filled.
struct SortedStretch<'a, T> {
    carried: &'a mut [T],
    is_tied: &'a mut [bool],
}

impl<T> SortedStretch<'_, T> {
    /// Removes the first `length` places from the stretch, and returns them.
    fn split_off(&mut self, length: usize) -> Self {
        let carried = self.carried.split_off_mut(..length).unwrap_or_default();
        let is_tied = self.is_tied.split_off_mut(..length).unwrap_or_default();
        Self { carried, is_tied }
    }
}

/// Fills `output` for a `part` whose keys are all equal, so that its values are in order already.
fn copy_part<T: Copy>(part: Part, dealt_values: &[T], output: &mut SortedStretch<T>, job: Job) -> Result<()> {
    if let Some((_, after_first)) = output.is_tied.split_first_mut() {
        after_first.fill(true);
    }
    for portion in part.portions(dealt_values) {
        // Such a part may have most of the input, so the check between two parts is not enough.
        job.check()?;
        let places = output.split_off(portion.beside.len());
        places.carried.copy_from_slice(portion.beside);
    }
    Ok(())
}

/// The buffers that [`sort_part`] uses for one part after another.
#[derive(Default)]
struct CarryingScratch<T> {
    keys: Vec<u64>,
    values: Vec<T>,
    for_radix: Vec<u64>,
}

/// Gathers the keys of `part` and their values in one pass, and fills `output` with the values in the keys' order.
fn sort_part<T: Copy>(
    part: Part,
    dealt_values: &[T],
    output: &mut SortedStretch<T>,
    scratch: &mut CarryingScratch<T>,
    job: Job,
) -> Result<()> {
    let CarryingScratch { keys, values, for_radix } = scratch;
    let length = output.carried.len();
    keys.clear();
    values.clear();
    memory::reserve(keys, length)?;
    memory::reserve(values, length)?;
    for portion in part.portions(dealt_values) {
        keys.extend_from_slice(portion.keys);
        values.extend_from_slice(portion.beside);
    }

    // The closure owns plain slices, which it need not load again after each store.
    let values = &values[..];
    let SortedStretch { carried: sorted_values, is_tied: tie_flags } = output.split_off(keys.len());
    let mut place = 0;
    radix::sort::<PASSES_FOR_PART, BUCKETS_FOR_PART>(keys, Ties::ByPosition, for_radix, job, move |index, is_tied| {
        sorted_values[place] = values[index];
        // The flags start out as false, so that a part without ties leaves their memory alone.
        if is_tied {
            tie_flags[place] = true;
        }
        place += 1;
    })
}
