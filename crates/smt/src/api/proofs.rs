//! Proofs of `unsat`.

use std::fmt;

use bough_theory::Settings;

use super::{Answer, Error, Reason, Solver};

/// A proof that the checker has accepted. It prints in the format that `bough-check` reads, as the refutation of
/// the first check of a script with the same declarations and assertions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proof {
    text: String,
    trusted: Vec<(String, u64)>,
}

impl Proof {
    /// The rules of the steps that it states without proving them, each with how many there are.
    pub fn trusted_steps(&self) -> &[(String, u64)] {
        &self.trusted
    }
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Solver {
    /// Has later checks log what [`Solver::proof`] needs.
    pub fn set_produce_proofs(&mut self, is_wanted: bool) {
        self.produces_proofs = is_wanted;
        self.configure_proofs(self.session.settings().checks_proofs);
    }

    /// Has later checks prove each `unsat` and check the proof, and likewise the refutations that the check of
    /// a model rests on. The answer is [`Answer::Unknown`] if a proof is rejected or cannot be completed.
    pub fn set_check_proofs(&mut self, is_wanted: bool) {
        self.configure_proofs(is_wanted);
    }

    fn configure_proofs(&mut self, checks_proofs: bool) {
        let for_proofs = self.produces_proofs || checks_proofs;
        self.session.configure(Settings {
            for_proofs,
            checks_proofs,
            ..self.session.settings().clone()
        });
    }

    /// The proof of the last check, which must have answered [`Answer::Unsat`] with proofs on. A step that a
    /// limit cuts short is left as a trusted one.
    pub fn proof(&mut self) -> Result<Proof, Error> {
        if self.last_answer != Some(Answer::Unsat) {
            return Err(Error::NoProof);
        }
        let (found, _) = self.limited(|solver| solver.session.checked_proof())?;
        let (text, verdict) = found.ok_or(Error::NoProof)?;
        match verdict {
            Ok(report) => Ok(Proof { text, trusted: report.trusted.into_iter().collect() }),
            Err(invalid) => Err(Error::GaveUp(Reason::Internal(format!("the proof is {invalid}")))),
        }
    }
}
