//! Labelling: giving equal elements the same small integer, and unequal ones different integers.
//!
//! The paper's two algorithms differ in this stage alone.
//!
//! | Elements | Algorithm 2, hashing | Algorithm 1, sorting |
//! |---|---|---|
//! | Numbers in a narrow range | [`direct`] | [`direct`] |
//! | Numbers in order | | [`monotone`] |
//! | Many copies of few numbers | [`hashed`] | [`searched`] |
//! | Other numbers, which are [`dealt`] if they are many | [`by_hash`] | [`by_order`], with [`radix`] |
//! | Strings from Python | [`hashed`] | `prefixes` |
//! | Anything else | [`hashed`] | [`sorted`] |
//!
//! [`choose`] picks among them, and [`keys`] makes numbers comparable. [`records`] and [`windows`] go from labels to
//! labels.

mod by_hash;
mod by_order;
mod choose;
mod dealt;
mod direct;
pub(crate) mod hashed;
pub(crate) mod keys;
mod labels;
mod monotone;
#[cfg(feature = "python")]
pub(crate) mod prefixes;
mod radix;
pub(crate) mod records;
mod searched;
pub(crate) mod sorted;
mod source;
mod table;
pub(crate) mod windows;

pub(crate) use self::choose::Numbers;
pub(crate) use self::labels::{Algorithm, Labels, Windowless, total_length};
