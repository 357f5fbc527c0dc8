//! Proves the clauses that break a symmetry, from the one step of the rule `symmetry`.

use bough_check::Literal;
use bough_check::rules::Symmetry;
use bough_term::{Op, TermId};
use bough_theory::Rule;

use super::runs::RunId;
use super::{Elaborator, Proved};
use crate::steps::Reason;

impl Elaborator<'_> {
    pub(super) fn prove_breaker(&mut self, breaker: TermId, goal: &[Literal]) -> Proved {
        let run = match self.symmetry {
            Some(run) => run,
            None => self.start_symmetry_run().ok_or(Rule::CombineSymmetry)?,
        };
        self.symmetry = Some(run);
        let proof = self.search(run, &self.clause(&[breaker])).ok_or(Rule::CombineSymmetry)?;
        self.in_normal_form(RunId::USER, goal, &[proof]).ok_or(Rule::CombineSymmetry)
    }

    /// A search that knows the order on the keys, and the assertions that bound a term or tell two apart.
    fn start_symmetry_run(&mut self) -> Option<RunId> {
        let broken = self.runs[RunId::USER].solver().results().symmetry.clone();
        let symmetry =
            Symmetry { constants: &broken.constants, keys: &broken.keys, swaps: &broken.swaps };
        let conclusion = symmetry.conclusion(self.terms, usize::MAX)?;
        let mut premises =
            vec![self.steps.add(self.clause(&[conclusion]), Reason::Symmetry(Box::new(broken)))];
        for &assertion in &self.problem.assertions {
            for conjunct in self.terms.operands(assertion, Op::And, usize::MAX) {
                let cases = self.terms.operands(conjunct, Op::Or, usize::MAX);
                let is_simple = match cases[..] {
                    [only] => {
                        matches!(self.terms.op(self.terms.strip_not(only).0), Op::Eq | Op::Distinct)
                    }
                    _ => cases.iter().all(|&case| self.terms.op(case) == Op::Eq),
                };
                if is_simple {
                    premises.extend(self.assertion(conjunct));
                }
            }
        }
        self.start_run(RunId::USER, &premises)
    }
}
