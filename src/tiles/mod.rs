//! What batches of sequences and of rank vectors share: cutting their pairs into tiles or tasks, and the pair bits.

pub(crate) mod bits;
pub(crate) mod diagonal;
pub(crate) mod grid;
