//! A lower bound on the excess, from cycles of three.
//!
//! Any order goes against one arrow of each cycle in the majority graph. So each cycle is charged as much as all
//! its arrows can still pay, and the charges add up to a bound.
//!
//! For example, let A beat B by 3, B beat C by 2, and C beat A by 4. The cycle is charged 2, so every order has an
//! excess of at least 2. The arrows then have 1, 0 and 2 left, which other cycles through them may be charged.

use std::time::Instant;

use super::deadline::has_passed;
use crate::base::error::Result;
use crate::base::job::Job;

/// The most cycles that are tried in all, which is about a second's worth.
const MOST_CYCLES_TRIED: usize = 1_000_000_000;

/// Returns a lower bound on the excess of every order, from the cycles that have one arrow against `order`.
///
/// `margins` has a row for each item. The charges are subtracted from it, so it holds what each arrow can still pay.
pub(super) fn bound(mut margins: Vec<i32>, order: &[u32], deadline: Option<Instant>, job: Job) -> Result<i64> {
    let n = order.len();
    let mut bound = 0;
    let mut cycles_tried = 0;
    // Near pairs have the fewest cycles to choose from, so they choose first.
    for span in 2..n {
        job.check()?;
        if has_passed(deadline) {
            break;
        }
        for stretch in order.windows(span + 1) {
            let first = stretch[0] as usize;
            let last = stretch[span] as usize;
            for &middle in &stretch[1..span] {
                let points_back = margins[last * n + first] > 0;
                if !points_back {
                    break;
                }
                if cycles_tried == MOST_CYCLES_TRIED {
                    return Ok(bound);
                }
                cycles_tried += 1;
                bound += charge_cycle(&mut margins, n, first, middle as usize, last);
            }
        }
    }
    Ok(bound)
}

/// Charges the cycle from `first` by `middle` to `last` and back as much as all its arrows can pay. Returns the charge.
#[inline(always)]
fn charge_cycle(margins: &mut [i32], n: usize, first: usize, middle: usize, last: usize) -> i64 {
    let last_over_first = margins[last * n + first];
    let first_over_middle = margins[first * n + middle];
    // The matrix is antisymmetric. So this comes from the row of `last`, which stays in the cache as `middle` changes.
    let middle_over_last = -margins[last * n + middle];
    let charge = last_over_first.min(first_over_middle).min(middle_over_last);
    if charge <= 0 {
        return 0;
    }
    for (from, to) in [(first, middle), (middle, last), (last, first)] {
        margins[from * n + to] -= charge;
        margins[to * n + from] += charge;
    }
    i64::from(charge)
}
