//! Assertions, scopes, satisfiability, cores and interpolants.

use bough_combine::Settings;
use bough_interpolate::{Counters, Definitions, Failure, Interpolator, Tree};
use bough_session::Label;
use bough_term::{SortId, TermId};

use super::limits::public_reason;
use super::{Error, Reason, Solver, Term};

/// Whether formulas have a model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// They have one, and it has been checked.
    Sat,
    /// They have none.
    Unsat,
    /// The solver cannot tell.
    Unknown(Reason),
}

impl Solver {
    /// Adds a formula to the current scope.
    pub fn assert(&mut self, formula: Term) -> Result<(), Error> {
        let formula = self.closed_formulas(&[formula])?[0];
        self.session.assert(formula, Label::default());
        self.last_answer = None;
        Ok(())
    }

    /// Opens a scope. It prepares the assertions so far, and leaves to the next check what a limit cuts short.
    pub fn push(&mut self) -> Result<(), Error> {
        self.outside_definitions()?;
        self.limited_preparation(|solver| solver.session.push(1))?;
        self.last_answer = None;
        Ok(())
    }

    /// Closes the innermost scope, and frees its assertions, declarations, terms and sorts.
    pub fn pop(&mut self) -> Result<(), Error> {
        self.outside_definitions()?;
        if !self.session.pop(1) {
            return Err(Error::NoScope);
        }
        self.free_since(self.session.terms.mark());
        self.last_answer = None;
        Ok(())
    }

    /// Decides the assertions together with these formulas, which hold for this call only.
    ///
    /// With quantifiers or recursive functions the question is undecidable, and without a limit the call
    /// need not return.
    pub fn check(&mut self, assumptions: &[Term]) -> Result<Answer, Error> {
        let assumptions = self.closed_formulas(assumptions)?;
        let (answer, limit) = self.limited(|solver| solver.session.check(&assumptions))?;
        let answer = match answer {
            bough_combine::Answer::Sat => Answer::Sat,
            bough_combine::Answer::Unsat => Answer::Unsat,
            bough_combine::Answer::Unknown(reason) => Answer::Unknown(public_reason(reason, limit)),
        };
        Ok(self.last_answer.insert(answer).clone())
    }

    /// Assumptions of the last check that contradict the assertions. They need not be the fewest.
    pub fn unsat_core(&self) -> Result<Vec<Term>, Error> {
        if self.last_answer != Some(Answer::Unsat) {
            return Err(Error::NoCore);
        }
        let failed = self.session.solver.iter().flat_map(|solver| solver.failed_assumptions());
        Ok(failed.map(|&id| self.term_handle(id)).collect())
    }

    /// For formulas whose conjunction is unsatisfiable, one interpolant between each and the next. The
    /// assertions count as a part of the last formula.
    ///
    /// An interpolant follows from the one before it and the formula in between, and the last contradicts
    /// the last formula. Each has only symbols that occur both before and after it, and may have
    /// quantifiers. They are proved before they are returned.
    pub fn interpolants(&mut self, formulas: &[Term]) -> Result<Vec<Term>, Error> {
        let mut parts: Vec<Vec<TermId>> =
            self.closed_formulas(formulas)?.into_iter().map(|formula| vec![formula]).collect();
        parts.resize(parts.len().max(1), vec![TermId::TRUE]);
        if let Some(last) = parts.last_mut() {
            last.extend(self.session.assertions.iter().map(|assertion| assertion.formula));
        }
        let tree = Tree::sequence(parts);
        let (result, limit) = self.limited(|solver| {
            let (plugins, counters) = (&solver.session.setup.plugins, &mut Counters::default());
            let mut interpolator = Interpolator {
                plugins,
                decider: solver.session.setup.decider(),
                settings: Settings::default(),
                checks: true,
                definitions: Definitions::Shared,
                counters,
            };
            interpolator.interpolate(&mut solver.session.terms, &tree, None)
        })?;
        match result {
            Ok(interpolants) => {
                Ok(interpolants.into_iter().map(|id| self.term_handle(id)).collect())
            }
            Err(Failure::Satisfiable) => Err(Error::Satisfiable),
            Err(Failure::Unsupported(what)) => {
                Err(Error::Unsupported { cause: format!("interpolation with {what}") })
            }
            Err(Failure::Unknown(reason)) => Err(Error::GaveUp(public_reason(reason, limit))),
        }
    }

    fn closed_formulas(&self, terms: &[Term]) -> Result<Vec<TermId>, Error> {
        self.outside_definitions()?;
        let closed = |&term: &Term| {
            let formula = self.own_term_of_sort(term, SortId::BOOL)?;
            self.require_closed(formula, &[]).map(|()| formula)
        };
        terms.iter().map(closed).collect()
    }
}
