//! One native pair, on its way to the crate's dispatcher.
#![allow(unsafe_code)]

use pyo3::prelude::*;
use pyo3::types::PyType;

use super::aliases::Object;
use super::errors::not_native;
use super::native::Native;
use super::options::{self, ALGORITHM_CHOICES, UNMATCHED_CHOICES};
use super::reading;
use super::sides::NativeSides;
use super::trace::job_without_polls;
use super::wanted::Wanted;
use super::watch::Watch;
use crate::pipeline::matching::rules::Rules;
use crate::questions::pair;
use crate::questions::pair::question::Settings;

/// An instance of `wanted`, for two native sequences. The options come as the user gave them.
///
/// Other sequences, a key, and options that are not plainly valid are a `Failure`, like any other that the package
/// must look into.
#[pyfunction]
#[pyo3(signature = (wanted, a, b, algorithm, key, ngram, unmatched, drop_cost, workers, /))]
#[expect(clippy::too_many_arguments, reason = "packing them would cost more than comparing two words")]
pub(super) fn compare<'py>(
    wanted: &Bound<'py, PyType>,
    a: &Object<'py>,
    b: &Object<'py>,
    algorithm: &Object,
    key: &Object,
    ngram: &Object,
    unmatched: &Object,
    drop_cost: &Object,
    workers: &Object,
) -> PyResult<Object<'py>> {
    let wanted = Wanted::new(wanted);
    if !key.is_none() {
        return Err(not_native());
    }
    let settings = read_settings(algorithm, ngram, unmatched, drop_cost).ok_or_else(not_native)?;
    let workers = options::positive(workers).ok_or_else(not_native)?;
    // Even an empty list of pins shows in the time of two words, so the build with the GIL has none.
    #[cfg(Py_GIL_DISABLED)]
    let _pins = super::pins::pin_for_short_work(&[a, b])?;
    // SAFETY: the first step keeps the GIL and runs no Python code.
    let Some((first, second)) = (unsafe { Native::new(a).zip(Native::new(b)) }) else { return Err(not_native()) };
    let sides = NativeSides { sequences: &[first, second], watch: &Watch::default() };
    let answer = pair::answer_at_once(
        &sides,
        wanted.question,
        settings,
        job_without_polls(),
        #[inline(always)]
        |answer| wanted.convert(answer),
    );
    answer.unwrap_or_else(|| prepare_and_finish(wanted, [a, b], settings, workers))
}

/// It is kept out of line, so that the way of two words stays short.
#[inline(never)]
fn prepare_and_finish<'py>(
    wanted: Wanted<'_, 'py>,
    objects: [&Object<'py>; 2],
    settings: Settings,
    workers: usize,
) -> PyResult<Object<'py>> {
    let question = wanted.question;
    reading::read(
        objects,
        workers,
        |sequences, watch, job| pair::prepare(NativeSides { sequences, watch }, question, settings, job),
        |prepared| wanted.finish(prepared, workers),
    )
}

#[inline(always)]
fn read_settings(algorithm: &Object, ngram: &Object, unmatched: &Object, drop_cost: &Object) -> Option<Settings> {
    let rules = Rules { unmatched: UNMATCHED_CHOICES.read(unmatched)?, drop_cost: options::non_negative(drop_cost)? };
    Some(Settings { algorithm: ALGORITHM_CHOICES.read(algorithm)?, ngram: options::positive(ngram)?, rules })
}
