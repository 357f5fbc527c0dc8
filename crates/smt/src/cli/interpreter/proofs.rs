//! `get-proof` and `--proof`.

use std::fs::File;
use std::io::Write;
use std::path::Path;

use bough_combine::Answer;
use bough_session::Session;

use super::{Failure, Interpreter, Reply};

impl Interpreter {
    /// Has the proof of each `unsat` written to a new file.
    pub fn write_proofs_to(&mut self, path: &Path) -> Result<(), String> {
        let started = File::create(path)
            .and_then(|mut file| file.write_all(Session::proof_header().as_bytes()).map(|()| file));
        let file =
            started.map_err(|error| format!("{}: cannot be written: {error}", path.display()))?;
        self.extras.proofs = Some(file);
        Ok(())
    }

    /// The refutation of the last check. It gets the limits anew, and what they cut short is trusted.
    fn refutation(&mut self) -> Result<Option<String>, Failure> {
        let query = self.checks;
        self.metered(|problem| problem.refutation(query))
    }

    pub(super) fn write_proof(&mut self) -> Result<(), Failure> {
        if self.extras.proofs.is_some()
            && let Some(text) = self.refutation()?
            && let Some(file) = &mut self.extras.proofs
        {
            file.write_all(text.as_bytes())
                .map_err(|error| format!("the proof cannot be written: {error}"))?;
        }
        Ok(())
    }

    pub(super) fn get_proof(&mut self) -> Reply {
        if self.problem.last_answer != Some(Answer::Unsat) {
            return Err(format!("proof is not available: {}", self.problem.state()).into());
        }
        let text = self
            .refutation()?
            .ok_or(
            "proof is not available: set :produce-proofs before the check, and define no recursive function after it",
        )?;
        Ok(Some(Session::proof_header() + text.trim_end()))
    }
}
