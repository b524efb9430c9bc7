//! The copies of each label on both sides: which edges are fixed, and which are still to be chosen.
//!
//! A label with equally many copies on both sides has *fixed* edges, from its k-th copy to its k-th copy. A label that
//! one side lacks has no edges. Any other label makes a *chain*.
//!
//! ```text
//! position   0 1 2 3
//! a          x y x        fixed edge:   y, from 1 to 2
//! b          x x y x      chain:        x, scarce at 0 and 2 of a, plenty at 0, 1 and 3 of b
//! ```
//!
//! A chain stays in order, so its k-th scarce copy can take only the plenty copies from number k to number k + surplus.
//! Here the surplus is 1: `a[0]` can take 0 or 1, and `a[2]` can take 1 or 3.

use super::sequence::Open;
use super::sides::{Both, Edge, Side};
use crate::base::buckets::positions_by_label;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::UNMATCHED;

/// The copies of a label that has more on one side. Each scarce copy picks a plenty one, in order.
#[derive(Clone, Copy)]
pub(super) struct Chain<'a> {
    pub label: u32,
    /// The side that has the scarce copies.
    pub side: Side,
    /// The positions of the copies on `side`, in ascending order.
    pub scarce: &'a [u32],
    /// The positions of the copies on the other side, in ascending order.
    pub plenty: &'a [u32],
}

impl Chain<'_> {
    /// Returns the number of copies that are dropped.
    pub fn surplus(&self) -> usize {
        self.plenty.len() - self.scarce.len()
    }

    pub fn options_per_choice(&self) -> usize {
        self.surplus() + 1
    }
}

/// The positions of each label on one side.
pub(super) struct Positions {
    /// All positions, sorted by their label and then in ascending order.
    sorted: Vec<u32>,
    /// The index in `sorted` where each label's positions end.
    ends: Vec<u32>,
}

impl Positions {
    pub fn new(open: Open, job: Job) -> Result<Self> {
        let (sorted, ends) = positions_by_label(open.labels, memory::copy(open.copies)?, job)?;
        Ok(Self { sorted, ends })
    }

    /// Returns the positions of `label`. `open` must be the side from which these positions were made.
    fn of(&self, label: u32, open: Open) -> &[u32] {
        let end = self.ends[label as usize] as usize;
        let copies = open.copies[label as usize] as usize;
        &self.sorted[end - copies..end]
    }
}

/// All the chains and fixed edges of two sequences.
///
/// Their order rests on positions alone and not on the labels' values, so that every way of labelling breaks ties
/// alike.
pub(super) struct Chains<'a> {
    pub open: Both<Open<'a>>,
    /// The fixed edges, in the order of `a`.
    pub fixed: Vec<Edge>,
    /// The chains, in the order in which their labels first appear in `a`.
    pub list: Vec<Chain<'a>>,
}

impl<'a> Chains<'a> {
    pub fn new(open: Both<Open<'a>>, positions: &'a Both<Positions>, job: Job) -> Result<Self> {
        let mut fixed_targets = memory::filled(UNMATCHED, open.a.labels.len())?;
        let mut list = Vec::new();
        for (position, &label) in open.a.labels.iter().enumerate() {
            job.tick(position)?;
            let copies = Both::from_fn(|side| positions[side].of(label, open[side]));
            // Each label is dealt with once, at its first copy.
            let is_first_copy = copies.a[0] as usize == position;
            if !is_first_copy || copies.b.is_empty() {
                continue;
            }
            if copies.a.len() == copies.b.len() {
                for (&in_a, &in_b) in copies.a.iter().zip(copies.b) {
                    fixed_targets[in_a as usize] = in_b;
                }
            } else {
                let side = if copies.a.len() < copies.b.len() { Side::A } else { Side::B };
                memory::push(&mut list, Chain { label, side, scarce: copies[side], plenty: copies[side.other()] })?;
            }
        }
        let fixed = edges_of(&fixed_targets)?;
        Ok(Self { open, fixed, list })
    }

    /// Returns the number of open elements on each side.
    pub fn lengths(&self) -> Both<usize> {
        Both::from_fn(|side| self.open[side].labels.len())
    }
}

/// A matching, as the partner of each position of both sides, or [`UNMATCHED`].
pub(super) type Partners = Both<Vec<u32>>;

impl Partners {
    pub fn add_edge(&mut self, edge: Edge) {
        self.a[edge.a as usize] = edge.b;
        self.b[edge.b as usize] = edge.a;
    }

    /// Removes any edges that `chain` has.
    pub fn remove_edges(&mut self, chain: &Chain) {
        for &position in chain.scarce {
            let partner = std::mem::replace(&mut self[chain.side][position as usize], UNMATCHED);
            if partner != UNMATCHED {
                self[chain.side.other()][partner as usize] = UNMATCHED;
            }
        }
    }

    /// Returns all edges, in the order of `a`.
    pub fn edges(&self) -> Result<Vec<Edge>> {
        edges_of(&self.a)
    }
}

/// Returns an edge for each position of `a` that has a target.
fn edges_of(targets: &[u32]) -> Result<Vec<Edge>> {
    let edges = targets.iter().zip(0..).map(|(&b, a)| Edge { a, b });
    memory::collect(edges.filter(|edge| edge.b != UNMATCHED))
}
