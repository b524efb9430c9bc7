//! The bookkeeping of one stable split, shared by all kernels.

use crate::base::pairs::pairs;

/// One side of a finished split: its values, and as much free space.
type Side<'a, T> = (&'a mut [T], &'a mut [T]);

/// One vector of values, divided at the pivot.
pub(super) struct Divided<T, const LANES: usize> {
    /// The low values in order, then anything.
    pub low: [T; LANES],
    /// The high values in order, then anything.
    pub high: [T; LANES],
    pub lows: usize,
}

/// Whole vectors are stored, whatever stands in their spare lanes. There are two layouts in which that harms nothing.
///
/// - Low values move to the front of `values`, and high ones to the front of `scratch`. Neither write passes the place
///   being read.
/// - In the *mirrored* one, low values fill `scratch` from the front, and high ones from the back, so that they come
///   out reversed. One vector then serves both ends, which spares a shuffle.
pub(super) struct Split<'a, T> {
    values: &'a mut [T],
    scratch: &'a mut [T],
    pub pivot: T,
    read: usize,
    lows: usize,
    /// The sum of the low values' positions so far.
    pub positions: u64,
}

impl<'a, T: Copy + Ord> Split<'a, T> {
    pub fn new(values: &'a mut [T], scratch: &'a mut [T], pivot: T) -> Self {
        Self { values, scratch, pivot, read: 0, lows: 0, positions: 0 }
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }

    /// Takes whole vectors up to `end`. Each low value is counted at the position of its vector: the caller
    /// adds the lane numbers to `positions`.
    #[inline(always)]
    pub fn by_vectors<const LANES: usize>(
        &mut self,
        end: usize,
        mut divide: impl FnMut([T; LANES]) -> Divided<T, LANES>,
    ) {
        let (values, scratch) = (&mut self.values[..end], &mut self.scratch[..end]);
        let (mut read, mut lows, mut positions) = (self.read, self.lows, self.positions);
        while let Some(&vector) = values[read..].first_chunk() {
            let divided = divide(vector);
            values[lows..][..LANES].copy_from_slice(&divided.low);
            scratch[read - lows..][..LANES].copy_from_slice(&divided.high);
            positions += read as u64 * divided.lows as u64;
            lows += divided.lows;
            read += LANES;
        }
        (self.read, self.lows, self.positions) = (read, lows, positions);
    }

    /// Takes single values up to `end`, without a branch that depends on them.
    #[inline(always)]
    pub fn by_values(&mut self, end: usize) {
        let pivot = self.pivot;
        self.by_vectors(end, |value: [T; 1]| Divided { low: value, high: value, lows: usize::from(value[0] < pivot) });
    }

    /// Carries a mirrored split on, to about `end`. `shuffle` gives the low values in order and then the high ones in
    /// reverse, and the number of the former. The caller adds the lane numbers, as for [`by_vectors`](Self::by_vectors).
    #[inline(always)]
    pub fn mirrored<const LANES: usize>(&mut self, end: usize, shuffle: impl FnMut([T; LANES]) -> ([T; LANES], usize)) {
        // With whole vectors left, the two stores either miss each other or are the same.
        let (pivot, odd) = (self.pivot, (self.len() - self.read) % LANES);
        self.fill_both_ends(self.read + odd, |value: [T; 1]| (value, usize::from(value[0] < pivot)));
        self.fill_both_ends(end, shuffle);
    }

    #[inline(always)]
    fn fill_both_ends<const LANES: usize>(
        &mut self,
        end: usize,
        mut shuffle: impl FnMut([T; LANES]) -> ([T; LANES], usize),
    ) {
        let (vectors, start) = (self.values[self.read..end].as_chunks().0, self.read);
        let (mut lows, mut gap, mut running) = (self.lows, self.len() - start, 0);
        let scratch = &mut *self.scratch;
        for &vector in vectors {
            let (shuffled, more) = shuffle(vector);
            let free = &mut scratch[lows..lows + gap];
            free[..LANES].copy_from_slice(&shuffled);
            free[gap - LANES..].copy_from_slice(&shuffled);
            (lows, gap) = (lows + more, gap - LANES);
            running += lows as u64;
        }
        // A low value is in `running` once for each vector from its own to the last.
        self.read += LANES * vectors.len();
        running -= self.lows as u64 * vectors.len() as u64;
        self.positions += (lows - self.lows) as u64 * self.read as u64 - LANES as u64 * running;
        self.lows = lows;
    }

    /// The inversions across the split, and its two sides. `lows` is how many values lie below the pivot.
    pub fn finish(self, lows: usize, is_mirrored: bool) -> (u64, [Side<'a, T>; 2]) {
        debug_assert_eq!((self.read, self.lows), (self.len(), lows));
        let (front, back) = self.values.split_at_mut(lows);
        let sides = if is_mirrored {
            let (low, high) = self.scratch.split_at_mut(lows);
            [(low, front), (high, back)]
        } else {
            let (high, behind_high) = self.scratch.split_at_mut(back.len());
            [(front, behind_high), (high, back)]
        };
        (self.positions - pairs(lows), sides)
    }
}
