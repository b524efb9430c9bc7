//! Choosing which surplus copies to drop so that the fewest crossings remain.
//!
//! ```text
//! position   0 1 2 3
//! a          x y x
//! b          x x y x
//! ```
//!
//! Here `b` must drop one `x`. Dropping its last `x` leaves `x x y`, with one crossing. Dropping either of the others
//! leaves none. The files of this folder share these words:
//!
//! | Word | Meaning | In the example |
//! |---|---|---|
//! | *edge* | A matched pair of copies. Two edges *cross* if the sides order them differently. | `y`, from 1 to 2 |
//! | *fixed* edge | An edge of a label that has equally many copies on both sides. | The edge of `y` |
//! | *chain* | The copies of a label that both sides have, but in different numbers. | All `x` |
//! | *scarce*, *plenty* | A chain's copies on the side with fewer, and on the side with more. | `x` is scarce in `a` |
//! | *choice* | A scarce copy, which has to find a *partner* among the plenty. | `a[0]` and `a[2]` |
//! | *option* | A partner that a choice could take. | 1 or 3 for `a[2]` |
//! | *pick* | The option that a choice takes. | 3 for `a[2]` |
//!
//! Kept copies of one label never need to cross, so each pick of a chain lies to the right of the pick before it.
//!
//! This file tries the methods, from the cheapest up:
//!
//! | Module | Job | With the help of |
//! |---|---|---|
//! | [`trim`] | Decides the elements at both ends that need no search. | [`sequence`] |
//! | [`greedy`] | Tries for a matching without any crossing, in one pass. | |
//! | [`chains`] | Lists the fixed edges and the chains, for the two methods below. | |
//! | [`guess`] | Finds a good matching in near-linear time. | [`anchors`], [`sweep`], [`picker`] |
//! | [`search`] | Finds the best matching by branch and bound. | [`problem`], [`narrow`], [`relax`], [`parts`] |
//!
//! Every search stays within a [`budget`].

mod anchors;
mod budget;
mod chains;
mod edge_crossings;
mod greedy;
mod guess;
mod incidence;
mod narrow;
mod parts;
mod picker;
mod problem;
mod relax;
mod search;
mod sequence;
mod sides;
mod sweep;
#[cfg(test)]
mod tests;
mod trim;

use self::budget::Limits;
use self::chains::{Chains, Positions};
use self::problem::Problem;
use self::sequence::{Open, Sequence};
use self::sides::{Both, Edge, Side};
use super::rules::Unmatched;
use crate::base::error::{Error, Result, check_length};
use crate::base::job::Job;

/// The limits of the first, short search. They suffice for sentences, which are solved sooner than a guess is made.
const FIRST_TRY_LIMITS: Limits = Limits { steps: 1_000_000, memory: 1 << 16 };
/// The limits within which an approximation tries to prove that its guess is the best.
const PROOF_LIMITS: Limits = Limits { steps: 30_000_000, memory: 1 << 20 };
/// The limits of an exact search, which come to a few seconds and 256 MB.
const EXACT_LIMITS: Limits = Limits { steps: 1_500_000_000, memory: 32 << 20 };

/// What the caller needs to know of the sequences after dropping.
pub(crate) struct Relabelled {
    /// The number of labels, which includes the two new labels for dropped copies.
    pub alphabet: usize,
    /// Whether it is proven that no other way of dropping leaves fewer crossings.
    pub optimal: bool,
}

/// The result of a method.
struct Kept {
    /// The edges of all chains. Fixed edges may be among them.
    edges: Vec<Edge>,
    /// Whether it is proven that no other edges have fewer crossings.
    optimal: bool,
}

/// Returns whether any label has copies to choose among. `in_a` and `in_b` have the number of copies of each label.
pub(crate) fn has_choice(in_a: &[u32], in_b: &[u32]) -> bool {
    in_a.iter().zip(in_b).any(|(&copies_a, &copies_b)| copies_a != copies_b && copies_a.min(copies_b) > 0)
}

/// Chooses the copies to drop, and gives them a label that the other side lacks.
///
/// `way` is [`Unmatched::Drop`] or [`Unmatched::DropApprox`]. Afterwards, matching the k-th copy to the k-th copy gives
/// the matching that was chosen.
pub(crate) fn relabel_surplus(
    a: &mut [u32],
    b: &mut [u32],
    alphabet: usize,
    way: Unmatched,
    job: Job,
) -> Result<Relabelled> {
    // Each side gets one new label for its dropped copies.
    let grown_alphabet = check_length(alphabet + 2)?;
    let mut sequences = Both {
        a: Sequence::new(a, alphabet, alphabet as u32, job)?,
        b: Sequence::new(b, alphabet, alphabet as u32 + 1, job)?,
    };
    trim::both_ends(&mut sequences, job)?;

    let open = Both::from_fn(|side| sequences[side].open());
    let kept = if !has_choice(open.a.copies, open.b.copies) {
        Kept { edges: Vec::new(), optimal: true }
    } else if way == Unmatched::Drop {
        Kept { edges: choose_exactly(open, job)?, optimal: true }
    } else {
        in_standard_order(open, job, |open| choose_approximately(open, job))?
    };

    let Both { a, b } = &mut sequences;
    a.drop_surplus(b, kept.edges.iter().map(|edge| edge.a), job)?;
    b.drop_surplus(a, kept.edges.iter().map(|edge| edge.b), job)?;
    Ok(Relabelled { alphabet: grown_alphabet, optimal: kept.optimal })
}

/// Returns the edges of the best matching, or fails with [`Error::SearchLimit`].
fn choose_exactly(open: Both<Open>, job: Job) -> Result<Vec<Edge>> {
    if let Some(edges) = greedy::without_crossings(open, job)? {
        return Ok(edges);
    }
    with_chains(open, job, |chains| {
        if Problem::size_for(chains) > EXACT_LIMITS.memory {
            return Err(Error::SearchLimit);
        }
        if let Some(edges) = search::from_scratch(chains, FIRST_TRY_LIMITS, job)? {
            return Ok(edges);
        }
        // This search starts from the guess that an approximation makes, so it takes the sides in the same order.
        let from_guess = in_standard_order(open, job, |open| {
            with_chains(open, job, |chains| guess_and_search(chains, EXACT_LIMITS, job))
        })?;
        if from_guess.optimal {
            return Ok(from_guess.edges);
        }
        // Whether a hard search ends within its limits is partly luck, and another start may have more of it.
        let edges = search::from_scratch(chains, EXACT_LIMITS, job)?;
        edges.ok_or(Error::SearchLimit)
    })
}

/// Finds a good matching, which is the best one if a short search suffices.
fn choose_approximately(open: Both<Open>, job: Job) -> Result<Kept> {
    if let Some(edges) = greedy::without_crossings(open, job)? {
        return Ok(Kept { edges, optimal: true });
    }
    with_chains(open, job, |chains| {
        if let Some(edges) = search::from_scratch(chains, FIRST_TRY_LIMITS, job)? {
            return Ok(Kept { edges, optimal: true });
        }
        guess_and_search(chains, PROOF_LIMITS, job)
    })
}

/// Makes a guess, and then searches for a better matching or a proof that there is none.
fn guess_and_search(chains: &Chains, limits: Limits, job: Job) -> Result<Kept> {
    let mut guess = guess::find(chains, job)?;
    let optimal = if guess.crossings == 0 { true } else { search::improve(chains, &mut guess.partners, limits, job)? };
    Ok(Kept { edges: guess.partners.edges()?, optimal })
}

/// Runs `work` on the chains of `open`. The chains cannot be returned, since they borrow positions that are made here.
fn with_chains<T>(open: Both<Open>, job: Job, work: impl FnOnce(&Chains) -> Result<T>) -> Result<T> {
    let positions = Both::try_from_fn(|side| Positions::new(open[side], job))?;
    let chains = Chains::new(open, &positions, job)?;
    work(&chains)
}

/// Makes the method `choose` symmetric, by always giving it the two sequences in the same order.
fn in_standard_order(open: Both<Open>, job: Job, choose: impl FnOnce(Both<Open>) -> Result<Kept>) -> Result<Kept> {
    if is_in_standard_order(open, job)? {
        return choose(open);
    }
    let mut kept = choose(open.swapped())?;
    for edge in &mut kept.edges {
        *edge = edge.swapped();
    }
    Ok(kept)
}

/// Returns whether `open.a` comes first in an order that does not depend on how the labels are numbered.
///
/// The shorter sequence comes first. If the lengths are equal, each element is described by where its label first
/// appears on its own side and on the other, and the descriptions are compared. If even the descriptions agree,
/// swapping the sequences only renames the labels, so either order will do.
fn is_in_standard_order(open: Both<Open>, job: Job) -> Result<bool> {
    let lengths = Both::from_fn(|side| open[side].labels.len());
    if lengths.a != lengths.b {
        return Ok(lengths.a < lengths.b);
    }
    let firsts = Both::try_from_fn(|side| first_appearances(open[side], job))?;
    let description = |side: Side| {
        let own = &firsts[side];
        let other = &firsts[side.other()];
        open[side].labels.iter().map(|&label| (own[label as usize], other[label as usize]))
    };
    Ok(description(Side::A).le(description(Side::B)))
}

/// Returns the position where each label first appears, counted from 1. A label that does not appear has 0.
fn first_appearances(open: Open, job: Job) -> Result<Vec<u32>> {
    let mut firsts = job.table::<u32>(open.copies.len())?;
    for (position, &label) in open.labels.iter().enumerate().rev() {
        job.tick(position)?;
        firsts[label as usize] = position as u32 + 1;
    }
    Ok(firsts)
}
