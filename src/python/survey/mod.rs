//! The types in some lists, looked at once, and ways to read all the elements of one type in bulk.
//!
//! [`census`] finds the types, and this file has the ways to read. The package decides what to do with each type.
//! Nothing here runs an element's own code.
#![allow(unsafe_code)]

mod census;
mod integers;
mod stretches;

use std::sync::Mutex;

use numpy::IntoPyArray;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyList, PyTuple, PyType};
use pyo3::{PyTypeInfo, intern};

use self::census::Census;
use self::integers::Integers;
use self::stretches::{for_each_stretch, items_of};
use super::aliases::{Object, Vector};
use super::callbacks;
use super::errors::changed;
use crate::base::job::lock;
use crate::base::memory;

/// The number of codes whose matches are summed in one byte. Sums of bytes are vectorised, and this many matches cannot
/// overflow a byte.
const CODES_PER_BYTE_SUM: usize = 128;

/// Some lists or tuples end to end, with a *code* for each element: the index of its type in `types`.
#[pyclass(module = "tauseq._core", frozen)]
pub(super) struct Survey {
    lists: Vec<Py<PyAny>>,
    /// The length that each list had when it was surveyed.
    lengths: Vec<usize>,
    /// The types of the elements, in order of first appearance. There are at most 255.
    #[pyo3(get)]
    types: Vec<Py<PyType>>,
    codes: Vec<u8>,
    /// The exact ints that the census has copied, until [`integers`](Self::integers) hands them over.
    exact_ints: Mutex<Option<Integers>>,
}

#[pymethods]
impl Survey {
    #[new]
    fn new(lists: &Bound<PyList>) -> PyResult<Self> {
        let py = lists.py();
        let lists = memory::collect(lists.iter())?;
        let mut lengths = memory::with_capacity(lists.len())?;
        for list in &lists {
            lengths.push(items_of(list)?.length);
        }
        let Census { types, codes, exact_ints } = Census::take(py, &lists, &lengths)?;
        let lists = memory::collect(lists.into_iter().map(Bound::unbind))?;
        Ok(Self { lists, lengths, types, codes, exact_ints: Mutex::new(Some(exact_ints)) })
    }

    /// Returns a new array with the code of each element.
    fn codes<'py>(&self, py: Python<'py>) -> PyResult<Vector<'py, u8>> {
        Ok(memory::copy(&self.codes)?.into_pyarray(py))
    }

    /// Returns the elements that have `code`.
    fn objects<'py>(&self, py: Python<'py>, code: u8) -> PyResult<Bound<'py, PyList>> {
        let objects = PyList::empty(py);
        self.for_each(py, code, |element| objects.append(element))?;
        Ok(objects)
    }

    /// Returns `objects(code)[index]`, without making that list.
    fn object<'py>(&self, py: Python<'py>, code: u8, index: usize) -> PyResult<Object<'py>> {
        let mut positions = (0..self.codes.len()).filter(|&position| self.codes[position] == code);
        let mut position = positions.nth(index).ok_or_else(changed)?;
        for (list, &length) in self.lists.iter().zip(&self.lengths) {
            if position < length {
                let items = items_of(list.bind(py))?;
                return items.get(py, position).ok_or_else(changed);
            }
            position -= length;
        }
        Err(changed())
    }

    /// Returns the 64 bits of each int that has `code`, `signed` or not, and the indices of the ints that do not fit.
    fn integers<'py>(
        &self,
        py: Python<'py>,
        code: u8,
        signed: bool,
    ) -> PyResult<(Vector<'py, u64>, Vector<'py, usize>)> {
        self.check_subclass::<PyInt>(py, code)?;
        let census_copies_these = signed && self.type_of(py, code)?.is(py.get_type::<PyInt>());
        let from_census = if census_copies_these { lock(&self.exact_ints).take() } else { None };
        let integers = match from_census {
            Some(integers) => integers,
            None => self.copy_integers(py, code, signed)?,
        };
        Ok((integers.bits.into_pyarray(py), integers.unfit.into_pyarray(py)))
    }

    /// Returns the `size` bytes at `offset` in each element that has `code`, end to end.
    ///
    /// A datetime without a zone is smaller than its type says, so the package must not ask for its last field.
    fn contents<'py>(&self, py: Python<'py>, code: u8, offset: usize, size: usize) -> PyResult<Vector<'py, u8>> {
        let class = self.type_of(py, code)?;
        let object_size: usize = callbacks::attribute(class, intern!(py, "__basicsize__"))?.extract()?;
        if offset.saturating_add(size) > object_size {
            return Err(PyTypeError::new_err("these bytes are not within the object"));
        }
        // A size that is known to the compiler spares a call of `memcpy` for each element.
        match size {
            1 => self.copy_contents::<1>(py, code, offset),
            2 => self.copy_contents::<2>(py, code, offset),
            4 => self.copy_contents::<4>(py, code, offset),
            8 => self.copy_contents::<8>(py, code, offset),
            12 => self.copy_contents::<12>(py, code, offset),
            16 => self.copy_contents::<16>(py, code, offset),
            32 => self.copy_contents::<32>(py, code, offset),
            _ => Err(PyTypeError::new_err("no type has contents of this size")),
        }
    }

    /// Returns the length of each tuple that has `code`.
    fn widths<'py>(&self, py: Python<'py>, code: u8) -> PyResult<Vector<'py, usize>> {
        self.check_subclass::<PyTuple>(py, code)?;
        let mut widths = memory::with_capacity(self.count(code))?;
        self.for_each(py, code, |element| {
            widths.push(element.cast::<PyTuple>()?.len());
            Ok(())
        })?;
        Ok(widths.into_pyarray(py))
    }

    /// Returns a list for each field of the tuples that have `code` and `width` fields.
    fn fields<'py>(&self, py: Python<'py>, code: u8, width: usize) -> PyResult<Vec<Bound<'py, PyList>>> {
        self.check_subclass::<PyTuple>(py, code)?;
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
    /// Returns the type that has `code`.
    fn type_of<'py>(&self, py: Python<'py>, code: u8) -> PyResult<&Bound<'py, PyType>> {
        match self.types.get(usize::from(code)) {
            Some(class) => Ok(class.bind(py)),
            None => Err(PyTypeError::new_err("no type has this code")),
        }
    }

    /// Fails unless the type that has `code` is `T` or a subclass of `T`.
    fn check_subclass<T: PyTypeInfo>(&self, py: Python, code: u8) -> PyResult<()> {
        if self.type_of(py, code)?.is_subclass_of::<T>()? {
            Ok(())
        } else {
            Err(PyTypeError::new_err("the elements with this code are of another type"))
        }
    }

    /// Returns the number of elements that have `code`.
    fn count(&self, code: u8) -> usize {
        // Adding `other == code` as a number counts the matches without a branch.
        let count_in = |chunk: &[u8]| chunk.iter().map(|&other| u8::from(other == code)).sum::<u8>();
        self.codes.chunks(CODES_PER_BYTE_SUM).map(|chunk| usize::from(count_in(chunk))).sum()
    }

    /// Copies the elements that have `code`, which must be ints.
    fn copy_integers(&self, py: Python, code: u8, signed: bool) -> PyResult<Integers> {
        let mut integers = Integers::with_capacity(self.count(code))?;
        self.for_each(py, code, |element| Ok(integers.push(element, signed)?))?;
        Ok(integers)
    }

    /// Copies `SIZE` bytes from each element that has `code`. The caller has checked that they lie within the element.
    fn copy_contents<'py, const SIZE: usize>(
        &self,
        py: Python<'py>,
        code: u8,
        offset: usize,
    ) -> PyResult<Vector<'py, u8>> {
        let mut contents = memory::with_capacity::<[u8; SIZE]>(self.count(code))?;
        self.for_each(py, code, |element| {
            // SAFETY: the element has the type whose size `Survey::contents` has checked, and any bits are bytes.
            let bytes = unsafe { element.as_ptr().byte_add(offset).cast::<[u8; SIZE]>().read() };
            contents.push(bytes);
            Ok(())
        })?;
        Ok(contents.into_flattened().into_pyarray(py))
    }

    /// Calls `visit` with each element that has `code`. `visit` must run no Python code.
    ///
    /// Fails if a list has changed so that such an element is gone, or is no longer of the type that has `code`.
    #[inline(always)]
    fn for_each<'py>(
        &self,
        py: Python<'py>,
        code: u8,
        mut visit: impl FnMut(&Object<'py>) -> PyResult<()>,
    ) -> PyResult<()> {
        let lists = memory::collect(self.lists.iter().map(|list| list.bind(py).clone()))?;
        // This is `None` for the code of the unlisted types, whose elements are not checked.
        let expected_type = self.types.get(usize::from(code)).map(|class| class.as_ptr().cast());
        let mut unread_codes = &self.codes[..];
        for_each_stretch(py, &lists, &self.lengths, |list, stretch| {
            let stretch_codes = unread_codes.split_off(..stretch.len()).unwrap_or_default();
            // This search is far faster than the loop below, which matters for a rare type.
            if !stretch_codes.contains(&code) {
                return Ok(());
            }
            for (&element_code, index) in stretch_codes.iter().zip(stretch) {
                if element_code != code {
                    continue;
                }
                // SAFETY: no Python code runs within a stretch.
                let element = unsafe { list.peek(py, index) }.ok_or_else(changed)?;
                if expected_type.is_some_and(|expected| expected != element.get_type_ptr()) {
                    return Err(changed());
                }
                visit(&element)?;
            }
            Ok(())
        })
    }
}
