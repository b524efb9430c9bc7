//! Reading words and sentences for the [`short`] pipeline.
#![allow(unsafe_code)]

use numpy::{PyArray1, PyArrayMethods};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyString;

use super::answer::{self, Wanted};
use super::callbacks;
use super::column::{Column, comparable, copy_code_points};
use super::items::Items;
use crate::base::cpu::Kernel;
use crate::pipeline::label::keys::Keys;
use crate::pipeline::matching::rules::Rules;
use crate::questions::pair::bitset::{self, Short};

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
        (x, y) = (Short::blank(a.code_point_len().ok()?), Short::blank(b.code_point_len().ok()?));
        copy_code_points(a, x.keys_mut()?).ok()?;
        copy_code_points(b, y.keys_mut()?).ok()?;
    } else {
        // SAFETY: reading keeps the GIL and runs no Python code.
        let columns = unsafe { [Column::new(a)?, Column::new(b)?] };
        (x, y) = (Short::blank(columns[0].len()), Short::blank(columns[1].len()));
        read(py, columns, &mut x, &mut y, kernel)?;
    }
    Some(match wanted {
        Wanted::Distance => bitset::score(&x, &y, rules, kernel)?.distance.into_bound_py_any(py),
        Wanted::Normalized => bitset::score(&x, &y, rules, kernel)?.normalized().into_bound_py_any(py),
        Wanted::Alignment(class) => {
            let (score, found) = bitset::align(&x, &y, rules, kernel)?;
            let [mapping, crossings] = [found.mapping, found.crossings].map(|it| widened(py, &it[..found.length]));
            answer::alignment(class, score, mapping, crossings)
        }
    })
}

#[inline(never)]
fn read(py: Python, columns: [Column; 2], x: &mut Short, y: &mut Short, kernel: Kernel) -> Option<()> {
    x.keys_mut().and(y.keys_mut()).filter(|_| comparable(&columns))?;
    if let [Column::Items(a), Column::Items(b)] = columns
        && hash_words(py, a, x).and_then(|()| hash_words(py, b, y)).is_some()
    {
        let are_equal = |i, j| {
            // SAFETY: comparing exact strings runs no Python code.
            unsafe { a.peek(py, i).zip(b.peek(py, j)) }.is_some_and(|(a, b)| callbacks::equal(&a, &b).unwrap_or(false))
        };
        return x.confirm(y, are_equal).then_some(());
    }
    x.read(&columns[0], kernel)?;
    y.read(&columns[1], kernel)
}

/// `None` unless all are exact strings.
#[inline(always)]
fn hash_words(py: Python, words: Items, short: &mut Short) -> Option<()> {
    for (index, key) in short.keys_mut()?.iter_mut().enumerate() {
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
