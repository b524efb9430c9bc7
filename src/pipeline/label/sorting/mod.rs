//! The paper's Algorithm 1: sort the elements, and number the distinct ones in their order.
//!
//! | Elements | Way |
//! |---|---|
//! | Any that can be compared | [`sorted`] |
//! | Numbers that are in order | [`monotone`] |
//! | Very many copies of few numbers | [`searched`] |
//! | Other numbers | [`by_order`], with [`radix`] |
//! | Strings from Python | `prefixes` |

pub(super) mod by_order;
pub(super) mod monotone;
#[cfg(any(feature = "python", test))]
pub(crate) mod prefixes;
mod radix;
pub(super) mod searched;
pub(crate) mod sorted;
