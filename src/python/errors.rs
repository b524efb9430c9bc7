//! The crate's errors as exceptions.

use pyo3::exceptions::{PyException, PyMemoryError, PyRuntimeError};
use pyo3::prelude::*;

use crate::base::error::Error;

pyo3::create_exception!(
    tauseq._core,
    Failure,
    PyException,
    "A `Fault`, a position or None, and the pair of a batch or None. The package words it for the user."
);

/// The kinds of error that the package must look into. All except `NOT_NATIVE` are the user's to mend.
#[pyclass(module = "tauseq._core", frozen, eq, rename_all = "SCREAMING_SNAKE_CASE")]
#[derive(PartialEq)]
pub(super) enum Fault {
    /// The sequences or the options need the package's checks and adapters.
    NotNative,
    Mismatch,
    Missing,
    TooLong,
    SearchLimit,
    CostOverflow,
    Repeated,
    Ties,
    ExactLimit,
    TooManyItems,
}

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        // An error in a batch wraps its cause, and names the pair that it is about.
        let (pair, cause) = match &error {
            Error::Pair { first, second, cause } => (Some((*first, *second)), &**cause),
            other => (None, other),
        };
        let fault = match cause {
            Error::OutOfMemory => return PyMemoryError::new_err("tauseq could not get the memory for this job"),
            Error::Lengths { .. } | Error::Mismatch { .. } => Fault::Mismatch,
            Error::Missing { .. } => Fault::Missing,
            Error::TooLong => Fault::TooLong,
            Error::SearchLimit => Fault::SearchLimit,
            Error::CostOverflow => Fault::CostOverflow,
            Error::Repeated { .. } => Fault::Repeated,
            Error::Ties => Fault::Ties,
            Error::ExactLimit => Fault::ExactLimit,
            Error::TooManyItems => Fault::TooManyItems,
            // No other error should get here. The package checks its options first, and a watch replaces an
            // interruption with the exception that caused it.
            _ => return PyRuntimeError::new_err(error.to_string()),
        };
        Failure::new_err((fault, cause.position(), pair))
    }
}

/// Returns the [`Failure`] that hands a call back to the package, to check and adapt its arguments.
#[cold]
pub(super) fn not_native() -> PyErr {
    let position: Option<usize> = None;
    let pair: Option<(usize, usize)> = None;
    Failure::new_err((Fault::NotNative, position, pair))
}

/// Returns the error for a list that other code has changed while it was being read.
pub(super) fn changed() -> PyErr {
    PyRuntimeError::new_err("a list changed during the call: pass a copy that nothing else changes")
}

/// Turns a [`Failure`] into `None`. A fast path returns that, so that the package takes its general path, which words
/// the error.
pub(super) fn unless_failed<T>(py: Python, outcome: PyResult<T>) -> PyResult<Option<T>> {
    match outcome {
        Err(error) if error.is_instance_of::<Failure>(py) => Ok(None),
        outcome => outcome.map(Some),
    }
}
