//! A rough alignment of two texts, as a diff would make it: from the windows that occur once in each.

use super::chains::Open;
use super::sides::{Both, Edge};
use crate::base::buckets::{histogram, places_of_unique};
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::UNMATCHED;
use crate::pipeline::label::{Algorithm, Labels, windows};
use crate::pipeline::matching::uncrossed;

/// Even with two labels, windows of this width are unique unless the text repeats itself.
const WIDEST: usize = 64;

/// Edges between equal elements that do not cross. The width is the one that gives most of them.
pub(super) fn find(open: Both<Open>, job: Job) -> Result<Vec<Edge>> {
    let values = memory::collect(open.a.labels.iter().chain(open.b.labels).copied())?;
    let mut labels = Labels::new(values, open.a.copies.len());
    let (mut lengths, mut width) = ([open.a.labels.len(), open.b.labels.len()], 1);
    let mut best = Vec::new();
    while width < WIDEST {
        labels = windows::widen(&labels, &mut lengths, width, Algorithm::Hash, job)?;
        width *= 2;
        let anchors = of_windows(&labels, lengths[0], job)?;
        if anchors.len() < best.len() {
            break;
        }
        best = anchors;
    }
    Ok(best)
}

fn of_windows(labels: &Labels, split: usize, job: Job) -> Result<Vec<Edge>> {
    let (a, b) = labels.values.split_at(split);
    let (in_a, place_in_b) = (histogram(a, labels.alphabet, job)?, places_of_unique(b, labels.alphabet, job)?);
    let mut targets = memory::with_capacity(a.len())?;
    for (position, label) in a.iter().map(|&label| label as usize).enumerate() {
        job.tick(position)?;
        targets.push(if in_a[label] == 1 { place_in_b[label] } else { UNMATCHED });
    }
    let kept = uncrossed::largest(&targets, job)?;
    memory::collect(targets.into_iter().zip(0..).map(|(b, a)| Edge { a, b }).filter(|edge| kept[edge.a as usize]))
}
