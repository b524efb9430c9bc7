//! Strings in Arrow's view layout, borrowed through its C stream interface.
//!
//! That is how Polars keeps them, and it offers no other way to its buffers. The structs and the layout are those
//! of Arrow's specification, which the producer is trusted to follow.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int, c_void};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

/// A view is a length and then either the string itself, or its prefix, its buffer and its offset.
type View = [u8; 16];
const LONGEST_INLINE: usize = 12;

#[repr(C)]
struct ArrowArrayStream {
    get_schema: unsafe extern "C" fn(*mut Self, *mut ArrowSchema) -> c_int,
    get_next: unsafe extern "C" fn(*mut Self, *mut ArrowArray) -> c_int,
    get_last_error: *const c_void,
    release: *const c_void,
    private_data: *mut c_void,
}

#[repr(C)]
struct ArrowSchema {
    format: *const c_char,
    name: *const c_char,
    metadata: *const c_char,
    flags: i64,
    n_children: i64,
    children: *mut c_void,
    dictionary: *mut c_void,
    release: Option<unsafe extern "C" fn(*mut Self)>,
    private_data: *mut c_void,
}

#[repr(C)]
struct ArrowArray {
    length: i64,
    null_count: i64,
    offset: i64,
    n_buffers: i64,
    n_children: i64,
    /// The validity bits, the views, any number of buffers of text, and the sizes of those.
    buffers: *const *const u8,
    children: *mut c_void,
    dictionary: *mut c_void,
    release: Option<unsafe extern "C" fn(*mut Self)>,
    private_data: *mut c_void,
}

impl Drop for ArrowArray {
    fn drop(&mut self) {
        // SAFETY: the array is ours, and is released once.
        self.release.inspect(|release| unsafe { release(self) });
    }
}

#[pyclass(module = "tauseq._core", frozen)]
pub(super) struct StringViews(ArrowArray);

// SAFETY: exported buffers never change, and an array may be released on any thread.
unsafe impl Send for StringViews {}
// SAFETY: as above.
unsafe impl Sync for StringViews {}

#[pymethods]
impl StringViews {
    /// Takes the first chunk of a stream of strings without nulls. `None` if they have another layout.
    #[staticmethod]
    fn take(capsule: &Bound<PyCapsule>) -> PyResult<Option<Self>> {
        let stream = capsule.pointer_checked(Some(c"arrow_array_stream"))?.cast::<ArrowArrayStream>().as_ptr();
        // SAFETY: the capsule's name says that it holds a live stream. Zeroed structs are released ones, which
        // the stream fills in.
        unsafe {
            let (mut schema, mut array) = std::mem::zeroed::<(ArrowSchema, ArrowArray)>();
            if ((*stream).get_schema)(stream, &mut schema) != 0 || ((*stream).get_next)(stream, &mut array) != 0 {
                return Err(PyValueError::new_err("the Arrow stream failed"));
            }
            let has_views = CStr::from_ptr(schema.format) == c"vu";
            schema.release.inspect(|release| release(&mut schema));
            Ok((has_views && array.release.is_some() && array.length > 0).then_some(Self(array)))
        }
    }
}

impl StringViews {
    pub fn len(&self) -> usize {
        self.0.length as usize
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> &[u8] {
        assert!(index < self.len());
        // SAFETY: the array has that view, and a long string lies within the buffer that its view names.
        unsafe {
            let view = &*self.0.buffers.add(1).read().cast::<View>().add(self.0.offset as usize + index);
            let [length, _prefix, buffer, offset] = bytemuck::cast::<View, [u32; 4]>(*view).map(|field| field as usize);
            if length <= LONGEST_INLINE {
                return &view[size_of::<u32>()..][..length];
            }
            std::slice::from_raw_parts(self.0.buffers.add(2 + buffer).read().add(offset), length)
        }
    }
}
