//! What can go wrong, as a kind and the facts that locate it.

use std::fmt;

/// A sequence can be no longer than this, since positions have 32 bits and one value is kept to mean "none".
pub(crate) const MAX_LENGTH: usize = u32::MAX as usize;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a comparison has no result.
///
/// Each function says which of these errors it gives. No function panics, unless a closure or a trait method of yours
/// does.
///
/// # Limits
///
/// Any function that can fail may also give [`TooLong`](Self::TooLong) or [`OutOfMemory`](Self::OutOfMemory).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Error {
    /// Two inputs that must be equally long are not.
    Lengths {
        /// The length of the first input.
        a: usize,
        /// The length of the second input.
        b: usize,
    },
    /// The first sequence has more copies of an element than the second.
    Mismatch {
        /// The position of a copy of that element in the first sequence.
        position: usize,
    },
    /// A NaN stands where an order is needed.
    Missing {
        /// The position of the NaN.
        position: usize,
    },
    /// A weight is negative or not finite.
    Weight {
        /// The position of the weighted element in the first sequence. For a consensus, it is the index of the weight.
        position: usize,
    },
    /// A sequence has more than 2³² − 1 elements. Where sequences are sorted together, their sum may have that limit.
    TooLong,
    /// The search behind [`Unmatched::Drop`](crate::Unmatched::Drop) reached its bound.
    SearchLimit,
    /// An allocation failed.
    OutOfMemory,
    /// One pair of a batch failed.
    Pair {
        /// The index of the pair's first sequence, within its collection.
        first: usize,
        /// The index of the pair's second sequence, within its collection.
        second: usize,
        /// The error that this pair gives by itself.
        cause: Box<Error>,
    },
    /// Either `ngram` or the width of a rolling window is 0.
    EmptyWindow,
    /// With its [`drop_cost`](crate::Options::drop_cost), a distance is more than 2⁶³ − 1.
    CostOverflow,
    /// A list that is to be ranked has an item twice.
    Repeated {
        /// The position of the second copy.
        position: usize,
    },
    /// An exact p-value was asked of vectors with ties.
    Ties,
    /// An exact p-value would take too long.
    ExactLimit,
    /// A consensus was asked of an empty collection.
    NoInput,
    /// A consensus was asked of more than 10,000 items.
    TooManyItems,
    /// A confidence level is not between 0 and 1.
    ConfidenceLevel,
    /// A [`penalty`](crate::ranks::Options::penalty) for ties is not from 0 to 1.
    Penalty,
    /// The bindings stopped the job, and hold the exception that says why.
    #[cfg(feature = "python")]
    #[doc(hidden)]
    Interrupted,
}

impl Error {
    /// Returns the position of the offending element, if one element is to blame.
    ///
    /// ```
    /// let error = tauseq::distance_str("abc", "cab!").unwrap_err();
    /// assert_eq!(error.position(), None);
    /// let error = tauseq::distance_str("abc", "cax").unwrap_err();
    /// assert_eq!(error.position(), Some(1));
    /// ```
    pub fn position(&self) -> Option<usize> {
        match self {
            Self::Mismatch { position } | Self::Missing { position } | Self::Weight { position } => Some(*position),
            Self::Repeated { position } => Some(*position),
            Self::Pair { cause, .. } => cause.position(),
            _ => None,
        }
    }

    /// Names a pair of a batch in the error, unless the job itself has failed.
    pub(crate) fn in_pair(self, first: usize, second: usize) -> Self {
        match self {
            Self::OutOfMemory | Self::TooLong => self,
            #[cfg(feature = "python")]
            Self::Interrupted => self,
            Self::Pair { cause, .. } => Self::Pair { first, second, cause },
            cause => Self::Pair { first, second, cause: Box::new(cause) },
        }
    }

    /// Tells whether the error says that two sequences have different contents.
    pub(crate) fn is_mismatch(&self) -> bool {
        matches!(self, Self::Lengths { .. } | Self::Mismatch { .. })
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Lengths { a, b } => write!(f, "the lengths differ: {a} and {b}"),
            Self::Mismatch { position } => write!(
                f,
                "the element at position {position} of the first sequence has fewer copies in the second; \
                 `Unmatched::Drop` compares what they share"
            ),
            Self::Missing { position } => write!(f, "the NaN at position {position} has no place in an order"),
            Self::Weight { position } => write!(f, "the weight at position {position} is negative or not finite"),
            Self::TooLong => write!(f, "a sequence may have at most {MAX_LENGTH} elements"),
            Self::SearchLimit => write!(
                f,
                "too many ways to drop the surplus copies for an exact search; `Unmatched::DropApprox` always \
                 answers, and `Options::ngram` leaves fewer ways"
            ),
            Self::EmptyWindow => write!(f, "a window needs at least one element"),
            Self::CostOverflow => write!(f, "the distance with its drop costs exceeds {}; lower the cost", i64::MAX),
            Self::Repeated { position } => {
                write!(f, "the item at position {position} is a repeat, so it has no one rank")
            }
            Self::Ties => write!(f, "with ties there is no exact p-value; use `Method::Asymptotic`"),
            Self::ExactLimit => write!(f, "the exact p-value would take too long; use `Method::Asymptotic`"),
            Self::NoInput => write!(f, "a consensus needs at least one input"),
            Self::TooManyItems => write!(f, "a consensus may have at most 10,000 items"),
            Self::ConfidenceLevel => write!(f, "a confidence level must lie between 0 and 1, such as 0.95"),
            Self::Penalty => write!(f, "the penalty for a tie must be from 0 to 1, such as 0.5"),
            Self::OutOfMemory => write!(f, "not enough memory"),
            Self::Pair { first, second, cause } => write!(f, "sequences {first} and {second}: {cause}"),
            #[cfg(feature = "python")]
            Self::Interrupted => write!(f, "interrupted"),
        }
    }
}

impl std::error::Error for Error {}

pub(crate) fn check_length(length: usize) -> Result<usize> {
    if length <= MAX_LENGTH { Ok(length) } else { Err(Error::TooLong) }
}

pub(crate) fn check_same_length(a: usize, b: usize) -> Result<()> {
    if a == b { Ok(()) } else { Err(Error::Lengths { a, b }) }
}
