//! Finding where two sequences of windows agree again, by reading on in both at the same pace. That costs no more
//! than the stretch that is then skipped, so filling a whole gap takes linear time.

use std::ops::Range;

use crate::base::error::Result;
use crate::base::job::Job;

pub(super) struct Finder<'a> {
    sides: [&'a [u32]; 2],
    /// Where this search first saw each window, on each side.
    seen: Vec<[Option<u32>; 2]>,
}

impl<'a> Finder<'a> {
    pub fn new(sides: [&'a [u32]; 2], alphabet: usize, job: Job) -> Result<Self> {
        Ok(Self { sides, seen: job.collect(std::iter::repeat_n([None; 2], alphabet))? })
    }

    /// The positions of the first two equal windows to be read, one from each range.
    pub fn nearest_equal(&mut self, ranges: [Range<usize>; 2], job: Job) -> Result<Option<[usize; 2]>> {
        let sides = self.sides;
        let read = |step: usize, side: usize| {
            ranges[side].clone().nth(step).map(|position| (sides[side][position] as usize, position as u32))
        };
        let longest = if ranges.iter().any(Range::is_empty) { 0 } else { ranges[0].len().max(ranges[1].len()) };
        let (mut steps, mut found) = (0, None);
        while found.is_none() && steps < longest {
            job.tick(steps)?;
            for side in 0..2 {
                let Some((window, position)) = read(steps, side) else { continue };
                self.seen[window][side].get_or_insert(position);
                if let (None, [Some(p), Some(q)]) = (found, self.seen[window]) {
                    found = Some([p as usize, q as usize]);
                }
            }
            steps += 1;
        }
        for (window, _) in (0..steps).flat_map(|step| [read(step, 0), read(step, 1)]).flatten() {
            self.seen[window] = [None; 2];
        }
        Ok(found)
    }
}
