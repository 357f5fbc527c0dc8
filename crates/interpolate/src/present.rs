//! Turns normal forms into what a person would write: no negative coefficients, an equation for two
//! bounds, a remainder for a quotient that is multiplied back, an inclusion for an empty difference.

use bough_lang_collections::{CollectionTerms, Operator as Set};
use bough_num::Rational;
use bough_project::{Inequality, difference};
use bough_term::{Linear, Op, SortId, Substitution, TermId, TermList, Terms};

use crate::Attempt;
use crate::formula::{junction, rebuild, signed, with_args};

/// Negations are pushed through at most this many connectives.
const NEGATION_DEPTH: usize = 6;
/// Only a connective with at most this many arguments is searched for pairs of bounds.
const MAX_PAIRED: usize = 32;

pub(crate) fn present(terms: &mut Terms, formula: TermId) -> Attempt<TermId> {
    let opposites = &mut Substitution::default();
    rebuild(terms, formula, |terms, term| Ok(Presenter { terms, opposites }.present(term)))
}

/// The negation, with its outer connectives and quantifiers exchanged for their duals.
pub(crate) fn negate(terms: &mut Terms, formula: TermId) -> TermId {
    negate_within(terms, formula, NEGATION_DEPTH)
}

fn negate_within(terms: &mut Terms, formula: TermId, depth: usize) -> TermId {
    let args = terms.arg_list(formula);
    match terms.op(formula) {
        op @ (Op::And | Op::Or) if depth > 0 && (depth == NEGATION_DEPTH || args.len() <= 8) => {
            let parts: TermList =
                args.iter().map(|&arg| negate_within(terms, arg, depth - 1)).collect();
            junction(terms, if op == Op::And { Op::Or } else { Op::And }, &parts)
        }
        Op::Exists(count) if depth > 0 => {
            let body = negate_within(terms, args[count as usize], depth - 1);
            terms.quantifier(true, &args[..count as usize], body, &[])
        }
        _ => terms.not(formula),
    }
}

struct Presenter<'a> {
    terms: &'a mut Terms,
    /// For a comparison of integers, the comparison that is its negation.
    opposites: &'a mut Substitution,
}

impl Presenter<'_> {
    fn present(&mut self, term: TermId) -> TermId {
        match self.terms.op(term) {
            Op::Not => {
                let atom = self.terms.arg(term, 0);
                self.opposites.get(&atom).copied().unwrap_or(term)
            }
            Op::Le | Op::Eq => match difference(self.terms, term) {
                Some(form) => self.atom(term, form),
                None => self.equality(term),
            },
            op @ (Op::And | Op::Or) if self.terms.args(term).len() <= MAX_PAIRED => {
                self.pair_bounds(term, op)
            }
            _ => term,
        }
    }

    /// Writes a constant last, and a tester for a term that is built from its own fields.
    fn equality(&mut self, equality: TermId) -> TermId {
        let (a, b) = (self.terms.arg(equality, 0), self.terms.arg(equality, 1));
        if let Op::Construct(constructor) = self.terms.op(b)
            && !self.terms.args(b).is_empty()
            && self.terms.expand(constructor, a) == b
        {
            return self.terms.test(constructor, a);
        }
        let is_literal = self.terms.is_value(a) || self.terms.collection_op(a) == Some(Set::Empty);
        if is_literal { self.terms.with_args(equality, &[b, a]) } else { equality }
    }

    fn atom(&mut self, atom: TermId, form: Linear) -> TermId {
        let form = self.with_remainders(form);
        if self.terms.op(atom) == Op::Eq {
            return self.comparison(&form, Op::Eq);
        }
        if !form.is_integral(self.terms) {
            return self.comparison(&form, Op::Le);
        }
        let [holds, fails] =
            [true, false].map(|holds| Inequality::signed(&form, holds).normal(self.terms).form);
        if let Some(empty) = self.emptiness(&holds) {
            return empty;
        }
        if let Some(empty) = self.emptiness(&fails) {
            return self.terms.not(empty);
        }
        let [holds, fails] = [holds, fails].map(|form| self.comparison(&form, Op::Le));
        self.opposites.extend([(holds, fails), (fails, holds)]);
        holds
    }

    /// Writes `n · (t div n)` as `t - t mod n` where that is shorter.
    fn with_remainders(&mut self, mut form: Linear) -> Linear {
        for (quotient, rate) in form.monomials.clone() {
            if let (Op::IntDiv, &[dividend, divisor]) =
                (self.terms.op(quotient), self.terms.args(quotient))
                && let Some(factor) =
                    self.terms.as_number(divisor).filter(|n| !n.is_zero()).map(|n| rate / n)
                && factor.is_integer()
                && form.coefficient(quotient)
                    == Some(&(&factor * self.terms.as_number(divisor).unwrap_or(&Rational::ONE)))
            {
                let mut other = form.without(quotient);
                other.add_multiple(&factor, &Linear::flat(self.terms, dividend));
                let remainder = self.terms.mk(Op::Mod, SortId::INT, &[dividend, divisor]);
                other.add_multiple(&-factor, &Linear::leaf(remainder));
                if other.monomials.len() < form.monomials.len() {
                    form = other;
                }
            }
        }
        form
    }

    /// What `form ≤ 0` says, if the form is a size or a remainder.
    fn emptiness(&mut self, form: &Linear) -> Option<TermId> {
        let &[(quantity, ref rate)] = &form.monomials[..] else { return None };
        if !rate.is_positive() || !form.constant.is_zero() {
            return None;
        }
        if self.terms.op(quantity) == Op::Mod {
            let divisor = self.terms.as_number(self.terms.arg(quantity, 1))?;
            return (!divisor.is_zero()).then(|| self.comparison(form, Op::Eq));
        }
        if self.terms.collection_op(quantity) != Some(Set::Card) {
            return None;
        }
        let collection = self.terms.arg(quantity, 0);
        if self.terms.collection_op(collection) == Some(Set::Minus) {
            return Some(self.terms.collection(Set::Subset, &self.terms.arg_list(collection)));
        }
        let empty = self.terms.mk_collection(Set::Empty, self.terms.sort(collection), &[]);
        Some(self.terms.mk(Op::Eq, SortId::BOOL, &[collection, empty]))
    }

    /// `form ≤ 0` or `form = 0`, with each monomial on the side where it is positive.
    fn comparison(&mut self, form: &Linear, op: Op) -> TermId {
        if form.monomials.is_empty() {
            return (form.constant.is_zero() || op == Op::Le && form.constant.is_negative()).into();
        }
        let sort = if form.is_integral(self.terms) { SortId::INT } else { SortId::REAL };
        let mut sides = [form.clone(), -form];
        sides.iter_mut().for_each(|side| side.monomials.retain(|(_, rate)| rate.is_positive()));
        let empty = sides.iter().position(|side| side.monomials.is_empty());
        let has_constant = empty.unwrap_or(usize::from(form.constant.is_negative()));
        sides[1 - has_constant].constant = Rational::ZERO;
        if op == Op::Eq && sides[0].monomials.is_empty() {
            sides.reverse();
        }
        let sides = sides.map(|side| side.to_term(self.terms, sort));
        self.terms.mk(op, SortId::BOOL, &sides)
    }

    /// Finds `a ≤ b ∧ b ≤ a` in a conjunction, and its negation in a disjunction.
    fn pair_bounds(&mut self, formula: TermId, op: Op) -> TermId {
        let mut parts = self.terms.arg_list(formula);
        let opposite = |part: &TermId| {
            self.opposites.get(part).copied().unwrap_or(self.terms.strip_not(*part).0)
        };
        let bounds: TermList =
            if op == Op::And { parts.clone() } else { parts.iter().map(opposite).collect() };
        for (at, &bound) in bounds.iter().enumerate() {
            let is_bound = |at: usize| op == Op::And || bounds[at] != self.terms.arg(formula, at);
            if let (Op::Le, &[a, b]) = (self.terms.op(bound), self.terms.args(bound))
                && let Some(reverse) = self.terms.find(Op::Le, SortId::BOOL, &[b, a])
                && let Some(other) = bounds[..at].iter().position(|&other| other == reverse)
                && is_bound(at)
                && is_bound(other)
            {
                let sides = if self.terms.is_value(a) { [b, a] } else { [a, b] };
                let equation = self.terms.mk(Op::Eq, SortId::BOOL, &sides);
                parts[at] = signed(self.terms, equation, op == Op::And);
                parts[other] = parts[at];
            }
        }
        with_args(self.terms, formula, &parts)
    }
}
