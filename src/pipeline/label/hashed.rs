//! Algorithm 2: labelling through the hash [`table`](super::table).

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};
use std::marker::PhantomData;
use std::ops::Range;
use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};

use foldhash::fast::RandomState;

use super::keys::{CHUNK, Keys, NAN};
use super::labels::Labels;
use super::source::{Outcome, Source};
use super::table::{CACHED, Mixer, Table};
use crate::base::error::{Result, check_length};
use crate::base::job::{Job, STRIDE, ranges};
use crate::base::memory;

/// The threads' shares are a power of two, and few, since the reading is not shared.
const MOST_SHARES: usize = 8;

/// Fills `labels`, and returns the alphabet's size and the label of [`NAN`].
pub(super) fn label_keys(source: &Source<impl Keys>, labels: &mut [u32], job: Job) -> Outcome<(usize, Option<u32>)> {
    let shares = 1 << job.sized_for(labels.len()).workers.min(MOST_SHARES).ilog2();
    if shares > 1 {
        return label_in_shares(source, labels, shares, job);
    }
    let (mixer, mut table) = (Mixer::new(), Table::new(source.sequences.first().map_or(0, Keys::len)));
    source.scan(0, job, |offset, keys| {
        mixer.mix_all(keys, job);
        if offset == 0 {
            table.allow_gaps(keys);
        }
        table.reserve(keys.len(), job)?;
        table.number(keys, &mut labels[offset..]);
        Ok(())
    })?;
    Ok((table.numbers, table.find(mixer.mix(NAN))))
}

/// Each thread reads all the keys, and keeps a table for its own share of the hashes.
fn label_in_shares(
    source: &Source<impl Keys>,
    labels: &mut [u32],
    shares: usize,
    job: Job,
) -> Outcome<(usize, Option<u32>)> {
    // If the input changes under them, the threads may all leave a position to each other.
    job.each(labels.chunks_mut(16 * STRIDE), |job, labels| {
        labels.fill(0);
        job.check()
    })?;
    let (mixer, labels) = (Mixer::new(), memory::shared(labels));
    let (alphabet, nan) = (AtomicUsize::new(1), AtomicU32::new(0));
    job.each(0..shares, |job, share| {
        let mut table = Table::new(source.sequences.first().map_or(0, Keys::len) / shares);
        table.allow_gaps(&[]);
        let label_of = |number: u32| number.wrapping_mul(shares as u32) | share as u32;
        let (mut places, mut numbers) = ([0; CHUNK], [0; CHUNK]);
        // Threads that wrote side by side would fight over cache lines, so they start at different sequences.
        source.scan(share * source.sequences.len() / shares, job, |offset, keys| {
            mixer.mix_all(keys, job);
            let mut own = 0;
            for index in 0..keys.len() {
                // Every hash is copied down, and only this thread's are kept, which spares a branch.
                let hash = keys[index];
                (keys[own], places[own]) = (hash, index as u16);
                own += usize::from((hash >> 24) as usize & (shares - 1) == share);
            }
            table.reserve(own, job)?;
            table.number(&keys[..own], &mut numbers);
            for (&place, &number) in places[..own].iter().zip(&numbers) {
                labels[offset + usize::from(place)].store(label_of(number), Relaxed);
            }
            Ok(())
        })?;
        alphabet.fetch_max(check_length(table.numbers * shares)?, Relaxed);
        if let Some(number) = table.find(mixer.mix(NAN)) {
            nan.store(label_of(number) + 1, Relaxed);
        }
        Outcome::Ok(())
    })?;
    Ok((alphabet.into_inner(), nan.into_inner().checked_sub(1)))
}

/// How to handle elements that their hashes alone do not identify.
pub(crate) trait Elements {
    /// An element in a form that lasts through a check.
    type Kept: Clone;
    /// An element as it waits for its chunk to be labelled, which may be cheaper.
    type Waiting: Borrow<Self::Kept>;

    fn are_equal(&self, x: &Self::Kept, y: &Self::Kept) -> Result<bool>;

    /// Asks for what a comparison reads to be brought into the cache.
    fn prefetch(&self, kept: &Self::Kept);
}

struct Values<'a, T: ?Sized>(PhantomData<&'a T>);

impl<'a, T: Eq + ?Sized> Elements for Values<'a, T> {
    type Waiting = &'a T;
    type Kept = &'a T;

    fn are_equal(&self, x: &&'a T, y: &&'a T) -> Result<bool> {
        Ok(x == y)
    }

    fn prefetch(&self, kept: &&'a T) {
        memory::prefetch(std::ptr::from_ref(*kept).cast::<u8>());
    }
}

/// Labels elements by their hashes, a chunk at a time, and then checks each against the first with its label.
pub(crate) struct Labeller<'a, E: Elements> {
    elements: E,
    mixer: Mixer,
    table: Table,
    /// The first element with each label.
    firsts: Vec<E::Kept>,
    labels: Vec<u32>,
    waiting: Vec<E::Waiting>,
    hashes: [u64; CHUNK],
    job: Job<'a>,
}

impl<'a, E: Elements> Labeller<'a, E> {
    /// Labels `length` elements, each of which `next` gives with its hash. `None` if it gives up.
    #[inline(always)]
    pub fn run(
        elements: E,
        length: usize,
        job: Job<'a>,
        mut next: impl FnMut() -> Result<Option<(E::Waiting, u64)>>,
    ) -> Result<Option<Labels>> {
        let mut it = Self {
            elements,
            mixer: Mixer::new(),
            table: Table::new(length.div_ceil(2)),
            firsts: Vec::new(),
            labels: memory::zeroed(length)?,
            waiting: memory::with_capacity(length.min(CHUNK))?,
            hashes: [0; CHUNK],
            job,
        };
        for (step, chunk) in ranges(0..length, CHUNK).enumerate() {
            // Checks come between two chunks, when no element waits. Growing the table checks too.
            if step > 0 {
                job.check()?;
            }
            it.table.reserve(chunk.len(), job)?;
            for hash in &mut it.hashes[..chunk.len()] {
                let Some((element, own)) = next()? else { return Ok(None) };
                it.waiting.push(element);
                *hash = own;
            }
            it.label_chunk(chunk)?;
        }
        Ok(Some(Labels::new(it.labels, it.firsts.len())))
    }

    fn label_chunk(&mut self, chunk: Range<usize>) -> Result<()> {
        let Self { elements, mixer, table, firsts, labels, waiting, hashes, job } = self;
        let (hashes, labels) = (&mut hashes[..chunk.len()], &mut labels[chunk]);
        memory::reserve(firsts, hashes.len())?;
        mixer.mix_all(hashes, *job);
        table.number(hashes, labels);
        if firsts.len() > CACHED / 4 {
            labels.iter().filter_map(|&label| firsts.get(label as usize)).for_each(|first| elements.prefetch(first));
        }
        let mut collided = Vec::new();
        for (index, (element, &label)) in waiting.iter().map(Borrow::borrow).zip(&*labels).enumerate() {
            match firsts.get(label as usize) {
                None => firsts.push(E::Kept::clone(element)),
                Some(first) if elements.are_equal(first, element)? => {}
                Some(_) => memory::push(&mut collided, (index, E::Kept::clone(element)))?,
            }
        }
        waiting.clear();
        // An element whose hash is taken tries the hash of that hash, and so on.
        for (index, element) in collided {
            loop {
                job.check()?;
                hashes[index] = mixer.mix(hashes[index]);
                table.reserve(1, *job)?;
                table.number(&hashes[index..=index], &mut labels[index..]);
                match firsts.get(labels[index] as usize) {
                    None => break memory::push(firsts, element)?,
                    Some(first) if elements.are_equal(first, &element)? => break,
                    Some(_) => {}
                }
            }
        }
        Ok(())
    }
}

/// There must be `length` values.
pub(crate) fn label_values<'a, T: Hash + Eq + ?Sized + 'a>(
    mut values: impl Iterator<Item = &'a T>,
    length: usize,
    job: Job,
) -> Result<Labels> {
    let hasher = RandomState::default();
    let next = || Ok(values.next().map(|value| (value, hasher.hash_one(value))));
    Ok(Labeller::run(Values(PhantomData), length, job, next)?.expect("there are so many values"))
}
