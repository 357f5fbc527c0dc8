//! The GCD test on a tableau row.
//!
//! In a row over integers, the sum of the fixed terms must be a multiple of the gcd of the other
//! coefficients.

use bough_num::Rational;

use crate::simplex::{Simplex, Var};

/// The tags that make the row of the integer `basic` unsolvable, if it is.
pub(super) fn refute_row(simplex: &Simplex, basic: Var) -> Option<Vec<u32>> {
    let row = simplex.row(basic)?;
    let mut modulus = row.scale().clone();
    let mut constant = Rational::ZERO;
    for (var, coefficient) in row.terms() {
        if simplex.is_fixed(var) {
            constant.add_product(coefficient, &simplex.value(var).real);
        } else {
            modulus = modulus.gcd(coefficient);
            if !simplex.is_integer(var) {
                return None;
            }
        }
    }
    if constant.rem_euclid(&modulus).is_zero() {
        return None;
    }
    // An integer term that is a multiple of the modulus is one whatever its value.
    let needed = row.terms().filter(|(var, coefficient)| {
        !(simplex.is_integer(*var) && coefficient.rem_euclid(&modulus).is_zero())
    });
    Some(needed.flat_map(|(var, _)| simplex.tags(var)).collect())
}
