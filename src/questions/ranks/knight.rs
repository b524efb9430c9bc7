//! Knight's method, for any two vectors.
//!
//! Sort the items by one vector, and break its ties by the other. The discordant pairs are then the inversions that are
//! left in the other vector. Since the levels are known, each sort is one counting pass.
//!
//! A *level* is one distinct value of a vector.

use std::hint::select_unpredictable;

use super::comparison::Comparison;
use super::ranked::{Marginal, Ranked};
use crate::base::buckets::{is_permutation, sizes_to_starts, take_place};
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory::{self, AHEAD};
use crate::base::paths::Path;
use crate::pipeline::count;
use crate::pipeline::label::Labels;

/// Compares two vectors whose labels are their items' places in sorted order, so that one pass makes the permutation.
/// Returns `None` for any other vectors.
pub(super) fn compare_untied(x: &Labels, y: &Labels, job: Job) -> Result<Option<Comparison>> {
    let length = x.values.len();
    let may_be_places =
        |labels: &Labels| labels.values.len() == length && labels.alphabet == length && labels.missing.is_none();
    if !(may_be_places(x) && may_be_places(y)) {
        return Ok(None);
    }
    let mut permutation = job.table::<u32>(length)?;
    job.strides(length, |range| permutation[range].fill(u32::MAX))?;
    job.strides(length, |range| {
        for item in range {
            memory::prefetch_entry(&permutation, x.values.get(item + AHEAD));
            permutation[x.values[item] as usize] = y.values[item];
        }
    })?;
    // A tie in `x` leaves an entry at `u32::MAX`, and a tie in `y` repeats a value.
    if !is_permutation(&permutation, job)? {
        return Ok(None);
    }
    job.note(Path::Untied);
    let discordant = count::inversions(&mut permutation, &mut memory::zeroed(length)?, job)?;
    Ok(Some(Comparison::untied(Marginal::untied(length), discordant)))
}

/// The memory for comparing any number of vectors of one length.
pub(super) struct Knight {
    /// After [`arrange`](Self::arrange), this starts with a permutation whose inversions are the discordant pairs.
    pub permutation: Vec<u32>,
    scratch: Vec<u32>,
    /// The next free place of each level of `x`. It is first filled with the levels' sizes, and converted in place.
    x_starts: Vec<u32>,
    /// The next free place of each level of `y`. It is filled as `x_starts` is.
    y_starts: Vec<u32>,
}

impl Knight {
    pub fn new(length: usize, job: Job) -> Result<Self> {
        // The extra entry is for `place_by_y`, which also writes down the items that it does not keep.
        let permutation = job.table(length + 1)?;
        let scratch = job.table(length)?;
        Ok(Self { permutation, scratch, x_starts: Vec::new(), y_starts: Vec::new() })
    }

    /// Compares two vectors, given the [order](Ranked::order) of `x`. This is faster if `x` has no ties.
    pub fn compare(&mut self, x: &Ranked, x_order: &[u32], y: &Ranked, job: Job) -> Result<Comparison> {
        job.note(Path::Knight);
        let arranged = self.arrange(x, x_order, y, job)?;
        let permutation = &mut self.permutation[..arranged.x.items];
        let discordant = count::inversions(permutation, &mut self.scratch, job)?;
        Ok(arranged.with_discordant(discordant))
    }

    /// Returns whether the permutation's positions are places in the order of `y`, and its values places in the order
    /// of `x`. Otherwise it is the other way round.
    pub fn runs_along_y(x: &Ranked) -> bool {
        x.has_ties()
    }

    /// Fills the permutation, and returns a comparison that still counts every untied pair as concordant.
    pub fn arrange(&mut self, x: &Ranked, x_order: &[u32], y: &Ranked, job: Job) -> Result<Comparison> {
        let omitted = x.omits_items_beside(y);
        let levels_are_places = !(omitted || x.has_ties() || y.has_ties());
        if levels_are_places {
            self.copy_levels_of_y(x_order, y, job)?;
            return Ok(Comparison::without_discordant(x.marginal, y.marginal, 0, omitted));
        }
        let y_marginal = y.sizes_beside(x, &mut self.y_starts)?;
        sizes_to_starts(&mut self.y_starts);
        if Self::runs_along_y(x) {
            let x_marginal = x.sizes_beside(y, &mut self.x_starts)?;
            sizes_to_starts(&mut self.x_starts);
            self.sort_by_y(x, x_order, y, job)?;
            let tied_both = self.place_by_x(x_marginal.items, job)?;
            Ok(Comparison::without_discordant(x_marginal, y_marginal, tied_both, omitted))
        } else {
            let x_marginal = x.marginal_beside(y, &mut self.x_starts)?;
            self.place_by_y(x_order, y, job)?;
            Ok(Comparison::without_discordant(x_marginal, y_marginal, 0, omitted))
        }
    }

    /// Gives each item, in the order of `x`, its level in `y`.
    fn copy_levels_of_y(&mut self, x_order: &[u32], y: &Ranked, job: Job) -> Result<()> {
        job.strides(x_order.len(), |range| {
            let places = self.permutation[range.clone()].iter_mut().zip(&x_order[range]);
            places.for_each(|(place, &item)| *place = y.levels[item as usize]);
        })
    }

    /// Gives each item, in the order of `x`, its place in the order of `y`.
    fn place_by_y(&mut self, x_order: &[u32], y: &Ranked, job: Job) -> Result<()> {
        // An item that `y` lacks takes a place on this extra level, and the next item overwrites it.
        memory::push(&mut self.y_starts, 0)?;
        let mut kept = 0;
        job.strides(x_order.len(), |range| {
            for &item in &x_order[range] {
                let level = y.levels[item as usize];
                self.permutation[kept] = take_place(&mut self.y_starts, level) as u32;
                // This adds 1 if `y` has the item, without a branch.
                kept += usize::from(y.is_present(level));
            }
        })
    }

    /// Sorts the items by `y` and then `x`. To spare two buffers, it leaves their levels of `x` in `permutation` and
    /// their levels of `y` in `scratch`, for [`place_by_x`](Self::place_by_x).
    fn sort_by_y(&mut self, x: &Ranked, x_order: &[u32], y: &Ranked, job: Job) -> Result<()> {
        let x_levels = &mut self.permutation;
        let y_levels = &mut self.scratch;
        job.strides(x_order.len(), |range| {
            for &item in &x_order[range] {
                let y_level = y.levels[item as usize];
                if y.is_present(y_level) {
                    let place = take_place(&mut self.y_starts, y_level);
                    x_levels[place] = x.levels[item as usize];
                    y_levels[place] = y_level;
                }
            }
        })
    }

    /// Gives each of the `items` that [`sort_by_y`](Self::sort_by_y) has sorted its place by `x` and then `y`. Returns
    /// the number of pairs that are tied in both vectors.
    fn place_by_x(&mut self, items: usize, job: Job) -> Result<u64> {
        let x_levels = &mut self.permutation;
        let y_levels = &self.scratch;
        let mut tied_both = 0;
        // Twins are items that are tied in both vectors. The sort has made them neighbours.
        let mut earlier_twins = 0;
        let mut previous_levels = None;
        job.strides(items, |range| {
            for (x_level, &y_level) in x_levels[range.clone()].iter_mut().zip(&y_levels[range]) {
                let levels = Some((*x_level, y_level));
                earlier_twins = select_unpredictable(levels == previous_levels, earlier_twins + 1, 0);
                tied_both += earlier_twins;
                previous_levels = levels;
                *x_level = take_place(&mut self.x_starts, *x_level) as u32;
            }
        })?;
        Ok(tied_both)
    }
}
