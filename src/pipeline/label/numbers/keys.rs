//! Numbers as 64-bit keys, which are equal and ordered exactly as the numbers are.
//!
//! Labelling reads every kind of number through [`Keys`], a cache-sized chunk at a time. So labelling is compiled
//! once, inputs of different types can be compared, and no input is copied whole.

use crate::base::cpu::Kernel;

/// At most this many keys are read at a time, so that a chunk of them stays in the nearest cache.
pub(crate) const KEYS_PER_CHUNK: usize = 512;

/// The key of every NaN, in [`Domain::Float`].
pub(crate) const NAN_KEY: u64 = u64::MAX;

/// Returns whether one of `keys` is [`NAN_KEY`].
#[inline(always)]
pub(crate) fn has_nan(keys: &[u64]) -> bool {
    // This stands for `contains`. It counts instead, since a search that may stop early is not vectorised.
    let nans = keys.iter().fold(0, |nans, &key| nans + u64::from(key == NAN_KEY));
    nans > 0
}

/// The key of zero, in [`Domain::Signed`] and [`Domain::Float`]. It is also the sign bit of an `i64` and an `f64`.
pub(crate) const ZERO_KEY: u64 = 1 << 63;

/// A set of numbers that keys can tell apart. Keys compare only within one domain.
#[derive(Clone, Copy, PartialEq)]
pub enum Domain {
    /// The numbers that an `i64` holds.
    Signed,
    /// The numbers that a `u64` holds.
    Unsigned,
    /// The numbers that an `f64` holds exactly.
    Float,
}

impl Domain {
    /// The domains are tried in this order. Integers come first, since keys that lie close together need no hash table.
    pub(crate) const ALL: [Self; 3] = [Self::Signed, Self::Unsigned, Self::Float];

    /// Returns the bits of the `i64`, `u64` or `f64` that has `key`.
    #[cfg(feature = "python")]
    #[inline(always)]
    pub(crate) fn bits_of(self, key: u64) -> u64 {
        match self {
            Self::Unsigned => key,
            Self::Float if key < ZERO_KEY => !key,
            Self::Signed | Self::Float => key ^ ZERO_KEY,
        }
    }
}

/// A sequence of numbers.
pub(crate) trait Keys: Sync {
    fn len(&self) -> usize;

    /// Returns the domain that holds the numbers, as far as their type tells.
    fn domain(&self) -> Domain {
        Domain::Signed
    }

    /// Fills `keys`, at most [`KEYS_PER_CHUNK`] of them, from position `start` on.
    ///
    /// Returns false if a number is not in `domain`.
    fn read(&self, start: usize, keys: &mut [u64], domain: Domain, kernel: Kernel) -> bool;

    /// Fills `values` with the numbers themselves, which spares widening them to keys and narrowing the keys again.
    ///
    /// Returns false, and fills nothing, unless the numbers' type says that an `i32` holds them all.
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
        if !T::FITS_I32 {
            return false;
        }
        kernel.vectorized(
            #[inline(always)]
            || {
                for (value, number) in values.iter_mut().zip(&self[start..]) {
                    let (key, _) = number.key(Domain::Signed);
                    *value = key as u32;
                }
            },
        );
        true
    }

    fn read(&self, start: usize, keys: &mut [u64], domain: Domain, kernel: Kernel) -> bool {
        #[inline(always)]
        fn fill<T: Primitive>(numbers: &[T], keys: &mut [u64], domain: Domain) -> bool {
            keys.iter_mut().zip(numbers).fold(true, |all_fit, (slot, number)| {
                let (key, fits) = number.key(domain);
                *slot = key;
                // `&` stands for `&&`, without a branch that would keep the loop from being vectorised.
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
    /// This is true if an `i32` holds every number of the type.
    const FITS_I32: bool = false;

    /// The domain that the type suggests for its numbers.
    const DOMAIN: Domain = Domain::Signed;

    /// Returns the number's key, and whether `domain` holds the number. If it does not, the key means nothing.
    fn key(self, domain: Domain) -> (u64, bool);

    /// Returns a key that compares only within the type. The 128-bit integers need it, since they may fit no domain.
    fn wide_key(self) -> u128 {
        let (key, _) = self.key(Domain::Float);
        key.into()
    }
}

impl Number for f64 {
    const DOMAIN: Domain = Domain::Float;

    #[inline(always)]
    fn key(self, domain: Domain) -> (u64, bool) {
        if domain == Domain::Float {
            return (float_key(self), true);
        }
        let (integer, is_exact) = to_integer(self);
        let (key, fits) = integer.key(domain);
        (key, fits & is_exact)
    }
}

/// Returns the key of `number` in [`Domain::Float`].
#[inline(always)]
fn float_key(number: f64) -> u64 {
    // Adding zero turns -0.0 into 0.0.
    let bits = (number + 0.0).to_bits();
    // Negative floats are ordered against their bits. Without a branch, the key is `!bits` for a negative number, and
    // `bits ^ ZERO_KEY` for any other.
    let ones_if_negative = (bits as i64 >> 63) as u64;
    let key = bits ^ (ones_if_negative | ZERO_KEY);
    if number.is_nan() { NAN_KEY } else { key }
}

/// Returns `number` as an integer, and whether that is exact. Unlike `as`, this conversion vectorises.
///
/// It counts as exact only for whole numbers whose magnitude is below 2⁵¹.
#[inline(always)]
fn to_integer(number: f64) -> (i64, bool) {
    const LEAST_UNCONVERTED_MAGNITUDE: f64 = (1u64 << 51) as f64;
    // Adding this bias puts a number of smaller magnitude between 2⁵² and 2⁵³, where the floats are just the integers.
    // So the sum is rounded to a whole number, and its bits count up in steps of one.
    const ROUNDING_BIAS: f64 = 3.0 * LEAST_UNCONVERTED_MAGNITUDE;

    let biased = number + ROUNDING_BIAS;
    let is_whole = biased - ROUNDING_BIAS == number;
    let is_small = number.abs() < LEAST_UNCONVERTED_MAGNITUDE;
    let integer = biased.to_bits().wrapping_sub(ROUNDING_BIAS.to_bits()) as i64;
    // `&` stands for `&&`, without a branch.
    (integer, is_whole & is_small)
}

/// Implements [`Number`] for integer types.
macro_rules! integers {
    ($($integer:ty),*) => {$(
        impl Number for $integer {
            const FITS_I32: bool = Self::MAX as u128 <= i32::MAX as u128;
            const DOMAIN: Domain = if Self::MIN == 0 { Domain::Unsigned } else { Domain::Signed };

            #[inline(always)]
            fn key(self, domain: Domain) -> (u64, bool) {
                match domain {
                    // Flipping the sign bit puts the negative numbers below the others.
                    Domain::Signed => (self as u64 ^ ZERO_KEY, i64::try_from(self).is_ok()),
                    Domain::Unsigned => (self as u64, u64::try_from(self).is_ok()),
                    Domain::Float => {
                        // A float holds the number if the bits from its highest 1 to its lowest 1 fit the mantissa.
                        let magnitude = self.abs_diff(0) as u128;
                        let spare_bits = magnitude.leading_zeros() + magnitude.trailing_zeros();
                        let fits = spare_bits >= u128::BITS - f64::MANTISSA_DIGITS;
                        (float_key(self as f64), fits)
                    }
                }
            }

            fn wide_key(self) -> u128 {
                self.abs_diff(Self::MIN) as u128
            }
        }
    )*};
}

/// Implements [`Number`] for types that convert without loss to another type of number.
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
