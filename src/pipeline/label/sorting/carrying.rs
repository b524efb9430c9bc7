//! A stable sort that carries a value along with each number.
//!
//! Labels would do for the same job, but the values would then be looked up in no order, which waits for memory.

use bytemuck::Zeroable;

use super::cuts;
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
    /// Whether each one's number equals that of the one before.
    pub is_tied: Vec<bool>,
}

/// Deals the keys, and sorts each part. There is a carried value for each key.
pub(crate) fn sort<T: Zeroable + Copy + Default + Send + Sync>(
    source: &Source<impl Keys>,
    mut carried: Vec<T>,
    job: Job,
) -> Outcome<Sorted<T>> {
    let length = carried.len();
    let (dealt, cuts) = cuts::deal(source, length, job)?;
    dealt.arrange(&mut carried, job)?;
    let mut sorted = Sorted { carried: memory::zeroed(length)?, is_tied: memory::zeroed(length)? };
    let mut rest = Output { carried: &mut sorted.carried, is_tied: &mut sorted.is_tied };
    let mut outputs = memory::collect(dealt.parts().map(|part| rest.split_off(part.len())))?;
    dealt.each_part(&mut outputs, job, |part, output, scratch, job| {
        if cuts.only_key(part.number).is_some() {
            return copy_part(part, &carried, output, job);
        }
        sort_part(part, &carried, output, scratch, job)
    })?;
    Ok(sorted)
}

/// A stretch of a [`Sorted`].
struct Output<'a, T> {
    carried: &'a mut [T],
    is_tied: &'a mut [bool],
}

impl<T> Output<'_, T> {
    fn split_off(&mut self, length: usize) -> Self {
        let carried = self.carried.split_off_mut(..length).unwrap_or_default();
        let is_tied = self.is_tied.split_off_mut(..length).unwrap_or_default();
        Self { carried, is_tied }
    }
}

/// For a part whose keys are all equal. It may have most of the input.
fn copy_part<T: Copy>(part: Part, carried: &[T], output: &mut Output<T>, job: Job) -> Result<()> {
    if let Some((_, others)) = output.is_tied.split_first_mut() {
        others.fill(true);
    }
    for run in part.runs(carried) {
        job.check()?;
        output.split_off(run.beside.len()).carried.copy_from_slice(run.beside);
    }
    Ok(())
}

#[derive(Default)]
struct Scratch<T> {
    keys: Vec<u64>,
    carried: Vec<T>,
    for_radix: Vec<u64>,
}

fn sort_part<T: Copy>(
    part: Part,
    carried: &[T],
    output: &mut Output<T>,
    scratch: &mut Scratch<T>,
    job: Job,
) -> Result<()> {
    let Scratch { keys, carried: own_carried, for_radix } = scratch;
    keys.clear();
    own_carried.clear();
    memory::reserve(keys, output.carried.len())?;
    memory::reserve(own_carried, output.carried.len())?;
    for run in part.runs(carried) {
        keys.extend_from_slice(run.keys);
        own_carried.extend_from_slice(run.beside);
    }
    let own_carried = &own_carried[..];
    let Output { carried: sorted, is_tied: ties } = output.split_off(keys.len());
    let mut place = 0;
    radix::sort::<2, 1024>(keys, Ties::ByPosition, for_radix, job, move |position, is_tied| {
        sorted[place] = own_carried[position];
        // The ties start out as false, so that a part without any leaves their memory alone.
        if is_tied {
            ties[place] = true;
        }
        place += 1;
    })
}
