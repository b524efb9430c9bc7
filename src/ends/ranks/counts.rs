//! How two rank vectors treat each pair of items, and the figures that follow from that.

use crate::base::buckets::{histogram, sizes_to_starts, take_place};
use crate::base::error::{Result, check_same_length};
use crate::base::job::Job;
use crate::base::memory;
use crate::base::pairs::pairs;
use crate::ends::sortedness;
use crate::pipeline::label::Labels;

/// How two rank vectors treat each pair of items. The five counts add up to n(n − 1) / 2.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PairCounts {
    /// Pairs that both put in the same order.
    pub concordant: u64,
    /// Pairs that they put in opposite orders.
    pub discordant: u64,
    /// Pairs tied in `x` only.
    pub tied_x: u64,
    /// Pairs tied in `y` only.
    pub tied_y: u64,
    /// Pairs tied in both.
    pub tied_both: u64,
    items: usize,
    /// The number of distinct values in the vector that has fewer.
    classes: usize,
}

/// One vector's items in the order of a counting sort.
struct Buckets {
    starts: Vec<u32>,
    classes: usize,
    tied: u64,
}

impl Buckets {
    fn new(labels: &Labels, job: Job) -> Result<Self> {
        labels.check_complete()?;
        let mut starts = histogram(&labels.values, labels.alphabet, job)?;
        let classes = starts.iter().filter(|&&size| size > 0).count();
        let tied = starts.iter().map(|&size| pairs(size as usize)).sum();
        sizes_to_starts(&mut starts);
        Ok(Self { starts, classes, tied })
    }
}

/// Sorts the items by two stable counting sorts, the minor key first. Returns the pairs tied in both.
fn sort_by_both(x: &mut [u32], y: &mut [u32], x_starts: &mut [u32], y_starts: &[u32], job: Job) -> Result<u64> {
    let mut by_y = job.table::<[u32; 2]>(x.len())?;
    let mut y_starts = memory::collect(y_starts.iter().copied())?;
    job.strides(x.len(), |range| {
        range.for_each(|item| by_y[take_place(&mut y_starts, y[item])] = [x[item], y[item]]);
        Ok(())
    })?;
    job.strides(x.len(), |range| {
        for &[rank_x, rank_y] in &by_y[range] {
            let place = take_place(x_starts, rank_x);
            (x[place], y[place]) = (rank_x, rank_y);
        }
        Ok(())
    })?;
    let (mut tied, mut run) = (0, 0);
    for item in 1..x.len() {
        job.tick(item)?;
        run = (run + 1) * u64::from((x[item] == x[item - 1]) & (y[item] == y[item - 1]));
        tied += run;
    }
    Ok(tied)
}

impl PairCounts {
    /// Sorts the items by x and then y; the discordant pairs are the inversions left in y.
    pub(crate) fn of_labels(mut x: Labels, mut y: Labels, job: Job) -> Result<Self> {
        let items = x.values.len();
        check_same_length(items, y.values.len())?;
        let (mut by_x, by_y) = (Buckets::new(&x, job)?, Buckets::new(&y, job)?);

        let tied_both = if by_x.tied == 0 {
            let mut sorted = job.table(items)?;
            job.strides(items, |range| {
                range.for_each(|item| sorted[by_x.starts[x.values[item] as usize] as usize] = y.values[item]);
                Ok(())
            })?;
            y.values = sorted;
            0
        } else {
            sort_by_both(&mut x.values, &mut y.values, &mut by_x.starts, &by_y.starts, job)?
        };
        let discordant = sortedness::count_against_sorted(&mut y.values, by_y.starts, job)?;
        let (tied_x, tied_y) = (by_x.tied - tied_both, by_y.tied - tied_both);
        let concordant = pairs(items) - discordant - tied_x - tied_y - tied_both;
        Ok(Self { concordant, discordant, tied_x, tied_y, tied_both, items, classes: by_x.classes.min(by_y.classes) })
    }

    /// Fagin's K(p): each discordant pair costs 1, and each pair tied on one side only costs `penalty`.
    /// It is a metric for penalties from 0.5 to 1.
    pub fn distance(&self, penalty: f64) -> f64 {
        self.discordant as f64 + penalty * (self.tied_x + self.tied_y) as f64
    }

    /// [`distance`](Self::distance) over the number of pairs; 0 if there is no pair.
    pub fn normalized_distance(&self, penalty: f64) -> f64 {
        (self.distance(penalty) / pairs(self.items).max(1) as f64).min(1.0)
    }

    /// Kendall's tau-a, which makes no allowance for ties. NaN if there is no pair.
    pub fn tau_a(&self) -> f64 {
        self.surplus() as f64 / pairs(self.items) as f64
    }

    /// Kendall's tau-b. NaN if a vector is constant.
    pub fn tau_b(&self) -> f64 {
        let untied = self.concordant + self.discordant;
        // The square root of a rounded square is exact, so equal rankings give exactly 1.
        let scale = ((untied + self.tied_x) as f64 * (untied + self.tied_y) as f64).sqrt();
        (self.surplus() as f64 / scale).clamp(-1.0, 1.0)
    }

    /// Stuart's tau-c. NaN if a vector is constant.
    pub fn tau_c(&self) -> f64 {
        let (items, classes) = (self.items as i128, self.classes as i128);
        (2 * self.surplus() * classes) as f64 / (items * items * (classes - 1)) as f64
    }

    fn surplus(&self) -> i128 {
        i128::from(self.concordant) - i128::from(self.discordant)
    }
}
