//! Rank vectors: `x[i]` is the rank or score of item `i`, and ties are allowed.
//!
//! The rest of the crate compares *items in order*, which is another question: `[0, 2, 1]` and `[2, 0, 1]`
//! are 1 apart as sequences and 3 apart as ranks.
//!
//! ```
//! let counts = tauseq::ranks::pair_counts(&[1, 2, 3, 1, 1, 2, 2], &[3, 2, 1, 2, 1, 2, 1])?;
//! assert_eq!((counts.concordant, counts.discordant), (2, 8));
//! assert_eq!(counts.distance(0.5), 13.0);
//! assert!((counts.tau_b() + 0.4).abs() < 1e-12);
//! # Ok::<(), tauseq::Error>(())
//! ```

use crate::base::error::{Result, check_same_length};
use crate::base::job::Job;
pub use crate::ends::ranks::counts::PairCounts;
use crate::pipeline::label::keys::Primitive;
use crate::pipeline::label::{Algorithm, Labels};

/// Classifies all pairs of items by Knight's method, in O(n log n). A NaN is an error.
pub fn pair_counts<X: Primitive, Y: Primitive>(x: &[X], y: &[Y]) -> Result<PairCounts> {
    check_same_length(x.len(), y.len())?;
    let job = Job::plain();
    let x = Labels::of_primitives(&[x], Algorithm::Sort, job)?;
    PairCounts::of_labels(x, Labels::of_primitives(&[y], Algorithm::Sort, job)?, job)
}
