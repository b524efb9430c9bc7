//! Matching by passages. The fewest swaps are had by sending a repeated phrase to its nearest copy, which tears a
//! moved passage apart. Here an element goes where its neighbours go.
//!
//! A *seed* is a window of the first sequence that the second has exactly once.
//!
//! | Step | Why |
//! |---|---|
//! | Join the seeds into [`chains`] | A passage full of typos then outweighs a header that quotes it. |
//! | Match each chain, the heaviest first, unless most of it is taken | An output written twice is read once. |
//! | Extend the matches backwards | Doing this last leaves a closing `}` with the passage that it closes. |
//! | Undo short matches that stand in for other elements | A typo can turn one stock phrase into another. |
//! | Fill the gaps between neighbours, in order | What the reference repeats has no seeds. |
//!
//! Published figures depend on every detail, so the rule must never change. docs/architecture.md states it in full.

mod chains;
mod finder;

use self::chains::{Chain, Run};
use self::finder::Finder;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::pipeline::UNMATCHED;
use crate::pipeline::label::{Algorithm, Labels, windows};

/// For each of the first `split` labels, its position among the others, or [`UNMATCHED`].
pub(crate) fn targets(labels: &Labels, split: usize, ngram: usize, job: Job) -> Result<Vec<u32>> {
    let (a, b) = labels.values.split_at(split);
    // A reference that is shorter than a window is one window.
    let width = ngram.min(b.len().max(1));
    let mut lengths = [a.len(), b.len()];
    let windows = windows::label(labels.try_clone(job)?, &mut lengths, width, Algorithm::Hash, job)?;
    let (windows_a, windows_b) = windows.values.split_at(lengths[0]);

    let targets = job.collect(std::iter::repeat_n(UNMATCHED, a.len()))?;
    let mut matching =
        Matching { a, b, width, targets, is_taken: job.table(b.len())?, is_repetition: job.table(a.len())?, job };
    let chains = chains::find(windows_a, windows_b, windows.alphabet, job)?;
    // The windows across a cut can make a short chain by chance, so those get only what the others leave.
    let (long, short) = chains.split_at(chains.partition_point(|chain| chain.seeds >= width));
    for chains in [long, short] {
        for (step, chain) in chains.iter().enumerate() {
            job.tick(step)?;
            matching.take_chain(chain)?;
        }
        matching.extend_backwards()?;
    }
    matching.undo_coincidences()?;
    matching.fill_gaps(Finder::new([windows_a, windows_b], windows.alphabet, job)?)?;
    Ok(matching.targets)
}

struct Matching<'a> {
    a: &'a [u32],
    b: &'a [u32],
    width: usize,
    targets: Vec<u32>,
    /// For each element of `b`.
    is_taken: Vec<bool>,
    /// For each element of `a`, whether it lies within a chain that was skipped.
    is_repetition: Vec<bool>,
    job: Job<'a>,
}

impl Matching<'_> {
    /// Whether there are equal elements at these positions, and both are still free.
    fn fits(&self, i: usize, j: usize) -> bool {
        self.targets.get(i) == Some(&UNMATCHED) && self.is_taken.get(j) == Some(&false) && self.a[i] == self.b[j]
    }

    /// The first matched position of `a` from `start` on, and its partner; or else the two ends.
    fn next_match(&self, start: usize) -> (usize, usize) {
        let found = (start..self.a.len()).find(|&i| self.targets[i] != UNMATCHED);
        found.map_or((self.a.len(), self.b.len()), |i| (i, self.targets[i] as usize))
    }

    /// The first matched position of `b` from `start` on, or else its end.
    fn next_taken(&self, start: usize) -> usize {
        (start..self.b.len()).find(|&j| self.is_taken[j]).unwrap_or(self.b.len())
    }

    /// Matches the elements from these positions on, for as long as they fit. Returns how many did.
    fn extend(&mut self, i: usize, j: usize) -> Result<usize> {
        let mut length = 0;
        while self.fits(i + length, j + length) {
            self.job.tick(i + length)?;
            self.targets[i + length] = (j + length) as u32;
            self.is_taken[j + length] = true;
            length += 1;
        }
        Ok(length)
    }

    fn take_chain(&mut self, Chain { runs, seeds }: &Chain) -> Result<()> {
        let taken = runs.iter().flat_map(|run| &self.is_taken[run.b..][..run.seeds]).filter(|&&taken| taken).count();
        if 2 * taken > *seeds {
            self.is_repetition[runs[0].a..runs[runs.len() - 1].last_seed().0 + self.width].fill(true);
            return Ok(());
        }
        runs.iter().try_for_each(|&run| self.take_run(run))?;
        runs.windows(2).try_for_each(|pair| self.bridge(pair[0], pair[1]))
    }

    /// Extends each seed whose whole window is free, and is no part of a repetition.
    fn take_run(&mut self, run: Run) -> Result<()> {
        let mut seed = 0;
        while seed < run.seeds {
            let (i, j) = (run.a + seed, run.b + seed);
            let is_free = |offset: &usize| !self.is_repetition[i + offset] && self.fits(i + offset, j + offset);
            let free = (0..self.width).take_while(is_free).count();
            seed += if free == self.width { self.extend(i, j)? } else { free + 1 };
        }
        Ok(())
    }

    /// Matches the equal elements between two runs that only typos part: the gap has no seed, and is as long on
    /// both sides.
    fn bridge(&mut self, first: Run, second: Run) -> Result<()> {
        let (i, j) = first.last_seed();
        let are_matched = (self.targets[i], self.targets[second.a]) == (j as u32, second.b as u32);
        if are_matched && second.number == first.number + 1 && second.a - i == second.b - j {
            for offset in 0..second.a - i {
                self.extend(i + offset, j + offset)?;
            }
        }
        Ok(())
    }

    fn extend_backwards(&mut self) -> Result<()> {
        for i in (1..self.a.len()).rev() {
            self.job.tick(i)?;
            if !matches!(self.targets[i], 0 | UNMATCHED) {
                self.extend(i - 1, self.targets[i] as usize - 1)?;
            }
        }
        Ok(())
    }

    /// Undoes each short stretch in whose place the reference has at least as many elements, all of them unmatched.
    fn undo_coincidences(&mut self) -> Result<()> {
        // `place` is where the reference goes on after the last stretch that was kept.
        let (mut start, mut place) = (self.next_match(0).0, 0);
        while start < self.a.len() {
            self.job.tick(start)?;
            let j = self.targets[start] as usize;
            let length = self.targets[start..].iter().zip(j..).take_while(|&(&target, j)| target as usize == j).count();
            let (next, partner) = self.next_match(start + length);
            if length <= 2 * (self.width - 1) && partner >= place + length && partner == self.next_taken(place) {
                self.targets[start..][..length].fill(UNMATCHED);
                self.is_taken[j..][..length].fill(false);
            } else {
                place = j + length;
            }
            start = next;
        }
        Ok(())
    }

    /// Fills the gap after each match, and the one before the first, if the same match ends it on both sides. So
    /// this adds no break.
    fn fill_gaps(&mut self, mut finder: Finder) -> Result<()> {
        let (mut i, mut j) = (0, 0);
        while i < self.a.len() {
            self.job.tick(i)?;
            let ((stop_a, partner), stop_b) = (self.next_match(i), self.next_taken(j));
            if partner == stop_b {
                let width = self.width;
                let starts = |start, stop| start..windows::count(stop, width);
                while let Some([p, q]) = finder.nearest_equal([starts(i, stop_a), starts(j, stop_b)], self.job)? {
                    let length = self.extend(p, q)?;
                    (i, j) = (p + length, q + length);
                }
            }
            (i, j) = (stop_a + 1, partner + 1);
        }
        Ok(())
    }
}
