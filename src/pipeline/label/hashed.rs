//! Algorithm 2: labelling through the hash [`table`](super::table).

use std::hash::{BuildHasher, Hash};
use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};

use foldhash::quality::RandomState;

use super::keys::{CHUNK, Keys, NAN};
use super::labels::Labels;
use super::source::{Outcome, Source};
use super::table::{CACHED, Mixer, Table};
use crate::base::error::{Result, check_length};
use crate::base::job::{Job, STRIDE};
use crate::base::memory;

/// The threads' shares are a power of two, and few, since the reading is not shared.
const MOST_SHARES: usize = 8;

/// Fills `labels`, and returns the alphabet's size and the label of [`NAN`].
///
/// On several threads, each reads all the keys and keeps a table for its own share of the hashes.
pub(super) fn label_keys(source: &Source<impl Keys>, labels: &mut [u32], job: Job) -> Outcome<(usize, Option<u32>)> {
    let shares = 1 << job.sized_for(labels.len()).workers.min(MOST_SHARES).ilog2();
    if shares > 1 {
        // If the input changes under them, the threads may all leave a position to each other.
        job.each(labels.chunks_mut(16 * STRIDE), |job, labels| {
            labels.fill(0);
            job.check()
        })?;
    }
    let (mixer, labels) = (Mixer::new(), memory::shared(labels));
    let (alphabet, nan) = (AtomicUsize::new(1), AtomicU32::new(0));
    job.each(0..shares, |job, share| {
        let mut table = Table::new(source.sequences.first().map_or(0, Keys::len) / shares);
        let label_of = |number: u32| number.wrapping_mul(shares as u32) | share as u32;
        // Threads that wrote side by side would fight over cache lines, so they start at different sequences.
        source.scan(share * source.sequences.len() / shares, job, |offset, keys| {
            mixer.mix_all(keys, job);
            let labels = &labels[offset..][..keys.len()];
            if shares == 1 {
                return Ok(table.number(keys, job, |index, number| labels[index].store(number, Relaxed))?);
            }
            let (mut places, mut own) = ([0; CHUNK], 0);
            for index in 0..keys.len() {
                // Every hash is copied down, and only this thread's are kept, which spares a branch.
                let hash = keys[index];
                (keys[own], places[own]) = (hash, index as u16);
                own += usize::from((hash >> 24) as usize & (shares - 1) == share);
            }
            let take = |index: usize, number| labels[usize::from(places[index])].store(label_of(number), Relaxed);
            Ok(table.number(&keys[..own], job, take)?)
        })?;
        alphabet.fetch_max(check_length(table.distinct * shares)?, Relaxed);
        table.find(mixer.mix(NAN)).inspect(|&number| nan.store(label_of(number) + 1, Relaxed));
        Outcome::Ok(())
    })?;
    Ok((alphabet.into_inner(), nan.into_inner().checked_sub(1)))
}

/// An element that its hash alone does not identify.
pub(crate) trait Element {
    fn equals(&self, other: &Self) -> Result<bool>;

    /// Asks for what `equals` reads to be brought into the cache.
    fn prefetch(&self);
}

impl<T: Eq + ?Sized> Element for &T {
    fn equals(&self, other: &Self) -> Result<bool> {
        Ok(self == other)
    }

    fn prefetch(&self) {
        memory::prefetch(std::ptr::from_ref(*self).cast::<u8>());
    }
}

/// Labels elements by their hashes, a chunk at a time, and then checks each against the first with its label.
pub(crate) struct Labeller<'a, T> {
    mixer: Mixer,
    table: Table,
    /// The first element with each label.
    firsts: Vec<T>,
    labels: Vec<u32>,
    waiting: Vec<T>,
    hashes: Vec<u64>,
    job: Job<'a>,
}

impl<'a, T: Element> Labeller<'a, T> {
    pub fn new(length: usize, job: Job<'a>) -> Result<Self> {
        Ok(Self {
            mixer: Mixer::new(),
            table: Table::new(length.div_ceil(2)),
            firsts: memory::with_capacity(length.min(CHUNK))?,
            labels: memory::with_capacity(length)?,
            waiting: memory::with_capacity(length.min(CHUNK))?,
            hashes: memory::with_capacity(length.min(CHUNK))?,
            job,
        })
    }

    #[inline(always)]
    pub fn push(&mut self, element: T, hash: u64) -> Result<()> {
        self.waiting.push(element);
        self.hashes.push(hash);
        if self.hashes.len() == CHUNK { self.flush().and_then(|()| self.job.check()) } else { Ok(()) }
    }

    pub fn finish(mut self) -> Result<Labels> {
        self.flush()?;
        Ok(Labels { values: self.labels, alphabet: self.firsts.len(), missing: None })
    }

    fn flush(&mut self) -> Result<()> {
        let Self { mixer, table, firsts, labels, waiting, hashes, job } = self;
        let start = labels.len();
        memory::reserve(labels, hashes.len())?;
        memory::reserve(firsts, hashes.len())?;
        labels.resize(start + hashes.len(), 0);
        let labels = &mut labels[start..];
        mixer.mix_all(hashes, *job);
        table.number(hashes, *job, |index, number| labels[index] = number)?;
        if firsts.len() > CACHED / 4 {
            labels.iter().filter_map(|&label| firsts.get(label as usize)).for_each(T::prefetch);
        }
        let mut collided = Vec::new();
        for (index, element) in waiting.drain(..).enumerate() {
            match firsts.get(labels[index] as usize) {
                None => firsts.push(element),
                Some(first) if first.equals(&element)? => {}
                Some(_) => memory::push(&mut collided, (index, element))?,
            }
        }
        // An element whose hash is taken tries the hash of that hash, and so on.
        for (index, element) in collided {
            loop {
                job.check()?;
                hashes[index] = mixer.mix(hashes[index]);
                table.number(&hashes[index..=index], *job, |_, number| labels[index] = number)?;
                match firsts.get(labels[index] as usize) {
                    None => break memory::push(firsts, element)?,
                    Some(first) if first.equals(&element)? => break,
                    Some(_) => {}
                }
            }
        }
        hashes.clear();
        Ok(())
    }
}

pub(crate) fn label_values<'a, T: Hash + Eq + ?Sized + 'a>(
    mut values: impl Iterator<Item = &'a T>,
    length: usize,
    job: Job,
) -> Result<Labels> {
    let (hasher, mut labeller) = (RandomState::default(), Labeller::new(length, job)?);
    values.try_for_each(|value| labeller.push(value, hasher.hash_one(value)))?;
    labeller.finish()
}
