//! Numbers `real + delta·δ`, where δ is positive and smaller than any positive rational.
//!
//! The strict bound `x < c` is the weak bound `x ≤ c - δ`. The order is lexicographic.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use crate::Rational;

/// A rational plus a multiple of an infinitesimal.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DeltaRational {
    /// The standard part.
    pub real: Rational,
    /// The coefficient of the infinitesimal.
    pub delta: Rational,
}

impl DeltaRational {
    /// The number 0.
    pub const ZERO: Self = Self { real: Rational::ZERO, delta: Rational::ZERO };

    /// Whether both parts are 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.real.is_zero() && self.delta.is_zero()
    }

    /// Whether this is an integer with no infinitesimal part.
    #[inline]
    pub fn is_integer(&self) -> bool {
        self.real.is_integer() && self.delta.is_zero()
    }

    /// The greatest integer that is not above this.
    pub fn floor(&self) -> Rational {
        if self.real.is_integer() && self.delta.is_negative() {
            &self.real - Rational::ONE
        } else {
            self.real.floor()
        }
    }

    /// The least integer that is not below this.
    pub fn ceil(&self) -> Rational {
        if self.real.is_integer() && self.delta.is_positive() {
            &self.real + Rational::ONE
        } else {
            self.real.ceil()
        }
    }

    /// Adds `factor * other` to this.
    #[inline]
    pub fn add_product(&mut self, factor: &Rational, other: &Self) {
        self.real.add_product(factor, &other.real);
        if !other.delta.is_zero() {
            self.delta.add_product(factor, &other.delta);
        }
    }

    /// The rational obtained by giving the infinitesimal the value `delta`.
    pub fn at(&self, delta: &Rational) -> Rational {
        &self.real + &self.delta * delta
    }
}

impl From<Rational> for DeltaRational {
    #[inline]
    fn from(real: Rational) -> Self {
        Self { real, delta: Rational::ZERO }
    }
}

impl Add for &DeltaRational {
    type Output = DeltaRational;
    #[inline]
    fn add(self, other: Self) -> DeltaRational {
        DeltaRational { real: &self.real + &other.real, delta: &self.delta + &other.delta }
    }
}

impl AddAssign<&DeltaRational> for DeltaRational {
    #[inline]
    fn add_assign(&mut self, other: &Self) {
        self.real += &other.real;
        self.delta += &other.delta;
    }
}

impl Sub for &DeltaRational {
    type Output = DeltaRational;
    #[inline]
    fn sub(self, other: Self) -> DeltaRational {
        DeltaRational { real: &self.real - &other.real, delta: &self.delta - &other.delta }
    }
}

impl Neg for &DeltaRational {
    type Output = DeltaRational;
    #[inline]
    fn neg(self) -> DeltaRational {
        DeltaRational { real: -&self.real, delta: -&self.delta }
    }
}

impl Mul<&Rational> for &DeltaRational {
    type Output = DeltaRational;
    #[inline]
    fn mul(self, factor: &Rational) -> DeltaRational {
        DeltaRational { real: &self.real * factor, delta: &self.delta * factor }
    }
}

impl Div<&Rational> for &DeltaRational {
    type Output = DeltaRational;
    #[inline]
    fn div(self, divisor: &Rational) -> DeltaRational {
        DeltaRational { real: &self.real / divisor, delta: &self.delta / divisor }
    }
}
