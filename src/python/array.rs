//! The buffer boundary: reading a one-dimensional NumPy array in place.
//!
//! Another thread may write to the array meanwhile, which no extension can prevent. So its contents are only
//! ever read as plain numbers, for which every bit pattern is valid, and are turned into labels in one pass:
//! no index or length is taken from them unchecked. A race gives a meaningless result and nothing worse.
#![allow(unsafe_code)]

use bytemuck::Pod;
use numpy::{PyArrayDescrMethods, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyMemoryView, PyWeakrefReference};

use crate::job::STRIDE;
use crate::kernel::Kernel;
use crate::keys::{CHUNK, Domain, Keys, Primitive};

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

/// Keeps the memory under an array from being freed or moved, for as long as the result lives.
///
/// A reference to the array is not enough: `resize(refcheck=False)` ignores those, but yields to a weak one.
/// And a memory map can be closed unless its buffer is exported.
fn pin<'py>(array: &Bound<'py, PyAny>) -> PyResult<Option<Bound<'py, PyAny>>> {
    if !array.is_instance_of::<PyUntypedArray>() {
        return Ok(None);
    }
    let mut owner = array.clone();
    loop {
        let base = owner.getattr(intern!(array.py(), "base"))?;
        if base.is_none() {
            return Ok(Some(PyWeakrefReference::new(&owner)?.into_any()));
        } else if !base.is_instance_of::<PyUntypedArray>() {
            return Ok(PyMemoryView::from(&base).ok().map(Bound::into_any));
        }
        owner = base;
    }
}

pub(super) fn pin_all<'a, 'py: 'a>(
    arrays: impl Iterator<Item = &'a Bound<'py, PyAny>>,
) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let mut pins = Vec::new();
    for (index, array) in arrays.enumerate() {
        if index % STRIDE == STRIDE - 1 {
            array.py().check_signals()?;
        }
        pin(array)?.into_iter().try_for_each(|pin| crate::memory::push(&mut pins, pin))?;
    }
    Ok(pins)
}

impl<'a> Array<'a> {
    /// `None` unless `object` is a plain one-dimensional array of booleans, integers or 32- or 64-bit floats.
    ///
    /// # Safety
    ///
    /// While the result is in use, either `object` is pinned, or the GIL is held and no Python code runs.
    pub unsafe fn new(object: &'a Bound<PyAny>) -> Option<Self> {
        let array = object.cast_exact::<PyUntypedArray>().ok()?;
        let (&[length], &[stride]) = (array.shape(), array.strides()) else { return None };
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
    fn len(&self) -> usize {
        self.length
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

/// A NumPy boolean. Unlike Rust's, it may hold any byte.
#[derive(Clone, Copy)]
#[repr(transparent)]
struct Flag(u8);

// SAFETY: it is a `u8`.
unsafe impl bytemuck::Zeroable for Flag {}
// SAFETY: as above.
unsafe impl Pod for Flag {}

impl crate::keys::Number for Flag {
    #[inline(always)]
    fn key(self, domain: Domain) -> (u64, bool) {
        (self.0 != 0).key(domain)
    }
}
