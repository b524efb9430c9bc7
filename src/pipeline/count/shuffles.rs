//! The code that AVX2 and NEON share. Both kernels can shuffle a vector, but cannot compress it.
//!
//! A split takes eight values at a time, and looks the mask of the low ones up in a table of shuffles. A leaf is
//! four vectors of bytes, and all its pairs are compared.

use bytemuck::{Pod, bytes_of_mut, cast_slice, pod_read_unaligned};

/// Makes a table that has, for each mask of eight lanes, the lanes in the mask in order and then the others in reverse.
///
/// For example, the row for the lanes 1 and 4 is `1 4 7 6 5 3 2 0`. An instruction may move pieces that are smaller
/// than a lane, so each lane consists of `PARTS` parts, and the table holds the numbers of the parts.
pub(super) const fn shuffle_table<const PARTS: usize>() -> [[[u8; PARTS]; 8]; 256] {
    let mut table = [[[0; PARTS]; 8]; 256];
    let mut mask = 0;
    while mask < 256 {
        let mut lows = 0;
        let mut lane = 0;
        while lane < 8 {
            let is_low = mask & (1 << lane) != 0;
            let highs = lane - lows;
            let place = if is_low { lows } else { 7 - highs };
            let mut part = 0;
            while part < PARTS {
                table[mask][place][part] = (lane * PARTS + part) as u8;
                part += 1;
            }
            if is_low {
                lows += 1;
            }
            lane += 1;
        }
        mask += 1;
    }
    table
}

/// The shuffles for lanes of two bytes.
pub(super) static NARROW_SHUFFLES: [[[u8; 2]; 8]; 256] = shuffle_table();

/// Returns the sum of the low values' lane numbers, given how many low values each lane has had.
pub(super) fn sum_of_lane_numbers<T: Into<u64>>(lows_by_lane: [T; 8]) -> u64 {
    lows_by_lane.into_iter().zip(0..).map(|(lows, lane)| lane * lows.into()).sum()
}

/// Returns, for each value of a leaf, the number of later values that are lower. `V` is a vector of bytes.
///
/// `count_greater(counts, own, later)` must add 1 to each lane of `counts` in which `own` is greater than `later`.
#[inline(always)]
pub(super) fn count_lower_after<V: Pod>(values: &[u16], count_greater: impl Fn(V, V, V) -> V) -> [V; 4] {
    let width = size_of::<V>();
    // A fifth vector lets a view slide past the last value.
    let mut padded = [V::zeroed(); 5];
    let bytes = bytes_of_mut(&mut padded);
    // No value is greater than this padding, whether the bytes are compared as signed or as unsigned.
    bytes.fill(i8::MAX as u8);
    let full_leaf = 4 * width as u16;
    bytes.iter_mut().zip(values).for_each(|(byte, &value)| *byte = (value % full_leaf) as u8);
    let mut counts = [V::zeroed(); 4];
    // The four calls are spelt out, since the counts stay in registers only if the slides are unrolled.
    slide::<V, 0>(&padded, values.len(), &mut counts, &count_greater);
    slide::<V, 1>(&padded, values.len(), &mut counts, &count_greater);
    slide::<V, 2>(&padded, values.len(), &mut counts, &count_greater);
    slide::<V, 3>(&padded, values.len(), &mut counts, &count_greater);
    counts
}

/// Slides a view from vector `FROM` to the next, a byte at a time, and compares it with all vectors up to `FROM`.
///
/// Over the four slides, each lane meets every later value once. `length` is the number of values before the padding.
#[inline(always)]
fn slide<V: Pod, const FROM: usize>(
    padded: &[V; 5],
    length: usize,
    counts: &mut [V; 4],
    count_greater: &impl Fn(V, V, V) -> V,
) {
    let width = size_of::<V>();
    if length > FROM * width {
        for shift in 1..width + 1 {
            let later = pod_read_unaligned(&cast_slice(&padded[FROM..])[shift..shift + width]);
            for vector in 0..FROM + 1 {
                counts[vector] = count_greater(counts[vector], padded[vector], later);
            }
        }
    }
}
