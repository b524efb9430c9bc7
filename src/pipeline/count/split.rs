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

/// Low values move to the front of `values`, and high ones to the front of `scratch`. Neither write passes
/// the place being read, so whole vectors can be stored, whatever stands in their spare lanes.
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

    /// The inversions across the split, and its two sides. `lows` is how many values lie below the pivot.
    pub fn finish(self, lows: usize) -> (u64, [Side<'a, T>; 2]) {
        debug_assert_eq!((self.read, self.lows), (self.len(), lows));
        let (low, behind_low) = self.values.split_at_mut(lows);
        let (high, behind_high) = self.scratch.split_at_mut(behind_low.len());
        (self.positions - pairs(lows), [(low, behind_high), (high, behind_low)])
    }
}
