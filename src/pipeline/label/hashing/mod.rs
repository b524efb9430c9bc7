//! The paper's Algorithm 2: number the distinct elements in a hash table.
//!
//! | Elements | Way |
//! |---|---|
//! | Any that can be hashed | [`any_hashable`], with the [`table`] |
//! | Numbers | [`in_one_table`], with the same table |
//! | Very many distinct numbers | [`in_parts`] |
//!
//! The table takes hashes from a [`mixer`], and sends them through its [`slots`] in [`rounds`].

pub(crate) mod any_hashable;
pub(super) mod in_one_table;
pub(super) mod in_parts;
mod mixer;
mod rounds;
mod slots;
mod table;
