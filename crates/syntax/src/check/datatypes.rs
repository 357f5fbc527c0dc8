//! Datatype declarations, in the form of SMT-LIB 2.6 and in the older one that RADA uses.
//!
//! Both come down to a list of members. All their names are declared before any field is read, so a
//! field can mention any member.

use bough_term::{DatatypeError, DatatypeId, Field, SortKind};

use super::binders::pair;
use super::sorts::read_arity;
use super::terms::Expr;
use super::{Checked, Context, Meaning, SortMeaning, counted, expected, list, new_name};
use crate::SExpr;

struct Member<'a> {
    name: Expr<'a>,
    parameters: Option<Expr<'a>>,
    constructors: &'a [SExpr<'a>],
}

impl<'a> Member<'a> {
    /// From `(constructor...)` or `(par (parameter...) (constructor...))`.
    fn read(name: Expr<'a>, body: Expr<'a>) -> Checked<Member<'a>> {
        let (parameters, constructors) = match body.list() {
            Some([mark, parameters, constructors]) if mark.word() == Some("par") => {
                (Some(parameters), constructors)
            }
            _ => (None, body),
        };
        Ok(Member { name, parameters, constructors: list(constructors, "a list of constructors")? })
    }

    fn arity(&self) -> usize {
        self.parameters.and_then(SExpr::list).map_or(0, <[_]>::len)
    }
}

impl<'a> Context<'_, 'a> {
    pub(super) fn declare_datatype(&mut self, name: Expr<'a>, body: Expr<'a>) -> Checked<()> {
        self.declare_group(&[Member::read(name, body)?])
    }

    pub(super) fn declare_datatypes(&mut self, first: Expr<'a>, second: Expr<'a>) -> Checked<()> {
        let (heads, bodies) =
            (list(first, "a list of (name arity)")?, list(second, "a list of datatypes")?);
        let mut members = Vec::new();
        if heads.iter().all(|head| head.list().is_none()) {
            for body in bodies {
                let Some([name, constructors @ ..]) = body.list() else {
                    return Err(expected(body, "(name constructor...)"));
                };
                members.push(Member { name, parameters: Some(first), constructors });
            }
            return self.declare_group(&members);
        }
        if heads.len() != bodies.len() {
            let wanted = format!("{}, one for each name", counted(heads.len(), "datatype"));
            return Err(expected(second, &wanted));
        }
        for (head, body) in heads.iter().zip(bodies) {
            let (name, arity) = pair(head, "(name arity)")?;
            let (member, arity) = (Member::read(name, body)?, read_arity(arity)?);
            if member.arity() != arity {
                let (declared, own) = (counted(arity, "parameter"), member.arity());
                let cause = format!("`{name}` is declared with {declared}, but this has {own}");
                return Err(body.fault(cause));
            }
            members.push(member);
        }
        self.declare_group(&members)
    }

    fn declare_group(&mut self, members: &[Member<'a>]) -> Checked<()> {
        let mut group = Vec::new();
        for member in members {
            let datatype = self.terms.declare_datatype(new_name(member.name)?, member.arity());
            let kind = SortKind::Datatype(datatype);
            self.name_sort(member.name, SortMeaning::Head { kind, arity: member.arity() })?;
            group.push(datatype);
        }
        for (member, &datatype) in members.iter().zip(&group) {
            self.sort_parameters.clear();
            member.parameters.map_or(Ok(()), |parameters| self.set_sort_parameters(parameters))?;
            for constructor in member.constructors {
                self.declare_constructor(datatype, constructor)?;
            }
        }
        self.terms.finish_datatypes(&group).map_err(|error| {
            let (datatype, problem) = match error {
                DatatypeError::NotWellFounded(id) => {
                    (id, "is not well founded: it has no finite value")
                }
                DatatypeError::NotRegular(id) => {
                    (id, "recurses at a growing sort parameter, which is unsupported")
                }
                DatatypeError::IndexesItself(id) => {
                    (id, "cannot exist: it holds an array whose indices hold it in turn")
                }
                DatatypeError::TooManyFields(id) => {
                    (id, "has a constructor with more than 65535 fields")
                }
            };
            let name =
                members[group.iter().position(|&member| member == datatype).unwrap_or(0)].name;
            name.fault(format!("the datatype `{name}` {problem}"))
        })
    }

    /// A constructor without fields may go without parentheses.
    fn declare_constructor(&mut self, datatype: DatatypeId, expr: Expr<'a>) -> Checked<()> {
        let (name, declarations) = expr.list().and_then(<[_]>::split_first).unwrap_or((expr, &[]));
        let selectors = declarations.iter().map(|field| pair(field, "(selector sort)"));
        let selectors = selectors.collect::<Checked<Vec<_>>>()?;
        let fields = selectors.iter().map(|&(name, sort)| {
            Ok(Field { name: new_name(name)?.into(), sort: self.sort(sort)? })
        });
        let fields = fields.collect::<Checked<_>>()?;
        let constructor = self.terms.add_constructor(datatype, new_name(name)?, fields);
        self.name_function(name, Meaning::Constructor(constructor))?;
        let mut selectors = selectors.iter().enumerate();
        selectors.try_for_each(|(field, (name, _))| {
            self.name_function(name, Meaning::Selector(constructor, field))
        })
    }
}
