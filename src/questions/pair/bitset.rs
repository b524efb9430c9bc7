//! The whole pipeline at once for words and sentences, where setting the stages up would cost the most.
//!
//! A set of positions is one machine word. Each element of the first sequence is compared with all of the second
//! at once, takes the first free one of its copies, and crosses the taken positions beyond that. Where there are
//! only a few ways to drop the surplus, each is tried.

use std::hint::select_unpredictable;

use super::score::Score;
use crate::base::cpu::{Kernel, LANES, equal_lanes};
use crate::base::pairs::pairs;
use crate::base::sets::members;
use crate::pipeline::label::numbers::keys::Keys;
use crate::pipeline::matching::rules::Rules;

const LONGEST: usize = u64::BITS as usize;

/// With more ways to drop than this, the search is faster than trying each.
const MOST_WAYS: u32 = 100;
/// Each surplus copy at least doubles the ways.
const MOST_SURPLUS: usize = MOST_WAYS.ilog2() as usize;

/// A set of positions.
type Set = u64;

/// A short sequence of keys, which are equal where its elements are.
pub(crate) struct KeyBlock {
    keys: [u32; LONGEST],
    pub length: usize,
}

/// It is filled in place, since moving it would cost as much as comparing two words.
impl KeyBlock {
    #[inline(always)]
    pub fn blank(length: usize) -> Self {
        Self { keys: [0; LONGEST], length }
    }

    /// The keys to fill in. `None` if they are too many.
    #[inline(always)]
    pub fn keys_mut(&mut self) -> Option<&mut [u32]> {
        self.keys.get_mut(..self.length)
    }

    /// Fills this block and the other. False if the numbers are too many or of two kinds, or if two only share a hash.
    #[inline]
    pub fn read_pair(&mut self, other: &mut Self, a: &impl Keys, b: &impl Keys, kernel: Kernel) -> bool {
        let (Some(x), Some(y)) = (self.keys_mut(), other.keys_mut()) else { return false };
        let (wide, domain) = (&mut [0; 2 * LONGEST][..x.len() + y.len()], a.domain());
        let (wide_x, wide_y) = wide.split_at_mut(x.len());
        if !(a.read(0, wide_x, domain, kernel) && b.read(0, wide_y, domain, kernel)) {
            return false;
        }
        kernel.vectorized(
            #[inline(always)]
            || {
                let (wide_x, wide_y) = wide.split_at(self.length);
                let fold = |key: &u64| (key ^ key >> 32) as u32;
                self.keys.iter_mut().zip(wide_x).for_each(|(key, wide)| *key = fold(wide));
                other.keys.iter_mut().zip(wide_y).for_each(|(key, wide)| *key = fold(wide));
                // Folding loses nothing if the upper halves are all the same.
                wide.iter().fold(0, |differing, key| differing | key ^ wide[0]) >> 32 == 0
                    || self.confirm(other, |here, there| wide_x[here] == wide_y[there])
            },
        )
    }

    #[inline(always)]
    fn all(&self) -> Set {
        Set::MAX.unbounded_shr((LONGEST - self.length) as u32)
    }

    /// The positions that have this key, and perhaps some beyond the end.
    #[inline(always)]
    fn copies_of(&self, key: u32) -> Set {
        let groups = self.keys.as_chunks().0;
        let mut copies = equal_lanes(&groups[0], key);
        for (group, keys) in groups.iter().enumerate().skip(1) {
            if self.length > LANES * group {
                copies |= equal_lanes(keys, key) << (LANES * group);
            }
        }
        copies
    }

    /// For keys that are only hashes: whether `are_equal` holds of each two positions with one key, here and there.
    #[inline(always)]
    pub fn confirm(&self, other: &Self, are_equal: impl Fn(usize, usize) -> bool) -> bool {
        let copies = |position: usize| members(other.copies_of(self.keys[position]) & other.all());
        (0..self.length).all(|position| copies(position).all(|copy| are_equal(position, copy)))
    }
}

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

/// [`score`] for numbers that fit a [`KeyBlock`].
#[inline]
pub(crate) fn score_numbers(a: &impl Keys, b: &impl Keys, rules: Rules, kernel: Kernel) -> Option<Score> {
    let (mut x, mut y) = (KeyBlock::blank(a.len()), KeyBlock::blank(b.len()));
    if x.read_pair(&mut y, a, b, kernel) { score(&x, &y, rules, kernel) } else { None }
}

/// The score, unless it is an error or takes a search.
#[inline(always)]
pub(crate) fn score(a: &KeyBlock, b: &KeyBlock, rules: Rules, kernel: Kernel) -> Option<Score> {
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

/// Each element's target or −1, and its crossings.
#[cfg(feature = "python")]
pub(crate) struct BitsetAlignment {
    pub mapping: [i8; LONGEST],
    pub crossings: [i8; LONGEST],
}

/// Like [`score`]. It leaves every choice to the search, so that ties are broken in one way only.
#[cfg(feature = "python")]
pub(crate) fn align(a: &KeyBlock, b: &KeyBlock, rules: Rules, kernel: Kernel) -> Option<(Score, BitsetAlignment)> {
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
            let mut found = BitsetAlignment { mapping: [-1; LONGEST], crossings: [0; LONGEST] };
            for (position, &(target, earlier)) in steps[..a.length].iter().enumerate() {
                if target != 0 {
                    // It crosses the targets that are earlier or lower, but not both.
                    let lower = earliest.taken & (target - 1);
                    found.mapping[position] = target.trailing_zeros() as i8;
                    found.crossings[position] = (earlier ^ lower).count_ones() as i8;
                }
            }
            Some((earliest.score(a, b, rules)?, found))
        },
    )
}
