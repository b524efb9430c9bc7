//! Helpers that use NEON. It is part of the baseline on AArch64, so plain loops use it there on any kernel.
#![allow(unsafe_code)]

use std::arch::aarch64::*;
use std::ops::{BitAnd, BitOr, BitXor};

use bytemuck::{Pod, Zeroable, cast};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Neon(());

impl Neon {
    pub fn detect() -> Option<Self> {
        std::arch::is_aarch64_feature_detected!("neon").then_some(Self(()))
    }
}

/// Returns a bit for each value that equals `key`.
///
/// NEON has no instruction that gathers a mask, so each lane keeps its own bit, and the lanes are added up.
#[inline(always)]
pub(crate) fn equal_lanes(values: &[u32; 16], key: u32) -> u64 {
    let quarters: [uint32x4_t; 4] = cast(*values);
    let bits: [uint16x8_t; 2] = cast(std::array::from_fn::<u16, 16, _>(|lane| 1 << lane));
    // SAFETY: the baseline has these instructions.
    unsafe {
        let equal = |quarter: usize| cast(vceqq_u32(quarters[quarter], vdupq_n_u32(key)));
        let half = |half: usize| vandq_u16(vuzp1q_u16(equal(2 * half), equal(2 * half + 1)), bits[half]);
        vaddvq_u16(vorrq_u16(half(0), half(1))).into()
    }
}

/// Holds two 64-bit words in one vector.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Words(uint8x16_t);

macro_rules! operators {
    ($($operator:ident, $method:ident, $instruction:ident;)*) => {$(
        impl $operator for Words {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                // SAFETY: the baseline has these instructions.
                Self(unsafe { $instruction(self.0, other.0) })
            }
        }
    )*};
}

operators!(BitAnd, bitand, vandq_u8; BitOr, bitor, vorrq_u8; BitXor, bitxor, veorq_u8;);

/// Counts the set bits in two streams of words, of up to 4,095 words each.
///
/// The sums stay 16 bits wide until the end. A compiler would widen every count to 64 bits before adding it.
#[derive(Clone, Copy, Zeroable)]
pub(crate) struct Ones(uint16x8_t);

impl Ones {
    #[inline(always)]
    pub fn add(&mut self, words: Words) {
        // SAFETY: the baseline has these instructions.
        self.0 = unsafe { vpadalq_u8(self.0, vcntq_u8(words.0)) };
    }

    #[inline(always)]
    pub fn totals(self) -> [u64; 2] {
        // SAFETY: the baseline has these instructions.
        cast(unsafe { vpaddlq_u32(vpaddlq_u16(self.0)) })
    }
}
