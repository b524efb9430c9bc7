//! Finding where two sequences of windows agree again, by reading on in both at the same pace.
//!
//! For example, `p q x r` and `x s t p` agree first at `x`, which both have shown after three steps. The search costs
//! no more than the stretch that is then skipped, so filling a whole gap takes linear time.

use std::ops::Range;

use crate::base::error::Result;
use crate::base::job::Job;

pub(super) struct Finder<'a> {
    /// The windows of the two sequences.
    sides: [&'a [u32]; 2],
    /// For each window, the position on each side where the search first saw it. All are `None` between searches.
    first_seen: Vec<[Option<u32>; 2]>,
}

impl<'a> Finder<'a> {
    pub fn new(sides: [&'a [u32]; 2], alphabet: usize, job: Job) -> Result<Self> {
        let first_seen = job.collect(std::iter::repeat_n([None; 2], alphabet))?;
        Ok(Self { sides, first_seen })
    }

    /// Returns the positions of the first two equal windows to be read, one from each of `ranges`.
    pub fn nearest_equal(&mut self, ranges: [Range<usize>; 2], job: Job) -> Result<Option<[usize; 2]>> {
        if ranges.iter().any(Range::is_empty) {
            return Ok(None);
        }
        let most_steps = ranges[0].len().max(ranges[1].len());
        let mut steps = 0;
        let mut found = None;
        while found.is_none() && steps < most_steps {
            job.tick(steps)?;
            for (side, range) in ranges.iter().enumerate() {
                let Some(position) = range.clone().nth(steps) else { continue };
                let window = self.sides[side][position];
                let first_seen = &mut self.first_seen[window as usize];
                first_seen[side].get_or_insert(position as u32);
                if found.is_none()
                    && let [Some(in_a), Some(in_b)] = *first_seen
                {
                    found = Some([in_a as usize, in_b as usize]);
                }
            }
            steps += 1;
        }
        self.forget(ranges, steps);
        Ok(found)
    }

    /// Clears the entries of the first `steps` windows of each range. Clearing the whole table would not be linear.
    fn forget(&mut self, ranges: [Range<usize>; 2], steps: usize) {
        for (windows, range) in self.sides.into_iter().zip(ranges) {
            for position in range.take(steps) {
                self.first_seen[windows[position] as usize] = [None; 2];
            }
        }
    }
}
