//! Generalises a numeric counterexample to a term: the bound that the value is nearest to.
//!
//! A claim has finitely many such terms, where it has infinitely many values, so instantiating with them
//! ends. This is model-based projection, after Loos and Weispfenning and after Cooper.

use bough_num::Rational;
use bough_term::{Linear, Op, SortId, Substitution, TermId, Terms};
use bough_theory::Model;
use rustc_hash::FxHashSet;

/// The most summands that are opened at once, and the most `ite`s and products that are opened in one atom.
const MAX_STEPS: usize = 2000;

/// `coefficient * x` against `rest`, where `rest` does not mention `x`.
struct Bound {
    coefficient: Rational,
    rest: TermId,
    /// `rest / coefficient` in the model.
    at: Rational,
    is_strict: bool,
}

/// Finds terms for the numeric constants of a claim that a model satisfies.
pub struct Projector<'a> {
    /// The store.
    pub terms: &'a mut Terms,
    /// Gives the constants that stand for the variables their values too.
    pub model: &'a mut Model,
}

impl Projector<'_> {
    /// A term for each constant that occurs only in linear atoms of the claim, in terms of no other such
    /// constant. The others are left out.
    pub fn project(&mut self, mut claim: TermId, constants: &[TermId]) -> Substitution {
        let mut solved: Vec<(TermId, TermId)> = Vec::new();
        for &constant in constants {
            if !self.terms.sort(constant).is_numeric() {
                continue;
            }
            let Some(term) = self.select(claim, constant) else { continue };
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
        let mut mentions = FxHashSet::from_iter([x]);
        for &part in &parts {
            if self.terms.args(part).iter().any(|arg| mentions.contains(arg)) {
                mentions.insert(part);
                if let Op::Apply(_) | Op::Theory(_) | Op::Construct(_) = self.terms.op(part) {
                    return None;
                }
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
            let at = self.number(rest)? / coefficient.abs();
            let holds = self.model.satisfies(self.terms, atom).ok()?;
            let is_lower = if at == value {
                op == Op::Eq || holds == coefficient.is_negative()
            } else {
                at < value
            };
            let bound = Bound { coefficient: coefficient.abs(), rest, at, is_strict: !holds };
            if op == Op::Eq && holds {
                return Some(self.nearest(&bound, true, sort));
            }
            let best = if is_lower { &mut lower } else { &mut upper };
            let distance = |bound: &Bound| ((&bound.at - &value).abs(), !bound.is_strict);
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
        mentions: &FxHashSet<TermId>,
    ) -> Option<(Rational, TermId)> {
        let mut form = Linear::of(self.terms, a, MAX_STEPS) - &Linear::of(self.terms, b, MAX_STEPS);
        for _ in 0..MAX_STEPS {
            let Some(leaf) =
                form.leaves().filter(|leaf| *leaf != x && mentions.contains(leaf)).max()
            else {
                let coefficient = form.coefficient(x)?.clone();
                let rest = form.solved_for(x).scaled(&coefficient.abs());
                return Some((coefficient, rest.to_term(self.terms, self.terms.sort(x))));
            };
            let (part, factor) = self.linearise(leaf, mentions)?;
            form.replace(leaf, &Linear::of(self.terms, part, MAX_STEPS).scaled(&factor));
        }
        None
    }

    /// An `ite` or a product as a multiple of one argument. The model gives the branch or the other factors.
    fn linearise(
        &mut self,
        term: TermId,
        mentions: &FxHashSet<TermId>,
    ) -> Option<(TermId, Rational)> {
        let args = self.terms.arg_list(term);
        if self.terms.op(term) == Op::Ite {
            let holds = self.model.satisfies(self.terms, args[0]).ok()?;
            return Some((args[if holds { 1 } else { 2 }], Rational::ONE));
        }
        let (varying, fixed): (Vec<TermId>, Vec<TermId>) =
            args.iter().partition(|arg| mentions.contains(arg));
        let (Op::Mul, &[only]) = (self.terms.op(term), &varying[..]) else { return None };
        let times = |product, part| Some(product * self.number(part)?);
        Some((only, fixed.into_iter().try_fold(Rational::ONE, times)?))
    }
}
