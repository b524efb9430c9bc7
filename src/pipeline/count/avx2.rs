//! The AVX2 kernel.
//!
//! AVX2 cannot compress, so a split takes eight values at a time and looks their comparison's mask up in a
//! table of shuffles. A leaf is 64 values: a word has a bit for each value seen so far, and a population
//! count of the bits above the next value gives the inversions that it ends.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use bytemuck::cast;

use super::backend::Backend;
use super::split::{Divided, Split};
use crate::base::cpu::avx2::Avx2;

impl Backend for Avx2 {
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
        self.vectorized(
            #[inline(always)]
            || {
                let (mut seen, mut inversions) = (0u64, 0);
                for &value in values {
                    inversions += u64::from((seen >> (value % 64)).count_ones());
                    seen |= 1 << (value % 64);
                }
                inversions
            },
        )
    }
}

/// For each mask of eight lanes, what it takes to move those lanes to the front.
struct Tables {
    /// The lanes' numbers.
    wide: [[u8; 8]; 256],
    /// The numbers of the two bytes of each lane.
    narrow: [[[u8; 2]; 8]; 256],
    /// The sum of the lanes' numbers.
    sum: [u8; 256],
}

static TABLES: Tables = {
    let mut tables = Tables { wide: [[0; 8]; 256], narrow: [[[0; 2]; 8]; 256], sum: [0; 256] };
    let mut mask = 0;
    while mask < 256 {
        let (mut rest, mut front) = (mask, 0);
        while rest != 0 {
            let lane = usize::trailing_zeros(rest) as u8;
            tables.wide[mask][front] = lane;
            tables.narrow[mask][front] = [2 * lane, 2 * lane + 1];
            tables.sum[mask] += lane;
            rest &= rest - 1;
            front += 1;
        }
        mask += 1;
    }
    tables
};

/// `high_lanes` compares eight values with the pivot, and `compress` moves the lanes of a mask to the front.
#[inline(always)]
fn split_by<T: Copy + Ord>(
    split: &mut Split<T>,
    end: usize,
    high_lanes: impl Fn([T; 8]) -> u8,
    compress: impl Fn([T; 8], usize) -> [T; 8],
) {
    let mut lane_numbers = 0;
    split.by_vectors(end, |values| {
        let is_high = high_lanes(values);
        let is_low = usize::from(!is_high);
        lane_numbers += u64::from(TABLES.sum[is_low]);
        let lows = is_low.count_ones() as usize;
        Divided { low: compress(values, is_low), high: compress(values, is_high.into()), lows }
    });
    split.positions += lane_numbers;
    split.by_values(end);
}

#[target_feature(enable = "avx2,popcnt")]
fn split_wide(split: &mut Split<u32>, end: usize) {
    let pivot = _mm256_set1_epi32(split.pivot as i32);
    let high_lanes = |values| {
        // There is no unsigned comparison, but a high value is its own maximum with the pivot.
        let is_high = _mm256_cmpeq_epi32(_mm256_max_epu32(cast(values), pivot), cast(values));
        _mm256_movemask_ps(_mm256_castsi256_ps(is_high)) as u8
    };
    split_by(split, end, high_lanes, |values, mask| {
        let lanes = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(cast(TABLES.wide[mask])));
        cast(_mm256_permutevar8x32_epi32(cast(values), lanes))
    });
}

#[target_feature(enable = "avx2,popcnt")]
fn split_narrow(split: &mut Split<u16>) {
    let pivot = _mm_set1_epi16(split.pivot as i16);
    let high_lanes = |values| {
        let is_high = _mm_cmpeq_epi16(_mm_max_epu16(cast(values), pivot), cast(values));
        _mm_movemask_epi8(_mm_packs_epi16(is_high, is_high)) as u8
    };
    split_by(split, split.len(), high_lanes, |values, mask| {
        cast(_mm_shuffle_epi8(cast(values), cast(TABLES.narrow[mask])))
    });
}
