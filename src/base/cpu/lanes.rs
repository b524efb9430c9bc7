//! Searches that compare a whole vector of values at once. A *lane* is the place of one value in a vector.

#[cfg(target_arch = "aarch64")]
pub(crate) use super::neon::equal_lanes;

/// [`equal_lanes`] compares this number of values at once. As 32-bit values, they fill the widest vector.
pub(crate) const LANES: usize = 16;

/// Returns the positions at which `values` has `key`, as the bits of a word. `values` is at most 64 long.
#[inline(always)]
pub(crate) fn positions_of(values: &[u32], key: u32) -> u64 {
    let (groups, rest) = values.as_chunks::<LANES>();
    // Both folds start at the last value, and shift the bits that they have up to make room for the earlier ones.
    let set = rest.iter().rev().fold(0, |set, &value| 2 * set + u64::from(value == key));
    groups.iter().rev().fold(set, |set, group| set << LANES | equal_lanes(group, key))
}

/// Returns the first position at which `holds(a[position], b[position])` is true, or else the shorter length.
#[inline(always)]
pub(crate) fn first_where<T: Copy>(a: &[T], b: &[T], holds: impl Fn(T, T) -> bool) -> usize {
    let mut start = 0;
    for (a, b) in a.as_chunks::<LANES>().0.iter().zip(b.as_chunks::<LANES>().0) {
        // This stands for `any`, which would stop early and so could not be vectorised.
        let holds_somewhere = (0..LANES).fold(false, |any, lane| any | holds(a[lane], b[lane]));
        if holds_somewhere {
            // Only this last group pays for finding out in which lane `holds` is true.
            let marks = std::array::from_fn(|lane| if holds(a[lane], b[lane]) { u32::MAX } else { 0 });
            return start + equal_lanes(&marks, u32::MAX).trailing_zeros() as usize;
        }
        start += LANES;
    }
    start + a[start..].iter().zip(&b[start..]).take_while(|&(&x, &y)| !holds(x, y)).count()
}

/// Returns a bit for each value that equals `key`. Compilers make poor code of a plain loop for this.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
#[allow(unsafe_code)]
pub(crate) fn equal_lanes(values: &[u32; LANES], key: u32) -> u64 {
    use std::arch::x86_64::*;
    let quarters: [__m128i; 4] = bytemuck::cast(*values);
    // SAFETY: every x86-64 CPU has these instructions.
    unsafe {
        let equal = |quarter: usize| _mm_cmpeq_epi32(quarters[quarter], _mm_set1_epi32(key as i32));
        // Each result is narrowed to one byte, since the instruction that gathers a mask takes a bit from each byte.
        let bytes = _mm_packs_epi16(_mm_packs_epi32(equal(0), equal(1)), _mm_packs_epi32(equal(2), equal(3)));
        u64::from(_mm_movemask_epi8(bytes) as u16)
    }
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
#[inline(always)]
pub(crate) fn equal_lanes(values: &[u32; LANES], key: u32) -> u64 {
    (0..LANES).fold(0, |equal, lane| equal | u16::from(values[lane] == key) << lane).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_are_those_of_a_plain_search() {
        let mut random = fastrand::Rng::with_seed(0);
        let keys = [0, 1, 1 << 16, u32::MAX];
        for length in (0..=64).cycle().take(2000) {
            let values: Vec<_> = (0..length).map(|_| keys[random.usize(..4)]).collect();
            let key = keys[length % 4];
            let expected: u64 = (0..length).filter(|&at| values[at] == key).map(|at| 1 << at).sum();
            assert_eq!(positions_of(&values, key), expected);
        }
    }
}
