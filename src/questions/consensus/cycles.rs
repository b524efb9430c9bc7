//! A lower bound on the excess, from cycles of three.
//!
//! Any order goes against one arrow of each cycle in the majority graph. So each cycle is charged as much as all
//! its arrows can still pay, and the charges add up to a bound.

use std::time::Instant;

use crate::base::error::Result;
use crate::base::job::Job;

/// So many third items are tried in all: about a second's worth.
const MOST_STEPS: usize = 1_000_000_000;

/// `margins` has a row for each item, and is used up. It tries the cycles that have one arrow against `order`.
pub(super) fn bound(mut margins: Vec<i32>, order: &[u32], deadline: Option<Instant>, job: Job) -> Result<i64> {
    let (n, mut bound, mut steps) = (order.len(), 0, 0);
    // Near pairs have the fewest cycles to choose from, so they choose first.
    for span in 2..n {
        job.check()?;
        if deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            break;
        }
        for stretch in order.windows(span + 1) {
            let (first, last) = (stretch[0] as usize, stretch[span] as usize);
            for middle in stretch[1..span].iter().map(|&item| item as usize) {
                if margins[last * n + first] <= 0 {
                    break;
                } else if steps == MOST_STEPS {
                    return Ok(bound);
                }
                steps += 1;
                // The matrix is antisymmetric, so both rows can be read along.
                let charge =
                    margins[last * n + first].min(margins[first * n + middle]).min(-margins[last * n + middle]);
                if charge > 0 {
                    bound += i64::from(charge);
                    for (from, to) in [(first, middle), (middle, last), (last, first)] {
                        margins[from * n + to] -= charge;
                        margins[to * n + from] += charge;
                    }
                }
            }
        }
    }
    Ok(bound)
}
