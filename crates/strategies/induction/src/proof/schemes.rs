//! Chooses how to induct: on a variable that calls are stuck on, or along a call's own recursion.

use bough_recursion::free_calls_in;
use bough_term::{Substitution, TermId, Terms};

use super::hypotheses::Hypothesis;
use super::waterfall::Waterfall;
use super::{Attempt, Goal, Prover};
use crate::conjecture::{Conjecture, is_variable};
use crate::program::Recursion;

const MAX_STRUCTURAL: usize = 4;
const MAX_RECURSIVE: usize = 2;
const SATURATED_BUDGET: u64 = 100_000;

#[derive(Clone, Copy)]
pub(super) enum Scheme {
    Direct,
    /// On the variable at this position.
    Structural(usize),
    Along(TermId),
    /// Along a call, or with no induction, in one query that leaves all case splits to the solver.
    Saturated(Option<TermId>),
}

impl Prover {
    /// The likeliest first.
    pub(super) fn schemes(
        &mut self,
        terms: &mut Terms,
        conjecture: &Conjecture,
        saturates: bool,
    ) -> Vec<Scheme> {
        let mut scratch = Attempt::new(terms, conjecture);
        let formula =
            self.normal_form(terms, &mut scratch, conjecture.formula).unwrap_or(conjecture.formula);
        let mut votes = vec![0i64; conjecture.variables.len()];
        let (mut along, mut along_structural, mut saturated) = (Vec::new(), Vec::new(), Vec::new());
        for call in free_calls_in(terms, &[formula]) {
            let Some(function) = self.program.usable_callee(terms, call) else { continue };
            for (at, &arg) in terms.args(call).iter().enumerate() {
                let Some(rank) = function.inspected.iter().position(|&other| other == at) else {
                    continue;
                };
                let parts = terms.subterms(&[arg], |part| terms.callee(part).is_none());
                for (vote, variable) in votes.iter_mut().zip(&conjecture.variables) {
                    if parts.contains(variable) {
                        *vote += if rank == 0 { 3 } else { 2 };
                    }
                }
            }
            let is_open = |&at: &usize| is_variable(terms, terms.arg(call, at));
            if !function.inspected.is_empty()
                && function.inspected.iter().chain(&function.accumulators).all(is_open)
            {
                saturated.push(call);
                if !function.is_structural {
                    along.push(call)
                } else if function.inspected.len() > 1 {
                    along_structural.push(call)
                }
            }
        }
        let mut positions: Vec<usize> = (0..votes.len()).collect();
        positions.retain(|&at| {
            votes[at] > 0 && terms.is_recursive_sort(terms.sort(conjecture.variables[at]))
        });
        positions.sort_by_key(|&at| -votes[at]);
        let structural = positions.into_iter().take(MAX_STRUCTURAL).map(Scheme::Structural);
        let [along, along_structural] = [along, along_structural]
            .map(|calls| calls.into_iter().take(MAX_RECURSIVE).map(Scheme::Along));
        let mut schemes: Vec<Scheme> =
            along.chain(structural).chain(along_structural).chain([Scheme::Direct]).collect();
        if saturates {
            // The function that builds data has the cases that the others follow.
            saturated.sort_by_key(|&call| !terms.is_recursive_sort(terms.sort(call)));
            let calls = saturated.into_iter().take(MAX_RECURSIVE).map(Some);
            schemes.extend([None].into_iter().chain(calls).map(Scheme::Saturated));
        }
        schemes
    }

    /// Whether each case of a scheme seems to be refuted.
    pub(super) fn run_scheme(
        &mut self,
        terms: &mut Terms,
        attempt: &mut Attempt,
        scheme: Scheme,
        depth: u32,
    ) -> bool {
        let mut goal = Goal { current: attempt.counterexample().to_vec(), ..Goal::default() }
            .with(attempt.supposition(terms));
        match scheme {
            Scheme::Direct => Waterfall { prover: self, terms, attempt }.refute(goal, depth),
            Scheme::Structural(position) => {
                attempt.induct_on(position);
                let subject = goal.current[position];
                Waterfall { prover: self, terms, attempt }.refute_cases(&goal, subject, depth)
            }
            Scheme::Along(call) => {
                let Some((ground, body)) = self.start_along(terms, attempt, &mut goal, call, depth)
                else {
                    return false;
                };
                let normal =
                    self.normal_form(terms, attempt, goal.literals[0]).unwrap_or(goal.literals[0]);
                goal.literals[0] = terms.replace(normal, Substitution::from_iter([(ground, body)]));
                Waterfall { prover: self, terms, attempt }.refute(goal, depth)
            }
            Scheme::Saturated(call) => {
                let (started, shared) = (terms.meter().ticks(), self.shared_ticks);
                let is_refuted = self.saturate(terms, attempt, call, depth) && {
                    let formulas = [attempt.facts(), goal.literals].concat();
                    self.oracle.refutes(terms, &formulas, SATURATED_BUDGET << self.round.min(4))
                };
                // This has a budget of its own, so that it takes nothing from the attempt that wants the lemma.
                self.shared_ticks = shared + (terms.meter().ticks() - started);
                is_refuted
            }
        }
    }

    /// Inducts along a call, and gives the goal its hypotheses. Gives that call at the counterexample, and its body.
    pub(super) fn start_along(
        &mut self,
        terms: &mut Terms,
        attempt: &mut Attempt,
        goal: &mut Goal,
        call: TermId,
        depth: u32,
    ) -> Option<(TermId, TermId)> {
        let ground = terms.instantiate(call, &attempt.conjecture().variables, &goal.current);
        let function = self.program.usable_callee(terms, call)?;
        let body = function.body;
        let guards = match function.recursion.clone()? {
            Recursion::Terminates(termination) => {
                attempt.induct_along(terms, &termination, call)?
            }
            Recursion::Measured(measure, descents) => {
                let measure = function.at(terms, measure, call);
                let domain = function.at(terms, function.domain, ground);
                let guards = attempt.induct_by_measure(terms, measure, call)?;
                // These lemmas meet the kernel's further guard, so the waterfall need not see it.
                for descent in &descents {
                    let lemma = self.prove(terms, descent, depth)?;
                    attempt.use_lemma(terms, &self.library, lemma, &terms.arg_list(ground));
                }
                guards.into_iter().map(|guard| terms.and(&[domain, guard])).collect()
            }
        };
        for (at, guard) in guards.into_iter().enumerate() {
            goal.hypotheses.push(Hypothesis::new(terms, attempt, at, guard));
        }
        Some((ground, attempt.unfold(terms, ground, body)?))
    }
}
