//! Matching by passages. The fewest swaps are had by sending a repeated phrase to its nearest copy, which tears a
//! moved passage apart. Here an element goes where its neighbours go.
//!
//! The first sequence, `a`, is the output, and the second, `b`, is the reference. A *window* is a few consecutive
//! elements. A *seed* is a window of `a` that `b` has exactly once. An element is *free* until it is matched.
//!
//! | Step | Why |
//! |---|---|
//! | Join the seeds into [`chains`] | A passage full of typos then outweighs a header that quotes it. |
//! | Match each chain, the most seeds first, unless most of it is taken | An output written twice is read once. |
//! | Extend the matches backwards | Doing this last leaves a closing `}` with the passage that it closes. |
//! | Undo short matches that stand in for other elements | A typo can turn one stock phrase into another. |
//! | Fill the gaps between neighbours, in order | What the reference repeats has no seeds. |
//!
//! Published figures depend on every detail, so the rule must never change. docs/rules.md states it in full,
//! and the numbers of the steps in the comments here are those of that page.

mod chains;
mod finder;

use std::ops::Range;

use self::chains::{SeedChain, SeedRun};
use self::finder::Finder;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::pipeline::UNMATCHED;
use crate::pipeline::label::{Algorithm, Labels, windows};

/// Returns the target of each element of the output, or [`UNMATCHED`].
///
/// The first `split` of `labels` are the output, and the others are the reference. A window has `ngram` elements.
pub(crate) fn targets(labels: &Labels, split: usize, ngram: usize, job: Job) -> Result<Vec<u32>> {
    let (a, b) = labels.values.split_at(split);
    // A reference that is shorter than a window is one window.
    let width = ngram.min(b.len().max(1));
    let mut lengths = [a.len(), b.len()];
    let windows = windows::label(labels.try_clone(job)?, &mut lengths, width, Algorithm::Hash, job)?;
    let (windows_a, windows_b) = windows.values.split_at(lengths[0]);

    let mut matching = Matching::new(a, b, width, job)?;
    let chains = chains::find(windows_a, windows_b, windows.alphabet, job)?;
    // The windows across a cut can make a short chain by chance, so short chains get only what the long ones leave.
    let long_count = chains.partition_point(|chain| chain.seeds >= width);
    let (long, short) = chains.split_at(long_count);
    for chains in [long, short] {
        for (step, chain) in chains.iter().enumerate() {
            job.tick(step)?;
            matching.take_chain(chain)?;
        }
        matching.extend_backwards()?;
    }
    matching.undo_coincidences()?;
    let finder = Finder::new([windows_a, windows_b], windows.alphabet, job)?;
    matching.fill_gaps(finder)?;
    Ok(matching.targets)
}

/// A matching that is being built.
struct Matching<'a> {
    a: &'a [u32],
    b: &'a [u32],
    /// The number of elements in a window.
    width: usize,
    /// For each element of `a`, its position in `b`, or [`UNMATCHED`].
    targets: Vec<u32>,
    /// For each element of `b`, whether it is matched.
    is_taken: Vec<bool>,
    /// For each element of `a`, whether it lies within a chain that was skipped as a repetition.
    is_repetition: Vec<bool>,
    job: Job<'a>,
}

impl<'a> Matching<'a> {
    /// Starts with all elements free.
    fn new(a: &'a [u32], b: &'a [u32], width: usize, job: Job<'a>) -> Result<Self> {
        let targets = job.collect(std::iter::repeat_n(UNMATCHED, a.len()))?;
        let is_taken = job.table(b.len())?;
        let is_repetition = job.table(a.len())?;
        Ok(Self { a, b, width, targets, is_taken, is_repetition, job })
    }

    /// Returns whether the elements at `in_a` and `in_b` both exist, are both free, and are equal.
    fn can_match(&self, in_a: usize, in_b: usize) -> bool {
        let are_free = self.targets.get(in_a) == Some(&UNMATCHED) && self.is_taken.get(in_b) == Some(&false);
        are_free && self.a[in_a] == self.b[in_b]
    }

    /// Returns the first matched position of `a` from `start` on, and its target. If there is none, returns both ends.
    fn next_match(&self, start: usize) -> (usize, usize) {
        match (start..self.a.len()).find(|&in_a| self.targets[in_a] != UNMATCHED) {
            Some(in_a) => (in_a, self.targets[in_a] as usize),
            None => (self.a.len(), self.b.len()),
        }
    }

    /// Returns the first matched position of `b` from `start` on. If there is none, returns the end of `b`.
    fn next_taken(&self, start: usize) -> usize {
        (start..self.b.len()).find(|&in_b| self.is_taken[in_b]).unwrap_or(self.b.len())
    }

    /// Matches the elements from `in_a` and `in_b` on, for as long as they are equal and free. Returns their number.
    fn extend(&mut self, in_a: usize, in_b: usize) -> Result<usize> {
        let mut length = 0;
        while self.can_match(in_a + length, in_b + length) {
            self.job.tick(in_a + length)?;
            self.targets[in_a + length] = (in_b + length) as u32;
            self.is_taken[in_b + length] = true;
            length += 1;
        }
        Ok(length)
    }

    /// Matches the runs of `chain` and the gaps between them, unless the chain is a repetition. This is step 4.
    fn take_chain(&mut self, chain: &SeedChain) -> Result<()> {
        let runs = &chain.runs;
        if self.is_mostly_taken(chain) {
            let start = runs[0].start_a;
            let (last_seed, _) = runs[runs.len() - 1].last_seed();
            self.is_repetition[start..last_seed + self.width].fill(true);
            return Ok(());
        }
        for &run in runs {
            self.take_run(run)?;
        }
        for neighbours in runs.windows(2) {
            self.bridge(neighbours[0], neighbours[1])?;
        }
        Ok(())
    }

    /// Returns whether over half of the seeds of `chain` start at matched elements of `b`. If so, the output repeats a
    /// passage that an earlier chain has matched.
    fn is_mostly_taken(&self, chain: &SeedChain) -> bool {
        let seed_starts = chain.runs.iter().flat_map(|run| &self.is_taken[run.start_b..][..run.seeds]);
        let taken_seeds = seed_starts.filter(|&&is_taken| is_taken).count();
        2 * taken_seeds > chain.seeds
    }

    /// Matches and extends each seed of `run` whose whole window is free, and is no part of a repetition.
    fn take_run(&mut self, run: SeedRun) -> Result<()> {
        let mut seed = 0;
        while seed < run.seeds {
            let in_a = run.start_a + seed;
            let in_b = run.start_b + seed;
            let is_usable =
                |&offset: &usize| !self.is_repetition[in_a + offset] && self.can_match(in_a + offset, in_b + offset);
            let usable = (0..self.width).take_while(is_usable).count();
            if usable == self.width {
                let matched = self.extend(in_a, in_b)?;
                seed += matched;
            } else {
                // The seeds up to the unusable element all contain that element, so they are skipped together.
                seed += usable + 1;
            }
        }
        Ok(())
    }

    /// Matches the equal elements between two runs, place by place, if only typos part the runs.
    ///
    /// For example, if the gap is `x is y` in `a` and `p is q` in `b`, it matches `is`, which is too short for a seed.
    fn bridge(&mut self, first: SeedRun, second: SeedRun) -> Result<()> {
        let (last_a, last_b) = first.last_seed();
        let gap_a = second.start_a - last_a;
        let gap_b = second.start_b - last_b;
        let is_first_matched = self.targets[last_a] == last_b as u32;
        let is_second_matched = self.targets[second.start_a] == second.start_b as u32;
        let has_no_seed_between = second.index == first.index + 1;
        if is_first_matched && is_second_matched && has_no_seed_between && gap_a == gap_b {
            for offset in 0..gap_a {
                self.extend(last_a + offset, last_b + offset)?;
            }
        }
        Ok(())
    }

    /// Extends every match to the equal free elements before it, from the end of `a` to its start. This is step 5.
    fn extend_backwards(&mut self) -> Result<()> {
        for in_a in (1..self.a.len()).rev() {
            self.job.tick(in_a)?;
            let target = self.targets[in_a];
            if target != UNMATCHED && target > 0 {
                self.extend(in_a - 1, target as usize - 1)?;
            }
        }
        Ok(())
    }

    /// Undoes each short stretch in whose place the reference has at least as many elements, all free. This is step 6.
    ///
    /// For example, the output has `a b c P Q R d e f`, and the reference has `a b c x y z d e f`, with `P Q R` far
    /// away. Then `P Q R` is more likely a misreading of `x y z` than a move.
    fn undo_coincidences(&mut self) -> Result<()> {
        let longest_coincidence = 2 * (self.width - 1);
        let (mut start_a, _) = self.next_match(0);
        // This is where `b` goes on after the last stretch that was kept.
        let mut expected_b = 0;
        while start_a < self.a.len() {
            self.job.tick(start_a)?;
            let start_b = self.targets[start_a] as usize;
            let length = self.stretch_length(start_a);
            let (next_a, next_b) = self.next_match(start_a + length);
            let is_short = length <= longest_coincidence;
            let has_room_in_place = next_b >= expected_b + length;
            // `next_taken` scans `b` to see whether that room is all free, so it is asked last.
            if is_short && has_room_in_place && self.next_taken(expected_b) == next_b {
                self.targets[start_a..][..length].fill(UNMATCHED);
                self.is_taken[start_b..][..length].fill(false);
            } else {
                expected_b = start_b + length;
            }
            start_a = next_a;
        }
        Ok(())
    }

    /// Returns how many elements from the matched position `start_a` on have consecutive targets.
    fn stretch_length(&self, start_a: usize) -> usize {
        let start_b = self.targets[start_a] as usize;
        let with_consecutive = self.targets[start_a..].iter().zip(start_b..);
        with_consecutive.take_while(|&(&target, in_b)| target as usize == in_b).count()
    }

    /// Fills the gap after each match, and the gap before the first match. This is step 7.
    ///
    /// A gap is filled only if the same match ends it on both sides, so filling adds no break.
    fn fill_gaps(&mut self, mut finder: Finder) -> Result<()> {
        let mut start_a = 0;
        let mut start_b = 0;
        while start_a < self.a.len() {
            self.job.tick(start_a)?;
            let (end_a, next_target) = self.next_match(start_a);
            let end_b = self.next_taken(start_b);
            if next_target == end_b {
                self.fill_gap(start_a..end_a, start_b..end_b, &mut finder)?;
            }
            start_a = end_a + 1;
            start_b = next_target + 1;
        }
        Ok(())
    }

    /// Matches and extends the nearest equal windows of a gap, and goes on behind them until there are no more.
    fn fill_gap(&mut self, gap_a: Range<usize>, gap_b: Range<usize>, finder: &mut Finder) -> Result<()> {
        // These are the positions where a window can start and still end within the gap.
        let mut starts_a = gap_a.start..windows::count(gap_a.end, self.width);
        let mut starts_b = gap_b.start..windows::count(gap_b.end, self.width);
        while let Some([in_a, in_b]) = finder.nearest_equal([starts_a.clone(), starts_b.clone()], self.job)? {
            let length = self.extend(in_a, in_b)?;
            starts_a.start = in_a + length;
            starts_b.start = in_b + length;
        }
        Ok(())
    }
}
