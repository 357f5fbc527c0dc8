//! `get-info` and statistics.

use bough_combine::{Answer, Reason};

use super::check::describe;
use super::problem::Problem;
use super::{Failure, Session, UNSUPPORTED, list};
use crate::output::quote_string;

impl Session {
    pub(super) fn get_info(&mut self, name: &str) -> Result<String, Failure> {
        let value = match name {
            "name" => quote_string("Bough"),
            "version" => quote_string(env!("CARGO_PKG_VERSION")),
            "authors" => quote_string("The Bough developers"),
            "error-behavior" => {
                if self.stops_at_errors { "immediate-exit" } else { "continued-execution" }.into()
            }
            "assertion-stack-levels" => self.problem.depth.to_string(),
            "rlimit" => self.problem.terms.meter().ticks().to_string(),
            "all-statistics" => return Ok(list(self.statistics())),
            "assumptions" => {
                list(self.assumptions().iter().map(|assumption| quote_string(assumption)))
            }
            "folds" => format!("({})", self.folds()?.join("\n ")),
            "advice" => quote_string(&self.advice().unwrap_or_default()),
            "reason-unknown" => match self.reason_unknown() {
                Some(reason) => quote_string(&describe(reason)),
                None => {
                    return Err(
                        format!("there is no reason to give: {}", self.problem.state()).into()
                    );
                }
            },
            _ => return Ok(UNSUPPORTED.into()),
        };
        Ok(format!("(:{name} {value})"))
    }

    /// Writes the statistics to the diagnostic channel, one a line.
    pub fn report_statistics(&mut self) {
        let mut lines = self.statistics();
        lines.extend(
            self.reason_unknown()
                .map(|reason| format!(":reason-unknown {}", quote_string(&describe(reason)))),
        );
        lines.extend(self.advice().map(|advice| format!(":advice {}", quote_string(&advice))));
        self.output.note(&format!("({})", lines.join("\n ")));
    }

    fn assumptions(&mut self) -> Vec<String> {
        let Problem { solver, terms, .. } = &mut self.problem;
        solver.as_mut().map(|solver| solver.trusted(terms)).unwrap_or_default()
    }

    /// What is known of each recursive definition.
    pub(super) fn folds(&mut self) -> Result<Vec<String>, Failure> {
        let options = self.options.clone();
        self.limited(|problem| {
            let (solver, terms) = problem.solver(&options);
            solver.describe(terms)
        })
    }

    /// What held up the last check. It is no part of the reason, which clients match exactly.
    pub(super) fn advice(&self) -> Option<String> {
        self.reason_unknown()?;
        self.problem.solver.as_ref()?.advice(&self.problem.terms)
    }

    fn reason_unknown(&self) -> Option<&Reason> {
        match &self.problem.last_check.as_ref()?.answer {
            Answer::Unknown(reason) => Some(reason),
            _ => None,
        }
    }

    /// Each counter as a keyword and its value.
    fn statistics(&self) -> Vec<String> {
        let counters = self
            .problem
            .solver
            .as_ref()
            .map(|solver| solver.statistics(&self.problem.terms))
            .unwrap_or_default();
        let mut lines: Vec<String> =
            counters.iter().map(|(name, count)| format!(":{name} {count}")).collect();
        lines.push(format!(":rlimit-count {}", self.problem.terms.meter().ticks()));
        lines.push(format!(":time {:.3}", self.started.elapsed().as_secs_f64()));
        lines
    }
}
