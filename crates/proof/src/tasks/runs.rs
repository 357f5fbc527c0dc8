//! The searches whose logs go into the proof: the user's, and those that prove a side question again.
//!
//! Inner solvers keep no log, since most of their questions lead nowhere. One that the refutation does rest on
//! is put to a new solver that does.

use std::collections::hash_map::Entry;

use bough_check::Literal;
use bough_combine::Solver;
use bough_sat::{Lit, Tag};
use bough_term::TermId;
use bough_theory::{Answer, Rule, Settings};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Elaborator, Task};
use crate::import::Imported;
use crate::steps::{Reason, StepId, Steps};

/// The ticks for proving a side question again. The first time it had far fewer.
const SEARCH_BUDGET: u64 = 100_000_000;
/// How many searches deep the lemmas of a search may be put to a further one.
const MAX_DEPTH: u32 = 3;

/// The position of a run.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct RunId(usize);

impl RunId {
    pub(super) const USER: Self = Self(0);
}

enum Search<'a> {
    User(&'a mut Solver),
    Own(Box<Solver>),
}

/// A search, and the steps that have been made of its log.
pub(super) struct Run<'a> {
    search: Search<'a>,
    depth: u32,
    /// The step for each formula that it was told.
    pub(super) given: FxHashMap<TermId, StepId>,
    imported: Imported,
    pub(super) lemmas: FxHashMap<u32, StepId>,
    pub(super) facts: FxHashMap<TermId, StepId>,
    pub(super) rewrites: FxHashMap<(TermId, TermId), StepId>,
}

impl<'a> Run<'a> {
    pub(super) fn of_user(solver: &'a mut Solver) -> Self {
        Self::new(Search::User(solver), 0)
    }

    fn new(search: Search<'a>, depth: u32) -> Self {
        let (given, imported, lemmas, facts, rewrites) = Default::default();
        Self { search, depth, given, imported, lemmas, facts, rewrites }
    }

    pub(super) fn solver(&mut self) -> &mut Solver {
        self.search.solver()
    }
}

impl Search<'_> {
    fn solver(&mut self) -> &mut Solver {
        match self {
            Self::User(solver) => solver,
            Self::Own(solver) => solver,
        }
    }
}

impl<'a> std::ops::Index<RunId> for Vec<Run<'a>> {
    type Output = Run<'a>;

    fn index(&self, id: RunId) -> &Run<'a> {
        &self[id.0]
    }
}

impl<'a> std::ops::IndexMut<RunId> for Vec<Run<'a>> {
    fn index_mut(&mut self, id: RunId) -> &mut Run<'a> {
        &mut self[id.0]
    }
}

impl Elaborator<'_> {
    /// The empty clause, from the user's search under these assumptions.
    pub(crate) fn refutation(&mut self, assumptions: &[TermId]) -> StepId {
        let Some(denial) = self.denial(RunId::USER, assumptions) else {
            let reason = self.trust(Rule::DriverUnlogged, &[]);
            return self.steps.add(Vec::new(), reason);
        };
        let given = &self.runs[RunId::USER].given;
        let premises = assumptions.iter().map(|assumption| given[assumption]).chain([denial]);
        self.steps.resolve(Vec::new(), premises.collect())
    }

    /// The clause that the assumptions of a run's last query, which it refuted, do not all hold.
    fn denial(&mut self, id: RunId, assumptions: &[TermId]) -> Option<StepId> {
        let Run { search, imported, .. } = &mut self.runs[id];
        let solver = &*search.solver();
        let (log, _) = solver.proof().filter(|_| solver.has_logged_refutation())?;
        // The switch of a tracked assertion is on in the proof.
        let switches: FxHashSet<_> = solver.switches().collect();
        let literal = |lit: Lit| {
            let atom =
                if switches.contains(&lit.var()) { TermId::TRUE } else { solver.atom(lit.var()) };
            Literal::of(self.terms, atom).signed(lit.is_positive())
        };
        let given = |steps: &mut Steps, tag: Tag, clause| steps.defer(clause, Task::Given(id, tag));
        let conclusion = log
            .conclusion
            .map(|root| imported.import(&mut self.steps, (log, root), literal, given));
        let mut premises = Vec::new();
        let failed = solver.failed_assumptions().to_vec();
        for &assumption in assumptions.iter().filter(|it| failed.contains(it)) {
            let literal = Literal::of(self.terms, assumption);
            let simple = self.simplify(id, assumption);
            premises.extend(self.implication(id, (assumption, simple), literal, false));
        }
        premises.extend(conclusion);
        let clause = self.clause(&failed).into_iter().map(|literal| !literal).collect();
        Some(self.steps.resolve(clause, premises))
    }

    /// A new search that has been told these clauses, unless searches are nested too deeply.
    pub(super) fn start_run(&mut self, parent: RunId, premises: &[StepId]) -> Option<RunId> {
        let settings = self.runs[RunId::USER].solver().settings().for_side_question();
        self.start_run_with(parent, premises, settings)
    }

    /// The same, with these settings but for the log.
    pub(super) fn start_run_with(
        &mut self,
        parent: RunId,
        premises: &[StepId],
        settings: Settings,
    ) -> Option<RunId> {
        let depth = Some(self.runs[parent].depth + 1).filter(|&depth| depth <= MAX_DEPTH)?;
        let user = self.runs[RunId::USER].solver();
        let settings = Settings {
            for_proofs: true,
            checks_proofs: false,
            for_interpolants: false,
            ..settings
        };
        let solver = Solver::new(self.terms, user.plugins(), &settings);
        let mut run = Run::new(Search::Own(Box::new(solver)), depth);
        for &premise in premises {
            let clause = self.steps[premise].clause.clone();
            let disjuncts: Vec<TermId> = clause.iter().map(|it| it.formula(self.terms)).collect();
            let formula = self.terms.or(&disjuncts);
            if let Entry::Vacant(entry) = run.given.entry(formula) {
                entry.insert(self.as_disjunction(premise, formula));
                run.solver().assert(self.terms, formula, false);
            }
        }
        self.runs.push(run);
        Some(RunId(self.runs.len() - 1))
    }

    /// The unit clause of a step's literals as one formula.
    fn as_disjunction(&mut self, step: StepId, formula: TermId) -> StepId {
        let (clause, whole) = (self.steps[step].clause.clone(), Literal::of(self.terms, formula));
        if clause.len() < 2 {
            return step;
        }
        let gate = |&literal: &Literal| self.steps.add(vec![whole, !literal], Reason::Connective);
        let premises = clause.iter().map(gate).chain([step]).collect();
        self.steps.resolve(vec![whole], premises)
    }

    /// Has a run refute the negation of a goal.
    pub(super) fn search(&mut self, id: RunId, goal: &[Literal]) -> Option<StepId> {
        let assumptions: Vec<TermId> = goal.iter().map(|&it| (!it).formula(self.terms)).collect();
        let (meter, solver) = (self.terms.meter().clone(), self.runs[id].solver());
        let answer = meter.with_budget(SEARCH_BUDGET, || solver.check(self.terms, &assumptions));
        if answer == Answer::Unsat { self.denial(id, &assumptions) } else { None }
    }
}
