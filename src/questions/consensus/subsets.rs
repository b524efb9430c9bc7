//! The best order of a few items, by dynamic programming over their subsets.
//!
//! The least excess of a set is that of the set without some last item, plus that item's margins over the others.

use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::base::sets::members;

/// `margins` has a row for each of `n` items. Among equally good orders, the result is nearest to theirs at its end.
pub(super) fn best_order(margins: &[i128], n: usize, job: Job) -> Result<Vec<u32>> {
    // A sum over any set is one look-up for each half of it.
    let half = n / 2;
    let (low, high) = (sums(margins, n, 0..half)?, sums(margins, n, half..n)?);
    let with_last = |least: &[i128], set: usize, item: usize| {
        least[set ^ 1 << item] + low[set % (1 << half) * n + item] + high[(set >> half) * n + item]
    };
    let mut least = memory::zeroed::<i128>(1 << n)?;
    for set in 1..least.len() {
        job.tick(set)?;
        least[set] = members(set as u64).map(|item| with_last(&least, set, item)).min().unwrap_or(0);
    }
    let (mut order, mut set) = (memory::with_capacity(n)?, least.len() - 1);
    while let Some(last) = members(set as u64).filter(|&item| with_last(&least, set, item) == least[set]).last() {
        order.push(last as u32);
        set ^= 1 << last;
    }
    order.reverse();
    Ok(order)
}

/// For each set of the `others` and then each item, the excess of putting the item after that set.
fn sums(margins: &[i128], n: usize, others: std::ops::Range<usize>) -> Result<Vec<i128>> {
    let mut sums = memory::zeroed::<i128>(n << others.len())?;
    for set in 1..1usize << others.len() {
        let (other, rest) = (others.start + set.trailing_zeros() as usize, set & (set - 1));
        for item in 0..n {
            sums[set * n + item] = sums[rest * n + item] + margins[item * n + other].max(0);
        }
    }
    Ok(sums)
}
