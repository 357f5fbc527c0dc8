//! The solver in this process, with scopes that free their terms as the binary's do.

use bough_combine::{Answer, Settings};
use bough_driver::Solver;
use bough_syntax::{Checker, Command, Reader, Scope};
use bough_term::{Mark, TermId, Terms};

/// A solver that runs commands.
pub struct Embedded {
    pub terms: Terms,
    pub solver: Solver,
    checker: Checker,
    scopes: Vec<(Scope, Mark)>,
}

impl Embedded {
    pub fn new(settings: &Settings) -> Embedded {
        let mut terms = Terms::new();
        let solver = Solver::new(&mut terms, &bough_smt::setup(), settings);
        Embedded { terms, solver, checker: Checker::default(), scopes: Vec::new() }
    }

    /// Runs commands, each within `ticks`, and gives the answers to the checks. Queries are passed
    /// over. The result is `None` if a command is refused.
    pub fn run(&mut self, text: &str, ticks: u64) -> Option<Vec<Answer>> {
        let (mut reader, mut answers) = (Reader::new(), Vec::new());
        reader.feed(text.as_bytes());
        while let Some(form) = reader.next_form() {
            let command = self.checker.check(&mut self.terms, &form.ok()?).ok()?;
            let meter = self.terms.meter().clone();
            meter.with_budget(ticks, || self.execute(&command, &mut answers))?;
        }
        Some(answers)
    }

    fn execute(&mut self, command: &Command<'_>, answers: &mut Vec<Answer>) -> Option<()> {
        let Embedded { terms, solver, checker, scopes } = self;
        solver.accept_definitions(terms).ok()?;
        match *command {
            Command::Assert(formula, name) => {
                _ = solver.assert(terms, formula.term, name.is_some())
            }
            Command::Bridge(bridge) => {
                let (mark, settings) = (terms.mark(), Settings::default().for_side_question());
                let mut prover =
                    bough_combine::Solver::new(terms, &bough_smt::plugins(), &settings);
                bough_bridges::check_laws(terms, &mut prover, bridge).ok()?;
                terms.truncate(mark);
            }
            Command::Check(ref assumptions) => {
                let formulas: Vec<TermId> =
                    assumptions.iter().map(|formula| formula.term).collect();
                answers.push(solver.check(terms, &formulas));
            }
            Command::Push(levels) => (0..levels).for_each(|_| {
                solver.push(terms);
                scopes.push((checker.scope(), terms.mark()));
            }),
            Command::Pop(levels) => {
                for _ in 0..levels {
                    let (names, mark) = scopes.pop()?;
                    solver.pop(terms);
                    checker.truncate(names);
                    terms.truncate(mark);
                }
            }
            _ => {}
        }
        Some(())
    }
}
