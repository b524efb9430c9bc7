//! Numbers as 64-bit keys, which are equal and ordered exactly as the numbers are.
//!
//! Labelling reads every kind of number through [`Keys`], a cache-sized chunk at a time. So it is compiled
//! once, inputs of different types can be compared, and no input is copied whole.

use crate::base::cpu::Kernel;

/// The most keys read at a time.
pub(crate) const CHUNK: usize = 512;

/// The key of every NaN, in [`Domain::Float`].
pub(crate) const NAN: u64 = u64::MAX;

/// Whether one of the keys is [`NAN`]. It counts, since a search that may stop early is not vectorised.
#[inline(always)]
pub(crate) fn has_nan(keys: &[u64]) -> bool {
    keys.iter().fold(0, |nans, &key| nans + u64::from(key == NAN)) > 0
}

/// The key of zero, in [`Domain::Signed`] and [`Domain::Float`].
pub(crate) const ZERO: u64 = 1 << 63;

/// A set of numbers that keys can tell apart. Keys compare only within one domain.
#[derive(Clone, Copy, PartialEq)]
pub enum Domain {
    Signed,
    Unsigned,
    Float,
}

impl Domain {
    /// Integers come first: their keys lie close together, which spares the hash table.
    pub(crate) const ALL: [Self; 3] = [Self::Signed, Self::Unsigned, Self::Float];

    /// The bits of the `i64`, `u64` or `f64` that has this key.
    #[cfg(feature = "python")]
    #[inline(always)]
    pub(crate) fn bits_of(self, key: u64) -> u64 {
        match self {
            Self::Unsigned => key,
            Self::Float if key < ZERO => !key,
            Self::Signed | Self::Float => key ^ ZERO,
        }
    }
}

/// A sequence of numbers.
pub(crate) trait Keys: Sync {
    fn len(&self) -> usize;

    /// The domain that holds the numbers, as far as their type tells.
    fn domain(&self) -> Domain {
        Domain::Signed
    }

    /// Fills `keys`, at most [`CHUNK`] of them, from position `start` on. False if a number is not in `domain`.
    fn read(&self, start: usize, keys: &mut [u64], domain: Domain, kernel: Kernel) -> bool;

    /// Fills `values` with the numbers themselves, if their type says that an `i32` holds them all. That spares
    /// widening them to keys and narrowing those again.
    fn read_narrow(&self, _start: usize, _values: &mut [u32], _kernel: Kernel) -> bool {
        false
    }
}

impl<T: Primitive> Keys for &[T] {
    fn len(&self) -> usize {
        <[T]>::len(self)
    }

    fn domain(&self) -> Domain {
        T::DOMAIN
    }

    fn read_narrow(&self, start: usize, values: &mut [u32], kernel: Kernel) -> bool {
        if T::FITS_I32 {
            kernel.vectorized(
                #[inline(always)]
                || {
                    values
                        .iter_mut()
                        .zip(&self[start..])
                        .for_each(|(it, number)| *it = number.key(Domain::Signed).0 as u32)
                },
            );
        }
        T::FITS_I32
    }

    fn read(&self, start: usize, keys: &mut [u64], domain: Domain, kernel: Kernel) -> bool {
        #[inline(always)]
        fn fill<T: Primitive>(numbers: &[T], keys: &mut [u64], domain: Domain) -> bool {
            keys.iter_mut().zip(numbers).fold(true, |all_fit, (slot, number)| {
                let (key, fits) = number.key(domain);
                *slot = key;
                all_fit & fits
            })
        }
        let numbers = &self[start..];
        kernel.vectorized(
            #[inline(always)]
            || match domain {
                // A constant domain leaves each loop without a branch.
                Domain::Signed => fill(numbers, keys, Domain::Signed),
                Domain::Unsigned => fill(numbers, keys, Domain::Unsigned),
                Domain::Float => fill(numbers, keys, Domain::Float),
            },
        )
    }
}

/// An element type with a tuned path: every integer type, `f32`, `f64`, `char` and `bool`.
///
/// Floats compare by value, so `-0.0` equals `0.0`, and all NaNs are one element. The trait is sealed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a number, a `char` or a `bool`",
    label = "this function takes only those as elements",
    note = "for two sequences of any other elements, call `tauseq::distance_by_hash` or `tauseq::distance_by_ord`",
    note = "for the other functions, first turn all the sequences into numbers with one call of `tauseq::labels_by_hash`"
)]
pub trait Primitive: Number {}

// Without this, the compiler's error would be about `Number`, which a user cannot name.
#[diagnostic::do_not_recommend]
impl<T: Number> Primitive for T {}

/// Seals [`Primitive`]: this module is private, so no other crate can name it.
pub trait Number: Copy + Sync {
    /// Whether an `i32` holds every number of this type.
    const FITS_I32: bool = false;

    const DOMAIN: Domain = Domain::Signed;

    /// The number's key, and whether `domain` holds the number; if not, the key means nothing.
    fn key(self, domain: Domain) -> (u64, bool);

    /// A key for the 128-bit integers, which may fit no domain.
    fn wide_key(self) -> u128 {
        self.key(Domain::Float).0.into()
    }
}

impl Number for f64 {
    const DOMAIN: Domain = Domain::Float;

    #[inline(always)]
    fn key(self, domain: Domain) -> (u64, bool) {
        if domain == Domain::Float {
            // Adding zero turns -0.0 into 0.0. Negative floats are ordered against their bits.
            let bits = (self + 0.0).to_bits();
            let key = bits ^ ((bits as i64 >> 63) as u64 | ZERO);
            return (if self.is_nan() { NAN } else { key }, true);
        }
        // Adding this leaves a small integer in the low bits of the mantissa. Unlike `as`, it vectorises.
        const SHIFT: f64 = (3u64 << 51) as f64;
        let shifted = self + SHIFT;
        let is_integer = (shifted - SHIFT == self) & (self.abs() < SHIFT / 3.0);
        let (key, fits) = (shifted.to_bits().wrapping_sub(SHIFT.to_bits()) as i64).key(domain);
        (key, fits & is_integer)
    }
}

macro_rules! integers {
    ($($integer:ty),*) => {$(
        impl Number for $integer {
            const FITS_I32: bool = Self::MAX as u128 <= i32::MAX as u128;
            const DOMAIN: Domain = if Self::MIN == 0 { Domain::Unsigned } else { Domain::Signed };

            #[inline(always)]
            fn key(self, domain: Domain) -> (u64, bool) {
                match domain {
                    Domain::Signed => (self as u64 ^ ZERO, i64::try_from(self).is_ok()),
                    Domain::Unsigned => (self as u64, u64::try_from(self).is_ok()),
                    Domain::Float => {
                        let magnitude = self.abs_diff(0) as u128;
                        let spare_bits = magnitude.leading_zeros() + magnitude.trailing_zeros();
                        ((self as f64).key(domain).0, spare_bits >= u128::BITS - f64::MANTISSA_DIGITS)
                    }
                }
            }

            fn wide_key(self) -> u128 {
                self.abs_diff(Self::MIN) as u128
            }
        }
    )*};
}

macro_rules! widened {
    ($($narrow:ty => $wide:ty),*) => {$(
        impl Number for $narrow {
            const DOMAIN: Domain = <$wide>::DOMAIN;

            #[inline(always)]
            fn key(self, domain: Domain) -> (u64, bool) {
                <$wide>::from(self).key(domain)
            }
        }
    )*};
}

integers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);
widened!(f32 => f64, char => u32, bool => u8);
