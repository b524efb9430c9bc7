//! Algorithm 2 for any elements: a hash table numbers them in order of first appearance.

use std::hash::{BuildHasher, Hash};

use foldhash::quality::RandomState;
use hashbrown::HashTable;

use super::Labels;
use crate::error::{Error, Result, check_length};
use crate::job::Job;
use crate::memory;

/// Hashing or comparing one element may take long, so checks come often.
pub(super) const CHECK_EVERY: usize = 1 << 10;

struct Entry<T> {
    element: T,
    /// Kept, so that no element is hashed twice and few unequal ones are compared.
    hash: u32,
    label: u32,
}

/// The table takes its slot from the low bits of a hash and its tag from the high ones.
fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// Labels elements one at a time.
pub(crate) struct Labeller<'a, T> {
    hasher: RandomState,
    table: HashTable<Entry<T>>,
    labels: Vec<u32>,
    job: Job<'a>,
}

impl<'a, T> Labeller<'a, T> {
    pub fn new(length: usize, job: Job<'a>) -> Result<Self> {
        let mut table = HashTable::new();
        table.try_reserve((length / 2).min(512), |_| 0).map_err(|_| Error::OutOfMemory)?;
        Ok(Self { hasher: RandomState::default(), table, labels: memory::with_capacity(length)?, job })
    }

    /// Labels the next element. It is known by `probe`, and `keep` makes what the table holds if it is new.
    #[inline(always)]
    pub fn push(
        &mut self,
        probe: impl Hash,
        mut equals: impl FnMut(&T) -> Result<bool>,
        keep: impl FnOnce() -> T,
    ) -> Result<u32> {
        let hash = self.hasher.hash_one(probe) as u32;
        let mut failure = None;
        let found = self.table.find(spread(hash), |entry| {
            entry.hash == hash
                && equals(&entry.element).unwrap_or_else(|error| {
                    failure = Some(error);
                    true
                })
        });
        let label = match (failure, found) {
            (Some(error), _) => return Err(error),
            (None, Some(entry)) => entry.label,
            (None, None) => self.insert(keep(), hash)?,
        };
        memory::push(&mut self.labels, label)?;
        if self.labels.len().is_multiple_of(CHECK_EVERY) {
            self.job.check()?;
        }
        Ok(label)
    }

    fn insert(&mut self, element: T, hash: u32) -> Result<u32> {
        let label = check_length(self.table.len() + 1)? as u32 - 1;
        self.table.try_reserve(1, |entry| spread(entry.hash)).map_err(|_| Error::OutOfMemory)?;
        self.table.insert_unique(spread(hash), Entry { element, hash, label }, |entry| spread(entry.hash));
        Ok(label)
    }

    pub fn finish(self) -> Labels {
        Labels { values: self.labels, alphabet: self.table.len(), missing: None }
    }
}

pub(crate) fn label_values<T: Hash + Eq + Copy>(
    values: impl Iterator<Item = T>,
    length: usize,
    job: Job,
) -> Result<Labels> {
    let mut labeller = Labeller::new(length, job)?;
    for value in values {
        labeller.push(value, |known| Ok(*known == value), || value)?;
    }
    Ok(labeller.finish())
}
