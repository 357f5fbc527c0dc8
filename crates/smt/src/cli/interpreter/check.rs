//! `check-sat`, and the limits that it and the other long commands run under.

use std::time::Duration;

use bough_combine::{Answer, Reason};
use bough_syntax::Written;
use bough_term::{Stop, TermId};
use bough_theory::Topic;

use super::problem::Problem;
use super::{Failure, Interpreter, Reply, Verdict};
use crate::cli::options::Key;
use crate::cli::status_line::StatusLine;
use crate::watchdog::{Cause, Limits};

impl Interpreter {
    /// `milliseconds` is a time limit for this check alone.
    pub(super) fn check(
        &mut self,
        assumptions: &[Written<'_>],
        milliseconds: Option<u64>,
    ) -> Reply {
        let formulas: Vec<TermId> = assumptions.iter().map(|assumption| assumption.term).collect();
        if self.problem.overflowing_depth.is_some() {
            self.problem.last_answer = Some(Answer::Unknown(Reason::Stopped(Stop::Cancelled)));
            (self.problem.cancelled_by, self.problem.assumptions) =
                (Some(Cause::Memory), Vec::new());
            self.record_verdict("unknown");
            self.note_reason();
            return Ok(Some("unknown".into()));
        }
        let mut limits = self.limits();
        limits.time = limits.time.into_iter().chain(milliseconds.map(Duration::from_millis)).min();
        self.watchdog.start(limits, Some(self.output.late_reply())).map_err(no_watchdog)?;
        let status = self.extras.status_line.then(|| StatusLine::start(self.problem.terms.meter()));
        let (mark, ticks) = (self.problem.terms.mark(), self.tick_limit());
        let meter = self.problem.terms.meter().clone();
        let started = meter.ticks();
        let answer = meter.with_budget(ticks, || self.problem.check(&formulas));
        drop(status);
        let outcome = self.watchdog.finish();
        // A theory that was cut short may have given up for what looks like a reason of its own.
        let is_cut_short = outcome.cause.is_some() && matches!(answer, Answer::Unknown(_));
        let answer = if outcome.has_replied || is_cut_short {
            Answer::Unknown(Reason::Stopped(Stop::Cancelled))
        } else {
            answer
        };
        self.problem.assumptions = assumptions
            .iter()
            .map(|assumption| (assumption.term, assumption.expr.to_string()))
            .collect();
        (self.problem.last_answer, self.problem.cancelled_by) =
            (Some(answer.clone()), outcome.cause);
        self.record_verdict(match answer {
            Answer::Sat => "sat",
            Answer::Unsat => "unsat",
            Answer::Unknown(_) => "unknown",
        });
        if answer == Answer::Sat {
            self.draw_model();
        }
        if self.wants_notes() {
            for note in self.problem.report(Topic::Notes) {
                self.output.note(&format!("; {note}"));
            }
        }
        if self.options.is_on(Key::Explain) && outcome.cause != Some(Cause::Memory) {
            let proof = self.problem.report(Topic::Proof);
            // The explanation is part of the check, and gets what the search has left of its ticks.
            let left = ticks.saturating_sub(meter.ticks() - started);
            let folds = meter.with_budget(left, || self.folds())?;
            for entry in folds.into_iter().chain(proof) {
                self.output.note(&format!("; {}", entry.replace('\n', "\n;")));
            }
        }
        Ok(Some(match answer {
            Answer::Sat if self.options.is_on(Key::DumpModels) => {
                self.output.reply("sat");
                self.limited(Problem::model_text)??
            }
            Answer::Sat => "sat".into(),
            Answer::Unsat => {
                self.write_proof()?;
                "unsat".into()
            }
            Answer::Unknown(_) => {
                self.note_reason();
                if outcome.cause == Some(Cause::Memory) {
                    self.problem.solver = None;
                    self.problem.terms.truncate(mark);
                }
                self.output.is_answered = outcome.has_replied;
                "unknown".into()
            }
        }))
    }

    fn record_verdict(&mut self, answer: &'static str) {
        let stated = self.stated_status.take();
        if let Some(verdicts) = &mut self.extras.verdicts {
            verdicts.push(Verdict { answer, stated, reason: self.problem.reason_text() });
        }
    }

    /// Whether a person is reading, who wants to know more than the reply.
    fn wants_notes(&self) -> bool {
        self.options.numeral(Key::Verbosity) > 0
            || self.options.is_on(Key::Explain)
            || self.output.diagnostic.is_terminal()
    }

    fn note_reason(&mut self) {
        if self.wants_notes() {
            let reason = self.problem.reason_text().unwrap_or_default();
            self.output.note(&format!("; the reason for unknown: {reason}"));
            self.advice().into_iter().for_each(|advice| self.output.note(&format!("; {advice}")));
        }
    }

    /// Runs `work` under the limits on time and memory.
    pub(super) fn limited<T>(
        &mut self,
        work: impl FnOnce(&mut Problem) -> T,
    ) -> Result<T, Failure> {
        self.watchdog.start(self.limits(), None).map_err(no_watchdog)?;
        let result = work(&mut self.problem);
        self.watchdog.finish();
        Ok(result)
    }

    /// Runs `work` under the resource limit too.
    pub(super) fn metered<T>(
        &mut self,
        work: impl FnOnce(&mut Problem) -> T,
    ) -> Result<T, Failure> {
        let (meter, ticks) = (self.problem.terms.meter().clone(), self.tick_limit());
        self.limited(|problem| meter.with_budget(ticks, || work(problem)))
    }

    pub(super) fn limits(&self) -> Limits {
        let positive = |key| Some(self.options.numeral(key)).filter(|&limit| limit > 0);
        Limits {
            time: positive(Key::Timeout).map(Duration::from_millis),
            bytes: positive(Key::MemoryLimit).map(|megabytes| megabytes.saturating_mul(1 << 20)),
        }
    }

    fn tick_limit(&self) -> u64 {
        match self.options.numeral(Key::ResourceLimit) {
            0 => u64::MAX,
            units => units.saturating_mul(self.persona.dialect.ticks_per_unit()),
        }
    }
}

fn no_watchdog(error: std::io::Error) -> Failure {
    format!("cannot start the thread that keeps the limits: {error}").into()
}
