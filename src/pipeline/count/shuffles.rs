//! What the kernels share that can shuffle a vector, but not compress it.
//!
//! A split takes eight values at a time, and looks the mask of the low ones up in a table of shuffles.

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

/// The sum of the low values' lane numbers, given how many each lane has had.
pub(super) fn lane_numbers<T: Into<u64>>(lows: [T; 8]) -> u64 {
    lows.into_iter().zip(0..).map(|(lows, lane)| lane * lows.into()).sum()
}
