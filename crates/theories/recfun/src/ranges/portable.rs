//! Proved facts in a form that outlives the scope in which their terms were made.
//!
//! A fact mentions only sorts and symbols that its functions' definitions do, so it can be rebuilt for
//! as long as those stand.

use bough_num::Rational;
use bough_term::{FunctionId, Op, SortId, TermId, Terms};
use rustc_hash::FxHashMap;

use super::{Fact, Ranges, Stage};

enum Part {
    /// By position among the product's variables.
    Variable(usize),
    Number(Rational, SortId),
    /// A variable that a binder in the fact has, whose handle may be of the scope.
    Bound(SortId),
    Application(Op, SortId, Vec<usize>),
}

pub(crate) struct Portable {
    pub(crate) functions: Vec<FunctionId>,
    stage: Stage,
    /// Each after its arguments.
    parts: Vec<Part>,
    facts: Vec<usize>,
}

fn is_scoped_variable(op: Op) -> bool {
    matches!(op, Op::Variable(variable) if variable.standard_position().is_none())
}

impl Portable {
    pub(crate) fn new(terms: &Terms, ranges: &Ranges) -> Self {
        let formulas: Vec<TermId> = ranges.facts.iter().map(|fact| fact.formula).collect();
        let (order, variables) = (terms.subterms(&formulas, |_| true), ranges.product.variables());
        let positions: FxHashMap<TermId, usize> = order.iter().copied().zip(0..).collect();
        let part = |&term: &TermId| match (
            variables.iter().position(|&variable| variable == term),
            terms.as_number(term),
        ) {
            (Some(at), _) => Part::Variable(at),
            (_, Some(number)) => Part::Number(number.clone(), terms.sort(term)),
            _ if is_scoped_variable(terms.op(term)) => Part::Bound(terms.sort(term)),
            _ => Part::Application(
                terms.op(term),
                terms.sort(term),
                terms.args(term).iter().map(|arg| positions[arg]).collect(),
            ),
        };
        let facts = formulas.iter().map(|formula| positions[formula]).collect();
        Self {
            functions: ranges.functions.clone(),
            stage: ranges.stage,
            parts: order.iter().map(part).collect(),
            facts,
        }
    }

    pub(crate) fn rebuild(&self, terms: &mut Terms) -> Ranges {
        let mut ranges = Ranges { stage: self.stage, ..Ranges::new(terms, self.functions.clone()) };
        let variables = ranges.product.variables();
        let mut built: Vec<TermId> = Vec::new();
        for part in &self.parts {
            built.push(match part {
                Part::Variable(at) => variables[*at],
                Part::Number(number, sort) => terms.number(number.clone(), *sort),
                Part::Bound(sort) => terms.fresh_variable("y", *sort),
                Part::Application(op, sort, args) => {
                    terms.mk(*op, *sort, &args.iter().map(|&arg| built[arg]).collect::<Vec<_>>())
                }
            });
        }
        ranges.facts = self
            .facts
            .iter()
            .filter_map(|&at| Fact::new(terms, &ranges.product, built[at]))
            .collect();
        ranges
    }
}
