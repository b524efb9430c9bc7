//! The NEON kernel, which counts by [`shuffles`](super::shuffles). Its table look-up is the shuffle.
#![allow(unsafe_code)]

use std::arch::aarch64::*;

use bytemuck::cast;

use super::backend::Backend;
use super::shuffles::{NARROW, lane_numbers, lower_after, shuffles};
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
        // SAFETY: as above.
        unsafe { split_narrow(split) }
    }

    fn leaf(self, values: &[u16]) -> u64 {
        // SAFETY: as above.
        unsafe { leaf(values) }
    }
}

/// The mask of the low lanes, and their number. One sum gives both, since there is no cheap scalar population count.
#[target_feature(enable = "neon")]
#[inline]
fn mask_and_count(is_low: uint16x8_t) -> (usize, usize) {
    let weights = cast(std::array::from_fn::<u16, 8, _>(|lane| 256 + (1 << lane)));
    let sum = usize::from(vaddvq_u16(vandq_u16(is_low, weights)));
    (sum % 256, sum / 256)
}

/// At most a stride at a time, or the lanes' 16-bit counts would overflow.
#[target_feature(enable = "neon")]
fn split_wide(split: &mut Split<u32>, end: usize) {
    static WIDE: [[[u8; 4]; 8]; 256] = shuffles();
    let (pivot, mut lows) = (vdupq_n_u32(split.pivot), vdupq_n_u16(0));
    split.mirrored(end, |values: [u32; 8]| {
        let [front, back]: [uint32x4_t; 2] = cast(values);
        let is_low = vuzp1q_u16(cast(vcltq_u32(front, pivot)), cast(vcltq_u32(back, pivot)));
        lows = vsubq_u16(lows, is_low);
        let ((mask, count), table) = (mask_and_count(is_low), uint8x16x2_t(cast(front), cast(back)));
        let [first, second]: [uint8x16_t; 2] = cast(WIDE[mask]);
        (cast([vqtbl2q_u8(table, first), vqtbl2q_u8(table, second)]), count)
    });
    split.positions += lane_numbers::<u16>(cast(lows));
}

#[target_feature(enable = "neon")]
fn split_narrow(split: &mut Split<u16>) {
    let (pivot, mut lows) = (vdupq_n_u16(split.pivot), vdupq_n_u16(0));
    split.mirrored(split.len(), |values: [u16; 8]| {
        let is_low = vcltq_u16(cast(values), pivot);
        lows = vsubq_u16(lows, is_low);
        let (mask, count) = mask_and_count(is_low);
        (cast(vqtbl1q_u8(cast(values), cast(NARROW[mask]))), count)
    });
    split.positions += lane_numbers::<u16>(cast(lows));
}

#[target_feature(enable = "neon")]
fn leaf(values: &[u16]) -> u64 {
    let counts = lower_after(values, |counts, own, later| vsubq_u8(counts, vcgtq_u8(own, later)));
    // Four counts of at most 63 fit a byte.
    vaddlvq_u8(counts.into_iter().fold(vdupq_n_u8(0), |sum, counts| vaddq_u8(sum, counts))).into()
}
