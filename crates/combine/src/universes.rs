//! Decides a query whose models must keep some uninterpreted sort small, by trying each size.
//!
//! Every case gets a solver of its own, since what a solver has learned may depend on cardinalities.

use bough_term::{SortId, SortKind, TermId, Terms};
use bough_theory::{Answer, Lemma, Reason, Request, Settings};

use crate::Solver;
use crate::check::names_elements;
use crate::engine::Search;

type Universes = Vec<(SortId, u32)>;

/// The ways to extend `known` by a size for one of the sorts, smallest last.
fn cases(known: &[(SortId, u32)], (sorts, limit): (Vec<SortId>, u32)) -> Vec<Universes> {
    let sizes = (1..=limit).rev().flat_map(|size| sorts.iter().map(move |&sort| (sort, size)));
    sizes.map(|universe| [known, &[universe]].concat()).collect()
}

impl Solver {
    /// The answer, if a theory has shown some sort to be small and the cases settle the query.
    pub(crate) fn try_small_universes(
        &mut self,
        terms: &mut Terms,
        assumptions: &[TermId],
    ) -> Option<Answer> {
        let services = &self.engine.services;
        if services.settings.nesting > 0 || services.settings.log_proof {
            return None;
        }
        let (plugins, settings) =
            (services.plugins.clone(), Settings { nesting: 1, ..services.settings.clone() });
        let mut open = cases(&[], self.engine.hub.small_sorts.take()?);
        if names_elements(terms, &self.axioms(terms, assumptions)) {
            return None;
        }
        let mut all_refuted = true;
        while let Some(universes) = open.pop() {
            let mut solver = Solver::with_plugins(terms, plugins.clone(), &settings);
            for &formula in self.engine.goals.iter().chain(assumptions) {
                solver.assert(terms, formula, false);
            }
            let answer = terms.with_universes(&universes, |terms| solver.check(terms, &[]));
            if let Some(mut model) = solver.engine.model {
                model.set_universes(universes);
                self.engine.model = Some(model);
                return Some(answer);
            }
            match (answer, solver.engine.hub.small_sorts) {
                (Answer::Unsat, _) => {}
                (Answer::Unknown(Reason::Incomplete(_)), Some(small)) => {
                    open.extend(cases(&universes, small))
                }
                (Answer::Unknown(Reason::Incomplete(_)), None) => all_refuted = false,
                (answer, _) => return Some(answer),
            }
        }
        all_refuted.then(|| {
            self.core = self.tracked.iter().map(|&(id, _)| id).collect();
            self.failed = assumptions.to_vec();
            Answer::Unsat
        })
    }
}

impl Search<'_> {
    /// Has a term of a finite uninterpreted sort equal one of its elements.
    pub(crate) fn keep_to_universe(&mut self, term: TermId) {
        let sort = self.terms.sort(term);
        if matches!(self.terms.sort_kind(sort), SortKind::Declared(_))
            && let Some(size) = self.terms.cardinality(sort).small()
            && !self.terms.is_value(term)
        {
            let is_element = |rank| {
                let element = self.terms.element(sort, rank);
                self.terms.eq(term, element)
            };
            let choices: Vec<TermId> = (0..size as u32).map(is_element).collect();
            let lemma = Lemma::new("core.universe", &choices).about(term);
            self.engine.hub.requests.push(Request::Lemma(lemma));
        }
    }
}
