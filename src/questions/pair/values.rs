//! Two slices of any hashable or ordered elements, as the dispatcher reads them.
//!
//! Short slices get their keys on the stack, so that they take the same path as short sequences of numbers.

use std::hash::{BuildHasher, Hash};

use foldhash::fast::RandomState;

use super::key_block::KeyBlock;
use super::sides::{NoNumbers, Sides};
use crate::base::cpu::Kernel;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::pipeline::label::hashing::any_hashable;
use crate::pipeline::label::sorting::by_merging;
use crate::pipeline::label::{Algorithm, Labels, total_length};

/// Ordered elements get their keys by a linear search, so the comparisons grow with the square of the length. Beyond
/// this length, sorting is faster.
pub(super) const LONGEST_SEARCHED_FOR_KEYS: usize = 20;

/// Two slices whose elements are told apart by `Hash` and `Eq`.
pub(crate) struct Hashable<'a, T>(pub [&'a [T]; 2]);

impl<T: Hash + Eq> Sides for Hashable<'_, T> {
    type Numbers = NoNumbers;

    fn lengths(&self) -> [usize; 2] {
        self.0.map(<[T]>::len)
    }

    /// Gives each element its hash as a key. Returns false if unequal elements of the two slices share a hash.
    #[inline(always)]
    fn fill(&self, block_a: &mut KeyBlock, block_b: &mut KeyBlock, _: Kernel) -> bool {
        let [a, b] = self.0;
        let hasher = RandomState::default();
        for (block, elements) in [(&mut *block_a, a), (&mut *block_b, b)] {
            for (key, element) in block.keys_mut().iter_mut().zip(elements) {
                *key = hasher.hash_one(element) as u32;
            }
        }
        block_a.confirm(block_b, |in_a, in_b| a[in_a] == b[in_b])
    }

    fn label(self, _: Algorithm, job: Job) -> Result<Option<Labels>> {
        let [a, b] = self.0;
        let length = total_length(self.lengths().into_iter())?;
        any_hashable::label_values(a.iter().chain(b), length, job).map(Some)
    }
}

/// Two slices whose elements are told apart by `Ord` alone.
pub(crate) struct Ordered<'a, T>(pub [&'a [T]; 2]);

impl<T: Ord> Sides for Ordered<'_, T> {
    type Numbers = NoNumbers;

    fn lengths(&self) -> [usize; 2] {
        self.0.map(<[T]>::len)
    }

    /// Gives each element the position of its first copy in the second slice as a key. Returns false if an element has
    /// no copy there, or if the second slice is too long to search.
    #[inline(always)]
    fn fill(&self, block_a: &mut KeyBlock, block_b: &mut KeyBlock, _: Kernel) -> bool {
        let [a, b] = self.0;
        if b.len() > LONGEST_SEARCHED_FOR_KEYS {
            return false;
        }
        // Only `cmp` is asked, as in the sort, since a type's `==` may look at more than its order does.
        let first_copy = |element: &T, among: &[T]| among.iter().position(|other| other.cmp(element).is_eq());
        for (position, (key, element)) in block_b.keys_mut().iter_mut().zip(b).enumerate() {
            *key = first_copy(element, &b[..position]).unwrap_or(position) as u32;
        }
        for (key, element) in block_a.keys_mut().iter_mut().zip(a) {
            let Some(position) = first_copy(element, b) else { return false };
            *key = position as u32;
        }
        true
    }

    fn label(self, _: Algorithm, job: Job) -> Result<Option<Labels>> {
        let [a, b] = self.0;
        let length = total_length(self.lengths().into_iter())?;
        // Positions count through `a`, and then on through `b`.
        let element = |position: usize| a.get(position).unwrap_or_else(|| &b[position - a.len()]);
        let compare = |left, right| Ok(element(left).cmp(element(right)));
        by_merging::label(length, compare, job).map(Some)
    }
}
