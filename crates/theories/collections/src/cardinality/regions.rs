//! An inner solver whose models are the regions of a space: the counts that one unnamed element can have.

use bough_lang_collections::pointwise::{at_most, combined};
use bough_lang_collections::{CollectionTerms, Operator};
use bough_num::Rational;
use bough_term::{SortId, TermId, TermList, Terms};
use bough_theory::{Answer, Context, InnerSolver};
use rustc_hash::FxHashMap;

use super::Space;
use super::facts::Fact;

pub(crate) struct RegionSolver {
    solver: Box<dyn InnerSolver>,
    /// The element's count in each collection.
    pub(crate) counts: Vec<TermId>,
    /// The assumption of each link.
    pub(crate) links: Vec<TermId>,
    /// The constants that stand for formulas in assumptions.
    switches: FxHashMap<TermId, TermId>,
}

pub(crate) enum Reply {
    Region(Vec<Rational>),
    /// None exists under these of the assumptions.
    None(Vec<TermId>),
    Stopped,
}

impl RegionSolver {
    pub(crate) fn new(cx: &mut Context, space: &Space) -> Self {
        let mut solver = cx.inner_solver();
        let terms = &mut *cx.terms;
        let (is_bag, zero) = (terms.is_bag(space.sort), terms.int(0));

        let interval = terms.fresh_constant("interval", SortId::INT);
        let mut amounts: Vec<TermId> = Vec::new();
        for (at, &term) in space.terms.iter().enumerate() {
            let amount = match terms.collection_op(term).filter(|operator| operator.builds()) {
                // The element of a singleton has a name.
                Some(Operator::Empty | Operator::Single) => terms.fixed_amount(space.sort, false),
                Some(Operator::Universe) => terms.fixed_amount(space.sort, true),
                Some(Operator::Range) => {
                    let mut cases = Vec::new();
                    for part in space.intervals_in(terms, at) {
                        let number = terms.int(part);
                        cases.push(terms.eq(interval, number));
                    }
                    terms.or(&cases)
                }
                Some(operator) => {
                    let args: TermList =
                        terms.args(term).iter().map(|&arg| amounts[space.position(arg)]).collect();
                    combined(terms, operator, &args)
                }
                None => {
                    terms.fresh_constant("amount", if is_bag { SortId::INT } else { SortId::BOOL })
                }
            };
            if is_bag {
                let natural = terms.le(zero, amount);
                solver.assert(terms, natural);
            }
            amounts.push(amount);
        }
        let counts = amounts.iter().map(|&amount| terms.as_count(amount)).collect();
        let mut this = Self { solver, counts, links: Vec::new(), switches: FxHashMap::default() };
        for link in &space.links {
            let (inner, outer) = (amounts[link.inner], amounts[link.outer]);
            let formula = if link.is_equality {
                terms.eq(inner, outer)
            } else {
                at_most(terms, inner, outer)
            };
            let switch = this.switch(terms, formula);
            this.links.push(switch);
        }
        this
    }

    /// An assumption that implies the formula, and keeps what the solver learns of it.
    pub(crate) fn switch(&mut self, terms: &mut Terms, formula: TermId) -> TermId {
        *self.switches.entry(formula).or_insert_with(|| {
            let switch = terms.fresh_constant("assumed", SortId::BOOL);
            let implication = terms.implies(switch, formula);
            self.solver.assert(terms, implication);
            switch
        })
    }

    /// That the fact's sum is at most `bound` on the region.
    pub(crate) fn at_most(&self, terms: &mut Terms, fact: &Fact, bound: Rational) -> TermId {
        let (sum, bound) = (fact.term(terms, &self.counts), terms.int(bound));
        terms.le(sum, bound)
    }

    pub(crate) fn forbid(&mut self, terms: &mut Terms, formula: TermId) {
        let negation = terms.not(formula);
        self.solver.assert(terms, negation);
    }

    pub(crate) fn find(&mut self, terms: &mut Terms, assumptions: &[TermId], budget: u64) -> Reply {
        match self.solver.check(terms, assumptions, budget) {
            Answer::Unsat => Reply::None(self.solver.failed_assumptions().to_vec()),
            Answer::Unknown(_) => Reply::Stopped,
            Answer::Sat => {
                let read = |&count: &TermId| {
                    let value = self.solver.model()?.evaluate(terms, count).ok()?;
                    terms.as_number(value).cloned()
                };
                let counts = self.counts.iter().map(read).collect::<Option<_>>();
                counts.map_or(Reply::Stopped, Reply::Region)
            }
        }
    }
}
