//! The rational type, its order and its conversions.
//!
//! A value is in lowest terms with a positive denominator. It is `Small` exactly when the
//! magnitudes of both parts fit in 63 bits, so equality and hashing are structural and negation
//! never changes the form.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::num::NonZeroU64;

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

use crate::big::Big;

/// An exact rational number of any size.
pub struct Rational(pub(crate) Repr);

pub(crate) enum Repr {
    Small(i64, NonZeroU64),
    Big(Box<Big>),
}

const _: () = assert!(size_of::<Rational>() == 16);

impl Rational {
    /// The number 0.
    pub const ZERO: Self = Self::word(0);
    /// The number 1.
    pub const ONE: Self = Self::word(1);
    /// The number -1.
    pub const MINUS_ONE: Self = Self::word(-1);

    /// Whether this is 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0, _))
    }

    /// Whether this is 1.
    #[inline]
    pub fn is_one(&self) -> bool {
        self.as_word() == Some(1)
    }

    /// Whether this is 1 or -1.
    #[inline]
    pub fn is_unit(&self) -> bool {
        matches!(self.as_word(), Some(1 | -1))
    }

    /// Whether this is above 0.
    #[inline]
    pub fn is_positive(&self) -> bool {
        match &self.0 {
            Repr::Small(num, _) => *num > 0,
            Repr::Big(big) => !big.is_negative(),
        }
    }

    /// Whether this is below 0.
    #[inline]
    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Repr::Small(num, _) => *num < 0,
            Repr::Big(big) => big.is_negative(),
        }
    }

    /// Whether the denominator is 1.
    #[inline]
    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Repr::Small(_, den) => den.get() == 1,
            Repr::Big(big) => big.den.is_one(),
        }
    }

    /// Whether the value is held in machine words, so that arithmetic on it is cheap.
    #[inline]
    pub fn is_small(&self) -> bool {
        matches!(self.0, Repr::Small(..))
    }

    /// The magnitude.
    #[inline]
    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The reciprocal.
    ///
    /// # Panics
    /// If this is zero.
    #[inline]
    pub fn recip(&self) -> Self {
        assert!(!self.is_zero(), "division by zero");
        match &self.0 {
            Repr::Small(num, den) => Self::reduced(
                i128::from(den.get()) * i128::from(num.signum()),
                num.unsigned_abs().into(),
            ),
            Repr::Big(big) => big.recip().into(),
        }
    }

    /// The numerator in lowest terms; it carries the sign.
    pub fn numerator(&self) -> Self {
        match &self.0 {
            Repr::Small(num, _) => Self::word(*num),
            Repr::Big(big) => Big::integer(big.num.clone()).into(),
        }
    }

    /// The denominator in lowest terms; it is positive.
    pub fn denominator(&self) -> Self {
        match &self.0 {
            Repr::Small(_, den) => den.get().into(),
            Repr::Big(big) => Big::integer(big.den.clone().into()).into(),
        }
    }

    /// This raised to `exponent`; `0^0` is 1.
    pub fn pow(&self, exponent: u32) -> Self {
        let big = self.widen();
        Big { num: big.num.pow(exponent as usize), den: big.den.pow(exponent as usize) }.into()
    }

    /// The value, if it is an integer that fits.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match &self.0 {
            Repr::Big(big) if big.den.is_one() => i64::try_from(&big.num).ok(),
            _ => self.as_word(),
        }
    }

    /// The value, if it is an integer that fits.
    pub fn to_u64(&self) -> Option<u64> {
        match &self.0 {
            Repr::Big(big) if big.den.is_one() => u64::try_from(&big.num).ok(),
            _ => u64::try_from(self.as_word()?).ok(),
        }
    }

    /// A nearby float, for heuristics only. It is not finite if either part is beyond `f64`.
    pub fn approximate(&self) -> f64 {
        match &self.0 {
            Repr::Small(num, den) => *num as f64 / den.get() as f64,
            Repr::Big(big) => {
                // Both parts may be beyond the range of a float while their quotient is not.
                let excess = big.num.bit_len().min(big.den.bit_len()).saturating_sub(64);
                (&big.num >> excess).to_f64().value() / (&big.den >> excess).to_f64().value()
            }
        }
    }

    /// The number of bits in the numerator's magnitude or in the denominator, whichever is larger.
    #[inline]
    pub fn bit_length(&self) -> usize {
        match &self.0 {
            Repr::Small(num, den) => (num.unsigned_abs() | den.get()).ilog2() as usize + 1,
            Repr::Big(big) => big.num.bit_len().max(big.den.bit_len()),
        }
    }

    /// An integer other than `i64::MIN`.
    #[inline]
    pub(crate) const fn word(value: i64) -> Self {
        Self(Repr::Small(value, NonZeroU64::MIN))
    }

    #[inline]
    pub(crate) fn as_word(&self) -> Option<i64> {
        match self.0 {
            Repr::Small(num, NonZeroU64::MIN) => Some(num),
            _ => None,
        }
    }

    /// A fraction that is already in lowest terms.
    #[inline]
    pub(crate) fn reduced(num: i128, den: u128) -> Self {
        match NonZeroU64::new(den as u64) {
            Some(narrow) if (num.unsigned_abs() | den) >> 63 == 0 => {
                Self(Repr::Small(num as i64, narrow))
            }
            _ => Self::boxed(num, den),
        }
    }

    #[cold]
    fn boxed(num: i128, den: u128) -> Self {
        Self(Repr::Big(Box::new(Big { num: IBig::from(num), den: UBig::from(den) })))
    }

    #[inline(never)]
    fn compare_unlike(&self, other: &Self) -> Ordering {
        if let (Repr::Small(a, b), Repr::Small(c, d)) = (&self.0, &other.0) {
            return (i128::from(*a) * i128::from(d.get()))
                .cmp(&(i128::from(*c) * i128::from(b.get())));
        }
        let sign = |x: &Self| i8::from(x.is_positive()) - i8::from(x.is_negative());
        sign(self).cmp(&sign(other)).then_with(|| self.widen().compare(&other.widen()))
    }
}

// Written out so that the word case is inlined without the bignum one.
impl Clone for Rational {
    #[inline(always)]
    fn clone(&self) -> Self {
        match &self.0 {
            Repr::Small(num, den) => Self(Repr::Small(*num, *den)),
            Repr::Big(big) => Self(Repr::Big(big.boxed_copy())),
        }
    }
}

impl PartialEq for Rational {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Repr::Small(a, b), Repr::Small(c, d)) => a == c && b == d,
            (Repr::Big(a), Repr::Big(b)) => a.equals(b),
            _ => false,
        }
    }
}

impl Eq for Rational {}

impl Hash for Rational {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        match &self.0 {
            Repr::Small(num, den) => (num, den).hash(state),
            Repr::Big(big) => big.hash(state),
        }
    }
}

impl Ord for Rational {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Repr::Small(a, b), Repr::Small(c, d)) if b == d => a.cmp(c),
            _ => self.compare_unlike(other),
        }
    }
}

impl PartialOrd for Rational {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Default for Rational {
    #[inline]
    fn default() -> Self {
        Self::ZERO
    }
}

macro_rules! from_integers {
    ($($integer:ty)*) => {$(
        impl From<$integer> for Rational {
            #[inline]
            fn from(value: $integer) -> Self {
                Self::reduced(value as i128, 1)
            }
        }
    )*};
}

from_integers!(i32 i64 i128 u32 u64 usize);
