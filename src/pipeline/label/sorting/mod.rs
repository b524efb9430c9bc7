//! The paper's Algorithm 1: sort the elements, and number the distinct elements in their order.
//!
//! | Elements | Way |
//! |---|---|
//! | Any that can be compared | [`by_merging`] |
//! | Numbers that are in order | [`monotone`] |
//! | Many copies of few numbers | [`few_distinct`] |
//! | Other numbers | [`by_radix`], with [`cuts`] and [`radix`] |
//! | Strings from Python | `prefixes` |
//!
//! [`carrying`] sorts numbers as [`by_radix`] does, but puts other values in the numbers' order, and makes no labels.

pub(crate) mod by_merging;
pub(crate) mod by_radix;
pub(crate) mod carrying;
mod cuts;
pub(super) mod few_distinct;
pub(super) mod monotone;
#[cfg(any(feature = "python", test))]
pub(crate) mod prefixes;
mod radix;
