//! Function symbols, their recursive definitions, and variables.

use std::borrow::Cow;

use crate::{Op, SortId, TermId, Terms, VariableId, handle};

handle! {
    /// A function symbol or constant.
    FunctionId
}

/// Where a function's meaning comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FunctionKind {
    /// Declared by the user; a model gives its meaning.
    Declared,
    /// Made by the solver, and never shown in a model.
    Internal,
    /// Given by a [`Definition`], which may arrive after the first use.
    Recursive,
}

/// A function symbol. Its name is only for printing, and need not be unique.
#[derive(Clone, Debug)]
pub struct Function {
    /// The name, without bars.
    pub name: Box<str>,
    /// The sorts of the arguments.
    pub domain: Box<[SortId]>,
    /// The sort of the result.
    pub range: SortId,
    /// Where its meaning comes from.
    pub kind: FunctionKind,
    /// The equation of a recursive function.
    pub definition: Option<Box<Definition>>,
}

/// The equation `f(parameters) = body`.
#[derive(Clone, Debug)]
pub struct Definition {
    /// Variables that no other definition uses.
    pub parameters: Vec<TermId>,
    /// The right-hand side.
    pub body: TermId,
    /// A formula over the parameters that the user claims for all their values.
    pub post_condition: Option<TermId>,
}

impl Terms {
    /// A new function symbol.
    pub fn declare_function(
        &mut self,
        name: &str,
        domain: &[SortId],
        range: SortId,
        kind: FunctionKind,
    ) -> FunctionId {
        let (name, domain) = (name.into(), domain.into());
        self.functions.push(Function { name, domain, range, kind, definition: None });
        FunctionId::at(self.functions.len() - 1)
    }

    /// Gives a [`FunctionKind::Recursive`] function its equation.
    pub fn define_function(&mut self, function: FunctionId, definition: Definition) {
        debug_assert_eq!(self.function(function).kind, FunctionKind::Recursive);
        self.functions[function.index()].definition = Some(Box::new(definition));
        self.defined.push(function);
    }

    /// What is known of a function symbol.
    #[inline]
    pub fn function(&self, function: FunctionId) -> &Function {
        &self.functions[function.index()]
    }

    /// The equation of a recursive function.
    pub fn definition(&self, function: FunctionId) -> Option<&Definition> {
        self.function(function).definition.as_deref()
    }

    /// The functions that have an equation, in the order in which they got it.
    pub fn defined_functions(&self) -> &[FunctionId] {
        &self.defined
    }

    /// The recursive function that a term calls at its head.
    pub fn callee(&self, term: TermId) -> Option<FunctionId> {
        match self.op(term) {
            Op::Apply(function) if self.function(function).kind == FunctionKind::Recursive => {
                Some(function)
            }
            _ => None,
        }
    }

    /// Whether the term is a constant whose value a model chooses.
    pub fn is_free_constant(&self, term: TermId) -> bool {
        matches!(self.op(term), Op::Apply(_)) && self.args(term).is_empty() && !self.has_call(term)
    }

    /// A function applied to arguments of the right sorts.
    pub fn apply(&mut self, function: FunctionId, args: &[TermId]) -> TermId {
        self.mk(Op::Apply(function), self.function(function).range, args)
    }

    /// A new internal constant.
    pub fn fresh_constant(&mut self, name: &str, sort: SortId) -> TermId {
        let function = self.declare_function(name, &[], sort, FunctionKind::Internal);
        self.apply(function, &[])
    }

    /// A new variable.
    pub fn fresh_variable(&mut self, name: &str, sort: SortId) -> TermId {
        self.variable_names.push(name.into());
        self.mk(Op::Variable(VariableId::at(self.variable_names.len() - 1)), sort, &[])
    }

    /// The name that a variable was given.
    pub fn variable_name(&self, variable: VariableId) -> Cow<'_, str> {
        match variable.standard_position() {
            Some(position) => format!("x!{position}").into(),
            None => Cow::Borrowed(&self.variable_names[variable.index()]),
        }
    }
}
