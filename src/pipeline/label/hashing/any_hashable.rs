//! Labelling any elements that can be hashed, through the hash [`table`](super::table).
//!
//! The table labels hashes, and unequal elements may share a hash. So each element is then compared with the first
//! element that got its label.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};
use std::marker::PhantomData;
use std::ops::Range;

use foldhash::fast::RandomState;

use super::mixer::Mixer;
use super::slots::MOST_CACHED_SLOTS;
use super::table::HashTable;
use crate::base::error::Result;
use crate::base::job::{Job, ranges};
use crate::base::memory;
use crate::base::paths::Path;
use crate::pipeline::label::labels::Labels;
use crate::pipeline::label::numbers::keys::KEYS_PER_CHUNK;

/// More distinct elements than this do not stay in the nearer caches, so they are prefetched before they are compared.
const MOST_CACHED_FIRSTS: usize = MOST_CACHED_SLOTS / 4;

/// How to handle elements that their hashes alone do not identify.
pub(crate) trait Elements {
    /// An element in a form that stays valid while the job is checked.
    type Kept: Clone;
    /// An element as it waits for its chunk to be labelled. No check comes meanwhile, so this form may be cheaper.
    type Waiting: Borrow<Self::Kept>;

    fn are_equal(&self, first: &Self::Kept, later: &Self::Kept) -> Result<bool>;

    /// Asks for the memory that a comparison with `kept` reads to be brought into the cache.
    fn prefetch(&self, kept: &Self::Kept);
}

/// The elements that are references to Rust's own values, and are compared by `==`.
struct Values<'a, T: ?Sized>(PhantomData<&'a T>);

impl<'a, T: Eq + ?Sized> Elements for Values<'a, T> {
    type Waiting = &'a T;
    type Kept = &'a T;

    fn are_equal(&self, first: &&'a T, later: &&'a T) -> Result<bool> {
        Ok(first == later)
    }

    fn prefetch(&self, kept: &&'a T) {
        memory::prefetch(std::ptr::from_ref(*kept).cast::<u8>());
    }
}

/// Labels elements by their hashes, a chunk at a time, and then compares each with the first element of its label.
pub(crate) struct Labeller<'a, E: Elements> {
    elements: E,
    mixer: Mixer,
    table: HashTable,
    /// For each label, the first element that got it.
    firsts: Vec<E::Kept>,
    /// The label of the element at each position.
    labels: Vec<u32>,
    /// The elements of the current chunk.
    waiting: Vec<E::Waiting>,
    /// The hashes of the current chunk.
    hashes: [u64; KEYS_PER_CHUNK],
    job: Job<'a>,
}

impl<'a, E: Elements> Labeller<'a, E> {
    /// Labels `length` elements, each of which `next` gives with its hash. Returns `None` as soon as `next` does.
    #[inline(always)]
    pub fn run(
        elements: E,
        length: usize,
        job: Job<'a>,
        mut next: impl FnMut() -> Result<Option<(E::Waiting, u64)>>,
    ) -> Result<Option<Labels>> {
        job.note(Path::Hashed);
        // In two sequences with the same contents, at most half of the elements are distinct.
        let most_expected = length.div_ceil(2);
        let mut labeller = Self {
            elements,
            mixer: Mixer::new(),
            table: HashTable::new(most_expected),
            firsts: Vec::new(),
            labels: memory::zeroed(length)?,
            waiting: memory::with_capacity(length.min(KEYS_PER_CHUNK))?,
            hashes: [0; KEYS_PER_CHUNK],
            job,
        };
        for (step, chunk) in ranges(0..length, KEYS_PER_CHUNK).enumerate() {
            // The job may be checked only between two chunks, when no element waits. Growing the table checks it too.
            if step > 0 {
                job.check()?;
            }
            labeller.table.reserve(chunk.len(), job)?;
            for place in &mut labeller.hashes[..chunk.len()] {
                let Some((element, hash)) = next()? else { return Ok(None) };
                labeller.waiting.push(element);
                *place = hash;
            }
            labeller.label_chunk(chunk)?;
        }
        Ok(Some(Labels::new(labeller.labels, labeller.firsts.len())))
    }

    /// Labels the waiting elements, whose positions are `chunk`.
    fn label_chunk(&mut self, chunk: Range<usize>) -> Result<()> {
        let hashes = &mut self.hashes[..chunk.len()];
        memory::reserve(&mut self.firsts, hashes.len())?;
        self.mixer.mix_all(hashes, self.job);
        self.table.label(hashes, &mut self.labels[chunk.clone()]);

        let collided = self.confirm_labels(chunk.clone())?;
        self.waiting.clear();
        for (index, element) in collided {
            self.labels[chunk.start + index] = self.label_collided(element, self.hashes[index])?;
        }
        Ok(())
    }

    /// Compares each waiting element with the first element of its label, or keeps it if the label is new.
    ///
    /// Returns the elements whose hash belongs to an unequal element, each with its index in `chunk`.
    #[inline(always)]
    fn confirm_labels(&mut self, chunk: Range<usize>) -> Result<Vec<(usize, E::Kept)>> {
        let Self { elements, firsts, labels, waiting, .. } = self;
        let labels = &labels[chunk];
        if firsts.len() > MOST_CACHED_FIRSTS {
            for &label in labels {
                if let Some(first) = firsts.get(label as usize) {
                    elements.prefetch(first);
                }
            }
        }
        let mut collided = Vec::new();
        for (index, (element, &label)) in waiting.iter().zip(labels).enumerate() {
            let element: &E::Kept = element.borrow();
            match firsts.get(label as usize) {
                // New labels come in order and without gaps, so `label` is the next index of `firsts`.
                None => firsts.push(element.clone()),
                Some(first) if elements.are_equal(first, element)? => {}
                Some(_) => memory::push(&mut collided, (index, element.clone()))?,
            }
        }
        Ok(collided)
    }

    /// Returns the label of an `element` whose `hash` belongs to an unequal element.
    ///
    /// The element tries the hash of its hash, and so on, until it finds a new label or an equal element.
    fn label_collided(&mut self, element: E::Kept, mut hash: u64) -> Result<u32> {
        loop {
            self.job.check()?;
            hash = self.mixer.mix(hash);
            self.table.reserve(1, self.job)?;
            let mut label = 0;
            self.table.label(&[hash], std::slice::from_mut(&mut label));
            let Some(first) = self.firsts.get(label as usize) else {
                memory::push(&mut self.firsts, element)?;
                return Ok(label);
            };
            if self.elements.are_equal(first, &element)? {
                return Ok(label);
            }
        }
    }
}

/// Labels `values` by Rust's `Hash` and `Eq`. There must be `length` values.
pub(crate) fn label_values<'a, T: Hash + Eq + ?Sized + 'a>(
    mut values: impl Iterator<Item = &'a T>,
    length: usize,
    job: Job,
) -> Result<Labels> {
    let hasher = RandomState::default();
    let next = || Ok(values.next().map(|value| (value, hasher.hash_one(value))));
    let labels = Labeller::run(Values(PhantomData), length, job, next)?;
    Ok(labels.expect("there are `length` values"))
}
