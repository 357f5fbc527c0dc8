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
    /// How many of the definitions, in their order, it needs to stand.
    pub(crate) definitions: usize,
    stage: Stage,
    /// Each after its arguments.
    parts: Vec<Part>,
    facts: Vec<usize>,
}

impl Portable {
    /// There is no such form while one of the functions lacks its definition.
    pub(crate) fn new(terms: &Terms, ranges: &Ranges) -> Option<Self> {
        let (functions, mut definitions) = (ranges.functions.clone(), 0);
        for function in &functions {
            let position = terms.defined_functions().iter().position(|other| other == function)?;
            definitions = definitions.max(position + 1);
        }
        let formulas: Vec<TermId> = ranges.facts.iter().map(|fact| fact.formula).collect();
        let (order, variables) = (terms.subterms(&formulas, |_| true), ranges.product.variables());
        let positions: FxHashMap<TermId, usize> = order.iter().copied().zip(0..).collect();
        let locate = |terms: &[TermId]| terms.iter().map(|term| positions[term]).collect();
        let part = |&term: &TermId| {
            let (op, sort) = (terms.op(term), terms.sort(term));
            match (variables.iter().position(|&other| other == term), terms.as_number(term), op) {
                (Some(at), ..) => Part::Variable(at),
                (_, Some(number), _) => Part::Number(number.clone(), sort),
                (.., Op::Variable(id)) if id.standard_position().is_none() => Part::Bound(sort),
                _ => Part::Application(op, sort, locate(terms.args(term))),
            }
        };
        let (parts, facts) = (order.iter().map(part).collect(), locate(&formulas));
        Some(Self { functions, definitions, stage: ranges.stage, parts, facts })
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
        let fact = |&at: &usize| Fact::new(terms, &ranges.product, built[at]);
        ranges.facts = self.facts.iter().filter_map(fact).collect();
        ranges
    }
}
