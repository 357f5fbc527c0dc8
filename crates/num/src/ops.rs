//! The field operations, in three tiers: word integers (inlined), word fractions, and bignums.
//!
//! The parts of a word fraction have 63 bits, so a sum of two products always fits in an `i128`.

use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use crate::big::Big;
use crate::integer::gcd_words;
use crate::rational::{Rational, Repr};

impl Rational {
    /// Adds `a * b` to this.
    #[inline]
    pub fn add_product(&mut self, a: &Self, b: &Self) {
        if let (Some(x), Some(y), Repr::Small(sum, den)) = (a.as_word(), b.as_word(), &mut self.0)
            && den.get() == 1
            && let Some(result) = x.checked_mul(y).and_then(|product| product.checked_add(*sum))
            && result != i64::MIN
        {
            *sum = result;
        } else {
            self.add_product_slowly(a, b);
        }
    }

    #[inline(never)]
    fn add_product_slowly(&mut self, a: &Self, b: &Self) {
        if a.is_zero() || b.is_zero() {
            return;
        }
        if let (Some(x), Some(y), Some(sum)) = (a.as_word(), b.as_word(), self.as_word()) {
            *self = (i128::from(x) * i128::from(y) + i128::from(sum)).into();
        } else if self.is_integer() && a.is_integer() && b.is_integer() {
            *self = Big::integer(&a.widen().num * &b.widen().num + &self.widen().num).into();
        } else {
            *self += a * b;
        }
    }
}

#[inline]
fn add(a: &Rational, b: &Rational) -> Rational {
    match (a.as_word(), b.as_word()) {
        (Some(x), Some(y)) => (i128::from(x) + i128::from(y)).into(),
        _ => add_fractions(a, b, false),
    }
}

#[inline]
fn sub(a: &Rational, b: &Rational) -> Rational {
    match (a.as_word(), b.as_word()) {
        (Some(x), Some(y)) => (i128::from(x) - i128::from(y)).into(),
        _ => add_fractions(a, b, true),
    }
}

#[inline]
fn mul(a: &Rational, b: &Rational) -> Rational {
    match (a.as_word(), b.as_word()) {
        (Some(x), Some(y)) => (i128::from(x) * i128::from(y)).into(),
        _ => multiply_fractions(a, b),
    }
}

#[inline]
fn div(a: &Rational, b: &Rational) -> Rational {
    match b.as_word() {
        Some(1) => a.clone(),
        Some(-1) => -a,
        _ => multiply_fractions(a, &b.recip()),
    }
}

#[inline(never)]
fn add_fractions(left: &Rational, right: &Rational, subtract: bool) -> Rational {
    if right.is_zero() {
        return left.clone();
    }
    let (&Repr::Small(a, b), &Repr::Small(c, d)) = (&left.0, &right.0) else {
        return left.widen().add_signed(&right.widen(), subtract).into();
    };
    let (b, c, d) = (b.get(), if subtract { -c } else { c }, d.get());
    let shared = gcd_words(b, d);
    let (b_rest, d_rest) = if shared == 1 { (b, d) } else { (b / shared, d / shared) };
    let num = i128::from(a) * i128::from(d_rest) + i128::from(c) * i128::from(b_rest);
    let den = |d: u64| u128::from(b_rest) * u128::from(d);
    if shared == 1 {
        return Rational::reduced(num, den(d));
    }
    if let Ok(num) = i64::try_from(num) {
        let common = gcd_words(num.unsigned_abs(), shared);
        return Rational::reduced((num / common as i64).into(), den(d / common));
    }
    let common = gcd_words((num.unsigned_abs() % u128::from(shared)) as u64, shared);
    Rational::reduced(num / i128::from(common), den(d / common))
}

#[inline(never)]
fn multiply_fractions(left: &Rational, right: &Rational) -> Rational {
    let (&Repr::Small(a, b), &Repr::Small(c, d)) = (&left.0, &right.0) else {
        return left.widen().multiply(&right.widen()).into();
    };
    let cancel = |num: i64, den: u64| match gcd_words(num.unsigned_abs(), den) {
        1 => (num, den),
        common => (num / common as i64, den / common),
    };
    let ((a, d), (c, b)) = (cancel(a, d.get()), cancel(c, b.get()));
    Rational::reduced(i128::from(a) * i128::from(c), u128::from(b) * u128::from(d))
}

impl Neg for Rational {
    type Output = Rational;
    #[inline]
    fn neg(mut self) -> Rational {
        match &mut self.0 {
            Repr::Small(num, _) => *num = -*num,
            Repr::Big(big) => big.num = -std::mem::take(&mut big.num),
        }
        self
    }
}

impl Neg for &Rational {
    type Output = Rational;
    #[inline]
    fn neg(self) -> Rational {
        -self.clone()
    }
}

macro_rules! operator {
    ($trait:ident $method:ident $assign_trait:ident $assign:ident) => {
        operator!(@value $trait $method Rational, Rational);
        operator!(@value $trait $method Rational, &Rational);
        operator!(@value $trait $method &Rational, Rational);
        operator!(@value $trait $method &Rational, &Rational);
        operator!(@assign $assign_trait $assign $method Rational);
        operator!(@assign $assign_trait $assign $method &Rational);
    };
    (@value $trait:ident $method:ident $left:ty, $right:ty) => {
        impl $trait<$right> for $left {
            type Output = Rational;
            #[inline]
            fn $method(self, other: $right) -> Rational {
                $method(&self, &other)
            }
        }
    };
    (@assign $trait:ident $assign:ident $method:ident $right:ty) => {
        impl $trait<$right> for Rational {
            #[inline]
            fn $assign(&mut self, other: $right) {
                *self = $method(self, &other);
            }
        }
    };
}

operator!(Add add AddAssign add_assign);
operator!(Sub sub SubAssign sub_assign);
operator!(Mul mul MulAssign mul_assign);
operator!(Div div DivAssign div_assign);

impl std::iter::Sum for Rational {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, |sum, term| sum + term)
    }
}
