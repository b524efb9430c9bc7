//! Many rank vectors at once. Each is ranked once, and [tiles](crate::tiles) hand their pairs to the threads.
//!
//! | Vectors | Method |
//! |---|---|
//! | Short, and many | Pair bits: one plane, or two with ties or missing values |
//! | Both with few levels | Their contingency table, in [`levels`](super::levels) |
//! | Any others | [`knight`](super::knight)'s method |

use std::ops::Range;
use std::sync::Mutex;

use bytemuck::Zeroable;

use super::comparison::{Comparison, NanPolicy};
use super::knight::Knight;
use super::levels::{LevelSets, MOST_TABULATED_LEVELS};
use super::ranked::Ranked;
use crate::base::error::{Error, Result, check_length, check_same_length};
use crate::base::job::{Job, lock, ranges};
use crate::base::memory;
use crate::base::pairs::pairs;
use crate::pipeline::label::Labels;
use crate::tiles::bits::{self, PairBits};
use crate::tiles::grid::{Grid, Shape, TileSize};

/// From this length on, a contingency table beats pair bits.
const LONG_FOR_LEVELS: usize = 256;

/// The side of the squares in which a triangle is mirrored, so that both the reads and the writes stay in the cache.
const MIRROR_BLOCK: usize = 32;

pub(crate) struct Table<'a> {
    vectors: Vec<Ranked>,
    length: usize,
    grid: Grid,
    job: Job<'a>,
}

/// What becomes of each comparison.
pub(crate) trait Figure<T>: Fn(&Comparison) -> Result<T> + Sync {}

impl<T, F: Fn(&Comparison) -> Result<T> + Sync> Figure<T> for F {}

impl<'a> Table<'a> {
    /// An error about one vector is about the pair of it with itself.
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
        Ok(Self { vectors, length, grid, job: grid.sized(job, length + 1) })
    }

    /// The figure of each pair, row by row; of a triangle, only those right of the diagonal.
    pub fn cells<T: Zeroable + Send>(&self, figure: &impl Figure<T>) -> Result<Vec<T>> {
        let mut cells = memory::zeroed(self.grid.cells()?)?;
        let mut rest = &mut cells[..];
        let rows = (0..self.grid.rows()).map(|row| rest.split_off_mut(..self.grid.columns_of(row).len()));
        self.fill(rows.flatten(), figure)?;
        Ok(cells)
    }

    /// Like [`cells`](Self::cells), but a triangle is completed to a square. The figure must be symmetric.
    pub fn matrix<T: Zeroable + Copy + Send>(&self, figure: &impl Figure<T>) -> Result<Vec<T>> {
        let side = self.vectors.len();
        if self.grid.shape != Shape::Triangle || side == 0 {
            return self.cells(figure);
        }
        let mut cells = memory::zeroed(side.checked_mul(side).ok_or(Error::OutOfMemory)?)?;
        for (index, vector) in self.vectors.iter().enumerate() {
            let cell = figure(&Comparison::with_itself(vector));
            cells[index * side + index] = cell.map_err(|error| error.in_pair(index, index))?;
        }
        self.fill(cells.chunks_mut(side).enumerate().map(|(row, cells)| &mut cells[row + 1..]), figure)?;
        for rows in ranges(0..side, MIRROR_BLOCK) {
            self.job.check()?;
            for columns in ranges(0..rows.end, MIRROR_BLOCK) {
                for row in rows.clone() {
                    (columns.start..columns.end.min(row))
                        .for_each(|at| cells[row * side + at] = cells[at * side + row]);
                }
            }
        }
        Ok(cells)
    }

    /// The vectors along the tiles' two sides. As in a batch's group, a triangle's columns start at its second.
    fn sides(&self) -> (&[Ranked], &[Ranked]) {
        match self.grid.shape {
            Shape::Rectangle(rows) => self.vectors.split_at(rows),
            Shape::Triangle => (&self.vectors[..self.vectors.len() - 1], &self.vectors[1..]),
        }
    }

    fn fill<'c, T: Send + 'c>(&self, rows: impl Iterator<Item = &'c mut [T]>, figure: &impl Figure<T>) -> Result<()> {
        if self.grid.cells()? == 0 {
            return Ok(());
        }
        let output = Output { rows: memory::collect(rows.map(Mutex::new))?, shape: self.grid.shape, figure };
        let is_plain = self.vectors.iter().all(|vector| !vector.has_ties() && vector.missing.is_empty());
        let suits_levels = self.length >= LONG_FOR_LEVELS
            && self.vectors.iter().all(|vector| vector.marginal.levels <= MOST_TABULATED_LEVELS);
        let (planes, (rows, columns)) = (if is_plain { 1 } else { 2 }, self.sides());
        let budget = bits::budget(self.length * self.vectors.len());
        match bits::size_if_faster(self.length, rows.len(), columns.len()) {
            Some(size) if planes * size <= budget && is_plain => self.by_one_plane(&output),
            Some(size) if planes * size <= budget && !suits_levels => self.by_two_planes(&output),
            _ => self.one_by_one(&output),
        }
    }

    /// Without ties, the bits that differ are the discordant pairs.
    fn by_one_plane<T: Send>(&self, output: &Output<T, impl Figure<T>>) -> Result<()> {
        let bits = self.pair_bits(|vector, [plane]| {
            bits::encode(vector.order(self.job)?.chunks(1), plane);
            Ok(())
        })?;
        let (all, marginal) = (pairs(self.length), self.vectors[0].marginal);
        self.by_tiles(bits::TILE, |job, rows, columns| {
            bits.tile(self.grid.shape, rows, columns, job, |row, columns, counts| {
                output.put(row, columns, |index| {
                    let discordant = counts[index];
                    Ok(Comparison {
                        concordant: all - discordant,
                        discordant,
                        x: marginal,
                        y: marginal,
                        omitted: false,
                    })
                })
            })
        })
    }

    /// One plane has the pairs that rise and the other those that fall. A tied or incomplete pair is in neither.
    fn by_two_planes<T: Send>(&self, output: &Output<T, impl Figure<T>>) -> Result<()> {
        let bits = self.pair_bits(|vector, [rising, falling]| {
            let order = vector.order(self.job)?;
            let levels = order.chunk_by(|&x, &y| vector.levels[x as usize] == vector.levels[y as usize]);
            bits::encode(levels.clone(), rising);
            bits::encode(levels.rev(), falling);
            Ok(())
        })?;
        let (xs, ys) = self.sides();
        self.by_tiles(bits::TILE, |job, rows, columns| {
            let mut sizes = Vec::new();
            bits.tile(self.grid.shape, rows, columns, job, |row, columns, sums| {
                output.put(row, columns.clone(), |index| {
                    let counts = (sums[index] & u64::from(u32::MAX), sums[index] >> 32);
                    Comparison::of_counts(counts, &xs[row], &ys[columns.start + index], &mut sizes)
                })
            })
        })
    }

    fn pair_bits<const PLANES: usize>(
        &self,
        encode: impl Fn(&Ranked, [&mut [u64]; PLANES]) -> Result<()>,
    ) -> Result<PairBits<PLANES>> {
        let (rows, columns) = self.sides();
        PairBits::new(self.length, rows, columns, self.job, encode)
    }

    fn one_by_one<T: Send>(&self, output: &Output<T, impl Figure<T>>) -> Result<()> {
        let needs_orders = self.vectors.iter().any(|vector| vector.marginal.levels > MOST_TABULATED_LEVELS);
        let mut prepared = memory::with_capacity(self.vectors.len())?;
        for vector in &self.vectors {
            let order = if needs_orders { vector.order(self.job)? } else { Vec::new() };
            prepared.push((vector, order, LevelSets::new(vector, self.job)?));
            self.job.check()?;
        }
        let first_column = self.vectors.len() - self.sides().1.len();
        self.by_tiles(TileSize::for_counting(self.length), |job, rows, columns| {
            let mut knight = Knight::new(if needs_orders { self.length } else { 0 }, job)?;
            let ((x, x_order, x_sets), mut sizes) = (&prepared[rows.start], Vec::new());
            // The row is locked only once its part is ready, so that other threads can work on it meanwhile.
            let mut comparisons = memory::with_capacity(columns.len())?;
            for (y, y_order, y_sets) in &prepared[first_column..][columns.clone()] {
                comparisons.push(match (x_sets, y_sets) {
                    (Some(x_sets), Some(y_sets)) => {
                        Comparison::of_counts(x_sets.compare(y_sets, job), x, y, &mut sizes)?
                    }
                    _ if x.has_ties() && !y.has_ties() => knight.compare(y, y_order, x, job)?.swapped(),
                    _ => knight.compare(x, x_order, y, job)?,
                });
            }
            job.advance(columns.len());
            output.put(rows.start, columns, |index| Ok(comparisons[index]))
        })
    }

    fn by_tiles(
        &self,
        size: TileSize,
        work: impl Fn(Job, Range<usize>, Range<usize>) -> Result<()> + Sync,
    ) -> Result<()> {
        let (rows, columns) = self.sides();
        self.job.each(self.grid.shape.tiles(rows.len(), columns.len(), size), |job, (rows, columns)| {
            work(job, rows, columns)?;
            job.check()
        })
    }
}

struct Output<'a, 'c, T, F> {
    rows: Vec<Mutex<&'c mut [T]>>,
    shape: Shape,
    figure: &'a F,
}

impl<T, F: Figure<T>> Output<'_, '_, T, F> {
    /// Writes part of a row, given the comparison at each index of that part.
    #[inline(always)]
    fn put(
        &self,
        row: usize,
        columns: Range<usize>,
        mut compare: impl FnMut(usize) -> Result<Comparison>,
    ) -> Result<()> {
        let cells = &mut lock(&self.rows[row])[columns.start - self.shape.first_column_of(row)..][..columns.len()];
        let first = if self.shape == Shape::Triangle { columns.start + 1 } else { columns.start };
        for (index, cell) in cells.iter_mut().enumerate() {
            *cell = (self.figure)(&compare(index)?).map_err(|error| error.in_pair(row, first + index))?;
        }
        Ok(())
    }
}
