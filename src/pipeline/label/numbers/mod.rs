//! What both algorithms share for numbers.
//!
//! Numbers are read as [`keys`] from a [`source`]. Those in a narrow range are their own labels, by [`direct`]. Very
//! many distinct ones are first [`dealt`] into parts that fit the cache.

pub(super) mod dealt;
pub(super) mod direct;
pub(super) mod distinct;
pub(crate) mod keys;
pub(crate) mod source;
