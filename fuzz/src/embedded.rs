//! The solver in this process, on the same session as the binary's.

use bough_combine::{Answer, Settings};
use bough_session::{Label, Session};
use bough_syntax::{Checker, Command, Reader};
use bough_term::{Meter, TermId};

/// A session that runs commands.
pub struct Embedded(pub Session);

impl Embedded {
    pub fn new(settings: &Settings) -> Embedded {
        let mut session = Session::new(&bough_smt::setup(), Meter::default(), Checker::default());
        session.configure(settings.clone());
        Embedded(session)
    }

    /// Runs commands, each within `ticks`, and gives the answers to the checks. Queries are passed
    /// over. The result is `None` if a command is refused.
    pub fn run(&mut self, text: &str, ticks: u64) -> Option<Vec<Answer>> {
        let (mut reader, mut answers) = (Reader::new(), Vec::new());
        reader.feed(text.as_bytes());
        while let Some(form) = reader.next_form() {
            let command = self.0.checker.check(&mut self.0.terms, &form.ok()?).ok()?;
            let meter = self.0.terms.meter().clone();
            meter.with_budget(ticks, || self.execute(&command, &mut answers))?;
        }
        Some(answers)
    }

    fn execute(&mut self, command: &Command<'_>, answers: &mut Vec<Answer>) -> Option<()> {
        let session = &mut self.0;
        session.accept_definitions().ok()?;
        match *command {
            Command::Assert(formula, name) => session
                .assert(formula.term, Label { is_tracked: name.is_some(), ..Label::default() }),
            Command::Bridge(bridge) => session.accept_bridge(bridge).ok()?,
            Command::Check(ref assumptions) => {
                let formulas: Vec<TermId> =
                    assumptions.iter().map(|formula| formula.term).collect();
                answers.push(session.check(&formulas));
            }
            Command::Push(levels) => session.push(levels),
            Command::Pop(levels) if !session.pop(levels) => return None,
            _ => {}
        }
        Some(())
    }
}
