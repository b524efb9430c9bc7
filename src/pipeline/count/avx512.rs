//! The AVX-512 kernel.
//!
//! A split takes one comparison and two compresses for each vector. It compresses in a register and then stores,
//! because compressing straight to memory is very slow on Zen 4. A mirrored split would spare no shuffle here,
//! and is no faster. A leaf that compares all pairs is no faster either.
//!
//! A leaf is 64 values in the bytes of one register, split on each of their six bits from the top down.
//! Putting all low values before all high ones keeps every group of the earlier splits in one piece, halved,
//! so one pair of compresses splits all groups at once. A value's position within its group is its lane
//! modulo the group's size. With eight values, the splits on the bits worth 4 and 2 would be:
//!
//! ```text
//! 5 2 7 0 3 6 1 4   ──4──►   2 0 3 1 | 5 7 6 4   ──2──►   0 1 | 5 4 | 2 3 | 7 6
//! ```
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use bytemuck::cast;

use super::backend::Backend;
use super::split::{Divided, Split};
use crate::base::cpu::avx512::Avx512;
use crate::base::pairs::pairs;

impl Backend for Avx512 {
    const LEAF: usize = 64;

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

/// The numbers from 0 to 63, in order.
const LANE_NUMBERS: [u8; 64] = {
    let mut lanes = [0; 64];
    let mut lane = 0;
    while lane < 64 {
        lanes[lane] = lane as u8;
        lane += 1;
    }
    lanes
};

/// Adds the numbers of the lanes in `mask` to `sums`, which holds four partial sums.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vl")]
fn add_lane_numbers(sums: __m256i, mask: __mmask32) -> __m256i {
    let numbers = _mm256_maskz_mov_epi8(mask, _mm512_castsi512_si256(cast(LANE_NUMBERS)));
    // The sum of absolute differences from zero adds up each eight bytes.
    _mm256_add_epi64(sums, _mm256_sad_epu8(numbers, _mm256_setzero_si256()))
}

#[target_feature(enable = "avx512f,avx512bw,avx512vl,popcnt")]
fn split_wide(split: &mut Split<u32>, end: usize) {
    let pivot = _mm512_set1_epi32(split.pivot as i32);
    let mut lane_sums = _mm256_setzero_si256();
    split.by_vectors(end, |values: [u32; 16]| {
        let values = cast(values);
        let is_low = _mm512_cmplt_epu32_mask(values, pivot);
        lane_sums = add_lane_numbers(lane_sums, is_low.into());
        Divided {
            low: cast(_mm512_mask_compress_epi32(values, is_low, values)),
            high: cast(_mm512_mask_compress_epi32(values, !is_low, values)),
            lows: is_low.count_ones() as usize,
        }
    });
    split.position_sum += cast::<_, [u64; 4]>(lane_sums).iter().sum::<u64>();
    // Less than a whole vector is left.
    split.by_values(end);
}

#[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi2,popcnt")]
fn split_narrow(split: &mut Split<u16>) {
    let pivot = _mm512_set1_epi16(split.pivot as i16);
    let mut lane_sums = _mm256_setzero_si256();
    split.by_vectors(split.len(), |values: [u16; 32]| {
        let values = cast(values);
        let is_low = _mm512_cmplt_epu16_mask(values, pivot);
        lane_sums = add_lane_numbers(lane_sums, is_low);
        Divided {
            low: cast(_mm512_mask_compress_epi16(values, is_low, values)),
            high: cast(_mm512_mask_compress_epi16(values, !is_low, values)),
            lows: is_low.count_ones() as usize,
        }
    });
    split.position_sum += cast::<_, [u64; 4]>(lane_sums).iter().sum::<u64>();
    // Less than a whole vector is left.
    split.by_values(split.len());
}

#[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi2")]
fn leaf(values: &[u16]) -> u64 {
    let lanes: __m512i = cast(LANE_NUMBERS);
    let join = |first, second| _mm512_inserti64x4::<1>(_mm512_castsi256_si512(first), second);
    let mut bytes = if let Ok(&full) = <&[u16; 64]>::try_from(values) {
        let [first, second]: [__m512i; 2] = cast(full);
        join(_mm512_cvtepi16_epi8(first), _mm512_cvtepi16_epi8(second))
    } else {
        // A short leaf is padded with the values that it lacks, in order, which adds no inversion.
        let mut padded = LANE_NUMBERS;
        padded.iter_mut().zip(values).for_each(|(byte, &value)| *byte = value as u8);
        cast(padded)
    };
    // Each lane adds up the positions that low values have there. No byte overflows: 63 + 31 + 15 + 7 + 3 + 1 is 120.
    let mut position_sums = _mm512_setzero_si512();
    let mut sum_if_sorted = 0;
    // `half` is both the bit that is split on and the number of low values in each group.
    for half in [32, 16, 8, 4, 2, 1] {
        let is_low = _mm512_testn_epi8_mask(bytes, _mm512_set1_epi8(half));
        let within_group = _mm512_and_si512(lanes, _mm512_set1_epi8(2 * half - 1));
        position_sums = _mm512_mask_add_epi8(position_sums, is_low, position_sums, within_group);
        let groups = 32 / half as u64;
        sum_if_sorted += groups * pairs(half as usize);
        let compress = |mask| _mm512_castsi512_si256(_mm512_mask_compress_epi8(bytes, mask, bytes));
        bytes = join(compress(is_low), compress(!is_low));
    }
    let position_sum = _mm512_reduce_add_epi64(_mm512_sad_epu8(position_sums, _mm512_setzero_si512())) as u64;
    position_sum - sum_if_sorted
}
