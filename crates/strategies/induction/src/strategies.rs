//! The two strategies: proof by induction, and the search for a counterexample by testing.

use bough_combine::{Outcome, Query, Strategy};
use bough_recursion::{calls_in, group_of, reachable};
use bough_term::{Op, Statistics, TermId, Terms};
use bough_theory::{Share, Technique, Topic, scoped};
use rustc_hash::FxHashSet;

use crate::claim::Claim;
use crate::counterexample::Refuter;
use crate::program::Program;
use crate::query::Query as Goals;

/// The share for a query, or nothing if it calls no function.
///
/// The search has a decision procedure for folds, so there the strategies are a fallback. It can only unfold
/// a function that builds recursive data or recurses on anything but one piece of it, so there they lead,
/// unless the user has supplied hypotheses. The goals are simplified first, which removes plain tautologies.
fn share_for(query: &mut Query) -> Option<Share> {
    if query.terms.defined_functions().is_empty() {
        return None;
    }
    let goals = query.goals().into_iter().map(|goal| query.context().rewrite(goal));
    let goals: Vec<TermId> = goals.collect();
    let terms: &Terms = query.terms;
    let is_fold = |id| {
        let function = terms.function(id);
        let subjects =
            function.domain.iter().filter(|&&sort| terms.is_recursive_sort(sort)).count();
        subjects == 1 && !terms.is_recursive_sort(function.range)
    };
    let is_decided = |id| is_fold(id) || group_of(terms, id).is_empty();
    Some(if reachable(terms, &goals).into_iter().all(is_decided) {
        Share::Fallback
    } else if has_hypothesis(terms, &goals) || is_induction_step(terms, &goals) {
        Share::Supporting
    } else {
        Share::Leading
    })
}

/// Whether the goals call a function on a child of a tree or a list and elsewhere too, as a hand-made induction step does.
fn is_induction_step(terms: &Terms, goals: &[TermId]) -> bool {
    let is_recursive = |term| terms.is_recursive_sort(terms.sort(term));
    let is_child = |&arg: &TermId| {
        matches!(terms.op(arg), Op::Select(..))
            && is_recursive(arg)
            && is_recursive(terms.arg(arg, 0))
            && !terms.has_call(arg)
            && !terms.has_variable(arg)
    };
    let calls = calls_in(terms, goals);
    let is_repeated = |call| calls.iter().any(|&it| it != call && terms.op(it) == terms.op(call));
    calls.iter().any(|&call| terms.args(call).iter().any(is_child) && is_repeated(call))
}

/// Whether the goals assume a universal claim about calls, such as a lemma or the user's own induction hypothesis.
fn has_hypothesis(terms: &Terms, goals: &[TermId]) -> bool {
    let mut stack: Vec<(TermId, bool)> = goals.iter().map(|&goal| (goal, true)).collect();
    let mut seen = FxHashSet::default();
    while let Some((part, holds)) = stack.pop() {
        if !terms.has_quantifier(part) || !terms.has_call(part) || !seen.insert((part, holds)) {
            continue;
        }
        match (terms.op(part), holds) {
            (Op::Forall(_), true) | (Op::Exists(_), false) => return true,
            (Op::Not, _) => stack.push((terms.arg(part, 0), !holds)),
            _ => stack.extend(terms.args(part).iter().map(|&arg| (arg, holds))),
        }
    }
    false
}

/// The goals in normal form, and the functions that they reach. That work is not cut short by the slice.
fn read(query: &mut Query) -> (Goals, Program) {
    let formulas = query.goals();
    let goals = Goals::new(&mut query.context(), &formulas);
    let program = Program::new(&mut query.context(), &goals.formulas());
    (goals, program)
}

/// Proves the query by induction.
#[derive(Default)]
pub(crate) struct Induction {
    claim: Option<Box<Claim>>,
    explanation: Vec<String>,
    attempts: u64,
    lemmas: u64,
}

scoped!(Induction { resets: claim; keeps: explanation, attempts, lemmas });

impl Strategy for Induction {
    fn technique(&self) -> Technique {
        Technique::Induction
    }

    fn preprocess(&mut self, _query: &mut Query) {
        self.claim = None;
        self.explanation.clear();
    }

    fn prepare(&mut self, query: &mut Query) -> Option<Share> {
        share_for(query)
    }

    fn run(&mut self, query: &mut Query) -> Outcome {
        if self.claim.is_none() {
            self.claim = query.outside_slice(|query| {
                let (goals, program) = read(query);
                Claim::new(&mut query.context(), program, &goals).map(Box::new)
            });
        }
        let Some(claim) = &mut self.claim else { return Outcome::Finished };
        let [attempts, lemmas] = claim.counters();
        let proof = claim.search(query.terms);
        self.attempts += claim.counters()[0] - attempts;
        self.lemmas += claim.counters()[1] - lemmas;
        match proof {
            Some(proof) => {
                self.explanation = proof.explanation;
                Outcome::Refutation(proof.assertions, proof.premises)
            }
            None if claim.is_finished() => Outcome::Finished,
            None => Outcome::NotYet,
        }
    }

    fn report(&mut self, _query: &mut Query, topic: Topic) -> Vec<String> {
        if topic == Topic::Proof { self.explanation.clone() } else { Vec::new() }
    }

    fn statistics(&self, statistics: &mut Statistics) {
        statistics.add("induction.attempts", self.attempts);
        statistics.add("induction.lemmas", self.lemmas);
    }
}

/// Looks for a model by running the recursive functions.
#[derive(Default)]
pub(crate) struct Counterexamples {
    work: Option<Box<(Goals, Refuter)>>,
    found: u64,
}

scoped!(Counterexamples { resets: work; keeps: found });

impl Strategy for Counterexamples {
    fn technique(&self) -> Technique {
        Technique::Counterexamples
    }

    fn prepare(&mut self, query: &mut Query) -> Option<Share> {
        self.work = None;
        share_for(query)
    }

    fn run(&mut self, query: &mut Query) -> Outcome {
        let (goals, refuter) = &mut **self.work.get_or_insert_with(|| {
            query.outside_slice(|query| {
                let (goals, program) = read(query);
                let mut refuter =
                    Refuter::new(query.terms, &program, &goals, query.search.settings().seed);
                refuter.is_finished |= calls_in(query.terms, &goals.formulas()).is_empty();
                Box::new((goals, refuter))
            })
        });
        match refuter.search(query.terms) {
            Some(assignment) => {
                self.found += 1;
                let model =
                    query.outside_slice(|query| refuter.model(query.terms, goals, &assignment));
                Outcome::Model(Box::new(model))
            }
            None if refuter.is_finished => Outcome::Finished,
            None => Outcome::NotYet,
        }
    }

    fn statistics(&self, statistics: &mut Statistics) {
        statistics.add("induction.counterexamples", self.found);
    }
}
