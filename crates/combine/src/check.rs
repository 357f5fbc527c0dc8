//! Answers a query: searches, and holds each model that it finds to the recursive definitions.

use bough_term::{TermId, Terms, quote_symbol};
use bough_theory::{Answer, DefinitionTest, Reason};

use crate::Solver;
use crate::engine::Search;

/// How many models in a row may fail the test of the definitions.
const MAX_FAILED_TESTS: usize = 16;

/// Whether the formulas name elements of an uninterpreted sort, as they can through the library. A model
/// in which that sort is finite might then lack one of them.
pub(crate) fn names_elements(terms: &Terms, formulas: &[TermId]) -> bool {
    formulas.iter().any(|&formula| terms.mentions_element(formula))
}

impl Solver {
    /// Decides the assertions together with these closed formulas.
    pub fn check(&mut self, terms: &mut Terms, assumptions: &[TermId]) -> Answer {
        self.definition_test = DefinitionTest::default();
        let is_inner = self.engine.services.settings.nesting > 0;
        for _ in 0..MAX_FAILED_TESTS {
            let answer = self.search(terms, assumptions);
            if answer != Answer::Sat || is_inner {
                return answer;
            }
            let formulas = self.axioms(terms, assumptions);
            if formulas.iter().any(|&formula| terms.has_quantifier(formula))
                && names_elements(terms, &formulas)
            {
                return self.withdraw_model(Reason::Incomplete(
                    "quantifiers beside the elements of an earlier model".to_owned(),
                ));
            }
            let DefinitionTest { assumed, mut contradicted } = self.test_definitions(terms);
            if contradicted.is_empty() {
                self.definition_test.assumed = assumed;
                return self.accept_model(terms);
            }
            contradicted.retain(|call| !self.definition_test.contradicted.contains(call));
            if contradicted.is_empty() {
                break;
            }
            self.definition_test.contradicted.extend(contradicted);
        }
        let call = terms.text(self.definition_test.contradicted[0]);
        self.withdraw_model(Reason::Incomplete(format!(
            "no model was found in which the definition holds at {call}"
        )))
    }

    /// Says whether to answer `unknown` where `sat` would assume that a recursive definition has a solution.
    pub fn set_strict_definitions(&mut self, is_strict: bool) {
        self.is_strict = is_strict;
    }

    /// What the tests of the recursive definitions found in the last query.
    pub fn definition_test(&self) -> &DefinitionTest {
        &self.definition_test
    }

    /// The assertions, the assumptions and the bodies of the definitions.
    pub(crate) fn axioms(&self, terms: &Terms, assumptions: &[TermId]) -> Vec<TermId> {
        let definitions = terms.defined_functions().iter().filter_map(|&id| terms.definition(id));
        let bodies = definitions.map(|definition| definition.body);
        self.engine.goals.iter().chain(assumptions).copied().chain(bodies).collect()
    }

    fn test_definitions(&mut self, terms: &mut Terms) -> DefinitionTest {
        let mut all = DefinitionTest::default();
        let Some(mut model) = self.engine.model.take_if(|_| !terms.defined_functions().is_empty())
        else {
            return all;
        };
        let mut search = Search { engine: &mut self.engine, terms };
        for slot in 0..search.engine.theories.len() {
            let test = search
                .ask(&mut self.sat, slot, |theory, cx| theory.test_definitions(cx, &mut model));
            all.assumed.extend(test.assumed);
            all.contradicted.extend(test.contradicted);
        }
        self.engine.model = Some(model);
        all
    }

    /// The answer for a model in which no test found a fault.
    fn accept_model(&mut self, terms: &Terms) -> Answer {
        let Some(&function) = self.definition_test.assumed.first() else { return Answer::Sat };
        if let Err(stop) = terms.meter().poll() {
            return self.withdraw_model(Reason::Stopped(stop));
        }
        if !self.is_strict {
            return Answer::Sat;
        }
        let name = quote_symbol(&terms.function(function).name);
        self.withdraw_model(Reason::Incomplete(format!(
            "sat if the definition of {name} is consistent, which is not shown"
        )))
    }

    fn withdraw_model(&mut self, reason: Reason) -> Answer {
        self.engine.candidate = self.engine.model.take();
        Answer::Unknown(reason)
    }
}
