//! Calls on native input, answered in one step. Whatever is declined here goes the long way, through the package's
//! checks and adapters.
#![allow(unsafe_code)]

use numpy::{IntoPyArray, PyArray1};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyInt, PyString, PyType};

use super::array::{Array, ArrayRows, pin_all};
use super::bitset_input;
use super::errors::{Failure, unless_failed};
use super::labelled::Labelled;
use super::native::{Native, comparable, label_native, read_numbers};
use super::pair::{self, LabelledPair, Wanted};
use super::ranks::RankCounts;
use super::watch::{UNBOUNDED, Watch, is_long};
use crate::base::error::{MAX_LENGTH, check_same_length};
use crate::base::job::Job;
use crate::pipeline::label::numbers::keys::Keys;
use crate::pipeline::label::{Algorithm, Labels, windows};
use crate::pipeline::matching::rules::{Rules, Unmatched};
use crate::questions::pair::{Rest, distance, score};
use crate::questions::ranks::comparison::NanPolicy;
use crate::questions::rows::Paired;
use crate::questions::{ranks, sortedness};

type Object<'py> = Bound<'py, PyAny>;

struct Options {
    algorithm: Algorithm,
    ngram: usize,
    rules: Rules,
    workers: usize,
}

/// What is wanted of two sequences, or the [`Failure`] that prevents it, or `None` to decline. The options come
/// as the user gave them.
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
) -> PyResult<Option<Object<'py>>> {
    let (py, wanted) = (a.py(), Wanted::new(wanted));
    let Some(options) = Options::read([algorithm, key, ngram, unmatched, drop_cost, workers]) else {
        return Ok(None);
    };
    if (options.algorithm, options.ngram) == (Algorithm::Hash, 1)
        && let Some(answer) = bitset_input::answer(wanted, a, b, options.rules)
    {
        return answer.map(Some);
    }
    match compare_native(wanted, a, b, &options) {
        Err(error) if error.is_instance_of::<Failure>(py) => Ok(Some(error.into_value(py).into_bound(py).into_any())),
        outcome => outcome,
    }
}

impl Options {
    const DEFAULT: Self = Self { algorithm: Algorithm::Hash, ngram: 1, rules: Rules::STRICT, workers: 1 };

    /// `None` unless the options are plain and valid, and there is no key.
    #[inline(always)]
    fn read(options: [&Object; 6]) -> Option<Self> {
        // Python keeps one copy of each of the default values, so their addresses tell them faster than reading.
        static DEFAULTS: PyOnceLock<[Py<PyAny>; 6]> = PyOnceLock::new();
        let py = options[0].py();
        let defaults = DEFAULTS.get_or_init(py, || {
            let name = |name| PyString::intern(py, name).into_any().unbind();
            let number = |number: u8| PyInt::new(py, number).into_any().unbind();
            [name("auto"), py.None(), number(1), name("raise"), number(0), number(1)]
        });
        if options.iter().zip(defaults).all(|(option, default)| option.is(default)) {
            return Some(Self::DEFAULT);
        }
        let [algorithm, key, ngram, unmatched, drop_cost, workers] = options;
        let algorithm = match text(algorithm)? {
            "auto" | "hash" => Algorithm::Hash,
            "sort" => Algorithm::Sort,
            _ => return None,
        };
        let rules = pair::rules(text(unmatched)?, count(drop_cost)? as u64)?;
        let options = Self { algorithm, ngram: count(ngram)?, rules, workers: count(workers)? };
        let is_valid = options.ngram > 0 && options.workers > 0 && rules.unmatched != Unmatched::Infinite;
        (is_valid && key.is_none()).then_some(options)
    }
}

#[inline(always)]
fn text<'a>(option: &'a Object) -> Option<&'a str> {
    option.cast_exact::<PyString>().ok()?.to_str().ok()
}

/// The value of an exact `int` that is not negative.
#[inline(always)]
fn count(option: &Object) -> Option<usize> {
    let mut overflow = 0;
    // SAFETY: it is an int, for which this cannot fail. Overflow gives −1.
    let value =
        unsafe { pyo3::ffi::PyLong_AsLongAndOverflow(option.cast_exact::<PyInt>().ok()?.as_ptr(), &mut overflow) };
    value.try_into().ok()
}

#[inline(never)]
fn compare_native<'py>(
    wanted: Wanted<'_, 'py>,
    a: &Object<'py>,
    b: &Object<'py>,
    &Options { algorithm, ngram, rules, workers }: &Options,
) -> PyResult<Option<Object<'py>>> {
    let py = a.py();
    // SAFETY: short work keeps the GIL and never polls. Long work pins the arrays, and looks at them again.
    let look = || unsafe { Some([Native::new(a)?, Native::new(b)?]) };
    let Some(mut sequences) = look() else { return Ok(None) };
    let size = sequences[0].len() + sequences[1].len();
    let _pins = if is_long(size) { pin_all([a, b].into_iter())? } else { Vec::new() };
    if is_long(size) {
        let Some(pinned) = look().filter(|sequences| sequences.iter().all(|it| it.len() <= MAX_LENGTH)) else {
            return Ok(None);
        };
        sequences = pinned;
    }
    let mut lengths = sequences.map(|sequence| sequence.len());
    if !rules.unmatched.drops() {
        check_same_length(windows::count(lengths[0], ngram), windows::count(lengths[1], ngram))?;
    }
    let is_plain = (algorithm, ngram) == (Algorithm::Hash, 1) && !matches!(wanted, Wanted::Alignment(_));
    if is_long(size) && is_plain && comparable(&sequences) {
        let ([a, b], normalized) = (sequences, matches!(wanted, Wanted::Normalized));
        if let Some(rest) = read_numbers(py, &sequences, size, workers, |job| Rest::of(a, b, rules, normalized, job))? {
            let score = Watch::run_on(py, size, workers, |job| rest.score(job))?;
            let answer = if normalized {
                score.normalized().into_bound_py_any(py)
            } else {
                score.distance.into_bound_py_any(py)
            };
            return answer.map(Some);
        }
    }
    let Some(mut labels) = label_native(py, &sequences, algorithm, size, workers)? else { return Ok(None) };
    if ngram > 1 {
        labels = Watch::run_on(py, size, workers, |job| windows::label(labels, &mut lengths, ngram, algorithm, job))?;
    }
    LabelledPair { labels, lengths: lengths.into(), rules, workers }.answer(py, wanted).map(Some)
}

/// The inversions of a native sequence, if it holds nearly sorted numbers or characters.
#[pyfunction]
pub(super) fn few_inversions(sequence: &Object, reverse: bool) -> PyResult<Option<u64>> {
    let _pins = pin_all([sequence].into_iter())?;
    // SAFETY: an array is pinned.
    let Some(numbers) = (unsafe { Native::new(sequence) }) else { return Ok(None) };
    let work = |job: Job| sortedness::of_nearly_sorted(&numbers, reverse, job);
    Ok(unless_failed(sequence.py(), read_numbers(sequence.py(), &[numbers], numbers.len(), 1, work))?.flatten())
}

/// The distance from each row of one array to that of another, which must have its type. `None` unless they hold
/// numbers, and where there is an error to word.
#[pyfunction]
pub(super) fn paired_rows<'py>(
    first: &Bound<'py, PyAny>,
    second: &Bound<PyAny>,
    normalized: bool,
    workers: usize,
) -> PyResult<Option<Bound<'py, PyArray1<u64>>>> {
    let _pins = (pin_all([first].into_iter())?, pin_all([second].into_iter())?);
    // SAFETY: the arrays are pinned.
    let Some((x, y)) = (unsafe { ArrayRows::new(first, None).zip(ArrayRows::new(second, None)) }) else {
        return Ok(None);
    };
    let cell = |a, b, job: Job| match normalized {
        true => score(a, b, Rules::STRICT, job).map(|score| score.normalized().to_bits()),
        false => distance(a, b, Rules::STRICT, job),
    };
    let cells = Watch::run_on(first.py(), UNBOUNDED, workers, |job| Paired { x, y, job }.map(0, cell));
    Ok(unless_failed(first.py(), cells)?.map(|cells| cells.into_pyarray(first.py())))
}

/// The counts behind `tauseq.ranks` in one call, for numbers in arrays or in short native vectors. `None` for other
/// input, and where there is an error to word.
#[pyfunction]
pub(super) fn native_rank_counts(x: &Object, y: &Object, omit: bool, workers: usize) -> PyResult<Option<RankCounts>> {
    let (py, nan_policy) = (x.py(), if omit { NanPolicy::Omit } else { NanPolicy::Fail });
    // SAFETY: short work keeps the GIL and never polls.
    let Some((first, second)) = (unsafe { Native::new(x).zip(Native::new(y)) }) else { return Ok(None) };
    if first.is_chars() || second.is_chars() {
        return Ok(None);
    }
    if let Some(found) = ranks::compare_short(&first, &second, nan_policy, Job::plain()) {
        return Ok(Some(RankCounts(found)));
    }
    if let Some((x, y)) = short_numbers(x)?.zip(short_numbers(y)?) {
        return Ok(ranks::compare(x, y, nan_policy, Job::plain()).ok().map(RankCounts));
    }
    let _pins = pin_all([x, y].into_iter())?;
    // SAFETY: the arrays are pinned.
    let Some((x, y)) = (unsafe { Array::new(x).zip(Array::new(y)) }) else { return Ok(None) };
    let found = Watch::run_on(py, x.len(), workers, |job| ranks::compare_numbers(x, y, nan_policy, job));
    Ok(unless_failed(py, found)?.map(RankCounts))
}

/// Labels a short native vector of numbers in their order, which spares each row of a table the package's adapters.
#[pyfunction]
pub(super) fn label_numbers(vector: &Bound<PyAny>) -> PyResult<Option<Labelled>> {
    let Some(labels) = short_numbers(vector)? else { return Ok(None) };
    let lengths = vec![labels.values.len()];
    Ok(Some(Labelled::new(labels, lengths)))
}

fn short_numbers(vector: &Bound<PyAny>) -> PyResult<Option<Labels>> {
    // SAFETY: this keeps the GIL and never polls.
    match unsafe { Native::new(vector) } {
        Some(numbers) if !numbers.is_chars() && !is_long(numbers.len()) => {
            Ok(Labels::of_numbers(&[numbers], Algorithm::Sort, Job::plain())?)
        }
        _ => Ok(None),
    }
}
