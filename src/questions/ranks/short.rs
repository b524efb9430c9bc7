//! Two short vectors of numbers, compared without sorting and without allocating.
//!
//! A vector unit looks at all their pairs faster than it could sort them. It sees a *coarse* form of each number, which
//! has 32 bits and nearly always decides. If two different numbers have the same coarse form, as 1.0 and 1.0000001 do,
//! the vectors are left to Knight's method.

use std::array::from_fn;

use super::comparison::Comparison;
use super::missing::keep_complete;
use super::ranked::Marginal;
use crate::base::cpu::Kernel;
use crate::base::pairs::pairs;
use crate::pipeline::label::numbers::keys::{Domain, Keys, ZERO_KEY, has_nan};

/// The most items of a short vector. The number of pairs grows as its square, so longer vectors are sorted.
pub(super) const LONGEST_SHORT_VECTOR: usize = 64;

/// The number of items that are compared side by side. They make one *block*.
const COARSE_LANES: usize = 8;

/// The coarse form of each number of a vector, and [`PADDING_BELOW_ALL`] after the last.
type Coarse = [i32; LONGEST_SHORT_VECTOR];

/// A lane counts only the items that are lower than its own, so a lane with this value counts nothing.
const PADDING_BELOW_ALL: i32 = i32::MIN;

/// Returns `None` if the vectors are too long or differ in length, or if 32 bits do not order a vector's numbers.
#[inline]
pub(super) fn compare(x: &impl Keys, y: &impl Keys, kernel: Kernel) -> Option<Comparison> {
    let length = x.len();
    let x_domain = x.domain();
    let y_domain = y.domain();
    if length > LONGEST_SHORT_VECTOR || y.len() != length {
        return None;
    }
    let [x_keys, y_keys] = &mut [[0; LONGEST_SHORT_VECTOR]; 2];
    if !x.read(0, &mut x_keys[..length], x_domain, kernel) {
        return None;
    }
    if !y.read(0, &mut y_keys[..length], y_domain, kernel) {
        return None;
    }
    kernel.vectorized(
        #[inline(always)]
        || {
            let mut items = length;
            if has_nan(&x_keys[..length]) || has_nan(&y_keys[..length]) {
                items = keep_complete(x_keys, x_domain, y_keys, y_domain, 0..length);
            }
            let x_coarse = &coarse(x_keys, items, x_domain);
            let y_coarse = &coarse(y_keys, items, y_domain);
            let [concordant, discordant] = count_pairs(x_coarse, y_coarse, items);
            let is_untied = concordant + discordant == pairs(items);
            let [x, y] = if is_untied {
                [Marginal::untied(items); 2]
            } else {
                [marginal(&x_keys[..items], x_coarse)?, marginal(&y_keys[..items], y_coarse)?]
            };
            Some(Comparison { concordant, discordant, x, y, omitted: items < length })
        },
    )
}

/// Returns numbers that are ordered as the first `items` of the `keys` are, but may have more ties.
#[inline(always)]
fn coarse(keys: &[u64; LONGEST_SHORT_VECTOR], items: usize, domain: Domain) -> Coarse {
    let mut coarse = [PADDING_BELOW_ALL; LONGEST_SHORT_VECTOR];
    let (coarse_blocks, _) = coarse.as_chunks_mut::<COARSE_LANES>();
    let (key_blocks, _) = keys.as_chunks::<COARSE_LANES>();
    let starts = (0..items as i32).step_by(COARSE_LANES);
    for (start, (coarse, keys)) in starts.zip(coarse_blocks.iter_mut().zip(key_blocks)) {
        // `^ ZERO_KEY` turns a key into a signed number. A float keeps its high half, and an integer is clamped.
        let block: [i32; COARSE_LANES] = match domain {
            Domain::Float => from_fn(|lane| ((keys[lane] ^ ZERO_KEY) >> 32) as i32),
            Domain::Signed => from_fn(|lane| {
                let number = (keys[lane] ^ ZERO_KEY) as i64;
                number.clamp(i32::MIN.into(), i32::MAX.into()) as i32
            }),
            Domain::Unsigned => from_fn(|lane| keys[lane].min(i32::MAX as u64) as i32),
        };
        *coarse = from_fn(|lane| {
            let item = start + lane as i32;
            if item < items as i32 { block[lane] } else { PADDING_BELOW_ALL }
        });
    }
    coarse
}

/// Counts the concordant pairs and the discordant pairs. Each pair is counted by the lane of its higher item in `x`.
#[inline(always)]
fn count_pairs(x: &Coarse, y: &Coarse, items: usize) -> [u64; 2] {
    let mut concordant = [0; COARSE_LANES];
    let mut discordant = [0; COARSE_LANES];
    let (x_blocks, _) = x.as_chunks::<COARSE_LANES>();
    let (y_blocks, _) = y.as_chunks::<COARSE_LANES>();
    for (&own_x, &own_y) in x_blocks.iter().zip(y_blocks).take(items.div_ceil(COARSE_LANES)) {
        for (&other_x, &other_y) in x[..items].iter().zip(y) {
            // `&` stands for `&&`, and spares its branch.
            tally(&mut concordant, |lane| (other_x < own_x[lane]) & (other_y < own_y[lane]));
            tally(&mut discordant, |lane| (other_x < own_x[lane]) & (other_y > own_y[lane]));
        }
    }
    [concordant.iter().sum::<u32>().into(), discordant.iter().sum::<u32>().into()]
}

/// Adds 1 to the count of each lane that `is_counted`, without a branch.
#[inline(always)]
fn tally(counts: &mut [u32; COARSE_LANES], is_counted: impl Fn(usize) -> bool) {
    *counts = from_fn(|lane| counts[lane] + u32::from(is_counted(lane)));
    // This keeps the compiler from vectorising across the caller's turns, which is far slower than across lanes.
    std::hint::black_box(());
}

/// Returns the marginal of one vector, or `None` if two different `keys` are tied in their `coarse` form.
#[inline(always)]
fn marginal(keys: &[u64], coarse: &Coarse) -> Option<Marginal> {
    let mut ranks = [[0; COARSE_LANES]; LONGEST_SHORT_VECTOR / COARSE_LANES];
    fill_ranks(&mut ranks, coarse, keys.len());
    let ranks = ranks.as_flattened();

    let mut size_by_rank = [0u8; LONGEST_SHORT_VECTOR];
    let mut last_item_by_rank = [0u8; LONGEST_SHORT_VECTOR];
    // These sums are those of `Marginal::take_in`, except that 64 bits hold the triples of a short vector.
    let mut levels = 0;
    let mut tied_pairs = 0;
    let mut tied_triples = 0;
    for (item, &rank) in ranks[..keys.len()].iter().enumerate() {
        let earlier_on_level = size_by_rank[rank as usize];
        size_by_rank[rank as usize] = earlier_on_level + 1;
        last_item_by_rank[rank as usize] = item as u8;
        // This counts the level if it was empty, without a branch.
        levels += usize::from(earlier_on_level == 0);
        tied_pairs += u64::from(earlier_on_level);
        tied_triples += pairs(earlier_on_level.into());
    }

    let are_true_ties = keys.iter().zip(ranks).all(|(&key, &rank)| {
        let last_of_rank = usize::from(last_item_by_rank[rank as usize]);
        key == keys[last_of_rank]
    });
    are_true_ties.then_some(Marginal { items: keys.len(), levels, tied_pairs, tied_triples: tied_triples.into() })
}

/// Gives each of the first `items` its rank, which is the number of lower items. So tied items share a rank.
#[inline(always)]
fn fill_ranks(ranks: &mut [[u32; COARSE_LANES]], coarse: &Coarse, items: usize) {
    let (blocks, _) = coarse.as_chunks::<COARSE_LANES>();
    for (ranks, &own) in ranks.iter_mut().zip(blocks).take(items.div_ceil(COARSE_LANES)) {
        let mut lower = [0; COARSE_LANES];
        for &other in &coarse[..items] {
            tally(&mut lower, |lane| other < own[lane]);
        }
        *ranks = lower;
    }
}
