//! Names for the two sequences, since most of dropping treats them alike.
//!
//! A [`Both`] holds a value for each sequence, and can be indexed by a [`Side`]. Code that is written with
//! `labels[side]` and `labels[side.other()]` then works whichever sequence has the scarce copies.

use std::ops::{Index, IndexMut};

/// One of the two sequences: `A` is the first, and `B` is the second.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Side {
    A,
    B,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::A, Self::B];

    pub fn other(self) -> Self {
        if self == Self::A { Self::B } else { Self::A }
    }
}

/// A value for each sequence. These pairs are ordered by `a` first, and then by `b`.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Both<T> {
    pub a: T,
    pub b: T,
}

impl<T> Both<T> {
    pub fn from_fn(mut make: impl FnMut(Side) -> T) -> Self {
        Self { a: make(Side::A), b: make(Side::B) }
    }

    pub fn try_from_fn<E>(mut make: impl FnMut(Side) -> Result<T, E>) -> Result<Self, E> {
        Ok(Self { a: make(Side::A)?, b: make(Side::B)? })
    }

    pub fn swapped(self) -> Self {
        Self { a: self.b, b: self.a }
    }
}

impl<T> Index<Side> for Both<T> {
    type Output = T;

    fn index(&self, side: Side) -> &T {
        if side == Side::A { &self.a } else { &self.b }
    }
}

impl<T> IndexMut<Side> for Both<T> {
    fn index_mut(&mut self, side: Side) -> &mut T {
        if side == Side::A { &mut self.a } else { &mut self.b }
    }
}

/// A matched pair of copies, given as a position in each sequence.
pub(super) type Edge = Both<u32>;

impl Edge {
    /// Returns the edge from `position` on `side` to `partner` on the other side.
    pub fn from_side(side: Side, position: u32, partner: u32) -> Self {
        if side == Side::A { Self { a: position, b: partner } } else { Self { a: partner, b: position } }
    }

    /// Returns whether the two edges are in one order in `a`, and in the other order in `b`.
    #[inline]
    pub fn crosses(self, other: Self) -> bool {
        (self.a > other.a) != (self.b > other.b)
    }
}
