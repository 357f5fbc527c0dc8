//! Rounding, division with remainder, and divisibility. All of them accept fractions too.

use dashu_base::{DivEuclid, Gcd};
use dashu_int::IBig;

use crate::big::Big;
use crate::rational::{Rational, Repr};

impl Rational {
    /// The greatest integer that is not above this.
    #[inline]
    pub fn floor(&self) -> Self {
        match &self.0 {
            _ if self.is_integer() => self.clone(),
            Repr::Small(num, den) => Self::word(num.div_euclid(den.get() as i64)),
            Repr::Big(big) => {
                Big::integer((&big.num).div_euclid(IBig::from(big.den.clone()))).into()
            }
        }
    }

    /// The least integer that is not below this.
    #[inline]
    pub fn ceil(&self) -> Self {
        if self.is_integer() { self.clone() } else { self.floor() + Self::ONE }
    }

    /// The nearest integer; a half goes up.
    pub fn round(&self) -> Self {
        if self.is_integer() { self.clone() } else { (self + Self::reduced(1, 2)).floor() }
    }

    /// The distance down to the floor, in `[0, 1)`.
    pub fn fraction(&self) -> Self {
        self - self.floor()
    }

    /// The greatest non-negative number of which both are integer multiples; `gcd(0, 0)` is 0.
    #[inline]
    pub fn gcd(&self, other: &Self) -> Self {
        match (self.as_word(), other.as_word()) {
            (Some(a), Some(b)) => gcd_words(a.unsigned_abs(), b.unsigned_abs()).into(),
            _ => self.gcd_widely(other),
        }
    }

    fn gcd_widely(&self, other: &Self) -> Self {
        let (a, b) = (self.widen(), other.widen());
        let den = &a.den / (&a.den).gcd(&b.den) * &b.den;
        Big { num: (&a.num).gcd(&b.num).into(), den }.into()
    }

    /// The least positive common multiple, or 0 if either is 0.
    pub fn lcm(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::ZERO;
        }
        (self / self.gcd(other) * other).abs()
    }

    /// SMT-LIB's `div`: the integer quotient that leaves a remainder in `[0, |divisor|)`.
    ///
    /// # Panics
    /// If `divisor` is zero.
    #[inline]
    pub fn div_euclid(&self, divisor: &Self) -> Self {
        match (self.as_word(), divisor.as_word()) {
            (Some(a), Some(b)) => Self::word(a.div_euclid(b)),
            _ if self.is_integer() && divisor.is_integer() => {
                Big::integer((&self.widen().num).div_euclid(&divisor.widen().num)).into()
            }
            _ if divisor.is_positive() => (self / divisor).floor(),
            _ => (self / divisor).ceil(),
        }
    }

    /// SMT-LIB's `mod`: the remainder in `[0, |divisor|)`.
    ///
    /// # Panics
    /// If `divisor` is zero.
    #[inline]
    pub fn rem_euclid(&self, divisor: &Self) -> Self {
        match (self.as_word(), divisor.as_word()) {
            (Some(a), Some(b)) => Self::word(a.rem_euclid(b)),
            _ => self - self.div_euclid(divisor) * divisor,
        }
    }
}

/// One division evens out the sizes; the binary algorithm does the rest.
#[inline]
pub(crate) fn gcd_words(a: u64, b: u64) -> u64 {
    let (mut small, large) = (a.min(b), a.max(b));
    if small <= 1 {
        return if small == 0 { large } else { 1 };
    }
    let mut other = large % small;
    if other == 0 {
        return small;
    }
    let twos = (small | other).trailing_zeros();
    small >>= small.trailing_zeros();
    while other != 0 {
        other >>= other.trailing_zeros();
        (small, other) = (small.min(other), small.abs_diff(other));
    }
    small << twos
}
