//! A rough alignment of two texts, as a diff would make it. It guides the first [`guess`](super::guess).
//!
//! A single element has many copies, but a window of several elements often has only one. An *anchor* is an edge
//! between the starts of two equal windows, each of which occurs once on its side. In `x x y x` and `y x x y`, the
//! windows `x x`, `x y` and `y x` give the anchors 0–1, 1–2 and 2–0. The last crosses the other two, and is left out.

use super::sequence::Open;
use super::sides::{Both, Edge};
use crate::base::buckets::{histogram, places_of_unique};
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::UNMATCHED;
use crate::pipeline::label::{Algorithm, Labels, windows};
use crate::pipeline::matching::uncrossed;

/// No wider windows are tried. Even with two labels, windows of this width are unique unless the text repeats itself.
const WIDEST_ANCHOR_WINDOW: usize = 64;

/// Returns anchors that do not cross. The windows' width is doubled, from 2 on, until that gives fewer anchors.
pub(super) fn find(open: Both<Open>, job: Job) -> Result<Vec<Edge>> {
    let values = memory::collect(open.a.labels.iter().chain(open.b.labels).copied())?;
    let alphabet = open.a.copies.len();
    let mut labels = Labels::new(values, alphabet);
    let mut lengths = [open.a.labels.len(), open.b.labels.len()];
    let mut width = 1;
    let mut best = Vec::new();
    while width < WIDEST_ANCHOR_WINDOW {
        labels = windows::widen(&labels, &mut lengths, width, Algorithm::Hash, job)?;
        width *= 2;
        let anchors = uncrossed_anchors(&labels, lengths[0], job)?;
        if anchors.len() < best.len() {
            break;
        }
        best = anchors;
    }
    Ok(best)
}

/// Returns the largest set of anchors that do not cross. The first `split` of `windows` are those of `a`.
fn uncrossed_anchors(windows: &Labels, split: usize, job: Job) -> Result<Vec<Edge>> {
    let (a, b) = windows.values.split_at(split);
    let copies_in_a = histogram(a, windows.alphabet, job)?;
    let place_in_b = places_of_unique(b, windows.alphabet, job)?;
    let mut targets = memory::with_capacity(a.len())?;
    for (position, &window) in a.iter().enumerate() {
        job.tick(position)?;
        let is_unique_in_a = copies_in_a[window as usize] == 1;
        targets.push(if is_unique_in_a { place_in_b[window as usize] } else { UNMATCHED });
    }
    let is_kept = uncrossed::largest(&targets, job)?;
    let edges = targets.into_iter().zip(0..).map(|(b, a)| Edge { a, b });
    memory::collect(edges.filter(|edge| is_kept[edge.a as usize]))
}
