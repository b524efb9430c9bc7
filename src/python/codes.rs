//! From the labels of a column's values to those of its elements, which codes pick from them.

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::{PyList, PySlice};

use crate::error::check_length;
use crate::job::{STRIDE, ranges};
use crate::label::Labels;
use crate::memory;

/// `codes` has an integer array or `None` for each of the sequences, whose `lengths` are brought up to date.
pub(super) fn expand(values: Labels, lengths: &mut [usize], codes: &Bound<PyList>) -> PyResult<Labels> {
    let py = codes.py();
    // A new label for the missing value comes last, as sorting puts it.
    let absent = values.missing.unwrap_or(check_length(values.alphabet + 1)? as u32 - 1);
    let (mut expanded, mut rest) = (Labels { values: Vec::new(), ..values }, &values.values[..]);
    for (length, codes) in lengths.iter_mut().zip(codes) {
        let labels = rest.split_off(..*length).unwrap_or_default();
        if codes.is_none() {
            memory::reserve(&mut expanded.values, labels.len())?;
            expanded.values.extend_from_slice(labels);
            continue;
        }
        *length = check_length(codes.len()?)?;
        memory::reserve(&mut expanded.values, *length)?;
        // Piece by piece, which widens codes of any type without a whole copy, and lets signals in.
        for range in ranges(0..*length, STRIDE) {
            py.check_signals()?;
            let piece = codes.get_item(PySlice::new(py, range.start as isize, range.end as isize, 1))?;
            let piece: PyReadonlyArray1<i64> = piece.call_method1("astype", ("int64",))?.extract()?;
            let piece = piece.as_slice()?;
            expanded.values.extend((0..range.len()).map(|index| {
                let label = piece.get(index).and_then(|&code| labels.get(usize::try_from(code).ok()?));
                *label.unwrap_or_else(|| expanded.missing.insert(absent))
            }));
        }
    }
    expanded.alphabet = expanded.alphabet.max(absent as usize + 1);
    Ok(expanded)
}
