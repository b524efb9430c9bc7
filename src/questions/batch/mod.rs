//! Many sequences at once. All are labelled together, once.
//!
//! Sequences with the same contents form a *group*, in which "the k-th copy of x" names the same thing throughout. So
//! each sequence is matched only once, against the first of its group. [`groups`] finds the groups, [`within_groups`]
//! measures their pairs, and [`sinks`] takes the results, each as a *cell* of 64 bits.
//!
//! | If two sequences differ in contents, under | Their pair |
//! |---|---|
//! | [`Unmatched::Fail`] | Is an error |
//! | [`Unmatched::Infinite`] | Is never looked at |
//! | The rules that drop | Goes through the pipeline for one pair |

mod groups;
mod inputs;
mod sinks;
mod within_groups;

use self::groups::Groups;
pub(crate) use self::inputs::{Batch, Scale};
pub use self::sinks::Neighbor;
use self::sinks::{Matrix, Nearest, Sink};
use crate::base::error::{Error, Result, check_same_length};
use crate::base::job::{Job, STRIDE, ranges};
use crate::base::memory;
use crate::pipeline::matching::rules::Unmatched;
use crate::questions::pair;
use crate::questions::pair::question::{Reply, Settings};
use crate::questions::pair::score::Score;
use crate::tiles::diagonal::{each_row, pairs_per_task};

impl Batch<'_> {
    /// Returns the cells of all pairs, row by row.
    pub fn matrix(&self) -> Result<Vec<u64>> {
        let groups = self.checked_groups()?;
        let matrix = Matrix::new(self.grid, self.skipped_cell(), self.job)?;
        self.measure_all(&groups, &matrix)?;
        Ok(matrix.into_cells())
    }

    /// Returns for each row its `k` least finite cells in order, filled up with [`Neighbor::NONE`].
    pub fn nearest(&self, k: usize) -> Result<Vec<Neighbor>> {
        let groups = self.checked_groups()?;
        let slot_count = self.grid.rows().checked_mul(k).ok_or(Error::OutOfMemory)?;
        let mut slots = memory::filled(Neighbor::NONE, slot_count)?;
        if k == 0 {
            return Ok(slots);
        }
        let nearest = Nearest::new(self.grid, self.scale.infinity(), &mut slots, k)?;
        self.measure_all(&groups, &nearest)?;
        drop(nearest);

        // Each row is a heap so far. A task sorts whole rows, with about a stride of slots in all.
        let rows_per_task = STRIDE.div_ceil(k);
        self.job.each(slots.chunks_mut(k * rows_per_task), |job, rows| {
            for row in rows.chunks_mut(k) {
                row.sort_unstable();
            }
            job.check()
        })?;
        Ok(slots)
    }

    /// Returns the cell of each row with its own column.
    pub fn paired(&self) -> Result<Vec<u64>> {
        self.diagonal(0, |row, job| self.cell(row, row, job))
    }

    /// Returns the score of each row with its own column. A score cannot be infinite, so different contents are an
    /// error here under [`Unmatched::Infinite`] too.
    pub fn scores(&self) -> Result<Vec<Score>> {
        self.diagonal(Score::EMPTY, |row, job| self.score(row, row, job).map_err(|error| error.in_pair(row, row)))
    }

    /// Returns what `measure` gives for each row. There must be as many columns as rows. `blank` may be any value.
    fn diagonal<T: Copy + Send>(&self, blank: T, measure: impl Fn(usize, Job) -> Result<T> + Sync) -> Result<Vec<T>> {
        check_same_length(self.grid.rows(), self.grid.columns())?;
        each_row(self.grid.rows(), self.average_length(), blank, self.job, measure)
    }

    /// Returns the cell of the pairs that are never looked at, or `None` if every pair is looked at.
    fn skipped_cell(&self) -> Option<u64> {
        if self.rules.unmatched == Unmatched::Infinite { Some(self.scale.infinity()) } else { None }
    }

    /// Groups the sequences. Under [`Unmatched::Fail`], fails with the error of the earliest pair whose contents
    /// differ.
    fn checked_groups(&self) -> Result<Groups> {
        let groups = Groups::new(self)?;
        if self.rules.unmatched == Unmatched::Fail
            && let Some((row, column)) = self.first_pair_across_groups(&groups)
        {
            // Measuring the pair fails, with an error that says which element has no partner.
            self.cell(row, column, self.job)?;
        }
        Ok(groups)
    }

    /// Returns the row and the column of the earliest pair whose sequences are in different groups, if there is one.
    fn first_pair_across_groups(&self, groups: &Groups) -> Option<(usize, usize)> {
        if self.grid.rows() == 0 || self.grid.columns() == 0 {
            return None;
        }
        // If row 0 agrees with every column, then the columns all agree, and column 0 stands for them.
        let first_row = self.grid.columns_of(0).map(|column| (0, column));
        let first_column = (0..self.grid.rows()).map(|row| (row, 0));
        let mut pairs = first_row.chain(first_column);
        pairs.find(|&(row, column)| !groups.are_together(row, self.grid.index_of_column(column)))
    }

    /// Puts the cell of every pair into the `sink`, except the pairs that are never looked at.
    fn measure_all(&self, groups: &Groups, sink: &impl Sink) -> Result<()> {
        within_groups::measure(self, groups, sink)?;
        if self.rules.unmatched.drops() {
            self.measure_across_groups(groups, sink)?;
        }
        Ok(())
    }

    /// Measures the pairs whose contents differ, one by one, and puts their cells into the `sink`.
    fn measure_across_groups(&self, groups: &Groups, sink: &impl Sink) -> Result<()> {
        let task_size = pairs_per_task(self.average_length());
        let tasks_of_row = |row| ranges(self.grid.columns_of(row), task_size).map(move |columns| (row, columns));
        let tasks = (0..self.grid.rows()).flat_map(tasks_of_row);
        self.job.each(tasks, |job, (row, columns)| {
            for column in columns {
                let index = self.grid.index_of_column(column);
                if !groups.are_together(row, index) {
                    let cell = self.cell(row, column, job)?;
                    sink.put(row, &[index as u32], &[cell]);
                    job.advance(1);
                }
            }
            job.check()
        })
    }

    /// Measures one pair by itself, and returns its cell. An error names the pair.
    fn cell(&self, row: usize, column: usize, job: Job) -> Result<u64> {
        let outcome = match self.scale {
            Scale::Count => self.ask(row, column, job),
            Scale::Float => self.ask(row, column, job).map(|distance: u64| (distance as f64).to_bits()),
            Scale::Normalized => self.score(row, column, job).map(|score| score.normalized().to_bits()),
        };
        match outcome {
            Ok(cell) => Ok(cell),
            Err(error) if error.is_mismatch() && self.rules.unmatched == Unmatched::Infinite => {
                Ok(self.scale.infinity())
            }
            Err(error) => Err(error.in_pair(row, column)),
        }
    }

    /// Measures one pair by itself, and returns its score.
    fn score(&self, row: usize, column: usize, job: Job) -> Result<Score> {
        // The dispatcher sees only labels, and a sequence that is too short for a window has none.
        let differs_unseen = self.windowless.differ(row, self.grid.index_of_column(column));
        let score: Score = self.ask(row, column, job)?;
        Ok(Score { differs_unseen, ..score })
    }

    /// Sends one pair through the dispatcher, with the batch's labels as its numbers.
    #[inline(always)]
    fn ask<R: Reply>(&self, row: usize, column: usize, job: Job) -> Result<R> {
        let a = self.sequence(row);
        let b = self.sequence(self.grid.index_of_column(column));
        let settings = Settings { rules: self.rules, ..Settings::PLAIN };
        pair::ask_numbers(a, b, settings, job)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::paths::Path;
    use crate::base::trace::takes;
    use crate::pipeline::label::{Algorithm, Labels};
    use crate::pipeline::matching::rules::Rules;
    use crate::pipeline::paper::algorithm_2;
    use crate::tiles::bits::LONGEST_FOR_PAIR_BITS;
    use crate::tiles::grid::Shape;

    /// Returns `count` shuffles of the same zeros and ones.
    fn arrangements(count: u64, length: usize) -> Vec<Vec<u8>> {
        let arrangement = |seed| {
            let mut values: Vec<_> = (0..length).map(|position| position as u8 % 2).collect();
            fastrand::Rng::with_seed(seed).shuffle(&mut values);
            values
        };
        (0..count).map(arrangement).collect()
    }

    fn batch<'a>(sequences: &[Vec<u8>], shape: Shape, job: Job<'a>) -> Batch<'a> {
        let slices: Vec<_> = sequences.iter().map(Vec::as_slice).collect();
        let labels = Labels::of_primitives(&slices, Algorithm::Hash, job).unwrap();
        Batch::new(labels, sequences.iter().map(Vec::len), shape, Rules::STRICT, Scale::Count, job).unwrap()
    }

    #[test]
    fn many_short_sequences_are_compared_by_pair_bits() {
        // The short lengths cross the ends of the first words of bits, and the end of the first slice of words.
        let short = (2..130).map(|length| (20, length, true));
        let long = [
            (50, LONGEST_FOR_PAIR_BITS, true),
            (50, LONGEST_FOR_PAIR_BITS + 1, false),
            (3, LONGEST_FOR_PAIR_BITS, false),
        ];
        for (count, length, is_expected) in short.chain(long) {
            let mut sequences = arrangements(count, length);
            let matrix = |sequences: &[_]| takes(Path::PairBits, |job| batch(sequences, Shape::Triangle, job).matrix());
            let (cells, is_taken) = matrix(&sequences);
            let first_row = sequences[1..].iter().map(|other| algorithm_2(&sequences[0], other).unwrap().distance);
            for (expected, cell) in first_row.zip(cells.unwrap()) {
                assert_eq!(cell, expected);
            }
            assert_eq!(is_taken, is_expected);

            sequences[2].fill(7);
            let (outcome, _) = matrix(&sequences);
            assert_eq!(outcome, Err(Error::Mismatch { position: 0 }.in_pair(0, 2)));
        }
    }

    #[test]
    fn paired_rows_go_through_the_dispatcher() {
        for (length, path) in [(10, Path::Bitset), (500, Path::TwoLabels)] {
            let sequences = arrangements(2, length);
            let expected = algorithm_2(&sequences[0], &sequences[1]).unwrap().distance;
            let paired = takes(path, |job| batch(&sequences, Shape::Rectangle(1), job).paired());
            let scored = takes(path, |job| batch(&sequences, Shape::Rectangle(1), job).scores().unwrap()[0].distance);
            assert_eq!(paired, (Ok(vec![expected]), true));
            assert_eq!(scored, (expected, true));
        }
    }
}
