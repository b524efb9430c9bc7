//! The bookkeeping of one stable split, which all kernels share.
//!
//! A value is *low* if it is below the pivot, and *high* otherwise. A split stores whole vectors, whatever stands in
//! their spare lanes. There are two layouts in which those lanes overwrite nothing that is still needed.
//!
//! - In the plain layout, low values move to the front of `values`, and high ones to the front of `scratch`. Neither
//!   write passes the place that is being read.
//! - In the *mirrored* layout, low values fill `scratch` from the front, and high ones fill it from the back, so that
//!   they come out reversed. One vector then serves both ends, which spares a shuffle.
//!
//! ```text
//! 3 0 4 1 2, split at 2     values       scratch
//! plain                     0 1 . . .    3 4 2 . .
//! mirrored                  . . . . .    0 1 2 4 3
//! ```

use crate::base::pairs::pairs;

/// The low or the high side of a finished split.
pub(super) struct SplitSide<'a, T> {
    pub values: &'a mut [T],
    /// Free space that is as long as `values`.
    pub scratch: &'a mut [T],
}

/// One vector of values, divided at the pivot.
pub(super) struct Divided<T, const LANES: usize> {
    /// The low values in order. The lanes after them may hold anything.
    pub low: [T; LANES],
    /// The high values in order. The lanes after them may hold anything.
    pub high: [T; LANES],
    /// The number of low values.
    pub lows: usize,
}

/// A split that is under way.
pub(super) struct Split<'a, T> {
    values: &'a mut [T],
    scratch: &'a mut [T],
    pub pivot: T,
    /// The number of values that have been read so far.
    read: usize,
    /// The number of low values so far.
    lows: usize,
    /// The sum of the low values' positions so far.
    pub position_sum: u64,
}

impl<'a, T: Copy + Ord> Split<'a, T> {
    pub fn new(values: &'a mut [T], scratch: &'a mut [T], pivot: T) -> Self {
        Self { values, scratch, pivot, read: 0, lows: 0, position_sum: 0 }
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }

    /// Continues a plain split with the whole vectors that lie before `end`.
    ///
    /// Each low value is counted at the position where its vector starts. The caller must add the low values' lane
    /// numbers to `position_sum`.
    #[inline(always)]
    pub fn by_vectors<const LANES: usize>(
        &mut self,
        end: usize,
        mut divide: impl FnMut([T; LANES]) -> Divided<T, LANES>,
    ) {
        let values = &mut self.values[..end];
        let scratch = &mut self.scratch[..end];
        // The loop works on copies of the fields, which can stay in registers.
        let mut read = self.read;
        let mut lows = self.lows;
        let mut position_sum = self.position_sum;
        while let Some(&vector) = values[read..].first_chunk() {
            let divided = divide(vector);
            let highs = read - lows;
            values[lows..][..LANES].copy_from_slice(&divided.low);
            scratch[highs..][..LANES].copy_from_slice(&divided.high);
            position_sum += read as u64 * divided.lows as u64;
            lows += divided.lows;
            read += LANES;
        }
        self.read = read;
        self.lows = lows;
        self.position_sum = position_sum;
    }

    /// Continues a plain split up to `end`, one value at a time.
    #[inline(always)]
    pub fn by_values(&mut self, end: usize) {
        let pivot = self.pivot;
        // In place of an `if` on the value, which is hard to predict, the value is stored on both sides. Only the side
        // that it belongs to moves on.
        self.by_vectors(end, |value: [T; 1]| Divided { low: value, high: value, lows: usize::from(value[0] < pivot) });
    }

    /// Continues a mirrored split up to `end`. If `end` lies within a vector, that vector is left for the next call.
    ///
    /// `shuffle` returns a vector that has the low values in order and then the high ones in reverse, and the number of
    /// low values. The caller must add the lane numbers to `position_sum`, as for [`by_vectors`](Self::by_vectors).
    #[inline(always)]
    pub fn mirrored<const LANES: usize>(&mut self, end: usize, shuffle: impl FnMut([T; LANES]) -> ([T; LANES], usize)) {
        // Single values go first, until only whole vectors are left. From then on, the two stores of a vector either
        // miss each other or go to the same place.
        let pivot = self.pivot;
        let single_values = (self.len() - self.read) % LANES;
        self.fill_both_ends(self.read + single_values, |value: [T; 1]| (value, usize::from(value[0] < pivot)));
        self.fill_both_ends(end, shuffle);
    }

    /// Shuffles each whole vector before `end`, and stores it at both ends of the free space in the middle of
    /// `scratch`.
    #[inline(always)]
    fn fill_both_ends<const LANES: usize>(
        &mut self,
        end: usize,
        mut shuffle: impl FnMut([T; LANES]) -> ([T; LANES], usize),
    ) {
        let (vectors, _) = self.values[self.read..end].as_chunks();
        let mut lows = self.lows;
        let mut free_length = self.len() - self.read;
        // Adding up `lows` after each vector spares the loop a multiplication. The positions follow from that sum.
        let mut sum_of_lows = 0;
        let scratch = &mut *self.scratch;
        for &vector in vectors {
            let (shuffled, lows_in_vector) = shuffle(vector);
            let free = &mut scratch[lows..lows + free_length];
            free[..LANES].copy_from_slice(&shuffled);
            free[free_length - LANES..].copy_from_slice(&shuffled);
            lows += lows_in_vector;
            free_length -= LANES;
            sum_of_lows += lows as u64;
        }
        self.read += LANES * vectors.len();

        // Each new low value is in `sum_of_lows` once for each vector from its own to the last. Its vector starts that
        // number of vectors before `self.read`. The low values of earlier calls are in the sum too, and are taken out.
        let new_lows = (lows - self.lows) as u64;
        let vectors_back = sum_of_lows - self.lows as u64 * vectors.len() as u64;
        self.position_sum += new_lows * self.read as u64 - LANES as u64 * vectors_back;
        self.lows = lows;
    }

    /// Returns the inversions across the split, and the low and the high side. `lows` is the number of low values.
    pub fn finish(self, lows: usize, is_mirrored: bool) -> (u64, [SplitSide<'a, T>; 2]) {
        debug_assert_eq!(self.read, self.len());
        debug_assert_eq!(self.lows, lows);
        let (front, back) = self.values.split_at_mut(lows);
        let sides = if is_mirrored {
            let (low, high) = self.scratch.split_at_mut(lows);
            [SplitSide { values: low, scratch: front }, SplitSide { values: high, scratch: back }]
        } else {
            let (high, behind_high) = self.scratch.split_at_mut(back.len());
            [SplitSide { values: front, scratch: behind_high }, SplitSide { values: high, scratch: back }]
        };
        (self.position_sum - pairs(lows), sides)
    }
}
