//! The end of every call on one pair: from the dispatcher's answer to the Python object that was asked for.

use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyType};
use pyo3::{IntoPyObjectExt, PyTypeInfo};

use super::aliases::Object;
use super::alignment;
use super::errors::not_native;
use super::watch::Watch;
use crate::questions::pair::question::{Answer, Question};
use crate::questions::pair::{self, Pair};

/// What a call on one pair asks for. The package says so by passing the type of the answer: `int`, `float` or
/// `tauseq.Alignment`.
#[derive(Clone, Copy)]
pub(super) struct Wanted<'a, 'py> {
    class: &'a Bound<'py, PyType>,
    pub question: Question,
}

impl<'a, 'py> Wanted<'a, 'py> {
    #[inline(always)]
    pub fn new(class: &'a Bound<'py, PyType>) -> Self {
        let py = class.py();
        let question = if class.as_type_ptr() == PyInt::type_object_raw(py) {
            Question::Distance
        } else if class.as_type_ptr() == PyFloat::type_object_raw(py) {
            Question::Score
        } else {
            Question::Alignment
        };
        Self { class, question }
    }

    /// Takes the dispatcher's last step, and converts its answer. If `prepared` is `None`, the step before has found
    /// that the sequences are not native.
    pub fn finish(self, prepared: Option<Pair>, workers: usize) -> PyResult<Object<'py>> {
        let rest = prepared.ok_or_else(not_native)?;
        let question = self.question;
        let answer =
            Watch::run_on(self.class.py(), rest.work_left(), workers, |job| pair::finish(rest, question, job))?;
        self.convert(answer)
    }

    /// Returns `answer` as an instance of the type that was asked for.
    #[inline(always)]
    pub fn convert(self, answer: Answer) -> PyResult<Object<'py>> {
        let py = self.class.py();
        match self.question {
            Question::Distance => answer.score.distance.into_bound_py_any(py),
            Question::Score => answer.score.normalized().into_bound_py_any(py),
            Question::Alignment => alignment::new(self.class, answer),
        }
    }
}
