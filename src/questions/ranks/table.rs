//! Many rank vectors at once. Each is ranked once, and [tiles](crate::tiles) hand their pairs to the threads.
//!
//! | Vectors | Method |
//! |---|---|
//! | Short, and many | Pair bits: one plane, or two with ties or missing values |
//! | Both with few levels | Their contingency table, in [`levels`] |
//! | Any others | [`knight`](super::knight)'s method |

use std::ops::Range;
use std::sync::Mutex;

use bytemuck::Zeroable;

use super::comparison::{Comparison, NanPolicy};
use super::knight::Knight;
use super::levels::{self, LevelSets};
use super::ranked::Ranked;
use crate::base::error::{Error, Result, check_length, check_same_length};
use crate::base::job::{Job, lock, ranges};
use crate::base::memory;
use crate::pipeline::label::Labels;
use crate::tiles::bits::{self, PairBits};
use crate::tiles::grid::{Grid, Shape, TileSize};

/// From this length on, a contingency table beats two planes of pair bits.
const SHORTEST_FOR_LEVELS_OVER_BITS: usize = 256;

/// The side of the squares in which a triangle is mirrored, so that both the reads and the writes stay in the cache.
const MIRRORED_SQUARE_SIDE: usize = 32;

/// Many ranked vectors of one length, and the pairs of them that are to be compared.
pub(crate) struct VectorBatch<'a> {
    vectors: Vec<Ranked>,
    /// The number of items in each vector.
    length: usize,
    grid: Grid,
    job: Job<'a>,
}

/// A function that turns a comparison into the value of its cell.
pub(crate) trait Figure<T>: Fn(&Comparison) -> Result<T> + Sync {}

impl<T, F: Fn(&Comparison) -> Result<T> + Sync> Figure<T> for F {}

impl<'a> VectorBatch<'a> {
    /// Checks and ranks each vector. An error about one vector names the pair of that vector with itself.
    pub fn new(labels: Vec<Labels>, shape: Shape, nan_policy: NanPolicy, job: Job<'a>) -> Result<Self> {
        let length = labels.first().map_or(0, |labels| labels.values.len());
        let grid = Grid { shape, sequences: check_length(labels.len())? };
        let mut vectors = memory::with_capacity(labels.len())?;
        for (index, labels) in labels.into_iter().enumerate() {
            let blame = |error: Error| error.in_pair(index, index);
            check_same_length(length, labels.values.len()).map_err(blame)?;
            if nan_policy == NanPolicy::Fail {
                labels.check_complete().map_err(blame)?;
            }
            job.check()?;
            vectors.push(Ranked::new(labels, job)?);
        }
        Ok(Self { vectors, length, grid, job: grid.sized_job(job, length + 1) })
    }

    /// Returns the `figure` of each pair, row by row. A triangle has only the cells right of the diagonal.
    pub fn cells<T: Zeroable + Send>(&self, figure: &impl Figure<T>) -> Result<Vec<T>> {
        let mut cells = memory::zeroed(self.grid.cells()?)?;
        let mut later_cells = &mut cells[..];
        let rows = (0..self.grid.rows()).filter_map(|row| {
            let width = self.grid.columns_of(row).len();
            later_cells.split_off_mut(..width)
        });
        self.fill(rows, figure)?;
        Ok(cells)
    }

    /// Returns the [`cells`](Self::cells), except that a triangle is completed to a square. `figure` must be symmetric.
    pub fn matrix<T: Zeroable + Copy + Send>(&self, figure: &impl Figure<T>) -> Result<Vec<T>> {
        let side = self.vectors.len();
        if self.grid.shape != Shape::Triangle || side == 0 {
            return self.cells(figure);
        }
        let area = side.checked_mul(side).ok_or(Error::OutOfMemory)?;
        let mut cells = memory::zeroed(area)?;
        for (index, vector) in self.vectors.iter().enumerate() {
            let diagonal_cell = figure(&Comparison::with_itself(vector));
            cells[index * side + index] = diagonal_cell.map_err(|error| error.in_pair(index, index))?;
        }
        let right_of_diagonal = cells.chunks_mut(side).enumerate().map(|(row, cells)| &mut cells[row + 1..]);
        self.fill(right_of_diagonal, figure)?;
        mirror(&mut cells, side, self.job)?;
        Ok(cells)
    }

    /// Returns the vectors of the tiles' rows and of their columns. A triangle's columns start at its second vector.
    fn sides(&self) -> (&[Ranked], &[Ranked]) {
        match self.grid.shape {
            Shape::Rectangle(rows) => self.vectors.split_at(rows),
            Shape::Triangle => (&self.vectors[..self.vectors.len() - 1], &self.vectors[1..]),
        }
    }

    /// Picks the method, and writes the `figure` of each pair to its cell in `rows`.
    fn fill<'c, T: Send + 'c>(&self, rows: impl Iterator<Item = &'c mut [T]>, figure: &impl Figure<T>) -> Result<()> {
        if self.grid.cells()? == 0 {
            return Ok(());
        }
        let rows = memory::collect(rows.map(Mutex::new))?;
        let output = Output { rows, shape: self.grid.shape, figure };
        let needs_one_plane = self.vectors.iter().all(|vector| !vector.has_ties() && vector.missing.is_empty());
        let suits_levels = self.length >= SHORTEST_FOR_LEVELS_OVER_BITS && self.all_have_few_levels();
        if needs_one_plane && self.suits_pair_bits(1) {
            self.by_one_plane(&output)
        } else if !suits_levels && self.suits_pair_bits(2) {
            self.by_two_planes(&output)
        } else {
            self.one_by_one(&output)
        }
    }

    fn all_have_few_levels(&self) -> bool {
        self.vectors.iter().all(levels::are_few)
    }

    /// Returns whether pair bits are faster than counting, and the given number of `planes` fits their memory budget.
    fn suits_pair_bits(&self, planes: usize) -> bool {
        let (xs, ys) = self.sides();
        let budget = bits::budget(self.length * self.vectors.len());
        bits::bytes_if_faster(self.length, xs.len(), ys.len()).is_some_and(|plane_size| planes * plane_size <= budget)
    }

    /// Compares vectors without ties or missing values. The bits that differ are then the discordant pairs.
    fn by_one_plane<T: Send>(&self, output: &Output<T, impl Figure<T>>) -> Result<()> {
        let bits = self.pair_bits(|vector, [plane]| {
            let order = vector.order(self.job)?;
            bits::encode(order.chunks(1), plane);
            Ok(())
        })?;
        let marginal = self.vectors[0].marginal;
        let all_concordant = Comparison::untied(marginal, 0);
        self.by_tiles(bits::PAIR_BITS_TILE, |job, rows, columns| {
            bits.tile(self.grid.shape, rows, columns, job, |row, columns, discordant| {
                output.put(row, columns, |index| Ok(all_concordant.with_discordant(discordant[index])))
            })
        })
    }

    /// Compares any vectors. One plane has the pairs that rise, and the other has the pairs that fall. A tied or
    /// incomplete pair is in neither.
    fn by_two_planes<T: Send>(&self, output: &Output<T, impl Figure<T>>) -> Result<()> {
        let bits = self.pair_bits(|vector, [rising, falling]| {
            let order = vector.order(self.job)?;
            let level_of = |item: u32| vector.levels[item as usize];
            let items_by_level = order.chunk_by(|&item, &next| level_of(item) == level_of(next));
            bits::encode(items_by_level.clone(), rising);
            bits::encode(items_by_level.rev(), falling);
            Ok(())
        })?;
        let (xs, ys) = self.sides();
        self.by_tiles(bits::PAIR_BITS_TILE, |job, rows, columns| {
            let mut scratch = Vec::new();
            bits.tile(self.grid.shape, rows, columns, job, |row, columns, sums| {
                output.put(row, columns.clone(), |index| {
                    // A sum has one count in its low half, and the other in its high half.
                    let concordant = sums[index] & u64::from(u32::MAX);
                    let discordant = sums[index] >> 32;
                    Comparison::of_counts((concordant, discordant), &xs[row], &ys[columns.start + index], &mut scratch)
                })
            })
        })
    }

    fn pair_bits<const PLANES: usize>(
        &self,
        encode: impl Fn(&Ranked, [&mut [u64]; PLANES]) -> Result<()>,
    ) -> Result<PairBits<PLANES>> {
        let (xs, ys) = self.sides();
        PairBits::new(self.length, xs, ys, self.job, encode)
    }

    /// Compares each pair by its contingency table or by Knight's method.
    fn one_by_one<T: Send>(&self, output: &Output<T, impl Figure<T>>) -> Result<()> {
        let needs_knight = !self.all_have_few_levels();
        let mut prepared = memory::with_capacity(self.vectors.len())?;
        for vector in &self.vectors {
            let order = if needs_knight { vector.order(self.job)? } else { Vec::new() };
            let level_sets = LevelSets::new(vector, self.job)?;
            prepared.push(Prepared { vector, order, level_sets });
            self.job.check()?;
        }
        let (_, ys) = self.sides();
        let prepared_ys = &prepared[self.vectors.len() - ys.len()..];
        let knight_length = if needs_knight { self.length } else { 0 };
        self.by_tiles(TileSize::for_counting(self.length), |job, rows, columns| {
            // A tile for counting is part of a single row.
            let row = rows.start;
            let x = &prepared[row];
            let mut knight = Knight::new(knight_length, job)?;
            let mut scratch = Vec::new();
            // The row is locked only once its part is ready, so that other threads can work on it meanwhile.
            let mut comparisons = memory::with_capacity(columns.len())?;
            for y in &prepared_ys[columns.clone()] {
                comparisons.push(x.compare(y, &mut knight, &mut scratch, job)?);
            }
            job.advance(columns.len());
            output.put(row, columns, |index| Ok(comparisons[index]))
        })
    }

    /// Calls `work` with the rows and the columns of each tile, on the job's threads.
    fn by_tiles(
        &self,
        size: TileSize,
        work: impl Fn(Job, Range<usize>, Range<usize>) -> Result<()> + Sync,
    ) -> Result<()> {
        let (xs, ys) = self.sides();
        let tiles = self.grid.shape.tiles(xs.len(), ys.len(), size);
        self.job.each(tiles, |job, (rows, columns)| {
            work(job, rows, columns)?;
            job.check()
        })
    }
}

/// Copies the cells right of the diagonal to the left of it, in a square with `side` rows.
fn mirror<T: Copy>(cells: &mut [T], side: usize, job: Job) -> Result<()> {
    for rows in ranges(0..side, MIRRORED_SQUARE_SIDE) {
        job.check()?;
        for columns in ranges(0..rows.end, MIRRORED_SQUARE_SIDE) {
            for row in rows.clone() {
                for column in columns.start..columns.end.min(row) {
                    cells[row * side + column] = cells[column * side + row];
                }
            }
        }
    }
    Ok(())
}

/// A vector with what its comparisons need, worked out once for all of them.
struct Prepared<'a> {
    vector: &'a Ranked,
    /// The [order](Ranked::order) of the vector. It is empty if no pair of the batch needs Knight's method.
    order: Vec<u32>,
    /// This is `None` if the vector has too many levels for a contingency table.
    level_sets: Option<LevelSets>,
}

impl Prepared<'_> {
    #[inline(always)]
    fn compare(&self, other: &Self, knight: &mut Knight, scratch: &mut Vec<u32>, job: Job) -> Result<Comparison> {
        let x = self.vector;
        let y = other.vector;
        if let (Some(x_sets), Some(y_sets)) = (&self.level_sets, &other.level_sets) {
            Comparison::of_counts(x_sets.compare(y_sets, job), x, y, scratch)
        } else if x.has_ties() && !y.has_ties() {
            // Knight's method is faster if its first vector has no ties.
            Ok(knight.compare(y, &other.order, x, job)?.swapped())
        } else {
            knight.compare(x, &self.order, y, job)
        }
    }
}

/// The cells of the result, with a lock for each row.
struct Output<'a, 'c, T, F> {
    rows: Vec<Mutex<&'c mut [T]>>,
    shape: Shape,
    figure: &'a F,
}

impl<T, F: Figure<T>> Output<'_, '_, T, F> {
    /// Writes some `columns` of a row. `compare` gives the comparison at each index, counted from their start.
    #[inline(always)]
    fn put(
        &self,
        row: usize,
        columns: Range<usize>,
        mut compare: impl FnMut(usize) -> Result<Comparison>,
    ) -> Result<()> {
        let mut row_cells = lock(&self.rows[row]);
        let first_cell = columns.start - self.shape.first_column_of(row);
        let cells = &mut row_cells[first_cell..][..columns.len()];
        // An error names the other vector, and a triangle's columns start at its second vector.
        let first_vector = if self.shape == Shape::Triangle { columns.start + 1 } else { columns.start };
        for (index, cell) in cells.iter_mut().enumerate() {
            let comparison = compare(index)?;
            *cell = (self.figure)(&comparison).map_err(|error| error.in_pair(row, first_vector + index))?;
        }
        Ok(())
    }
}
