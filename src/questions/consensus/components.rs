//! Cutting the items into parts that can be ordered one by one.
//!
//! In the *majority graph*, an item points to each that it has a positive margin over. Its strong components can be
//! lined up so that no arrow points back, and then no pair across two of them has any excess.

use std::cmp::Reverse;

use super::profile::Profile;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;

/// The components in their order. Within each, the items are by their total margins, which is a good first guess.
pub(super) fn find(profile: &Profile, job: Job) -> Result<Vec<Vec<u32>>> {
    let n = profile.items;
    let mut items = memory::collect(0..n as u32)?;
    let (mut beats, mut loses_to, mut totals) = (Graph::new(n)?, Graph::new(n)?, memory::zeroed::<i128>(n)?);
    profile.for_each_row(&items, job, |item, row| {
        beats.set_row(item, row, i128::is_positive);
        loses_to.set_row(item, row, i128::is_negative);
        totals[item] = row.iter().sum();
    })?;
    let best_first = |&item: &u32| (Reverse(totals[item as usize]), item);
    items.sort_unstable_by_key(best_first);

    // Kosaraju's method: the item that a search finishes last is in a component that nothing points to.
    let mut finished = memory::with_capacity(n)?;
    items.iter().rev().try_for_each(|&item| beats.explore(item, &mut finished))?;
    let mut components = Vec::new();
    for &item in finished.iter().rev() {
        let mut component = Vec::new();
        loses_to.explore(item, &mut component)?;
        component.sort_unstable_by_key(best_first);
        if !component.is_empty() {
            memory::push(&mut components, component)?;
        }
    }
    Ok(components)
}

/// A bit for each arrow, and one for each item that has been visited.
struct Graph {
    arrows: Vec<u64>,
    visited: Vec<u64>,
}

impl Graph {
    fn new(items: usize) -> Result<Self> {
        let words = items.div_ceil(64);
        Ok(Self { arrows: memory::zeroed(items * words)?, visited: memory::zeroed(words)? })
    }

    fn set_row(&mut self, item: usize, margins: &[i128], is_arrow: impl Fn(i128) -> bool) {
        for (word, margins) in self.arrows[item * self.visited.len()..].iter_mut().zip(margins.chunks(64)) {
            *word = margins.iter().rev().fold(0, |word, &margin| word << 1 | u64::from(is_arrow(margin)));
        }
    }

    /// Goes depth first through the items that are not yet visited, and lists each as it is finished.
    fn explore(&mut self, start: u32, finished: &mut Vec<u32>) -> Result<()> {
        let mut path = Vec::new();
        let mut next = (self.visited[start as usize / 64] >> (start % 64) & 1 == 0).then_some(start);
        loop {
            match next {
                Some(item) => {
                    self.visited[item as usize / 64] |= 1 << (item % 64);
                    memory::push(&mut path, item)?;
                }
                None => path.pop().into_iter().try_for_each(|item| memory::push(finished, item))?,
            }
            let Some(&item) = path.last() else { return Ok(()) };
            let arrows = self.arrows[item as usize * self.visited.len()..].iter().zip(&self.visited);
            let mut new = arrows.map(|(arrows, visited)| arrows & !visited).zip(0..);
            next = new.find(|&(bits, _)| bits != 0).map(|(bits, word)| 64 * word + bits.trailing_zeros());
        }
    }
}
