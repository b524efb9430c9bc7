//! Labelling: giving equal elements the same small integer, and unequal elements different integers.
//!
//! The paper's two algorithms differ in this stage alone: Algorithm 1 is in [`sorting`], and Algorithm 2 in
//! [`hashing`]. This is where their lines are:
//!
//! | Step | Algorithm 1 | Algorithm 2 | Here |
//! |---|---|---|---|
//! | Refuse unequal lengths | 1–3 | 1–3 | `questions::pair::Pair::new` |
//! | Sort, and number the distinct elements | 4–11 | | [`sorting::by_merging::label`] |
//! | Number the elements in a hash table | | 4–9 | [`hashing::any_hashable::Labeller::run`] |
//! | Find the number of each element | 14–15 | 12–13 | The same two, which label both sequences at once |
//! | Queue the positions by their numbers | 12–13, 18–19 | 10–11, 16–17 | `queues::Queues::new` |
//! | Pair the queues off, or find that the contents differ | 16–17, 20–27 | 14–15, 18–25 | `queues::Queues::serve` |
//! | Count the inversions | 28–29 | 26–27 | [`count::inversions`](super::count::inversions) |
//!
//! `pipeline/paper.rs` has both just as the paper writes them, as oracles for the tests.
//!
//! Each folder also has faster ways for [`numbers`], and [`choose`] picks among them. [`records`] and [`windows`]
//! combine the labels of elements into labels of larger things.

mod choose;
pub(crate) mod hashing;
mod labels;
pub(crate) mod numbers;
pub(crate) mod records;
pub(crate) mod sorting;
pub(crate) mod windows;

pub(crate) use self::choose::Numbers;
pub(crate) use self::labels::{Algorithm, Labels, Windowless, total_length};

#[cfg(test)]
mod tests;
