//! Labelling Python objects through their `__hash__` and `__eq__`.
#![allow(unsafe_code)]

use std::borrow::Borrow;
use std::marker::PhantomData;

use pyo3::prelude::*;

use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::label::hashing::any_hashable::{Elements, Labeller};
use crate::pipeline::label::{Labels, total_length};
use crate::python::aliases::Object;
use crate::python::callbacks;
use crate::python::items::{Items, Peeked};
use crate::python::watch::Watch;

/// The distance in bytes from the start of an object to its second cache line, where a short string's text lies.
const SECOND_CACHE_LINE: usize = 64;

/// Labels `lists` of any objects. Returns `None` if a list has shrunk.
pub(super) fn label_any(py: Python, lists: &[Items], watch: &Watch, job: Job) -> Result<Option<Labels>> {
    label(lists, |list, index| list.get(py, index), watch, job)
}

/// Labels `lists` whose elements are [`Lent`]. Returns `None` if `admits` declines an element, or a list has shrunk.
///
/// # Safety
///
/// `admits` must accept only objects that are hashed and compared without running Python code.
pub(super) unsafe fn label_lent(
    py: Python,
    lists: &[Items],
    admits: impl Fn(&Bound<PyAny>) -> bool,
    watch: &Watch,
    job: Job,
) -> Result<Option<Labels>> {
    // SAFETY: the caller vouches for `admits`, and the labeller checks the job only when no element is waiting.
    label(lists, |list, index| unsafe { Lent::new(py, list, index, &admits) }, watch, job)
}

/// Labels the elements that `read` gets from the `lists`. Returns `None` as soon as `read` does.
fn label<'a, 'py, T: Borrow<Object<'py>>>(
    lists: &[Items<'a>],
    read: impl Fn(Items<'a>, usize) -> Option<T>,
    watch: &Watch,
    job: Job,
) -> Result<Option<Labels>> {
    let length = total_length(lists.iter().map(|list| list.length))?;
    let mut places = lists.iter().flat_map(|&list| (0..list.length).map(move |index| (list, index)));
    let mut position = 0;
    let mut position_of_missing = None;
    let labels = Labeller::run(
        Objects { watch, waiting: PhantomData },
        length,
        job,
        #[inline(always)]
        || {
            let Some((list, index)) = places.next() else { return Ok(None) };
            let Some(element) = read(list, index) else { return Ok(None) };
            let hash = callbacks::hash(element.borrow()).map_err(|error| watch.stop(error))?;
            if element.borrow().is_none() {
                position_of_missing = Some(position);
            }
            position += 1;
            Ok(Some((element, hash)))
        },
    )?;
    let Some(mut labels) = labels else { return Ok(None) };
    labels.missing = position_of_missing.map(|position| labels.values[position]);
    Ok(Some(labels))
}

/// An element that waits in the labeller. With the GIL it has no reference of its own, which saves two calls through
/// the stable ABI. Its list then keeps it alive, since no Python code runs until its chunk is labelled.
struct Lent<'a, 'py> {
    element: Peeked<'a, 'py>,
    /// This uses the lifetime `'a`, which `Peeked` ignores on free-threaded Python.
    list: PhantomData<Items<'a>>,
}

impl<'a, 'py> Lent<'a, 'py> {
    /// Returns the element at `index`, or `None` if `admits` declines it or `list` has shrunk.
    ///
    /// # Safety
    ///
    /// The condition of [`Items::peek`] applies to the result.
    #[inline(always)]
    unsafe fn new(
        py: Python<'py>,
        list: Items<'a>,
        index: usize,
        admits: &impl Fn(&Bound<PyAny>) -> bool,
    ) -> Option<Self> {
        // SAFETY: the caller meets the condition.
        let element = unsafe { list.peek(py, index) }?;
        if admits(&element) { Some(Self { element, list: PhantomData }) } else { None }
    }
}

impl<'py> Borrow<Object<'py>> for Lent<'_, 'py> {
    fn borrow(&self) -> &Object<'py> {
        &self.element
    }
}

/// Tells the labeller how to compare Python's objects. They wait for their labels in the form `T`.
struct Objects<'w, 'py, T> {
    /// The watch that gets any exception from `__eq__`.
    watch: &'w Watch,
    waiting: PhantomData<(T, Python<'py>)>,
}

impl<'py, T: Borrow<Object<'py>>> Elements for Objects<'_, 'py, T> {
    type Waiting = T;
    type Kept = Object<'py>;

    #[inline(always)]
    fn are_equal(&self, x: &Self::Kept, y: &Self::Kept) -> Result<bool> {
        callbacks::equal(x, y).map_err(|error| self.watch.stop(error))
    }

    /// Prefetches the object's header, and its text if it is a short string.
    fn prefetch(&self, kept: &Self::Kept) {
        memory::prefetch(kept.as_ptr());
        memory::prefetch(kept.as_ptr().wrapping_byte_add(SECOND_CACHE_LINE));
    }
}
