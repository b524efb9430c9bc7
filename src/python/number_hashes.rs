//! Python's hash of a number, worked out without making the object.
//!
//! The language documents it: it is the number's value modulo a prime of the form 2^bits − 1, with the number's sign.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use super::pins::pin_for_short_work;
use crate::base::memory;

const BITS: u32 = if usize::BITS == 64 { 61 } else { 31 };
const PRIME: u64 = (1 << BITS) - 1;

#[derive(FromPyObject)]
enum Numbers<'py> {
    Signed(PyReadonlyArray1<'py, i64>),
    Unsigned(PyReadonlyArray1<'py, u64>),
    Float(PyReadonlyArray1<'py, f64>),
}

/// The positions of the numbers that may have one of these hashes. Signs are ignored, and infinities always count.
#[pyfunction]
pub(super) fn with_hash_among<'py>(
    py: Python<'py>,
    array: &Bound<PyAny>,
    hashes: Vec<isize>,
) -> PyResult<Bound<'py, PyArray1<usize>>> {
    let _pins = pin_for_short_work(&[array])?;
    let mut wanted = memory::collect(hashes.iter().map(|hash| hash.unsigned_abs() as u64))?;
    // A hash of −1 would mean an error, so −2 takes its place.
    if hashes.contains(&-2) {
        memory::push(&mut wanted, 1)?;
    }
    wanted.sort_unstable();
    let is_wanted = |hash: u64| wanted.binary_search(&hash).is_ok();
    let positions = match array.extract()? {
        Numbers::Signed(numbers) => find(numbers.as_slice()?, |number| is_wanted(of_integer(number.unsigned_abs()))),
        Numbers::Unsigned(numbers) => find(numbers.as_slice()?, |number| is_wanted(of_integer(number))),
        Numbers::Float(numbers) => {
            find(numbers.as_slice()?, |number| number.is_infinite() || is_wanted(of_float(number)))
        }
    };
    Ok(positions?.into_pyarray(py))
}

/// It keeps the GIL and never polls, so the package passes a long array in pieces.
fn find<T: Copy>(numbers: &[T], holds: impl Fn(T) -> bool) -> PyResult<Vec<usize>> {
    Ok(memory::collect((0..numbers.len()).filter(|&position| holds(numbers[position])))?)
}

fn of_integer(magnitude: u64) -> u64 {
    if magnitude < PRIME { magnitude } else { magnitude % PRIME }
}

/// A float is a whole number times a power of two, and modulo the prime such a factor only rotates the bits.
fn of_float(number: f64) -> u64 {
    const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    const LEAST_EXPONENT: i32 = f64::MIN_EXP - f64::MANTISSA_DIGITS as i32;
    let bits = number.abs().to_bits();
    // Normal floats have a leading 1 that is not stored, and subnormal ones share the exponent of the least of those.
    let steps = (bits >> FRACTION_BITS).saturating_sub(1);
    let whole = of_integer(bits - (steps << FRACTION_BITS));
    let turn = (LEAST_EXPONENT + steps as i32).rem_euclid(BITS as i32) as u32;
    (whole << turn) & PRIME | whole >> (BITS - turn)
}
