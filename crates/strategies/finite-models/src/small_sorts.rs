//! Decides a query whose models must keep some uninterpreted sort small, by trying each size.
//!
//! A theory finds the bound, as when three stores must cover all indices of an array. The cases are then
//! exhaustive, so refuting them all refutes the query.

use bough_combine::{Query, Review, Solver, Strategy};
use bough_term::SortId;
use bough_theory::{Answer, Reason, Technique, scoped};

type Universes = Vec<(SortId, u32)>;

pub(crate) struct SmallSorts;

scoped!(SmallSorts {});

/// The ways to extend `known` by a size for one of the sorts, smallest last.
fn cases(known: &[(SortId, u32)], (sorts, limit): (Vec<SortId>, u32)) -> Vec<Universes> {
    let sizes = (1..=limit).rev().flat_map(|size| sorts.iter().map(move |&sort| (sort, size)));
    sizes.map(|universe| [known, &[universe]].concat()).collect()
}

impl Strategy for SmallSorts {
    fn technique(&self) -> Technique {
        Technique::SmallSorts
    }

    fn review(&mut self, query: &mut Query, answer: &Answer) -> Review {
        let Answer::Unknown(Reason::Incomplete(..)) = answer else { return Review::Keep };
        let Some(bound) = query.search.results().small_sorts.take() else { return Review::Keep };
        // An element that the library has handed in might lie outside a universe.
        let axioms = query.search.axioms(query.terms, query.assumptions);
        if axioms.iter().any(|&axiom| query.terms.mentions_element(axiom)) {
            return Review::Keep;
        }
        let settings = query.search.settings().for_side_question();
        let (mut open, mut all_refuted) = (cases(&[], bound), true);
        while let Some(universes) = open.pop() {
            let mut solver = Solver::new(query.terms, query.search.plugins(), &settings);
            for goal in query.goals() {
                solver.assert(query.terms, goal, false);
            }
            let answer = query.terms.with_universes(&universes, |terms| solver.check(terms, &[]));
            if let Some(mut model) = solver.results().model.take() {
                model.set_universes(universes);
                query.search.results().model = Some(model);
                return Review::Replace(answer);
            }
            match (answer, solver.results().small_sorts.take()) {
                (Answer::Unsat, _) => {}
                (Answer::Unknown(Reason::Incomplete(..)), Some(bound)) => {
                    open.extend(cases(&universes, bound))
                }
                (Answer::Unknown(Reason::Incomplete(..)), None) => all_refuted = false,
                (answer, _) => return Review::Replace(answer),
            }
        }
        if !all_refuted {
            return Review::Keep;
        }
        query.search.results().core = query.search.tracked_assertions();
        query.search.results().failed = query.assumptions.to_vec();
        Review::Replace(Answer::Unsat)
    }
}
