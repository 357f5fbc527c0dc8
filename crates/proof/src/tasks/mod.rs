//! The work list of elaboration: finds the proof of each pending step that the refutation rests on.
//!
//! A task needs only the clauses of its premises and not their proofs. So nothing recurses, and a premise that
//! turns out to be unused costs nothing more.

mod bitvectors;
mod blasting;
mod bridges;
mod collections;
mod derive;
mod induction;
mod lemmas;
mod listings;
mod measures;
mod premises;
mod recognised;
mod rewrites;
mod runs;
mod sequences;
mod spares;
mod sublists;
mod symmetry;

use bough_check::{Literal, Problem};
use bough_combine::Solver;
use bough_sat::Tag;
use bough_term::{FunctionId, TermId, Terms};
use bough_theory::{Bindings, Rule, Theorem};

use self::runs::{Run, RunId};
use crate::steps::{Clause, Reason, StepId, Steps};

/// How a pending step is to be proved.
pub(crate) enum Task {
    /// It is a clause that the SAT core of a run was given.
    Given(RunId, Tag),
    /// It is a lemma of a run, as its theory stated it.
    Lemma(RunId, Tag),
    /// It is a fact of a run's preprocessing.
    Fact(RunId, TermId),
    /// It equates a term with what a run rewrote it to.
    Rewrite(RunId, TermId, TermId),
    /// It follows from some premises.
    Derive(derive::Derivation),
    /// It is an instance of a theorem.
    Instance(Theorem, Bindings),
    /// It is the equation of a function that was recognised in the axioms.
    Recognised(FunctionId),
    /// It gives the value of a call on values.
    Evaluation(RunId, TermId),
}

pub(crate) struct Elaborator<'a> {
    terms: &'a mut Terms,
    steps: Steps,
    problem: &'a Problem,
    /// The user's search comes first, and then those that were started to prove something.
    runs: Vec<Run<'a>>,
    premises: premises::Known,
    inductions: induction::Proved,
    words: blasting::Words,
    laws: bridges::Laws,
    /// The facts about cardinalities that have been proved.
    counted: rustc_hash::FxHashMap<Clause, StepId>,
    recognised: recognised::Recognised,
    /// The run that proves the clauses which break a symmetry.
    symmetry: Option<RunId>,
    misses: Vec<spares::Miss>,
    gaps: Vec<Rule>,
}

impl<'a> Elaborator<'a> {
    pub(crate) fn new(terms: &'a mut Terms, solver: &'a mut Solver, problem: &'a Problem) -> Self {
        let mut steps = Steps::new();
        let mut run = Run::of_user(solver);
        for &assertion in &problem.assertions {
            let clause = vec![Literal::of(terms, assertion)];
            run.given.entry(assertion).or_insert_with(|| steps.add(clause, Reason::Assume));
        }
        let (premises, inductions, recognised, symmetry, counted, misses, gaps) =
            Default::default();
        let (words, laws) = Default::default();
        let runs = vec![run];
        let mut elaborator = Self {
            terms,
            steps,
            problem,
            runs,
            premises,
            inductions,
            recognised,
            symmetry,
            counted,
            misses,
            words,
            laws,
            gaps,
        };
        elaborator.abbreviate_recognised();
        elaborator
    }

    pub(crate) fn into_parts(self) -> (Steps, Vec<Rule>) {
        (self.steps, self.gaps)
    }

    /// Does the tasks that a step rests on.
    pub(crate) fn finish(&mut self, root: StepId) {
        let (mut is_done, mut stack) = (Vec::new(), vec![root]);
        while let Some(step) = stack.pop() {
            is_done.resize(self.steps.len(), false);
            if std::mem::replace(&mut is_done[step.0 as usize], true) {
                continue;
            }
            if let Reason::Pending(_) = self.steps[step].reason
                && let Reason::Pending(task) =
                    std::mem::replace(&mut self.steps[step].reason, Reason::Assume)
            {
                let goal = self.steps[step].clause.clone();
                self.steps[step].reason = match self.perform(*task, &goal) {
                    Ok(proof) => Reason::Same(proof),
                    Err(rule) => self.trust(rule, &goal),
                };
            }
            stack.extend(self.steps[step].reason.premises());
        }
        self.choose_spare_indices(&is_done);
    }

    fn trust(&mut self, rule: Rule, goal: &[Literal]) -> Reason {
        if tracing::enabled!(tracing::Level::INFO) {
            let formulas: Vec<TermId> = goal.iter().map(|it| it.formula(self.terms)).collect();
            let clause = self.terms.or(&formulas);
            tracing::info!(rule = rule.name(), "trusted {}", self.terms.text(clause));
        }
        if !rule.is_trusted() && !self.gaps.contains(&rule) {
            self.gaps.push(rule);
        }
        Reason::Trusted(rule)
    }

    fn perform(&mut self, task: Task, goal: &[Literal]) -> Proved {
        match task {
            Task::Given(run, tag) => self.prove_given(run, tag, goal),
            Task::Lemma(run, tag) => self.prove_lemma(run, tag, goal),
            Task::Fact(run, fact) => self.prove_fact(run, fact, goal),
            Task::Rewrite(run, from, to) => self.prove_rewrite(run, from, to, goal),
            Task::Derive(derivation) => self.derive(goal, &derivation),
            Task::Instance(theorem, bindings) => self.prove_instance(&theorem, &bindings, goal),
            Task::Recognised(function) => self.prove_recognised(function, goal),
            Task::Evaluation(run, call) => self.prove_unfolding(run, call, goal),
        }
    }

    /// The clause that says that one of these formulas holds.
    fn clause(&self, formulas: &[TermId]) -> Clause {
        formulas.iter().map(|&formula| Literal::of(self.terms, formula)).collect()
    }
}

/// A step for a goal or for some of its literals, or else the rule under whose name it is trusted.
type Proved = Result<StepId, Rule>;
