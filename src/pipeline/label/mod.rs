//! Labelling: giving equal elements the same small integer, and unequal ones different integers.
//!
//! The paper's two algorithms differ in this stage alone.
//!
//! | Elements | Algorithm 2, hashing | Algorithm 1, sorting |
//! |---|---|---|
//! | Numbers in a narrow range | [`direct`] | [`direct`] |
//! | Other numbers | [`hashed`] | [`searched`] or [`radix`] |
//! | Anything else | [`hashed`] | [`sorted`] |
//!
//! [`choose`] picks among them, and [`keys`] makes numbers comparable. [`windows`] goes from labels to labels.

mod choose;
mod direct;
pub(crate) mod hashed;
pub(crate) mod keys;
mod labels;
mod radix;
mod searched;
pub(crate) mod sorted;
mod source;
mod table;
pub(crate) mod windows;

pub(crate) use self::choose::Numbers;
pub(crate) use self::labels::{Algorithm, Labels, Windowless, total_length};
