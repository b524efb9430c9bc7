//! The ways in which a job may go. They all give the same result, so only a watcher can tell which one was taken.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Path {
    // For a pair, in the order in which they are tried.
    Bitset,
    NearCopies,
    /// A few sorted runs, against a sorted side or for their own inversions.
    Runs,
    /// Near copies that are matched a window at a time.
    NearWindows,
    TwoLabels,
    NumberedInOrder,
    /// A plain search that has reached the end.
    SettledStart,
    Matching,
    MatchingOnThreads,

    // For labelling.
    Direct,
    Dealt,
    Hashed,
    Monotone,
    FewDistinct,
    ByOrder,
    #[cfg(any(feature = "python", test))]
    Prefixes,
    Sorted,

    // For the other questions.
    NearlySorted,
    PairBits,
    ShortVectors,
    Untied,
    Levels,
    TwoSorts,
    Knight,
    /// Rolling windows whose levels fit 16 bits, and the others.
    NarrowWindows,
    WideWindows,
}
