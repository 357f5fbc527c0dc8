//! Recognises folds, and treats all those of a query as one product.
//!
//! A fold recurses only on parts of one parameter, its subject. It may have other parameters, call
//! other folds, and reach its parts through records. Each fold is observed on shared variables: one for
//! each subject sort, and a few for each other sort. The first of those is the arbitrary element: it is
//! the `x` of both `(count x t)` and `(holds x t)`. A fold with several parameters of one sort, such as
//! two bounds, takes the later ones.

mod associative;

use bough_recursion::Shape;
use bough_term::{FunctionId, SortId, SortKind, TermId, Terms};

pub(crate) use associative::{is_associative, rotations};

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
        let mut alike = list.iter().filter(|&&variable| terms.sort(variable) == sort);
        if let Some(&variable) = alike.nth(n) {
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
            let Some(subject) = Shape::of(terms, function).subject else { continue };
            let (domain, range) =
                (terms.function(function).domain.clone(), terms.function(function).range);
            let mut args = Vec::new();
            for (at, &sort) in domain.iter().enumerate() {
                if at == subject {
                    args.push(nth_variable(terms, &mut product.subjects, "t", sort, 0));
                    continue;
                }
                let alike = |end| {
                    (0..end).filter(|&other| other != subject && domain[other] == sort).count()
                };
                let n = if alike(domain.len()) == 1 { 0 } else { 1 + alike(at) };
                nth_variable(terms, &mut product.parameters, "x", sort, 1);
                args.push(nth_variable(terms, &mut product.parameters, "x", sort, n));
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
