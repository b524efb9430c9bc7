//! Which element goes where, and by which swaps.

use super::moves::{self, Move};
use super::score::Score;
use crate::base::error::{Error, Result};
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::UNMATCHED;

/// Which element goes where, from [`Options::align`](crate::Options::align).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Alignment {
    pub(crate) score: Score,
    pub(crate) targets: Vec<u32>,
    pub(crate) crossings: Vec<u32>,
}

impl Alignment {
    /// Returns the distance and its context.
    pub fn score(&self) -> Score {
        self.score
    }

    /// Returns for each element of the first sequence its position in the second, or `None` if it was dropped.
    pub fn mapping(&self) -> impl ExactSizeIterator<Item = Option<usize>> {
        self.targets.iter().map(|&target| (target != UNMATCHED).then_some(target as usize))
    }

    /// Returns for each element of the first sequence how many swaps it takes part in.
    pub fn crossings(&self) -> impl ExactSizeIterator<Item = u64> {
        self.crossings.iter().map(|&crossings| crossings.into())
    }

    /// Returns the passages that moved, most swaps first.
    ///
    /// The largest set of matched elements that do not cross stayed, and the rest moved. Those that moved together
    /// are one passage, also across a few dropped or stray elements. How pieces are joined may improve in later
    /// releases. Where elements repeat, the fewest swaps can tear one moved paragraph into many moves: for what moved
    /// in a text, use [`compare_texts`](crate::compare_texts).
    ///
    /// ```
    /// let moves = tauseq::Options::new().align(b"abcdef", b"deabcf")?.moves()?;
    /// assert_eq!((moves.len(), &moves[0].a, &moves[0].b, moves[0].swaps), (1, &(3..5), &(0..2), 6));
    /// # Ok::<(), tauseq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::OutOfMemory`] alone.
    pub fn moves(&self) -> Result<Vec<Move>, Error> {
        moves::find(&self.targets, &self.crossings, Job::plain())
    }

    /// Returns a shortest list of swaps that turns the matched part of the first sequence into that of the second.
    /// Position `i` means "swap `i` and `i + 1`". The iterator is lazy.
    ///
    /// ```
    /// let mut letters = *b"abc";
    /// for position in tauseq::Options::new().align(b"abc", b"cab")?.swaps()? {
    ///     letters.swap(position, position + 1);
    /// }
    /// assert_eq!(&letters, b"cab");
    /// # Ok::<(), tauseq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::OutOfMemory`] alone.
    pub fn swaps(&self) -> Result<impl Iterator<Item = usize> + use<>, Error> {
        let targets = memory::copy(&self.targets)?;
        Ok(Swaps::new(targets))
    }
}

/// An insertion sort of the matched targets that pauses at each swap.
pub(crate) struct Swaps {
    targets: Vec<u32>,
    /// The targets before this position are in order, except the one at `moving`.
    sorted: usize,
    /// The position of the target that is being inserted.
    moving: usize,
}

impl Swaps {
    pub fn new(mut targets: Vec<u32>) -> Self {
        targets.retain(|&target| target != UNMATCHED);
        Self { targets, sorted: 0, moving: 0 }
    }

    /// Returns whether the target that is being inserted has reached its place.
    #[inline]
    fn has_arrived(&self) -> bool {
        self.moving == 0 || self.targets[self.moving - 1] < self.targets[self.moving]
    }
}

impl Iterator for Swaps {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        while self.has_arrived() {
            if self.sorted == self.targets.len() {
                return None;
            }
            self.moving = self.sorted;
            self.sorted += 1;
        }
        self.moving -= 1;
        self.targets.swap(self.moving, self.moving + 1);
        Some(self.moving)
    }
}
