//! Choosing which surplus copies to drop so that the fewest crossings remain.
//!
//! Kept copies of one label never cross. So each copy on the label's scarcer side is a *choice*: it picks a
//! partner on the other side, to the right of the previous copy's. Labels with equal counts have no choice.
//!
//! | Module | Job |
//! |---|---|
//! | this one | Settles what needs no search, and states the rest as a problem. |
//! | [`problem`] | The choices and what their options cost. |
//! | [`relax`] | A lower bound, a good guess, and the options that cannot pay. |
//! | [`parts`] | Cutting a problem into parts that cannot affect each other. |
//! | [`search`] | Branch and bound over all that, within a budget. |

mod parts;
mod problem;
mod relax;
mod search;

use std::ops::Range;

use self::problem::{Choice, Edge, Problem};
use self::search::Budget;
use crate::buckets::{histogram, positions_by_label};
use crate::error::{Result, check_length};
use crate::job::Job;
use crate::matching::UNMATCHED;
use crate::memory;

/// What is still undecided of one sequence.
struct Side<'a> {
    labels: &'a mut [u32],
    open: Range<usize>,
    /// The copies of each label in `open`.
    copies: Vec<u32>,
    /// The label for dropped copies, which the other side lacks.
    dropped: u32,
}

/// Gives the copies to drop a label that the other side lacks, and returns the size of the new alphabet.
pub(crate) fn relabel_surplus(a: &mut [u32], b: &mut [u32], alphabet: usize, job: Job) -> Result<usize> {
    let grown = check_length(alphabet + 2)?;
    let mut sides = [Side::new(a, alphabet, 0, job)?, Side::new(b, alphabet, 1, job)?];
    trim(&mut sides, Iterator::next, job)?;
    trim(&mut sides, DoubleEndedIterator::next_back, job)?;
    let has_choice = sides[0].copies.iter().zip(&sides[1].copies).any(|(&a, &b)| a != b && a.min(b) > 0);
    let kept = if !has_choice {
        Vec::new()
    } else if let Some(kept) = without_crossings(&sides, job)? {
        kept
    } else {
        let budget = &mut Budget::new(job);
        search::solve(state(&sides, budget)?, budget)?
    };
    let [a, b] = &mut sides;
    a.keep(&b.copies, kept.iter().map(|edge| edge[0]), job)?;
    b.keep(&a.copies, kept.iter().map(|edge| edge[1]), job)?;
    Ok(grown)
}

impl<'a> Side<'a> {
    fn new(labels: &'a mut [u32], alphabet: usize, side: u32, job: Job) -> Result<Self> {
        let copies = histogram(labels, alphabet, job)?;
        Ok(Self { open: 0..labels.len(), labels, copies, dropped: alphabet as u32 + side })
    }

    /// The open positions by label and then in order, and where each label's positions end.
    fn positions(&self, job: Job) -> Result<(Vec<u32>, Vec<u32>)> {
        let copies = memory::collect(self.copies.iter().copied())?;
        let (mut positions, ends) = positions_by_label(&self.labels[self.open.clone()], copies, job)?;
        positions.iter_mut().for_each(|position| *position += self.open.start as u32);
        Ok((positions, ends))
    }

    /// Of the labels that this side has more of than `others`, drops every open copy but those `kept`.
    fn keep(&mut self, others: &[u32], kept: impl Iterator<Item = u32>, job: Job) -> Result<()> {
        let mut is_kept = memory::zeroed::<bool>(self.labels.len())?;
        kept.for_each(|position| is_kept[position as usize] = true);
        for position in self.open.clone() {
            job.tick(position)?;
            let label = self.labels[position] as usize;
            if self.copies[label] > others[label] && !is_kept[position] {
                self.labels[position] = self.dropped;
            }
        }
        Ok(())
    }
}

/// Settles one end: equal elements there match each other at no cost, and one that the other side lacks goes.
fn trim(sides: &mut [Side; 2], take: impl Fn(&mut Range<usize>) -> Option<usize>, job: Job) -> Result<()> {
    for step in 0.. {
        job.tick(step)?;
        let [Some(i), Some(j)] = [0, 1].map(|side| take(&mut sides[side].open.clone())) else { break };
        let ends = [sides[0].labels[i], sides[1].labels[j]].map(|label| label as usize);
        let lacking = [0, 1].map(|side| sides[1 - side].copies[ends[side]] == 0);
        if ends[0] != ends[1] && lacking == [false; 2] {
            break;
        }
        for ((side, label), lacking) in sides.iter_mut().zip(ends).zip(lacking) {
            if lacking || ends[0] == ends[1] {
                side.copies[label] -= 1;
                if let Some(position) = take(&mut side.open).filter(|_| lacking) {
                    side.labels[position] = side.dropped;
                }
            }
        }
    }
    Ok(())
}

/// A greedy try for a matching without crossings. If one side is a subsequence of the other it succeeds,
/// at any size.
fn without_crossings([a, b]: &[Side; 2], job: Job) -> Result<Option<Vec<Edge>>> {
    let mut surplus = memory::collect(a.copies.iter().zip(&b.copies).map(|(&a, &b)| i64::from(a) - i64::from(b)))?;
    let (mut i, mut j, mut kept) = (a.open.start, b.open.start, Vec::new());
    for step in 0.. {
        job.tick(step)?;
        if i == a.open.end || j == b.open.end {
            break;
        }
        let (x, y) = (a.labels[i] as usize, b.labels[j] as usize);
        if x == y {
            memory::push(&mut kept, [i as u32, j as u32])?;
            (i, j) = (i + 1, j + 1);
        } else if surplus[x] > 0 {
            surplus[x] -= 1;
            i += 1;
        } else if surplus[y] < 0 {
            surplus[y] += 1;
            j += 1;
        } else {
            return Ok(None);
        }
    }
    Ok(Some(kept))
}

/// States the open part as a problem. Its order rests on positions alone and not on the labels' values, so
/// that every way of labelling breaks ties alike.
fn state(sides: &[Side; 2], budget: &mut Budget) -> Result<Problem> {
    let job = budget.job;
    let sorted = [sides[0].positions(job)?, sides[1].positions(job)?];
    let copies = |side: usize, label: usize| {
        let (positions, ends) = &sorted[side];
        &positions[(ends[label] - sides[side].copies[label]) as usize..ends[label] as usize]
    };
    // By position in the first sequence, which spares sorting them.
    let mut fixed = memory::collect(std::iter::repeat_n([UNMATCHED; 2], sides[0].open.len()))?;
    let (mut open, mut options) = (Vec::new(), 0);
    for label in 0..sides[0].copies.len() {
        job.tick(label)?;
        let side = usize::from(sides[1].copies[label] < sides[0].copies[label]);
        let (scarce, plenty) = (copies(side, label), copies(1 - side, label));
        let width = plenty.len() - scarce.len() + 1;
        for (copy, &position) in scarce.iter().enumerate() {
            if width == 1 {
                fixed[position as usize - sides[0].open.start] = [position, plenty[copy]];
            } else {
                options += width;
                budget.check_room(Problem::size_of(open.len(), options))?;
                memory::push(&mut open, (Choice { side, position, chain: scarce[0] }, &plenty[copy..copy + width]))?;
            }
        }
    }
    // Neighbours in the text are neighbours in the sweeps, whichever side they are on.
    open.sort_unstable_by_key(|(choice, _)| {
        let offset = choice.position as usize - sides[choice.side].open.start;
        (offset as u64 * sides[1 - choice.side].open.len() as u64, choice.side)
    });
    let mut problem = Problem::default();
    for (choice, partners) in open {
        problem.push(choice, partners.iter().map(|&partner| (partner, 0)))?;
    }
    fixed.retain(|edge| edge[0] != UNMATCHED);
    problem.add_crossings(&fixed, 1, budget)?;
    Ok(problem)
}
