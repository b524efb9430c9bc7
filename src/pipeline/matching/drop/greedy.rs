//! A greedy try for a matching without crossings, which no search could beat.
//!
//! Both sequences are read from the front. Equal elements are matched. Of two unequal elements, one is dropped whose
//! side still has a surplus of its label. If neither side has, the try fails.
//!
//! With `x y` and `y x y x`, the first `y` of `b` is dropped, `x` and `y` are matched, and the last `x` is left over.
//!
//! The try always succeeds if one side is a subsequence of the other, however long they are. Otherwise it may miss a
//! matching without crossings, which the search then finds.

use super::sequence::Open;
use super::sides::{Both, Edge};
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;

/// Returns the edges of a matching without crossings, or `None` if the try fails.
pub(super) fn without_crossings(open: Both<Open>, job: Job) -> Result<Option<Vec<Edge>>> {
    let Both { a, b } = open;
    // For each label, this is the number of copies that `a` has yet to drop. It is negative if `b` has to drop some.
    let copies = a.copies.iter().zip(b.copies);
    let mut surplus = memory::collect(copies.map(|(&copies_a, &copies_b)| i64::from(copies_a) - i64::from(copies_b)))?;
    let mut edges = Vec::new();
    let mut in_a = 0;
    let mut in_b = 0;
    for step in 0.. {
        job.tick(step)?;
        let (Some(&label_a), Some(&label_b)) = (a.labels.get(in_a), b.labels.get(in_b)) else { break };
        if label_a == label_b {
            memory::push(&mut edges, Edge { a: in_a as u32, b: in_b as u32 })?;
            in_a += 1;
            in_b += 1;
        } else if surplus[label_a as usize] > 0 {
            surplus[label_a as usize] -= 1;
            in_a += 1;
        } else if surplus[label_b as usize] < 0 {
            surplus[label_b as usize] += 1;
            in_b += 1;
        } else {
            return Ok(None);
        }
    }
    Ok(Some(edges))
}
