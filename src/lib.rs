//! The Kendall tau sequence distance: the fewest swaps of adjacent elements that turn one sequence into another.
//!
//! ```
//! assert_eq!(tauseq::distance_str("abacada", "bcaaaad")?, 4);
//! assert_eq!(tauseq::distance(&[3, 1, 4, 2], &[2, 4, 3, 1])?, 5);
//! # Ok::<(), tauseq::Error>(())
//! ```
//!
//! | For | Use |
//! |---|---|
//! | Numbers, `char`s and `bool`s; text | [`distance`]; [`distance_str`] |
//! | Any other elements | [`distance_by_hash`], [`distance_by_ord`] |
//! | Unequal contents, windows, alignments, threads, many sequences | [`Options`] |
//! | Many strings, by character and not by byte | [`chars`], and then [`Options`] |
//! | Reading order, and passages that moved | `compare_texts_str`; [`compare_texts`] for lines or ids |
//! | Swaps that differ in cost; sortedness | [`weighted_distance`]; [`inversions`] |
//! | The ordering nearest to many | [`consensus`] |
//! | Ranks or scores of items, with ties | [`ranks`] |
//!
//! The default feature `words` brings the Unicode tables that split strings into words. Nothing else needs them.
//!
//! The distance and both algorithms are from V. A. Cicirello, "Kendall Tau Sequence Distance", arXiv:1905.02752.

// The layers, from the top down. Each imports only from those below it.
#[cfg(feature = "python")]
mod python;

mod api;

mod questions;

mod tiles;

mod pipeline;

mod base;

pub use crate::api::functions::{
    chars, compare_texts, consensus, distance, distance_by_hash, distance_by_ord, distance_str, inversions, kernel,
    labels_by_hash, labels_by_ord, max_distance, weighted_distance,
};
pub use crate::api::options::Options;
pub use crate::api::ranks;
#[cfg(feature = "stages")]
#[doc(hidden)]
pub use crate::api::stages;
#[cfg(feature = "words")]
pub use crate::api::words::{compare_texts_str, split_words};
pub use crate::base::error::Error;
pub use crate::pipeline::label::numbers::keys::Primitive;
pub use crate::pipeline::matching::rules::Unmatched;
#[cfg(feature = "words")]
pub use crate::pipeline::words::{Word, Words};
pub use crate::questions::batch::Neighbor;
pub use crate::questions::consensus::Consensus;
pub use crate::questions::pair::alignment::Alignment;
pub use crate::questions::pair::moves::Move;
pub use crate::questions::pair::score::Score;
pub use crate::questions::texts::{Passage, TextComparison};

#[cfg(all(doctest, feature = "words"))]
#[doc = include_str!("../docs/rust.md")]
struct Manual;
