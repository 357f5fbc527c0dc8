//! The templates that guessers fill in from samples: linear forms and congruences.

use bough_num::Rational;
use bough_term::{Op, SortId, TermId, Terms};

/// The sum of these numbers, each times its weight. Integers are converted if `sort` is that of the reals.
pub fn weighted_sum(terms: &mut Terms, sort: SortId, parts: &[(Rational, TermId)]) -> TermId {
    let mut summands = Vec::new();
    for (weight, number) in parts {
        let number = if sort == SortId::REAL { terms.to_real(*number) } else { *number };
        summands.push(terms.scale(weight.clone(), number));
    }
    terms.sum(sort, &summands)
}

/// The strongest congruence that an integer term meets if it takes these values, which must differ.
pub fn congruence(terms: &mut Terms, term: TermId, values: &[Rational]) -> Option<TermId> {
    let first = values.first()?;
    let modulus = values.iter().fold(Rational::ZERO, |gcd, value| gcd.gcd(&(value - first)));
    if terms.sort(term) != SortId::INT || modulus <= Rational::ONE {
        return None;
    }
    let (residue, modulus) = (terms.int(first.rem_euclid(&modulus)), terms.int(modulus));
    let remainder = terms.mk(Op::Mod, SortId::INT, &[term, modulus]);
    Some(terms.eq(remainder, residue))
}
