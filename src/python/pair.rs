//! One native pair, on its way to the crate's dispatcher.
//!
//! The dispatcher has three steps. [`compare`] takes the first, which answers for words and sentences.
//! [`prepare_and_finish`] takes the other two, for any pair that the first step declines.
//!
//! A call on two short words spends much of its time in [`compare`], so even a small change there shows in the
//! benchmarks.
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

/// Compares the native sequences `a` and `b`, and returns an instance of the type `wanted`.
///
/// The options come as the user gave them. If a sequence is not native, there is a `key`, or an option is not plainly
/// valid, this raises a `Failure` with the fault `NOT_NATIVE`. The package then checks and adapts the arguments.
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

    // Even an empty list of pins shows in the time of two words, so the build with the GIL does not make one.
    #[cfg(Py_GIL_DISABLED)]
    let _pins = super::pins::pin_for_short_work(&[a, b])?;
    // SAFETY: only `answer_at_once` reads these sequences. It keeps the GIL, its job cannot poll, and it has finished
    // reading when it has the answer converted to a Python object.
    let sequences = unsafe { Native::new(a).zip(Native::new(b)) };
    let Some((first, second)) = sequences else { return Err(not_native()) };
    // The sides need a watch only for labelling, which the first step never does.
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

/// Takes the dispatcher's second step, which reads the sequences, and then its third, which needs only their labels.
///
/// This is kept out of line, so that the code that runs for two words stays short.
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

/// Returns `None` unless each of the options is plainly valid.
#[inline(always)]
fn read_settings(algorithm: &Object, ngram: &Object, unmatched: &Object, drop_cost: &Object) -> Option<Settings> {
    let unmatched = UNMATCHED_CHOICES.read(unmatched)?;
    let drop_cost = options::non_negative(drop_cost)?;
    let algorithm = ALGORITHM_CHOICES.read(algorithm)?;
    let ngram = options::positive(ngram)?;
    Some(Settings { algorithm, ngram, rules: Rules { unmatched, drop_cost } })
}
