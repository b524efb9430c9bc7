//! The whole pipeline at once for words and sentences, where setting the stages up would cost the most.
//!
//! A set of positions is one machine word. Each element of the first sequence is compared with all of the second
//! at once, takes the first free one of its copies, and crosses the taken positions beyond that.

use super::score::Score;
use crate::base::cpu::{Kernel, LANES, equal_lanes};
use crate::base::pairs::pairs;
use crate::pipeline::label::keys::{Domain, Keys};
use crate::pipeline::matching::rules::Rules;

const LONGEST: usize = u64::BITS as usize;

/// A short sequence of keys, which are equal where its elements are.
pub(crate) struct Short {
    keys: [u32; LONGEST],
    length: usize,
}

/// It is filled in place, since moving it would cost as much as comparing two words.
impl Short {
    #[inline(always)]
    pub fn blank(length: usize) -> Self {
        Self { keys: [0; LONGEST], length }
    }

    /// The keys to fill in. `None` if they are too many.
    #[inline(always)]
    pub fn keys_mut(&mut self) -> Option<&mut [u32]> {
        self.keys.get_mut(..self.length)
    }

    /// `None` unless they are few, and integers from 0 to 2³² − 1.
    #[inline]
    fn read(&mut self, numbers: &impl Keys, kernel: Kernel) -> Option<()> {
        let keys = self.keys_mut()?;
        let wide = &mut [0; LONGEST][..keys.len()];
        numbers.read(0, wide, Domain::Unsigned, kernel).then_some(())?;
        keys.iter_mut().zip(&*wide).for_each(|(key, &wide)| *key = wide as u32);
        (wide.iter().fold(0, |all, key| all | key) >> u32::BITS == 0).then_some(())
    }

    /// The positions that have this key, and perhaps some beyond the end.
    #[inline(always)]
    fn copies_of(&self, key: u32) -> u64 {
        let groups = self.keys.as_chunks().0;
        let mut copies = equal_lanes(&groups[0], key);
        for (group, keys) in groups.iter().enumerate().skip(1) {
            if self.length > LANES * group {
                copies |= equal_lanes(keys, key) << (LANES * group);
            }
        }
        copies
    }
}

/// [`score`] for numbers that can be read as short sequences.
#[inline]
pub(crate) fn score_numbers(a: &impl Keys, b: &impl Keys, rules: Rules, kernel: Kernel) -> Option<Score> {
    let (mut x, mut y) = (Short::blank(a.len()), Short::blank(b.len()));
    x.read(a, kernel)?;
    y.read(b, kernel)?;
    score(&x, &y, rules, kernel)
}

/// The score, unless it is an error or takes a search.
#[inline]
pub(crate) fn score(a: &Short, b: &Short, rules: Rules, kernel: Kernel) -> Option<Score> {
    kernel.vectorized(
        #[inline(always)]
        || {
            let all = u64::MAX.unbounded_shr((LONGEST - b.length) as u32);
            // `shared` has the positions of `b` whose element `a` has too.
            let (mut taken, mut shared, mut ran_out) = (0u64, 0, false);
            let (mut swaps, mut equal_pairs) = (0, 0);
            for &key in &a.keys[..a.length] {
                let copies = b.copies_of(key) & all;
                let free = copies & !taken;
                let first = free & free.wrapping_neg();
                // Without a free copy, `first` is 0 and these add nothing. That spares an unpredictable branch.
                swaps += (taken & first.wrapping_neg()).count_ones();
                equal_pairs += u32::from(first != 0) * (taken & copies).count_ones();
                ran_out |= (copies != 0) & (first == 0);
                (taken, shared) = (taken | first, shared | copies);
            }
            let matched = taken.count_ones() as usize;
            let dropped = a.length + b.length - 2 * matched;
            let has_choice = ran_out || shared != taken;
            let optimal = swaps == 0 || !has_choice;
            if (dropped > 0 && !rules.unmatched.drops()) || (!optimal && rules.unmatched.searches()) {
                return None;
            }
            let (distance, max_distance) = (swaps.into(), pairs(matched) - u64::from(equal_pairs));
            Score { distance, max_distance, matched, dropped, optimal }.with_drop_cost(rules.drop_cost).ok()
        },
    )
}
