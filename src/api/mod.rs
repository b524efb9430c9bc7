//! The crate's public functions and options. `lib.rs` re-exports each of them under its public path.

pub(crate) mod functions;
pub(crate) mod options;
pub mod ranks;
#[cfg(feature = "stages")]
pub mod stages;
#[cfg(feature = "words")]
pub(crate) mod words;
