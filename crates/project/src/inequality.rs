//! Linear inequalities in a normal form, and their terms.

use bough_num::Rational;
use bough_term::{Linear, Op, SortId, TermId, Terms};

/// `form ≤ 0`, or `form < 0`.
#[derive(Clone, Default)]
pub struct Inequality {
    /// The side that is compared with 0.
    pub form: Linear,
    /// Whether the form may not be 0.
    pub is_strict: bool,
}

/// The left side minus the right, if the atom compares numbers.
pub fn difference(terms: &Terms, atom: TermId) -> Option<Linear> {
    let (Op::Le | Op::Eq, &[left, right]) = (terms.op(atom), terms.args(atom)) else { return None };
    terms.sort(left).is_numeric().then(|| Linear::flat(terms, left) - &Linear::flat(terms, right))
}

/// The greatest integer that is at most the form.
pub fn floor(terms: &mut Terms, form: &Linear) -> Linear {
    if !form.has_integer_leaves(terms) {
        let real = form.to_term(terms, SortId::REAL);
        return Linear::leaf(terms.mk(Op::ToInt, SortId::INT, &[real]));
    }
    let (whole, fractional) = form.monomials.iter().cloned().partition(|(_, a)| a.is_integer());
    let mut result = Linear { monomials: whole, constant: form.constant.floor() };
    let mut rest = Linear { monomials: fractional, constant: form.constant.fraction() };
    if !rest.monomials.is_empty() {
        let divisor =
            rest.monomials.iter().fold(Rational::ONE, |lcm, (_, a)| lcm.lcm(&a.denominator()));
        rest.scale(&divisor);
        rest.constant = rest.constant.floor();
        let args = [rest.to_term(terms, SortId::INT), terms.int(divisor)];
        result
            .add_multiple(&Rational::ONE, &Linear::leaf(terms.mk(Op::IntDiv, SortId::INT, &args)));
    }
    result
}

impl Inequality {
    /// `form ≤ 0`.
    pub fn weak(form: Linear) -> Self {
        Self { form, is_strict: false }
    }

    /// `form < 0`.
    pub fn strict(form: Linear) -> Self {
        Self { form, is_strict: true }
    }

    /// `form ≤ 0` if it `holds`, and otherwise its negation.
    pub fn signed(form: &Linear, holds: bool) -> Self {
        if holds { Self::weak(form.clone()) } else { Self::strict(-form) }
    }

    /// The same with coprime integer coefficients. Over the integers it is weak, and rounded.
    pub fn normal(mut self, terms: &Terms) -> Self {
        let divisor = self.form.content();
        if !divisor.is_one() {
            self.form.scale(&divisor.recip());
        }
        if self.form.has_integer_leaves(terms) {
            let constant = &self.form.constant;
            self.form.constant =
                if self.is_strict { constant.floor() + Rational::ONE } else { constant.ceil() };
            self.is_strict = false;
        }
        self
    }

    /// The truth value, if there is no leaf.
    pub fn truth(&self) -> Option<bool> {
        let Linear { monomials, constant } = &self.form;
        monomials
            .is_empty()
            .then(|| constant.is_negative() || constant.is_zero() && !self.is_strict)
    }

    /// A literal. An inequality and its negation get the same atom.
    pub fn to_formula(&self, terms: &mut Terms) -> TermId {
        if let Some(truth) = self.truth() {
            return truth.into();
        }
        let Self { mut form, is_strict } = self.clone().normal(terms);
        let is_integer = form.has_integer_leaves(terms);
        let is_negated = is_strict || is_integer && form.monomials[0].1.is_negative();
        if is_negated {
            form.scale(&Rational::MINUS_ONE);
            form.constant += Rational::from(i32::from(is_integer));
        }
        let sort = if is_integer { SortId::INT } else { SortId::REAL };
        let bound = terms.number(-std::mem::take(&mut form.constant), sort);
        let sum = form.to_term(terms, sort);
        let atom = terms.le(sum, bound);
        if is_negated { terms.not(atom) } else { atom }
    }
}
