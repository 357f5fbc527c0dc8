//! `get-info` and statistics.

use bough_theory::Topic;

use super::{Failure, Interpreter, UNSUPPORTED, list};
use crate::cli::dialect::Dialect;
use crate::cli::output::quote_string;
use crate::watchdog::resident_bytes;

impl Interpreter {
    pub(super) fn get_info(&mut self, name: &str) -> Result<String, Failure> {
        let value = match name {
            "name" => quote_string("Bough"),
            "version" => quote_string(&self.persona.version),
            "authors" => quote_string("The Bough developers"),
            "error-behavior" => {
                if self.stops_at_errors { "immediate-exit" } else { "continued-execution" }.into()
            }
            "assertion-stack-levels" => self.problem.depth().to_string(),
            "rlimit" => self.units_used().to_string(),
            "all-statistics" if self.persona.dialect == Dialect::Cvc5 => {
                let entry = |(name, value): (&str, String)| {
                    let is_count = value.bytes().all(|byte| byte.is_ascii_digit());
                    let value = if is_count { value } else { quote_string(&value) };
                    format!("({} {value})", quote_string(name))
                };
                list(self.statistics().into_iter().map(entry))
            }
            "all-statistics" => return Ok(list(self.statistics().into_iter().map(attribute))),
            "assumptions" => {
                list(self.assumptions()?.iter().map(|assumption| quote_string(assumption)))
            }
            "folds" => format!("({})", self.folds()?.join("\n ")),
            "advice" => quote_string(&self.advice().unwrap_or_default()),
            "reason-unknown" => {
                match (self.problem.reason_value(self.persona.dialect), self.persona.dialect) {
                    (Some(reason), _) => reason,
                    (None, Dialect::Z3) => quote_string(""),
                    // Why3 forgives this error by its exact text.
                    (None, Dialect::Cvc5) => return Ok(CVC5_HAS_NO_REASON.into()),
                    (None, Dialect::Bough) => {
                        return Err(format!(
                            "there is no reason to give: {}",
                            self.problem.state()
                        )
                        .into());
                    }
                }
            }
            _ => return Ok(UNSUPPORTED.into()),
        };
        Ok(format!("(:{name} {value})"))
    }

    /// Writes the statistics, one a line, in the form and on the channel of the dialect.
    pub fn report_statistics(&mut self) {
        let mut entries = self.statistics();
        if self.persona.dialect == Dialect::Bough {
            entries.extend(
                self.problem.reason_text().map(|text| ("reason-unknown", quote_string(&text))),
            );
            entries.extend(self.advice().map(|advice| ("advice", quote_string(&advice))));
        }
        if self.persona.dialect == Dialect::Cvc5 {
            return entries
                .iter()
                .for_each(|(name, value)| self.output.note(&format!("{name} = {value}")));
        }
        let lines: Vec<String> = entries.into_iter().map(attribute).collect();
        let text = format!("({})", lines.join("\n "));
        if self.persona.dialect == Dialect::Z3 {
            self.output.reply(&text)
        } else {
            self.output.note(&text)
        }
    }

    fn assumptions(&mut self) -> Result<Vec<String>, Failure> {
        self.limited(|problem| {
            let (solver, terms) = problem.solver();
            solver.report(terms, Topic::Assumptions)
        })
    }

    /// What is known of each recursive definition.
    pub(super) fn folds(&mut self) -> Result<Vec<String>, Failure> {
        self.limited(|problem| {
            let (solver, terms) = problem.solver();
            solver.report(terms, Topic::Definitions)
        })
    }

    /// What held up the last check. It is no part of the reason, which clients match exactly.
    pub(super) fn advice(&mut self) -> Option<String> {
        self.problem.reason_text()?;
        self.problem.report(Topic::Advice).pop()
    }

    /// The work so far, in the units of the resource limit.
    fn units_used(&self) -> u64 {
        self.problem.terms.meter().ticks().div_ceil(self.persona.dialect.ticks_per_unit())
    }

    /// Each counter's name and value.
    fn statistics(&self) -> Vec<(&'static str, String)> {
        let solver = self.problem.solver.as_ref();
        let mut counters =
            solver.map(|solver| solver.statistics(&self.problem.terms)).unwrap_or_default();
        self.problem.interpolation.report(&mut counters);
        let mut entries: Vec<_> =
            counters.iter().map(|(name, count)| (name, count.to_string())).collect();
        let elapsed = self.started.elapsed();
        if self.persona.dialect == Dialect::Cvc5 {
            entries.push(("resource::resourceUnitsUsed", self.units_used().to_string()));
            entries.push(("global::totalTime", format!("{}ms", elapsed.as_millis())));
        } else {
            let megabytes = |bytes: u64| format!("{:.2}", bytes as f64 / f64::from(1 << 20));
            entries.extend(resident_bytes().map(|bytes| ("memory", megabytes(bytes))));
            entries.push(("rlimit-count", self.units_used().to_string()));
            entries.push(("time", format!("{:.3}", elapsed.as_secs_f64())));
        }
        entries
    }
}

const CVC5_HAS_NO_REASON: &str =
    "(error \"Can't get-info :reason-unknown when the last result wasn't unknown!\")";

fn attribute((name, value): (&str, String)) -> String {
    format!(":{name} {value}")
}
