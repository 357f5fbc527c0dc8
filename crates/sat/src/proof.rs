//! The resolution log.
//!
//! Conflict analysis knows nothing of it. When logging is on, each learned clause is traced back to
//! its conflict afterwards, so the log costs nothing when it is off.

use std::collections::{BTreeMap, BinaryHeap};

use crate::clause::ClauseRef;
use crate::{Hook, Lit, Solver, Var};

/// The caller's name for where a clause came from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tag(pub u32);

/// The position of a step in a [`Proof`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StepId(pub u32);

/// How a clause was obtained.
#[derive(Clone, Debug)]
pub enum Derivation {
    /// From the caller or the hook.
    Given(Tag),
    /// By resolving a clause with each of the others in turn, on the given variable.
    Resolved(StepId, Vec<(Var, StepId)>),
}

/// A clause and its derivation from earlier steps.
#[derive(Clone, Debug)]
pub struct Step {
    /// The literals.
    pub clause: Vec<Lit>,
    /// Where it comes from.
    pub derivation: Derivation,
}

/// Every clause given or learned in the open scopes.
#[derive(Clone, Debug, Default)]
pub struct Proof {
    /// The steps, in order.
    pub steps: Vec<Step>,
    /// After an unsatisfiable search, the step that negates the failed assumptions: the empty clause
    /// if there are none. Absent if the assumptions contradict each other outright.
    pub conclusion: Option<StepId>,
    /// The steps that prove literals of level 0.
    units: BTreeMap<Var, StepId>,
}

impl Proof {
    pub(crate) fn give(&mut self, clause: &[Lit], tag: Tag) -> StepId {
        self.push(clause, Derivation::Given(tag))
    }

    fn push(&mut self, clause: &[Lit], derivation: Derivation) -> StepId {
        self.steps.push(Step { clause: clause.to_vec(), derivation });
        StepId(self.steps.len() as u32 - 1)
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.steps.truncate(len);
        self.units.retain(|_, step| (step.0 as usize) < len);
        self.conclusion = self.conclusion.filter(|step| (step.0 as usize) < len);
    }
}

impl Solver {
    /// Turns the resolution log on. Call it before adding clauses.
    pub fn log_proof(&mut self) {
        self.proof.get_or_insert_default();
    }

    /// The resolution log, if it is on.
    pub fn proof(&self) -> Option<&Proof> {
        self.proof.as_ref()
    }

    pub(crate) fn log_refutation(
        &mut self,
        hook: &mut impl Hook,
        start: ClauseRef,
        conclusion: &[Lit],
    ) {
        let step = self.log_resolution(hook, start, conclusion);
        if let Some(proof) = &mut self.proof {
            proof.conclusion = Some(step);
        }
    }

    /// Logs how `result` follows from `start` and the reasons on the trail.
    pub(crate) fn log_resolution(
        &mut self,
        hook: &mut impl Hook,
        start: ClauseRef,
        result: &[Lit],
    ) -> StepId {
        if self.proof.is_none() {
            return StepId::default();
        }
        let mut touched: Vec<Var> = result.iter().map(|lit| lit.var()).collect();
        touched.iter().for_each(|var| self.scratch.marks[var.index()] = 1);
        // Latest first, so that no literal comes back after it is resolved away.
        let mut open: BinaryHeap<(u32, Var)> = BinaryHeap::new();
        let mut chain = Vec::new();
        let mut clause = Some(start);
        loop {
            for lit in clause.map_or(&[][..], |clause| self.arena.lits(clause)) {
                if std::mem::replace(&mut self.scratch.marks[lit.var().index()], 1) == 0 {
                    touched.push(lit.var());
                    open.push((self.assignments[lit.var().index()].position, lit.var()));
                }
            }
            let Some((_, var)) = open.pop() else { break };
            clause = if self.assignments[var.index()].level == 0 {
                None
            } else {
                self.reason(hook, var)
            };
            let step = clause.map(|clause| self.arena.step(clause));
            chain.push((var, step.unwrap_or_else(|| self.unit_step(hook, var))));
        }
        touched.iter().for_each(|var| self.scratch.marks[var.index()] = 0);
        let derivation = Derivation::Resolved(self.arena.step(start), chain);
        self.proof.get_or_insert_default().push(result, derivation)
    }

    /// The step that proves the value of a variable of level 0.
    fn unit_step(&mut self, hook: &mut impl Hook, root: Var) -> StepId {
        let mut stack = vec![root];
        while let Some(&var) = stack.last() {
            let reason = self.reason(hook, var).expect("level 0 has no decision");
            let proof = self.proof.get_or_insert_default();
            let others = || {
                let vars = self.arena.lits(reason).iter().map(|lit| lit.var());
                vars.filter(move |&other| other != var)
            };
            let waiting = stack.len();
            if !proof.units.contains_key(&var) {
                stack.extend(others().filter(|other| !proof.units.contains_key(other)));
                if stack.len() > waiting {
                    continue;
                }
                let mut chain: Vec<(Var, StepId)> =
                    others().map(|other| (other, proof.units[&other])).collect();
                chain.sort_unstable();
                chain.dedup();
                let unit = self.trail[self.assignments[var.index()].position as usize];
                let step =
                    proof.push(&[unit], Derivation::Resolved(self.arena.step(reason), chain));
                proof.units.insert(var, step);
            }
            stack.pop();
        }
        self.proof.get_or_insert_default().units[&root]
    }
}
