//! Labelling Python objects by sorting them: strings by their bytes, and all others through their `__lt__`.
//!
//! The missing value sorts last.

use std::cmp::Ordering;

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString, PyTuple};

use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::label::sorting::by_merging::{self, Order};
use crate::pipeline::label::sorting::prefixes;
use crate::pipeline::label::{Labels, total_length};
use crate::python::aliases::Object;
use crate::python::callbacks;
use crate::python::items::Items;
use crate::python::watch::Watch;

/// Labels `lists` of `str` or `bytes` by sorting their bytes, since UTF-8 is ordered as its code points are.
///
/// Returns `None` if `admits` declines an element, or a string has a lone surrogate, for which UTF-8 has no form.
pub(super) fn label_strings(
    py: Python,
    lists: &[Items],
    admits: impl Fn(&Bound<PyAny>) -> bool,
    job: Job,
) -> Result<Option<Labels>> {
    let is_sortable = |element: &Bound<PyAny>| admits(element) && bytes_of(element).is_some();
    let Some(mut strings) = owned_elements(py, lists, is_sortable, job)? else { return Ok(None) };
    let are_missing = memory::collect(strings.iter().map(|string| string.is_none()))?;
    strings.retain(|string| !string.is_none());
    let bytes_at = |position: usize| bytes_of(&strings[position]).unwrap_or_default();
    let labels = prefixes::label(strings.len(), &bytes_at, job)?;
    if strings.len() == are_missing.len() {
        return Ok(Some(labels));
    }
    insert_missing(labels, are_missing).map(Some)
}

/// Spreads the labels of the `present` elements over the positions where `are_missing` is false. The other positions
/// get a new label, which is the greatest.
fn insert_missing(present: Labels, are_missing: Vec<bool>) -> Result<Labels> {
    let missing = present.alphabet as u32;
    let mut present_labels = present.values.into_iter();
    let next_label = |is_missing| if is_missing { missing } else { present_labels.next().unwrap_or(missing) };
    let values = memory::collect(are_missing.into_iter().map(next_label))?;
    let mut labels = Labels::new(values, present.alphabet + 1);
    labels.missing = Some(missing);
    Ok(labels)
}

/// Returns the contents of a `bytes`, the UTF-8 of a `str`, or no bytes for any other `element`. Returns `None` for a
/// `str` that has no form in UTF-8.
fn bytes_of<'a>(element: &'a Bound<PyAny>) -> Option<&'a [u8]> {
    if let Ok(text) = element.cast::<PyString>() {
        return text.to_str().ok().map(str::as_bytes);
    }
    match element.cast::<PyBytes>() {
        Ok(bytes) => Some(bytes.as_bytes()),
        Err(_) => Some(&[]),
    }
}

/// Labels `lists` of any objects. Returns `None` if a list has shrunk.
///
/// `on_conflict` is called with two elements on which `<` and `==` disagree, and may raise.
pub(super) fn label_any(
    lists: &[Items],
    on_conflict: &Bound<PyAny>,
    watch: &Watch,
    job: Job,
) -> Result<Option<Labels>> {
    let Some(elements) = owned_elements(on_conflict.py(), lists, |_| true, job)? else { return Ok(None) };
    let order = ByLess { elements: &elements, on_conflict, watch };
    let mut labels = by_merging::label_by(elements.len(), order, job)?;

    let mut examples = example_positions(&labels)?;
    let is_last_missing = examples.last().is_some_and(|&position| elements[position as usize].is_none());
    if is_last_missing {
        labels.missing = Some(labels.alphabet as u32 - 1);
        examples.pop();
    }
    // The sort has checked that the elements of one label are equal. Those of neighbouring labels must be unequal.
    for neighbours in examples.windows(2) {
        job.check()?;
        order.expect_equality(neighbours[0] as usize, neighbours[1] as usize, false)?;
    }
    Ok(Some(labels))
}

/// Returns, for each label, the last position that has it.
fn example_positions(labels: &Labels) -> Result<Vec<u32>> {
    let mut examples = memory::zeroed(labels.alphabet)?;
    for (&label, position) in labels.values.iter().zip(0..) {
        examples[label as usize] = position;
    }
    Ok(examples)
}

/// Takes a reference to each element, which keeps it alive whatever happens to its list. Returns `None` if `admits`
/// declines an element, or a list has shrunk.
fn owned_elements<'py>(
    py: Python<'py>,
    lists: &[Items],
    admits: impl Fn(&Bound<PyAny>) -> bool,
    job: Job,
) -> Result<Option<Vec<Object<'py>>>> {
    let length = total_length(lists.iter().map(|list| list.length))?;
    let mut elements = memory::with_capacity(length)?;
    for list in lists {
        for index in 0..list.length {
            job.tick(elements.len())?;
            let Some(element) = list.get(py, index).filter(&admits) else { return Ok(None) };
            elements.push(element);
        }
    }
    Ok(Some(elements))
}

/// The order of objects by their `__lt__`. Its methods take two positions in `elements`.
#[derive(Clone, Copy)]
struct ByLess<'a, 'py> {
    elements: &'a [Object<'py>],
    on_conflict: &'a Object<'py>,
    /// The watch that gets any exception from a comparison or from `on_conflict`.
    watch: &'a Watch,
}

impl ByLess<'_, '_> {
    fn is_less(&self, x: usize, y: usize) -> Result<bool> {
        callbacks::less(&self.elements[x], &self.elements[y]).map_err(|error| self.watch.stop(error))
    }

    /// Calls `on_conflict` unless `==` gives `should_be_equal`, which is what `<` has implied.
    fn expect_equality(&self, x: usize, y: usize, should_be_equal: bool) -> Result<()> {
        let first = &self.elements[x];
        let second = &self.elements[y];
        let are_equal = callbacks::equal(first, second).map_err(|error| self.watch.stop(error))?;
        if are_equal == should_be_equal {
            return Ok(());
        }
        let arguments = PyTuple::new(self.on_conflict.py(), [first, second]).map_err(|error| self.watch.stop(error))?;
        callbacks::call(self.on_conflict, &arguments).map_err(|error| self.watch.stop(error))
    }
}

impl Order for ByLess<'_, '_> {
    fn compare(&mut self, x: usize, y: usize) -> Result<Option<Ordering>> {
        let first = &self.elements[x];
        let second = &self.elements[y];
        if first.is(second) || first.is_none() || second.is_none() {
            // An object ties with itself. The missing value comes last, since `false` is less than `true`.
            return Ok(Some(first.is_none().cmp(&second.is_none())));
        }
        // Telling "less" from "tied" would take a second call of `<`, which `are_tied` makes only where it is needed.
        Ok(self.is_less(y, x)?.then_some(Ordering::Greater))
    }

    fn are_tied(&mut self, x: usize, y: usize) -> Result<bool> {
        if self.is_less(x, y)? {
            return Ok(false);
        }
        self.expect_equality(x, y, true)?;
        Ok(true)
    }
}
