//! The shape of a function's recursion: which parameters steer it, and whether it is a fold.

use bough_term::{FunctionId, Op, TermId, Terms};

use crate::{group_of, recursive_calls};

/// What the text of a definition says of its recursion. It guides the search, and no answer rests on it.
#[derive(Clone, Debug, Default)]
pub struct Shape {
    /// Whether the function calls itself, directly or not.
    pub recurses: bool,
    /// The positions of the parameters that the body looks into and the recursion changes. When they
    /// are known, unfolding takes one case and makes progress.
    pub drivers: Vec<usize>,
    /// If it is a fold, the position of the parameter on whose parts alone it recurses.
    pub subject: Option<usize>,
}

impl Shape {
    /// The shape of a defined function.
    pub fn of(terms: &Terms, function: FunctionId) -> Self {
        let group = group_of(terms, function);
        let (Some(definition), false) = (terms.definition(function), group.is_empty()) else {
            return Self::default();
        };
        let calls = recursive_calls(terms, definition.body, &group);
        let parts = terms.subterms(&[definition.body], |part| terms.has_variable(part));
        let inspects = |part: TermId| match terms.op(part) {
            Op::Select(..) | Op::Test(_) => true,
            Op::Eq | Op::Le => terms.args(part).iter().any(|&side| terms.is_value(side)),
            _ => false,
        };
        let mut shape = Self { recurses: true, ..Self::default() };
        for (at, &parameter) in definition.parameters.iter().enumerate() {
            let mentions = |part: TermId| terms.args(part).contains(&parameter);
            if parts.iter().any(|&part| inspects(part) && mentions(part))
                && calls.iter().any(|&call| terms.has_variable(call) && !mentions(call))
            {
                shape.drivers.push(at);
            }
            let is_part = |&arg: &TermId| selected_from(terms, arg) == parameter;
            let descends = |&call: &TermId| match terms.args(call) {
                args if terms.callee(call) != Some(function) => args.iter().any(is_part),
                args => args[at] != parameter && is_part(&args[at]),
            };
            if terms.is_datatype(terms.sort(parameter))
                && !terms.has_quantifier(definition.body)
                && calls.iter().all(descends)
            {
                shape.subject.get_or_insert(at);
            }
        }
        shape
    }
}

/// What is left of a term without the selectors at its top.
pub fn selected_from(terms: &Terms, mut term: TermId) -> TermId {
    while let Op::Select(..) = terms.op(term) {
        term = terms.arg(term, 0);
    }
    term
}
