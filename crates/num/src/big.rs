//! Fractions too large for machine words, in lowest terms with a positive denominator.
//!
//! Common factors are cancelled before multiplying, which keeps the operands of each gcd small.

use std::borrow::Cow;
use std::cmp::Ordering;

use dashu_base::{Gcd, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};

use crate::rational::{Rational, Repr};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Big {
    pub(crate) num: IBig,
    pub(crate) den: UBig,
}

impl Big {
    pub(crate) fn integer(num: IBig) -> Self {
        Self { num, den: UBig::ONE }
    }

    pub(crate) fn is_negative(&self) -> bool {
        self.num.sign() == Sign::Negative
    }

    #[inline(never)]
    pub(crate) fn boxed_copy(&self) -> Box<Self> {
        Box::new(self.clone())
    }

    #[inline(never)]
    pub(crate) fn equals(&self, other: &Self) -> bool {
        self == other
    }

    pub(crate) fn recip(&self) -> Self {
        Self {
            num: IBig::from_parts(self.num.sign(), self.den.clone()),
            den: (&self.num).unsigned_abs(),
        }
    }

    pub(crate) fn compare(&self, other: &Self) -> Ordering {
        if self.den == other.den {
            return self.num.cmp(&other.num);
        }
        (&self.num * &other.den).cmp(&(&other.num * &self.den))
    }

    pub(crate) fn add_signed(&self, other: &Self, subtract: bool) -> Self {
        let join = |a: &IBig, b: &IBig| if subtract { a - b } else { a + b };
        if self.den.is_one() && other.den.is_one() {
            return Self::integer(join(&self.num, &other.num));
        }
        let shared = (&self.den).gcd(&other.den);
        if shared.is_one() {
            let num = join(&(&self.num * &other.den), &(&other.num * &self.den));
            return Self { num, den: &self.den * &other.den };
        }
        let (left, right) = (&self.den / &shared, &other.den / &shared);
        let num = join(&(&self.num * right), &(&other.num * &left));
        let common = (&num).gcd(&shared);
        if common.is_one() {
            return Self { num, den: left * &other.den };
        }
        Self { num: num / &common, den: left * (&other.den / common) }
    }

    pub(crate) fn multiply(&self, other: &Self) -> Self {
        let (a, d) = cancel(&self.num, &other.den);
        let (c, b) = cancel(&other.num, &self.den);
        Self { num: &*a * &*c, den: &*b * &*d }
    }
}

fn cancel<'a>(num: &'a IBig, den: &'a UBig) -> (Cow<'a, IBig>, Cow<'a, UBig>) {
    if !den.is_one() {
        let common = num.gcd(den);
        if !common.is_one() {
            return (Cow::Owned(num / &common), Cow::Owned(den / common));
        }
    }
    (Cow::Borrowed(num), Cow::Borrowed(den))
}

impl From<Big> for Rational {
    fn from(big: Big) -> Self {
        match (i64::try_from(&big.num), u64::try_from(&big.den)) {
            (Ok(num), Ok(den)) => Self::reduced(num.into(), den.into()),
            _ => Self(Repr::Big(Box::new(big))),
        }
    }
}

impl Rational {
    pub(crate) fn widen(&self) -> Cow<'_, Big> {
        match &self.0 {
            Repr::Small(num, den) => Cow::Owned(Big { num: (*num).into(), den: den.get().into() }),
            Repr::Big(big) => Cow::Borrowed(big),
        }
    }
}
