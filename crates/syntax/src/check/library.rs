//! Terms, sorts and declarations outside any command, as the library makes them.
//!
//! After an error, the checker and the terms are as they were. What has no text has no position, so
//! its error is the cause alone.

use bough_term::{FunctionId, FunctionKind, SortId, TermId, Terms};

use super::{Checked, Checker, Context};
use crate::{AtomKind, Diagnostic, Form, SExpr};

fn symbol(text: &str) -> SExpr<'_> {
    SExpr::Atom { at: 0, kind: AtomKind::QuotedSymbol, text }
}

/// Calls `work` on `name`, or on `(_ name indices...)`.
fn with_identifier<T>(name: &str, indices: &[&str], work: impl FnOnce(&SExpr<'_>) -> T) -> T {
    if indices.is_empty() {
        return work(&symbol(name));
    }
    let mut items = vec![SExpr::Atom { at: 0, kind: AtomKind::Symbol, text: "_" }, symbol(name)];
    for &text in indices {
        let is_numeral = name != "is" && text.bytes().all(|byte| byte.is_ascii_digit());
        let kind = if is_numeral { AtomKind::Numeral } else { AtomKind::QuotedSymbol };
        items.push(SExpr::Atom { at: 0, kind, text });
    }
    work(&SExpr::List { at: 0, items: &items })
}

impl Checker {
    /// Checks a part of a form as a closed term.
    pub fn check_term<'a>(
        &mut self,
        terms: &mut Terms,
        form: &Form<'a>,
        part: &'a SExpr<'a>,
    ) -> Result<TermId, Diagnostic> {
        self.attempt(terms, |context| context.term(part)).map_err(|fault| form.source.locate(fault))
    }

    /// Checks a part of a form as a sort.
    pub fn check_sort<'a>(
        &mut self,
        terms: &mut Terms,
        form: &Form<'a>,
        part: &'a SExpr<'a>,
    ) -> Result<SortId, Diagnostic> {
        self.attempt(terms, |context| context.sort(part)).map_err(|fault| form.source.locate(fault))
    }

    /// Applies the function or operator with this name and these indices.
    pub fn apply(
        &mut self,
        terms: &mut Terms,
        (name, indices): (&str, &[&str]),
        ascription: Option<SortId>,
        args: &mut [TermId],
    ) -> Result<TermId, String> {
        with_identifier(name, indices, |head| {
            self.unlocated(terms, |context| {
                context.apply_identifier(head, head, ascription, args, &[])
            })
        })
    }

    /// Applies the sort constructor with this name.
    pub fn apply_sort(
        &mut self,
        terms: &mut Terms,
        name: &str,
        parameters: &[SortId],
    ) -> Result<SortId, String> {
        self.unlocated(terms, |context| context.apply_sort(&symbol(name), parameters))
    }

    /// Declares a function or a constant.
    pub fn declare(
        &mut self,
        terms: &mut Terms,
        name: &str,
        (domain, range): (&[SortId], SortId),
        kind: FunctionKind,
    ) -> Result<FunctionId, String> {
        let name = symbol(name);
        self.unlocated(terms, |context| context.declare_function(&name, domain, range, kind))
    }

    fn unlocated<'a, T>(
        &mut self,
        terms: &mut Terms,
        work: impl FnOnce(&mut Context<'_, 'a>) -> Checked<T>,
    ) -> Result<T, String> {
        self.attempt(terms, work).map_err(|fault| fault.cause)
    }
}
