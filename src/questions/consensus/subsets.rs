//! The best order of a few items, by dynamic programming over their subsets.
//!
//! If some item comes last, the least excess of a set is that of the set without the item, plus the item's positive
//! margins over the others. The least excess of the set is the least of those sums. A set is a number, with a bit for
//! each item.

use std::ops::Range;

use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::base::sets::members;

/// Returns the best order of `n` items. `margins` has a row for each item.
///
/// Among equally good orders, the result has the highest item that it can have last, then next to last, and so on. So
/// the order `0..n` is kept if no order is better.
pub(super) fn best_order(margins: &[i128], n: usize, job: Job) -> Result<Vec<u32>> {
    // A table for every set and item would be too large. So there is one for the low items and one for the high items.
    let half = n / 2;
    let after_low = excesses_after_sets(margins, n, 0..half)?;
    let after_high = excesses_after_sets(margins, n, half..n)?;
    let excess_with_last = |least_excess: &[i128], set: usize, last: usize| {
        let without_last = set ^ (1 << last);
        // These two may keep `last`, since its margin over itself is 0.
        let low_set = set % (1 << half);
        let high_set = set >> half;
        least_excess[without_last] + after_low[low_set * n + last] + after_high[high_set * n + last]
    };

    let mut least_excess = memory::zeroed::<i128>(1 << n)?;
    for set in 1..least_excess.len() {
        job.tick(set)?;
        let excesses = members(set as u64).map(|last| excess_with_last(&least_excess, set, last));
        least_excess[set] = excesses.min().unwrap_or(0);
    }

    // The order is read off from its end.
    let mut order = memory::with_capacity(n)?;
    let mut unplaced = least_excess.len() - 1;
    let may_be_last = |set: usize, item: usize| excess_with_last(&least_excess, set, item) == least_excess[set];
    while let Some(last) = members(unplaced as u64).filter(|&item| may_be_last(unplaced, item)).last() {
        order.push(last as u32);
        unplaced ^= 1 << last;
    }
    order.reverse();
    Ok(order)
}

/// Returns the excess of putting an item after a set of the `others`, at the index `set * n + item`. Bit 0 of a set
/// stands for the first of the `others`.
fn excesses_after_sets(margins: &[i128], n: usize, others: Range<usize>) -> Result<Vec<i128>> {
    let sets = 1usize << others.len();
    let mut excesses = memory::zeroed::<i128>(sets * n)?;
    for set in 1..sets {
        let lowest = others.start + set.trailing_zeros() as usize;
        let without_lowest = set & (set - 1);
        for item in 0..n {
            excesses[set * n + item] = excesses[without_lowest * n + item] + margins[item * n + lowest].max(0);
        }
    }
    Ok(excesses)
}
