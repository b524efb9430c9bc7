//! What batches of sequences and of rank vectors share: cutting their pairs into tiles, and the pair bits.

pub(crate) mod bits;
pub(crate) mod grid;
