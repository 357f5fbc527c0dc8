//! A subgoal: formulas that should contradict each other, kept in normal form under each other.

use bough_term::{Op, Substitution, TermId, Terms};

use super::hypotheses::Hypothesis;
use super::rules::compare;
use super::{Attempt, Prover};
use crate::conjecture::conjuncts;

const MAX_PASSES: usize = 12;
const MAX_LITERALS: usize = 64;

#[derive(Clone, Default)]
pub(crate) struct Goal {
    pub(crate) literals: Vec<TermId>,
    /// The literals before the hypotheses last rewrote them.
    pub(crate) earlier: Vec<TermId>,
    pub(super) hypotheses: Vec<Hypothesis>,
    /// What the attempt's constants are in this case.
    pub(super) current: Vec<TermId>,
    /// Whether the hypotheses have been matched against the present terms.
    pub(super) is_instantiated: bool,
    /// The case splits on constructors that led here.
    pub(super) splits: u32,
    /// The steps of any kind that led here.
    pub(super) nesting: u32,
}

impl Goal {
    pub(super) fn with(&self, formula: TermId) -> Self {
        let mut goal = self.clone();
        goal.literals.push(formula);
        goal
    }

    pub(super) fn substitute(&mut self, terms: &mut Terms, old: TermId, new: TermId) {
        let formulas = self.hypotheses.iter_mut().map(|hypothesis| &mut hypothesis.formula);
        for term in self.literals.iter_mut().chain(&mut self.current).chain(formulas) {
            *term = terms.replace(*term, Substitution::from_iter([(old, new)]));
        }
    }

    pub(super) fn is_closed(&self) -> bool {
        self.literals.contains(&TermId::FALSE)
    }

    /// What the literals say of terms, but for the one at `skipped`.
    pub(super) fn known(&self, terms: &Terms, skipped: usize) -> Substitution {
        let mut known = Substitution::default();
        for (_, &literal) in self.literals.iter().enumerate().filter(|entry| entry.0 != skipped) {
            let (atom, positive) = terms.strip_not(literal);
            known.insert(atom, positive.into());
            if let (Op::Eq, &[a, b], true) = (terms.op(atom), terms.args(atom), positive) {
                let is_built = |term| matches!(terms.op(term), Op::Construct(_));
                let (small, large) = if compare(terms, a, b).is_lt() { (a, b) } else { (b, a) };
                // A product is kept, so that it can be multiplied out with others.
                let is_kept = is_built(large) || terms.op(large) == Op::Mul;
                let (from, to) = if is_kept { (small, large) } else { (large, small) };
                if matches!(terms.op(from), Op::Apply(_))
                    && !terms.is_free_constant(from)
                    && !terms.occurs(from, to)
                {
                    known.insert(from, to);
                }
            }
        }
        known
    }
}

impl Prover {
    /// Rewrites until nothing changes. Fails if that takes too long.
    pub(super) fn normalise(
        &mut self,
        terms: &mut Terms,
        attempt: &mut Attempt,
        goal: &mut Goal,
    ) -> Option<()> {
        for _ in 0..MAX_PASSES {
            let (mut at, mut has_changed) = (0, false);
            while at < goal.literals.len() && !goal.is_closed() {
                let (old, known) = (goal.literals[at], goal.known(terms, at));
                let new = self.rewriter(terms, attempt, &known).run(old)?;
                let parts = conjuncts(terms, new);
                has_changed |= parts != [old];
                let count = parts.len();
                goal.literals.splice(at..=at, parts);
                at += count;
                if goal.literals.len() > MAX_LITERALS {
                    return None;
                }
            }
            if let Some((constant, value)) =
                goal.literals.iter().find_map(|&literal| self.solution(terms, attempt, literal))
            {
                goal.substitute(terms, constant, value);
                (has_changed, goal.is_instantiated) = (true, false);
            }
            if !has_changed || goal.is_closed() {
                break;
            }
        }
        Some(())
    }

    /// A constant that an equation defines without a call. The subject of the induction stays, for its splits.
    fn solution(
        &self,
        terms: &Terms,
        attempt: &Attempt,
        literal: TermId,
    ) -> Option<(TermId, TermId)> {
        let (Op::Eq, &[a, b]) = (terms.op(literal), terms.args(literal)) else { return None };
        [(b, a), (a, b)].into_iter().find(|&(constant, value)| {
            self.locals.contains(&constant)
                && (!attempt.is_descendant(constant)
                    || terms.is_value(value)
                    || self.locals.contains(&value) && attempt.is_descendant(value))
                && !terms.has_call(value)
                && !terms.occurs(constant, value)
        })
    }
}
