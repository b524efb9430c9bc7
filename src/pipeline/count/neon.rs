//! The NEON kernel, which counts by [`shuffles`](super::shuffles). NEON's table look-up serves as the shuffle.
#![allow(unsafe_code)]

use std::arch::aarch64::*;

use bytemuck::cast;

use super::backend::Backend;
use super::shuffles::{NARROW_SHUFFLES, count_lower_after, shuffle_table, sum_of_lane_numbers};
use super::split::Split;
use crate::base::cpu::neon::Neon;

impl Backend for Neon {
    const LEAF: usize = 4 * size_of::<uint8x16_t>();
    const MIRRORS: bool = true;

    fn split_wide(self, split: &mut Split<u32>, end: usize) {
        // SAFETY: `self` proves that the CPU has the function's features.
        unsafe { split_wide(split, end) }
    }

    fn split_narrow(self, split: &mut Split<u16>) {
        // SAFETY: `self` proves that the CPU has the function's features.
        unsafe { split_narrow(split) }
    }

    fn leaf(self, values: &[u16]) -> u64 {
        // SAFETY: `self` proves that the CPU has the function's features.
        unsafe { leaf(values) }
    }
}

/// Returns a mask with a bit for each low lane, and the number of low lanes.
///
/// There is no cheap scalar population count, so one sum gives both: each low lane adds its bit to the low byte of the
/// sum, and 1 to the high byte.
#[target_feature(enable = "neon")]
#[inline]
fn mask_and_count(is_low: uint16x8_t) -> (usize, usize) {
    let weights = cast(std::array::from_fn::<u16, 8, _>(|lane| 256 + (1 << lane)));
    let sum = usize::from(vaddvq_u16(vandq_u16(is_low, weights)));
    (sum % 256, sum / 256)
}

/// Continues `split` up to `end`. One call must take at most a stride, or the 16-bit `lows_by_lane` would overflow.
#[target_feature(enable = "neon")]
fn split_wide(split: &mut Split<u32>, end: usize) {
    // Each lane has four bytes, and the look-up moves single bytes.
    static WIDE_SHUFFLES: [[[u8; 4]; 8]; 256] = shuffle_table();
    let pivot = vdupq_n_u32(split.pivot);
    let mut lows_by_lane = vdupq_n_u16(0);
    split.mirrored(end, |values: [u32; 8]| {
        let [front, back]: [uint32x4_t; 2] = cast(values);
        // Half of each 32-bit result is kept, so that all eight results fit one vector.
        let is_low = vuzp1q_u16(cast(vcltq_u32(front, pivot)), cast(vcltq_u32(back, pivot)));
        // A true lane is −1, so subtracting adds 1 to each low lane.
        lows_by_lane = vsubq_u16(lows_by_lane, is_low);
        let (mask, count) = mask_and_count(is_low);
        let table = uint8x16x2_t(cast(front), cast(back));
        let [first, second]: [uint8x16_t; 2] = cast(WIDE_SHUFFLES[mask]);
        (cast([vqtbl2q_u8(table, first), vqtbl2q_u8(table, second)]), count)
    });
    split.position_sum += sum_of_lane_numbers::<u16>(cast(lows_by_lane));
}

#[target_feature(enable = "neon")]
fn split_narrow(split: &mut Split<u16>) {
    let pivot = vdupq_n_u16(split.pivot);
    let mut lows_by_lane = vdupq_n_u16(0);
    split.mirrored(split.len(), |values: [u16; 8]| {
        let is_low = vcltq_u16(cast(values), pivot);
        // A true lane is −1, so subtracting adds 1 to each low lane.
        lows_by_lane = vsubq_u16(lows_by_lane, is_low);
        let (mask, count) = mask_and_count(is_low);
        (cast(vqtbl1q_u8(cast(values), cast(NARROW_SHUFFLES[mask]))), count)
    });
    split.position_sum += sum_of_lane_numbers::<u16>(cast(lows_by_lane));
}

#[target_feature(enable = "neon")]
fn leaf(values: &[u16]) -> u64 {
    // A true lane is −1, so subtracting adds 1 where `own` is greater.
    let counts = count_lower_after(values, |counts, own, later| vsubq_u8(counts, vcgtq_u8(own, later)));
    // The sum of four counts of at most 63 fits a byte.
    let sums = counts.into_iter().fold(vdupq_n_u8(0), |sum, counts| vaddq_u8(sum, counts));
    vaddlvq_u8(sums).into()
}
