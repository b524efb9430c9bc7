//! What every stage runs on. It knows nothing of sequences.

pub(crate) mod buckets;
pub(crate) mod cpu;
pub(crate) mod error;
mod headroom;
mod helpers;
pub(crate) mod job;
pub(crate) mod memory;
pub(crate) mod pairs;
pub(crate) mod paths;
pub(crate) mod sets;

#[cfg(test)]
pub(crate) mod trace;
