//! Choosing which surplus copies to drop so that the fewest crossings remain.
//!
//! Kept copies of one label never cross. So each copy on the label's scarcer side is a *choice*: it picks a
//! partner on the other side, to the right of the previous copy's. Labels with equal counts have no choice.
//!
//! | Module | Job |
//! |---|---|
//! | this one | Tries the methods, from the cheapest up. |
//! | [`settle`] | What needs no search. |
//! | [`chains`] | The copies that are left to choose from. |
//! | [`guess`] | A good matching in near-linear time, with [`sweep`] and [`anchors`]. |
//! | [`search`] | The best matching by branch and bound, within a [`budget`]. |
//! | [`problem`] | The search's choices, and what their options cost. |
//! | [`relax`] | Its lower bound, and the options that cannot pay. |
//! | [`parts`] | Cutting its problem into parts that cannot affect each other. |

mod anchors;
mod budget;
mod chains;
mod guess;
mod parts;
mod problem;
mod relax;
mod search;
mod settle;
mod sides;
mod sweep;
#[cfg(test)]
mod tests;

use self::budget::Limits;
use self::chains::{Chains, Open, Positions};
use self::problem::Problem;
use self::settle::Sequence;
use self::sides::{Both, Edge, Side};
use super::rules::Unmatched;
use crate::base::error::{Error, Result, check_length};
use crate::base::job::Job;

/// Enough for sentences, which are solved sooner than a guess could be made.
const FIRST_TRY: Limits = Limits { steps: 1_000_000, memory: 1 << 16 };
/// What an approximation spends on trying to prove its guess.
const PROOF: Limits = Limits { steps: 30_000_000, memory: 1 << 20 };
/// A few seconds and 256 MB.
const FULL: Limits = Limits { steps: 1_500_000_000, memory: 32 << 20 };

/// The sequences after dropping.
pub(crate) struct Relabelled {
    pub alphabet: usize,
    /// Whether it is proven that no other way of dropping leaves fewer crossings.
    pub optimal: bool,
}

/// The edges that are kept of the labels that have a choice. There may be others among them.
struct Kept {
    edges: Vec<Edge>,
    optimal: bool,
}

/// Whether any label has copies to choose among, given the copies of each on both sides.
pub(crate) fn has_choice(in_a: &[u32], in_b: &[u32]) -> bool {
    in_a.iter().zip(in_b).any(|(&a, &b)| a != b && a.min(b) > 0)
}

/// Gives the copies to drop a label that the other side lacks. `way` is one of those that search.
pub(crate) fn relabel_surplus(
    a: &mut [u32],
    b: &mut [u32],
    alphabet: usize,
    way: Unmatched,
    job: Job,
) -> Result<Relabelled> {
    let grown = check_length(alphabet + 2)?;
    let mut sequences = Both {
        a: Sequence::new(a, alphabet, alphabet as u32, job)?,
        b: Sequence::new(b, alphabet, alphabet as u32 + 1, job)?,
    };
    settle::trim(&mut sequences, Iterator::next, job)?;
    settle::trim(&mut sequences, DoubleEndedIterator::next_back, job)?;
    let open = Both::from_fn(|side| sequences[side].open());
    let Kept { edges, optimal } = match way {
        _ if !has_choice(open.a.copies, open.b.copies) => Kept { edges: Vec::new(), optimal: true },
        Unmatched::Drop => Kept { edges: exactly(open, job)?, optimal: true },
        _ => in_standard_order(open, job, |open| approximately(open, job))?,
    };
    let Both { a, b } = &mut sequences;
    a.keep(b, edges.iter().map(|edge| edge.a), job)?;
    b.keep(a, edges.iter().map(|edge| edge.b), job)?;
    Ok(Relabelled { alphabet: grown, optimal })
}

fn exactly(open: Both<Open>, job: Job) -> Result<Vec<Edge>> {
    if let Some(edges) = settle::without_crossings(open, job)? {
        return Ok(edges);
    }
    with_chains(open, job, |chains| {
        if Problem::size_for(chains) > FULL.memory {
            return Err(Error::SearchLimit);
        }
        if let Some(edges) = search::unaided(chains, FIRST_TRY, job)? {
            return Ok(edges);
        }
        let guided = in_standard_order(open, job, |open| with_chains(open, job, |chains| guided(chains, FULL, job)))?;
        if guided.optimal {
            return Ok(guided.edges);
        }
        // Near the bound, the path that a search takes is partly luck, and the other start may have more of it.
        search::unaided(chains, FULL, job)?.ok_or(Error::SearchLimit)
    })
}

fn approximately(open: Both<Open>, job: Job) -> Result<Kept> {
    if let Some(edges) = settle::without_crossings(open, job)? {
        return Ok(Kept { edges, optimal: true });
    }
    with_chains(open, job, |chains| match search::unaided(chains, FIRST_TRY, job)? {
        Some(edges) => Ok(Kept { edges, optimal: true }),
        None => guided(chains, PROOF, job),
    })
}

/// Makes a guess, and searches for a better one or a proof that there is none.
fn guided(chains: &Chains, limits: Limits, job: Job) -> Result<Kept> {
    let mut guess = guess::find(chains, job)?;
    let optimal = guess.crossings == 0 || search::improve(chains, &mut guess.partners, limits, job)?;
    Ok(Kept { edges: guess.partners.edges()?, optimal })
}

fn with_chains<T>(open: Both<Open>, job: Job, work: impl FnOnce(&Chains) -> Result<T>) -> Result<T> {
    let positions = Both::try_from_fn(|side| Positions::new(open[side], job))?;
    work(&Chains::new(open, Both::from_fn(|side| &positions[side]), job)?)
}

/// Makes a method symmetric, by always giving it the two sequences in the same order.
fn in_standard_order(open: Both<Open>, job: Job, choose: impl FnOnce(Both<Open>) -> Result<Kept>) -> Result<Kept> {
    if is_in_standard_order(open, job)? {
        return choose(open);
    }
    let mut kept = choose(open.swapped())?;
    kept.edges.iter_mut().for_each(|edge| *edge = edge.swapped());
    Ok(kept)
}

/// The shorter sequence comes first. Between equals, each element is described by where its label first appears
/// on its own side and on the other. If even those agree, swapping the sequences only renames the labels.
fn is_in_standard_order(open: Both<Open>, job: Job) -> Result<bool> {
    let length = open.a.labels.len();
    if length != open.b.labels.len() {
        return Ok(length < open.b.labels.len());
    }
    let firsts = Both::try_from_fn(|side| {
        let mut firsts = job.table::<u32>(open[side].copies.len())?;
        for (position, &label) in open[side].labels.iter().enumerate().rev() {
            job.tick(position)?;
            firsts[label as usize] = position as u32 + 1;
        }
        Ok::<_, Error>(firsts)
    })?;
    let described = |side: Side| {
        let (own, other) = (&firsts[side], &firsts[side.other()]);
        open[side].labels.iter().map(|&label| (own[label as usize], other[label as usize]))
    };
    Ok(described(Side::A).le(described(Side::B)))
}
