//! `let`, quantifiers, `match` and attributes.
//!
//! Only quantifiers survive as terms. A `let` name stands for its term, and a `match` becomes a chain
//! of `ite` over testers in which a pattern's variables stand for selectors.

use bough_term::{ConstructorId, SortId, TermId, quote_symbol};

use super::terms::{Expr, Stacks, Task};
use super::{Checked, Context, Meaning, counted, expected, list, new_name};
use crate::{AtomKind, SExpr};

type Items<'a> = &'a [SExpr<'a>];

impl<'a> Stacks<'a> {
    pub(super) fn open_let(&mut self, expr: Expr<'a>, items: Items<'a>) -> Checked<()> {
        let [_, SExpr::List { items: bindings, .. }, body] = items else {
            return Err(expected(expr, "(let ((name term)...) term)"));
        };
        self.tasks.push(Task::Bind { bindings, body });
        for binding in bindings.iter().rev() {
            self.tasks.push(Task::Visit(pair(binding, "(name term)")?.1));
        }
        Ok(())
    }

    /// Patterns are read by the quantifier above. Other attributes than `:named` mean nothing.
    pub(super) fn open_annotation(&mut self, expr: Expr<'a>, items: Items<'a>) -> Checked<()> {
        let [_, inner, rest @ ..] = items else {
            return Err(expected(expr, "(! term :attribute...)"));
        };
        for value in values_of(rest, "named")?.into_iter().rev() {
            let name = value.ok_or_else(|| expected(expr, "a symbol after `:named`"))?;
            self.tasks.push(Task::Label(name));
        }
        self.tasks.push(Task::Visit(inner));
        Ok(())
    }

    pub(super) fn open_match(&mut self, expr: Expr<'a>, items: Items<'a>) -> Checked<()> {
        let [_, subject, cases @ SExpr::List { items: [_, ..], .. }] = items else {
            return Err(expected(expr, "(match term ((pattern term)...))"));
        };
        self.tasks.extend([Task::Match { cases, next: 0 }, Task::Visit(subject)]);
        Ok(())
    }
}

impl<'a> Context<'_, 'a> {
    pub(super) fn bind_let(
        &mut self,
        bindings: Items<'a>,
        body: Expr<'a>,
        stacks: &mut Stacks<'a>,
    ) -> Checked<()> {
        let group = self.locals.len();
        let values = stacks.values.drain(stacks.values.len() - bindings.len()..);
        for (binding, term) in bindings.iter().zip(values) {
            self.bind(pair(binding, "(name term)")?.0, term, group)?;
        }
        stacks.tasks.extend([Task::Unbind(group), Task::Visit(body)]);
        Ok(())
    }

    pub(super) fn bind(&mut self, expr: Expr<'a>, term: TermId, group: usize) -> Checked<()> {
        let name = new_name(expr)?;
        if self.locals.bind(name, term, group) {
            return Ok(());
        }
        Err(expr.fault(format!("`{}` is bound twice in the same list", quote_symbol(name))))
    }

    /// Binds each `(name sort)` of the list to a new variable.
    pub(super) fn bind_variables(&mut self, declarations: Expr<'a>) -> Checked<Vec<TermId>> {
        let (group, first) = (self.locals.len(), self.variables.len());
        for declaration in list(declarations, "a list of (name sort)")? {
            let (name, sort) = pair(declaration, "(name sort)")?;
            let sort = self.sort(sort)?;
            let variable = self.terms.fresh_variable(new_name(name)?, sort);
            self.bind(name, variable, group)?;
            self.variables.push(variable);
        }
        Ok(self.variables[first..].to_vec())
    }

    pub(super) fn open_quantifier(
        &mut self,
        universal: bool,
        expr: Expr<'a>,
        items: Items<'a>,
        stacks: &mut Stacks<'a>,
    ) -> Checked<()> {
        let [_, declarations @ SExpr::List { items: [_, ..], .. }, body] = items else {
            return Err(expected(expr, &format!("({} ((name sort)...) formula)", items[0])));
        };
        stacks.tasks.push(Task::Unbind(self.locals.len()));
        let variables = self.bind_variables(declarations)?;
        let (first, count) = (stacks.values.len() as u32, variables.len() as u32);
        stacks.values.extend(variables);
        stacks.tasks.push(Task::Quantify { universal, first, count, body });
        let mut annotated = body;
        while let Some([mark, inner, rest @ ..]) = annotated.list()
            && mark.word() == Some("!")
        {
            for value in values_of(rest, "pattern")?.into_iter().rev() {
                let triggers = value
                    .and_then(SExpr::list)
                    .ok_or_else(|| expected(annotated, "a list of terms after `:pattern`"))?;
                if !triggers.is_empty() {
                    stacks.tasks.push(Task::Pattern(triggers.len()));
                }
                stacks.tasks.extend(triggers.iter().rev().map(Task::Visit));
            }
            annotated = inner;
        }
        stacks.tasks.push(Task::Visit(body));
        Ok(())
    }

    pub(super) fn label(&mut self, name: Expr<'a>, term: TermId) -> Checked<()> {
        if !self.variables.is_empty() {
            let parts = self.terms.subterms(&[term], |part| self.terms.has_variable(part));
            // Variables are listed in order of creation, which is the order of their handles.
            if parts.iter().any(|part| self.variables.binary_search(part).is_ok()) {
                return Err(name.fault("a named term cannot mention a bound variable"));
            }
        }
        self.last_label = Some((new_name(name)?, term));
        self.name_function(name, Meaning::Label(term))
    }

    pub(super) fn continue_match(
        &mut self,
        cases: Expr<'a>,
        next: usize,
        stacks: &mut Stacks<'a>,
    ) -> Checked<()> {
        let first = stacks.values.len() - next - 1;
        let subject = stacks.values[first];
        let Some(case) = list(cases, "cases")?.get(next) else {
            let term = self.close_match(cases, subject, &mut stacks.values[first + 1..])?;
            stacks.values.truncate(first);
            stacks.values.push(term);
            return Ok(());
        };
        let (pattern, body) = pair(case, "(pattern term)")?;
        let group = self.locals.len();
        let bound = match self.pattern(pattern, self.terms.sort(subject))? {
            None => vec![(pattern, subject)],
            Some((constructor, names)) => {
                let select = |(field, name)| (name, self.terms.select(constructor, field, subject));
                names.iter().enumerate().map(select).collect()
            }
        };
        for (name, term) in bound.into_iter().filter(|(name, _)| name.word() != Some("_")) {
            self.bind(name, term, group)?;
        }
        let later = Task::Match { cases, next: next as u32 + 1 };
        stacks.tasks.extend([later, Task::Unbind(group), Task::Visit(body)]);
        Ok(())
    }

    /// The constructor and variables of a pattern, or `None` if it matches everything.
    fn pattern(
        &self,
        pattern: Expr<'a>,
        sort: SortId,
    ) -> Checked<Option<(ConstructorId, Items<'a>)>> {
        let fail = |cause: String| Err(pattern.fault(cause));
        if !self.terms.is_datatype(sort) {
            let sort = self.terms.sort_text(sort);
            return fail(format!("`match` needs a datatype, but the term has sort {sort}"));
        }
        let (head, names) = pattern.list().and_then(<[_]>::split_first).unwrap_or((pattern, &[]));
        let name = head.symbol().ok_or_else(|| expected(head, "a constructor or a variable"))?;
        let Some(constructor) = self.constructor_of(sort, name) else {
            return match pattern.list() {
                None => Ok(None),
                Some(_) => fail(self.not_a_constructor(name, sort)),
            };
        };
        match self.terms.constructor(constructor).fields.len() {
            fields if fields == names.len() => Ok(Some((constructor, names))),
            fields => {
                let (name, fields) = (quote_symbol(name), counted(fields, "field"));
                fail(format!("`{name}` has {fields}, but the pattern has {}", names.len()))
            }
        }
    }

    fn close_match(
        &mut self,
        cases: Expr<'a>,
        subject: TermId,
        results: &mut [TermId],
    ) -> Checked<TermId> {
        let (sort, result_sort) = (self.terms.sort(subject), self.common_sort(results));
        let mut covered = vec![false; self.terms.constructors_of(sort).len()];
        let (mut chain, mut exhausted) = (Vec::new(), false);
        for (case, &result) in list(cases, "cases")?.iter().zip(&*results) {
            let (pattern, body) = pair(case, "(pattern term)")?;
            let result = self.expect_sort(result, result_sort, body)?;
            match self.pattern(pattern, sort)? {
                _ if exhausted => {}
                None => {
                    exhausted = true;
                    chain.push((TermId::TRUE, result));
                }
                Some((constructor, _)) => {
                    let position = self.terms.constructor(constructor).position;
                    if !std::mem::replace(&mut covered[position], true) {
                        chain.push((self.terms.test(constructor, subject), result));
                    }
                }
            }
        }
        if let Some(position) = covered.iter().position(|&covered| !covered && !exhausted) {
            let name = &self.terms.constructor(self.terms.constructors_of(sort)[position]).name;
            let cause = format!("this `match` has no case for `{}`", quote_symbol(name));
            return Err(cases.fault(cause));
        }
        // The cases cover everything, so the last needs no test.
        let (_, last) = chain.pop().ok_or_else(|| expected(cases, "a case"))?;
        let earlier = chain.into_iter().rev();
        Ok(earlier.fold(last, |rest, (test, result)| self.terms.ite(test, result, rest)))
    }
}

pub(super) fn pair<'a>(expr: &SExpr<'a>, wanted: &str) -> Checked<(Expr<'a>, Expr<'a>)> {
    match expr.list() {
        Some([first, second]) => Ok((first, second)),
        _ => Err(expected(expr, wanted)),
    }
}

/// What follows each occurrence of a keyword.
fn values_of<'a>(items: Items<'a>, keyword: &str) -> Checked<Vec<Option<Expr<'a>>>> {
    let found = attributes(items)?.into_iter().filter(|attribute| attribute.0 == keyword);
    Ok(found.map(|(_, value)| value).collect())
}

/// Each keyword with its value, if it has one.
pub(super) fn attributes<'a>(items: Items<'a>) -> Checked<Vec<(&'a str, Option<Expr<'a>>)>> {
    let mut rest = items.iter().peekable();
    let mut found = Vec::new();
    while let Some(item) = rest.next() {
        let keyword = item.atom(AtomKind::Keyword).ok_or_else(|| expected(item, "a keyword"))?;
        found.push((keyword, rest.next_if(|value| value.atom(AtomKind::Keyword).is_none())));
    }
    Ok(found)
}
