//! Sorts, datatypes, functions and folds.

use bough_session::Session;
use bough_term::{Definition, FunctionId, FunctionKind, SortId, TermId, quote_symbol};

use super::{Error, Solver, Sort, Term, ill_formed};

/// The plan of a datatype, for [`Solver::declare_datatype`].
#[derive(Clone, Debug)]
pub struct Datatype {
    name: String,
    constructors: Vec<(String, Vec<Field>)>,
}

/// A selector, and its sort unless that is the datatype itself.
type Field = (String, Option<Sort>);

impl Datatype {
    /// A datatype with no constructor yet.
    pub fn new(name: &str) -> Datatype {
        Datatype { name: name.into(), constructors: Vec::new() }
    }

    /// Adds a constructor. Each field has a selector's name, and a sort or `None` for the datatype itself.
    #[must_use]
    pub fn constructor(mut self, name: &str, fields: &[(&str, Option<Sort>)]) -> Datatype {
        let fields = fields.iter().map(|&(selector, sort)| (selector.into(), sort)).collect();
        self.constructors.push((name.into(), fields));
        self
    }
}

/// A name that SMT-LIB can write.
fn writable(name: &str) -> Result<&str, Error> {
    match name.contains(['|', '\\']) {
        true => Err(ill_formed(format!("the name `{name}` has a bar or a backslash"))),
        false => Ok(name),
    }
}

impl Solver {
    /// Applies a sort constructor by its name in SMT-LIB, as in `sort("Set", &[Sort::INT])`.
    pub fn sort(&mut self, name: &str, parameters: &[Sort]) -> Result<Sort, Error> {
        let parameters = self.own_sorts(parameters)?;
        let Session { checker, terms, .. } = &mut self.session;
        let sort = checker.apply_sort(terms, name, &parameters).map_err(ill_formed)?;
        Ok(self.sort_handle(sort))
    }

    /// Declares an uninterpreted sort.
    pub fn declare_sort(&mut self, name: &str) -> Result<Sort, Error> {
        self.declare_unlocated(&format!("(declare-sort {} 0)", quote_symbol(writable(name)?)))?;
        self.sort(name, &[])
    }

    /// Declares a datatype. Its constructors and selectors are applied by name, with [`Solver::apply`].
    pub fn declare_datatype(&mut self, datatype: &Datatype) -> Result<Sort, Error> {
        let name = quote_symbol(writable(&datatype.name)?);
        let mut text = format!("(declare-datatype {name} (");
        for (constructor, fields) in &datatype.constructors {
            text += &format!("({}", quote_symbol(writable(constructor)?));
            for (selector, sort) in fields {
                let sort = sort.map_or(Ok(name.to_string()), |sort| self.unhidden_name(sort))?;
                text += &format!(" ({} {sort})", quote_symbol(writable(selector)?));
            }
            text.push(')');
        }
        self.atomically(|solver| {
            solver.declare_unlocated(&(text + "))"))?;
            // The new name may itself hide the sort of a field, which would then have meant the datatype.
            for (_, fields) in &datatype.constructors {
                for sort in fields.iter().filter_map(|(_, sort)| *sort) {
                    solver.unhidden_name(sort)?;
                }
            }
            solver.sort(&datatype.name, &[])
        })
    }

    /// The text of a sort, if it reads back: a declared sort may hide a theory's.
    fn unhidden_name(&mut self, sort: Sort) -> Result<String, Error> {
        let text = self.sort_to_smtlib(sort)?;
        match self.parse_sort(&text) == Ok(sort) {
            true => Ok(text),
            false => Err(ill_formed(format!("the sort {text} is hidden by another of that name"))),
        }
    }

    /// Positions in text that the caller never saw would mislead.
    fn declare_unlocated(&mut self, commands: &str) -> Result<(), Error> {
        self.declare(commands).map_err(|error| match error {
            Error::Syntax { cause, .. } => ill_formed(cause),
            other => other,
        })
    }

    /// Declares a constant.
    pub fn declare_const(&mut self, name: &str, sort: Sort) -> Result<Term, Error> {
        let function = self.declare_symbol(name, &[], sort, FunctionKind::Declared)?;
        let constant = self.session.terms.apply(function, &[]);
        Ok(self.term_handle(constant))
    }

    /// Declares an uninterpreted function, which is then applied by name.
    pub fn declare_function(
        &mut self,
        name: &str,
        domain: &[Sort],
        range: Sort,
    ) -> Result<(), Error> {
        self.declare_symbol(name, domain, range, FunctionKind::Declared).map(drop)
    }

    fn declare_symbol(
        &mut self,
        name: &str,
        domain: &[Sort],
        range: Sort,
        kind: FunctionKind,
    ) -> Result<FunctionId, Error> {
        let (domain, range) = (self.own_sorts(domain)?, self.own_sort(range)?);
        let Session { checker, terms, .. } = &mut self.session;
        checker.declare(terms, writable(name)?, (&domain, range), kind).map_err(ill_formed)
    }

    /// Defines a recursive function. Folds, such as size or contents, are recognised with no annotation.
    ///
    /// `body` is given the parameters, which mean nothing outside it, and may apply the function by name.
    /// For mutual recursion it defines the other functions first. It cannot assert, check, push or pop.
    pub fn define_recursive(
        &mut self,
        name: &str,
        domain: &[Sort],
        range: Sort,
        body: impl FnOnce(&mut Solver, &[Term]) -> Result<Term, Error>,
    ) -> Result<(), Error> {
        self.atomically(|solver| {
            let function = solver.declare_symbol(name, domain, range, FunctionKind::Recursive)?;
            let sorts = solver.own_sorts(domain)?;
            let variable = |(at, sort): (usize, SortId)| {
                solver.session.terms.fresh_variable(&format!("x!{at}"), sort)
            };
            let parameters: Vec<TermId> = sorts.into_iter().enumerate().map(variable).collect();
            let handles: Vec<Term> = parameters.iter().map(|&id| solver.term_handle(id)).collect();
            solver.open_definitions += 1;
            let body = body(solver, &handles);
            solver.open_definitions -= 1;
            let body = solver.own_term_of_sort(body?, solver.own_sort(range)?)?;
            solver.require_closed(body, &parameters)?;
            let definition = Definition { parameters, body, post_condition: None };
            solver.session.terms.define_function(function, definition);
            solver.accept_definitions()
        })
    }

    /// Shows the engine the new recursive functions, once all have their bodies.
    pub(super) fn accept_definitions(&mut self) -> Result<(), Error> {
        if self.open_definitions > 0 {
            return Ok(());
        }
        let (search, terms) = self.session.solver();
        if search.has_new_definitions(terms) {
            self.limited_preparation(|solver| solver.session.accept_definitions())?
                .map_err(ill_formed)?;
        }
        Ok(())
    }
}
