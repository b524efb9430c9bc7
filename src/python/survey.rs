//! The types in some lists, looked at once, and ways to read all the elements of one type in bulk.
//!
//! The package decides what to do with each type. Nothing here runs an element's own code.
#![allow(unsafe_code)]

use std::sync::Mutex;

use numpy::IntoPyArray;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyList, PyTuple, PyType};
use pyo3::{ffi, intern};

use super::aliases::Vector;
use super::callbacks;
use super::errors::changed;
use super::items::Items;
use super::watch::Watch;
use crate::base::error::Result;
use crate::base::job::{STRIDE, lock, ranges};
use crate::base::memory;
use crate::pipeline::label::total_length;

/// The code of the elements whose types came too late to get one.
const UNLISTED: u8 = u8::MAX;

/// Some lists or tuples end to end, with a code for each element: the index of its type.
#[pyclass(module = "tauseq._core", frozen)]
pub(super) struct Survey {
    lists: Vec<Py<PyAny>>,
    lengths: Vec<usize>,
    /// In order of first appearance. There are at most 255.
    #[pyo3(get)]
    types: Vec<Py<PyType>>,
    codes: Vec<u8>,
    /// The exact ints, as signed numbers. They are so cheap to label that a second pass over them would show.
    exact_ints: Mutex<Option<Integers>>,
}

/// The 64 bits of some ints, and the indices of those that do not fit.
#[derive(Default)]
struct Integers {
    bits: Vec<u64>,
    unfit: Vec<usize>,
}

impl Integers {
    /// The element must be an int, and `bits` must have room for it.
    #[inline(always)]
    fn push(&mut self, element: &Bound<PyAny>, signed: bool) -> Result<()> {
        let mut overflow = 0;
        // SAFETY: for an int this cannot fail.
        let value = unsafe { ffi::PyLong_AsLongLongAndOverflow(element.as_ptr(), &mut overflow) };
        if overflow == 0 && (signed || value >= 0) {
            self.bits.push(value as u64);
            return Ok(());
        }
        let large = if overflow > 0 && !signed { element.extract().ok() } else { None };
        if large.is_none() {
            memory::push(&mut self.unfit, self.bits.len())?;
        }
        self.bits.push(large.unwrap_or(0));
        Ok(())
    }
}

fn items<'a>(list: &'a Bound<PyAny>) -> PyResult<Items<'a>> {
    Items::new(list).ok_or_else(|| PyTypeError::new_err("expected lists or tuples"))
}

/// The code of an element's type, which is added to `types` if it is new.
#[inline(never)]
fn code_of(element: &Bound<PyAny>, types: &mut Vec<Py<PyType>>) -> u8 {
    let known = types.iter().position(|kind| kind.as_ptr() == element.get_type_ptr().cast());
    let code = known.unwrap_or(types.len());
    if known.is_none() && code < usize::from(UNLISTED) {
        types.push(element.get_type().unbind());
    }
    code as u8
}

#[pymethods]
impl Survey {
    #[new]
    fn new(lists: &Bound<PyList>) -> PyResult<Self> {
        let py = lists.py();
        let lists = memory::collect(lists.iter())?;
        let mut lengths = memory::with_capacity(lists.len())?;
        for list in &lists {
            lengths.push(items(list)?.length);
        }
        let mut codes = memory::zeroed(total_length(lengths.iter().copied())?)?;
        let mut types = Vec::new();
        let mut exact_ints = Integers::default();
        let total = codes.len();
        let mut rest = &mut codes[..];
        for_each_stretch(py, &lists, &lengths, |list, stretch| {
            let codes = rest.split_off_mut(..stretch.len()).unwrap_or_default();
            let mut last_type = std::ptr::null_mut();
            let mut last_code = UNLISTED;
            for (code, index) in codes.iter_mut().zip(stretch) {
                // SAFETY: no Python code runs within a stretch.
                let element = unsafe { list.peek(py, index) }.ok_or_else(changed)?;
                if element.get_type_ptr() != last_type {
                    last_type = element.get_type_ptr();
                    last_code = code_of(&element, &mut types);
                }
                *code = last_code;
                if element.is_exact_instance_of::<PyInt>() {
                    if exact_ints.bits.capacity() == 0 {
                        exact_ints.bits = memory::with_capacity(total)?;
                    }
                    exact_ints.push(&element, true)?;
                }
            }
            Ok(())
        })?;
        let lists = memory::collect(lists.into_iter().map(Bound::unbind))?;
        Ok(Self { lists, lengths, types, codes, exact_ints: Mutex::new(Some(exact_ints)) })
    }

    /// A new array of all the codes.
    fn codes<'py>(&self, py: Python<'py>) -> PyResult<Vector<'py, u8>> {
        Ok(memory::copy(&self.codes)?.into_pyarray(py))
    }

    /// The elements that have this code.
    fn objects<'py>(&self, py: Python<'py>, code: u8) -> PyResult<Bound<'py, PyList>> {
        let objects = PyList::empty(py);
        self.for_each(py, code, |element| objects.append(element))?;
        Ok(objects)
    }

    /// One of the [`objects`](Self::objects).
    fn object<'py>(&self, py: Python<'py>, code: u8, index: usize) -> PyResult<Bound<'py, PyAny>> {
        let mut positions = (0..self.codes.len()).filter(|&position| self.codes[position] == code);
        let mut position = positions.nth(index).ok_or_else(changed)?;
        for (list, &length) in self.lists.iter().zip(&self.lengths) {
            if position < length {
                return items(list.bind(py))?.get(py, position).ok_or_else(changed);
            }
            position -= length;
        }
        Err(changed())
    }

    /// The 64 bits of each `int`, signed or not, and the indices of those that do not fit.
    fn integers<'py>(
        &self,
        py: Python<'py>,
        code: u8,
        signed: bool,
    ) -> PyResult<(Vector<'py, u64>, Vector<'py, usize>)> {
        self.expect::<PyInt>(py, code)?;
        let is_read = signed && self.kind(py, code)?.is(py.get_type::<PyInt>());
        let already = if is_read { lock(&self.exact_ints).take() } else { None };
        let found = match already {
            Some(found) => found,
            None => {
                let mut found = Integers { bits: memory::with_capacity(self.count(code))?, unfit: Vec::new() };
                self.for_each(py, code, |element| Ok(found.push(element, signed)?))?;
                found
            }
        };
        Ok((found.bits.into_pyarray(py), found.unfit.into_pyarray(py)))
    }

    /// The `size` bytes that each element holds at `offset`, end to end.
    ///
    /// A datetime without a zone is smaller than its type says, so the package must not ask for that last field.
    fn contents<'py>(&self, py: Python<'py>, code: u8, offset: usize, size: usize) -> PyResult<Vector<'py, u8>> {
        let kind = self.kind(py, code)?;
        let allocated: usize = callbacks::attribute(kind, intern!(py, "__basicsize__"))?.extract()?;
        if offset.saturating_add(size) > allocated {
            return Err(PyTypeError::new_err("these bytes are not within the object"));
        }
        // A size that is known to the compiler spares a call of `memcpy` for each element.
        match size {
            1 => self.copy_out::<1>(py, code, offset),
            2 => self.copy_out::<2>(py, code, offset),
            4 => self.copy_out::<4>(py, code, offset),
            8 => self.copy_out::<8>(py, code, offset),
            12 => self.copy_out::<12>(py, code, offset),
            16 => self.copy_out::<16>(py, code, offset),
            32 => self.copy_out::<32>(py, code, offset),
            _ => Err(PyTypeError::new_err("no type has contents of this size")),
        }
    }

    /// The length of each tuple.
    fn widths<'py>(&self, py: Python<'py>, code: u8) -> PyResult<Vector<'py, usize>> {
        self.expect::<PyTuple>(py, code)?;
        let mut widths = memory::with_capacity(self.count(code))?;
        self.for_each(py, code, |element| {
            widths.push(element.cast::<PyTuple>()?.len());
            Ok(())
        })?;
        Ok(widths.into_pyarray(py))
    }

    /// A list for each field of the tuples that have `width` fields.
    fn fields<'py>(&self, py: Python<'py>, code: u8, width: usize) -> PyResult<Vec<Bound<'py, PyList>>> {
        self.expect::<PyTuple>(py, code)?;
        let lists = memory::collect((0..width).map(|_| PyList::empty(py)))?;
        self.for_each(py, code, |element| {
            let tuple = element.cast::<PyTuple>()?;
            if tuple.len() == width {
                for (list, field) in lists.iter().zip(tuple.iter_borrowed()) {
                    list.append(field)?;
                }
            }
            Ok(())
        })?;
        Ok(lists)
    }
}

impl Survey {
    fn kind<'py>(&self, py: Python<'py>, code: u8) -> PyResult<&Bound<'py, PyType>> {
        let kind = self.types.get(usize::from(code)).ok_or_else(|| PyTypeError::new_err("no type has this code"))?;
        Ok(kind.bind(py))
    }

    fn expect<T: pyo3::PyTypeInfo>(&self, py: Python, code: u8) -> PyResult<()> {
        if self.kind(py, code)?.is_subclass_of::<T>()? {
            Ok(())
        } else {
            Err(PyTypeError::new_err("the elements with this code are of another type"))
        }
    }

    fn count(&self, code: u8) -> usize {
        // Sums of bytes are vectorised, and a chunk is too short to overflow them.
        let count = |codes: &[u8]| codes.iter().map(|&other| u8::from(other == code)).sum::<u8>();
        self.codes.chunks(128).map(|codes| usize::from(count(codes))).sum()
    }

    fn copy_out<'py, const SIZE: usize>(&self, py: Python<'py>, code: u8, offset: usize) -> PyResult<Vector<'py, u8>> {
        let mut contents = memory::with_capacity::<[u8; SIZE]>(self.count(code))?;
        self.for_each(py, code, |element| {
            // SAFETY: the element has the type whose size `contents` has checked, and any bits are bytes.
            contents.push(unsafe { element.as_ptr().byte_add(offset).cast::<[u8; SIZE]>().read() });
            Ok(())
        })?;
        Ok(contents.into_flattened().into_pyarray(py))
    }

    /// Visits the elements that have this code, each of which still has its type. `visit` must run no Python code.
    #[inline(always)]
    fn for_each<'py>(
        &self,
        py: Python<'py>,
        code: u8,
        mut visit: impl FnMut(&Bound<'py, PyAny>) -> PyResult<()>,
    ) -> PyResult<()> {
        let lists = memory::collect(self.lists.iter().map(|list| list.bind(py).clone()))?;
        let kind = self.types.get(usize::from(code)).map(|kind| kind.as_ptr().cast());
        let mut rest = &self.codes[..];
        for_each_stretch(py, &lists, &self.lengths, |list, stretch| {
            let codes = rest.split_off(..stretch.len()).unwrap_or_default();
            // This search is far faster than the loop, which matters for a rare type.
            if !codes.contains(&code) {
                return Ok(());
            }
            for (&other, index) in codes.iter().zip(stretch) {
                if other != code {
                    continue;
                }
                // SAFETY: no Python code runs within a stretch.
                let element = unsafe { list.peek(py, index) }.ok_or_else(changed)?;
                if kind.is_some_and(|kind| kind != element.get_type_ptr()) {
                    return Err(changed());
                }
                visit(&element)?;
            }
            Ok(())
        })
    }
}

/// The most elements that are visited without a look for Ctrl-C.
const STRETCH: usize = STRIDE / 64;

/// Visits the lists a stretch of positions at a time. Other threads may run between two stretches.
#[inline(always)]
fn for_each_stretch(
    py: Python,
    lists: &[Bound<PyAny>],
    lengths: &[usize],
    mut visit: impl FnMut(Items, std::ops::Range<usize>) -> PyResult<()>,
) -> PyResult<()> {
    Watch::run_attached(py, |watch, job| -> Result<()> {
        let mut step = 0;
        for (list, &length) in lists.iter().zip(lengths) {
            let list = items(list).map_err(|error| watch.stop(error))?;
            for stretch in ranges(0..length, STRETCH) {
                job.every(STRIDE / STRETCH, step)?;
                visit(list, stretch).map_err(|error| watch.stop(error))?;
                step += 1;
            }
        }
        Ok(())
    })
}
