//! The reason for an `unknown`, in the words of each dialect. Clients match them exactly.

use bough_combine::{Answer, Cause, Reason};
use bough_term::Stop;

use super::problem::Problem;
use crate::cli::dialect::Dialect;
use crate::cli::output::quote_string;
use crate::watchdog::Cause as Limit;

impl Problem {
    fn reason(&self) -> Option<(&Reason, Option<Limit>)> {
        let Some(Answer::Unknown(reason)) = &self.last_answer else { return None };
        Some((reason, self.cancelled_by))
    }

    /// The reason in full, if the last answer was `unknown`.
    pub fn reason_text(&self) -> Option<String> {
        let (reason, cause) = self.reason()?;
        Some(match (reason, cause) {
            (Reason::Stopped(Stop::OutOfTicks), _) => "max. resource limit exceeded".into(),
            (Reason::Stopped(_), Some(Limit::Memory)) => "memout".into(),
            (Reason::Stopped(_), Some(Limit::Interrupt)) => "canceled".into(),
            (Reason::Stopped(_), _) => "timeout".into(),
            (Reason::Incomplete(_, detail), _) => format!("(incomplete {detail})"),
            (Reason::Internal(detail), _) => format!("internal error: {detail}"),
        })
    }

    /// The value of `:reason-unknown`, if the last answer was `unknown`.
    pub fn reason_value(&self, dialect: Dialect) -> Option<String> {
        let (reason, cause) = self.reason()?;
        let has_quantifier =
            || self.assertions.iter().any(|assertion| self.terms.has_quantifier(assertion.formula));
        let words = match (dialect, reason, cause) {
            (Dialect::Z3, Reason::Incomplete(Cause::NonlinearArithmetic, _), _) => {
                "\"(incomplete (theory arithmetic))\""
            }
            (Dialect::Z3, Reason::Incomplete(..), _) if has_quantifier() => {
                "\"(incomplete quantifiers)\""
            }
            (Dialect::Z3, Reason::Incomplete(..), _) => "\"unknown\"",
            (Dialect::Cvc5, Reason::Incomplete(..), _) => "incomplete",
            (Dialect::Cvc5, Reason::Stopped(Stop::OutOfTicks), _) => "resourceout",
            (Dialect::Cvc5, Reason::Stopped(_), Some(Limit::Memory)) => "memout",
            (Dialect::Cvc5, Reason::Stopped(_), Some(Limit::Interrupt)) => "interrupted",
            (Dialect::Cvc5, Reason::Stopped(_), _) => "timeout",
            _ => return self.reason_text().map(|text| quote_string(&text)),
        };
        Some(words.into())
    }
}
