//! The pipeline has three stages. Each stage has its own folder, which also holds the code that only that stage uses.
//!
//! ```text
//! elements ──label──► labels ──matching──► permutation ──count──► inversions
//! ```
//!
//! Labelling and counting stand alone. Matching calls on both of them to choose the copies to drop. If the
//! elements are the words of a string, `words` finds them first.

pub(crate) mod count;
pub(crate) mod label;
pub(crate) mod matching;
#[cfg(feature = "words")]
pub(crate) mod words;

/// An element's *target* is the position in the other sequence that it is matched to. This value means "no target".
pub(crate) const UNMATCHED: u32 = u32::MAX;

#[cfg(test)]
pub(crate) mod paper;
