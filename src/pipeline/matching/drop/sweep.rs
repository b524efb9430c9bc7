//! Picking the best partners for some chains, while all other edges are held fixed.
//!
//! Each option then has a known cost: the edges that it crosses. A sweep along the scarce side finds those costs
//! for many chains at once, with a [`Tally`] of the partners of the edges that it has passed. Each chain feeds
//! them to a dynamic program of its own, which keeps its partners in order.
//!
//! A pick is a number of *skips*: the k-th scarce copy takes the plenty copy number k + skips. Partners are in
//! order exactly if the skips never decrease. Each copy weighs only a band of [`BAND`] options around its pick. To
//! cover a large surplus, the band's options first lie a *stride* apart, and further sweeps narrow the stride.

use super::chains::{Chain, Chains, Partners};
use super::sides::{Edge, Side};
use crate::base::buckets::sizes_to_starts;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::UNMATCHED;
use crate::pipeline::count::tally::Tally;

/// The options on either side of a pick.
const REACH: usize = 16;
const BAND: usize = 2 * REACH + 1;

/// Each sweep divides the stride by this, so that its band spans two of the last one's strides each way.
const ZOOM: usize = REACH / 2;

/// Which options to weigh.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scope {
    /// All of them, after removing any edges that the chains have.
    Afresh,
    /// Those near the present picks.
    Nearby,
}

/// Which of several equally good options to take. Changing it lets picks drift across a plateau.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ties {
    Earliest,
    Latest,
}

pub(super) struct Sweeper<'a> {
    chains: &'a Chains<'a>,
    /// For each label, one more than the index of its picker in the present sweep; or 0.
    picker_of: Vec<u32>,
    job: Job<'a>,
}

impl<'a> Sweeper<'a> {
    pub fn new(chains: &'a Chains<'a>, job: Job<'a>) -> Result<Self> {
        Ok(Self { chains, picker_of: job.table(chains.open.a.copies.len())?, job })
    }

    /// Picks new partners for chains whose scarce copies are all on one side.
    pub fn repick<'c>(
        &mut self,
        group: impl Iterator<Item = &'c Chain<'c>> + Clone,
        partners: &mut Partners,
        scope: Scope,
        ties: Ties,
    ) -> Result<()> {
        let Some(side) = group.clone().next().map(|chain| chain.side) else { return Ok(()) };
        if scope == Scope::Afresh {
            group.clone().for_each(|chain| partners.unlink(chain));
        }
        let others = &partners[side.other()];
        let mut matched_before = memory::collect(others.iter().map(|&partner| u32::from(partner != UNMATCHED)))?;
        sizes_to_starts(&mut matched_before);
        let mut pickers = Vec::new();
        for (index, chain) in group.enumerate() {
            self.job.every(1024, index)?;
            memory::push(&mut pickers, Picker::new(chain, others, &matched_before, scope, ties)?)?;
        }

        let mut unsettled = memory::collect(pickers.iter_mut())?;
        while !unsettled.is_empty() {
            self.sweep(side, &mut unsettled, partners)?;
            unsettled.retain_mut(|picker| picker.trace_back_and_zoom());
        }
        for Picker { chain, skips, .. } in pickers {
            partners.unlink(chain);
            for (copy, (&position, skips)) in chain.scarce.iter().zip(skips).enumerate() {
                partners.link(Edge::from(side, position, chain.plenty[copy + skips as usize]));
            }
        }
        self.job.check()
    }

    fn sweep(&mut self, side: Side, pickers: &mut [&mut Picker], partners: &Partners) -> Result<()> {
        let Self { chains, picker_of, job } = self;
        pickers.iter().zip(1..).for_each(|(picker, number)| picker_of[picker.chain.label as usize] = number);
        let mut passed = Tally::new(partners[side.other()].len(), *job)?;
        let (labels, partners) = (chains.open[side].labels, &partners[side]);
        job.strides(labels.len(), |range| {
            job.kernel.vectorized(
                #[inline(always)]
                || {
                    for (&label, &partner) in labels[range.clone()].iter().zip(&partners[range]) {
                        if let Some(index) = picker_of[label as usize].checked_sub(1) {
                            pickers[index as usize].weigh_next_copy(&passed);
                        }
                        if partner != UNMATCHED {
                            passed.insert(partner);
                        }
                    }
                },
            );
        })?;
        pickers.iter().for_each(|picker| picker_of[picker.chain.label as usize] = 0);
        Ok(())
    }
}

/// What the dynamic program remembers of one scarce copy.
struct Row {
    /// The first option of its band, in strides.
    first: usize,
    /// A bit for each option of the band that beats all before it.
    records: u64,
}

/// A plenty copy, and how many edges end before it.
struct Candidate {
    position: u32,
    /// The chain's own edges are about to be replaced, so crossing them costs nothing.
    own_before: u32,
    others_before: u32,
}

/// The dynamic program of one chain.
struct Picker<'a> {
    chain: &'a Chain<'a>,
    skips: Vec<u32>,
    stride: usize,
    ties: Ties,
    candidates: Vec<Candidate>,
    /// For each option of the last row's band, the least total cost with that option or an earlier one.
    least: [i64; BAND],
    rows: Vec<Row>,
}

impl<'a> Picker<'a> {
    /// `partners` and `matched_before` are those of the plenty side's positions.
    fn new(chain: &'a Chain<'a>, partners: &[u32], matched_before: &[u32], scope: Scope, ties: Ties) -> Result<Self> {
        let (mut skips, mut own_before) = (memory::zeroed(chain.scarce.len())?, 0);
        let mut candidates = memory::with_capacity(chain.plenty.len())?;
        for (&position, index) in chain.plenty.iter().zip(0..) {
            let others_before = matched_before[position as usize] - own_before;
            candidates.push(Candidate { position, own_before, others_before });
            if partners[position as usize] != UNMATCHED {
                skips[own_before as usize] = index - own_before;
                own_before += 1;
            }
        }
        let stride = if scope == Scope::Afresh { chain.surplus().div_ceil(BAND - 1) } else { 1 };
        let rows = memory::with_capacity(chain.scarce.len())?;
        Ok(Self { chain, skips, stride, ties, candidates, least: [0; BAND], rows })
    }

    #[inline(always)]
    fn weigh_next_copy(&mut self, passed: &Tally) {
        let (copy, surplus) = (self.rows.len(), self.chain.surplus());
        let options = surplus.div_ceil(self.stride) + 1;
        let width = options.min(BAND);
        let first = (self.skips[copy] as usize / self.stride).saturating_sub(REACH).min(options - width);
        let shift = first - self.rows.last().map_or(first, |row| row.first);
        let (mut least, mut records) = (i64::MAX, 0);
        for option in 0..width {
            let candidate = &self.candidates[copy + ((first + option) * self.stride).min(surplus)];
            // An option crosses the passed edges that end after it, and the other edges that end before it. The
            // number of all passed edges is the same for every option, and is left out.
            let passed_before = passed.below(candidate.position) - candidate.own_before.min(copy as u32);
            let cost = i64::from(candidate.others_before) - 2 * i64::from(passed_before);
            let total = cost + self.least[(option + shift).min(width - 1)];
            let is_record = if self.ties == Ties::Latest { total <= least } else { total < least };
            records |= u64::from(is_record) << option;
            least = least.min(total);
            self.least[option] = least;
        }
        self.rows.push(Row { first, records });
    }

    /// Takes the best picks from the rows. Returns whether they need another sweep, with a finer stride.
    fn trace_back_and_zoom(&mut self) -> bool {
        // From the last copy back, each takes its best option that is not past the next copy's. That is its last
        // record up to there, and the first option of a band always is a record.
        let mut next_pick = usize::MAX;
        for (row, skips) in self.rows.iter().zip(&mut self.skips).rev() {
            let allowed_options = (next_pick - row.first).min(BAND - 1) + 1;
            let allowed_records = row.records & ((1 << allowed_options) - 1);
            let pick = row.first + allowed_records.ilog2() as usize;
            *skips = (pick * self.stride).min(self.chain.surplus()) as u32;
            next_pick = pick;
        }
        self.rows.clear();
        self.least = [0; BAND];
        let was_coarse = self.stride > 1;
        self.stride = self.stride.div_ceil(ZOOM);
        was_coarse
    }
}
