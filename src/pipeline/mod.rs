//! The three stages. Each has its own folder, with what only it uses.
//!
//! ```text
//! elements ──label──► labels ──matching──► permutation ──count──► inversions
//! ```
//!
//! Labelling and counting stand alone. Matching calls on both, to choose the copies to drop. Where the
//! elements are the words of a string, `words` finds them first.

pub(crate) mod count;
pub(crate) mod label;
pub(crate) mod matching;
#[cfg(feature = "words")]
pub(crate) mod words;

/// The target of an element that has none.
pub(crate) const UNMATCHED: u32 = u32::MAX;

#[cfg(test)]
pub(crate) mod paper;
