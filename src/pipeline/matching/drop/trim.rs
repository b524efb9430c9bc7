//! Trimming both ends of the sequences, so that the search has less to choose from.
//!
//! To *settle* an element is to decide for good whether it is kept or dropped. At either end, two rules do that without
//! a search:
//!
//! - If the two elements at that end are equal, both are kept. Their edge crosses nothing.
//! - If the other side has no open copy of an element, that element is dropped.
//!
//! ```text
//! a   p p x y z      is trimmed to   x y
//! b   p y x y x z                    y x y x
//! ```
//!
//! At the front, the first `p` of each side is kept. That leaves `b` without an open `p`, so the second `p` of `a` is
//! dropped. At the back, both `z` are kept. Then neither rule applies at either end.

use std::ops::Range;

use super::sequence::Sequence;
use super::sides::{Both, Side};
use crate::base::error::Result;
use crate::base::job::Job;

/// Settles elements at the front and then at the back, for as long as a rule applies.
pub(super) fn both_ends(sequences: &mut Both<Sequence>, job: Job) -> Result<()> {
    one_end(sequences, Iterator::next, job)?;
    one_end(sequences, DoubleEndedIterator::next_back, job)
}

/// Settles elements at one end. `take_end` removes the position at that end from a range, and returns that position.
fn one_end(
    sequences: &mut Both<Sequence>,
    take_end: impl Fn(&mut Range<usize>) -> Option<usize>,
    job: Job,
) -> Result<()> {
    let peek_end = |sequence: &Sequence| take_end(&mut sequence.open_range.clone());
    for step in 0.. {
        job.tick(step)?;
        let (Some(a), Some(b)) = (peek_end(&sequences.a), peek_end(&sequences.b)) else { break };
        let positions = Both { a, b };
        let labels = Both::from_fn(|side| sequences[side].labels[positions[side]] as usize);
        let is_dropped = Both::from_fn(|side| sequences[side.other()].copies[labels[side]] == 0);
        let are_both_kept = labels.a == labels.b;
        if !(are_both_kept || is_dropped.a || is_dropped.b) {
            break;
        }
        for side in Side::BOTH {
            let sequence = &mut sequences[side];
            if are_both_kept || is_dropped[side] {
                sequence.copies[labels[side]] -= 1;
                take_end(&mut sequence.open_range);
                if is_dropped[side] {
                    sequence.labels[positions[side]] = sequence.dropped_label;
                }
            }
        }
    }
    Ok(())
}
