//! Rewrites terms with the definitions, the lemmas and what a goal assumes.
//!
//! A call is unfolded only when that decides the tests which steer its recursion, so unfolding ends.

use bough_term::{Op, Substitution, TermId, TermList, Terms};

use super::matching::matched;
use super::rules::compare;
use super::{Attempt, Prover};
use crate::program::{Function, Program};

/// Rewriting recurses on the native stack, and gives up at this depth or after this many steps.
const MAX_DEPTH: u32 = 150;
const MAX_STEPS: u32 = 6000;

pub(super) struct Rewriter<'a> {
    terms: &'a mut Terms,
    attempt: &'a mut Attempt,
    program: &'a Program,
    library: &'a super::Library,
    rules: &'a super::Rules,
    oracle: &'a mut super::Oracle,
    known: &'a Substitution,
    done: Substitution,
    steps: u32,
}

impl Prover {
    /// A rewriter that takes the keys of `known` to equal their values.
    pub(super) fn rewriter<'a>(
        &'a mut self,
        terms: &'a mut Terms,
        attempt: &'a mut Attempt,
        known: &'a Substitution,
    ) -> Rewriter<'a> {
        let Self { program, library, rules, oracle, .. } = self;
        let done = Substitution::default();
        Rewriter { terms, attempt, program, library, rules, oracle, known, done, steps: 0 }
    }

    pub(crate) fn normal_form(
        &mut self,
        terms: &mut Terms,
        attempt: &mut Attempt,
        term: TermId,
    ) -> Option<TermId> {
        self.rewriter(terms, attempt, &Substitution::default()).run(term)
    }
}

impl Rewriter<'_> {
    pub(super) fn run(&mut self, term: TermId) -> Option<TermId> {
        self.rewrite(term, MAX_DEPTH)
    }

    /// The undecided atom that keeps a call in normal form from being unfolded.
    pub(super) fn blocker(&mut self, call: TermId) -> Option<TermId> {
        let function = self.program.usable_callee(self.terms, call)?;
        self.undecided(function, call, function.body, MAX_DEPTH)?
    }

    fn step(&mut self, depth: u32) -> Option<u32> {
        self.steps += 1;
        let may_go_on = self.terms.meter().spend(4).is_ok() && self.steps < MAX_STEPS;
        if may_go_on { depth.checked_sub(1) } else { None }
    }

    fn rewrite(&mut self, term: TermId, depth: u32) -> Option<TermId> {
        if self.terms.is_value(term) {
            return Some(term);
        }
        if let Some(&done) = self.done.get(&term) {
            return Some(done);
        }
        let depth = self.step(depth)?;
        let (op, mut args) = (self.terms.op(term), self.terms.arg_list(term));
        let result = match op {
            _ if op.is_binder() || args.is_empty() => self.at_top(term, depth)?,
            Op::Ite => match self.rewrite(args[0], depth)? {
                TermId::TRUE => self.rewrite(args[1], depth)?,
                TermId::FALSE => self.rewrite(args[2], depth)?,
                _ => self.rebuild(term, args, depth)?,
            },
            Op::And | Op::Or => {
                args.sort_by_key(|&arg| self.terms.has_call(arg));
                let decisive = TermId::from(op == Op::Or);
                let mut results = args.iter().map(|&arg| self.rewrite(arg, depth));
                match results.find(|&result| result.is_none_or(|result| result == decisive)) {
                    Some(result) => result?,
                    None => self.rebuild(term, args, depth)?,
                }
            }
            _ => self.rebuild(term, args, depth)?,
        };
        self.done.insert(term, result);
        Some(result)
    }

    fn rebuild(&mut self, term: TermId, mut args: TermList, depth: u32) -> Option<TermId> {
        for arg in &mut args {
            *arg = self.rewrite(*arg, depth)?;
        }
        self.attempt.replace_arguments(self.terms, term, &args);
        let rebuilt = self.terms.with_args(term, &args);
        match self.oracle.simplify(self.terms, rebuilt) {
            simple if simple == rebuilt || simple == term => self.at_top(simple, depth),
            simple => self.rewrite(simple, depth),
        }
    }

    /// Rewrites a term whose arguments are in normal form.
    fn at_top(&mut self, term: TermId, depth: u32) -> Option<TermId> {
        if let Some(&value) = self.known.get(&term) {
            return self.rewrite(value, depth);
        }
        if let Some(function) = self.program.usable_callee(self.terms, term)
            && self.undecided(function, term, function.body, depth)?.is_none()
        {
            let body = self.attempt.unfold(self.terms, term, function.body)?;
            return self.rewrite(body, depth);
        }
        for rule in self.rules.for_head(self.terms.op(term)) {
            let variables = &self.library.lemmas()[rule.lemma].conjecture.variables;
            let unbound = smallvec::smallvec![None; variables.len()];
            let Some(bindings) = matched(self.terms, variables, rule.from, term, &unbound) else {
                continue;
            };
            let value = |(bound, &variable): (&Option<TermId>, &TermId)| {
                bound.unwrap_or_else(|| self.terms.fresh_constant("any", self.terms.sort(variable)))
            };
            let values: Vec<TermId> = bindings.iter().zip(variables).map(value).collect();
            let result = self.terms.instantiate(rule.to, variables, &values);
            if !rule.is_ordered || compare(self.terms, result, term).is_lt() {
                self.attempt.use_lemma(self.terms, self.library, rule.lemma, &values);
                return self.rewrite(result, depth);
            }
        }
        Some(term)
    }

    /// The first control atom in a part of a body that the call needs and does not decide, in normal form.
    fn undecided(
        &mut self,
        function: &Function,
        call: TermId,
        part: TermId,
        depth: u32,
    ) -> Option<Option<TermId>> {
        if function.control.is_empty()
            || !self.terms.has_variable(part)
            || self.terms.op(part).is_binder()
        {
            return Some(None);
        }
        let depth = self.step(depth)?;
        let (op, mut args) = (self.terms.op(part), self.terms.arg_list(part));
        let value_of = |this: &mut Self, part: TermId| {
            let is_control = function.control.contains(&this.terms.strip_not(part).0);
            if this.terms.has_call(part) && !is_control {
                return Some(part);
            }
            let instance =
                this.terms.instantiate(part, &function.parameters, &this.terms.arg_list(call));
            this.rewrite(instance, depth)
        };
        if function.control.contains(&part) {
            return value_of(self, part)
                .map(|value| Some(value).filter(|&value| !self.terms.is_value(value)));
        }
        match op {
            Op::Ite => match value_of(self, args[0])? {
                TermId::TRUE => args = args[1..2].into(),
                TermId::FALSE => args = args[2..].into(),
                _ => {}
            },
            Op::And | Op::Or => {
                args.sort_by_key(|&arg| self.terms.has_call(arg));
                for &arg in &args {
                    if value_of(self, arg)? == TermId::from(op == Op::Or) {
                        return Some(None);
                    }
                }
            }
            _ => {}
        }
        for arg in args {
            if let Some(atom) = self.undecided(function, call, arg, depth)? {
                return Some(Some(atom));
            }
        }
        Some(None)
    }
}
