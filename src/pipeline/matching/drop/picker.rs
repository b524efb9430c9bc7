//! The dynamic program that picks the partners of one chain, from the costs that a [`sweep`](super::sweep) finds.
//!
//! Here a pick is a number of *skips*: the k-th scarce copy takes the plenty copy number k + skips. The partners are in
//! order exactly if the skips never decrease. Each scarce copy makes a row, which has the least cost of the copies so
//! far for each limit on the skips:
//!
//! ```text
//!               cost of the option     least total with at most that many skips
//! skips         0   1   2              0   1   2
//! first copy    2   0   1              2   0   0
//! second copy   0   1   3              2   1   1
//! ```
//!
//! The second copy would like 0 skips, but that would force 0 skips on the first. So both take 1, at a total of 1. To
//! trace that back, a row only needs to remember its *records*, which are the options where the least total fell.
//!
//! Each copy weighs only a *band* of options around its present pick. To cover a large surplus, the band's options
//! first lie a *spacing* apart, and further sweeps narrow the spacing. For a surplus of 1,000 it is 32, then 4, and
//! then 1.

use super::chains::Chain;
use super::sides::Edge;
use crate::base::error::Result;
use crate::base::memory;
use crate::pipeline::UNMATCHED;
use crate::pipeline::count::tally::Tally;

/// The options that a band has on either side of the present pick. More would see farther, and make each sweep slower.
const BAND_REACH: usize = 16;
/// The most options in a band. [`Row::records`] needs a bit for each.
const BAND_WIDTH: usize = 2 * BAND_REACH + 1;

/// Each sweep divides the spacing by this, so that its band spans two of the previous spacings each way.
const SPACING_DIVISOR: usize = BAND_REACH / 2;

/// The options that are weighed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scope {
    /// All options are weighed, after removing any edges that the chains have.
    Afresh,
    /// Only the options near the present picks are weighed.
    Nearby,
}

/// Which of several equally good options is taken. Changing this between rounds lets picks drift across a plateau.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ties {
    Earliest,
    Latest,
}

/// What the dynamic program remembers of one scarce copy.
struct Row {
    /// The skips of the band's first option, divided by the spacing.
    band_start: usize,
    /// A bit for each option of the band that beats all options before it.
    records: u64,
}

/// A plenty copy, and the number of edges that end before it.
struct Candidate {
    position: u32,
    /// The chain's own edges that end before `position`. They are about to be replaced, so crossing them costs nothing.
    own_before: u32,
    /// The edges of other labels that end before `position`.
    others_before: u32,
}

/// The dynamic program of one chain.
pub(super) struct Picker<'a> {
    pub chain: &'a Chain<'a>,
    /// The present pick of each scarce copy.
    skips: Vec<u32>,
    /// The difference in skips between neighbouring options of a band.
    spacing: usize,
    ties: Ties,
    /// One candidate for each plenty copy.
    candidates: Vec<Candidate>,
    /// For each option of the last row's band, the least total cost with that option or an earlier one.
    least_totals: [i64; BAND_WIDTH],
    /// One row for each scarce copy that the present sweep has passed.
    rows: Vec<Row>,
}

impl<'a> Picker<'a> {
    /// Starts from the edges that `chain` has, or from 0 skips if it has none.
    ///
    /// For each position of the plenty side, `partners` has its partner, and `edges_before` the edges that end before
    /// it.
    pub fn new(chain: &'a Chain<'a>, partners: &[u32], edges_before: &[u32], scope: Scope, ties: Ties) -> Result<Self> {
        let mut skips = memory::zeroed(chain.scarce.len())?;
        let mut candidates = memory::with_capacity(chain.plenty.len())?;
        let mut own_before = 0;
        for (&position, index) in chain.plenty.iter().zip(0..) {
            let others_before = edges_before[position as usize] - own_before;
            candidates.push(Candidate { position, own_before, others_before });
            if partners[position as usize] != UNMATCHED {
                // The chain is in order, so this edge belongs to the scarce copy number `own_before`.
                skips[own_before as usize] = index - own_before;
                own_before += 1;
            }
        }
        let spacing = match scope {
            // At this spacing, one band covers the whole surplus.
            Scope::Afresh => chain.surplus().div_ceil(BAND_WIDTH - 1),
            Scope::Nearby => 1,
        };
        let rows = memory::with_capacity(chain.scarce.len())?;
        Ok(Self { chain, skips, spacing, ties, candidates, least_totals: [0; BAND_WIDTH], rows })
    }

    /// Adds the row of the next scarce copy. `passed` holds the partners of the edges that start before that copy.
    #[inline(always)]
    pub fn weigh_next_copy(&mut self, passed: &Tally) {
        let copy = self.rows.len();
        let surplus = self.chain.surplus();
        // The band is centred on the present pick, unless that would take it past either end of the options.
        let options = surplus.div_ceil(self.spacing) + 1;
        let width = options.min(BAND_WIDTH);
        let present_pick = self.skips[copy] as usize / self.spacing;
        let band_start = present_pick.saturating_sub(BAND_REACH).min(options - width);
        let previous_band_start = self.rows.last().map_or(band_start, |row| row.band_start);
        let band_shift = band_start - previous_band_start;

        let mut least_total = i64::MAX;
        let mut records = 0;
        for option in 0..width {
            let skips = ((band_start + option) * self.spacing).min(surplus);
            let candidate = &self.candidates[copy + skips];
            // An option crosses the passed edges that end after it, and the edges to come that end before it. That is
            // `(all_passed - passed_before) + (others_before - passed_before)`, not counting the chain's own edges.
            // The first term is the same for every option, and is left out.
            let own_passed_before = candidate.own_before.min(copy as u32);
            let passed_before = passed.below(candidate.position) - own_passed_before;
            let cost = i64::from(candidate.others_before) - 2 * i64::from(passed_before);
            // `least_totals` is overwritten in place. From `option` on, it still holds the previous row.
            let total = cost + self.least_totals[(option + band_shift).min(width - 1)];
            let is_record = if self.ties == Ties::Latest { total <= least_total } else { total < least_total };
            // This sets the option's bit if it is a record, without a branch.
            records |= u64::from(is_record) << option;
            least_total = least_total.min(total);
            self.least_totals[option] = least_total;
        }
        self.rows.push(Row { band_start, records });
    }

    /// Takes the best picks from the rows of a finished sweep.
    pub fn trace_back(&mut self) {
        // From the last copy back, each takes its best option that is not past the next copy's pick. That is its last
        // record up to there. There always is one, since the first option of a band is a record.
        let mut next_pick = usize::MAX;
        for (row, skips) in self.rows.iter().zip(&mut self.skips).rev() {
            let allowed_options = (next_pick - row.band_start).min(BAND_WIDTH - 1) + 1;
            let allowed_records = row.records & ((1 << allowed_options) - 1);
            let last_record = allowed_records.ilog2() as usize;
            let pick = row.band_start + last_record;
            *skips = (pick * self.spacing).min(self.chain.surplus()) as u32;
            next_pick = pick;
        }
    }

    /// Returns whether the bands leave options out between those that they weigh, so that a finer sweep is needed.
    pub fn is_coarse(&self) -> bool {
        self.spacing > 1
    }

    /// Prepares for another sweep, with a finer spacing around the present picks.
    pub fn zoom_in(&mut self) {
        self.rows.clear();
        self.least_totals = [0; BAND_WIDTH];
        self.spacing = self.spacing.div_ceil(SPACING_DIVISOR);
    }

    /// Returns the edges of the present picks.
    pub fn edges(&self) -> impl Iterator<Item = Edge> {
        let chain = self.chain;
        let picks = chain.scarce.iter().zip(&self.skips).enumerate();
        picks.map(|(copy, (&position, &skips))| {
            Edge::from_side(chain.side, position, chain.plenty[copy + skips as usize])
        })
    }
}
