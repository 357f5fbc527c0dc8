//! Generalises a numeric counterexample to a term: the bound that the value is nearest to.
//!
//! A claim has finitely many such terms, where it has infinitely many values, so instantiating with them
//! ends. This is model-based projection, after Loos and Weispfenning and after Cooper.

use bough_num::Rational;
use bough_term::{Op, SortId, Substitution, TermId, Terms};
use bough_theory::Model;

/// The steps that taking one side of an atom apart may take.
const MAX_STEPS: usize = 2000;

/// `coefficient * x` against `rest`, where `rest` does not mention `x`.
struct Bound {
    coefficient: Rational,
    rest: TermId,
    /// `rest / coefficient` in the model.
    at: Rational,
    is_strict: bool,
}

pub(crate) struct Projector<'a> {
    pub(crate) terms: &'a mut Terms,
    /// Gives the constants that stand for the variables their values too.
    pub(crate) model: &'a mut Model,
}

impl Projector<'_> {
    /// A term for each constant that occurs only in linear atoms of the claim, in terms of no other such
    /// constant. The others are left out.
    pub(crate) fn project(&mut self, mut claim: TermId, constants: &[TermId]) -> Substitution {
        let mut solved: Vec<(TermId, TermId)> = Vec::new();
        for &constant in constants {
            let Some(term) = self
                .terms
                .sort(constant)
                .is_numeric()
                .then(|| self.select(claim, constant))
                .flatten()
            else {
                continue;
            };
            let step = Substitution::from_iter([(constant, term)]);
            claim = self.terms.replace(claim, step.clone());
            solved.iter_mut().for_each(|entry| entry.1 = self.terms.replace(entry.1, step.clone()));
            solved.push((constant, term));
        }
        solved.into_iter().collect()
    }

    fn number(&mut self, term: TermId) -> Option<Rational> {
        let value = self.model.evaluate(self.terms, term).ok()?;
        self.terms.as_number(value).cloned()
    }

    fn select(&mut self, claim: TermId, x: TermId) -> Option<TermId> {
        let parts = self.terms.subterms(&[claim], |_| true);
        let mut mentions = rustc_hash::FxHashSet::from_iter([x]);
        for &part in &parts {
            if self.terms.args(part).iter().any(|arg| mentions.contains(arg)) {
                mentions.insert(part);
                (!matches!(self.terms.op(part), Op::Apply(_) | Op::Theory(_) | Op::Construct(_)))
                    .then_some(())?;
            }
        }
        let (sort, value) = (self.terms.sort(x), self.number(x)?);
        let (mut lower, mut upper): (Option<Bound>, Option<Bound>) = (None, None);
        for atom in parts.into_iter().filter(|part| mentions.contains(part)) {
            let (op @ (Op::Le | Op::Eq), &[a, b]) = (self.terms.op(atom), self.terms.args(atom))
            else {
                continue;
            };
            if self.terms.sort(a) != sort || self.terms.has_variable(atom) {
                continue;
            }
            let Some((coefficient, rest)) = self.isolate(a, b, x, &mentions) else { continue };
            let (at, holds) = (
                self.number(rest)? / coefficient.abs(),
                self.model.satisfies(self.terms, atom).ok()?,
            );
            let is_lower = if at == value {
                op == Op::Eq || holds == coefficient.is_negative()
            } else {
                at < value
            };
            let bound = Bound { coefficient: coefficient.abs(), rest, at, is_strict: !holds };
            if op == Op::Eq && holds {
                return Some(self.nearest(&bound, true, sort));
            }
            let (best, distance) =
                (if is_lower { &mut lower } else { &mut upper }, |bound: &Bound| {
                    ((&bound.at - &value).abs(), !bound.is_strict)
                });
            if best.as_ref().is_none_or(|best| distance(&bound) < distance(best)) {
                *best = Some(bound);
            }
        }
        match (lower, upper) {
            (Some(low), Some(high)) if sort == SortId::REAL && low.is_strict => {
                let ends = [low, high].map(|bound| {
                    self.terms.scale((bound.coefficient * Rational::from(2)).recip(), bound.rest)
                });
                Some(self.terms.sum(sort, &ends))
            }
            (Some(low), _) => Some(self.nearest(&low, true, sort)),
            (_, high) => Some(self.nearest(&high?, false, sort)),
        }
    }

    /// The value next to a bound, on its good side.
    fn nearest(&mut self, bound: &Bound, is_lower: bool, sort: SortId) -> TermId {
        let step = Rational::from(i64::from(bound.is_strict) * if is_lower { 1 } else { -1 });
        let rounding = if is_lower && sort == SortId::INT {
            &bound.coefficient - Rational::ONE
        } else {
            Rational::ZERO
        };
        let shift = self.terms.number(step + rounding, sort);
        let total = self.terms.sum(sort, &[bound.rest, shift]);
        if sort == SortId::REAL || bound.coefficient.is_one() {
            return self.terms.scale(bound.coefficient.recip(), total);
        }
        let divisor = self.terms.int(bound.coefficient.clone());
        self.terms.mk(Op::IntDiv, sort, &[total, divisor])
    }

    /// The coefficient c of `x` in `a - b`, and the term r such that `a = b` means `|c| * x = r`. Each
    /// `ite` is taken as the model takes it.
    fn isolate(
        &mut self,
        a: TermId,
        b: TermId,
        x: TermId,
        mentions: &rustc_hash::FxHashSet<TermId>,
    ) -> Option<(Rational, TermId)> {
        let (mut coefficient, mut rest) = (Rational::ZERO, Vec::new());
        let mut stack = vec![(a, Rational::ONE), (b, -Rational::ONE)];
        for _ in 0..MAX_STEPS {
            let Some((term, factor)) = stack.pop() else { break };
            let args = self.terms.arg_list(term);
            match self.terms.op(term) {
                _ if term == x => coefficient += factor,
                _ if !mentions.contains(&term) => rest.push((term, factor)),
                Op::Add => stack.extend(args.iter().map(|&arg| (arg, factor.clone()))),
                Op::Ite => stack.push((
                    args[if self.model.satisfies(self.terms, args[0]).ok()? { 1 } else { 2 }],
                    factor,
                )),
                Op::Mul => {
                    let (varying, fixed): (Vec<TermId>, Vec<TermId>) =
                        args.iter().partition(|arg| mentions.contains(arg));
                    let [only] = varying[..] else { return None };
                    stack.push((
                        only,
                        fixed
                            .into_iter()
                            .try_fold(factor, |product, part| Some(product * self.number(part)?))?,
                    ));
                }
                _ => return None,
            }
        }
        (stack.is_empty() && !coefficient.is_zero()).then_some(())?;
        let sign = if coefficient.is_positive() { -Rational::ONE } else { Rational::ONE };
        let parts: Vec<TermId> =
            rest.into_iter().map(|(term, factor)| self.terms.scale(factor * &sign, term)).collect();
        Some((coefficient, self.terms.sum(self.terms.sort(x), &parts)))
    }
}
