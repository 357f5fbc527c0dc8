//! Looks for a model in which the quantified uninterpreted sorts have 1, 2, 3 and so on elements.
//!
//! Axioms that keep making new elements, as those of a group do, give instantiation no model. With a fixed
//! universe it ends. Only a model counts: a refutation says nothing of larger universes.

use bough_combine::{Outcome, Query, Strategy};
use bough_term::{Op, SortId, SortKind};
use bough_theory::{Answer, Reason, Share, Technique, scoped};

const MAX_SIZE: u32 = 24;
/// After the search has given up, only so many attempts in all are worth the wait.
const LAST_ATTEMPTS: u32 = 10;

#[derive(Default)]
pub(crate) struct FiniteModels {
    /// The sizes up to this one have no model, or none that can be checked.
    ruled_out: u32,
    attempts: u32,
}

scoped!(FiniteModels { keeps: ruled_out, attempts });

/// The uninterpreted sorts that the universal claims of the search's assignment range over.
fn quantified_sorts(query: &Query) -> Vec<SortId> {
    let (terms, mut sorts) = (&*query.terms, Vec::new());
    for (atom, truth) in query.search.relevant_literals() {
        if let Some((variables, _)) = terms.binder(atom)
            && truth == matches!(terms.op(atom), Op::Forall(_))
        {
            sorts.extend(variables.iter().map(|&variable| terms.sort(variable)));
        }
    }
    sorts = terms.sorts_within(sorts);
    sorts.retain(|&sort| matches!(terms.sort_kind(sort), SortKind::Declared(_)));
    sorts
}

impl Strategy for FiniteModels {
    fn technique(&self) -> Technique {
        Technique::FiniteModels
    }

    fn prepare(&mut self, query: &mut Query) -> Option<Share> {
        *self = Self::default();
        let axioms = query.search.axioms(query.terms, query.assumptions);
        axioms.iter().any(|&axiom| query.terms.has_quantifier(axiom)).then_some(Share::FiniteModels)
    }

    fn run(&mut self, query: &mut Query) -> Outcome {
        let size = self.ruled_out + 1;
        let universes: Vec<(SortId, u32)> =
            quantified_sorts(query).into_iter().map(|sort| (sort, size)).collect();
        if universes.is_empty()
            || size > MAX_SIZE
            || query.is_stuck && self.attempts >= LAST_ATTEMPTS
        {
            return Outcome::Finished;
        }
        self.attempts += 1;
        let mut solver = query.context().inner_solver();
        for goal in query.goals() {
            solver.assert(query.terms, goal);
        }
        let answer =
            query.terms.with_universes(&universes, |terms| solver.check(terms, &[], u64::MAX));
        if let Answer::Unknown(Reason::Stopped(_)) = answer {
            return Outcome::NotYet;
        }
        self.ruled_out = size;
        let Some(model) = solver.model() else { return Outcome::Progress };
        model.set_universes(universes);
        Outcome::Model(Box::new(std::mem::take(model)))
    }
}
