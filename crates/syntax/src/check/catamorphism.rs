//! RADA's `define-catamorphism`, whose body and postcondition may mention names declared later.
//!
//! The function is declared at once and its text is kept. It is complete when the term store has its
//! equation. Cutting the store back can take an equation away and leave the function, which then waits
//! again; so the store, and no flag here, says which are complete.

use bough_term::{FunctionId, Terms};
use bumpalo::Bump;

use super::binders::attributes;
use super::terms::Expr;
use super::{Checked, Checker, Context, expected};
use crate::diagnostic::{Fault, Position, Source};
use crate::{Diagnostic, Form, SExpr};

/// A catamorphism in scope, with the text of its command.
#[derive(Clone)]
pub(super) struct Catamorphism {
    function: FunctionId,
    text: Box<str>,
    start: Position,
    /// The offset of the postcondition, or else of the name.
    claim_at: u32,
}

struct Parts<'a> {
    name: Expr<'a>,
    parameters: Expr<'a>,
    range: Expr<'a>,
    body: Expr<'a>,
    post_condition: Option<Expr<'a>>,
}

impl Catamorphism {
    fn source(&self) -> Source<'_> {
        Source { text: &self.text, start: self.start }
    }
}

impl<'a> Parts<'a> {
    fn of(command: &SExpr<'a>) -> Checked<Parts<'a>> {
        let usage = || {
            expected(
                command,
                "(define-catamorphism name ((name sort)...) sort term [:post-cond formula])",
            )
        };
        let Some([_, name, parameters, range, body, rest @ ..]) = command.list() else {
            return Err(usage());
        };
        let post_condition = match attributes(rest)?[..] {
            [] => None,
            [("post-cond", Some(formula))] => Some(formula),
            _ => return Err(usage()),
        };
        Ok(Parts { name, parameters, range, body, post_condition })
    }
}

impl<'a> Context<'_, 'a> {
    pub(super) fn define_catamorphism(&mut self, form: &Form<'a>) -> Checked<()> {
        let parts = Parts::of(&form.expr)?;
        let function = self.declare_recursive(parts.name, parts.parameters, parts.range)?;
        let claim_at = parts.post_condition.unwrap_or(parts.name).at();
        let Source { text, start } = form.source;
        self.checker.catamorphisms.push(Catamorphism {
            function,
            text: text.into(),
            start,
            claim_at,
        });
        match self.checker.complete(self.terms, function, &parts) {
            Err(fault) if !fault.is_unknown_name => Err(fault),
            _ => Ok(()),
        }
    }
}

impl Checker {
    /// An error at the postcondition of `function`, if that is a catamorphism in scope.
    pub fn post_condition_error(&self, function: FunctionId, cause: &str) -> Option<Diagnostic> {
        let found =
            self.catamorphisms.iter().find(|catamorphism| catamorphism.function == function)?;
        Some(found.source().locate(Fault::new(found.claim_at, cause)))
    }

    /// Completes all that can be, and gives the error of the first that cannot.
    pub(super) fn complete_catamorphisms(&mut self, terms: &mut Terms) -> Result<(), Diagnostic> {
        let waiting =
            self.catamorphisms.iter().filter(|found| terms.definition(found.function).is_none());
        let mut outcome = Ok(());
        for catamorphism in waiting.cloned().collect::<Vec<_>>() {
            let (arena, source) = (Bump::new(), catamorphism.source());
            let form = source.parse(&arena)?;
            let completed = Parts::of(&form.expr)
                .and_then(|parts| self.complete(terms, catamorphism.function, &parts));
            outcome = outcome.and(completed.map_err(|fault| source.locate(fault)));
        }
        outcome
    }

    fn complete(
        &mut self,
        terms: &mut Terms,
        function: FunctionId,
        parts: &Parts<'_>,
    ) -> Checked<()> {
        self.attempt(terms, |context| {
            context.define_recursive(function, parts.parameters, parts.body, parts.post_condition)
        })
    }
}
