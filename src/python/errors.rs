//! The crate's errors as exceptions.

use pyo3::exceptions::{PyException, PyMemoryError};
use pyo3::prelude::*;

use crate::Error;

pyo3::create_exception!(
    tauseq._core,
    Failure,
    PyException,
    "A kind, a position, and the pair of a batch or None. The package words it for the user."
);

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        let (pair, cause) = match &error {
            Error::Pair { first, second, cause } => (Some((*first, *second)), &**cause),
            other => (None, other),
        };
        let kind = match cause {
            Error::OutOfMemory => return PyMemoryError::new_err("tauseq could not get the memory for this job"),
            Error::Lengths { .. } => "lengths",
            Error::Mismatch { .. } => "mismatch",
            Error::Missing { .. } => "missing",
            Error::TooLong => "too long",
            Error::SearchLimit => "search",
            Error::CostOverflow => "cost",
            // The package checks its options first, and a watch replaces an interruption with its exception.
            Error::Weight { .. } | Error::EmptyWindow | Error::Pair { .. } | Error::Interrupted => {
                return pyo3::exceptions::PyRuntimeError::new_err(error.to_string());
            }
        };
        Failure::new_err((kind, cause.position(), pair))
    }
}
