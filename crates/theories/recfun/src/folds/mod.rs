//! Recognises folds, and treats all those of a query as one product.
//!
//! A fold recurses only on parts of one parameter, its subject. It may have other parameters, call
//! other folds, and reach its parts through records. Each fold is observed on shared variables: one for
//! each subject sort, and a few for each other sort. The first of those is the arbitrary element: it is
//! the `x` of both `(count x t)` and `(holds x t)`. A fold with several parameters of one sort, such as
//! two bounds, takes the later ones.

mod associative;
mod cases;
mod symbolic;

use bough_term::{FunctionId, Op, SortId, SortKind, TermId, Terms};

pub(crate) use associative::{is_associative, rotations};
use bough_recursion::{calls_in, group_of};
pub(crate) use cases::Case;
pub(crate) use symbolic::Symbolic;

/// Whether selectors alone, or none, lead from `whole` to `part`.
pub(crate) fn is_part_of(terms: &Terms, mut part: TermId, whole: TermId) -> bool {
    while let Op::Select(..) = terms.op(part) {
        part = terms.arg(part, 0);
    }
    part == whole
}

/// The position of a fold's subject; none if the function is no fold.
pub(crate) fn subject_of(terms: &Terms, function: FunctionId) -> Option<usize> {
    let definition =
        terms.definition(function).filter(|definition| !terms.has_quantifier(definition.body))?;
    let group = group_of(terms, function);
    let mut calls = calls_in(terms, &[definition.body]);
    calls.retain(|&call| terms.callee(call).is_some_and(|callee| group.contains(&callee)));
    let is_subject = |&(at, &parameter): &(usize, &TermId)| {
        let descends = |&call: &TermId| match terms.callee(call) == Some(function) {
            true => {
                terms.arg(call, at) != parameter
                    && is_part_of(terms, terms.arg(call, at), parameter)
            }
            false => terms.args(call).iter().any(|&arg| is_part_of(terms, arg, parameter)),
        };
        terms.is_datatype(terms.sort(parameter)) && !calls.is_empty() && calls.iter().all(descends)
    };
    definition.parameters.iter().enumerate().find(is_subject).map(|(at, _)| at)
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Fold {
    pub(crate) function: FunctionId,
    pub(crate) subject: usize,
    /// Its call on the product's variables.
    pub(crate) call: TermId,
}

#[derive(Clone, Default)]
pub(crate) struct Product {
    pub(crate) folds: Vec<Fold>,
    /// One variable for each sort that is folded.
    pub(crate) subjects: Vec<TermId>,
    pub(crate) parameters: Vec<TermId>,
}

/// The nth variable of a sort in a list. It and the earlier ones are made if they are missing.
fn nth_variable(
    terms: &mut Terms,
    list: &mut Vec<TermId>,
    stem: &str,
    sort: SortId,
    n: usize,
) -> TermId {
    loop {
        if let Some(variable) =
            list.iter().copied().filter(|&variable| terms.sort(variable) == sort).nth(n)
        {
            return variable;
        }
        let name = if list.is_empty() { stem.to_owned() } else { format!("{stem}{}", list.len()) };
        list.push(terms.fresh_variable(&name, sort));
    }
}

impl Product {
    /// The product of the folds among these functions.
    pub(crate) fn new(terms: &mut Terms, functions: &[FunctionId]) -> Self {
        let mut product = Self::default();
        for &function in functions {
            let Some(subject) = subject_of(terms, function) else { continue };
            let (domain, range) =
                (terms.function(function).domain.clone(), terms.function(function).range);
            let mut args = Vec::new();
            for (at, &sort) in domain.iter().enumerate() {
                let alike: Vec<usize> = (0..domain.len())
                    .filter(|&other| other != subject && domain[other] == sort)
                    .collect();
                let n = if alike.len() == 1 {
                    0
                } else {
                    1 + alike.iter().filter(|&&other| other < at).count()
                };
                if at != subject {
                    nth_variable(terms, &mut product.parameters, "x", sort, 1);
                }
                args.push(match at == subject {
                    true => nth_variable(terms, &mut product.subjects, "t", sort, 0),
                    false => nth_variable(terms, &mut product.parameters, "x", sort, n),
                });
            }
            if let (SortKind::Theory(_), &[element]) =
                (terms.sort_kind(range), terms.sort_params(range))
            {
                nth_variable(terms, &mut product.parameters, "x", element, 0);
            }
            product.folds.push(Fold { function, subject, call: terms.apply(function, &args) });
        }
        product
    }

    /// The fold that a term calls.
    pub(crate) fn fold_of(&self, terms: &Terms, call: TermId) -> Option<Fold> {
        let function = terms.callee(call)?;
        self.folds.iter().copied().find(|fold| fold.function == function)
    }

    /// What a call of a fold is applied to.
    pub(crate) fn subject_in(&self, terms: &Terms, call: TermId) -> Option<TermId> {
        self.fold_of(terms, call).map(|fold| terms.arg(call, fold.subject))
    }

    /// The variable of a sort that is folded.
    pub(crate) fn subject_for(&self, terms: &Terms, sort: SortId) -> Option<TermId> {
        self.subjects.iter().copied().find(|&subject| terms.sort(subject) == sort)
    }

    pub(crate) fn variables(&self) -> Vec<TermId> {
        [&self.subjects[..], &self.parameters[..]].concat()
    }
}
