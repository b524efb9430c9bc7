//! Cutting the items into parts that can be ordered one by one.
//!
//! In the *majority graph*, an item points to each item that it has a positive margin over. The graph's strong
//! components can be lined up so that no arrow points back, and then no pair across two components has any excess.
//!
//! For example, the votes A B C D, B C A D and C A B D have the cycle A → B → C → A, and all three items point to D. So
//! A, B and C are one part, and D is a second part after it.

use std::cmp::Reverse;

use super::profile::Profile;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;

/// Returns the components in their order. Within each, the items are by their total margins, as a good first guess.
pub(super) fn find(profile: &Profile, job: Job) -> Result<Vec<Vec<u32>>> {
    let n = profile.items;
    let mut items = memory::collect(0..n as u32)?;
    let mut beats = Graph::new(n)?;
    let mut loses_to = Graph::new(n)?;
    let mut total_margins = memory::zeroed::<i128>(n)?;
    profile.for_each_row(&items, job, |item, row| {
        beats.set_row(item, row, i128::is_positive);
        loses_to.set_row(item, row, i128::is_negative);
        total_margins[item] = row.iter().sum();
    })?;
    let best_first = |&item: &u32| (Reverse(total_margins[item as usize]), item);
    items.sort_unstable_by_key(best_first);

    // This is Kosaraju's method. The item that a search finishes last is in a component that nothing points to.
    let mut finished = memory::with_capacity(n)?;
    for &item in items.iter().rev() {
        beats.explore(item, &mut finished)?;
    }
    // So a search from that item against the arrows finds just its component, and so on for the items that remain.
    let mut components = Vec::new();
    for &item in finished.iter().rev() {
        let mut component = Vec::new();
        loses_to.explore(item, &mut component)?;
        if !component.is_empty() {
            component.sort_unstable_by_key(best_first);
            memory::push(&mut components, component)?;
        }
    }
    Ok(components)
}

/// A directed graph of the items, as sets of bits, with the state of a search through it.
struct Graph {
    words_per_set: usize,
    /// For each item in turn, the set of items that it points to.
    arrows: Vec<u64>,
    /// The set of items that any search has reached.
    visited: Vec<u64>,
}

impl Graph {
    fn new(items: usize) -> Result<Self> {
        let words_per_set = items.div_ceil(64);
        let arrows = memory::zeroed(items * words_per_set)?;
        let visited = memory::zeroed(words_per_set)?;
        Ok(Self { words_per_set, arrows, visited })
    }

    /// Points `item` to each item whose entry in `margins` passes `is_arrow`.
    fn set_row(&mut self, item: usize, margins: &[i128], is_arrow: impl Fn(i128) -> bool) {
        let words = &mut self.arrows[item * self.words_per_set..];
        for (word, margins) in words.iter_mut().zip(margins.chunks(64)) {
            // This sets bit i if margin i is an arrow, without a branch.
            *word = margins.iter().rev().fold(0, |word, &margin| word << 1 | u64::from(is_arrow(margin)));
        }
    }

    /// Goes depth first from `start` through the items that are not yet visited. Appends each to `finished` once all
    /// that it points to have been visited.
    fn explore(&mut self, start: u32, finished: &mut Vec<u32>) -> Result<()> {
        if self.is_visited(start) {
            return Ok(());
        }
        let mut path = Vec::new();
        self.mark_visited(start);
        memory::push(&mut path, start)?;
        while let Some(&item) = path.last() {
            if let Some(next) = self.first_unvisited_target(item) {
                self.mark_visited(next);
                memory::push(&mut path, next)?;
            } else {
                path.pop();
                memory::push(finished, item)?;
            }
        }
        Ok(())
    }

    fn is_visited(&self, item: u32) -> bool {
        let bit = 1 << (item % 64);
        self.visited[item as usize / 64] & bit != 0
    }

    fn mark_visited(&mut self, item: u32) {
        let bit = 1 << (item % 64);
        self.visited[item as usize / 64] |= bit;
    }

    /// Returns the lowest item that `item` points to and that is not yet visited.
    fn first_unvisited_target(&self, item: u32) -> Option<u32> {
        let targets = &self.arrows[item as usize * self.words_per_set..];
        for (word, (targets, visited)) in targets.iter().zip(&self.visited).enumerate() {
            let unvisited = targets & !visited;
            if unvisited != 0 {
                return Some(64 * word as u32 + unvisited.trailing_zeros());
            }
        }
        None
    }
}
