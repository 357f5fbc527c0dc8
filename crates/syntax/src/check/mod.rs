//! The sort checker.
//!
//! [`Checker`] is what lasts from one command to the next: two tables of names and the
//! catamorphisms. [`Context`] adds what lasts for one command. All of it, and the term store, only
//! grows while a command is checked, so a failed command is undone by cutting back to a mark.

mod apply;
mod binders;
mod bridge;
mod catamorphism;
mod commands;
mod connectives;
mod datatypes;
mod definitions;
mod interpolants;
mod library;
mod limits;
mod names;
mod overloads;
mod sorts;
mod terms;
mod unknown;

use bough_term::{
    Bridge, ConstructorId, FunctionId, FunctionKind, SortId, SortKind, TermId, Terms,
};
use rustc_hash::FxHashMap;

use self::catamorphism::Catamorphism;
pub(crate) use self::commands::is_command;
use self::limits::Shape;
use self::names::{Locals, Names};
use crate::diagnostic::Fault;
use crate::{Command, Diagnostic, Form, SExpr};

type Checked<T> = Result<T, Fault>;

/// The names in scope.
#[derive(Default)]
pub struct Checker {
    sorts: Names<SortMeaning>,
    functions: Names<Meaning>,
    catamorphisms: Vec<Catamorphism>,
    /// Set by a logic whose only numbers are reals, until the script mentions `Int` after all.
    numerals_are_real: bool,
    /// Whether `(Set T)` means `(Array T Bool)`.
    sets_are_arrays: bool,
}

/// The names in scope at some moment. The default is the start, when there are none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Scope {
    sorts: usize,
    functions: usize,
    catamorphisms: usize,
}

/// What a sort's name stands for.
#[derive(Clone, Copy)]
enum SortMeaning {
    /// An uninterpreted sort or a datatype.
    Head { kind: SortKind, arity: usize },
    /// A `define-sort`, whose body mentions its parameters by position.
    Alias { body: SortId, arity: usize },
}

/// What a function's name stands for. One name can have several meanings, told apart by sorts.
#[derive(Clone)]
enum Meaning {
    /// A declared constant, with its term made once.
    Constant(FunctionId, TermId),
    Function(FunctionId),
    /// A `define-fun`, expanded at each use.
    Macro {
        parameters: Box<[TermId]>,
        body: TermId,
    },
    /// A term with a `:named` attribute.
    Label(TermId),
    Constructor(ConstructorId),
    Selector(ConstructorId, usize),
}

/// The state of checking one command.
struct Context<'c, 'a> {
    checker: &'c mut Checker,
    terms: &'c mut Terms,
    locals: Locals<'a>,
    /// The parameters and quantified variables in scope.
    variables: Vec<TermId>,
    /// The parameters of the sort or datatype being defined.
    sort_parameters: Vec<&'a str>,
    /// The latest `:named` attribute.
    last_label: Option<(&'a str, TermId)>,
    /// The terms that definitions have expanded to, beyond the allowance for each use.
    expanded: usize,
    open_lambdas: u32,
    shapes: FxHashMap<SortId, Shape>,
}

impl Checker {
    /// A checker that reads `(Set T)` as z3 does: an array of Booleans, which may be infinite.
    pub fn with_sets_as_arrays() -> Checker {
        Checker { sets_are_arrays: true, ..Checker::default() }
    }

    /// Checks a command and carries out its declarations. After an error, this and `terms` are as
    /// they were.
    pub fn check<'a>(
        &mut self,
        terms: &mut Terms,
        form: &Form<'a>,
    ) -> Result<Command<'a>, Diagnostic> {
        let (scope, mark) = (self.scope(), terms.mark());
        let command = self
            .attempt(terms, |context| context.command(form))
            .map_err(|fault| form.source.locate(fault))?;
        match command {
            Command::Check(_) | Command::CheckUsing { .. } => {
                self.complete_catamorphisms(terms).inspect_err(|_| {
                    self.truncate(scope);
                    terms.truncate(mark);
                })?
            }
            // A definition completed before the scope opens outlives it. One that cannot be may wait.
            Command::Push(_) => drop(self.complete_catamorphisms(terms)),
            _ => {}
        }
        Ok(command)
    }

    /// The present scope.
    pub fn scope(&self) -> Scope {
        Scope {
            sorts: self.sorts.len(),
            functions: self.functions.len(),
            catamorphisms: self.catamorphisms.len(),
        }
    }

    /// Forgets the names declared since `scope`. The caller cuts the term store back to match.
    pub fn truncate(&mut self, scope: Scope) {
        self.sorts.truncate(scope.sorts);
        self.functions.truncate(scope.functions);
        self.catamorphisms.truncate(scope.catamorphisms);
    }

    /// The declared and the recursive functions, in order of declaration.
    pub fn functions(&self) -> Vec<FunctionId> {
        let function = |(_, meaning): (_, &Meaning)| match *meaning {
            Meaning::Constant(function, _) | Meaning::Function(function) => Some(function),
            _ => None,
        };
        self.functions.iter().filter_map(function).collect()
    }

    /// The bridges in scope, in order of definition.
    pub fn bridges(&self, terms: &Terms) -> Vec<Bridge> {
        let bridge = |(_, meaning): (_, &Meaning)| match *meaning {
            Meaning::Macro { body, .. } => {
                Bridge::of(terms, body).filter(|it| it.source == terms.arg(body, 0))
            }
            _ => None,
        };
        self.functions.iter().filter_map(bridge).collect()
    }

    /// The symbols that a model must define, in order of declaration.
    pub fn declared_functions(&self, terms: &Terms) -> Vec<FunctionId> {
        let mut declared = self.functions();
        declared.retain(|&function| terms.function(function).kind == FunctionKind::Declared);
        declared
    }

    /// The terms that have a `:named` attribute, in order.
    pub fn labels(&self) -> impl Iterator<Item = (&str, TermId)> {
        self.functions.iter().filter_map(|(name, meaning)| match *meaning {
            Meaning::Label(term) => Some((name, term)),
            _ => None,
        })
    }

    /// Runs `work`, and undoes it if it fails.
    fn attempt<'a, T>(
        &mut self,
        terms: &mut Terms,
        work: impl FnOnce(&mut Context<'_, 'a>) -> Checked<T>,
    ) -> Checked<T> {
        let (scope, mark, numerals_are_real) = (self.scope(), terms.mark(), self.numerals_are_real);
        let result = work(&mut Context {
            checker: self,
            terms,
            locals: Locals::default(),
            variables: Vec::new(),
            sort_parameters: Vec::new(),
            last_label: None,
            expanded: 0,
            open_lambdas: 0,
            shapes: FxHashMap::default(),
        });
        if result.is_err() {
            self.truncate(scope);
            terms.truncate(mark);
            self.numerals_are_real = numerals_are_real;
        }
        result
    }
}

impl Context<'_, '_> {
    /// `term` as a term of `sort`. An integer will do for a real.
    fn coerce(&mut self, term: TermId, sort: SortId) -> Option<TermId> {
        match self.terms.sort(term) {
            own if own == sort => Some(term),
            SortId::INT if sort == SortId::REAL => Some(self.terms.to_real(term)),
            _ => None,
        }
    }

    /// Like [`Context::coerce`], with an error at `expr`.
    fn expect_sort(&mut self, term: TermId, sort: SortId, expr: &SExpr<'_>) -> Checked<TermId> {
        self.coerce(term, sort).ok_or_else(|| {
            let (wanted, found) =
                (self.terms.sort_text(sort), self.terms.sort_text(self.terms.sort(term)));
            expr.fault(format!("expected a term of sort {wanted}, but this has sort {found}"))
        })
    }
}

/// The error for an expression that lacks the shape described by `wanted`.
fn expected(expr: &SExpr<'_>, wanted: &str) -> Fault {
    expr.fault(format!("expected {wanted}"))
}

fn list<'a>(expr: &SExpr<'a>, wanted: &str) -> Checked<&'a [SExpr<'a>]> {
    expr.list().ok_or_else(|| expected(expr, wanted))
}

/// A name that is being declared or bound.
fn new_name<'a>(expr: &SExpr<'a>) -> Checked<&'a str> {
    match expr.word() {
        Some(word @ ("!" | "_" | "as" | "exists" | "forall" | "let" | "match" | "par")) => {
            Err(expr.fault(format!(
                "`{word}` is a reserved word; write `|{word}|` to use it as a name"
            )))
        }
        _ => expr.symbol().ok_or_else(|| expected(expr, "a symbol")),
    }
}

/// As in "1 argument" and "2 arguments".
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
