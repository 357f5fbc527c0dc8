//! Declarations and definitions of functions.

use bough_term::{Definition, FunctionId, FunctionKind, SortId};

use super::binders::pair;
use super::terms::Expr;
use super::{Checked, Context, Meaning, counted, expected, list, new_name};
use crate::SExpr;

impl<'a> Context<'_, 'a> {
    pub(super) fn declare_function(
        &mut self,
        name: &SExpr<'a>,
        domain: &[SortId],
        range: SortId,
        kind: FunctionKind,
    ) -> Checked<FunctionId> {
        let function = self.terms.declare_function(new_name(name)?, domain, range, kind);
        let meaning = match domain {
            [] => Meaning::Constant(function, self.terms.apply(function, &[])),
            _ => Meaning::Function(function),
        };
        self.name_function(name, meaning)?;
        Ok(function)
    }

    pub(super) fn define_macro(
        &mut self,
        name: Expr<'a>,
        parameters: Option<Expr<'a>>,
        range: Expr<'a>,
        body: Expr<'a>,
    ) -> Checked<()> {
        let parameters =
            parameters.map_or(Ok(Vec::new()), |parameters| self.bind_variables(parameters))?.into();
        let range = self.sort(range)?;
        let body = self.term_of_sort(body, range)?;
        self.name_function(name, Meaning::Macro { parameters, body })
    }

    /// Declares a function whose equation follows.
    pub(super) fn declare_recursive(
        &mut self,
        name: Expr<'a>,
        parameters: Expr<'a>,
        range: Expr<'a>,
    ) -> Checked<FunctionId> {
        let parameters = list(parameters, "a list of (name sort)")?.iter();
        let domain = parameters
            .map(|parameter| self.sort(pair(parameter, "(name sort)")?.1))
            .collect::<Checked<Vec<_>>>()?;
        let range = self.sort(range)?;
        self.declare_function(name, &domain, range, FunctionKind::Recursive)
    }

    pub(super) fn define_recursive(
        &mut self,
        function: FunctionId,
        parameters: Expr<'a>,
        body: Expr<'a>,
        post_condition: Option<Expr<'a>>,
    ) -> Checked<()> {
        let parameters = self.bind_variables(parameters)?;
        let body = self.term_of_sort(body, self.terms.function(function).range)?;
        let post_condition =
            post_condition.map(|formula| self.term_of_sort(formula, SortId::BOOL)).transpose()?;
        self.locals.truncate(0);
        self.variables.clear();
        self.terms.define_function(function, Definition { parameters, body, post_condition });
        Ok(())
    }

    pub(super) fn define_mutually_recursive(
        &mut self,
        headers: Expr<'a>,
        bodies: Expr<'a>,
    ) -> Checked<()> {
        let mut declared = Vec::new();
        for header in list(headers, "a list of (name ((name sort)...) sort)")? {
            let Some([name, parameters, range]) = header.list() else {
                return Err(expected(header, "(name ((name sort)...) sort)"));
            };
            declared.push((self.declare_recursive(name, parameters, range)?, parameters));
        }
        let wanted =
            format!("a list of {}, one for each function", counted(declared.len(), "term"));
        let bodies = bodies
            .list()
            .filter(|items| items.len() == declared.len())
            .ok_or_else(|| expected(bodies, &wanted))?;
        for ((function, parameters), body) in declared.into_iter().zip(bodies) {
            self.define_recursive(function, parameters, body, None)?;
        }
        Ok(())
    }
}
