//! Vectors with few levels, such as answers on a scale, compared through their contingency table.
//!
//! Each level is a set of items, with a bit for each item. A cell of the table is then the population count of an
//! intersection, which takes 64 items a step. A missing item is in no set, so it is left out at no cost.
//!
//! A *level* is one distinct value of a vector.

use super::ranked::Ranked;
use crate::base::error::Result;
use crate::base::job::{Job, STRIDE};
use crate::base::memory;
use crate::base::paths::Path;

/// With more levels than this on both sides, the contingency table costs as much as sorting.
pub(super) const MOST_TABULATED_LEVELS: usize = 16;

const ITEMS_PER_WORD: usize = u64::BITS as usize;

/// Returns whether `vector` has few enough levels for a contingency table.
pub(super) fn are_few(vector: &Ranked) -> bool {
    vector.marginal.levels <= MOST_TABULATED_LEVELS
}

/// The set of items on each level of one vector.
pub(super) struct LevelSets {
    words_per_set: usize,
    /// The sets lie end to end, from the lowest level up.
    sets: Vec<u64>,
}

impl LevelSets {
    /// Returns `None` if `vector` has too many levels.
    pub fn new(vector: &Ranked, job: Job) -> Result<Option<Self>> {
        if !are_few(vector) {
            return Ok(None);
        }
        let words_per_set = vector.levels.len().div_ceil(ITEMS_PER_WORD).max(1);
        let mut sets = memory::zeroed(words_per_set * vector.marginal.levels)?;
        for (word, levels) in vector.levels.chunks(ITEMS_PER_WORD).enumerate() {
            job.every(STRIDE / ITEMS_PER_WORD, word)?;
            // The missing items go to the entry after the last level, which is copied to no set.
            let mut bits_by_level = [0u64; MOST_TABULATED_LEVELS + 1];
            for (bit, &level) in levels.iter().enumerate() {
                bits_by_level[level as usize] |= 1 << bit;
            }
            for (set, bits) in sets.chunks_mut(words_per_set).zip(bits_by_level) {
                set[word] = bits;
            }
        }
        Ok(Some(Self { words_per_set, sets }))
    }

    /// Counts the concordant pairs and the discordant pairs.
    ///
    /// The table has a row for each level of `self`, and a column for each level of `other`. The items of a cell are
    /// concordant with the items above it to the left, and discordant with the items above it to the right.
    pub fn compare(&self, other: &Self, job: Job) -> (u64, u64) {
        job.note(Path::Levels);
        job.kernel.vectorized(
            #[inline(always)]
            || {
                let mut concordant = 0;
                let mut discordant = 0;
                let mut above_by_column = [0; MOST_TABULATED_LEVELS];
                let mut all_above = 0;
                for row in self.sets.chunks(self.words_per_set) {
                    let mut above_left = 0;
                    let mut in_row = 0;
                    for (column, straight_above) in other.sets.chunks(self.words_per_set).zip(&mut above_by_column) {
                        let cell: u64 = row.iter().zip(column).map(|(x, y)| u64::from((x & y).count_ones())).sum();
                        concordant += cell * above_left;
                        above_left += *straight_above;
                        let above_right = all_above - above_left;
                        discordant += cell * above_right;
                        *straight_above += cell;
                        in_row += cell;
                    }
                    all_above += in_row;
                }
                (concordant, discordant)
            },
        )
    }
}
