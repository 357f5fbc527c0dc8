//! The checks of an assignment. Each says whether it has nothing to object to, and otherwise gives
//! the search a conflict, a lemma or a split.

use bough_num::DeltaRational;
use bough_theory::{Context, Lemma, Lit, Rule, Technique};

use super::Arithmetic;
use super::atoms::Test;
use super::differences::Differences;
use super::reasons::literal_of;
use crate::integer::Verdict;
use crate::simplex::{Outcome, Var};

impl Arithmetic {
    /// Whether the bounds have a rational solution. If they have none, the conflict is raised.
    pub(super) fn check_rationals(&mut self, cx: &mut Context) -> bool {
        let (meter, charged) = (cx.terms.meter(), std::cell::Cell::new(self.charged));
        let stop = |ticks: u64| meter.spend(ticks - charged.replace(ticks)).is_err();
        let outcome = self.simplex.check(&stop);
        self.charged = charged.get();
        if outcome == Outcome::Infeasible {
            self.raise_conflict(cx);
        }
        outcome == Outcome::Feasible
    }

    /// Whether the matrix of differences has left nothing for the simplex to find.
    pub(super) fn propagate_differences(&mut self, cx: &mut Context) -> bool {
        let conflicts = (self.counters.conflicts, cx.conflicts());
        if self.counters.conflicts >= self.differences_due {
            self.differences_due = u64::MAX;
            // A proof may ask for the reasons of the base level after the matrix is gone.
            if self.differences.is_none() && cx.allows(Technique::Differences) {
                self.differences = Differences::new(&self.simplex, &self.atoms, conflicts);
            }
        }
        let Some(matrix) = &mut self.differences else { return false };
        if !matrix.pays_off(conflicts) {
            return false;
        }
        matrix.propagate(cx, &self.simplex, &mut self.propagator);
        matrix.is_complete() || cx.in_conflict()
    }

    /// Whether the values are integers where they must be. If not, the search gets work to do.
    pub(super) fn check_integers(&mut self, cx: &mut Context) -> bool {
        let literals = |tags: Vec<u32>| {
            let mut literals: Vec<Lit> = tags.into_iter().map(literal_of).collect();
            literals.sort_unstable();
            literals.dedup();
            literals
        };
        let meter = cx.terms.meter();
        let verdict = self.integers.check(&mut self.simplex, &|| meter.poll().is_err());
        // The engine polls the meter when this returns.
        let _ = meter.spend(self.integers.take_ticks());
        match verdict {
            Verdict::Integral => return true,
            Verdict::Conflict(tags) => {
                self.counters.integer_conflicts += 1;
                cx.conflict(Rule::ArithLattice, &literals(tags));
            }
            Verdict::Cuts(cuts) => {
                self.counters.cuts += cuts.len() as u64;
                for cut in cuts {
                    let formula = self.at_most(cx, &cut.form, cut.limit.into());
                    let premises = literals(cut.premises);
                    cx.lemma(Lemma::new(Rule::ArithCut, &[formula]).given(&premises).passive());
                }
            }
            Verdict::Branch { form, floor, down_first } => {
                self.counters.branches += 1;
                let down = self.at_most(cx, &form, floor.into());
                let first = if down_first { down } else { cx.terms.not(down) };
                cx.split(first);
            }
        }
        false
    }

    /// Splits the false equalities that the values make true, and says whether there were none.
    pub(super) fn check_disequalities(&mut self, cx: &mut Context) -> bool {
        let broken: Vec<Lit> = self
            .disequalities()
            .filter(|(_, var, value)| self.simplex.value(*var) == **value)
            .map(|(lit, ..)| !lit)
            .filter(|equality| cx.is_relevant(cx.atom(equality.var())))
            .collect();
        broken.iter().for_each(|&equality| self.split_equality(cx, equality));
        broken.is_empty()
    }

    pub(super) fn disequalities(&self) -> impl Iterator<Item = (Lit, Var, &DeltaRational)> {
        self.assigned.iter().filter(|lit| !lit.is_positive()).filter_map(|&lit| {
            let atom = self.atoms.get(lit.var()).filter(|atom| atom.test == Test::Equal)?;
            Some((lit, atom.var, &atom.value))
        })
    }
}
