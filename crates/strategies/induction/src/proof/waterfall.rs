//! Refutes a subgoal by the first step that applies, after Boyer and Moore: rewriting, forced case splits, the
//! induction hypotheses, the inner solver, further splits, and last new lemmas.
//!
//! It recurses on the splits, of which each attempt's budget allows only so many.

use bough_recursion::free_calls_in;
use bough_term::{Op, SortId, TermId, Terms};

use super::hypotheses::Hypothesis;
use super::{Attempt, Goal, Prover};
use crate::program::tested_by;

const SOLVER_BUDGET: u64 = 20_000;
/// The splits on constructors along one branch, the forced ones apart.
const MAX_SPLITS: u32 = 4;
const MAX_ALTERNATIVES: usize = 2;
const MAX_NESTING: u32 = 60;

enum Split {
    Constructors(TermId),
    Formulas(Vec<TermId>),
}

fn either_way(terms: &mut Terms, atom: TermId) -> Split {
    Split::Formulas(vec![atom, terms.not(atom)])
}

/// A prover at work on one attempt.
pub(super) struct Waterfall<'a> {
    pub(super) prover: &'a mut Prover,
    pub(super) terms: &'a mut Terms,
    pub(super) attempt: &'a mut Attempt,
}

impl Waterfall<'_> {
    pub(super) fn refute(&mut self, mut goal: Goal, depth: u32) -> bool {
        goal.nesting += 1;
        if goal.nesting > MAX_NESTING
            || !self.prover.has_time(self.terms)
            || self.prover.normalise(self.terms, self.attempt, &mut goal).is_none()
        {
            return false;
        }
        if goal.is_closed() {
            return true;
        }
        if let Some(split) = self.prover.forced_split(self.terms, &goal) {
            return self.refute_split(&goal, split, depth);
        }
        if !std::mem::replace(&mut goal.is_instantiated, true) && !goal.hypotheses.is_empty() {
            let instances = self.prover.hypothesis_instances(self.terms, self.attempt, &goal, true);
            goal.earlier.clone_from(&goal.literals);
            goal.literals.extend(instances);
            return self.refute(goal, depth);
        }
        if self.prover.is_inconsistent(self.terms, self.attempt, &goal) {
            return true;
        }
        if let Some(split) = Prover::boolean_split(self.terms, &goal) {
            return self.refute_split(&goal, split, depth);
        }
        self.refute_stuck(&goal, 0)
            || depth > 0
                && (self.refute_with_lemmas(&goal, depth) || self.refute_stuck(&goal, depth))
    }

    fn refute_split(&mut self, goal: &Goal, split: Split, depth: u32) -> bool {
        match split {
            Split::Constructors(subject) => self.refute_cases(goal, subject, depth),
            Split::Formulas(cases) => cases.into_iter().all(|case| {
                let mut branch = goal.with(case);
                branch.literals.rotate_right(1);
                self.refute(branch, depth)
            }),
        }
    }

    /// Refutes the goal for each constructor of a term. Parts of the induction's subject bring hypotheses.
    pub(super) fn refute_cases(&mut self, goal: &Goal, subject: TermId, depth: u32) -> bool {
        let constructors = self.terms.constructors_of(self.terms.sort(subject)).to_vec();
        constructors.into_iter().all(|constructor| {
            let Self { prover, terms, attempt } = self;
            let (mut case, known) = (goal.clone(), attempt.smaller_count());
            let pattern = attempt.split(terms, subject, constructor);
            prover.locals.extend(terms.args(pattern));
            case.substitute(terms, subject, pattern);
            if !prover.locals.contains(&subject) {
                case.literals.push(terms.eq(subject, pattern));
            }
            for at in known..attempt.smaller_count() {
                case.hypotheses.push(Hypothesis::new(terms, attempt, at, TermId::TRUE));
            }
            case.is_instantiated = false;
            self.refute(case, depth)
        })
    }

    /// Splits on what keeps a call from unfolding that has some of its arguments' constructors already.
    fn refute_stuck(&mut self, goal: &Goal, depth: u32) -> bool {
        if goal.splits >= MAX_SPLITS {
            return false;
        }
        let Self { prover, terms, attempt } = self;
        let known = goal.known(terms, usize::MAX);
        let (mut constants, mut others) = (Vec::new(), Vec::new());
        for call in free_calls_in(terms, &goal.literals) {
            let Some(function) = prover.program.usable_callee(terms, call) else { continue };
            let is_started = |&at: &usize| {
                let arg = terms.arg(call, at);
                matches!(terms.op(arg), Op::Construct(_) | Op::Add) || terms.is_value(arg)
            };
            if !function.inspected.iter().any(is_started) || terms.has_variable(call) {
                continue;
            }
            let mut next = Some(call);
            while let Some(atom) =
                next.and_then(|call| prover.rewriter(terms, attempt, &known).blocker(call))
            {
                let atom = terms.strip_not(atom).0;
                next = tested_by(terms, atom);
                let subject = next.unwrap_or(atom);
                (if prover.locals.contains(&subject) { &mut constants } else { &mut others })
                    .push(subject);
            }
        }
        let count =
            |all: &[TermId], subject: TermId| all.iter().filter(|&&other| other == subject).count();
        let votes = constants.clone();
        constants.sort_by_key(|&subject| (std::cmp::Reverse(count(&votes, subject)), subject));
        constants.dedup();
        let deeper = Goal { splits: goal.splits + 1, ..goal.clone() };
        constants.truncate(MAX_ALTERNATIVES);
        for subject in constants.into_iter().chain(others.first().copied()) {
            let before = self.attempt.fact_count();
            let split = match self.terms.sort(subject) {
                SortId::BOOL => either_way(self.terms, subject),
                _ => Split::Constructors(subject),
            };
            if self.refute_split(&deeper, split, depth) {
                return true;
            }
            self.attempt.forget_from(before);
        }
        false
    }

    /// Proves the goal's candidate lemmas, the smallest first, until one helps.
    fn refute_with_lemmas(&mut self, goal: &Goal, depth: u32) -> bool {
        let (known, started) = (self.prover.library.lemmas().len(), self.terms.meter().ticks());
        let candidates = self.prover.candidates(self.terms, goal);
        // Guesses and tests are remembered, so later attempts gain from them as much.
        self.prover.shared_ticks += self.terms.meter().ticks() - started;
        for candidate in candidates {
            let Self { prover, terms, attempt } = self;
            let Some(lemma) = prover.prove(terms, &candidate.conjecture, depth - 1) else {
                continue;
            };
            let before = attempt.fact_count();
            let mut retry = Goal { is_instantiated: false, ..goal.clone() };
            if let Some(values) = candidate.instance {
                retry.literals.push(attempt.use_lemma(terms, &prover.library, lemma, &values));
            }
            if retry.literals.len() > goal.literals.len()
                && prover.oracle.refutes(terms, &retry.literals, SOLVER_BUDGET)
                || self.refute(retry, 0)
            {
                return true;
            }
            self.attempt.forget_from(before);
        }
        // What the new lemmas make of the goal may be stuck in a better place.
        let mut changed = Goal { is_instantiated: false, ..goal.clone() };
        self.prover.library.lemmas().len() > known
            && self.prover.normalise(self.terms, self.attempt, &mut changed).is_some()
            && changed.literals != goal.literals
            && self.refute(changed, depth)
    }
}

impl Prover {
    /// Whether the inner solver refutes the goal, with further instances of what is known.
    fn is_inconsistent(&mut self, terms: &mut Terms, attempt: &mut Attempt, goal: &Goal) -> bool {
        let before = attempt.fact_count();
        let mut formulas = goal.literals.clone();
        for from_hypotheses in [true, false] {
            let instances = if from_hypotheses {
                self.hypothesis_instances(terms, attempt, goal, false)
            } else {
                self.lemma_instances(terms, attempt, &formulas)
            };
            for instance in instances {
                formulas.push(instance);
                let known = goal.known(terms, usize::MAX);
                formulas.extend(self.rewriter(terms, attempt, &known).run(instance));
            }
        }
        let is_refuted = self.oracle.refutes(terms, &formulas, SOLVER_BUDGET);
        if !is_refuted {
            attempt.forget_from(before);
        }
        is_refuted
    }

    /// A test of a constant's constructor, or a choice in the argument of a call.
    fn forced_split(&self, terms: &mut Terms, goal: &Goal) -> Option<Split> {
        let parts = terms.subterms(&goal.literals, |part| !terms.op(part).is_binder());
        let looked_into = |&part: &TermId| {
            let subject = if let Op::Select(..) = terms.op(part) {
                terms.arg(part, 0)
            } else {
                tested_by(terms, part)?
            };
            let is_plain = terms.constructors_of(terms.sort(subject)).len() == 1
                || terms.is_recursive_sort(terms.sort(subject));
            (self.locals.contains(&subject) && is_plain).then_some(subject)
        };
        if let Some(subject) = parts.iter().find_map(looked_into) {
            return Some(Split::Constructors(subject));
        }
        let inside = |&call: &TermId| {
            let arguments = terms.subterms(terms.args(call), |part| !terms.op(part).is_binder());
            arguments.into_iter().find(|&part| terms.op(part) == Op::Ite)
        };
        let choice = parts.iter().filter(|&&part| terms.callee(part).is_some()).find_map(inside)?;
        Some(either_way(terms, terms.arg(choice, 0)))
    }

    /// A choice or a disjunction that has calls, so that each branch is a plain conjunction.
    fn boolean_split(terms: &mut Terms, goal: &Goal) -> Option<Split> {
        let parts = terms
            .subterms(&goal.literals, |part| terms.has_call(part) && !terms.op(part).is_binder());
        if let Some(&choice) = parts.iter().find(|&&part| terms.op(part) == Op::Ite) {
            return Some(either_way(terms, terms.arg(choice, 0)));
        }
        let is_junction =
            |part: TermId| matches!(terms.op(terms.strip_not(part).0), Op::And | Op::Or);
        let &literal = goal.literals.iter().find(|&&literal| {
            let atom = terms.strip_not(literal).0;
            terms.has_call(atom)
                && (is_junction(atom)
                    || terms.op(atom) == Op::Eq
                        && terms.args(atom).iter().any(|&side| is_junction(side)))
        })?;
        let is_connective = |part: TermId| {
            matches!(terms.op(part), Op::And | Op::Or | Op::Not)
                || terms.op(part) == Op::Eq
                    && terms.sort(terms.arg(part, 0)) == SortId::BOOL
                    && terms.args(part).iter().any(|&side| is_junction(side))
        };
        let mut atom = literal;
        while is_connective(atom) {
            atom = terms.args(atom).iter().copied().max_by_key(|&arg| {
                (is_junction(arg), std::cmp::Reverse(crate::conjecture::size(terms, arg)))
            })?;
        }
        Some(either_way(terms, atom))
    }
}
