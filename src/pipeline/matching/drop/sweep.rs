//! Picking the best partners for some chains, while all other edges are held fixed.
//!
//! Each option then has a known cost, which is the number of edges that it crosses. A *sweep* goes along the scarce
//! side, and finds those costs for many chains at once. It keeps a [`Tally`] of the partners of the edges that it has
//! passed.
//!
//! ```text
//! position   0 1 2 3
//! a          x y x
//! b          x x y x
//! ```
//!
//! When the sweep reaches `a[2]`, it has passed the edge of `y`, which ends at 2. So the partner 1 would cross that
//! edge, and the partner 3 would not. Each chain has a [`Picker`], which takes these costs and keeps the chain in
//! order.

use super::chains::{Chain, Chains, Partners};
use super::picker::{Picker, Scope, Ties};
use super::sides::Side;
use crate::base::buckets::sizes_to_starts;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::UNMATCHED;
use crate::pipeline::count::tally::Tally;

/// Making a picker allocates and reads a whole chain, so the job is checked more often than in a loop over elements.
const PICKERS_BETWEEN_CHECKS: usize = 1024;

pub(super) struct Sweeper<'a> {
    chains: &'a Chains<'a>,
    /// For each label, the number of its picker in the present sweep, counted from 1. A label without a picker has 0.
    picker_numbers: Vec<u32>,
    job: Job<'a>,
}

impl<'a> Sweeper<'a> {
    pub fn new(chains: &'a Chains<'a>, job: Job<'a>) -> Result<Self> {
        let alphabet = chains.open.a.copies.len();
        Ok(Self { chains, picker_numbers: job.table(alphabet)?, job })
    }

    /// Gives the chains of `group` new edges in `partners`. Their scarce copies must all be on the same side.
    pub fn repick<'c>(
        &mut self,
        group: impl Iterator<Item = &'c Chain<'c>> + Clone,
        partners: &mut Partners,
        scope: Scope,
        ties: Ties,
    ) -> Result<()> {
        let Some(first_chain) = group.clone().next() else { return Ok(()) };
        let side = first_chain.side;
        if scope == Scope::Afresh {
            group.clone().for_each(|chain| partners.remove_edges(chain));
        }
        let mut pickers = self.make_pickers(group, &partners[side.other()], scope, ties)?;

        let mut unfinished = memory::collect(pickers.iter_mut())?;
        while !unfinished.is_empty() {
            self.sweep(side, &mut unfinished, partners)?;
            unfinished.iter_mut().for_each(|picker| picker.trace_back());
            unfinished.retain(|picker| picker.is_coarse());
            unfinished.iter_mut().for_each(|picker| picker.zoom_in());
        }

        for picker in pickers {
            partners.remove_edges(picker.chain);
            picker.edges().for_each(|edge| partners.add_edge(edge));
        }
        self.job.check()
    }

    /// Makes a picker for each chain of `group`. `plenty_partners` has the partner of each position of the plenty side.
    fn make_pickers<'c>(
        &self,
        group: impl Iterator<Item = &'c Chain<'c>>,
        plenty_partners: &[u32],
        scope: Scope,
        ties: Ties,
    ) -> Result<Vec<Picker<'c>>> {
        // Each position has one edge or none, and adding those up in place gives the edges before each position.
        let mut edges_before = memory::collect(plenty_partners.iter().map(|&partner| u32::from(partner != UNMATCHED)))?;
        sizes_to_starts(&mut edges_before);
        let mut pickers = Vec::new();
        for (index, chain) in group.enumerate() {
            self.job.every(PICKERS_BETWEEN_CHECKS, index)?;
            let picker = Picker::new(chain, plenty_partners, &edges_before, scope, ties)?;
            memory::push(&mut pickers, picker)?;
        }
        Ok(pickers)
    }

    /// Goes along `side` once, and lets each of `pickers` weigh the options of each of its scarce copies.
    fn sweep(&mut self, side: Side, pickers: &mut [&mut Picker], partners: &Partners) -> Result<()> {
        let Self { chains, picker_numbers, job } = self;
        for (picker, number) in pickers.iter().zip(1..) {
            picker_numbers[picker.chain.label as usize] = number;
        }
        let mut passed = Tally::new(partners[side.other()].len(), *job)?;
        let labels = chains.open[side].labels;
        let partners = &partners[side];
        job.strides(labels.len(), |range| {
            job.kernel.vectorized(
                #[inline(always)]
                || {
                    for (&label, &partner) in labels[range.clone()].iter().zip(&partners[range]) {
                        // The subtraction both tests for 0, which means "no picker", and turns a number into an index.
                        if let Some(index) = picker_numbers[label as usize].checked_sub(1) {
                            pickers[index as usize].weigh_next_copy(&passed);
                        }
                        if partner != UNMATCHED {
                            passed.insert(partner);
                        }
                    }
                },
            );
        })?;
        for picker in pickers.iter() {
            picker_numbers[picker.chain.label as usize] = 0;
        }
        Ok(())
    }
}
