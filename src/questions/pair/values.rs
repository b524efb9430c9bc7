//! Two slices of any hashable or ordered elements, as the dispatcher reads them.
//!
//! Short ones get their keys on the stack, so that they take the same path as short sequences of numbers.

use std::hash::{BuildHasher, Hash};

use foldhash::fast::RandomState;

use super::key_block::KeyBlock;
use super::sides::{NoNumbers, Sides};
use crate::base::cpu::Kernel;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::pipeline::label::hashing::hashed;
use crate::pipeline::label::sorting::sorted;
use crate::pipeline::label::{Algorithm, Labels, total_length};

/// Keys for ordered elements take a number of comparisons that grows with the square. Beyond this, sorting is faster.
pub(super) const LONGEST_SEARCHED: usize = 20;

pub(crate) struct Hashable<'a, T>(pub [&'a [T]; 2]);

impl<T: Hash + Eq> Sides for Hashable<'_, T> {
    type Numbers = NoNumbers;

    fn lengths(&self) -> [usize; 2] {
        self.0.map(<[T]>::len)
    }

    #[inline(always)]
    fn fill(&self, x: &mut KeyBlock, y: &mut KeyBlock, _: Kernel) -> bool {
        let [a, b] = self.0;
        let hasher = RandomState::default();
        for (block, elements) in [(&mut *x, a), (&mut *y, b)] {
            for (key, element) in block.keys_mut().iter_mut().zip(elements) {
                *key = hasher.hash_one(element) as u32;
            }
        }
        x.confirm(y, |here, there| a[here] == b[there])
    }

    fn label(self, _: Algorithm, job: Job) -> Result<Option<Labels>> {
        let [a, b] = self.0;
        let length = total_length(self.lengths().into_iter())?;
        hashed::label_values(a.iter().chain(b), length, job).map(Some)
    }
}

pub(crate) struct Ordered<'a, T>(pub [&'a [T]; 2]);

impl<T: Ord> Sides for Ordered<'_, T> {
    type Numbers = NoNumbers;

    fn lengths(&self) -> [usize; 2] {
        self.0.map(<[T]>::len)
    }

    /// An element's key is the position of its first copy in the second slice. False if it has none.
    #[inline(always)]
    fn fill(&self, x: &mut KeyBlock, y: &mut KeyBlock, _: Kernel) -> bool {
        let [a, b] = self.0;
        if b.len() > LONGEST_SEARCHED {
            return false;
        }
        // Only `cmp` is asked, as in the sort, since a type's `==` may look at more than its order does.
        let first_copy = |element: &T, among: &[T]| among.iter().position(|other| other.cmp(element).is_eq());
        for (position, (key, element)) in y.keys_mut().iter_mut().zip(b).enumerate() {
            *key = first_copy(element, &b[..position]).unwrap_or(position) as u32;
        }
        for (key, element) in x.keys_mut().iter_mut().zip(a) {
            let Some(position) = first_copy(element, b) else { return false };
            *key = position as u32;
        }
        true
    }

    fn label(self, _: Algorithm, job: Job) -> Result<Option<Labels>> {
        let [a, b] = self.0;
        let length = total_length(self.lengths().into_iter())?;
        let element = |position: usize| a.get(position).unwrap_or_else(|| &b[position - a.len()]);
        sorted::label(length, |i, j| Ok(element(i).cmp(element(j))), job).map(Some)
    }
}
