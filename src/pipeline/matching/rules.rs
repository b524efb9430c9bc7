//! The options that say what to do with sequences whose contents differ.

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
    /// Keep the earliest copies. This always takes O(n log n) time, and gives an upper bound on `Drop`.
    DropLast,
    /// In a batch, two sequences whose contents differ are `u64::MAX` apart, and are never neighbours. For one pair,
    /// this acts as `Fail`.
    Infinite,
    /// Approximate `Drop` in near-linear time. It always answers, never below `Drop` and never above `DropLast`.
    ///
    /// It is symmetric and deterministic, and [`Score::optimal`](crate::Score::optimal) tells whether it is exact.
    /// A later release may find a smaller value.
    DropApprox,
}

impl Unmatched {
    /// Returns whether surplus copies are left out of the matching.
    pub(crate) fn drops(self) -> bool {
        self.searches() || self == Self::DropLast
    }

    /// Returns whether the copies to leave out are chosen by a search.
    pub(crate) fn searches(self) -> bool {
        matches!(self, Self::Drop | Self::DropApprox)
    }
}

/// How sequences whose contents differ are matched and scored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rules {
    pub unmatched: Unmatched,
    /// The amount that is added to the distance and to its maximum for each dropped element.
    pub drop_cost: u64,
}

impl Rules {
    /// These rules demand that both sequences have the same contents.
    pub const STRICT: Self = Self { unmatched: Unmatched::Fail, drop_cost: 0 };
}
