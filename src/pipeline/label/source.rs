//! What the ways of labelling numbers share: their input, and how they give up.

use super::keys::{CHUNK, Domain, Keys};
use crate::base::error::{Error, Result};
use crate::base::job::{Job, STRIDE, ranges};

/// Why a way of labelling numbers gave up.
pub(super) enum Stop {
    /// A number is outside the domain.
    Unfit,
    /// The keys are too far apart, or too many, for this way.
    Sparse,
    Failed(Error),
}

pub(super) type Outcome<T> = Result<T, Stop>;

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// Sequences of numbers, to be read as keys of one domain.
pub(super) struct Source<'a, K> {
    pub sequences: &'a [K],
    pub domain: Domain,
}

impl<K: Keys> Source<'_, K> {
    /// Hands over the keys chunk by chunk, each with its offset from the start of the first sequence. It begins
    /// at sequence number `first`, and wraps around.
    #[inline(always)]
    pub fn scan(&self, first: usize, job: Job, mut take: impl FnMut(usize, &mut [u64]) -> Outcome<()>) -> Outcome<()> {
        let (mut buffer, mut chunks) = ([0; CHUNK], 0);
        let mut offset = self.sequences[..first].iter().map(Keys::len).sum();
        for index in (first..self.sequences.len()).chain(0..first) {
            let sequence = &self.sequences[index];
            if index == 0 {
                offset = 0;
            }
            for range in ranges(0..sequence.len(), CHUNK) {
                job.every(STRIDE / CHUNK, chunks)?;
                let keys = &mut buffer[..range.len()];
                if !sequence.read(range.start, keys, self.domain, job.kernel) {
                    return Err(Stop::Unfit);
                }
                take(offset, keys)?;
                offset += range.len();
                chunks += 1;
            }
        }
        Ok(())
    }
}
