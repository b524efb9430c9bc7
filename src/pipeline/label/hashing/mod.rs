//! The paper's Algorithm 2: number the distinct elements in a hash table.
//!
//! | Elements | Way |
//! |---|---|
//! | Any that can be hashed | [`hashed`], with its [`table`] |
//! | Very many distinct numbers | [`by_hash`] |

pub(super) mod by_hash;
pub(crate) mod hashed;
mod table;
