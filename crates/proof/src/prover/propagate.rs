//! The SAT core's hook: passes literals to the e-graph and the simplex, and makes a step of each conflict.

use bough_euf::EGraph;
use bough_sat::{Hook, Lit, Solver as Sat, Tag};
use bough_term::Terms;

use super::arithmetic::Arithmetic;
use super::{Atom, literal_of};
use crate::steps::{Reason, StepId, Steps};

/// The theories during one round. The e-graph's levels are one above the SAT core's, so that a new round can
/// take back even the literals of level 0.
pub(super) struct Propagation<'a> {
    terms: &'a mut Terms,
    steps: &'a mut Steps,
    egraph: &'a mut EGraph,
    arithmetic: &'a mut Arithmetic,
    atoms: &'a [Atom],
    /// The literals on the trail before this position have been passed on.
    delivered: usize,
}

/// The step that denies the literals of the e-graph's last explanation.
pub(super) fn denial(steps: &mut Steps, egraph: &EGraph, atoms: &[Atom], lits: &[Lit]) -> StepId {
    let clause = lits.iter().map(|&lit| !literal_of(atoms, lit)).collect();
    steps.add(clause, Reason::Congruence(Vec::new(), egraph.last_terms()))
}

impl<'a> Propagation<'a> {
    pub(super) fn new(
        terms: &'a mut Terms,
        steps: &'a mut Steps,
        egraph: &'a mut EGraph,
        arithmetic: &'a mut Arithmetic,
        atoms: &'a [Atom],
    ) -> Self {
        Self { terms, steps, egraph, arithmetic, atoms, delivered: 0 }
    }
}

impl Hook for Propagation<'_> {
    fn propagate(&mut self, sat: &mut Sat) {
        self.egraph.enter_level(sat.level() + 1);
        self.arithmetic.enter_level(sat.level());
        let news = &sat.trail()[self.delivered..];
        self.delivered = sat.trail().len();
        let mut conflict = None;
        for &lit in news {
            for &node in &self.atoms[lit.var().index()].nodes {
                self.egraph.assign(node, lit);
            }
            conflict = conflict.or_else(|| self.arithmetic.assert(lit));
        }
        if conflict.is_none() && !self.egraph.propagate(&mut Vec::new()) {
            let mut lits = Vec::new();
            self.egraph.explain_conflict(&mut lits);
            lits.sort_unstable();
            lits.dedup();
            let step = denial(self.steps, self.egraph, self.atoms, &lits);
            return sat.refute(&lits, Tag(step.0));
        }
        if let Some(weighted) = conflict.or_else(|| self.arithmetic.check(self.terms.meter())) {
            let (lits, weights): (Vec<Lit>, Vec<_>) = weighted.into_iter().unzip();
            let clause = lits.iter().map(|&lit| !literal_of(self.atoms, lit)).collect();
            sat.refute(&lits, Tag(self.steps.add(clause, Reason::Farkas(weights)).0));
        }
    }

    fn backtrack(&mut self, level: u32, trail_len: usize) {
        self.delivered = self.delivered.min(trail_len);
        self.egraph.backtrack(level + 1);
        self.arithmetic.backtrack(level);
    }

    fn keep_going(&mut self, ticks: u64) -> bool {
        self.terms.meter().spend(4 + ticks + self.egraph.take_ticks()).is_ok()
    }
}
