//! The paths that a job may take. They all give the same result, so only a watcher can tell which one was taken.
//!
//! `docs/architecture.md` says when each fast path applies, and what it spares.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Path {
    // A pair of sequences tries these paths in order.
    /// A short pair is compared with one word for each set of positions.
    Bitset,
    /// Near copies are labelled only where they differ.
    NearCopies,
    /// A few sorted runs are merged, either against a sorted side or for their own inversions.
    Runs,
    /// Near copies are matched a window at a time.
    NearWindows,
    /// Sequences of two distinct elements need no matching.
    TwoLabels,
    /// One side is the identity, so the other side is the permutation already.
    NumberedInOrder,
    /// A plain search from the start has matched every element.
    SettledStart,
    /// The copies are matched in full, on one thread.
    Matching,
    /// The copies are matched in full, on several threads.
    MatchingOnThreads,

    // Labelling takes one of these paths.
    /// Numbers in a narrow range index a table directly.
    Direct,
    /// Many distinct numbers are dealt into parts, and each part is labelled by itself.
    Dealt,
    /// The elements go through one hash table.
    Hashed,
    /// Numbers that are in order need no sorting.
    Monotone,
    /// Hashing finds the few distinct numbers, and only those are sorted.
    FewDistinct,
    /// Numbers are sorted by their digits.
    ByRadix,
    /// Strings are sorted eight bytes at a time, as numbers.
    #[cfg(any(feature = "python", test))]
    Prefixes,
    /// The elements are sorted by comparing them.
    Sorted,

    // The other questions take these paths.
    /// An insertion sort counts the inversions of nearly sorted numbers.
    NearlySorted,
    /// Many short sequences or vectors are compared with one bit for each pair of elements.
    PairBits,
    /// Two short rank vectors are compared by a look at all pairs.
    ShortVectors,
    /// Two rank vectors without ties need no counting sorts.
    Untied,
    /// Rank vectors with few levels fill a contingency table.
    Levels,
    /// Two long rank vectors are sorted in turn, and each sort carries the other vector along.
    TwoSorts,
    /// Two rank vectors are compared by Knight's method.
    Knight,
    /// A rolling tau holds its levels in 16 bits.
    NarrowWindows,
    /// A rolling tau holds its levels in 32 bits.
    WideWindows,
}
