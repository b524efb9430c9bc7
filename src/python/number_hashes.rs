//! Python's hash of a number, worked out without making the object.
//!
//! The language documents the hash: it is the number's value modulo a prime of the form 2^bits − 1, with the number's
//! sign. This file leaves the sign out.

use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::prelude::*;

use super::aliases::Vector;
use super::pins::pin_for_short_work;
use crate::base::memory;

/// The number of bits in [`HASH_MODULUS`].
const HASH_MODULUS_BITS: u32 = if usize::BITS == 64 { 61 } else { 31 };

/// The prime that Python calls `sys.hash_info.modulus`.
const HASH_MODULUS: u64 = (1 << HASH_MODULUS_BITS) - 1;

/// The number of bits that an `f64` stores of its mantissa.
const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;

/// The least positive `f64` is 2 to this power.
const LEAST_EXPONENT: i32 = f64::MIN_EXP - f64::MANTISSA_DIGITS as i32;

#[derive(FromPyObject)]
enum Numbers<'py> {
    Signed(PyReadonlyArray1<'py, i64>),
    Unsigned(PyReadonlyArray1<'py, u64>),
    Float(PyReadonlyArray1<'py, f64>),
}

/// Returns the positions of the numbers in `array` that may have one of the `hashes`. Signs are ignored, and infinities
/// are always included.
///
/// This keeps the GIL and has no job that could poll, so the package passes a long array in pieces.
#[pyfunction]
pub(super) fn with_hash_among<'py>(
    py: Python<'py>,
    array: &Bound<PyAny>,
    hashes: Vec<isize>,
) -> PyResult<Vector<'py, usize>> {
    let _pins = pin_for_short_work(&[array])?;
    let wanted = sorted_magnitudes(&hashes)?;
    let is_wanted = |hash: u64| wanted.binary_search(&hash).is_ok();
    let positions = match array.extract()? {
        Numbers::Signed(numbers) => {
            positions_where(numbers.as_slice()?, |number| is_wanted(hash_of_integer(number.unsigned_abs())))?
        }
        Numbers::Unsigned(numbers) => {
            positions_where(numbers.as_slice()?, |number| is_wanted(hash_of_integer(number)))?
        }
        Numbers::Float(numbers) => {
            positions_where(numbers.as_slice()?, |number| number.is_infinite() || is_wanted(hash_of_float(number)))?
        }
    };
    Ok(positions.into_pyarray(py))
}

/// Returns, in order, the hashes without a sign that a number with one of the `hashes` may have.
fn sorted_magnitudes(hashes: &[isize]) -> PyResult<Vec<u64>> {
    let mut magnitudes = memory::collect(hashes.iter().map(|hash| hash.unsigned_abs() as u64))?;
    // A hash of −1 would mean an error, so Python gives −2 in its place.
    if hashes.contains(&-2) {
        memory::push(&mut magnitudes, 1)?;
    }
    magnitudes.sort_unstable();
    Ok(magnitudes)
}

/// Returns the positions of the `numbers` for which `holds` is true.
fn positions_where<T: Copy>(numbers: &[T], holds: impl Fn(T) -> bool) -> PyResult<Vec<usize>> {
    let positions = (0..numbers.len()).filter(|&position| holds(numbers[position]));
    Ok(memory::collect(positions)?)
}

fn hash_of_integer(magnitude: u64) -> u64 {
    // Most integers are their own hash, and need no division.
    if magnitude < HASH_MODULUS { magnitude } else { magnitude % HASH_MODULUS }
}

/// Returns the hash of a finite `number`, without its sign.
///
/// A float is a whole mantissa times a power of two. Modulo [`HASH_MODULUS`], such a factor only rotates the bits.
fn hash_of_float(number: f64) -> u64 {
    let bits = number.abs().to_bits();
    let stored_exponent = bits >> FRACTION_BITS;
    // Subnormal floats, whose stored exponent is 0, have the same scale as the normal floats whose exponent is 1.
    let doublings = stored_exponent.saturating_sub(1);
    // For a normal float this leaves a 1 above the fraction, which is the leading 1 that the float does not store.
    let mantissa = bits - (doublings << FRACTION_BITS);
    let exponent = LEAST_EXPONENT + doublings as i32;

    let hash = hash_of_integer(mantissa);
    let rotation = exponent.rem_euclid(HASH_MODULUS_BITS as i32) as u32;
    let shifted_up = (hash << rotation) & HASH_MODULUS;
    let wrapped_around = hash >> (HASH_MODULUS_BITS - rotation);
    shifted_up | wrapped_around
}
