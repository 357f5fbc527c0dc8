//! The proof of the last `unsat`, and the check that an answer must pass if proofs are checked.

use bough_check::{Problem, check_problem};
use bough_proof::{Proof, header, prove};
use bough_term::TermId;
use bough_theory::{Answer, Cause, Reason};

use crate::Session;

/// What proofs need to know of the last query.
#[derive(Default)]
pub(crate) struct Proofs {
    assumptions: Vec<TermId>,
    /// Made when it is first asked for.
    proof: Option<Proof>,
}

impl Proofs {
    pub(crate) fn of_query(assumptions: &[TermId]) -> Self {
        Self { assumptions: assumptions.to_vec(), proof: None }
    }
}

impl Session {
    /// The refutation of the last query, under the number of its check in the script and without the first line
    /// of a proof. There is none unless the answer was `unsat` and the settings asked for proofs.
    pub fn refutation(&mut self, query: u64) -> Option<String> {
        if self.last_answer != Some(Answer::Unsat) {
            return None;
        }
        Some(format!("(query {query})\n{}", self.proof()?.text))
    }

    /// The first line of a proof.
    pub fn proof_header() -> String {
        header()
    }

    fn problem(&self) -> Problem {
        let asserted = self.assertions.iter().map(|assertion| assertion.formula);
        let assertions = asserted.chain(self.proofs.assumptions.iter().copied()).collect();
        Problem { assertions, functions: self.checker.functions() }
    }

    fn proof(&mut self) -> Option<&Proof> {
        if self.proofs.proof.is_none() {
            let (problem, assumed) = (self.problem(), self.proofs.assumptions.len());
            let solver = self.solver.as_mut().filter(|solver| solver.settings().for_proofs)?;
            self.proofs.proof = Some(prove(&mut self.terms, solver, &problem, assumed));
        }
        self.proofs.proof.as_ref()
    }

    /// The answer, or `unknown` if a proof that it rests on is rejected or has a gap.
    pub(crate) fn confirm(&mut self, answer: Answer) -> Answer {
        if answer != Answer::Unsat || self.proof().is_none() {
            return answer;
        }
        let problem = self.problem();
        let Some(proof) = &self.proofs.proof else { return answer };
        let text = format!("{}(query 1)\n{}", header(), proof.text);
        if let Err(invalid) = check_problem(&mut self.terms, &problem, text.as_bytes()) {
            return Answer::Unknown(Reason::Internal(format!("the proof is {invalid}")));
        }
        match (proof.gaps.first(), self.terms.meter().poll()) {
            (None, _) => answer,
            (Some(_), Err(stop)) => Answer::Unknown(Reason::Stopped(stop)),
            (Some(rule), Ok(())) => {
                let detail = format!("no proof was found for a step of the rule {}", rule.name());
                Answer::Unknown(Reason::Incomplete(Cause::Unproved, detail))
            }
        }
    }
}
