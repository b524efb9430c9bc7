//! A growing set of positions that can say how many of them lie below any other.
//!
//! It is a bit for each position, under a tree of 16 children a node. Each child has a counter of the members
//! under its earlier siblings. So a count is a population count and one counter a level, and an insertion adds
//! one row of a table to a node a level, which any compiler vectorises. Neither branches on the position.

use bytemuck::Zeroable;

use crate::base::error::Result;
use crate::base::job::Job;

const CHILDREN: usize = 16;

/// Enough for 2³² positions.
const MOST_LEVELS: usize = 7;

/// One cache line.
#[derive(Clone, Copy, Zeroable)]
#[repr(align(64))]
struct Node([u32; CHILDREN]);

/// Row `child` has a one for each later sibling.
static LATER: [Node; CHILDREN] = {
    let mut rows = [Node([0; CHILDREN]); CHILDREN];
    let mut cell = 0;
    while cell < CHILDREN * CHILDREN {
        let (child, sibling) = (cell / CHILDREN, cell % CHILDREN);
        rows[child].0[sibling] = (sibling > child) as u32;
        cell += 1;
    }
    rows
};

/// Call its methods within `Kernel::vectorized`, where the population count is one instruction.
pub(crate) struct Tally {
    words: Vec<u64>,
    nodes: Vec<Node>,
    /// Where each level's nodes start, from the bottom up.
    starts: [usize; MOST_LEVELS],
    levels: usize,
    /// [`LATER`], hidden from the compiler: it would skip the lane that is always 0, and break the vector up.
    later: &'static [Node; CHILDREN],
}

impl Tally {
    /// An empty set of positions below `length`.
    pub fn new(length: usize, job: Job) -> Result<Self> {
        let words = length.div_ceil(64);
        let (mut starts, mut levels, mut nodes, mut children) = ([0; MOST_LEVELS], 0, 0, words);
        while children > 1 {
            children = children.div_ceil(CHILDREN);
            starts[levels] = nodes;
            nodes += children;
            levels += 1;
        }
        Ok(Self {
            words: job.table(words)?,
            nodes: job.table(nodes)?,
            starts,
            levels,
            later: std::hint::black_box(&LATER),
        })
    }

    /// Adds a position that is not yet a member, and returns how many are less than it.
    #[inline(always)]
    pub fn insert(&mut self, position: u32) -> u32 {
        let (mut child, bit) = (position as usize / 64, 1 << (position % 64));
        let mut count = (self.words[child] & (bit - 1)).count_ones();
        self.words[child] |= bit;
        for &start in &self.starts[..self.levels] {
            let (Node(node), Node(later)) = (&mut self.nodes[start + child / CHILDREN], &self.later[child % CHILDREN]);
            count += node[child % CHILDREN];
            *node = std::array::from_fn(|sibling| node[sibling] + later[sibling]);
            child /= CHILDREN;
        }
        count
    }

    /// The number of members that are less than `position`.
    #[inline(always)]
    pub fn below(&self, position: u32) -> u32 {
        let mut child = position as usize / 64;
        let mut count = (self.words[child] & ((1 << (position % 64)) - 1)).count_ones();
        for &start in &self.starts[..self.levels] {
            count += self.nodes[start + child / CHILDREN].0[child % CHILDREN];
            child /= CHILDREN;
        }
        count
    }
}
