//! `check-sat`, and the limits that it runs under.

use std::time::Duration;

use bough_combine::{Answer, Reason};
use bough_syntax::Written;
use bough_term::{Stop, TermId};

use super::problem::{LastCheck, Problem};
use super::{Failure, Reply, Session};
use crate::options::Key;

impl Session {
    pub(super) fn check(&mut self, assumptions: &[Written<'_>]) -> Reply {
        let formulas: Vec<TermId> = assumptions.iter().map(|assumption| assumption.term).collect();
        let options = self.options.clone();
        let answer = self.limited(|problem| {
            let (solver, terms) = problem.edit(&options);
            let ticks = Some(options.numeral(Key::ResourceLimit))
                .filter(|&ticks| ticks > 0)
                .unwrap_or(u64::MAX);
            terms.meter().clone().with_budget(ticks, || solver.check(terms, &formulas))
        })?;
        let assumptions = assumptions
            .iter()
            .map(|assumption| (assumption.term, assumption.expr.to_string()))
            .collect();
        self.problem.last_check = Some(LastCheck { answer: answer.clone(), assumptions });
        if options.is_on(Key::Explain) {
            for entry in self.folds()? {
                self.output.note(&format!("; {}", entry.replace('\n', "\n;")));
            }
        }
        Ok(Some(match answer {
            Answer::Sat if options.is_on(Key::DumpModels) => {
                self.output.reply("sat");
                self.limited(Problem::model_text)??
            }
            Answer::Sat => "sat".into(),
            Answer::Unsat => "unsat".into(),
            Answer::Unknown(reason) => {
                if options.numeral(Key::Verbosity) > 0
                    || options.is_on(Key::Explain)
                    || self.output.diagnostic.is_terminal()
                {
                    self.output.note(&format!("; the reason for unknown: {}", describe(&reason)));
                    self.advice()
                        .into_iter()
                        .for_each(|advice| self.output.note(&format!("; {advice}")));
                }
                "unknown".into()
            }
        }))
    }

    /// Runs `work` under the time limit.
    pub(super) fn limited<T>(
        &mut self,
        work: impl FnOnce(&mut Problem) -> T,
    ) -> Result<T, Failure> {
        let limit = Duration::from_millis(self.options.numeral(Key::Timeout));
        let deadline =
            (!limit.is_zero()).then(|| self.timer.start(self.problem.terms.meter(), limit));
        let _deadline =
            deadline.transpose().map_err(|error| format!("cannot start the timer: {error}"))?;
        Ok(work(&mut self.problem))
    }
}

/// The reason for an `unknown`, beginning with the words that clients of z3 look for.
pub(super) fn describe(reason: &Reason) -> String {
    match reason {
        Reason::Stopped(Stop::Cancelled) => "timeout".into(),
        Reason::Stopped(Stop::OutOfTicks) => "max. resource limit exceeded".into(),
        Reason::Incomplete(detail) => format!("(incomplete {detail})"),
        Reason::Internal(detail) => format!("internal error: {detail}"),
    }
}
