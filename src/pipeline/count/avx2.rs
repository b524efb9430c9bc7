//! The AVX2 kernel, which counts by [`shuffles`](super::shuffles).
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use bytemuck::cast;

use super::backend::Backend;
use super::shuffles::{NARROW_SHUFFLES, count_lower_after, shuffle_table, sum_of_lane_numbers};
use super::split::Split;
use crate::base::cpu::avx2::Avx2;

impl Backend for Avx2 {
    const LEAF: usize = 4 * size_of::<__m256i>();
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

#[target_feature(enable = "avx2,popcnt")]
fn split_wide(split: &mut Split<u32>, end: usize) {
    // The shuffle moves whole lanes, so each lane is a single part.
    static WIDE_SHUFFLES: [[[u8; 1]; 8]; 256] = shuffle_table();
    let greatest_low = _mm256_set1_epi32((split.pivot - 1) as i32);
    let mut lows_by_lane = _mm256_setzero_si256();
    split.mirrored(end, |values: [u32; 8]| {
        // AVX2 has no unsigned comparison, so `value < pivot` is written as `min(value, pivot - 1) == value`.
        let is_low = _mm256_cmpeq_epi32(_mm256_min_epu32(cast(values), greatest_low), cast(values));
        let mask = _mm256_movemask_ps(_mm256_castsi256_ps(is_low)) as u8;
        // A true lane is −1, so subtracting adds 1 to each low lane.
        lows_by_lane = _mm256_sub_epi32(lows_by_lane, is_low);
        let lane_order = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(cast(WIDE_SHUFFLES[usize::from(mask)])));
        let shuffled = _mm256_permutevar8x32_epi32(cast(values), lane_order);
        (cast(shuffled), mask.count_ones() as usize)
    });
    split.position_sum += sum_of_lane_numbers::<u32>(cast(lows_by_lane));
}

#[target_feature(enable = "avx2,popcnt")]
fn split_narrow(split: &mut Split<u16>) {
    let greatest_low = _mm_set1_epi16((split.pivot - 1) as i16);
    let mut lows_by_lane = _mm_setzero_si128();
    split.mirrored(split.len(), |values: [u16; 8]| {
        // AVX2 has no unsigned comparison, so `value < pivot` is written as `min(value, pivot - 1) == value`.
        let is_low = _mm_cmpeq_epi16(_mm_min_epu16(cast(values), greatest_low), cast(values));
        let is_low_as_bytes = _mm_packs_epi16(is_low, _mm_setzero_si128());
        // The remainder changes nothing, but shows the compiler that `mask` is within the table.
        let mask = _mm_movemask_epi8(is_low_as_bytes) as usize % 256;
        // A true lane is −1, so subtracting adds 1 to each low lane.
        lows_by_lane = _mm_sub_epi16(lows_by_lane, is_low);
        let shuffled = _mm_shuffle_epi8(cast(values), cast(NARROW_SHUFFLES[mask]));
        (cast(shuffled), mask.count_ones() as usize)
    });
    split.position_sum += sum_of_lane_numbers::<u16>(cast(lows_by_lane));
}

#[target_feature(enable = "avx2")]
fn leaf(values: &[u16]) -> u64 {
    // A true lane is −1, so subtracting adds 1 where `own` is greater.
    let counts = count_lower_after(values, |counts, own, later| _mm256_sub_epi8(counts, _mm256_cmpgt_epi8(own, later)));
    // The sum of absolute differences from zero adds up each eight bytes.
    let sums = counts.map(|counts| _mm256_sad_epu8(counts, _mm256_setzero_si256()));
    cast::<_, [u64; 16]>(sums).iter().sum()
}
