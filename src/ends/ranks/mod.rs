//! Rank vectors, in which a position is an item and its value is that item's rank.

pub(crate) mod counts;
