//! What to do with sequences whose contents differ.

/// What to do with sequences whose contents differ. With dropping, the triangle inequality no longer holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unmatched {
    /// Return an error.
    #[default]
    Fail,
    /// Keep as many copies of each element as both sides have, choosing those that make the distance least.
    ///
    /// This is a search. It is exact, or it fails with [`Error::SearchLimit`](crate::Error::SearchLimit).
    Drop,
    /// Keep the earliest copies. Always O(n log n), and an upper bound on `Drop`.
    DropLast,
    /// In a batch, such a pair is `u64::MAX` apart and no neighbour. For one pair, the same as `Fail`.
    Infinite,
    /// Like `Drop`, but it always answers, in near-linear time: never below `Drop`, and never above `DropLast`.
    ///
    /// It is symmetric and deterministic, and [`Score::optimal`](crate::Score::optimal) tells whether it is exact.
    /// A later release may find a smaller value.
    DropApprox,
}

impl Unmatched {
    pub(crate) fn drops(self) -> bool {
        self.searches() || self == Self::DropLast
    }

    pub(crate) fn searches(self) -> bool {
        matches!(self, Self::Drop | Self::DropApprox)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rules {
    pub unmatched: Unmatched,
    /// Added to the distance and to its maximum for each dropped element.
    pub drop_cost: u64,
}

impl Rules {
    /// The contents must be the same.
    pub const STRICT: Self = Self { unmatched: Unmatched::Fail, drop_cost: 0 };
}
