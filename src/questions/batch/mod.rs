//! Many sequences at once. All are labelled together, once.
//!
//! Sequences with the same contents form a *group*, in which "the k-th copy of x" names the same thing
//! throughout; so each is matched once, against the group's first. [`groups`] finds them, [`within_groups`]
//! measures their pairs, and [`sinks`] takes the results. Pairs with different contents are an error, or are
//! never looked at, or go through the pipeline for one pair.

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
    /// The cells of all pairs, row by row.
    pub fn matrix(&self) -> Result<Vec<u64>> {
        let groups = self.groups()?;
        let matrix = Matrix::new(self.grid, self.skipped_cell(), self.job)?;
        self.measure_all(&groups, &matrix)?;
        Ok(matrix.into_cells())
    }

    /// For each row, its `k` least finite cells in order, filled up with [`Neighbor::NONE`].
    pub fn nearest(&self, k: usize) -> Result<Vec<Neighbor>> {
        let groups = self.groups()?;
        let slots = self.grid.rows().checked_mul(k).ok_or(Error::OutOfMemory)?;
        let mut slots = memory::filled(Neighbor::NONE, slots)?;
        if k > 0 {
            self.measure_all(&groups, &Nearest::new(self.grid, self.scale.infinity(), &mut slots, k)?)?;
            self.job.each(slots.chunks_mut(k * STRIDE.div_ceil(k)), |job, rows| {
                rows.chunks_mut(k).for_each(<[_]>::sort_unstable);
                job.check()
            })?;
        }
        Ok(slots)
    }

    /// The cells of the diagonal.
    pub fn paired(&self) -> Result<Vec<u64>> {
        self.diagonal(0, |row, job| self.measure(row, row, job))
    }

    /// The scores of the diagonal. Under `Infinite`, different contents are an error here.
    pub fn scores(&self) -> Result<Vec<Score>> {
        self.diagonal(Score::EMPTY, |row, job| self.score(row, row, job).map_err(|error| error.in_pair(row, row)))
    }

    fn score(&self, row: usize, column: usize, job: Job) -> Result<Score> {
        let differs_unseen = self.windowless.differ(row, self.grid.first_column() + column);
        Ok(Score { differs_unseen, ..self.ask(row, column, job)? })
    }

    fn diagonal<T: Copy + Send>(&self, blank: T, measure: impl Fn(usize, Job) -> Result<T> + Sync) -> Result<Vec<T>> {
        check_same_length(self.grid.rows(), self.grid.columns())?;
        each_row(self.grid.rows(), self.average_length(), blank, self.job, measure)
    }

    #[inline(always)]
    fn ask<R: Reply>(&self, row: usize, column: usize, job: Job) -> Result<R> {
        let a = self.sequence(row);
        let b = self.sequence(self.grid.first_column() + column);
        pair::ask_numbers(a, b, Settings { rules: self.rules, ..Settings::PLAIN }, job)
    }

    /// The cell of the pairs that are never looked at, if there are such.
    fn skipped_cell(&self) -> Option<u64> {
        (self.rules.unmatched == Unmatched::Infinite).then(|| self.scale.infinity())
    }

    /// Groups the sequences. Under `Fail`, first reports the earliest pair whose contents differ.
    fn groups(&self) -> Result<Groups> {
        let groups = Groups::new(self)?;
        if self.rules.unmatched == Unmatched::Fail && self.grid.rows() > 0 && self.grid.columns() > 0 {
            // If row 0 agrees with every column, they all agree, and column 0 stands for them.
            let first_row = self.grid.columns_of(0).map(|column| (0, column));
            let mut pairs = first_row.chain((0..self.grid.rows()).map(|row| (row, 0)));
            if let Some((row, column)) =
                pairs.find(|&(row, column)| !groups.together(row, self.grid.first_column() + column))
            {
                self.measure(row, column, self.job)?;
            }
        }
        Ok(groups)
    }

    fn measure_all(&self, groups: &Groups, sink: &impl Sink) -> Result<()> {
        within_groups::measure(self, groups, sink)?;
        if !self.rules.unmatched.drops() {
            return Ok(());
        }
        let size = pairs_per_task(self.average_length());
        let tasks =
            (0..self.grid.rows()).flat_map(|row| ranges(self.grid.columns_of(row), size).map(move |run| (row, run)));
        self.job.each(tasks, |job, (row, columns)| {
            for column in columns.filter(|column| !groups.together(row, self.grid.first_column() + column)) {
                sink.put(row, &[(self.grid.first_column() + column) as u32], &[self.measure(row, column, job)?]);
                job.advance(1);
            }
            job.check()
        })
    }

    /// The cell of one pair, by itself.
    fn measure(&self, row: usize, column: usize, job: Job) -> Result<u64> {
        let cell = match self.scale {
            Scale::Count => self.ask(row, column, job),
            Scale::Float => self.ask(row, column, job).map(|distance: u64| (distance as f64).to_bits()),
            Scale::Normalized => self.score(row, column, job).map(|score| score.normalized().to_bits()),
        };
        match cell {
            Err(error) if error.is_mismatch() && self.rules.unmatched == Unmatched::Infinite => {
                Ok(self.scale.infinity())
            }
            cell => cell.map_err(|error| error.in_pair(row, column)),
        }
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
    use crate::tiles::bits::LONGEST;
    use crate::tiles::grid::Shape;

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
        // The short lengths cross the ends of the first words of bits, and of the first slice of them.
        let short = (2..130).map(|length| (20, length, true));
        let long = [(50, LONGEST, true), (50, LONGEST + 1, false), (3, LONGEST, false)];
        for (count, length, is_expected) in short.chain(long) {
            let mut sequences = arrangements(count, length);
            let matrix = |sequences: &[_]| takes(Path::PairBits, |job| batch(sequences, Shape::Triangle, job).matrix());
            let (cells, is_taken) = matrix(&sequences);
            let first_row = sequences[1..].iter().map(|other| algorithm_2(&sequences[0], other).unwrap().distance);
            assert!(first_row.zip(cells.unwrap()).all(|(expected, cell)| cell == expected));
            assert_eq!(is_taken, is_expected);

            sequences[2].fill(7);
            assert_eq!(matrix(&sequences).0, Err(Error::Mismatch { position: 0 }.in_pair(0, 2)));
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
