//! Reading words and sentences for the [`bitset`] pipeline.
#![allow(unsafe_code)]

use numpy::{PyArray1, PyArrayMethods};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyString;

use super::alignment;
use super::callbacks;
use super::items::Items;
use super::native::{Native, comparable, copy_code_points};
use super::pair::Wanted;
use crate::base::cpu::Kernel;
use crate::pipeline::label::numbers::keys::Keys;
use crate::pipeline::matching::rules::Rules;
use crate::questions::pair::bitset::{self, KeyBlock};

type Object<'py> = Bound<'py, PyAny>;

/// `None` if the sequences are long or of another kind, or if the answer is an error or takes a search.
#[inline(always)]
pub(super) fn answer<'py>(
    wanted: Wanted<'_, 'py>,
    a: &Object<'py>,
    b: &Object<'py>,
    rules: Rules,
) -> Option<PyResult<Object<'py>>> {
    let (py, kernel) = (a.py(), Kernel::best());
    let (mut x, mut y);
    if let (Ok(a), Ok(b)) = (a.cast_exact::<PyString>(), b.cast_exact::<PyString>()) {
        (x, y) = (KeyBlock::blank(a.code_point_len().ok()?), KeyBlock::blank(b.code_point_len().ok()?));
        copy_code_points(a, x.keys_mut()?).ok()?;
        copy_code_points(b, y.keys_mut()?).ok()?;
    } else {
        // SAFETY: reading keeps the GIL and runs no Python code.
        let sequences = unsafe { [Native::new(a)?, Native::new(b)?] };
        (x, y) = (KeyBlock::blank(sequences[0].len()), KeyBlock::blank(sequences[1].len()));
        if !read(py, sequences, &mut x, &mut y, kernel) {
            return None;
        }
    }
    Some(match wanted {
        Wanted::Distance => bitset::score(&x, &y, rules, kernel)?.distance.into_bound_py_any(py),
        Wanted::Normalized => bitset::score(&x, &y, rules, kernel)?.normalized().into_bound_py_any(py),
        Wanted::Alignment(class) => {
            let (score, found) = bitset::align(&x, &y, rules, kernel)?;
            let [mapping, crossings] = [found.mapping, found.crossings].map(|it| widened(py, &it[..x.length]));
            alignment::new(class, score, mapping, crossings)
        }
    })
}

/// False if the sequences do not fit, or if two words only share a hash.
#[inline(never)]
fn read(py: Python, sequences: [Native; 2], x: &mut KeyBlock, y: &mut KeyBlock, kernel: Kernel) -> bool {
    if x.keys_mut().is_none() || y.keys_mut().is_none() || !comparable(&sequences) {
        return false;
    }
    if let [Native::Items(a), Native::Items(b)] = sequences
        && hash_words(py, a, x).is_some()
        && hash_words(py, b, y).is_some()
    {
        let are_equal = |i, j| {
            // SAFETY: comparing exact strings runs no Python code.
            unsafe { a.peek(py, i).zip(b.peek(py, j)) }.is_some_and(|(a, b)| callbacks::equal(&a, &b).unwrap_or(false))
        };
        return x.confirm(y, are_equal);
    }
    x.read_pair(y, &sequences[0], &sequences[1], kernel)
}

/// `None` unless all are exact strings.
#[inline(always)]
fn hash_words(py: Python, words: Items, block: &mut KeyBlock) -> Option<()> {
    for (index, key) in block.keys_mut()?.iter_mut().enumerate() {
        // SAFETY: hashing an exact string runs no Python code.
        let word = unsafe { words.peek(py, index) }.filter(|word| word.is_exact_instance_of::<PyString>())?;
        *key = callbacks::hash(&word).ok()? as u32;
    }
    Some(())
}

fn widened<'py>(py: Python<'py>, values: &[i8]) -> Bound<'py, PyArray1<i64>> {
    // SAFETY: the array is new and contiguous, and each of its cells is written before anything can read it.
    unsafe {
        let array = PyArray1::<i64>::new(py, values.len(), false);
        values.iter().enumerate().for_each(|(index, &value)| array.data().add(index).write(value.into()));
        array
    }
}
