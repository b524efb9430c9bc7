//! What the kernels share that can shuffle a vector, but not compress it.
//!
//! A split takes eight values at a time, and looks the mask of the low ones up in a table of shuffles. A leaf is
//! four vectors of bytes, and all its pairs are compared.

use bytemuck::{Pod, bytes_of_mut, cast_slice, pod_read_unaligned};

/// For each mask of eight lanes: the numbers of those lanes in order, and then of the others in reverse. A lane has so
/// many `PARTS`, each with a number of its own.
pub(super) const fn shuffles<const PARTS: usize>() -> [[[u8; PARTS]; 8]; 256] {
    let (mut table, mut mask) = ([[[0; PARTS]; 8]; 256], 0);
    while mask < 256 {
        let (mut lows, mut part) = (0, 0);
        while part < 8 * PARTS {
            let (lane, is_low) = (part / PARTS, mask >> (part / PARTS) & 1);
            let place = if is_low == 1 { lows } else { 7 - (lane - lows) };
            table[mask][place][part % PARTS] = part as u8;
            part += 1;
            lows += if part % PARTS == 0 { is_low } else { 0 };
        }
        mask += 1;
    }
    table
}

/// The shuffles for lanes of two bytes.
pub(super) static NARROW: [[[u8; 2]; 8]; 256] = shuffles();

/// The sum of the low values' lane numbers, given how many each lane has had.
pub(super) fn lane_numbers<T: Into<u64>>(lows: [T; 8]) -> u64 {
    lows.into_iter().zip(0..).map(|(lows, lane)| lane * lows.into()).sum()
}

/// For each value of a leaf, how many later ones are lower. `count(counts, own, later)` adds 1 where `own` is greater.
#[inline(always)]
pub(super) fn lower_after<V: Pod>(values: &[u16], count: impl Fn(V, V, V) -> V) -> [V; 4] {
    let (width, mut padded) = (size_of::<V>(), [V::zeroed(); 5]);
    // No value is above those that pad the end, as a signed byte or not.
    let bytes = bytes_of_mut(&mut padded);
    bytes.fill(i8::MAX as u8);
    bytes.iter_mut().zip(values).for_each(|(byte, &value)| *byte = (value % (4 * width as u16)) as u8);
    let mut counts = [V::zeroed(); 4];
    // Spelt out, since the counts stay in registers only if the compiler unrolls this.
    slide::<V, 0>(&padded, values.len(), &mut counts, &count);
    slide::<V, 1>(&padded, values.len(), &mut counts, &count);
    slide::<V, 2>(&padded, values.len(), &mut counts, &count);
    slide::<V, 3>(&padded, values.len(), &mut counts, &count);
    counts
}

/// Slides a view on from vector `FROM` to the next. Over all slides, each lane meets every later value.
#[inline(always)]
fn slide<V: Pod, const FROM: usize>(
    padded: &[V; 5],
    length: usize,
    counts: &mut [V; 4],
    count: &impl Fn(V, V, V) -> V,
) {
    let width = size_of::<V>();
    if length > FROM * width {
        for shift in 1..width + 1 {
            let later = pod_read_unaligned(&cast_slice(&padded[FROM..])[shift..shift + width]);
            for vector in 0..FROM + 1 {
                counts[vector] = count(counts[vector], padded[vector], later);
            }
        }
    }
}
