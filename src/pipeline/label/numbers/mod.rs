//! What both algorithms share for numbers.
//!
//! Numbers are read as [`keys`] from a [`source`]. Numbers in a narrow range are their own labels, by [`direct`]. If
//! [`distinct`] guesses that very many are distinct, the numbers are first [`dealt`] into parts that fit the cache.

pub(super) mod dealt;
pub(super) mod direct;
pub(super) mod distinct;
pub(crate) mod keys;
pub(crate) mod source;
