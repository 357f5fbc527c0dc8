//! Proves a clause from premises, by the cheapest means that will do.

use bough_check::Literal;
use bough_theory::Rule;

use super::runs::RunId;
use super::{Elaborator, Proved, Task};
use crate::prover::prove;
use crate::steps::{Clause, StepId};

/// The ticks for the plain prover where a search can follow, and where nothing can.
pub(super) const SHORT_BUDGET: u64 = 200_000;
pub(super) const LONG_BUDGET: u64 = 100_000_000;

/// What a clause follows from.
pub(crate) struct Derivation {
    /// The run in whose terms it is stated. Its rewrites may be needed, since it may have solved for constants.
    pub(super) run: RunId,
    pub(super) premises: Vec<StepId>,
    pub(super) method: Method,
    /// The name that it is trusted under if no proof is found.
    pub(super) rule: Rule,
}

/// How a derivation is looked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Method {
    /// By the plain prover, on the clauses as they are.
    Plain,
    /// The same, and if that fails on their normal forms.
    PlainOrRewritten,
    /// On their normal forms first, since the goal is what the solver rewrote a premise to.
    Rewritten,
    /// Briefly on the clauses as they are, and then by a new search with all the theories.
    Search,
    /// By a new search that also has the techniques which side questions go without.
    Query,
}

impl Elaborator<'_> {
    /// A step that is derived only if it comes to be used.
    pub(super) fn later(&mut self, clause: Clause, derivation: Derivation) -> StepId {
        self.steps.defer(clause, Task::Derive(derivation))
    }

    pub(super) fn derive(&mut self, goal: &[Literal], derivation: &Derivation) -> Proved {
        let &Derivation { run, ref premises, method, rule } = derivation;
        let found = match method {
            Method::Plain => self.plainly(goal, premises),
            Method::PlainOrRewritten => {
                self.plainly(goal, premises).or_else(|| self.in_normal_form(run, goal, premises))
            }
            Method::Rewritten => {
                self.in_normal_form(run, goal, premises).or_else(|| self.plainly(goal, premises))
            }
            Method::Query => {
                let settings = self.runs[RunId::USER].solver().settings().clone();
                self.start_run_with(run, premises, settings).and_then(|run| self.search(run, goal))
            }
            Method::Search => self.briefly(goal, premises).or_else(|| {
                let run = self.start_run(run, premises)?;
                self.search(run, goal)
            }),
        };
        found.ok_or(rule)
    }

    pub(super) fn plainly(&mut self, goal: &[Literal], premises: &[StepId]) -> Option<StepId> {
        prove(self.terms, &mut self.steps, goal, premises, LONG_BUDGET)
    }

    pub(super) fn briefly(&mut self, goal: &[Literal], premises: &[StepId]) -> Option<StepId> {
        prove(self.terms, &mut self.steps, goal, premises, SHORT_BUDGET)
    }

    /// Proves the normal form of the goal from those of the premises.
    pub(super) fn in_normal_form(
        &mut self,
        run: RunId,
        goal: &[Literal],
        premises: &[StepId],
    ) -> Option<StepId> {
        let premises: Vec<StepId> = premises.iter().map(|&it| self.normalised(run, it)).collect();
        let (simple, mut links) = self.normal_clause(run, goal, true);
        links.push(self.plainly(&simple, &premises)?);
        Some(self.steps.resolve(goal.to_vec(), links))
    }

    /// The step for the normal form of a clause.
    pub(super) fn normalised(&mut self, run: RunId, step: StepId) -> StepId {
        let (simple, mut links) = self.normal_clause(run, &self.steps[step].clause.clone(), false);
        if links.is_empty() {
            return step;
        }
        links.push(step);
        self.steps.resolve(simple, links)
    }

    /// The normal form of a clause, and steps by which its old literals imply the new, or the reverse.
    fn normal_clause(
        &mut self,
        run: RunId,
        clause: &[Literal],
        is_reverse: bool,
    ) -> (Clause, Vec<StepId>) {
        let (mut simple, mut links) = (Clause::new(), Vec::new());
        for &literal in clause {
            let normal = self.simplify(run, literal.atom);
            simple.push(Literal::of(self.terms, normal).signed(literal.is_positive));
            links.extend(self.implication(run, (literal.atom, normal), literal, is_reverse));
        }
        simple.retain(|&literal| literal != !Literal::TRUE);
        (simple, links)
    }
}
