//! The AVX2 kernel, which counts by [`shuffles`](super::shuffles).
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use bytemuck::cast;

use super::backend::Backend;
use super::shuffles::{NARROW, lane_numbers, lower_after, shuffles};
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
        // SAFETY: as above.
        unsafe { split_narrow(split) }
    }

    fn leaf(self, values: &[u16]) -> u64 {
        // SAFETY: as above.
        unsafe { leaf(values) }
    }
}

#[target_feature(enable = "avx2,popcnt")]
fn split_wide(split: &mut Split<u32>, end: usize) {
    static LANES: [[[u8; 1]; 8]; 256] = shuffles();
    // There is no unsigned comparison, but a low value is its own minimum with the greatest low one.
    let (greatest, mut lows) = (_mm256_set1_epi32((split.pivot - 1) as i32), _mm256_setzero_si256());
    split.mirrored(end, |values: [u32; 8]| {
        let is_low = _mm256_cmpeq_epi32(_mm256_min_epu32(cast(values), greatest), cast(values));
        let mask = _mm256_movemask_ps(_mm256_castsi256_ps(is_low)) as u8;
        lows = _mm256_sub_epi32(lows, is_low);
        let lanes = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(cast(LANES[usize::from(mask)])));
        (cast(_mm256_permutevar8x32_epi32(cast(values), lanes)), mask.count_ones() as usize)
    });
    split.positions += lane_numbers::<u32>(cast(lows));
}

#[target_feature(enable = "avx2,popcnt")]
fn split_narrow(split: &mut Split<u16>) {
    let (greatest, mut lows) = (_mm_set1_epi16((split.pivot - 1) as i16), _mm_setzero_si128());
    split.mirrored(split.len(), |values: [u16; 8]| {
        let is_low = _mm_cmpeq_epi16(_mm_min_epu16(cast(values), greatest), cast(values));
        let mask = _mm_movemask_epi8(_mm_packs_epi16(is_low, _mm_setzero_si128())) as usize % 256;
        lows = _mm_sub_epi16(lows, is_low);
        (cast(_mm_shuffle_epi8(cast(values), cast(NARROW[mask]))), mask.count_ones() as usize)
    });
    split.positions += lane_numbers::<u16>(cast(lows));
}

#[target_feature(enable = "avx2")]
fn leaf(values: &[u16]) -> u64 {
    let counts = lower_after(values, |counts, own, later| _mm256_sub_epi8(counts, _mm256_cmpgt_epi8(own, later)));
    let sums = counts.map(|counts| _mm256_sad_epu8(counts, _mm256_setzero_si256()));
    cast::<_, [u64; 16]>(sums).iter().sum()
}
