//! The AVX-512 kernel.
//!
//! A split is one comparison and two compresses a vector. It compresses in a register and then stores,
//! because compressing straight to memory is very slow on Zen 4. A mirrored split would spare no shuffle here,
//! and is no faster; nor is a leaf that compares all pairs.
//!
//! A leaf is 64 values in the bytes of one register, split on each of their six bits from the top down.
//! Putting all low values before all high ones keeps every group of the earlier splits in one piece, halved,
//! so one pair of compresses splits all groups at once. A value's position within its group is its lane
//! modulo the group's size.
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
        // SAFETY: as above.
        unsafe { split_narrow(split) }
    }

    fn leaf(self, values: &[u16]) -> u64 {
        // SAFETY: as above.
        unsafe { leaf(values) }
    }
}

const LANE_NUMBERS: [u8; 64] = {
    let mut lanes = [0; 64];
    let mut lane = 0;
    while lane < 64 {
        lanes[lane] = lane as u8;
        lane += 1;
    }
    lanes
};

/// Adds the numbers of the lanes in `mask` to four running sums.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vl")]
fn add_lane_numbers(sums: __m256i, mask: __mmask32) -> __m256i {
    let numbers = _mm256_maskz_mov_epi8(mask, _mm512_castsi512_si256(cast(LANE_NUMBERS)));
    _mm256_add_epi64(sums, _mm256_sad_epu8(numbers, _mm256_setzero_si256()))
}

#[target_feature(enable = "avx512f,avx512bw,avx512vl,popcnt")]
fn split_wide(split: &mut Split<u32>, end: usize) {
    let pivot = _mm512_set1_epi32(split.pivot as i32);
    let mut sums = _mm256_setzero_si256();
    split.by_vectors(end, |values: [u32; 16]| {
        let values = cast(values);
        let is_low = _mm512_cmplt_epu32_mask(values, pivot);
        sums = add_lane_numbers(sums, is_low.into());
        Divided {
            low: cast(_mm512_mask_compress_epi32(values, is_low, values)),
            high: cast(_mm512_mask_compress_epi32(values, !is_low, values)),
            lows: is_low.count_ones() as usize,
        }
    });
    split.positions += cast::<_, [u64; 4]>(sums).iter().sum::<u64>();
    split.by_values(end);
}

#[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi2,popcnt")]
fn split_narrow(split: &mut Split<u16>) {
    let pivot = _mm512_set1_epi16(split.pivot as i16);
    let mut sums = _mm256_setzero_si256();
    split.by_vectors(split.len(), |values: [u16; 32]| {
        let values = cast(values);
        let is_low = _mm512_cmplt_epu16_mask(values, pivot);
        sums = add_lane_numbers(sums, is_low);
        Divided {
            low: cast(_mm512_mask_compress_epi16(values, is_low, values)),
            high: cast(_mm512_mask_compress_epi16(values, !is_low, values)),
            lows: is_low.count_ones() as usize,
        }
    });
    split.positions += cast::<_, [u64; 4]>(sums).iter().sum::<u64>();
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
        // The values that a short leaf lacks follow it in order, which adds no inversion.
        let mut padded = LANE_NUMBERS;
        padded.iter_mut().zip(values).for_each(|(byte, &value)| *byte = value as u8);
        cast(padded)
    };
    // No byte overflows: 63 + 31 + 15 + 7 + 3 + 1 is 120.
    let mut positions = _mm512_setzero_si512();
    let mut if_sorted = 0;
    for half in [32, 16, 8, 4, 2, 1] {
        let is_low = _mm512_testn_epi8_mask(bytes, _mm512_set1_epi8(half));
        let within_group = _mm512_and_si512(lanes, _mm512_set1_epi8(2 * half - 1));
        positions = _mm512_mask_add_epi8(positions, is_low, positions, within_group);
        if_sorted += 32 / half as u64 * pairs(half as usize);
        let compress = |mask| _mm512_castsi512_si256(_mm512_mask_compress_epi8(bytes, mask, bytes));
        bytes = join(compress(is_low), compress(!is_low));
    }
    _mm512_reduce_add_epi64(_mm512_sad_epu8(positions, _mm512_setzero_si512())) as u64 - if_sorted
}
