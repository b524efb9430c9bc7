//! The public face. `lib.rs` gives each item its path.

pub(crate) mod functions;
pub(crate) mod options;
pub mod ranks;
#[cfg(feature = "stages")]
pub mod stages;
#[cfg(feature = "words")]
pub(crate) mod words;
