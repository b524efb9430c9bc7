//! The two sequences of a pair, in whatever form the caller holds them.

use super::key_block::KeyBlock;
use crate::base::cpu::Kernel;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::pipeline::label::numbers::keys::Keys;
use crate::pipeline::label::{Algorithm, Labels, Numbers};

/// The [`Sides::Numbers`] of sides that never have any.
pub(crate) type NoNumbers = &'static [u32];

pub(crate) trait Sides {
    type Numbers: Keys + Copy;

    fn lengths(&self) -> [usize; 2];

    /// The sequences, if they may hold numbers or characters that can be read without labelling them.
    fn numbers(&self) -> Option<[Self::Numbers; 2]> {
        None
    }

    /// Fills two blocks that have the lengths of the sequences. False if their elements have no keys.
    #[inline(always)]
    fn fill(&self, x: &mut KeyBlock, y: &mut KeyBlock, kernel: Kernel) -> bool {
        self.numbers().is_some_and(|[a, b]| x.read_pair(y, &a, &b, kernel))
    }

    /// The labels of both, end to end. `None` if they cannot be labelled as they are.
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
