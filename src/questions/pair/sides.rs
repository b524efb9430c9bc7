//! The two sequences of a pair, in whatever form the caller holds them.

use super::key_block::KeyBlock;
use crate::base::cpu::Kernel;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::pipeline::label::numbers::keys::Keys;
use crate::pipeline::label::{Algorithm, Labels, Numbers};

/// The type to give as [`Sides::Numbers`] for sides that never hold numbers. No value of this type is ever made.
pub(crate) type NoNumbers = &'static [u32];

/// Two sequences, with a way to read them for each path of the dispatcher.
pub(crate) trait Sides {
    /// One side, as [`Self::numbers`] gives it.
    type Numbers: Keys + Copy;

    fn lengths(&self) -> [usize; 2];

    /// Returns the sequences, if they may hold numbers or characters that can be read without labelling them.
    fn numbers(&self) -> Option<[Self::Numbers; 2]> {
        None
    }

    /// Fills two blocks that have the lengths of the sequences. Returns false if the elements have no keys.
    #[inline(always)]
    fn fill(&self, block_a: &mut KeyBlock, block_b: &mut KeyBlock, kernel: Kernel) -> bool {
        self.numbers().is_some_and(|[a, b]| block_a.read_pair(block_b, &a, &b, kernel))
    }

    /// Returns the labels of both sequences, end to end, or `None` if they cannot be labelled as they are.
    fn label(self, algorithm: Algorithm, job: Job) -> Result<Option<Labels>>;
}

impl<N: Numbers> Sides for [N; 2] {
    type Numbers = N;

    #[inline(always)]
    fn lengths(&self) -> [usize; 2] {
        [self[0].len(), self[1].len()]
    }

    #[inline(always)]
    fn numbers(&self) -> Option<[N; 2]> {
        Some(*self)
    }

    fn label(self, algorithm: Algorithm, job: Job) -> Result<Option<Labels>> {
        N::labels(&self, algorithm, job).map(Some)
    }
}
