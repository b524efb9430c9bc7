//! Two short vectors of numbers, compared without sorting and without allocating.
//!
//! A vector unit looks at all their pairs faster than it could sort them. It sees 32 bits of each number, which
//! nearly always decide. Where they make a tie that is none, the vectors are left to Knight's method.

use std::array::from_fn;

use super::comparison::Comparison;
use super::ranked::Marginal;
use crate::base::cpu::Kernel;
use crate::base::pairs::pairs;
use crate::pipeline::label::numbers::keys::{Domain, Keys, NAN, ZERO, has_nan};

pub(super) const LONGEST_SHORT_VECTOR: usize = 64;

/// So many items are compared side by side.
const BLOCK: usize = 8;

/// `None` if the vectors are too long or differ in length, or if 32 bits do not order the numbers of one.
#[inline]
pub(super) fn compare(x: &impl Keys, y: &impl Keys, kernel: Kernel) -> Option<Comparison> {
    let (length, domains) = (x.len(), [x.domain(), y.domain()]);
    if length > LONGEST_SHORT_VECTOR || y.len() != length {
        return None;
    }
    let [x_keys, y_keys] = &mut [[0; LONGEST_SHORT_VECTOR]; 2];
    if !(x.read(0, &mut x_keys[..length], domains[0], kernel) && y.read(0, &mut y_keys[..length], domains[1], kernel)) {
        return None;
    }
    kernel.vectorized(
        #[inline(always)]
        || {
            let mut items = length;
            if has_nan(&x_keys[..length]) || has_nan(&y_keys[..length]) {
                let is_missing = |side: usize, key: u64| (key == NAN) & (domains[side] == Domain::Float);
                items = 0;
                for item in 0..length {
                    (x_keys[items], y_keys[items]) = (x_keys[item], y_keys[item]);
                    items += usize::from(!(is_missing(0, x_keys[item]) | is_missing(1, y_keys[item])));
                }
            }
            let (x, y) = (&coarse(x_keys, items, domains[0]), &coarse(y_keys, items, domains[1]));
            let [concordant, discordant] = all_pairs(x, y, items);
            let [x, y] = if concordant + discordant == pairs(items) {
                [Marginal::untied(items); 2]
            } else {
                [marginal(&x_keys[..items], x)?, marginal(&y_keys[..items], y)?]
            };
            Some(Comparison { concordant, discordant, x, y, omitted: items < length })
        },
    )
}

/// Numbers that are ordered as the keys are, but may have more ties. Those beyond the items are above no other.
#[inline(always)]
fn coarse(keys: &[u64; LONGEST_SHORT_VECTOR], items: usize, domain: Domain) -> [i32; LONGEST_SHORT_VECTOR] {
    let mut coarse = [i32::MIN; LONGEST_SHORT_VECTOR];
    let blocks = coarse.as_chunks_mut::<BLOCK>().0.iter_mut().zip(keys.as_chunks::<BLOCK>().0);
    for (start, (coarse, keys)) in (0..items as i32).step_by(BLOCK).zip(blocks) {
        let block: [i32; BLOCK] = match domain {
            Domain::Float => from_fn(|lane| ((keys[lane] ^ ZERO) >> 32) as i32),
            Domain::Signed => {
                from_fn(|lane| ((keys[lane] ^ ZERO) as i64).clamp(i32::MIN.into(), i32::MAX.into()) as i32)
            }
            Domain::Unsigned => from_fn(|lane| keys[lane].min(i32::MAX as u64) as i32),
        };
        *coarse = from_fn(|lane| if start + (lane as i32) < items as i32 { block[lane] } else { i32::MIN });
    }
    coarse
}

/// The concordant pairs and the discordant ones.
#[inline(always)]
fn all_pairs(x: &[i32; LONGEST_SHORT_VECTOR], y: &[i32; LONGEST_SHORT_VECTOR], items: usize) -> [u64; 2] {
    let (mut concordant, mut discordant) = ([0; BLOCK], [0; BLOCK]);
    for (own_x, own_y) in x.as_chunks::<BLOCK>().0.iter().zip(y.as_chunks::<BLOCK>().0).take(items.div_ceil(BLOCK)) {
        let (own_x, own_y) = (*own_x, *own_y);
        for (&x, &y) in x[..items].iter().zip(y) {
            tally(&mut concordant, |lane| (x < own_x[lane]) & (y < own_y[lane]));
            tally(&mut discordant, |lane| (x < own_x[lane]) & (y > own_y[lane]));
        }
    }
    [concordant.iter().sum::<u32>().into(), discordant.iter().sum::<u32>().into()]
}

#[inline(always)]
fn tally(counts: &mut [u32; BLOCK], is_counted: impl Fn(usize) -> bool) {
    *counts = from_fn(|lane| counts[lane] + u32::from(is_counted(lane)));
    // This keeps the compiler from vectorising across the caller's turns, which is far slower than across lanes.
    std::hint::black_box(());
}

/// `None` if two different keys are tied in their coarse form.
#[inline(always)]
fn marginal(keys: &[u64], coarse: &[i32; LONGEST_SHORT_VECTOR]) -> Option<Marginal> {
    // An item's rank is the number of lower ones.
    let mut ranks = [[0; BLOCK]; LONGEST_SHORT_VECTOR / BLOCK];
    for (ranks, &own) in ranks.iter_mut().zip(coarse.as_chunks::<BLOCK>().0).take(keys.len().div_ceil(BLOCK)) {
        let mut lower = [0; BLOCK];
        for &other in &coarse[..keys.len()] {
            tally(&mut lower, |lane| other < own[lane]);
        }
        *ranks = lower;
    }
    let ranks = ranks.as_flattened();
    let (mut sizes, mut members) = ([0u8; LONGEST_SHORT_VECTOR], [0u8; LONGEST_SHORT_VECTOR]);
    let (mut levels, mut tied_pairs, mut tied_triples) = (0, 0, 0);
    for (item, &rank) in ranks[..keys.len()].iter().enumerate() {
        let earlier = sizes[rank as usize];
        (sizes[rank as usize], members[rank as usize]) = (earlier + 1, item as u8);
        levels += usize::from(earlier == 0);
        tied_pairs += u64::from(earlier);
        tied_triples += pairs(earlier.into());
    }
    let are_true_ties = keys.iter().zip(ranks).all(|(&key, &rank)| key == keys[usize::from(members[rank as usize])]);
    are_true_ties.then_some(Marginal { items: keys.len(), levels, tied_pairs, tied_triples: tied_triples.into() })
}
