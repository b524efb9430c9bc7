//! The paper's Algorithm 2: number the distinct elements in a hash table.
//!
//! | Elements | Way |
//! |---|---|
//! | Any that can be hashed | [`hashed`], with its [`table`] |
//! | Few numbers, or very many distinct ones | [`by_hash`] |

pub(super) mod by_hash;
pub(crate) mod hashed;
mod table;
