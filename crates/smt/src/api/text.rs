//! Reading and writing SMT-LIB text.

use bough_syntax::{Diagnostic, Form, Reader, SExpr};

use super::error::located;
use super::{Error, Solver, Sort, Term};

/// The commands that only give names a meaning, with nothing to prove.
const DECLARATIONS: &str = "declare-const declare-fun declare-sort declare-datatype declare-datatypes \
    define-const define-fun define-sort define-fun-rec define-funs-rec";

fn reader(text: &str) -> Reader {
    let mut reader = Reader::new();
    reader.feed(text.as_bytes());
    reader.finish();
    reader
}

impl Solver {
    /// Carries out SMT-LIB's commands that declare or define sorts and functions: all of them, or none.
    ///
    /// This also gives parametric and mutually recursive datatypes.
    pub fn declare(&mut self, commands: &str) -> Result<(), Error> {
        self.atomically(|solver| {
            let mut reader = reader(commands);
            while let Some(form) = reader.next_form() {
                let form = form.map_err(located)?;
                let head = form.expr.list().and_then(|items| items.first()?.word());
                if !DECLARATIONS.split(' ').any(|name| Some(name) == head) {
                    return Err(located(
                        form.error(&form.expr, "expected a declaration or a definition"),
                    ));
                }
                solver.session.checker.check(&mut solver.session.terms, &form).map_err(located)?;
            }
            solver.accept_definitions()
        })
    }

    /// Reads one term in SMT-LIB syntax.
    pub fn parse_term(&mut self, text: &str) -> Result<Term, Error> {
        let term = self.parse_one(text, "expected one term", |solver, form, expr| {
            solver.session.checker.check_term(&mut solver.session.terms, form, expr)
        })?;
        Ok(self.term_handle(term))
    }

    /// Reads one sort in SMT-LIB syntax, such as `(_ BitVec 8)`.
    pub fn parse_sort(&mut self, text: &str) -> Result<Sort, Error> {
        let sort = self.parse_one(text, "expected one sort", |solver, form, expr| {
            solver.session.checker.check_sort(&mut solver.session.terms, form, expr)
        })?;
        Ok(self.sort_handle(sort))
    }

    fn parse_one<T>(
        &mut self,
        text: &str,
        complaint: &str,
        check: impl for<'a> Fn(&mut Solver, &Form<'a>, &'a SExpr<'a>) -> Result<T, Diagnostic>,
    ) -> Result<T, Error> {
        // The reader frames lists, so the text goes into one that opens on a line of its own.
        let mut reader = reader(&format!("(\n{text}\n)"));
        let located = |mut diagnostic: Diagnostic| {
            diagnostic.position.line = diagnostic.position.line.max(2) - 1;
            located(diagnostic)
        };
        self.atomically(|solver| {
            let mut found = None;
            while let Some(form) = reader.next_form() {
                let form = form.map_err(located)?;
                found = match (found, form.expr.list().unwrap_or_default()) {
                    (None, [only]) => Some(check(solver, &form, only).map_err(located)?),
                    (_, items) => {
                        return Err(located(
                            form.error(items.get(1).unwrap_or(&form.expr), complaint),
                        ));
                    }
                };
            }
            found.ok_or(Error::Syntax { line: 1, column: 1, cause: complaint.into() })
        })
    }

    /// A term in SMT-LIB syntax. A large one names its repeated parts with `let`.
    pub fn to_smtlib(&mut self, term: Term) -> Result<String, Error> {
        let term = self.own_term(term)?;
        self.in_model_universes(|solver| solver.session.terms.spelled_text(term))
            .map_err(|cause| Error::Unsupported { cause })
    }

    /// A sort in SMT-LIB syntax.
    pub fn sort_to_smtlib(&self, sort: Sort) -> Result<String, Error> {
        Ok(self.session.terms.sort_text(self.own_sort(sort)?))
    }
}
