//! The whole pipeline at once for words and sentences, where setting the stages up would cost the most.
//!
//! A set of positions is one machine word. Each element of the first sequence is compared with all of the second at
//! once. It takes the first of its copies that is still free, and crosses the taken positions beyond that copy. Where
//! there are only a few ways to drop the surplus, each way is tried.
//!
//! The time of a call on two short words is sensitive to small changes here, and above all to what is inlined.

use std::hint::select_unpredictable;

use super::key_block::{KeyBlock, LONGEST_KEY_BLOCK, Set};
use super::question::{Answer, Question};
use super::score::Score;
use super::sides::Sides;
use crate::base::cpu::Kernel;
use crate::base::job::Job;
use crate::base::pairs::pairs;
use crate::base::paths::Path;
use crate::base::sets::members;
use crate::pipeline::UNMATCHED;
use crate::pipeline::matching::rules::Rules;

/// With more ways to drop than this, the pipeline's search is faster than trying each way.
const MOST_WAYS_TO_DROP: u32 = 100;

/// Each surplus copy at least doubles the ways to drop, so more surplus copies than this give too many ways.
const MOST_SURPLUS_COPIES: usize = MOST_WAYS_TO_DROP.ilog2() as usize;

/// The matching that keeps the earliest copies.
#[derive(Default)]
struct Earliest {
    /// The positions of the second sequence that are matched.
    taken: Set,
    /// The positions of the second sequence whose element the first sequence has too.
    shared: Set,
    /// The positions of the first sequence whose element has copies in the second, but came when all were taken.
    late: Set,
    swaps: u32,
    /// The number of pairs of matched elements that are equal, and so can never cross.
    equal_pairs: u32,
}

impl Earliest {
    /// Matches the positions `kept_in_a` of `a` with the positions `kept_in_b` of `b`.
    ///
    /// `visit` gets each position of `kept_in_a` with two sets. The first set has the position's target, or is empty if
    /// there is no target. The second set has the targets of the earlier positions.
    #[inline(always)]
    fn new(
        a: &KeyBlock,
        b: &KeyBlock,
        kept_in_a: impl Iterator<Item = usize>,
        kept_in_b: Set,
        mut visit: impl FnMut(usize, Set, Set),
    ) -> Self {
        let mut matching = Self::default();
        for position in kept_in_a {
            let copies = b.copies_of(a.keys[position]) & kept_in_b;
            let free = copies & !matching.taken;
            // This keeps only the lowest bit. Without a free copy, `target` is empty.
            let target = free & free.wrapping_neg();
            visit(position, target, matching.taken);

            // These three lines stand for an `if target != 0`, which would be unpredictable. The negative of `target`
            // is the set of all positions from the target on, or is empty if `target` is.
            matching.swaps += (matching.taken & target.wrapping_neg()).count_ones();
            matching.equal_pairs += select_unpredictable(target != 0, (matching.taken & copies).count_ones(), 0);
            matching.late |= Set::from((copies != 0) & (target == 0)) << position;

            matching.taken |= target;
            matching.shared |= copies;
        }
        matching
    }

    /// Returns whether an element that both sides have has more copies on one side, so that other copies could be kept.
    #[inline(always)]
    fn has_choice(&self) -> bool {
        self.late != 0 || self.shared != self.taken
    }

    /// Returns the score, or `None` if the `rules` make it an error. The pipeline then says which error.
    #[inline(always)]
    fn score(&self, a: &KeyBlock, b: &KeyBlock, rules: Rules) -> Option<Score> {
        let matched = self.taken.count_ones() as usize;
        let dropped = a.length + b.length - 2 * matched;
        let distance = self.swaps.into();
        let max_distance = pairs(matched) - u64::from(self.equal_pairs);
        let optimal = self.swaps == 0 || !self.has_choice() || rules.unmatched.searches();
        let without_cost = Score { distance, max_distance, matched, dropped, optimal, differs_unseen: false };
        let score = without_cost.with_drop_cost(rules.drop_cost).ok()?;
        if dropped == 0 || rules.unmatched.drops() { Some(score) } else { None }
    }
}

/// Answers the `question`, and returns what `reply` makes of the answer.
///
/// Returns `None` if the `sides` are too long or have no keys, or if the answer is an error or takes a search.
#[inline(always)]
pub(super) fn answer<T>(
    sides: &impl Sides,
    question: Question,
    rules: Rules,
    job: Job,
    reply: impl FnOnce(Answer) -> T,
) -> Option<T> {
    let [length_a, length_b] = sides.lengths();
    if length_a > LONGEST_KEY_BLOCK || length_b > LONGEST_KEY_BLOCK {
        return None;
    }
    let mut a = KeyBlock::blank(length_a);
    let mut b = KeyBlock::blank(length_b);
    if !sides.fill(&mut a, &mut b, job.kernel) {
        return None;
    }
    if question != Question::Alignment {
        let score = score(&a, &b, rules, job.kernel)?;
        job.note(Path::Bitset);
        return Some(reply(score.into()));
    }
    let mut targets = [UNMATCHED; LONGEST_KEY_BLOCK];
    let mut crossings = [0; LONGEST_KEY_BLOCK];
    let score = align(&a, &b, rules, job.kernel, &mut targets, &mut crossings)?;
    job.note(Path::Bitset);
    Some(reply(Answer { score, targets: targets[..length_a].into(), crossings: crossings[..length_a].into() }))
}

/// Returns the score, or `None` if it is an error or takes a search.
#[inline(always)]
fn score(a: &KeyBlock, b: &KeyBlock, rules: Rules, kernel: Kernel) -> Option<Score> {
    let mut earliest = kernel.vectorized(
        #[inline(always)]
        // The `min` never changes the length. It spares a bounds check for each position.
        || Earliest::new(a, b, 0..a.length.min(LONGEST_KEY_BLOCK), b.all_positions(), |_, _, _| {}),
    );
    if rules.unmatched.searches() && earliest.swaps > 0 && earliest.has_choice() {
        earliest.swaps = fewest_swaps(a, b, &earliest, kernel)?;
    }
    earliest.score(a, b, rules)
}

/// One copy too many of an element. Any one of the element's `copies` on that side may be dropped for it.
#[derive(Clone, Copy)]
struct Surplus {
    is_in_a: bool,
    copies: Set,
}

/// Tries each way to drop the surplus that `earliest` has found, and returns the fewest swaps. Returns `None` if there
/// are too many ways.
#[inline(never)]
fn fewest_swaps(a: &KeyBlock, b: &KeyBlock, earliest: &Earliest, kernel: Kernel) -> Option<u32> {
    let copies_at = |side: &KeyBlock, position: usize| side.copies_of(side.keys[position]) & side.all_positions();
    let spare = earliest.shared & !earliest.taken;
    let in_a = members(earliest.late).map(|position| Surplus { is_in_a: true, copies: copies_at(a, position) });
    let in_b = members(spare).map(|position| Surplus { is_in_a: false, copies: copies_at(b, position) });

    let mut surpluses = [Surplus { is_in_a: true, copies: 0 }; MOST_SURPLUS_COPIES];
    let mut count = 0;
    let mut ways = 1;
    for surplus in in_a.chain(in_b) {
        ways *= surplus.copies.count_ones();
        if ways > MOST_WAYS_TO_DROP || count == MOST_SURPLUS_COPIES {
            return None;
        }
        surpluses[count] = surplus;
        count += 1;
    }
    let kept = (a.all_positions(), earliest.shared);
    Some(fewest_swaps_without(a, b, &surpluses[..count], kept, kernel))
}

/// Returns the fewest swaps between the `kept` positions of `a` and of `b`, over all ways to drop one more copy for
/// each of the `surpluses`.
fn fewest_swaps_without(a: &KeyBlock, b: &KeyBlock, surpluses: &[Surplus], kept: (Set, Set), kernel: Kernel) -> u32 {
    let (kept_in_a, kept_in_b) = kept;
    let Some((surplus, later_surpluses)) = surpluses.split_first() else {
        return kernel.vectorized(
            #[inline(always)]
            || Earliest::new(a, b, members(kept_in_a), kept_in_b, |_, _, _| {}).swaps,
        );
    };
    let kept_on_its_side = if surplus.is_in_a { kept_in_a } else { kept_in_b };
    let mut fewest = u32::MAX;
    for position in members(surplus.copies & kept_on_its_side) {
        let remaining = kept_on_its_side & !(1 << position);
        let still_kept = if surplus.is_in_a { (remaining, kept_in_b) } else { (kept_in_a, remaining) };
        fewest = fewest.min(fewest_swaps_without(a, b, later_surpluses, still_kept, kernel));
    }
    fewest
}

/// Returns the score as [`score`] does, and fills in the `targets` and `crossings` of the matched positions.
///
/// If the `rules` ask for a search, this leaves every choice to the pipeline, so that ties are broken in one way only.
fn align(
    a: &KeyBlock,
    b: &KeyBlock,
    rules: Rules,
    kernel: Kernel,
    targets: &mut [u32; LONGEST_KEY_BLOCK],
    crossings: &mut [u32; LONGEST_KEY_BLOCK],
) -> Option<Score> {
    kernel.vectorized(
        #[inline(always)]
        || {
            // For each position, `steps` has its target as a set, and the targets of the positions before it.
            let mut steps = [(0, 0); LONGEST_KEY_BLOCK];
            let record = |position: usize, target, earlier_targets| steps[position] = (target, earlier_targets);
            let earliest = Earliest::new(a, b, 0..a.length.min(LONGEST_KEY_BLOCK), b.all_positions(), record);
            if rules.unmatched.searches() && earliest.has_choice() {
                return None;
            }
            for (position, &(target, earlier_targets)) in steps[..a.length].iter().enumerate() {
                if target != 0 {
                    // An element crosses the elements that come earlier or have a lower target, but not both.
                    let lower_targets = earliest.taken & (target - 1);
                    targets[position] = target.trailing_zeros();
                    crossings[position] = (earlier_targets ^ lower_targets).count_ones();
                }
            }
            earliest.score(a, b, rules)
        },
    )
}
