//! The buffer boundary: reading an array of numbers in place.
//!
//! This file reads a NumPy array as one sequence, [`rows`] reads it as many, and [`standard`] reads an `array.array`.
//!
//! Another thread may write to the array meanwhile, which no extension can prevent. So its contents are only
//! ever read as plain numbers, for which every bit pattern is valid, and are turned into labels in one pass:
//! no index or length is taken from them unchecked. Such a race gives a meaningless result and nothing worse.
//!
//! Freeing the memory would be worse. [`pins`](super::pins) prevents that, and says where it cannot.
#![allow(unsafe_code)]

pub(super) mod rows;
pub(super) mod standard;

use std::marker::PhantomData;
use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use numpy::{PyArrayDescrMethods, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::prelude::*;

use crate::base::cpu::Kernel;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::pipeline::label::numbers::keys::{Domain, KEYS_PER_CHUNK, Keys, Number, Primitive};
use crate::pipeline::label::{Algorithm, Labels, Numbers};

/// A sequence of numbers in memory that belongs to a Python object.
#[derive(Clone, Copy)]
pub(super) struct Array<'a> {
    /// The address of the first element.
    data: *const u8,
    length: usize,
    /// The distance in bytes from one element to the next.
    stride: isize,
    /// NumPy's letter for the kind of number, and the size of a number in bytes.
    dtype: (u8, usize),
    /// Whether the bytes of each number are in the opposite order to this machine's.
    is_byte_swapped: bool,
    owner: PhantomData<&'a [u8]>,
}

// SAFETY: the data is only read, and the caller of `Array::new` keeps it allocated for `'a`.
unsafe impl Sync for Array<'_> {}
// SAFETY: the data is only read, and the caller of `Array::new` keeps it allocated for `'a`.
unsafe impl Send for Array<'_> {}

impl<'a> Array<'a> {
    /// Returns `None` unless `object` is a plain one-dimensional array of booleans, integers or 32- or 64-bit floats.
    ///
    /// # Safety
    ///
    /// One of these must hold until the result has been read for the last time:
    ///
    /// - `object` is pinned by [`pin_all`](super::pins::pin_all).
    /// - `object` has been through [`pin_for_short_work`](super::pins::pin_for_short_work), and this thread keeps the
    ///   GIL and runs no Python code.
    pub unsafe fn new(object: &'a Bound<PyAny>) -> Option<Self> {
        let array = object.cast_exact::<PyUntypedArray>().ok()?;
        if array.ndim() != 1 {
            return None;
        }
        Self::first_row(array)
    }

    /// Returns the first vector along the last axis. If another axis is empty, the result must not be read.
    fn first_row(array: &'a Bound<PyUntypedArray>) -> Option<Self> {
        let length = *array.shape().last()?;
        let stride = *array.strides().last()?;
        let descriptor = array.dtype();
        let dtype = (descriptor.kind(), descriptor.itemsize());
        let is_readable = matches!(dtype, (b'b', 1) | (b'i' | b'u', 1 | 2 | 4 | 8) | (b'f', 4 | 8));
        if !is_readable {
            return None;
        }
        // SAFETY: the pointer is that of a live array object.
        let data = unsafe { (*array.as_array_ptr()).fields.data };
        let is_byte_swapped = descriptor.is_native_byteorder() == Some(false);
        Some(Self { data: data.cast(), length, stride, dtype, is_byte_swapped, owner: PhantomData })
    }

    /// Returns the elements, if they lie in memory as a slice of `T` would. Their size is checked, but not their kind.
    pub fn as_slice<T: Pod>(&self) -> Option<&'a [T]> {
        if self.length == 0 {
            return Some(&[]);
        }
        let data = self.data.cast::<T>();
        let (_, element_bytes) = self.dtype;
        let are_adjacent = self.length == 1 || self.stride == element_bytes as isize;
        if element_bytes == size_of::<T>() && are_adjacent && !self.is_byte_swapped && data.is_aligned() {
            // SAFETY: the elements are adjacent, aligned and alive for `'a`, and any bits are a `T`.
            return Some(unsafe { std::slice::from_raw_parts(data, self.length) });
        }
        None
    }

    /// Does the work of [`Keys::read`] for elements of the type `T`, which must have their size.
    fn read_as<T: Pod + Primitive>(&self, start: usize, keys: &mut [u64], domain: Domain, kernel: Kernel) -> bool {
        if let Some(numbers) = self.as_slice::<T>() {
            return numbers.read(start, keys, domain, kernel);
        }
        // The elements are apart, unaligned or byte-swapped, so they are first copied into a slice.
        let numbers = &mut [T::zeroed(); KEYS_PER_CHUNK][..keys.len()];
        for (number, index) in numbers.iter_mut().zip(start..self.length) {
            let offset = index as isize * self.stride;
            // SAFETY: `index` is below the length, and the caller chose a `T` of the elements' size.
            *number = unsafe { self.data.offset(offset).cast::<T>().read_unaligned() };
        }
        if self.is_byte_swapped {
            for number in numbers.iter_mut() {
                bytemuck::bytes_of_mut(number).reverse();
            }
        }
        (&*numbers).read(0, keys, domain, kernel)
    }
}

impl Keys for Array<'_> {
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
            (b'b', _) => Self::read_as::<NumpyBool>,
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

    fn read_narrow(&self, start: usize, values: &mut [u32], kernel: Kernel) -> bool {
        match self.dtype {
            (b'i', 4) => self.as_slice::<i32>().is_some_and(|numbers| numbers.read_narrow(start, values, kernel)),
            (b'u', 1) => self.as_slice::<u8>().is_some_and(|numbers| numbers.read_narrow(start, values, kernel)),
            _ => false,
        }
    }
}

impl Numbers for Array<'_> {
    fn labels(sequences: &[Self], algorithm: Algorithm, job: Job) -> Result<Labels> {
        let labels = Labels::of_numbers(sequences, algorithm, job)?;
        Ok(labels.expect("they have one type, which one domain holds"))
    }

    #[inline]
    fn stretch(self, positions: Range<usize>) -> Self {
        assert!(positions.start <= positions.end && positions.end <= self.length);
        let data = self.data.wrapping_offset(positions.start as isize * self.stride);
        Self { data, length: positions.len(), ..self }
    }
}

/// A NumPy boolean. Unlike Rust's `bool`, it may hold any byte.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
struct NumpyBool(u8);

impl Number for NumpyBool {
    #[inline(always)]
    fn key(self, domain: Domain) -> (u64, bool) {
        (self.0 != 0).key(domain)
    }
}
