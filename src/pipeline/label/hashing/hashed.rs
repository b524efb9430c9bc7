//! Labelling any elements through the hash [`table`](super::table).

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};
use std::marker::PhantomData;
use std::ops::Range;

use foldhash::fast::RandomState;

use super::table::{CACHED, Mixer, Table};
use crate::base::error::Result;
use crate::base::job::{Job, ranges};
use crate::base::memory;
use crate::base::paths::Path;
use crate::pipeline::label::labels::Labels;
use crate::pipeline::label::numbers::keys::{CHUNK, Keys, NAN};
use crate::pipeline::label::numbers::source::{Alphabet, Outcome, Source, Stop};

/// Whether some labels may go unused. That is faster where most keys are new.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Gaps {
    Allowed,
    /// The keys are numbered in order of first appearance.
    Forbidden,
}

/// Gives up once it has met more than `most_distinct` keys.
pub(crate) fn label_keys(
    source: &Source<impl Keys>,
    labels: &mut [u32],
    gaps: Gaps,
    most_distinct: usize,
    job: Job,
) -> Outcome<Alphabet> {
    job.note(Path::Hashed);
    let mixer = Mixer::new();
    let mut table = Table::new(source.sequences.first().map_or(0, Keys::len).min(most_distinct));
    source.scan(job, |offset, keys| {
        mixer.mix_all(keys, job);
        if offset == 0 && gaps == Gaps::Allowed {
            table.allow_gaps(keys);
        }
        table.reserve(keys.len(), job)?;
        table.number(keys, &mut labels[offset..]);
        if table.distinct > most_distinct { Err(Stop::Unsuited) } else { Ok(()) }
    })?;
    Ok((table.numbers, table.find(mixer.mix(NAN))))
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
        job.note(Path::Hashed);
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
