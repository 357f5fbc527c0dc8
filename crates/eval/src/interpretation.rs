//! Says in terms what a model makes of functions and of unspecified values.

use bough_num::Rational;
use bough_term::{FunctionId, Op, SortId, Substitution, TermId, Terms};

use crate::{Model, Stuck};

/// What stays as it is when a term's symbols are replaced by their meanings.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kept {
    Nothing,
    /// The declared functions that the model defines by recursion.
    Defined,
    /// The calls of recursive functions.
    Calls,
}

impl Model {
    /// What a declared function is in this model: its parameters, and a body that mentions no other
    /// declared symbol.
    pub fn interpretation(
        &mut self,
        terms: &mut Terms,
        function: FunctionId,
    ) -> Result<(Vec<TermId>, TermId), Stuck> {
        let (domain, range) =
            (terms.function(function).domain.clone(), terms.function(function).range);
        if domain.is_empty() {
            let constant = terms.apply(function, &[]);
            return Ok((Vec::new(), self.evaluate(terms, constant)?));
        }
        let name = |(at, &sort)| terms.fresh_variable(&format!("x!{at}"), sort);
        let parameters: Vec<TermId> = domain.iter().enumerate().map(name).collect();
        let default = match self.extensions.get(&function).cloned() {
            None => terms.default_value(range),
            Some((variables, body)) => {
                let body = self.close(terms, body, Kept::Nothing)?;
                terms.instantiate(body, &variables, &parameters)
            }
        };
        let mut body = default;
        for &row in self.rows(function).iter().rev() {
            let Some(result) = self.entry(row).filter(|&result| result != default) else {
                continue;
            };
            let pairs = parameters.iter().zip(terms.arg_list(row));
            let tests: Vec<TermId> = pairs
                .map(|(&parameter, value)| terms.mk(Op::Eq, SortId::BOOL, &[parameter, value]))
                .collect();
            let condition = terms.and(&tests);
            body = terms.ite(condition, result, body);
        }
        Ok((parameters, body))
    }

    /// The term with each declared symbol and unspecified value replaced by what it is in this model. Calls of
    /// recursive functions stay, and are not evaluated.
    pub fn interpret_symbols(&mut self, terms: &mut Terms, root: TermId) -> Result<TermId, Stuck> {
        self.close(terms, root, Kept::Calls)
    }

    /// The term with each declared symbol replaced by what it is in this model.
    fn close(&mut self, terms: &mut Terms, root: TermId, kept: Kept) -> Result<TermId, Stuck> {
        terms.rebuild(
            root,
            &mut Substitution::default(),
            |_, _| true,
            |terms, part, args| {
                terms.meter().spend(4).map_err(|_| Stuck::Stopped)?;
                let stays =
                    kept == Kept::Calls && (terms.has_call(part) || terms.has_quantifier(part));
                match terms.op(part) {
                    Op::Lambda => Ok(terms.with_args(part, args)),
                    _ if !terms.has_variable(part) && !stays => self.evaluate(terms, part),
                    Op::Apply(function)
                        if terms.callee(part).is_none()
                            && !(kept == Kept::Defined
                                && self.equations.contains_key(&function)) =>
                    {
                        let (parameters, body) = self.interpretation(terms, function)?;
                        Ok(terms.instantiate(body, &parameters, args))
                    }
                    _ => {
                        let application = terms.with_args(part, args);
                        Ok(if stays {
                            self.with_unspecified(terms, application)
                        } else {
                            application
                        })
                    }
                }
            },
        )
    }

    /// The parameters and the body of a function that this model defines by recursion. The body mentions no
    /// declared symbol but other such functions.
    pub fn recursive_interpretation(
        &mut self,
        terms: &mut Terms,
        function: FunctionId,
    ) -> Option<Result<(Vec<TermId>, TermId), Stuck>> {
        let (parameters, equation) =
            (self.extensions.get(&function)?.0.clone(), *self.equations.get(&function)?);
        Some(self.close(terms, equation, Kept::Defined).map(|body| (parameters, body)))
    }

    /// A selection or division, with what this model says of it where the standard does not.
    pub fn with_unspecified(&self, terms: &mut Terms, application: TermId) -> TermId {
        let (op, sort, args) =
            (terms.op(application), terms.sort(application), terms.arg_list(application));
        let is_specified = match op {
            Op::Select(constructor, _) if terms.constructors_of(terms.sort(args[0])).len() > 1 => {
                terms.test(constructor, args[0])
            }
            Op::Div | Op::IntDiv | Op::Mod
                if terms.as_number(args[1]).is_none_or(Rational::is_zero) =>
            {
                let zero = terms.number(Rational::ZERO, sort);
                terms.neq(args[1], zero)
            }
            _ => return application,
        };
        let is_alike = |&(row, _): &(TermId, TermId)| {
            terms.op(row) == op && terms.sort(terms.arg(row, 0)) == terms.sort(args[0])
        };
        let mut rows: Vec<(TermId, TermId)> = self.table.iter(terms).collect();
        let _ = terms.meter().spend(rows.len() as u64 / 4);
        rows.retain(is_alike);
        let mut otherwise = terms.default_value(sort);
        for (row, result) in rows {
            let is_row = terms.eq(args[0], terms.arg(row, 0));
            otherwise = terms.ite(is_row, result, otherwise);
        }
        terms.ite(is_specified, application, otherwise)
    }
}
