//! Knight's method, for any two vectors: with the items sorted by one vector and then by the other, the discordant
//! pairs are the inversions that are left in the other. Since the levels are known, each sort is one counting pass.

use super::comparison::Comparison;
use super::ranked::{Marginal, Ranked};
use crate::base::buckets::{is_permutation, sizes_to_starts, take_place};
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory::{self, AHEAD};
use crate::base::pairs::pairs;
use crate::base::paths::Path;
use crate::pipeline::count;
use crate::pipeline::label::Labels;

/// If both vectors' labels are their items' places already, one pass makes the permutation. Otherwise `None`.
pub(super) fn compare_untied(x: &Labels, y: &Labels, job: Job) -> Result<Option<Comparison>> {
    let n = x.values.len();
    let may_be = |labels: &Labels| labels.values.len() == n && labels.alphabet == n && labels.missing.is_none();
    if !(may_be(x) && may_be(y)) {
        return Ok(None);
    }
    let mut permutation = job.table::<u32>(n)?;
    job.strides(n, |range| permutation[range].fill(u32::MAX))?;
    job.strides(n, |range| {
        for item in range {
            memory::prefetch_entry(&permutation, x.values.get(item + AHEAD));
            permutation[x.values[item] as usize] = y.values[item];
        }
    })?;
    // A tie in x leaves a gap, and one in y a repeat.
    if !is_permutation(&permutation, job)? {
        return Ok(None);
    }
    job.note(Path::Untied);
    let (discordant, marginal) =
        (count::inversions(&mut permutation, &mut memory::zeroed(n)?, job)?, Marginal::untied(n));
    Ok(Some(Comparison { concordant: pairs(n) - discordant, discordant, x: marginal, y: marginal, omitted: false }))
}

/// Memory for comparing vectors of one length.
pub(super) struct Knight {
    pub permutation: Vec<u32>,
    scratch: Vec<u32>,
    /// Where the free places of each level start.
    x_starts: Vec<u32>,
    y_starts: Vec<u32>,
}

impl Knight {
    pub fn new(length: usize, job: Job) -> Result<Self> {
        // One more, for the items that are written down and then not kept.
        let (permutation, scratch) = (job.table(length + 1)?, job.table(length)?);
        Ok(Self { permutation, scratch, x_starts: Vec::new(), y_starts: Vec::new() })
    }

    /// `order` is that of `x`. It is faster if `x` has no ties.
    pub fn compare(&mut self, x: &Ranked, order: &[u32], y: &Ranked, job: Job) -> Result<Comparison> {
        job.note(Path::Knight);
        let arranged = self.arrange(x, order, y, job)?;
        let discordant = count::inversions(&mut self.permutation[..arranged.x.items], &mut self.scratch, job)?;
        Ok(arranged.with_discordant(discordant))
    }

    /// Whether the permutation's positions are places in the order of `y`, and its values places in that of `x`.
    /// Otherwise it is the other way round.
    pub fn runs_along_y(x: &Ranked) -> bool {
        x.has_ties()
    }

    /// Fills the permutation. The comparison counts every untied pair as concordant so far.
    pub fn arrange(&mut self, x: &Ranked, order: &[u32], y: &Ranked, job: Job) -> Result<Comparison> {
        let omitted = !(x.missing.is_empty() && y.missing.is_empty());
        let (mut x_marginal, mut y_marginal, mut tied_both) = (x.marginal, y.marginal, 0);
        if !(omitted || x.has_ties() || y.has_ties()) {
            // The levels are the places already.
            job.strides(order.len(), |range| {
                let places = self.permutation[range.clone()].iter_mut().zip(&order[range]);
                places.for_each(|(place, &item)| *place = y.levels[item as usize]);
            })?;
        } else {
            y_marginal = y.sizes_beside(x, &mut self.y_starts)?;
            sizes_to_starts(&mut self.y_starts);
            if Self::runs_along_y(x) {
                x_marginal = x.sizes_beside(y, &mut self.x_starts)?;
                sizes_to_starts(&mut self.x_starts);
                tied_both = self.sort_twice(x, order, y, x_marginal.items, job)?;
            } else {
                x_marginal = x.marginal_beside(y, &mut self.x_starts)?;
                self.place_by_y(order, y, job)?;
            }
        }
        Ok(Comparison::without_discordant(x_marginal, y_marginal, tied_both, omitted))
    }

    /// Gives each item, in the order of `x`, its place in that of `y`.
    fn place_by_y(&mut self, order: &[u32], y: &Ranked, job: Job) -> Result<()> {
        // A missing item takes a place on a level of its own, and is overwritten by the next. That spares a branch.
        memory::push(&mut self.y_starts, 0)?;
        let mut kept = 0;
        job.strides(order.len(), |range| {
            for level in order[range].iter().map(|&item| y.levels[item as usize]) {
                self.permutation[kept] = take_place(&mut self.y_starts, level) as u32;
                kept += usize::from((level as usize) < y.marginal.levels);
            }
        })
    }

    /// Sorts the items by `y` and then `x`, and gives each its place by `x` and then `y`. Returns the number of
    /// pairs that are tied in both.
    fn sort_twice(&mut self, x: &Ranked, order: &[u32], y: &Ranked, items: usize, job: Job) -> Result<u64> {
        let (x_levels, y_levels) = (&mut self.permutation, &mut self.scratch);
        job.strides(order.len(), |range| {
            for &item in &order[range] {
                let level = y.levels[item as usize];
                if (level as usize) < y.marginal.levels {
                    let place = take_place(&mut self.y_starts, level);
                    (x_levels[place], y_levels[place]) = (x.levels[item as usize], level);
                }
            }
        })?;
        let (mut tied, mut run, mut previous) = (0, 0, None);
        job.strides(items, |range| {
            for (x_level, &y_level) in x_levels[range.clone()].iter_mut().zip(&y_levels[range]) {
                let levels = Some((*x_level, y_level));
                run = std::hint::select_unpredictable(levels == previous, run + 1, 0);
                (tied, previous) = (tied + run, levels);
                *x_level = take_place(&mut self.x_starts, *x_level) as u32;
            }
        })?;
        Ok(tied)
    }
}
