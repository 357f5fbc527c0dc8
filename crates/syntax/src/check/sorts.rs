//! Reads sorts, and the commands that name them.

use bough_term::{SortApplication, SortId, SortKind, quote_symbol};

use super::{Checked, Context, SortMeaning, counted, expected, list, new_name};
use crate::{AtomKind, SExpr};

impl<'a> Context<'_, 'a> {
    pub(super) fn sort(&mut self, root: &SExpr<'a>) -> Checked<SortId> {
        if root.list().is_none() {
            return self.apply_sort(root, &[]);
        }
        let mut sorts = Vec::new();
        // Each expression comes twice: first to be opened, then with the number of its parameters.
        let mut tasks = vec![(root, None)];
        while let Some((expr, arity)) = tasks.pop() {
            match (expr.list(), arity) {
                (Some([head, parameters @ ..]), None)
                    if !parameters.is_empty() && head.word() != Some("_") =>
                {
                    tasks.push((head, Some(parameters.len())));
                    tasks.extend(parameters.iter().rev().map(|parameter| (parameter, None)));
                }
                _ => {
                    let first = sorts.len() - arity.unwrap_or(0);
                    let sort = self.apply_sort(expr, &sorts[first..])?;
                    sorts.truncate(first);
                    sorts.push(sort);
                }
            }
        }
        Ok(sorts[0])
    }

    pub(super) fn sorts(&mut self, expr: &SExpr<'a>) -> Checked<Vec<SortId>> {
        list(expr, "a list of sorts")?.iter().map(|sort| self.sort(sort)).collect()
    }

    pub(super) fn apply_sort(
        &mut self,
        head: &SExpr<'a>,
        parameters: &[SortId],
    ) -> Checked<SortId> {
        let (name, indices) = match head.list() {
            Some([mark, name, indices @ ..]) if mark.word() == Some("_") && !indices.is_empty() => {
                (name, indices)
            }
            _ => (head, &[][..]),
        };
        let name = name.symbol().ok_or_else(|| expected(head, "a sort"))?;
        if indices.is_empty()
            && let Some(meaning) = self.sort_meaning(name)
        {
            let sort = self.instantiate(head, name, meaning, parameters)?;
            return self.limit_sort(head.at(), sort);
        }
        let (name, parameters) = match (name, parameters) {
            ("Set", &[element]) if self.checker.sets_are_arrays => {
                ("Array", &[element, SortId::BOOL][..])
            }
            other => other,
        };
        let indices = indices.iter().map(super::apply::plain_index).collect::<Checked<Vec<_>>>()?;
        let application = SortApplication { name, indices: &indices, params: parameters };
        let read = self.ask_signatures(|signature, terms| signature.sort(terms, application));
        let sort = read.ok_or_else(|| self.unknown_sort(head.at(), name))?;
        self.limit_sort(head.at(), sort.map_err(|cause| head.fault(cause))?)
    }

    fn sort_meaning(&mut self, name: &str) -> Option<SortMeaning> {
        if let Some(position) = self.sort_parameters.iter().position(|&parameter| parameter == name)
        {
            let kind = SortKind::Parameter(position as u32);
            return Some(SortMeaning::Head { kind, arity: 0 });
        }
        if let Some(&meaning) = self.checker.sorts.get(name).next() {
            return Some(meaning);
        }
        let body = match name {
            "Bool" => SortId::BOOL,
            "Int" => SortId::INT,
            "Real" => SortId::REAL,
            _ => return None,
        };
        self.checker.numerals_are_real &= body != SortId::INT;
        Some(SortMeaning::Alias { body, arity: 0 })
    }

    fn instantiate(
        &mut self,
        head: &SExpr<'_>,
        name: &str,
        meaning: SortMeaning,
        parameters: &[SortId],
    ) -> Checked<SortId> {
        match meaning {
            SortMeaning::Head { kind, arity } if arity == parameters.len() => {
                Ok(self.terms.mk_sort(kind, parameters))
            }
            SortMeaning::Alias { body, arity: 0 } if parameters.is_empty() => Ok(body),
            SortMeaning::Alias { body, arity } if arity == parameters.len() => {
                Ok(self.terms.instantiate_sort(body, parameters))
            }
            // The older form of `declare-datatypes` lets a member go without the group's parameters.
            SortMeaning::Head { kind: kind @ SortKind::Datatype(_), arity }
                if parameters.is_empty() && arity == self.sort_parameters.len() =>
            {
                let own: Vec<SortId> = (0..arity as u32)
                    .map(|at| self.terms.mk_sort(SortKind::Parameter(at), &[]))
                    .collect();
                Ok(self.terms.mk_sort(kind, &own))
            }
            SortMeaning::Head { arity, .. } | SortMeaning::Alias { arity, .. } => {
                let (name, wanted) = (quote_symbol(name), counted(arity, "parameter"));
                let given = parameters.len();
                Err(head.fault(format!("the sort `{name}` takes {wanted}, not {given}")))
            }
        }
    }

    pub(super) fn declare_sort(
        &mut self,
        name: &SExpr<'a>,
        arity: Option<&SExpr<'a>>,
    ) -> Checked<()> {
        let arity = arity.map_or(Ok(0), read_arity)?;
        let kind = SortKind::Declared(self.terms.declare_sort(new_name(name)?));
        self.name_sort(name, SortMeaning::Head { kind, arity })
    }

    pub(super) fn define_sort(
        &mut self,
        name: &SExpr<'a>,
        parameters: &SExpr<'a>,
        body: &SExpr<'a>,
    ) -> Checked<()> {
        self.set_sort_parameters(parameters)?;
        let body = self.sort(body)?;
        self.name_sort(name, SortMeaning::Alias { body, arity: self.sort_parameters.len() })
    }

    pub(super) fn set_sort_parameters(&mut self, parameters: &SExpr<'a>) -> Checked<()> {
        self.sort_parameters.clear();
        for parameter in list(parameters, "a list of sort parameters")? {
            let name = new_name(parameter)?;
            if self.sort_parameters.contains(&name) {
                let name = quote_symbol(name);
                return Err(parameter.fault(format!("the parameter `{name}` is named twice")));
            }
            self.sort_parameters.push(name);
        }
        Ok(())
    }

    pub(super) fn name_sort(&mut self, expr: &SExpr<'a>, meaning: SortMeaning) -> Checked<()> {
        let name = new_name(expr)?;
        if self.checker.sorts.get(name).next().is_some() {
            return Err(
                expr.fault(format!("the sort `{}` is already declared", quote_symbol(name)))
            );
        }
        self.checker.sorts.insert(name, meaning);
        Ok(())
    }
}

pub(super) fn read_arity(expr: &SExpr<'_>) -> Checked<usize> {
    let arity = expr.atom(AtomKind::Numeral).and_then(|digits| digits.parse::<u16>().ok());
    let wanted = "the number of sort parameters, at most 65535";
    arity.map(usize::from).ok_or_else(|| expected(expr, wanted))
}
