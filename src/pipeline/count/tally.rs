//! A tally is a growing set of positions that can say how many of its members lie below any position.
//!
//! It has a bit for each position, under a tree with 16 children to a node. Each child has a counter of the members
//! under its earlier siblings. So a count takes a population count, and one counter on each level. An insertion adds
//! one row of a table to one node on each level, which any compiler vectorises. Neither branches on the position.

use bytemuck::Zeroable;

use crate::base::error::Result;
use crate::base::job::Job;

/// The number of children of a node. Their counters fill one cache line.
const TALLY_CHILDREN: usize = 16;

/// This number of levels is enough for 2³² positions.
const MOST_TALLY_LEVELS: usize = 7;

/// For each child, the number of members under its earlier siblings.
#[derive(Clone, Copy, Zeroable)]
#[repr(align(64))]
struct Node([u32; TALLY_CHILDREN]);

/// Row `child` has a 1 for each later sibling of `child`, and a 0 for the others.
static LATER: [Node; TALLY_CHILDREN] = {
    let mut rows = [Node([0; TALLY_CHILDREN]); TALLY_CHILDREN];
    let mut cell = 0;
    while cell < TALLY_CHILDREN * TALLY_CHILDREN {
        let child = cell / TALLY_CHILDREN;
        let sibling = cell % TALLY_CHILDREN;
        rows[child].0[sibling] = if sibling > child { 1 } else { 0 };
        cell += 1;
    }
    rows
};

/// A set of positions. Call its methods within `Kernel::vectorized`, where the population count is one instruction.
pub(crate) struct Tally {
    /// A bit for each position, which is set for the members.
    words: Vec<u64>,
    nodes: Vec<Node>,
    /// The index in `nodes` where each level starts, from the bottom level up.
    level_starts: [usize; MOST_TALLY_LEVELS],
    levels: usize,
    /// This is [`LATER`], hidden from the compiler, which would skip the lane that is always 0 and break the vector up.
    later: &'static [Node; TALLY_CHILDREN],
}

impl Tally {
    /// Makes an empty set of positions below `length`.
    pub fn new(length: usize, job: Job) -> Result<Self> {
        let words = length.div_ceil(64);
        let mut level_starts = [0; MOST_TALLY_LEVELS];
        let mut levels = 0;
        let mut nodes = 0;
        let mut level_width = words;
        while level_width > 1 {
            level_width = level_width.div_ceil(TALLY_CHILDREN);
            level_starts[levels] = nodes;
            nodes += level_width;
            levels += 1;
        }
        Ok(Self {
            words: job.table(words)?,
            nodes: job.table(nodes)?,
            level_starts,
            levels,
            later: std::hint::black_box(&LATER),
        })
    }

    /// Adds `position`, which must not be a member yet. Returns the number of members that are less than `position`.
    #[inline(always)]
    pub fn insert(&mut self, position: u32) -> u32 {
        let mut child = position as usize / 64;
        let bit = 1 << (position % 64);
        let mut count = (self.words[child] & (bit - 1)).count_ones();
        self.words[child] |= bit;
        for &start in &self.level_starts[..self.levels] {
            let Node(node) = &mut self.nodes[start + child / TALLY_CHILDREN];
            let Node(later) = &self.later[child % TALLY_CHILDREN];
            count += node[child % TALLY_CHILDREN];
            *node = std::array::from_fn(|sibling| node[sibling] + later[sibling]);
            child /= TALLY_CHILDREN;
        }
        count
    }

    /// Returns the number of members that are less than `position`.
    #[inline(always)]
    pub fn below(&self, position: u32) -> u32 {
        let mut child = position as usize / 64;
        let lower_bits = (1 << (position % 64)) - 1;
        let mut count = (self.words[child] & lower_bits).count_ones();
        for &start in &self.level_starts[..self.levels] {
            count += self.nodes[start + child / TALLY_CHILDREN].0[child % TALLY_CHILDREN];
            child /= TALLY_CHILDREN;
        }
        count
    }
}
