//! The whole pipeline at once for words and sentences, where setting the stages up would cost the most.
//!
//! A set of positions is one machine word. Each element of the first sequence is compared with all of the second
//! at once, takes the first free one of its copies, and crosses the taken positions beyond that. Where there are
//! only a few ways to drop the surplus, each is tried.

use std::hint::select_unpredictable;

use super::key_block::{KeyBlock, LONGEST, Set};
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

/// With more ways to drop than this, the search is faster than trying each.
const MOST_WAYS: u32 = 100;
/// Each surplus copy at least doubles the ways.
const MOST_SURPLUS: usize = MOST_WAYS.ilog2() as usize;

/// The matching that keeps the earliest copies.
#[derive(Default)]
struct Earliest {
    /// The positions of the second sequence that are matched, and those whose element the first has too.
    taken: Set,
    shared: Set,
    /// The positions of the first that came too late for a copy.
    late: Set,
    swaps: u32,
    equal_pairs: u32,
}

impl Earliest {
    /// Matches some positions of `a` with some of `b`. `visit` gets each of the former, with a set of its target
    /// or an empty one, and the positions taken before.
    #[inline(always)]
    fn new(
        a: &KeyBlock,
        b: &KeyBlock,
        from: impl Iterator<Item = usize>,
        to: Set,
        mut visit: impl FnMut(usize, Set, Set),
    ) -> Self {
        let mut it = Self::default();
        for position in from {
            let copies = b.copies_of(a.keys[position]) & to;
            let free = copies & !it.taken;
            let first = free & free.wrapping_neg();
            visit(position, first, it.taken);
            // Without a free copy, `first` is 0 and these add nothing. That spares an unpredictable branch.
            it.swaps += (it.taken & first.wrapping_neg()).count_ones();
            it.equal_pairs += select_unpredictable(first != 0, (it.taken & copies).count_ones(), 0);
            it.late |= Set::from((copies != 0) & (first == 0)) << position;
            (it.taken, it.shared) = (it.taken | first, it.shared | copies);
        }
        it
    }

    #[inline(always)]
    fn has_choice(&self) -> bool {
        self.late != 0 || self.shared != self.taken
    }

    /// `None` if it is an error.
    #[inline(always)]
    fn score(&self, a: &KeyBlock, b: &KeyBlock, rules: Rules) -> Option<Score> {
        let matched = self.taken.count_ones() as usize;
        let dropped = a.length + b.length - 2 * matched;
        let (distance, max_distance) = (self.swaps.into(), pairs(matched) - u64::from(self.equal_pairs));
        let optimal = self.swaps == 0 || !self.has_choice() || rules.unmatched.searches();
        let score = Score { distance, max_distance, matched, dropped, optimal, differs_unseen: false };
        score.with_drop_cost(rules.drop_cost).ok().filter(|_| dropped == 0 || rules.unmatched.drops())
    }
}

/// `None` if the sides are too long or have no keys, or if the answer is an error or takes a search.
#[inline(always)]
pub(super) fn answer<T>(
    sides: &impl Sides,
    question: Question,
    rules: Rules,
    job: Job,
    reply: impl FnOnce(Answer) -> T,
) -> Option<T> {
    let [a, b] = sides.lengths();
    if a > LONGEST || b > LONGEST {
        return None;
    }
    let mut x = KeyBlock::blank(a);
    let mut y = KeyBlock::blank(b);
    if !sides.fill(&mut x, &mut y, job.kernel) {
        return None;
    }
    if question != Question::Alignment {
        let score = score(&x, &y, rules, job.kernel)?;
        job.note(Path::Bitset);
        return Some(reply(score.into()));
    }
    let mut targets = [UNMATCHED; LONGEST];
    let mut crossings = [0; LONGEST];
    let score = align(&x, &y, rules, job.kernel, &mut targets, &mut crossings)?;
    job.note(Path::Bitset);
    Some(reply(Answer { score, targets: targets[..a].into(), crossings: crossings[..a].into() }))
}

/// The score, unless it is an error or takes a search.
#[inline(always)]
fn score(a: &KeyBlock, b: &KeyBlock, rules: Rules, kernel: Kernel) -> Option<Score> {
    let mut earliest = kernel.vectorized(
        #[inline(always)]
        || Earliest::new(a, b, 0..a.length.min(LONGEST), b.all(), |_, _, _| {}),
    );
    if rules.unmatched.searches() && earliest.swaps > 0 && earliest.has_choice() {
        earliest.swaps = fewest_swaps(a, b, &earliest, kernel)?;
    }
    earliest.score(a, b, rules)
}

/// A copy too many, on the side where it is.
#[derive(Clone, Copy)]
struct Surplus {
    is_in_a: bool,
    copies: Set,
}

/// Tries each way to drop the surplus. `None` if there are too many.
#[inline(never)]
fn fewest_swaps(a: &KeyBlock, b: &KeyBlock, earliest: &Earliest, kernel: Kernel) -> Option<u32> {
    let in_a = members(earliest.late).map(|at| Surplus { is_in_a: true, copies: a.copies_of(a.keys[at]) & a.all() });
    let spare = members(earliest.shared & !earliest.taken);
    let in_b = spare.map(|at| Surplus { is_in_a: false, copies: b.copies_of(b.keys[at]) & b.all() });
    let mut surplus = [Surplus { is_in_a: true, copies: 0 }; MOST_SURPLUS];
    let (mut count, mut ways) = (0, 1);
    for each in in_a.chain(in_b) {
        ways *= each.copies.count_ones();
        if ways > MOST_WAYS || count == MOST_SURPLUS {
            return None;
        }
        surplus[count] = each;
        count += 1;
    }
    Some(least_without(a, b, &surplus[..count], (a.all(), earliest.shared), kernel))
}

/// The fewest swaps between these positions of each side, once the `surplus` is dropped from them.
fn least_without(a: &KeyBlock, b: &KeyBlock, surplus: &[Surplus], (from, to): (Set, Set), kernel: Kernel) -> u32 {
    let Some((next, rest)) = surplus.split_first() else {
        return kernel.vectorized(
            #[inline(always)]
            || Earliest::new(a, b, members(from), to, |_, _, _| {}).swaps,
        );
    };
    let options = members(next.copies & if next.is_in_a { from } else { to });
    let without = |copy: Set| if next.is_in_a { (from & !copy, to) } else { (from, to & !copy) };
    options.map(|position| least_without(a, b, rest, without(1 << position), kernel)).min().unwrap_or(u32::MAX)
}

/// Like [`score`], and fills in the `targets` and `crossings` of the matched positions. It leaves every choice to the
/// search, so that ties are broken in one way only.
fn align(
    a: &KeyBlock,
    b: &KeyBlock,
    rules: Rules,
    kernel: Kernel,
    targets: &mut [u32; LONGEST],
    crossings: &mut [u32; LONGEST],
) -> Option<Score> {
    kernel.vectorized(
        #[inline(always)]
        || {
            // For each position, its target as a set, and the targets of the positions before it.
            let mut steps = [(0, 0); LONGEST];
            let note = |position: usize, target, earlier| steps[position] = (target, earlier);
            let earliest = Earliest::new(a, b, 0..a.length.min(LONGEST), b.all(), note);
            if rules.unmatched.searches() && earliest.has_choice() {
                return None;
            }
            for (position, &(target, earlier)) in steps[..a.length].iter().enumerate() {
                if target != 0 {
                    // It crosses the targets that are earlier or lower, but not both.
                    let lower = earliest.taken & (target - 1);
                    targets[position] = target.trailing_zeros();
                    crossings[position] = (earlier ^ lower).count_ones();
                }
            }
            earliest.score(a, b, rules)
        },
    )
}
