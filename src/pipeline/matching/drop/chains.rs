//! The copies of each label on both sides: which edges are fixed, and which are still to be chosen.

use super::sides::{Both, Edge, Side};
use crate::base::buckets::positions_by_label;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::UNMATCHED;

/// The part of one sequence that is still undecided. Positions count from its start.
#[derive(Clone, Copy)]
pub(super) struct Open<'a> {
    pub labels: &'a [u32],
    /// How many copies of each label it has.
    pub copies: &'a [u32],
}

/// A label that has more copies on one side. Each of the scarce ones picks one of the plenty, in order.
#[derive(Clone, Copy)]
pub(super) struct Chain<'a> {
    pub label: u32,
    /// Where the scarce copies are.
    pub side: Side,
    pub scarce: &'a [u32],
    pub plenty: &'a [u32],
}

impl Chain<'_> {
    /// How many copies are dropped. Each scarce copy has one option more than that.
    pub fn surplus(&self) -> usize {
        self.plenty.len() - self.scarce.len()
    }
}

/// The positions of one side by label and then in order, and where each label's positions end.
pub(super) struct Positions {
    sorted: Vec<u32>,
    ends: Vec<u32>,
}

impl Positions {
    pub fn new(open: Open, job: Job) -> Result<Self> {
        let (sorted, ends) = positions_by_label(open.labels, memory::copy(open.copies)?, job)?;
        Ok(Self { sorted, ends })
    }

    fn of(&self, label: u32, open: Open) -> &[u32] {
        let end = self.ends[label as usize] as usize;
        &self.sorted[end - open.copies[label as usize] as usize..end]
    }
}

/// All that there is to choose from. Its order rests on positions alone and not on the labels' values, so that
/// every way of labelling breaks ties alike.
pub(super) struct Chains<'a> {
    pub open: Both<Open<'a>>,
    /// The edges of the labels that have as many copies on each side, in the order of the first sequence.
    pub fixed: Vec<Edge>,
    /// In the order in which their labels appear in the first sequence.
    pub chains: Vec<Chain<'a>>,
}

impl<'a> Chains<'a> {
    pub fn new(open: Both<Open<'a>>, positions: Both<&'a Positions>, job: Job) -> Result<Self> {
        let mut targets = memory::filled(UNMATCHED, open.a.labels.len())?;
        let mut chains = Vec::new();
        for (position, &label) in open.a.labels.iter().enumerate() {
            job.tick(position)?;
            let copies = Both::from_fn(|side| positions[side].of(label, open[side]));
            if copies.a[0] as usize != position || copies.b.is_empty() {
                continue;
            }
            if copies.a.len() == copies.b.len() {
                copies.a.iter().zip(copies.b).for_each(|(&a, &b)| targets[a as usize] = b);
            } else {
                let side = if copies.a.len() < copies.b.len() { Side::A } else { Side::B };
                memory::push(&mut chains, Chain { label, side, scarce: copies[side], plenty: copies[side.other()] })?;
            }
        }
        let edges = targets.into_iter().zip(0..).map(|(b, a)| Edge { a, b });
        Ok(Self { open, fixed: memory::collect(edges.filter(|edge| edge.b != UNMATCHED))?, chains })
    }

    pub fn lengths(&self) -> Both<usize> {
        Both::from_fn(|side| self.open[side].labels.len())
    }
}

/// A matching, as the partner of each position of both sides, or [`UNMATCHED`].
pub(super) type Partners = Both<Vec<u32>>;

impl Partners {
    pub fn link(&mut self, edge: Edge) {
        (self.a[edge.a as usize], self.b[edge.b as usize]) = (edge.b, edge.a);
    }

    /// Removes a label's edges.
    pub fn unlink(&mut self, chain: &Chain) {
        for &position in chain.scarce {
            let partner = std::mem::replace(&mut self[chain.side][position as usize], UNMATCHED);
            if partner != UNMATCHED {
                self[chain.side.other()][partner as usize] = UNMATCHED;
            }
        }
    }

    pub fn edges(&self) -> Result<Vec<Edge>> {
        memory::collect(self.a.iter().zip(0..).filter(|&(&b, _)| b != UNMATCHED).map(|(&b, a)| Edge { a, b }))
    }
}
