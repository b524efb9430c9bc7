//! The buffer boundary: reading a NumPy array in place, as one sequence or as many rows; or an `array.array`.
//!
//! Another thread may write to the array meanwhile, which no extension can prevent. So its contents are only
//! ever read as plain numbers, for which every bit pattern is valid, and are turned into labels in one pass:
//! no index or length is taken from them unchecked. Such a race gives a meaningless result and nothing worse.
//!
//! Freeing the memory is another matter. A [`pin`] stops `resize` and closing a memory map. Nothing stops another
//! thread's `ndarray.__setstate__`, which frees it under every reader, NumPy's own included. On free-threaded
//! Python the same goes for a `resize` that is already under way when the pin is set, since NumPy takes no lock.
#![allow(unsafe_code)]

use std::ops::Range;

use bytemuck::Pod;
use numpy::{PyArrayDescrMethods, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyMemoryView, PyType, PyWeakrefReference};
use pyo3::{ffi, intern};

use super::callbacks;
use super::items::iterates_like;
use crate::base::cpu::Kernel;
use crate::base::error::Result;
use crate::base::job::{Job, STRIDE};
use crate::base::memory;
use crate::pipeline::label::numbers::keys::{CHUNK, Domain, Keys, Primitive};
use crate::pipeline::label::{Algorithm, Labels, Numbers};
use crate::questions::rows::Rows;

#[derive(Clone, Copy)]
pub(super) struct Array<'a> {
    data: *const u8,
    length: usize,
    stride: isize,
    /// NumPy's letter for the kind of number, and its size in bytes.
    dtype: (u8, usize),
    swapped: bool,
    owner: std::marker::PhantomData<&'a [u8]>,
}

// SAFETY: the data is only read, and stays allocated for `'a`: see `Array::new`.
unsafe impl Sync for Array<'_> {}
// SAFETY: as above.
unsafe impl Send for Array<'_> {}

/// A chain of owners is far shorter than this, unless it is a loop.
const MOST_OWNERS: usize = 16;

/// Keeps the memory under an array from being resized or unmapped, for as long as the `pins` live.
///
/// A reference to the array is not enough: `resize(refcheck=False)` ignores those, but yields to a weak one.
/// And a memory map can be closed unless its buffer is exported. The owner may be several views away.
fn pin<'py>(array: &Bound<'py, PyAny>, pins: &mut Vec<Bound<'py, PyAny>>) -> PyResult<()> {
    let (py, mut owner) = (array.py(), array.clone());
    for _ in 0..MOST_OWNERS {
        let link = if owner.is_instance_of::<PyMemoryView>() { intern!(py, "obj") } else { intern!(py, "base") };
        let next = unless_absent(py, callbacks::attribute(&owner, link))?.filter(|next| !next.is_none());
        if !owner.is_instance_of::<PyUntypedArray>() {
            if let Some(export) = unless_absent(py, PyMemoryView::from(&owner))? {
                memory::push(pins, export.into_any())?;
            }
        } else if next.is_none() {
            memory::push(pins, PyWeakrefReference::new(&owner)?.into_any())?;
        }
        let Some(next) = next else { break };
        owner = next;
    }
    Ok(())
}

/// An owner need have neither a base nor a buffer. But a `KeyboardInterrupt` is no `Exception`, and must get through.
fn unless_absent<T>(py: Python, outcome: PyResult<T>) -> PyResult<Option<T>> {
    match outcome {
        Err(error) if error.is_instance_of::<PyException>(py) => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// The type `array.array`. It is set when the module is imported.
pub(super) static STANDARD_ARRAY: PyOnceLock<Py<PyType>> = PyOnceLock::new();

/// Whether it is an `array.array`, or of a subclass that iterates over and exports the numbers that it stores.
fn is_standard_array(object: &Bound<PyAny>) -> bool {
    let Some(base) = STANDARD_ARRAY.get(object.py()) else { return false };
    let base = base.as_ptr().cast();
    let kind = object.get_type_ptr();
    // SAFETY: both are live types, and every type has this slot.
    let exports_alike = || unsafe {
        ffi::PyType_GetSlot(kind, ffi::Py_bf_getbuffer) == ffi::PyType_GetSlot(base, ffi::Py_bf_getbuffer)
    };
    // SAFETY: as above.
    let is_subclass = unsafe { ffi::PyType_IsSubtype(kind, base) } != 0;
    is_subclass && iterates_like(object, base) && exports_alike()
}

/// Pins those of the objects that are arrays.
pub(super) fn pin_all<'a, 'py: 'a>(
    objects: impl Iterator<Item = &'a Bound<'py, PyAny>>,
) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let mut pins = Vec::new();
    for (index, object) in objects.enumerate() {
        if index % STRIDE == STRIDE - 1 {
            callbacks::check_signals(object.py())?;
        }
        if object.is_instance_of::<PyUntypedArray>() {
            pin(object, &mut pins)?;
        } else if is_standard_array(object) {
            // It cannot be resized while its buffer is exported.
            memory::push(&mut pins, PyMemoryView::from(object)?.into_any())?;
        }
    }
    Ok(pins)
}

/// For short work, which runs no Python code. The GIL keeps its arrays in place, so they are pinned only if there is
/// none: pinning takes longer than comparing two short arrays.
#[inline(always)]
pub(super) fn pin_for_short_work<'py>(objects: &[&Bound<'py, PyAny>]) -> PyResult<Vec<Bound<'py, PyAny>>> {
    if cfg!(Py_GIL_DISABLED) { pin_all(objects.iter().copied()) } else { Ok(Vec::new()) }
}

impl<'a> Array<'a> {
    /// `None` unless `object` is a plain one-dimensional array of booleans, integers or 32- or 64-bit floats.
    ///
    /// # Safety
    ///
    /// While the result is in use, either `object` is pinned, or it has been through [`pin_for_short_work`] and this
    /// thread keeps the GIL and runs no Python code.
    pub unsafe fn new(object: &'a Bound<PyAny>) -> Option<Self> {
        object.cast_exact::<PyUntypedArray>().ok().filter(|array| array.ndim() == 1).and_then(Self::first_row)
    }

    /// `None` unless `object` is an `array.array` of numbers.
    ///
    /// # Safety
    ///
    /// As for [`new`](Self::new).
    pub unsafe fn of_standard_array(object: &'a Bound<PyAny>) -> Option<Self> {
        if !is_standard_array(object) {
            return None;
        }
        let mut view = ffi::Py_buffer::new();
        // SAFETY: this type's export runs no Python code. Its memory stays where it is until the array is resized.
        let (data, bytes, size, code) = unsafe {
            if ffi::PyObject_GetBuffer(object.as_ptr(), &mut view, ffi::PyBUF_FORMAT) != 0 {
                ffi::PyErr_Clear();
                return None;
            }
            let found = (view.buf, view.len, view.itemsize, view.format.cast::<u8>().read());
            ffi::PyBuffer_Release(&mut view);
            found
        };
        let kind = match code {
            b'b' | b'h' | b'i' | b'l' | b'q' => b'i',
            b'B' | b'H' | b'I' | b'L' | b'Q' => b'u',
            b'f' | b'd' => b'f',
            _ => return None,
        };
        Some(Self {
            data: data.cast(),
            length: (bytes / size) as usize,
            stride: size,
            dtype: (kind, size as usize),
            swapped: false,
            owner: std::marker::PhantomData,
        })
    }

    /// The first vector along the last axis. If there is none, this must not be read.
    fn first_row(array: &'a Bound<PyUntypedArray>) -> Option<Self> {
        let (&length, &stride) = (array.shape().last()?, array.strides().last()?);
        let descriptor = array.dtype();
        let dtype = (descriptor.kind(), descriptor.itemsize());
        matches!(dtype, (b'b', 1) | (b'i' | b'u', 1 | 2 | 4 | 8) | (b'f', 4 | 8)).then(|| Self {
            // SAFETY: the pointer is that of a live array object.
            data: unsafe { (*array.as_array_ptr()).fields.data }.cast(),
            length,
            stride,
            dtype,
            swapped: descriptor.is_native_byteorder() == Some(false),
            owner: std::marker::PhantomData,
        })
    }

    /// The contents, if they lie in memory as a slice of `T` would. Only the size of `T` is checked.
    pub fn as_slice<T: Pod>(&self) -> Option<&'a [T]> {
        if self.length == 0 {
            return Some(&[]);
        }
        let data = self.data.cast::<T>();
        let contiguous = self.dtype.1 == size_of::<T>() && (self.length == 1 || self.stride == self.dtype.1 as isize);
        // SAFETY: the elements are adjacent, aligned and alive for `'a`, and any bits are a `T`.
        (contiguous && !self.swapped && data.is_aligned())
            .then(|| unsafe { std::slice::from_raw_parts(data, self.length) })
    }

    fn read_as<T: Pod + Primitive>(&self, start: usize, keys: &mut [u64], domain: Domain, kernel: Kernel) -> bool {
        if let Some(numbers) = self.as_slice::<T>() {
            return numbers.read(start, keys, domain, kernel);
        }
        let numbers = &mut [T::zeroed(); CHUNK][..keys.len()];
        for (number, index) in numbers.iter_mut().zip(start..self.length) {
            // SAFETY: `index` is below the length, and the caller chose a `T` of the elements' size.
            *number = unsafe { self.data.offset(index as isize * self.stride).cast::<T>().read_unaligned() };
        }
        if self.swapped {
            numbers.iter_mut().for_each(|number| bytemuck::bytes_of_mut(number).reverse());
        }
        (&*numbers).read(0, keys, domain, kernel)
    }
}

impl Keys for Array<'_> {
    fn read_narrow(&self, start: usize, values: &mut [u32], kernel: Kernel) -> bool {
        match self.dtype {
            (b'i', 4) => self.as_slice::<i32>().is_some_and(|numbers| numbers.read_narrow(start, values, kernel)),
            (b'u', 1) => self.as_slice::<u8>().is_some_and(|numbers| numbers.read_narrow(start, values, kernel)),
            _ => false,
        }
    }

    fn len(&self) -> usize {
        self.length
    }

    fn domain(&self) -> Domain {
        match self.dtype {
            (b'f', _) => Domain::Float,
            (b'u', 8) => Domain::Unsigned,
            _ => Domain::Signed,
        }
    }

    fn read(&self, start: usize, keys: &mut [u64], domain: Domain, kernel: Kernel) -> bool {
        let read = match self.dtype {
            (b'b', _) => Self::read_as::<Flag>,
            (b'i', 1) => Self::read_as::<i8>,
            (b'i', 2) => Self::read_as::<i16>,
            (b'i', 4) => Self::read_as::<i32>,
            (b'i', 8) => Self::read_as::<i64>,
            (b'u', 1) => Self::read_as::<u8>,
            (b'u', 2) => Self::read_as::<u16>,
            (b'u', 4) => Self::read_as::<u32>,
            (b'u', 8) => Self::read_as::<u64>,
            (b'f', 4) => Self::read_as::<f32>,
            (b'f', 8) => Self::read_as::<f64>,
            _ => return false,
        };
        read(self, start, keys, domain, kernel)
    }
}

impl Numbers for Array<'_> {
    fn labels(sequences: &[Self], algorithm: Algorithm, job: Job) -> Result<Labels> {
        Ok(Labels::of_numbers(sequences, algorithm, job)?.expect("they have one type, which one domain holds"))
    }

    #[inline]
    fn stretch(self, positions: Range<usize>) -> Self {
        assert!(positions.start <= positions.end && positions.end <= self.length);
        let data = self.data.wrapping_offset(positions.start as isize * self.stride);
        Self { data, length: positions.len(), ..self }
    }
}

/// The vectors along the last axis of an array, in the order of its other axes; or stretches of a 1-D array.
pub(super) struct ArrayRows<'a> {
    first: Array<'a>,
    /// The length and the stride of each other axis, the last one first.
    axes: Vec<(usize, isize)>,
    stretches: Option<Vec<Range<usize>>>,
}

impl<'a> ArrayRows<'a> {
    /// `None` unless the array has numbers that [`Array::new`] takes, and the stretches lie within it.
    ///
    /// # Safety
    ///
    /// While the result is in use, `object` is pinned.
    pub unsafe fn new(object: &'a Bound<PyAny>, stretches: Option<Vec<Range<usize>>>) -> Option<Self> {
        let array = object.cast_exact::<PyUntypedArray>().ok()?;
        let first = Array::first_row(array)?;
        let axes: Vec<_> = array.shape().iter().copied().zip(array.strides().iter().copied()).rev().skip(1).collect();
        let fits =
            |stretch: &Range<usize>| axes.is_empty() && stretch.start <= stretch.end && stretch.end <= first.length;
        stretches.iter().flatten().all(fits).then_some(Self { first, axes, stretches })
    }
}

impl<'a> Rows for ArrayRows<'a> {
    type Row = Array<'a>;

    fn count(&self) -> usize {
        self.stretches.as_ref().map_or_else(|| self.axes.iter().map(|&(length, _)| length).product(), Vec::len)
    }

    /// Any index stays within the array, or panics.
    #[inline]
    fn row(&self, mut index: usize) -> Array<'a> {
        let mut row = self.first;
        if let Some(stretch) = self.stretches.as_ref().map(|stretches| &stretches[index]) {
            row = row.stretch(stretch.clone());
        }
        for &(length, stride) in &self.axes {
            row.data = row.data.wrapping_offset((index % length) as isize * stride);
            index /= length;
        }
        row
    }
}

/// A NumPy boolean. Unlike Rust's, it may hold any byte.
#[derive(Clone, Copy)]
#[repr(transparent)]
struct Flag(u8);

// SAFETY: it is a `u8`.
unsafe impl bytemuck::Zeroable for Flag {}
// SAFETY: as above.
unsafe impl Pod for Flag {}

impl crate::pipeline::label::numbers::keys::Number for Flag {
    #[inline(always)]
    fn key(self, domain: Domain) -> (u64, bool) {
        (self.0 != 0).key(domain)
    }
}
