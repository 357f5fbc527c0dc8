//! Collects the facts for a whole induction step at once, and leaves its case splits to the solver.
//!
//! A rebalancing step has too many cases for the waterfall. Here the function that is inducted along is unfolded
//! once, and its recursive calls stay opaque, since the hypotheses speak of them. The other functions are unfolded
//! on each constructor that the body may build, and on each term that it looks into.

use bough_recursion::free_calls_in;
use bough_term::{FunctionId, Op, TermId, TermList, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use super::matching::{applications, instances};
use super::{Attempt, Goal, Prover};
use crate::program::tested_by;

/// How often hypotheses and lemmas are matched against the calls so far.
const ROUNDS: usize = 2;
const MAX_CALLS: usize = 600;
const MAX_LEMMA_INSTANCES: usize = 300;
const MAX_CASES: usize = 40;
/// The search for a term's cases recurses on the native stack, and stops at this depth.
const MAX_NESTING: u32 = 40;

struct Saturation<'a> {
    prover: &'a mut Prover,
    terms: &'a mut Terms,
    attempt: &'a mut Attempt,
    /// Its literals are all the terms so far, in normal form. They need not be formulas.
    goal: Goal,
    /// The function that is inducted along.
    opaque: Option<FunctionId>,
    /// The terms that the conjecture or the body tests or selects from.
    looked_into: FxHashSet<TermId>,
    /// For a term, those of which it equals one.
    cases: FxHashMap<TermId, Vec<TermId>>,
    visited: FxHashSet<TermId>,
    /// The visited calls that could not be unfolded.
    waiting: Vec<TermId>,
    /// How many of the goal's terms have had their calls visited.
    read: usize,
    lemma_instances: FxHashSet<(usize, Vec<TermId>)>,
}

impl Prover {
    /// Gives the attempt its facts, for an induction along a call or for none. Fails if that order is not to be had.
    pub(crate) fn saturate(
        &mut self,
        terms: &mut Terms,
        attempt: &mut Attempt,
        along: Option<TermId>,
        depth: u32,
    ) -> bool {
        let mut goal = Goal { current: attempt.counterexample().to_vec(), ..Goal::default() };
        let start = along.map(|call| self.start_along(terms, attempt, &mut goal, call, depth));
        if start == Some(None) {
            return false;
        }
        let (opaque, supposition) =
            (along.and_then(|it| terms.callee(it)), attempt.supposition(terms));
        let (looked_into, cases, visited, lemma_instances) = Default::default();
        let mut state = Saturation {
            prover: self,
            terms,
            attempt,
            goal,
            opaque,
            looked_into,
            cases,
            visited,
            waiting: Vec::new(),
            read: 0,
            lemma_instances,
        };
        state.start(supposition, start.flatten());
        // A predicate such as `sorted` looks one level further than the body does.
        state.unfold_calls();
        state.find_looked_into();
        for call in std::mem::take(&mut state.waiting) {
            state.visit(call);
        }
        for _ in 0..ROUNDS {
            state.unfold_calls();
            let Saturation { prover, terms, attempt, goal, .. } = &mut state;
            for instance in prover.hypothesis_instances(terms, attempt, goal, false) {
                state.note(instance);
            }
            state.unfold_calls();
            state.instantiate_lemmas();
        }
        state.unfold_calls();
        terms.meter().poll().is_ok()
    }
}

impl Saturation<'_> {
    fn note(&mut self, term: TermId) -> TermId {
        let simple = self.prover.oracle.simplify(self.terms, term);
        self.goal.literals.push(simple);
        simple
    }

    fn start(&mut self, supposition: TermId, unfolded: Option<(TermId, TermId)>) {
        let supposition = self.note(supposition);
        if let Some((call, body)) = unfolded {
            let body = self.note(body);
            let cases = self.cases_of(body, MAX_NESTING);
            self.cases.insert(call, cases);
            self.visited.insert(call);
        }
        self.find_looked_into();
        // A recursion on numbers has no constructor to wait for, so the conjecture's own calls get one level.
        for call in free_calls_in(self.terms, &[supposition]) {
            let is_data = |&arg: &TermId| self.terms.is_recursive_sort(self.terms.sort(arg));
            if !self.terms.args(call).iter().any(is_data) && self.visited.insert(call) {
                self.unfold(call);
            }
        }
    }

    fn find_looked_into(&mut self) {
        for part in self.terms.subterms(&self.goal.literals, |it| !self.terms.op(it).is_binder()) {
            let subject = match self.terms.op(part) {
                Op::Select(..) => Some(self.terms.arg(part, 0)),
                _ => tested_by(self.terms, part),
            };
            let cases = subject.map(|subject| self.cases_of(subject, MAX_NESTING));
            self.looked_into.extend(cases.unwrap_or_default());
        }
    }

    /// The terms that are left of one when its choices are made, with selectors taken inside them.
    fn cases_of(&mut self, term: TermId, nesting: u32) -> Vec<TermId> {
        if let Some(known) = self.cases.get(&term) {
            return known.clone();
        }
        let mut cases = Vec::new();
        match (self.terms.op(term), nesting.checked_sub(1)) {
            (Op::Ite, Some(nesting)) => {
                for branch in [1, 2] {
                    cases.extend(self.cases_of(self.terms.arg(term, branch), nesting));
                }
            }
            (Op::Select(..), Some(nesting)) => {
                for whole in self.cases_of(self.terms.arg(term, 0), nesting) {
                    let part = self.terms.with_args(term, &[whole]);
                    match self.prover.oracle.simplify(self.terms, part) {
                        simple if simple == part => cases.push(part),
                        simple => cases.extend(self.cases_of(simple, nesting)),
                    }
                }
            }
            _ => cases.push(term),
        }
        cases.sort_unstable();
        cases.dedup();
        cases.truncate(MAX_CASES);
        self.cases.insert(term, cases.clone());
        cases
    }

    fn unfold(&mut self, call: TermId) {
        let Some(function) = self.prover.program.usable_callee(self.terms, call) else { return };
        if let Some(body) = self.attempt.unfold(self.terms, call, function.body) {
            self.note(body);
        }
    }

    fn unfold_calls(&mut self) {
        while self.read < self.goal.literals.len() && self.terms.meter().spend(20).is_ok() {
            let term = self.goal.literals[self.read];
            self.read += 1;
            for call in free_calls_in(self.terms, &[term]) {
                if self.visited.len() < MAX_CALLS
                    && !self.terms.has_variable(call)
                    && self.terms.callee(call) != self.opaque
                    && self.visited.insert(call)
                {
                    self.visit(call);
                }
            }
        }
    }

    /// Notes the call at each case of an argument, or else unfolds it if that makes progress.
    fn visit(&mut self, call: TermId) {
        let Some(function) = self.prover.program.usable_callee(self.terms, call) else { return };
        let (inspected, args) = (function.inspected.clone(), self.terms.arg_list(call));
        for &at in &inspected {
            let cases = self.cases_of(args[at], MAX_NESTING);
            if cases != [args[at]] {
                // Congruence ties the call to these, so they need no fact.
                for case in cases {
                    let mut changed: TermList = args.clone();
                    changed[at] = case;
                    self.goal.literals.push(self.terms.with_args(call, &changed));
                }
                return;
            }
        }
        let is_known = |&at: &usize| {
            matches!(self.terms.op(args[at]), Op::Construct(_))
                || self.looked_into.contains(&args[at])
        };
        if inspected.is_empty() || inspected.iter().any(is_known) {
            self.unfold(call);
        } else {
            self.waiting.push(call);
        }
    }

    fn instantiate_lemmas(&mut self) {
        let present = applications(self.terms, &self.goal.literals);
        for lemma in (0..self.prover.library.lemmas().len()).rev() {
            let conjecture = &self.prover.library.lemmas()[lemma].conjecture;
            for (_, bindings) in
                instances(self.terms, &conjecture.variables, conjecture.formula, &present)
            {
                if let Some(values) = bindings.into_iter().collect::<Option<Vec<_>>>()
                    && self.lemma_instances.len() < MAX_LEMMA_INSTANCES
                    && self.lemma_instances.insert((lemma, values.clone()))
                {
                    let library = &self.prover.library;
                    let instance = self.attempt.use_lemma(self.terms, library, lemma, &values);
                    self.note(instance);
                }
            }
        }
    }
}
