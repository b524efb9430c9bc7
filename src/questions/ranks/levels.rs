//! Vectors with few levels, such as answers on a scale, compared through their contingency table.
//!
//! Each level is a set of items, with a bit for each. A cell of the table is then the population count of an
//! intersection, which takes 64 items a step and leaves the missing ones out by itself.

use super::ranked::Ranked;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::base::paths::Path;

/// With more levels than this on both sides, the table costs as much as sorting.
pub(super) const MOST_TABULATED_LEVELS: usize = 16;

pub(super) struct LevelSets {
    /// The words of each set.
    words: usize,
    sets: Vec<u64>,
}

impl LevelSets {
    /// `None` if the vector has too many levels.
    pub fn new(vector: &Ranked, job: Job) -> Result<Option<Self>> {
        if vector.marginal.levels > MOST_TABULATED_LEVELS {
            return Ok(None);
        }
        let words = vector.levels.len().div_ceil(64).max(1);
        let mut sets = memory::zeroed(words * vector.marginal.levels)?;
        for (word, levels) in vector.levels.chunks(64).enumerate() {
            job.every(1024, word)?;
            let mut bits = [0u64; MOST_TABULATED_LEVELS + 1];
            levels.iter().enumerate().for_each(|(bit, &level)| bits[level as usize] |= 1 << bit);
            sets[..].chunks_mut(words).zip(bits).for_each(|(set, bits)| set[word] = bits);
        }
        Ok(Some(Self { words, sets }))
    }

    /// The concordant and the discordant pairs.
    pub fn compare(&self, other: &Self, job: Job) -> (u64, u64) {
        job.note(Path::Levels);
        job.kernel.vectorized(
            #[inline(always)]
            || {
                let (mut concordant, mut discordant) = (0, 0);
                // The items on the rows of the table so far: in each column, and in all.
                let (mut above, mut all_above) = ([0; MOST_TABULATED_LEVELS], 0);
                for row in self.sets.chunks(self.words) {
                    let (mut above_left, mut in_row) = (0, 0);
                    for (column, above) in other.sets.chunks(self.words).zip(&mut above) {
                        let cell: u64 = row.iter().zip(column).map(|(x, y)| u64::from((x & y).count_ones())).sum();
                        concordant += cell * above_left;
                        above_left += *above;
                        discordant += cell * (all_above - above_left);
                        *above += cell;
                        in_row += cell;
                    }
                    all_above += in_row;
                }
                (concordant, discordant)
            },
        )
    }
}
