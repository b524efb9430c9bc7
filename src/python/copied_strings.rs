//! Labelling lists of short strings on free-threaded Python, by hashing copies of them.
//!
//! Taking a reference writes to a string. Threads whose lists share their strings, as words from one vocabulary do,
//! would keep taking that memory from each other. Copying only reads a string, while its list's lock keeps it alive.
#![allow(unsafe_code)]

use std::ops::Range;

use pyo3::prelude::*;
use pyo3::types::PyString;

use super::items::Items;
use crate::base::error::Result;
use crate::base::job::{Job, STRIDE, ranges};
use crate::base::memory;
use crate::pipeline::label::hashing::any_hashable;
use crate::pipeline::label::{Labels, total_length};

/// The length of the stretch that is copied while a list is locked. It is short, so that threads which share the list
/// soon get their turns.
const STRINGS_PER_LOCK: usize = 512;

/// If the strings of a stretch have more bytes than this on average, references to them are cheaper than copies.
const MOST_COPIED_BYTES_PER_STRING: usize = 48;

// Even a string that takes all of its stretch's room must have a size that fits a `u16`.
const _: () = assert!(MOST_COPIED_BYTES_PER_STRING * STRINGS_PER_LOCK <= u16::MAX as usize);

/// Strings end to end. Each is followed by the width of its characters, since equal bytes may be other characters.
struct Copies {
    bytes: Vec<u8>,
    /// The number of `bytes` that each string takes, with the byte for its width.
    sizes: Vec<u16>,
}

/// Labels the `lists`, or returns `None` unless all their elements are short and of the exact type `str`.
pub(super) fn label(py: Python, lists: &[Items], job: Job) -> Result<Option<Labels>> {
    let length = total_length(lists.iter().map(|list| list.length))?;
    let mut copies = Copies { bytes: Vec::new(), sizes: memory::with_capacity(length)? };
    let mut step = 0;
    for &list in lists {
        for stretch in ranges(0..list.length, STRINGS_PER_LOCK) {
            job.every(STRIDE / STRINGS_PER_LOCK, step)?;
            let is_copied = Items::hold(py, [list, list], || copies.add_from_held(py, list, stretch))?;
            if !is_copied {
                return Ok(None);
            }
            step += 1;
        }
    }
    let mut unread_bytes = &copies.bytes[..];
    let strings = copies.sizes.iter().map_while(|&size| unread_bytes.split_off(..usize::from(size)));
    any_hashable::label_values(strings, length, job).map(Some)
}

impl Copies {
    /// Copies a `stretch` of `list`, which must be [held](Items::hold). Returns false if the list has shrunk, an
    /// element is no exact `str`, or the strings are too long on average.
    fn add_from_held(&mut self, py: Python, list: Items, stretch: Range<usize>) -> Result<bool> {
        let most_bytes = self.bytes.len() + MOST_COPIED_BYTES_PER_STRING * stretch.len();
        for index in stretch {
            // SAFETY: the list is held, and copying runs no Python code and takes none of Python's locks.
            let Some(item) = (unsafe { list.lend(py, index) }) else { return Ok(false) };
            let Ok(string) = item.cast_exact::<PyString>() else { return Ok(false) };
            // SAFETY: this build is for one version of CPython, whose layout of strings PyO3 knows.
            let Ok(data) = (unsafe { string.data() }) else { return Ok(false) };
            let size = data.as_bytes().len() + 1;
            if self.bytes.len() + size > most_bytes {
                return Ok(false);
            }
            memory::reserve(&mut self.bytes, size)?;
            self.bytes.extend_from_slice(data.as_bytes());
            self.bytes.push(data.value_width_bytes() as u8);
            self.sizes.push(size as u16);
        }
        Ok(true)
    }
}
